"""One fault at a time, on one running system."""

import json
import time
from importlib.resources import files

import pytest

from peerline.store import keys
from tests.harness.filings import geared
from tests.harness.processes import until
from tests.production.support import letters, partition_of, paused, refused, run


def peers(system, sector):
    return system.api.json(f"/v1/benchmarks/general/{sector}/2024")["issuers"]


def script(name):
    return files("peerline.store").joinpath("lua", f"{name}.lua").read_text()


def status(system):
    return system.api.json("/v1/status")


@pytest.mark.parametrize("stage", ["ratio", "benchmark"])
def test_a_dead_workers_entries_are_reclaimed(system, stage):
    worker, issuer = system.named[stage], f"DEAD-{stage.upper()}"
    queue = partition_of(issuer).filings if stage == "ratio" else partition_of(issuer).ratios
    worker.kill()
    system.api.submit(geared(issuer, 1, sector=issuer))
    until(lambda: system.redis.xreadgroup(queue.group, "dead", {queue.stream: ">"}), "the entry")
    assert (status(system)["caught_up"], status(system)["groups"][stage]["pending"]) == (False, 1)
    worker.start()
    system.api.settle()
    assert peers(system, issuer) == 1


def test_a_failing_entry_is_set_aside_with_its_cause_and_its_batch_goes_on(system):
    url, p = system.server.url, partition_of("POISON")
    others = [issuer for issuer in (f"FINE{number}" for number in range(12)) if partition_of(issuer).number == p.number]
    with paused(system.named["ratio"]):
        system.api.submit(*(geared(issuer, 1, "BATCH") for issuer in (*others[:2], "POISON", *others[2:])))
        sound = system.redis.lindex(p.log_of + "POISON", 0)
        system.redis.lset(p.log_of + "POISON", 0, sound.replace(b"BATCH", b"BOTCH"))
    until(lambda: not status(system)["backlog"], "the rest of the batch")
    assert peers(system, "BATCH") == len(others)
    assert (status(system)["caught_up"], status(system)["dead_letters"]) == (False, 1)

    [letter] = letters(url)
    assert ("has been altered" in letter["cause"], json.loads(letter["body"])["issuer"], letter["stuck"]) == (
        True,
        "POISON",
        True,
    )
    reply = system.api.get("/v1/issuers/POISON/ratios/2024")
    assert (reply.status_code, "the log of POISON is damaged" in reply.text) == (503, True)
    assert "peerline rebuild" in refused("dead-letters", "drop", "--all", "--redis", url)
    system.redis.lset(p.log_of + "POISON", 0, sound)
    run(url, "dead-letters", "retry", "--all")
    system.api.settle()
    assert (peers(system, "BATCH"), status(system)["dead_letters"]) == (len(others) + 1, 0)


def test_an_entry_that_keeps_killing_its_worker_is_given_up(system):
    queue = partition_of("KILLER").filings
    system.named["ratio"].kill()
    system.api.submit(geared("KILLER", 1, "KILLER"))
    [[_, [(entry_id, _)]]] = system.redis.xreadgroup(queue.group, "dead", {queue.stream: ">"})
    system.redis.xclaim(queue.stream, queue.group, "dead", 0, [entry_id], retrycount=10)
    system.named["ratio"].start()
    until(lambda: status(system)["dead_letters"], "the dead letter")
    assert "delivered 10 times" in run(system.server.url, "dead-letters")
    run(system.server.url, "dead-letters", "retry", "--all")
    system.api.settle()
    assert peers(system, "KILLER") == 1


def test_the_inbound_stream_takes_filings_with_the_same_validation(system):
    good, bad = geared("IN1", 1, "INBOUND", filing_id="1"), geared("IN2", 1, "INBOUND", months=19)
    for fields in (
        {"json": json.dumps(good)},
        {"json": json.dumps([bad, geared("IN3", 1, "INBOUND")])},
        {"json": json.dumps(good)},
        {"data": json.dumps(good)},
        {"json": b"\xff\x1b[2J"},
        {"json": "[" * 100_000},
    ):
        system.redis.xadd("peerline:{main}:inbound", fields)
    system.api.settle()
    assert peers(system, "INBOUND") == 2
    assert system.api.json("/v1/issuers/IN1/filings/1")["sender"] == "inbound-stream"

    url = system.server.url
    causes = {letter["cause"]: letter["id"] for letter in letters(url)}
    [over_http] = system.api.post("/v1/filings", json=[bad, good]).json()["receipts"][0]["errors"]
    assert (status(system)["dead_letters"], causes.keys() >= {over_http, "the entry has no field 'json'"}) == (4, True)
    assert "\x1b" not in run(url, "dead-letters")
    assert "no dead letter 1-1" in refused("dead-letters", "--redis", url, "drop", causes[over_http], "1-1")
    system.redis.xadd(keys.INBOUND.dead_letters, {"json": "not a letter"})
    assert "the dead letter itself is damaged" in run(url, "dead-letters")
    assert run(url, "dead-letters", "drop", "--all") == "Dropped: 5\n"
    assert status(system)["dead_letters"] == 0


