"""Open pages follow the filings."""

from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from threading import Thread

import pytest
from playwright.sync_api import expect

from tests.harness.filings import geared
from tests.harness.systems import Listening

MEDIAN = "[id='sec.debt_to_equity'] .p50"


def open_live(page, address):
    page.goto(address)
    expect(page.locator("#connection")).to_have_text("Live")


def test_an_open_sector_page_fills_and_changes_without_disturbing_the_reader(page, system):
    open_live(page, "/sectors/general/LIVE/2024")
    expect(page.locator("#empty")).to_contain_text("No issuer of this sector has filed")
    system.api.submit(geared("L1", 1, "LIVE"), geared("L2", 2, "LIVE"))
    expect(page.locator(MEDIAN)).to_have_text("1.50")
    expect(page.locator("#small")).to_contain_text("only 2 issuers")

    page.get_by_text("Refine").click()
    typed = page.get_by_label("Only these issuers")
    typed.fill("L1, L")
    system.api.submit(*(geared(f"L{n}", n, "LIVE") for n in (3, 4, 5)))
    expect(page.locator(MEDIAN)).to_have_text("3.00")
    expect(page.locator("#small")).to_have_count(0)
    expect(typed).to_be_focused()
    expect(typed).to_have_value("L1, L")

    page.keyboard.press("Escape")
    page.locator("#issuer-L1").get_by_text("1.00").click()
    expect(page.locator("dialog .result b")).to_have_text("1.00")
    system.api.submit(geared("L1", 4.5, "LIVE"))
    expect(page.locator("dialog .result b")).to_have_text("4.50")
    expect(page.locator(MEDIAN)).to_have_text("4.00")


def test_the_overview_shows_a_filing_and_its_breach_as_they_arrive(page, system):
    open_live(page, "/")
    cover = {"name": "Leverage", "formula": "sec.debt_to_equity", "max": 2}
    system.api.submit(geared("NEWS", 3, "NEWS", name="Just In", covenants=[cover]))
    expect(page.locator("#arrivals li").first).to_contain_text("Just In")
    expect(page.locator("#breach-NEWS")).to_contain_text("Leverage 3.00")


def test_a_page_says_when_it_is_cut_off_and_catches_up_afterwards(page, system, tmp_path):
    system.api.file(geared("C1", 1, "CUT"))
    portal = Listening(tmp_path, "serve", "portal", **system.settings)
    try:
        assert "This portal takes no filings" in portal.ready().api.get("/upload").text
        open_live(page, f"{portal.url}/sectors/general/CUT/2024")
        portal.kill()
        expect(page.get_by_role("alert")).to_contain_text("these figures may be out of date")
        expect(page.locator(MEDIAN)).to_have_text("1.00")
        system.api.file(geared("C2", 2, "CUT"))
        portal.start()
        expect(page.locator(MEDIAN)).to_have_text("1.50")
        expect(page.locator("#connection")).to_have_text("Live")
        expect(page.locator("#stale")).to_be_hidden()
    finally:
        portal.kill()


@pytest.fixture
def other_site(system):
    class Framing(BaseHTTPRequestHandler):
        def do_GET(self):
            self.send_response(200)
            self.send_header("Content-Type", "text/html")
            self.end_headers()
            self.wfile.write(f'<iframe src="{system.url}/embed/general/FRAMED/latest"></iframe>'.encode())

    with ThreadingHTTPServer(("127.0.0.1", 0), Framing) as server:
        Thread(target=server.serve_forever, args=(0.02,)).start()
        yield f"http://127.0.0.1:{server.server_port}/"
        server.shutdown()


def test_the_table_is_live_in_another_sites_frame(page, system, other_site):
    system.api.file(geared("E1", 1, "FRAMED"))
    page.goto(other_site)
    median = page.frame_locator("iframe").locator(MEDIAN)
    expect(median).to_have_text("1.00")
    system.api.submit(geared("E2", 4, "FRAMED"))
    expect(median).to_have_text("2.50")
