"""`verify` names what is damaged, and `rebuild` makes all of it again from the log."""

import struct
from concurrent.futures import ThreadPoolExecutor, wait
from dataclasses import replace
from random import Random

import pytest

from peerline.filings.entries import Entry
from peerline.store import keys
from tests.harness.filings import assert_equals_calc, eventful, geared
from tests.harness.processes import until
from tests.production.load import Load
from tests.production.support import contents, letters, partition_of, paused, refused, run

FILINGS = [*eventful(Random(5), issuers=4, quarters=6), geared("A", 1, filing_id="1"), geared("B", 3, filing_id="1")]
WITHDRAWN = [(FILINGS[0]["issuer"], FILINGS[0]["filing_id"])]
P, BOOK, COHORT = partition_of("A"), keys.BOOK_OF + "2024", "general/PROP/2024"


@pytest.fixture(scope="module")
def filled(system):
    system.api.submit(*FILINGS)
    system.api.delete("/v1/issuers/{}/filings/{}".format(*WITHDRAWN[0]))
    system.api.settle()
    return system


def edit_row(redis, old, new, issuer="A"):
    row = redis.hget(BOOK, "A")
    assert old in row
    redis.hset(BOOK, issuer, row.replace(old, new, 1))


def from_the_future(redis):
    edit_row(redis, b"[", b"[99")
    edit_row(redis, struct.pack("<d", 1), struct.pack("<d", 7))


DAMAGE = {
    "A 2024: sec.debt_to_equity is 7.0, but the log gives 1.0": from_the_future,
    "A 2024: it is damaged": lambda r: edit_row(r, b'"general"', b'"generic"'),
    "B 2024: it is damaged": lambda r: r.hset(BOOK, "B", b"\xff"),
    "A 2024: sector is 'ICT'": lambda r: edit_row(r, b"PROP", b"ICT"),
    "GHOST 2024: the log has no such statement": lambda r: edit_row(r, b"PROP", b"MEDIA", "GHOST"),
    "A 2024: it is missing": lambda r: r.delete(BOOK, keys.CHANGES_OF + "2024"),
    "A latest: it is missing": lambda r: (
        r.hdel(keys.BOOK_OF + "latest", "A"),
        r.lpush(keys.CHANGES_OF + "latest", "{"),
    ),
    f"{COHORT}: issuers is 99": lambda r: r.hset(
        keys.BENCHMARKS, COHORT, r.hget(keys.BENCHMARKS, COHORT).replace(b'"issuers":', b'"issuers":99,"was":')
    ),
    f"{COHORT}: it is missing": lambda r: r.delete(keys.BENCHMARKS),
    f"{COHORT}: the list of benchmarks": lambda r: r.hdel(keys.COHORTS, COHORT),
    "bank/BANK/1999: the log has no such cohort": lambda r: r.hset(keys.BENCHMARKS, "bank/BANK/1999", "{}"),
    "nonsense: no cohort has such a name": lambda r: r.hset(keys.COHORTS, "nonsense", "{}"),
    "soon is stored as a period": lambda r: r.sadd(keys.PERIODS, "soon"),
    "the list of periods lacks 2024": lambda r: r.srem(keys.PERIODS, "2024"),
    f"{BOOK} has the wrong type": lambda r: [r.set(name, "x") for name in (BOOK, P.counts, P.ids_of + "A")],
    "the index of A": lambda r: r.hset(P.calculated, "A", 50),
    "the index of B": lambda r: r.hset(partition_of("B").ids_of + "B", "1", "another digest"),
    "A: only 0 of 1 log entries": lambda r: r.hdel(P.calculated, "A"),
    "without a key sent": lambda r: r.lset(P.sent_of, 0, "9 NOBODY"),
    f"the counts of partition {P.number}": lambda r: r.delete(P.counts),
}


@pytest.mark.parametrize("words", DAMAGE)
def test_damage_is_named_and_repaired(filled, words):
    version = filled.api.json(f"/v1/benchmarks/{COHORT}")["version"]
    DAMAGE[words](filled.redis)
    assert words in refused("verify", "--redis", filled.server.url)
    run(filled.server.url, "rebuild")
    run(filled.server.url, "verify")
    assert filled.api.json(f"/v1/benchmarks/{COHORT}")["version"] > version


