"""`peerline status` says whether all is well, and if not, what to do."""

import json

import pytest

from peerline.store import keys, roll_call
from tests.harness.filings import geared
from tests.harness.processes import until
from tests.production.support import command, partition_of, paused, refused, run


def remedies(*place):
    done = command("status", *place, "--format", "json")
    found = json.loads(done.stdout)
    assert done.exit_code == (not found["well"])
    return {check["name"]: f"{check['state']} → {check['remedy']}" for check in found["checks"] if check["remedy"]}


def test_all_is_well_on_one_screen(system):
    system.api.file(geared("A", 1), geared("B", 2))
    lines = run(system.server.url, "status").splitlines()
    assert (lines[0], len(lines) <= 24, max(map(len, lines)) <= 80) == ("All is well.", True, True)
    assert "ok    ratio         1 of 1 ready" in lines
    assert "ok    log           2 filings; no damage in the 2 of 2 issuers checked now" in lines
    assert remedies("--url", system.url) == {}


def test_each_trouble_has_its_remedy(system, monkeypatch):
    monkeypatch.setattr(roll_call, "_PATIENCE", 3)
    redis, p = system.redis, partition_of("A")
    redis.xadd(keys.INBOUND.stream, {"json": "{"})
    until(lambda: system.api.json("/v1/status")["dead_letters"], "the dead letter")
    redis.lset(p.log_of + "A", 0, "{")
    redis.setrange("ballast", 20_000_000, "x")
    redis.config_set("maxmemory", int(redis.info("memory")["used_memory"] / 0.78))
    try:
        with paused(system.named["ratio"]):
            redis.client_kill_filter(_type="normal", skipme=True)
            redis.pipeline().delete(p.filings.stream).xadd(p.filings.stream, {"json": "{}"}, "1-1").execute()  # of 1970
            found, by_url = remedies("--redis", system.server.url), remedies("--url", system.url)
    finally:
        redis.config_set("maxmemory", 0)
    for name, words in {
        "ratio": "no copy answers → Read the end of its log",
        "log": "the log of A is damaged (entry 1: it cannot be read) → `peerline restore`",
        "results": "Start the ratio service",
        "dead letters": "1 → `peerline dead-letters`",
        "memory": "Raise Redis's maxmemory",
    }.items():
        assert words in found[name]
    assert by_url.keys() == {"log", "results", "dead letters", "memory"}


@pytest.mark.parametrize("option", ["--redis", "--url", "--data"])
def test_a_store_out_of_reach_is_a_trouble_too(new_server, tmp_path, option):
    (server := new_server()).kill()
    place = {"--redis": server.url, "--url": f"http://127.0.0.1:{server.port}", "--data": tmp_path}[option]
    said = refused("status", option, place)
    assert (said.startswith("Needs attention"), "To do: " in said) == (True, True)


@pytest.mark.parametrize(
    ("harm", "words"),
    [(("CONFIG SET", "maxmemory", 1), "Raise Redis's maxmemory"), (("REPLICAOF", "127.0.0.1"), "promote this replica")],
)
def test_a_redis_that_takes_no_writes_is_a_trouble_and_can_be_backed_up(new_server, tmp_path, harm, words):
    server = new_server()
    run(server.url, "keys", "add", "exchange")
    server.client.execute_command(*harm, *[server.port] * (harm[0] == "REPLICAOF"))
    assert words in remedies("--redis", server.url)["store"]
    assert "1 keys" in run(server.url, "backup", tmp_path / "backup")
