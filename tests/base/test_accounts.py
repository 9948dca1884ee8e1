import re

import pytest

from tests.factories import PASSWORD, make_admin, make_user, text_of

pytestmark = pytest.mark.django_db


def test_someone_signs_up_and_is_signed_in(client):
    page = client.post("/accounts/signup/", {"email": "New@Test.example", "password1": PASSWORD}, follow=True)
    assert "new@test.example Your account" in text_of(page)


def test_a_forgotten_password_is_reset_by_a_mailed_link(client, mailoutbox):
    user = make_user()
    client.post("/accounts/password/reset/", {"email": user.email})
    assert "Hello from PBSense!" in mailoutbox[0].body
    form_url = client.get(re.search(r"http://\S+/key/\S+", mailoutbox[0].body)[0]).url
    client.post(form_url, {"password1": "another long password", "password2": "another long password"})
    user.refresh_from_db()
    assert user.check_password("another long password")


def test_staff_sign_in_to_the_admin_on_the_common_page(client):
    login_url = client.get("/admin/", follow=True).redirect_chain[-1][0]
    assert login_url.startswith("/accounts/login/")
    assert client.post(login_url, {"login": make_admin().email, "password": PASSWORD}).url == "/admin/"
