"""Stores and backups of format 1 stay readable, and a store that this release cannot use is left as it is."""

import pytest

from peerline.store import keys
from tests.harness.filings import geared
from tests.harness.processes import free_port, until
from tests.production.dumps import load
from tests.production.support import contents, emptied, letters, paused, refused, refused_alone, run
from tests.production.write_format_1 import COUNTED, FOLDER, REVOKED_SECRET, SECRET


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


def test_a_store_of_format_1_opens_and_its_unfinished_work_is_finished(system):
    api, url = system.api, system.server.url
    with paused(system.named["ingestion"]), paused(system.named["ratio"]), paused(system.named["benchmark"]):
        system.redis.client_kill_filter(_type="normal", skipme=True)  # or a read that is waiting would take entries
        load(system.redis, FOLDER / "store.ndjson")
        assert (gearing(api), api.json("/v1/status")["backlog"]) == ((2, 2, 1.5), 3)  # 1 and 3

    api.settle()
    assert gearing(api) == (5, 3, 2)  # 1 to 5
    assert_known_values(api)
    assert [letter["body"] for letter in letters(url)] == ["{not JSON"]
    assert "No differences" in run(url, "verify")
    assert "Repaired" not in run(url, "rebuild")
    assert gearing(api) == (5, 3, 2)


def test_a_backup_of_format_1_is_restored(system):
    run(emptied(system).server.url, "restore", FOLDER / "backup.ndjson")
    system.api.settle()
    assert gearing(system.api) == (4, 2.5, 1.75)  # 1 to 4: the fifth was still on the inbound stream
    assert_known_values(system.api)


def test_running_services_stop_working_when_a_newer_release_takes_the_store_over(system):
    system.redis.hset(keys.META, "format", 2)
    for process in system.processes:
        until(lambda: "newer release" in process.api.get("/readyz").text, "unreadiness")  # noqa: B023
    assert system.api.post("/v1/filings", json=geared("LATE", 1), headers={"X-API-Key": SECRET}).status_code == 503
    assert not system.redis.keys("*LATE")


@pytest.mark.parametrize(
    ("stamp", "settings", "words"),
    [
        ({"format": 2}, {}, "written by a newer release"),
        ({"ratios": "sec.current_ratio"}, {}, "with other ratios"),
        ({"format": 1}, {"partitions": 3}, "2 partitions, not 3"),
    ],
)
def test_a_store_that_this_release_cannot_use_is_refused_untouched(new_server, stamp, settings, words):
    server = new_server()
    load(server.client, FOLDER / "store.ndjson")
    server.client.hset(keys.META, mapping=stamp)
    before = contents(server.client)
    if "newer" in words:  # services and commands open a store the same way, so one slow start is enough
        assert words in refused_alone("serve", "ratio", "--port", free_port(), redis_url=server.url)
    for arguments in (["rebuild"], ["keys", "add", "another"], ["restore", FOLDER / "backup.ndjson"]):
        assert words in refused(*arguments, redis_url=server.url, **settings)
    assert contents(server.client) == before
