"""From a filing's POST to its events at the clients of the feed."""

import asyncio
import re
import time
from collections.abc import Sequence
from typing import Any

import numpy as np
import orjson

from bench.wire import Connection, request

# A filing's own event follows its benchmarks' events in the same commit, so it marks the last of them.
_FILING = re.compile(rb'"filing_id":"timed-([0-9]+)"')
_SENDERS = 8
_PATIENCE = 30


class Listener(asyncio.Protocol):
    def __init__(self, arrivals: list[tuple[bytes, float]]) -> None:
        self.arrivals, self.rest, self.greeted = arrivals, b"", asyncio.Event()

    def connection_made(self, transport: asyncio.Transport) -> None:  # type: ignore[override]
        transport.write(request("/v1/events"))

    def data_received(self, data: bytes) -> None:
        now, (whole, _, self.rest) = time.perf_counter(), (self.rest + data).rpartition(b"\n\n")
        self.arrivals.extend((number, now) for number in _FILING.findall(whole))
        self.greeted.set()


async def send(port: int, filings: Sequence[dict[str, Any]], rate: float) -> dict[bytes, float]:
    """When each filing was due. A slow answer delays no other filing, and a late start counts against us."""
    due: dict[bytes, float] = {}
    start, turns = time.perf_counter() + 0.1, enumerate(filings)

    async def sender() -> None:
        connection = await Connection.to(port)
        for turn, filing in turns:
            body = orjson.dumps(filing)
            due[filing["filing_id"].removeprefix("timed-").encode()] = at = start + turn / rate
            await asyncio.sleep(at - time.perf_counter())
            await connection.post(body)
        connection.close()

    await asyncio.gather(*(sender() for _ in range(_SENDERS)))
    return due


async def delays(port: int, filings: Sequence[dict[str, Any]], clients: int, rate: float) -> tuple[float, float]:
    """P50 and P99 in milliseconds, over every filing at every client. No client has a filter."""
    arrivals: list[tuple[bytes, float]] = []
    transports = []
    for _ in range(clients):
        transport, listener = await asyncio.get_running_loop().create_connection(
            lambda: Listener(arrivals), "127.0.0.1", port
        )
        transports.append(transport)
        await listener.greeted.wait()
    due = await send(port, filings, rate)
    deadline = time.monotonic() + _PATIENCE
    while len(arrivals) < len(due) * clients and time.monotonic() < deadline:  # noqa: ASYNC110
        await asyncio.sleep(0.05)
    for transport in transports:
        transport.close()
    if len(arrivals) != len(due) * clients:
        raise SystemExit(f"{len(arrivals)} events arrived of {len(due) * clients}")
    p50, p99 = np.percentile([1000 * (at - due[number]) for number, at in arrivals], [50, 99])
    return p50, p99
