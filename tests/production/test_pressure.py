"""Senders are turned away for a while, and nothing is lost by it."""

import json
from contextlib import ExitStack

from tests.harness.filings import geared
from tests.harness.processes import PEERLINE, Process, until
from tests.production.support import MAX_BACKLOG, MAX_MEMORY, paused


def test_a_full_backlog_is_a_429_which_push_waits_out(system, tmp_path):
    api = system.api
    (file := tmp_path / "filing.json").write_text(json.dumps(geared("B", 1)))
    with ExitStack() as afterwards:
        with paused(system.named["ratio"]):
            api.submit(*(geared(f"A{number}", 1) for number in range(MAX_BACKLOG)))
            # Too large for the sockets' buffers: the answer must come through the portal although this is never read.
            reply = api.post("/v1/filings", json=[geared("B", 1)] * 30_000)
            assert (reply.status_code, reply.headers["retry-after"]) == (429, "1")
            assert api.json("/v1/status")["filings"] == MAX_BACKLOG

            arguments = ("push", file, "--url", system.url, "--wait", "--retry-for", 90)
            push = Process([*PEERLINE, *arguments], tmp_path / "push.log")
            afterwards.callback(push.kill)
            # Its own first pause would be a quarter of a second.
            push.until(lambda: "trying again" in push.output, "a refusal")
            assert push.output.splitlines()[0].endswith("Nothing was stored. (trying again in 1 s)")
        assert push.popen.wait(90) == 0
    assert api.json("/v1/benchmarks/general/PROP/2024")["issuers"] == MAX_BACKLOG + 1


def test_a_redis_near_its_memory_limit_is_a_503_until_there_is_room(system):
    client = system.redis

    def answer(issuer):
        reply = system.api.post("/v1/filings", json=geared(issuer, 1))
        return reply.status_code, reply.headers.get("retry-after")

    client.setrange("ballast", MAX_MEMORY // 2, "x")
    client.config_set("maxmemory", int(client.info("memory")["used_memory"] / 0.93))
    try:
        until(lambda: answer("EARLY") == (503, "10"), "ingestion to look at the memory")
    finally:
        client.config_set("maxmemory", 0)
    client.setrange("more ballast", MAX_MEMORY // 2, "x")
    assert answer("LATE") == (503, "10")
    assert system.api.get("/v1/issuers/LATE").status_code == 404
    client.delete("ballast", "more ballast")
    until(lambda: answer("LATE") == (202, None), "room")
