"""Resuming, gaps, outages and slow clients."""

import signal
import socket
from contextlib import ExitStack, suppress

import pytest

from peerline.store import keys
from tests.harness.processes import until
from tests.harness.servers import RedisServer
from tests.portal_feeds.listening import Portal, announce, listening

LARGE = {"padding": "x" * 2000}


@pytest.fixture(scope="module")
def server(tmp_path_factory):
    server = RedisServer(tmp_path_factory.mktemp("redis"))
    yield server
    server.kill()


@pytest.fixture(scope="module")
def portals(server, tmp_path_factory):
    """The second soon drops a client that does not read."""
    both = [Portal(tmp_path_factory.mktemp("portal"), server.url, stall) for stall in (60, 1)]
    yield both
    for portal in both:
        portal.kill()


@pytest.fixture
def portal(portals, server):
    server.client.delete(keys.FEED)
    return portals[0].ready()


def stalled_client(portal):
    connection = socket.socket()
    connection.setsockopt(socket.SOL_SOCKET, socket.SO_RCVBUF, 4096)
    connection.connect(("127.0.0.1", portal.port))
    connection.sendall(b"GET /v1/events HTTP/1.1\r\nHost: localhost\r\n\r\n")
    assert connection.recv(12) == b"HTTP/1.1 200"
    return connection


def test_a_new_client_gets_all_that_follows_and_nothing_older(portal, server):
    for _ in range(20):
        announce(server.client, 3)
        with listening(portal.url) as feed:
            assert announce(server.client, 2) == feed.ids(2)


def test_resuming_has_no_gap_and_no_repeat_even_on_another_portal(portal, portals, server):
    with listening(portal.url) as feed:
        last_id = feed.opening.id  # of a stream that is still empty
    sent, received = [], []
    for turn in range(12):
        sent += announce(server.client, 700)
        with listening(portals[turn % 2].ready().url, last_id) as feed:
            sent += announce(server.client, 5)
            received += feed.ids(len(sent) - len(received) - turn % 3)
        last_id = received[-1]
    assert received == sent[:-2]


@pytest.mark.parametrize("last_id", ["1-1", "99999999999999-0", "nonsense", "$", "9" * 500])
def test_an_unknown_id_gets_a_reset_and_then_what_is_new(portal, server, last_id):
    [newest] = announce(server.client)
    with listening(portal.url, last_id) as feed:
        assert feed.take() == [(newest, "reset", {"v": 1, "type": "reset", "reason": "cannot_resume"})]
        assert announce(server.client) == feed.ids(1)


def test_the_last_20000_events_can_be_resumed_and_much_older_ones_cannot(portal, server):
    with listening(portal.url) as feed:
        origin = feed.opening.id
    sent = announce(server.client, 24_000)
    with listening(portal.url, sent[-20_000]) as feed:
        assert feed.ids(19_999) == sent[-19_999:]
    for too_old in (origin, sent[0]):
        with listening(portal.url, too_old) as feed:
            assert feed.take()[0].name == "reset"


def test_heartbeats_move_a_filtered_client_along(portal, server):
    with listening(portal.url, sector="ICT") as feed:
        [newest] = announce(server.client, sector="PROP")
        assert (newest, None, None) in [next(feed.blocks) for _ in range(2)]


def test_entries_that_are_no_events_are_passed_over(portal, server):
    with listening(portal.url) as feed:
        for junk in (b"\xff", b"[]", b"7", b"{}", b'{"type": "reset"}', b'{"type": "filing", "periods": 3}'):
            server.client.xadd(keys.FEED, {"json": junk})
        server.client.xadd(keys.FEED, {"other": "field"})
        spread_out = b'{"type": "benchmark",\n\n"group": "bank", "sector": "BANK",\r"period": "2024"}'
        assert [server.client.xadd(keys.FEED, {"json": spread_out}).decode()] == feed.ids(1)


@pytest.mark.parametrize("earlier", [0, 1])
def test_entries_trimmed_before_the_portal_read_them_cause_a_reset(portal, server, earlier):
    announce(server.client, earlier)
    with listening(portal.url) as feed:
        at_once = server.client.pipeline()
        for _ in range(10):
            at_once.xadd(keys.FEED, {"json": "{}"})
        *_, last, _ = at_once.xtrim(keys.FEED, 3, approximate=False).execute()
        assert feed.take() == [(last.decode(), "reset", {"v": 1, "type": "reset", "reason": "events_missed"})]
        assert announce(server.client) == feed.ids(1)


def test_clients_outlive_a_restart_of_redis_and_miss_nothing(portal, server):
    with listening(portal.url) as early:
        assert announce(server.client) == early.ids(1)
        server.kill()
        assert portal.api.get("/readyz").status_code == 503
        with listening(portal.url) as during:
            server.start()
            assert announce(server.client, 3) == early.ids(3) == during.ids(3)
    portal.ready()


def test_a_client_that_falls_too_far_behind_is_reset(portal, server):
    with listening(portal.url) as feed:
        sent = announce(server.client, 8_000, **LARGE)  # more than the sockets hold
        sent += announce(server.client, 25_000)
        with listening(portal.url, sent[-1]):
            pass
        received = []
        while (event := feed.take()[0]).name != "reset":
            received.append(event.id)
        assert received == sent[: len(received)]
        assert event.id == sent[-1]
        assert announce(server.client) == feed.ids(1)


def test_a_client_that_stops_reading_is_cut_off_and_holds_up_nobody(portal, portals, server):
    strict = portals[1].ready()
    with stalled_client(strict) as stalled, listening(strict.url) as healthy:
        assert strict.metric("peerline_event_clients") == 2
        for _ in range(16):
            assert announce(server.client, 500, **LARGE) == healthy.ids(500)
        until(lambda: strict.metric("peerline_event_clients") == 1, "the drop")
        assert strict.metric("peerline_event_clients_dropped_total") == 1
        stalled.settimeout(20)
        with suppress(ConnectionResetError):
            while stalled.recv(1 << 20):  # ends only if the portal has closed its side
                pass
        assert announce(server.client) == healthy.ids(1)
    until(lambda: strict.metric("peerline_event_clients") == 0, "the client to be forgotten")
    assert '"error"' not in strict.output


def test_a_portal_stops_cleanly_with_clients_and_its_successor_resumes_them(portal, server):
    with ExitStack() as stack:
        stack.enter_context(stalled_client(portal))
        feed = stack.enter_context(listening(portal.url))
        sent = announce(server.client, 8_000, **LARGE)
        assert feed.ids(len(sent)) == sent
        portal.signal(signal.SIGTERM)
        assert not [block for block in feed.blocks if block.name]  # raises if the reply is cut short
        assert portal.popen.wait(20) == 0
    assert '"error"' not in portal.output  # uvicorn logs one if it has to cancel a request
    missed = announce(server.client, 2)
    portal.start()
    with listening(portal.ready().url, sent[-1]) as feed:
        assert feed.ids(2) == missed
