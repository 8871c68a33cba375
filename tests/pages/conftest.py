"""One system and one browser for all the page tests, which keep apart by using sectors of their own."""

import shutil
from pathlib import Path

import pytest
from playwright.sync_api import expect, sync_playwright

from tests.harness.servers import empty_redis
from tests.harness.systems import Up
from tests.pages.market import DIRECTORY, FILINGS

expect.set_options(timeout=30_000)

# Without these, Chromium spends half of its time on animation and on new processes for each page.
FRUGAL = [
    *("--disable-gpu", "--disable-gpu-rasterization", "--disable-software-rasterizer", "--disable-smooth-scrolling"),
    *("--force-prefers-reduced-motion", "--disable-site-isolation-trials"),
    "--disable-features=RenderDocument,ProactivelySwapBrowsingInstance,PaintHolding,SpareRendererForSitePerProcess,"
    "AutofillServerCommunication,Translate,OptimizationHints,MediaRouter",
]


@pytest.fixture(scope="package")
def system(tmp_path_factory):
    folder = tmp_path_factory.mktemp("pages")
    with empty_redis(folder) as url, Up(folder, redis_url=url) as system:
        system.first_overview = system.api.get("/").text
        system.api.post("/v1/directory", json=DIRECTORY).raise_for_status()
        system.api.file(*FILINGS)
        yield system


@pytest.fixture(scope="package")
def browser():
    with sync_playwright() as playwright:
        program = shutil.which("chromium") or playwright.chromium.executable_path
        if not Path(program).exists():
            pytest.skip("there is no browser: install chromium, or run `playwright install chromium`")
        yield playwright.chromium.launch(executable_path=program, args=FRUGAL)


@pytest.fixture(scope="package")
def tab(browser, system):
    """Shared, because Chromium spends more on opening a window than on most of these tests."""
    page, faults = browser.new_page(base_url=system.url, locale="en-GB"), []
    page.on("pageerror", faults.append)
    # An empty view answers 404, and a stopped portal not at all; the browser logs both.
    page.on("console", lambda line: line.text.startswith("Failed to load resource") or faults.append(line.text))
    page.on("response", lambda reply: reply.status != 500 or faults.append(f"{reply.status} {reply.url}"))
    page.on("request", lambda request: request.url.startswith("http://127.0.0.1:") or faults.append(request.url))
    yield page, faults
    page.close()


@pytest.fixture
def page(tab):
    """Fails the test on a script error, a breach of the page's policy or a request to another host."""
    page, faults = tab
    faults.clear()
    page.set_viewport_size({"width": 1024, "height": 600})
    yield page
    page.evaluate("localStorage.clear()")
    page.goto("about:blank")
    assert faults == []
