"""Senders are turned away for a while, and nothing is lost by it."""

import json

from tests.harness.filings import geared
from tests.harness.processes import PEERLINE, Process, until


def test_a_full_backlog_is_a_429_which_push_waits_out(new_server, new_services, tmp_path):
    services = new_services(new_server().url, max_backlog=5)
    services.start("ingestion", "portal")
    services.api.submit(*(geared(f"A{number}", 1) for number in range(5)))
    # A body too large for the sockets' buffers: the answer must come through the portal although it is never read.
    reply = services.api.post("/v1/filings", json=[geared("B", 1)] * 30_000)
    assert (reply.status_code, reply.headers["retry-after"]) == (429, "1")
    assert services.api.json("/v1/status")["filings"] == 5

    (file := tmp_path / "filing.json").write_text(json.dumps(geared("B", 1)))
    push = Process([*PEERLINE, "push", file, "--url", services.url, "--wait", "--retry-for", 90], tmp_path / "push.log")
    try:
        # Its own first pause would be a quarter of a second.
        push.until(lambda: "trying again" in push.output, "a refusal")
        assert push.output.splitlines()[0].endswith("Nothing was stored. (trying again in 1 s)")
        services.start("ratio", "benchmark")
        assert push.popen.wait(90) == 0
    finally:
        push.kill()
    assert services.api.json("/v1/benchmarks/general/PROP/2024")["issuers"] == 6


def test_a_redis_near_its_memory_limit_is_a_503_until_there_is_room(new_server, new_services):
    server = new_server()
    [ingestion] = new_services(server.url, max_redis_memory=60_000_000).start("ingestion")

    def answer():
        reply = ingestion.api.post("/v1/filings", json=geared("A", 1))
        return reply.status_code, reply.headers.get("retry-after")

    server.client.setrange("ballast", 30_000_000, "x")
    server.client.config_set("maxmemory", int(server.client.info("memory")["used_memory"] / 0.93))
    assert answer() == (503, "10")
    server.client.config_set("maxmemory", 0)
    server.client.setrange("more ballast", 30_000_000, "x")
    assert answer() == (503, "10")
    assert ingestion.api.json("/v1/status")["filings"] == 0
    server.client.delete("ballast", "more ballast")
    until(lambda: answer() == (202, None), "room")
