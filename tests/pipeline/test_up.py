"""Rule 2, and what `peerline up` promises about its server and its processes."""

import os
import signal
import socket
import stat
from contextlib import suppress
from pathlib import Path
from random import Random

import psutil
import redis

from tests.harness.filings import assert_equals_calc, eventful, geared
from tests.harness.processes import peerline, until
from tests.harness.systems import Listening, Up


def members(system):
    """The living processes of its group, by command line."""
    found = {}
    for process in psutil.process_iter():
        with suppress(psutil.Error, ProcessLookupError):
            if os.getpgid(process.pid) == system.popen.pid and process.status() != psutil.STATUS_ZOMBIE:
                found[" ".join(process.cmdline())] = process.pid
    return found


def test_filings_sent_while_the_workers_are_down_are_processed_when_they_start(services):
    services.start("ingestion", "portal")
    filings = eventful(Random(4), issuers=4, quarters=6)
    services.api.submit(*filings)
    assert services.api.json("/v1/status")["caught_up"] is False

    services.start("ratio")
    until(lambda: services.api.json("/v1/status")["groups"]["benchmark"]["lag"], "ratios")
    assert services.api.json("/v1/status")["caught_up"] is False

    services.start("benchmark")
    services.api.settle()
    assert_equals_calc(services.api, filings)


def test_everything_is_there_after_kill_9_of_all_processes(tmp_path):
    filings = eventful(Random(5), issuers=6, quarters=8)
    with Up(tmp_path, reclaim_after=1) as system:
        system.api.file(*filings[:20])
        system.api.submit(*filings[20:])
        system.kill()
        system.start()
        system.ready().api.settle()
        assert_equals_calc(system.api, filings)


def test_up_guards_its_server_restarts_what_dies_and_leaves_nothing_behind(tmp_path):
    with Up(tmp_path) as system:
        url = (system.data / "redis.url").read_text()
        config = redis.from_url(url).config_get("*")
        assert (config["appendonly"], config["appendfsync"], config["port"]) == ("yes", "always", "0")
        for private in (system.data, Path(config["unixsocket"]).parent):
            assert stat.S_IMODE(private.stat().st_mode) == 0o700

        second = peerline("up", "--data", system.data, "--port", system.port + 1)
        assert second.returncode == 1
        assert "in use by another `peerline up`" in second.stderr

        for command, pid in members(system).items():
            if "valkey-server" in command or "serve ratio" in command:
                os.kill(pid, signal.SIGKILL)
        until(lambda: system.output.count("restarting it") == 2, "the restarts")
        system.ready().api.file(geared("AFTER", 2))
        assert system.api.json("/v1/issuers/AFTER/ratios/2024")["ratios"]["sec.debt_to_equity"]["value"] == 2

        assert len(members(system)) == 6
        system.popen.terminate()
        assert system.popen.wait(30) == 0
        assert members(system) == {}


def test_no_child_outlives_a_killed_up(tmp_path):
    deep = tmp_path.joinpath(*["a folder with a long name"] * 4)  # too long for a socket's path
    deep.mkdir(parents=True)
    with Up(deep) as system:
        system.popen.kill()
        until(lambda: not members(system), lambda: f"the end of {members(system)}", 10)


def test_a_port_in_use_is_named(tmp_path):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        port = taken.getsockname()[1]
        result = peerline("up", "--data", tmp_path / "data", "--port", port)
    assert result.returncode == 1
    assert f"cannot listen on port {port}" in result.stderr


def test_the_demo_streams_invented_filings_of_all_seven_groups(tmp_path):
    demo = Listening(tmp_path, "demo", "--data", tmp_path / "data")
    try:
        demo.until(lambda: "/v1/events" in demo.output, "the greeting")
        assert "INVENTED" in demo.output
        assert f"{demo.url}/" in demo.output
        issuers = demo.api.listed("/v1/issuers")
        assert len({issuer["group"] for issuer in issuers}) == 7
        for issuer in {issuer["group"]: issuer for issuer in issuers}.values():
            ratios = demo.api.json(f"/v1/issuers/{issuer['issuer']}/ratios/latest")["ratios"]
            assert [name for name, ratio in ratios.items() if ratio["missing"]] == []
        before = demo.api.json("/v1/status")["filings"]
        demo.until(lambda: demo.api.json("/v1/status")["filings"] > before, "another filing")
    finally:
        demo.kill()
