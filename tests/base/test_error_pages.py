import pytest
from django.test import Client

from tests.factories import text_of
from voting.models import Round

pytestmark = pytest.mark.django_db


def test_a_missing_page_and_a_stale_form_say_what_to_do():
    client = Client(enforce_csrf_checks=True)
    assert "Check the address" in text_of(client.get("/no-such-page/"))
    assert "reload the page and try again" in text_of(client.post("/vote/", {"code": "x"}))


def test_a_failure_has_a_page_that_needs_no_database(monkeypatch, django_assert_num_queries):
    monkeypatch.setattr(Round.objects, "filter", lambda **_: 1 / 0)
    with django_assert_num_queries(0):
        response = Client(raise_request_exception=False).get("/")
    assert response.status_code == 500
    assert "Any ballot or bid that we confirmed is safe" in text_of(response)
