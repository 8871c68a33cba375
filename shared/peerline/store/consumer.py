"""Runs a service's handler over its queues on FastStream, at least once for every entry."""

import asyncio
import logging
import os
import secrets
import socket
from collections.abc import Awaitable, Callable, Sequence
from dataclasses import dataclass, field
from typing import Any, Generic, TypeVar

from faststream import AckPolicy
from faststream.message import StreamMessage
from faststream.redis import RedisBroker, StreamSub
from faststream.redis.configs.state import ConnectionState
from pydantic import ValidationError

from peerline.filings.checks import describe
from peerline.store import keys
from peerline.store.batch_size import BatchSize
from peerline.store.client import Store
from peerline.store.connection import is_passing
from peerline.store.dead_letters import bury
from peerline.store.keys import Queue
from peerline.store.queue_reader import QueueReader, RawEntry, back_off, body_of

log = logging.getLogger(__name__)

Event = TypeVar("Event")
Batch = Sequence[tuple[bytes, Event]]  # each event with its entry's id

_ATTEMPTS = 3


class _ReaderClient:
    """The Redis client that FastStream sees.

    Left to itself, FastStream starts a group at the stream's end, never re-reads pending entries, stops for good on a
    lost group and spins on other errors. Its reads go through our readers instead, which handle all of that.
    """

    def __init__(self, readers: Sequence[QueueReader]) -> None:
        self._readers = {reader.queue.stream: reader for reader in readers}

    async def xreadgroup(self, streams: dict[str, str], **_: object) -> list[tuple[bytes, list[RawEntry]]]:
        return [(stream.encode(), await self._readers[stream].next_batch()) for stream in streams]

    async def _left_to_the_readers(self, **_: object) -> bool:
        return True

    ping = xgroup_create = aclose = _left_to_the_readers


class _Connection(ConnectionState[Any]):
    async def connect(self) -> Any:
        self._client, self._connected = self._options["client"], True
        return self._client


class _Broker(RedisBroker):
    def __init__(self, readers: Sequence[QueueReader]) -> None:
        self._reader_client = _ReaderClient(readers)
        super().__init__(parser=_as_it_is, decoder=_entries, apply_types=False, logger=None, graceful_timeout=3)  # type: ignore[arg-type]

    def _make_connection_state(self, connection_options: dict[str, Any], kwargs: dict[str, Any]) -> _Connection:
        return _Connection({"client": self._reader_client})


async def _as_it_is(message: Any) -> StreamMessage[Any]:
    # FastStream's own parser would decode the batch as a whole, and fail all of it for one bad entry.
    return StreamMessage(message, b"")


async def _entries(message: StreamMessage[Any]) -> Any:
    return list(zip(message.raw_message["message_ids"], message.raw_message["data"], strict=True))


@dataclass
class Consumer(Generic[Event]):
    """`parse` raises for an entry that can never work. `handle` acknowledges what it commits."""

    store: Store
    queues: Callable[[], Sequence[Queue]]  # known only once the store is open
    parse: Callable[[bytes], Event]
    handle: Callable[[Queue, Batch[Event]], Awaitable[None]]
    reclaim_after: float
    batch_size: int = 500
    linger: float = 0
    _readers: list[QueueReader] = field(default_factory=list)

    def fault(self) -> str | None:
        """Why the consumer is not working, if it is not."""
        return next((reader.fault for reader in self._readers if reader.fault), None) if self._readers else "starting"

    async def run(self) -> None:
        name = f"{socket.gethostname()}-{os.getpid()}-{secrets.token_hex(2)}"
        self._readers = [
            QueueReader(self.store, queue, name, BatchSize(self.batch_size, self.linger), self.reclaim_after)
            for queue in self.queues()
        ]
        broker = _Broker(self._readers)
        for reader in self._readers:
            self._subscribe(broker, reader)
        await broker.start()
        try:
            await asyncio.Event().wait()
        finally:
            await broker.stop()

    def _subscribe(self, broker: RedisBroker, reader: QueueReader) -> None:
        queue = reader.queue
        stream = StreamSub(
            queue.stream, group=queue.group, consumer=reader.consumer, batch=True, max_records=self.batch_size
        )

        @broker.subscriber(stream=stream, ack_policy=AckPolicy.MANUAL, no_reply=True)
        async def receive(entries: list[RawEntry]) -> None:
            try:
                await self._receive(reader, entries)
            except Exception:
                log.exception("a batch is left pending, to be reclaimed", extra={"stream": queue.stream})

    async def _receive(self, reader: QueueReader, entries: list[RawEntry]) -> None:
        batch = []
        for entry_id, fields in entries:
            try:
                if keys.FIELD not in fields:
                    raise ValueError(f"the entry has no field {keys.FIELD.decode()!r}")
                batch.append((entry_id, self.parse(fields[keys.FIELD])))
            except Exception as error:
                cause = "; ".join(describe(error)) if isinstance(error, ValidationError) else str(error) or repr(error)
                await bury(self.store, reader.queue, entry_id, body_of(fields), cause, stuck=False)
        if batch:
            await self._isolating(reader, batch, dict(entries))

    async def _isolating(self, reader: QueueReader, batch: Batch[Event], raw: dict[bytes, dict[bytes, bytes]]) -> None:
        """Halves a failing batch until the entry at fault stands alone, so that it holds up no other."""
        for attempt in range(_ATTEMPTS if len(batch) == 1 else 1):
            if attempt:
                await back_off(0)
            try:
                return await reader.patiently(lambda: self.handle(reader.queue, batch), is_passing)
            except Exception as error:
                failure = error
        if len(batch) > 1:
            await self._isolating(reader, batch[: len(batch) // 2], raw)
            return await self._isolating(reader, batch[len(batch) // 2 :], raw)
        log.error("an entry keeps failing", exc_info=failure, extra={"stream": reader.queue.stream})
        entry_id, cause = batch[0][0], f"{type(failure).__name__}: {failure}"
        stuck = reader.queue != keys.INBOUND
        return await bury(self.store, reader.queue, entry_id, body_of(raw[entry_id]), cause, stuck=stuck)
