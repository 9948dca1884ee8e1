"""Retake the README's screenshots from a fresh demo."""

import re
from pathlib import Path
from tempfile import TemporaryDirectory

from playwright.sync_api import Browser, Page, expect

from tests.chromium import chromium
from tests.demo_process import Demo, running_demo

FOLDER = Path(__file__).resolve().parent.parent / "docs" / "screenshots"
DESKTOP, PHONE = {"width": 1280, "height": 800}, {"width": 390, "height": 800}


def _filled_ballot(browser: Browser, demo: Demo, code: str, **options: object) -> Page:
    page = browser.new_context(base_url=demo.url, **options).new_page()
    page.goto(f"/vote/#{code}")
    page.locator("main form button").click()
    for chosen in range(1, 4):
        page.locator(".control button.secondary:not([aria-disabled])").first.click()
        expect(page.locator(".choices li")).to_have_count(chosen)
    return page


def _take(page: Page, name: str) -> None:
    page.mouse.move(0, 0)
    page.screenshot(path=FOLDER / f"{name}.png")


def main() -> None:
    with TemporaryDirectory() as folder, running_demo(Path(folder)) as demo, chromium() as browser:
        page = _filled_ballot(browser, demo, demo.codes[0], viewport=DESKTOP)
        page.evaluate("scrollTo(0, 0)")
        _take(page, "ballot")
        page.goto("/rounds/pilot-round/results/")
        _take(page, "results")
        page.goto("/admin/")
        page.locator("[name=login]").fill("staff@demo.example")
        page.locator("[name=password]").fill(demo.passwords["staff"])
        page.locator("main form button").first.click()
        page.wait_for_url(re.compile("/admin/$"))
        _take(page, "admin")

        page = _filled_ballot(browser, demo, demo.codes[1], viewport=PHONE)
        _take(page, "phone-list")
        page.locator("#cast").click()
        page.locator("#receipt").wait_for()
        _take(page, "phone-cast")
        page = _filled_ballot(browser, demo, demo.codes[2], viewport=PHONE, locale="ar", color_scheme="dark")
        page.locator(".cast-actions a").click()
        _take(page, "phone-arabic")


if __name__ == "__main__":
    main()
