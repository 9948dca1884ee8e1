"""axe on every public page, in light, dark and Arabic."""

import pytest
from django.test import Client

from tests.browser.steps import accessibility_faults, enter_code, scrolls_sideways
from tests.factories import client_for
from tests.site.addresses import ALLAUTH, PUBLIC, WITH_AN_ACCOUNT
from tests.site.world import World

LOOKS = {
    "light": {"width": 1280},
    "dark": {"width": 390, "color_scheme": "dark"},
    "arabic": {"width": 320, "locale": "ar"},
}
# Sent empty, these come back with errors.
FORMS = ("vote_anywhere", "check", "new_proposal", "deliver", "account_signup", "account_login")


@pytest.mark.parametrize("look", LOOKS)
def test_no_public_page_has_a_wcag_fault_or_scrolls_sideways(new_page, live_server, look):
    world, faults, checked = World(), [], set()
    pages = {role: new_page(**LOOKS[look]) for role in ("visitor", "executor", "requester", "voter")}
    clients = {"visitor": Client(), "executor": client_for(world.executor), "requester": client_for(world.requester)}
    for role in ("executor", "requester"):
        session = clients[role].cookies["sessionid"].value
        pages[role].context.add_cookies([{"name": "sessionid", "value": session, "url": live_server.url}])

    def check(page, label):
        checked.add(label)
        faults.extend(f"{label}: {fault}" for fault in accessibility_faults(page))
        if scrolls_sideways(page):
            faults.append(f"{label}: scrolls sideways")
        assert page.locator("html").get_attribute("dir") == ("rtl" if look == "arabic" else "ltr")

    for row in [*PUBLIC, *WITH_AN_ACCOUNT, *ALLAUTH]:
        url, role = row.url(world), next((role for role in clients if role in row.who), None)
        answer = role and clients[role].get(url)
        if answer and answer.status_code == 200 and answer.getvalue().lstrip().startswith(b"<!DOCTYPE html>"):
            pages[role].goto(url)
            check(pages[role], url)
            if row.name in FORMS:
                pages[role].evaluate("document.querySelector('main form').noValidate = true")
                pages[role].locator("main form button:not([hidden], .secondary, .plain)").first.click()
                pages[role].locator(".error-summary").wait_for()
                check(pages[role], f"{url} with errors")

    pages["visitor"].goto("/no-such-page/")
    check(pages["visitor"], "404")
    pages["executor"].goto("/admin/")
    check(pages["executor"], "403")

    page = enter_code(pages["voter"], world.voter.code)
    check(page, "empty ballot")
    for chosen in range(2):
        page.locator(".control button.secondary").first.click()
        page.locator(".choices li").nth(chosen).wait_for()
    page.locator("[data-map] summary").click()
    page.locator(".marker").first.wait_for()
    page.locator(".languages summary").click()
    check(page, "filled ballot with the map")
    page.locator("#cast").click()
    page.locator("#receipt").wait_for()
    check(page, "receipt")

    assert len(checked) > 45
    assert not faults, "\n".join(faults)
