from playwright.sync_api import expect

from tests.browser.conftest import browser, new_page  # noqa: F401
from tests.browser.steps import accessibility_faults, follow, press, scrolls_sideways, sign_in
from tests.factories import make_user


def test_a_token_is_made_tried_in_the_reference_and_revoked(new_page, live_server):  # noqa: F811
    page, requested = new_page(width=320), []
    page.on("request", lambda request: requested.append(request.url))
    sign_in(page, make_user(), "/account/tokens/")
    page.get_by_label("Name of the token").fill("Balcony sensor")
    press(page, "Make the token")
    secret = page.locator(".secret").inner_text()
    assert (accessibility_faults(page), scrolls_sideways(page)) == ([], False)

    follow(page, "API reference")
    press(page, "Authorize")
    page.locator(".modal-ux input").fill(secret)
    page.locator(".modal-ux button.authorize").click()
    page.locator(".modal-ux .btn-done").click()
    assert (accessibility_faults(page), scrolls_sideways(page)) == ([], False)
    page.locator("[id$=list_bids] .opblock-summary-control").click()
    press(page, "Try it out")
    press(page, "Execute")
    expect(page.locator(".live-responses-table")).to_contain_text('"count": 0')

    follow(page, "Your tokens")
    assert (accessibility_faults(page), scrolls_sideways(page)) == ([], False)
    press(page, "Revoke Balcony sensor")
    expect(page.locator("main")).to_contain_text("You have no tokens.")
    assert [url for url in requested if not url.startswith((live_server.url, "data:", "blob:"))] == []
