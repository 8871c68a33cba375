"""Requests a second on one portal process."""

import asyncio
import itertools
import time
from collections.abc import Sequence

from bench.wire import Connection, request

_CONNECTIONS = 32


async def read_rate(port: int, paths: Sequence[str], seconds: float) -> float:
    messages, start = itertools.cycle(map(request, paths)), time.perf_counter()

    async def client() -> int:
        connection, count = await Connection.to(port), 0
        while time.perf_counter() - start < seconds:
            status, body = await connection.ask(next(messages))
            if status != 200:
                raise SystemExit(f"a read was answered with {status}: {body[:300]!r}")
            count += 1
        connection.close()
        return count

    counts = await asyncio.gather(*(client() for _ in range(_CONNECTIONS)))
    return sum(counts) / (time.perf_counter() - start)
