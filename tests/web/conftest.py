import shutil
from importlib.util import find_spec

import pytest

from tests.web.serving import EXAMPLES, lacking, serving

_QUIET = ["--disable-gpu", "--disable-quic", "--disable-background-networking"]


@pytest.fixture(scope="session", autouse=True)
def web_extra():
    for name in ("starlette", "uvicorn", "shapely"):
        if not find_spec(name):
            lacking(name)


@pytest.fixture(scope="session")
def us():
    files = [EXAMPLES / "us-states.ttl", EXAMPLES / "us-shapes.ttl", *EXAMPLES.glob("us-*.rq")]
    with serving(*sorted(files), "--timeout", "100") as server:
        yield server


@pytest.fixture(scope="module")
def browser():
    path = next(filter(None, map(shutil.which, ("chromium", "chromium-browser"))), None)
    if not path or not find_spec("playwright"):
        lacking("Playwright" if path else "Chromium")
    from playwright.sync_api import expect, sync_playwright

    expect.set_options(timeout=30_000)
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=path, args=_QUIET)


@pytest.fixture
def visit(browser):
    """Opens a page. The test fails if it logs an error, or asks another host for anything."""
    faults, pages = [], []

    def open_page(server, fragment="", width=1280):
        def check(route):
            if route.request.url.startswith(server.url):
                route.continue_()
            else:
                faults.append(route.request.url)
                route.abort()

        page = browser.new_page(viewport={"width": width, "height": 800})
        pages.append(page)
        page.route("**/*", check)
        page.on("console", lambda m: m.type in ("error", "warning") and faults.append(m.text))
        page.on("pageerror", lambda error: faults.append(str(error)))
        page.on("dialog", lambda dialog: (faults.append(dialog.message), dialog.dismiss()))
        page.goto(server.url + fragment)
        page.wait_for_selector("body[aria-busy=false]")
        return page

    yield open_page
    for page in pages:
        page.close()
    assert faults == []
