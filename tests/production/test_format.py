"""Stores and backups of earlier formats and other rules open whole, and a newer one is left as it is."""

import json
import re
from contextlib import ExitStack, contextmanager
from pathlib import Path

import pytest

from peerline.filings.entries import is_sealed
from peerline.store import keys
from tests.harness.filings import geared
from tests.harness.processes import free_port, until
from tests.production.dumps import load
from tests.production.fixture import COUNTED, REVOKED_SECRET, SECRET
from tests.production.support import contents, emptied, letters, partition_of, paused, refused, refused_alone, run

FORMAT_1 = Path(__file__).parent / "format_1"
FOLDERS = pytest.mark.parametrize("folder", sorted(FORMAT_1.parent.glob("format_*")), ids=lambda folder: folder.name)


def gearing(api, **query):
    found = api.json("/v1/benchmarks/general/FOOD/2024", **query)["ratios"]["sec.debt_to_equity"]
    return found["n"], found["mean"], found["p25"]


def assert_known_values(api):
    alpha = api.json("/v1/issuers/ALPHA/ratios/2024")
    assert (alpha["filing_id"], alpha["covenants"][0]["value"], alpha["covenants"][0]["met"]) == ("corrected", 3, False)
    # Debt is 80 + 50 of guarantees − 30 of cash, and equity is 100.
    assert api.json("/v1/issuers/BETA/ratios/2024")["ratios"]["tris.debt_to_capitalization"]["value"] == 50
    assert api.listed("/v1/issuers")[0]["name_th"] == "อัลฟาสมมติ"
    mistake = api.json("/v1/issuers/GAMMA/filings/mistake")
    assert (mistake["sender"], mistake["withdrawn_at"] is None) == ("exchange", False)
    assert gearing(api, known_at=mistake["received_at"]) == (3, pytest.approx(13 / 3), 2)  # 1, 3 and 9

    assert api.post("/v1/filings", json=COUNTED, headers={"X-API-Key": REVOKED_SECRET}).status_code == 401
    assert api.post("/v1/filings", json=COUNTED, headers={"X-API-Key": SECRET}).json()["duplicates"] == len(COUNTED)


def assert_known_since_format_2(api):
    eta = api.json("/v1/issuers/SET:ETA/ratios/2024")
    [covenant] = eta["covenants"]  # listed a year earlier; the supplement makes it 400 / 100
    assert (eta["issuer"], covenant["bond"], covenant["value"], covenant["met"]) == ("ETA", "ETA30A", 4, False)
    assert api.json("/v1/benchmarks/general/ICT/2023")["issuers"] == 1


def covenant_events(redis):
    events = (json.loads(fields[b"json"]) for _, fields in redis.xrange(keys.FEED))
    return [(event["issuer"], event["state"]) for event in events if event["type"] == "covenant"]


@contextmanager
def swapped(system, folder):
    """The services wake to find this store. That spares a start, and they treat both alike."""
    with ExitStack() as asleep:
        for process in system.processes:
            asleep.enter_context(paused(process))
        system.redis.client_kill_filter(_type="normal", skipme=True)  # or a read that is waiting would take entries
        load(system.redis, folder / "store.ndjson")
        yield
    until(lambda: system.redis.hexists(keys.META, "stage"), "the upgrade")


@FOLDERS
def test_services_that_start_at_once_upgrade_a_store_and_finish_its_work(folder, new_server, new_services, tmp_path):
    server = new_server()
    load(server.client, folder / "store.ndjson")
    server.client.hset(keys.META, "rules", "older ones")
    before, announced = contents(server.client), covenant_events(server.client)
    # Commands read such a store as it is, since its own release may still be running.
    assert " and 2 keys" in run(server.url, "backup", tmp_path / "backup")
    assert "another release's rules" in refused("rebuild", "--redis", server.url)
    assert "another release" in refused("status", "--redis", server.url)
    assert contents(server.client) == before

    api = (services := new_services(server.url)).api
    services.start("portal", "ingestion", "ratio")
    until(lambda: server.client.hget(keys.META, "stage") == b"calculating", "the second stage")
    for path in ("/v1/benchmarks/general/FOOD/2024", "/issuers/ALPHA"):
        reply = api.get(path)
        assert (reply.status_code, reply.headers["retry-after"], "calculating" in reply.text) == (503, "2", True)
    assert api.post("/v1/filings", json=COUNTED, headers={"X-API-Key": SECRET}).status_code == 202
    services.start("benchmark")
    api.settle()

    assert gearing(api) == (5, 3, 2)  # 1 to 5
    assert_known_values(api)
    if folder != FORMAT_1:
        assert_known_since_format_2(api)
    assert (api.json("/v1/status")["format"], server.client.hget(keys.META, "generation")) == (2, b"1")
    assert covenant_events(server.client) == announced
    assert ("ALPHA", "breached") in announced
    assert all(
        is_sealed(entry) for name in server.client.keys("*:log:*") for entry in server.client.lrange(name, 0, -1)
    )
    assert not server.client.keys("*:sizes:*")
    assert [letter["body"] for letter in letters(server.url)] == ["{not JSON"]
    assert "No differences" in run(server.url, "verify")
    assert "Repaired" not in run(server.url, "rebuild")
    run(server.url, "backup", tmp_path / "backup")  # which it would refuse, had an entry changed its time


