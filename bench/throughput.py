"""Filings a second, from the first POST until caught up."""

import asyncio
import sys
import time
from pathlib import Path

import orjson

from bench.load import Load
from bench.wire import Connection, request
from peerline_cli.launcher.embedded import server_command, socket_url
from tests.harness.processes import Process, free_port, until
from tests.harness.systems import Api


async def rate(port: int, load: Load) -> float:
    connection, start = await Connection.to(port), time.perf_counter()
    for body in load.bodies:
        await connection.post(body)
    while not orjson.loads((await connection.ask(request("/v1/status")))[1])["caught_up"]:  # noqa: ASYNC110
        await asyncio.sleep(0.02)
    connection.close()
    return len(load.filings) / (time.perf_counter() - start)


def relay_rate(folder: Path, load: Load) -> float:
    """On the same server with the same settings as `peerline up`."""
    socket, port, log = folder / "valkey", free_port(), folder / "relay.log"
    processes = [Process(server_command(folder, socket), log)]
    try:
        until(socket.exists, "the server")
        for role in (("hop", "first", "second"), ("hop", "second"), ("front", port)):
            processes.append(Process([sys.executable, "-m", "bench.relay", socket_url(socket), *role], log))
        processes[-1].until(lambda: Api(f"http://127.0.0.1:{port}").is_ok("/v1/status"), "the relay")
        return asyncio.run(rate(port, load))
    finally:
        for process in processes:
            process.kill()
