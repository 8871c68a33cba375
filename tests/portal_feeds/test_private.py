"""The feed and other origins' pages, where reads need a key."""

import asyncio
import shutil

import pytest
from playwright.sync_api import sync_playwright

from peerline.store.client import Store
from peerline.store.senders import add_key, new_secret, revoke_key
from tests.harness.servers import RedisServer
from tests.portal_feeds.listening import Portal, announce, listening

ORIGIN = "https://bonds.example.com"


@pytest.fixture(scope="module")
def portal(tmp_path_factory):
    folder = tmp_path_factory.mktemp("private")
    server = RedisServer(folder / "redis")
    portal = Portal(folder, server.url, private_reads=True, cors_origins=ORIGIN)
    portal.server = server
    try:
        yield portal.ready()
    finally:
        portal.kill()
        server.kill()


def in_store(portal, action, *arguments):
    async def run():
        store = Store(portal.server.url)
        await store.open()
        try:
            return await action(store, *arguments)
        finally:
            await store.close()

    return asyncio.run(run())


def new_key(portal):
    secret = new_secret()
    return in_store(portal, add_key, "reader", secret, []).id, {"X-API-Key": secret}


def test_revoking_a_key_ends_its_streams_and_no_others(portal):
    (revoked, first), (_, second) = new_key(portal), new_key(portal)
    with listening(portal.url, headers=first) as ended, listening(portal.url, headers=second) as kept:
        in_store(portal, revoke_key, revoked)
        # Heartbeats come thrice a second here, so a stream that went on would soon have forty.
        assert len(list(zip(range(40), ended.blocks, strict=False))) < 40
        assert announce(portal.server.client) == kept.ids(1)
    assert portal.api.get("/v1/events", headers=first).status_code == 401
    assert portal.api.get("/v1/events").status_code == 401


def test_another_origin_may_send_its_key_in_either_header(portal):
    asked = {"Access-Control-Request-Method": "GET", "Access-Control-Request-Headers": "x-api-key, authorization"}
    assert portal.api.options("/v1/issuers", headers=asked | {"Origin": ORIGIN}).status_code == 200
    assert portal.api.options("/v1/issuers", headers=asked | {"Origin": "https://example.org"}).status_code == 400
    reply = portal.api.get("/v1/issuers", headers=new_key(portal)[1] | {"Origin": ORIGIN})
    assert (reply.status_code, reply.headers["access-control-allow-origin"]) == (200, ORIGIN)


def test_the_description_says_that_reads_need_a_key(portal):
    paths = portal.api.json("/openapi.json")["paths"]
    assert {"basic": []} in paths["/v1/events"]["get"]["security"]
    assert "security" not in paths["/healthz"]["get"]


def test_a_browser_that_connects_while_the_store_is_away_reconnects_by_itself(portal):
    program = shutil.which("chromium") or pytest.skip("chromium is not installed")
    _, key = new_key(portal)
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=program, args=["--disable-gpu"])
        page = browser.new_page(extra_http_headers=key)
        page.goto(f"{portal.url}/healthz")
        portal.server.kill()
        try:
            state = page.evaluate(
                """new Promise(done => {
                    window.feed = new EventSource("/v1/events");
                    feed.addEventListener("benchmark", () => window.heard = true);
                    feed.onerror = () => done(feed.readyState);
                })"""
            )
        finally:
            portal.server.start()
        assert state == 0  # connecting; 2 is closed for good
        portal.until(lambda: announce(portal.server.client) and page.evaluate("window.heard"), "an event")
