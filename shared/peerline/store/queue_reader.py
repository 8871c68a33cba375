"""Reads one queue for a consumer group, and recovers what other consumers left behind."""

import asyncio
import logging
import random
import time
from collections.abc import Awaitable, Callable
from typing import TypeVar

from redis.exceptions import ResponseError

from peerline.store import keys
from peerline.store.batch_size import BatchSize
from peerline.store.client import Store
from peerline.store.connection import is_passing
from peerline.store.dead_letters import bury
from peerline.store.keys import Queue
from peerline.store.stamp import CONVERTING

log = logging.getLogger(__name__)

RawEntry = tuple[bytes, dict[bytes, bytes]]
T = TypeVar("T")

_BLOCK_MS = 1000
_TIDY_EVERY = 1.0
_FORGET_CONSUMER_AFTER_MS = 600_000
# An entry delivered this often may be what kills its workers: it goes alone from then on, and in the end is given up.
_SUSPECT_DELIVERIES = 3
_MAX_DELIVERIES = 10


def body_of(fields: dict[bytes, bytes]) -> bytes:
    """An entry's JSON or, if it lacks that field, a description of what it has."""
    return fields.get(keys.FIELD) or repr(fields).encode()


async def back_off(failures: int) -> None:
    await asyncio.sleep(min(2.0, 0.05 * 2 ** min(failures, 10)) * random.uniform(0.5, 1))


class QueueReader:
    def __init__(self, store: Store, queue: Queue, consumer: str, size: BatchSize, reclaim_after: float) -> None:
        self.store, self.queue, self.consumer, self._size = store, queue, consumer, size
        self.fault: str | None = "starting"
        self._reclaim_ms = int(reclaim_after * 1000)
        self._tidied_at = 0.0
        self._has_group = False

    async def patiently(self, attempt: Callable[[], Awaitable[T]], waits_out: Callable[[Exception], bool]) -> T:
        """Tries until it works, and is not ready meanwhile."""
        failures = 0
        while True:
            try:
                result = await attempt()
            except Exception as error:
                if not waits_out(error):
                    raise
                fault = f"{type(error).__name__}: {error}"
                if fault != self.fault:
                    log.warning("cannot use the stream", extra={"stream": self.queue.stream, "cause": fault})
                self.fault, failures = fault, failures + 1
                await back_off(failures)
            else:
                self.fault = None
                return result

    async def next_batch(self) -> list[RawEntry]:
        """Possibly empty. Never raises: no failure to read is any entry's fault."""
        if self._size.pause:
            await asyncio.sleep(self._size.pause)
        entries = await self.patiently(self._read, lambda _: True)
        self._size.took([len(fields.get(keys.FIELD, b"")) for _, fields in entries])
        return entries

    async def _read(self) -> list[RawEntry]:
        try:
            if not self._has_group:
                await self._create_group()
            if self.store.stamped.stage == CONVERTING:
                await asyncio.sleep(0.2)
                await self.store.watch_stamp()
                return []
            if time.monotonic() - self._tidied_at > _TIDY_EVERY:
                if reclaimed := await self._reclaim():
                    return reclaimed
                await self._tidy()
            # No waiting after a fault, so that readiness comes back at once.
            block = None if self.fault else _BLOCK_MS
            streams = {self.queue.stream: ">"}
            reply = await self.store.redis.xreadgroup(self.queue.group, self.consumer, streams, self._size.count, block)
        except ResponseError:
            self._has_group = False
            raise
        return list(reply[0][1]) if reply else []

    async def _create_group(self) -> None:
        await self.store.stamp()
        try:
            # From the start: what is still on the stream may not have been processed, and repeats do no harm.
            await self.store.redis.xgroup_create(self.queue.stream, self.queue.group, "0", mkstream=True)
        except ResponseError as error:
            if is_passing(error) or "BUSYGROUP" not in str(error):
                raise
        self._has_group = True

    async def _reclaim(self) -> list[RawEntry]:
        redis, stream, group = self.store.redis, self.queue.stream, self.queue.group
        idle = await redis.xpending_range(stream, group, "-", "+", self._size.count, idle=self._reclaim_ms)
        if not idle:
            return []
        deliveries = idle[0]["times_delivered"]
        batch = (
            idle[:1]
            if deliveries >= _SUSPECT_DELIVERIES
            else [e for e in idle if e["times_delivered"] < _SUSPECT_DELIVERIES]
        )
        claimed = await redis.xclaim(stream, group, self.consumer, self._reclaim_ms, [e["message_id"] for e in batch])
        if claimed and deliveries >= _MAX_DELIVERIES:
            cause = f"delivered {deliveries} times and never finished; it may be what stops the worker"
            await bury(
                self.store, self.queue, claimed[0][0], body_of(claimed[0][1]), cause, stuck=self.queue != keys.INBOUND
            )
            return []
        return list(claimed)

    async def _tidy(self) -> None:
        redis, stream, group = self.store.redis, self.queue.stream, self.queue.group
        await self.store.run("trim", [stream], (group, 0))
        for consumer in await redis.xinfo_consumers(stream, group):
            gone = consumer["idle"] > _FORGET_CONSUMER_AFTER_MS and consumer["name"].decode() != self.consumer
            if gone and not consumer["pending"]:
                await self.store.run("forget", [stream], (group, consumer["name"]))
        self._tidied_at = time.monotonic()
