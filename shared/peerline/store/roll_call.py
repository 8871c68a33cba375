"""Which services are running on a store. They are asked, so that an idle store is never written to."""

import asyncio
import os
import socket
import time
from collections.abc import Awaitable, Callable, Collection
from dataclasses import dataclass

import orjson

from peerline.store import keys
from peerline.store.client import Store

LISTEN_EVERY = 1.0
_PATIENCE = 5


@dataclass(frozen=True, slots=True)
class Answer:
    service: str
    fault: str | None
    disk_ratio: float


def process_name() -> str:
    return f"{socket.gethostname()}:{os.getpid()}"


async def answer(store: Store, speak: Callable[[], Awaitable[Answer]]) -> None:
    if await store.redis.exists(keys.ROLL_CALL):
        await store.run("answer", [keys.ROLL_CALL], (process_name(), orjson.dumps(await speak())))


async def call_the_roll(store: Store, services: Collection[str]) -> dict[str, Answer]:
    """By host and process id. It waits until every copy has had its turn, and longer if a service is missing."""
    began = time.monotonic()
    await store.run("ask", [keys.ROLL_CALL], [_PATIENCE + 2])
    await asyncio.sleep(1.2 * LISTEN_EVERY)
    while True:
        said = await store.redis.hgetall(keys.ROLL_CALL)
        answers = {name.decode(): Answer(**orjson.loads(each)) for name, each in said.items() if name}
        if {each.service for each in answers.values()} >= set(services) or time.monotonic() - began > _PATIENCE:
            return answers
        await asyncio.sleep(0.1)
