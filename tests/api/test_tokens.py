import re

import pytest
from django.urls import reverse

from pbsense.api.models import Token
from pbsense.api.tokens import MAX_TOKENS, create_token
from pbsense.api.v1 import api as v1
from tests.api.client import Api, error
from tests.factories import client_for, make_user, text_of

pytestmark = pytest.mark.django_db
PAGE = "/account/tokens/"


def test_a_token_is_shown_once_and_stored_hashed():
    browser = client_for(make_user())
    shown = browser.post(PAGE, {"name": "Sensor"})
    [secret] = re.findall(r"pbs_[0-9a-f]{64}", text_of(shown))
    assert "no-store" in shown["Cache-Control"]
    assert "Never used." in text_of(browser.get(PAGE))
    assert Api(secret=secret).items("/me/bids") == []
    page = text_of(browser.get(PAGE))
    assert "Last used on" in page
    assert secret[4:] not in f"{page} {list(Token.objects.values())} {browser.cookies} {dict(browser.session)}"
    assert Api(secret=Token.objects.get().digest).get("/me/bids").status_code == 401


def test_sending_the_form_again_makes_no_second_token():
    browser = client_for(make_user())
    browser.post(PAGE, {"name": "Sensor"})
    assert "already have a token with this name" in text_of(browser.post(PAGE, {"name": "Sensor"}))
    assert Token.objects.count() == 1


def test_an_account_has_a_limited_number_of_tokens():
    user = make_user()
    for number in range(MAX_TOKENS):
        create_token(user, str(number))
    assert "Revoke one first" in text_of(client_for(user).post(PAGE, {"name": "One more"}))
    assert Token.objects.count() == MAX_TOKENS


def test_only_its_owner_can_revoke_a_token():
    api = Api(user := make_user())
    revoke = reverse("revoke_api_token", args=[Token.objects.get().pk])
    client_for(make_user()).post(revoke)
    assert api.get("/me/bids").status_code == 200
    client_for(user).post(revoke)
    assert error(api.get("/me/bids")).startswith("401 unauthorized")


def test_an_inactive_accounts_token_is_dead():
    api = Api(user := make_user())
    user.is_active = False
    user.save()
    assert api.get("/me/bids").status_code == 401


def test_a_token_opens_no_page():
    assert Api(make_user()).client.get(PAGE).url.startswith("/accounts/login/")


def test_every_private_route_needs_a_token_and_a_session_is_not_one():
    browser = client_for(make_user())
    private = {path: methods for path, methods in v1.get_openapi_schema()["paths"].items() if "/me/" in path}
    assert len(private) == 10
    for path, methods in private.items():
        for method in methods:
            response = browser.generic(method.upper(), re.sub(r"{\w+}", "1", path))
            assert (response.status_code, response["WWW-Authenticate"]) == (401, "Bearer")
