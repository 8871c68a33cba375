"""Damage to what cannot be calculated is named, never blessed, holds up no other issuer, and has a way back."""

from dataclasses import replace

import pytest

from peerline.filings.entries import Entry
from peerline.store import keys
from tests.harness.filings import assert_equals_calc, geared
from tests.harness.processes import until
from tests.production.support import add_key, command, emptied, partition_of, refused, run

SECRET = "a-secret-for-the-damage-test"
OTHERS = [geared(f"S{number}", number + 1) for number in range(10)]
OF_H = [geared("H", number + 1, filing_id=f"h{number}") for number in range(3)]
WITHDRAWN = [("H", "h2")]
P = partition_of("H")
LOG = P.log_of + "H"


@pytest.fixture(scope="module")
def backup(system, tmp_path_factory):
    api, url, file = system.api, system.server.url, tmp_path_factory.mktemp("damage") / "backup"
    add_key(url, "exchange", SECRET)
    api.headers["X-API-Key"] = SECRET
    api.post("/v1/directory", json=[{"issuer": "S1", "name_th": "สมมติ"}]).raise_for_status()
    api.submit(*OTHERS, *OF_H)
    api.delete("/v1/issuers/H/filings/h2").raise_for_status()
    api.settle()
    run(url, "backup", file)
    return file


def damaged(system):
    return 'peerline_damaged_records{service="portal"} 0.0' not in system.api.get("/metrics").text


def alter(redis, position=1):
    redis.lset(LOG, position, redis.lindex(LOG, position).replace(b'"total_equity":100', b'"total_equity":900'))


def forge(redis):
    entry = Entry.decode(redis.lindex(LOG, 1))
    redis.lset(LOG, 1, replace(entry, filing=entry.filing | {"items": {"total_equity": 900}}).encode())


DAMAGE = {
    "entry 2: it has been altered": alter,
    "entry 1: it cannot be read": lambda r: r.lset(LOG, 0, "not JSON"),
    "entry 2: it does not match its digest": forge,
    "entry 3: it is another issuer's": lambda r: r.lset(LOG, 2, r.lindex(partition_of("S1").log_of + "S1", 0)),
    "entry 1: it does not match its digest": lambda r: r.hset(P.ids_of + "H", "h0", "0" * 24),
    "filing h1 is gone": lambda r: r.lset(LOG, 1, r.lindex(LOG, 0)),
    "filing h0 is gone": lambda r: r.lpop(LOG),
    "the withdrawal of h2 is gone": lambda r: r.rpop(LOG),
    "is gone, and 3 more": lambda r: r.set(LOG, "of the wrong type"),
    "all of it is gone": lambda r: r.delete(LOG, P.ids_of + "H", P.index_of + "H"),
}


@pytest.mark.parametrize("words", DAMAGE)
def test_a_damaged_log_stays_damaged_until_a_backup_mends_it(system, backup, words):
    api, url, true_log = system.api, system.server.url, system.redis.lrange(LOG, 0, -1)
    DAMAGE[words](system.redis)
    for name in ("rebuild", "verify"):
        said = refused(name, "--redis", url)
        assert ("the log of H is damaged" in said, words in said, "differences" in said) == (True, True, False), said
    assert (damaged(system), api.get("/v1/issuers/H/ratios/2024").status_code) == (True, 503)

    assert "The log of H is whole again" in run(url, "restore", backup)
    assert (system.redis.lrange(LOG, 0, -1), damaged(system)) == (true_log, False)
    assert "No differences" in run(url, "verify")
    assert api.post("/v1/filings", json=OF_H[:2]).json()["duplicates"] == 2
    assert api.json("/v1/issuers/H/ratios/2024")["ratios"]["sec.debt_to_equity"]["value"] == 2


def test_a_damaged_key_and_listing_are_named_and_mended(system, backup):
    url = system.server.url
    [key_id] = system.redis.hkeys(keys.SENDERS)
    system.redis.pipeline().hset(keys.SENDERS, key_id, "{").hset(keys.DIRECTORY, "S1", "{").execute()
    said = refused("verify", "--redis", url)
    assert (f"key {key_id.decode()} is damaged" in said, "listing S1 is damaged" in said) == (True, True)
    assert system.api.post("/v1/filings", json=OTHERS).status_code == 401
    run(url, "restore", backup)
    assert system.api.post("/v1/filings", json=OTHERS).json()["duplicates"] == len(OTHERS)
    assert system.api.listed("/v1/issuers", q="S1")[0]["name_th"] == "สมมติ"


def test_a_backup_is_not_replaced_by_one_that_holds_less(system, backup, new_server, tmp_path):
    (file := tmp_path / "backup").write_bytes(good := backup.read_bytes())
    other = new_server().url
    add_key(other, "exchange", SECRET)
    assert "holds 15 log entries, keys or listings that this store lacks" in refused("backup", file, "--redis", other)
    assert ([*tmp_path.glob("backup*")], file.read_bytes()) == ([file], good)
    run(system.server.url, "backup", file)
    assert "Backed up 0 filings" in run(other, "backup", file, "--force")


def test_one_damaged_log_holds_up_no_other_and_can_be_given_up(system, backup, tmp_path):
    api, url, redis = system.api, system.server.url, system.redis
    newer = geared("H", 7, filing_id="newer")
    api.file(newer)
    alter(redis, 1)
    alter(redis, 4)  # which no backup has
    redis.hdel(keys.BOOK_OF + "2024", "S3")
    until(lambda: damaged(system), "the patrol")
    assert {held["issuer"] for held in api.listed("/v1/filings")} == {each["issuer"] for each in OTHERS}
    for path in ("/v1/benchmarks/general/PROP/2024", "/v1/issuers/S1/ratios/2024"):
        assert api.get(path, params={"as_of": "2999-01-01"}).status_code == 200
    assert "S3 2024: it is missing" in refused("verify", "--redis", url)
    assert "Rebuilt 10 issuers" in refused("rebuild", "--redis", url)
    assert "S3" not in refused("verify", "--redis", url)

    # Written over the last one, a backup keeps the true entry that the store has lost.
    (partial := tmp_path / "partial").write_bytes(backup.read_bytes())
    said = refused("backup", partial, "--redis", url)
    assert ("Backed up 13 filings, 1 withdrawals" in said, "H: the backup has only its sound" in said) == (True, True)
    assert "the log of H is damaged (entry 5: it has been altered)" in refused("restore", partial, "--redis", url)

    assert "Gave up: the log of H" in run(url, "rebuild", "--accept-loss")
    assert b'"total_equity":900' in redis.lindex(P.discarded_of + "H", 0)
    assert_equals_calc(api, OTHERS + OF_H, WITHDRAWN)
    api.file(newer)
    assert api.json("/v1/issuers/H/ratios/2024")["ratios"]["sec.debt_to_equity"]["value"] == 7
    assert "No differences" in run(url, "verify")

    done = command("restore", partial, "--redis", emptied(system).server.url)
    assert (done.exit_code, "Restored 10 filings" in done.stdout, "H was left out" in done.stderr) == (0, True, True)
    assert "Restored 3 filings and 1 withdrawals" in run(url, "restore", partial, "--incomplete")