def test_an_upgrade_does_not_bless_an_altered_entry_and_an_old_backup_mends_it(system):
    api, url, log = system.api, system.server.url, partition_of("ALPHA").log_of + "ALPHA"
    with swapped(system, FORMAT_1):
        system.redis.lset(log, 1, system.redis.lindex(log, 1).replace(b":300.0", b":200.0"))
    assert "the log of ALPHA is damaged (entry 2: it does not match its digest)" in refused("verify", "--redis", url)
    assert not api.json("/v1/status")["caught_up"]
    assert gearing(api) == (4, 3, 1.75)  # 1, 2, 4 and 5

    assert "The log of ALPHA is whole again" in run(url, "restore", FORMAT_1 / "backup.ndjson")
    api.settle()
    assert_known_values(api)
    assert "No differences" in run(url, "verify")


def test_results_by_another_list_of_ratios_are_calculated_again(system):
    api, redis = emptied(system).api, system.redis
    api.file(geared("A", 1, "FOOD"), geared("B", 3, "FOOD"))
    older = redis.pipeline().hset(keys.META, "ratios", "sec.current_ratio")
    for name in redis.keys(keys.BOOK_OF + "*"):
        older.hset(name, mapping={issuer: row[:-8] for issuer, row in redis.hgetall(name).items()})
    older.hset(keys.BENCHMARKS, "general/FOOD/2024", "{}").execute()
    assert not api.json("/v1/status")["caught_up"]
    api.file(geared("C", 5, "FOOD"))
    assert gearing(api) == (3, 3, 2)
    assert "No differences" in run(system.server.url, "verify")


@FOLDERS
def test_a_backup_is_restored(system, folder):
    run(emptied(system).server.url, "restore", folder / "backup.ndjson")
    system.api.settle()
    assert gearing(system.api) == (4, 2.5, 1.75)  # 1 to 4: the fifth was still on the inbound stream
    assert_known_values(system.api)
    if folder != FORMAT_1:
        assert_known_since_format_2(system.api)


@pytest.mark.parametrize(
    ("stamp", "words"),
    [({"rules": "newer ones", "generation": 99}, "taken the store over"), ({"format": 3}, "format 3")],
)
def test_running_services_stop_working_when_another_release_takes_the_store_over(system, stamp, words):
    system.redis.hset(keys.META, mapping=stamp)
    for process in system.processes:
        until(lambda: words in process.api.get("/readyz").text, "unreadiness")  # noqa: B023
    assert system.api.post("/v1/filings", json=geared("LATE", 1), headers={"X-API-Key": SECRET}).status_code == 503
    assert system.api.get("/v1/benchmarks/general/FOOD/2024").status_code == 503
    assert not system.redis.keys("*LATE")


@pytest.mark.parametrize(
    ("stamp", "settings", "words"),
    [
        ({"format": 3}, {}, "written by a newer release"),
        ({"format": "two"}, {}, "stamp.* is damaged"),
        ({"format": 1}, {"partitions": 3}, "2 partitions, not 3"),
    ],
)
def test_a_store_that_this_release_cannot_use_is_refused_untouched(new_server, stamp, settings, words):
    server = new_server()
    load(server.client, FORMAT_1 / "store.ndjson")
    server.client.hset(keys.META, mapping=stamp)
    before = contents(server.client)
    if "newer" in words:  # services and commands open a store the same way, so one slow start is enough
        assert words in refused_alone("serve", "ratio", "--port", free_port(), redis_url=server.url)
    for arguments in (["rebuild"], ["keys", "add", "another"], ["restore", FORMAT_1 / "backup.ndjson"]):
        assert re.search(words, refused(*arguments, redis_url=server.url, **settings))
    assert contents(server.client) == before
