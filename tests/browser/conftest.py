import pytest
from django.core.cache import cache

from tests.chromium import chromium, chromium_path


@pytest.fixture(scope="module")
def browser():
    if chromium_path() is None:
        pytest.skip("needs Chromium on PATH, or its path in CHROMIUM")
    with pytest.MonkeyPatch.context() as patch, chromium() as running:
        # Playwright keeps an event loop in this thread, which Django would take for async code.
        patch.setenv("DJANGO_ALLOW_ASYNC_UNSAFE", "true")
        yield running


@pytest.fixture
def new_page(browser, live_server, transactional_db, settings):
    """Opens a tab in a browser profile of its own. A script error or a blocked inline script fails the test."""
    settings.SITE_URL = live_server.url
    cache.clear()
    contexts, problems = [], []

    def open_page(width=1280, **options):
        context = browser.new_context(base_url=live_server.url, viewport={"width": width, "height": 800}, **options)
        context.set_default_timeout(15_000)
        contexts.append(context)
        page = context.new_page()
        page.on("pageerror", lambda error: problems.append(str(error)))
        page.on("console", lambda line: "Content Security Policy" in line.text and problems.append(line.text))
        return page

    yield open_page
    for context in contexts:
        context.close()
    assert problems == []