def test_a_lost_group_is_made_again_and_misses_nothing(system):
    p = partition_of("GROUPLESS")
    with paused(system.named["ratio"]), paused(system.named["benchmark"]):
        system.api.submit(geared("GROUPLESS", 1, "GROUPLESS"))
        for queue in (keys.INBOUND, p.filings, p.ratios):
            assert system.redis.xgroup_destroy(queue.stream, queue.group)
        system.redis.xadd(keys.INBOUND.stream, {"json": json.dumps(geared("GROUPLESS2", 1, "GROUPLESS"))})
        assert not status(system)["caught_up"]
    system.api.settle()
    assert peers(system, "GROUPLESS") == 2


def test_a_stream_is_trimmed_only_behind_its_slowest_group(system):
    stream = partition_of("TRIMMED").ratios.stream
    until(lambda: not system.redis.xlen(stream), "an empty stream")
    system.redis.xgroup_create(stream, "archive", "$")
    for ratio in (1, 2, 3):
        system.api.file(geared("TRIMMED", ratio, "TRIMMED"))
    [[_, [(first, _), (second, _)]]] = system.redis.xreadgroup("archive", "slow", {stream: ">"}, 2)
    system.redis.xack(stream, "archive", first)
    until(lambda: system.redis.xlen(stream) < 3, "trimming")
    assert (system.redis.xlen(stream), system.redis.xrange(stream)[0][0]) == (2, second)
    system.redis.xgroup_destroy(stream, "archive")
    until(lambda: not system.redis.xlen(stream), "the rest to go")


@pytest.mark.parametrize("last_read", ["1797839637123456700-0", "5-9007199254740995", f"{2**64 - 1}-{2**64 - 9}"])
@pytest.mark.parametrize("acknowledged", [True, False])
def test_trimming_keeps_all_that_is_unfinished_whatever_the_ids(system, last_read, acknowledged):
    redis, (time_part, sequence) = system.redis, last_read.split("-")
    redis.delete("ids")
    ids = [redis.xadd("ids", {"json": ""}, f"{time_part}-{int(sequence) + step}") for step in range(9)]
    for group, count in (("slow", 1), ("quick", 9)):
        redis.xgroup_create("ids", group, "0")
        redis.xreadgroup(group, "reader", {"ids": ">"}, count)
    redis.xack("ids", "quick", *ids)
    if acknowledged:
        redis.xack("ids", "slow", ids[0])
    redis.eval(script("trim"), 1, "ids", "slow", 0)
    assert [entry_id for entry_id, _ in redis.xrange("ids")] == ids[acknowledged:]
    waiting = [redis.eval(script("progress"), 4, "none", "ids", "none", "none", g)[2][0][:2] for g in ("slow", "quick")]
    assert waiting == [[8, int(not acknowledged)], [0, 0]]


def test_services_back_off_and_are_unready_when_redis_answers_but_refuses_the_work(system):
    workers = [system.named[name] for name in ("ingestion", "ratio", "benchmark")]
    system.redis.config_resetstat()
    since = time.monotonic()
    system.redis.execute_command("REPLICAOF", "127.0.0.1", system.server.port)  # of itself, so read-only and unchanged
    until(lambda: all(worker.api.get("/readyz").status_code == 503 for worker in workers), "unreadiness")
    assert system.api.post("/v1/filings", json=geared("REFUSED", 1)).status_code == 503
    refusals = system.redis.info("stats")["total_error_replies"]
    system.redis.execute_command("REPLICAOF", "NO", "ONE")
    # Five readers, each with a few quick tries and then at most one a second. A slow machine only makes it fewer.
    assert 3 <= refusals < 40 + 10 * (time.monotonic() - since)
    assert all(worker.ready() for worker in workers)


def test_services_outlive_a_restart_of_redis_and_are_unready_meanwhile(system):
    system.api.file(geared("BEFORE", 1, "RESTART"))
    system.server.kill()
    for process in system.processes:
        assert (process.api.get("/healthz").status_code, process.api.get("/readyz").status_code) == (200, 503)
    reply = system.api.post("/v1/filings", json=geared("AFTER", 1, "RESTART"))
    assert (reply.status_code, reply.headers["retry-after"]) == (503, "1")
    late = system.named["benchmark"]
    late.kill()
    late.start()
    late.until(lambda: late.api.is_ok("/healthz"), "a service that starts before Redis")
    assert late.api.get("/readyz").status_code == 503

    system.server.start()
    assert all(process.ready() for process in system.processes)
    system.api.file(geared("AFTER", 1, "RESTART"))
    assert peers(system, "RESTART") == 2