def test_all_comes_back_from_the_logs_alone(filled):
    api, url = filled.api, filled.server.url
    before = api.json("/v1/status"), api.listed("/v1/filings"), api.json(f"/v1/benchmarks/{COHORT}", as_of="2999-01-01")
    filled.redis.delete(*(name for name in filled.redis.scan_iter() if b":log:" not in name))
    until(lambda: filled.redis.exists(keys.META), "the services to stamp the store again")
    assert "differences from the log" in refused("verify", "--redis", url)
    assert "Rebuilt 6 issuers" in run(url, "rebuild")

    assert_equals_calc(api, FILINGS, WITHDRAWN)
    assert before == (
        api.json("/v1/status"),
        api.listed("/v1/filings"),
        api.json(f"/v1/benchmarks/{COHORT}", as_of="2999-01-01"),
    )
    assert api.post("/v1/filings", json=FILINGS).json()["duplicates"] == len(FILINGS)


def test_after_a_failover_that_lost_a_filing_verify_says_so_and_rebuild_and_resending_repair_it(filled):
    api, url, lost = filled.api, filled.server.url, geared("CUT", 2, "CUT")

    def median():
        return api.json("/v1/benchmarks/general/CUT/2024")["ratios"]["sec.debt_to_equity"]["p50"]

    api.file(geared("CUT", 1, "CUT"))
    slot = f"{{{partition_of('CUT').filings.tag}}}".encode()
    replicated = {name: value for name, value in contents(filled.redis).items() if slot in name}
    api.file(lost)
    # As on a cluster, where one partition's replica takes over and the benchmarks, on another node, stay ahead.
    failover = filled.redis.pipeline()
    for name, value in replicated.items():
        failover.restore(name, 0, value, replace=True)
    failover.execute()

    assert "CUT 2024: it rests on log entry 2, which is gone" in refused("verify", "--redis", url)
    run(url, "rebuild")
    assert median() == 1
    api.file(lost)
    assert median() == 2


def test_a_rebuild_makes_good_a_stuck_dead_letter(filled):
    api, url = filled.api, filled.server.url
    api.file(geared("STUCK", 1, "STUCK"))
    filled.redis.set(partition_of("STUCK").calculated, "of the wrong type")
    api.submit(geared("STUCK", 2, "STUCK"))
    until(lambda: api.json("/v1/status")["dead_letters"], "the dead letter")
    assert (api.json("/v1/status")["caught_up"], letters(url)[0]["stuck"]) == (False, True)

    run(filled.server.url, "rebuild")
    assert (api.json("/v1/status")["caught_up"], api.json("/v1/status")["dead_letters"]) == (True, 0)
    assert api.json("/v1/benchmarks/general/STUCK/2024")["ratios"]["sec.debt_to_equity"]["p50"] == 2


def test_an_issuer_that_cannot_be_calculated_keeps_its_results_and_fails_the_rebuild(filled):
    name = P.log_of + "A"
    entry = Entry.decode(sound := filled.redis.lindex(name, 0))
    before = filled.api.json(f"/v1/benchmarks/{COHORT}")["issuers"]
    # As a defect would leave it: whole, and of no use to the engine.
    filled.redis.delete(P.ids_of + "A")
    filled.redis.lset(name, 0, replace(entry, filing=entry.filing | {"group": "unheard of"}).encode())
    assert "could not be calculated and keep their earlier results (A)" in refused(
        "rebuild", "--redis", filled.server.url
    )
    assert filled.api.json(f"/v1/benchmarks/{COHORT}")["issuers"] == before
    assert not filled.api.json("/v1/status")["caught_up"]
    filled.redis.pipeline().lset(name, 0, sound).delete(P.ids_of + "A").execute()
    run(filled.server.url, "rebuild")
    assert filled.api.json("/v1/status")["caught_up"]


def test_a_rebuild_without_a_worker_says_so_and_takes_nothing_away(filled, monkeypatch):
    monkeypatch.setattr("peerline_cli.admin.connection.patience", lambda: 0.5)
    before = filled.api.json(f"/v1/benchmarks/{COHORT}")
    with paused(filled.named["ratio"]):
        assert "the ratio service has made no progress" in refused("rebuild", "--redis", filled.server.url)
        assert filled.api.json(f"/v1/benchmarks/{COHORT}") == before


def test_reads_and_filings_go_on_and_verify_gives_no_false_alarm(filled):
    filled.start("ratio", "benchmark")
    filled.api.file(geared("STEADY", 2, "STEADY"))

    def read():
        benchmark = filled.api.json("/v1/benchmarks/general/STEADY/2024") | {"version": 0}
        return benchmark, filled.api.json("/v1/issuers/STEADY/ratios/2024")

    before = read()
    with Load(filled.url, 3, pause=0.1) as load, ThreadPoolExecutor(1) as operator:
        load.goes_on()
        commands = operator.submit(lambda: [run(filled.server.url, name) for name in ("verify", "rebuild", "verify")])
        while not commands.done():
            assert read() == before
            wait([commands], 0.05)
    assert [said.split()[0] for said in commands.result()] == ["No", "Rebuilt", "No"]
    assert "No differences" in run(filled.server.url, "verify")
