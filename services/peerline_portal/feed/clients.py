"""The open event streams. Each goes through the journal at its own pace."""

import asyncio
import contextlib
import logging
import time

from fastapi import Response
from prometheus_client import Counter, Gauge
from redis.exceptions import RedisClusterException, RedisError
from starlette.types import Receive, Scope, Send

from peerline.store.client import Store
from peerline.store.senders import find_key
from peerline_portal.feed.frames import Filter, Reason, heartbeat, reset
from peerline_portal.feed.journal import Journal

log = logging.getLogger(__name__)

CLIENTS = Gauge("peerline_event_clients", "Clients connected to the event feed")
DROPPED = Counter("peerline_event_clients_dropped", "Clients of the event feed that were cut off for not reading")

HEARTBEAT_SECONDS = 15.0
STALL_SECONDS = 10.0
STORE_FAILURES = (RedisError, RedisClusterException, OSError)
_LOOK_EVERY = 0.5
_RETRY = b"retry: 2000\n"
_HEADERS = [
    (b"content-type", b"text/event-stream; charset=utf-8"),
    (b"cache-control", b"no-cache, no-transform"),
    (b"x-accel-buffering", b"no"),  # or nginx would hold events back
    (b"x-content-type-options", b"nosniff"),
]


def come_back() -> Response:
    """An empty stream. A browser reconnects when a stream ends, but never after an error status."""
    headers = {name.decode(): value.decode() for name, value in _HEADERS}
    return Response(_RETRY + b": the store is unavailable; connect again\n\n", headers=headers)


class Audience:
    def __init__(self, journal: Journal) -> None:
        self.journal = journal
        self.streams: set[EventStream] = set()
        self.dismissed = False
        CLIENTS.set_function(self.__len__)

    def __len__(self) -> int:
        return len(self.streams)

    async def tell(self) -> None:
        """Writes straight to those who can take it at once: waking a task for each would cost as much again."""
        for stream in list(self.streams):
            if stream.is_idle():
                await stream.advance()
            if stream.is_behind():
                stream.news.set()

    def dismiss(self) -> None:
        self.dismissed = True
        for stream in self.streams:
            stream.news.set()

    async def bar_revoked(self, store: Store) -> None:
        """Ends the streams of keys that were revoked after they opened."""
        while True:
            await asyncio.sleep(_LOOK_EVERY)
            with contextlib.suppress(*STORE_FAILURES):  # no events come meanwhile either
                secrets = {stream.secret for stream in self.streams if stream.secret}
                revoked = {secret for secret in secrets if not await find_key(store, secret)}
                for stream in self.streams:
                    if stream.secret in revoked:
                        stream.is_barred = True
                        stream.news.set()

    async def watch(self) -> None:
        """One timer for all clients: a timeout around each write would cost as much as the write."""
        while True:
            await asyncio.sleep(_LOOK_EVERY)
            now = time.monotonic()
            for stream in self.streams:
                quiet = now - stream.wrote_at
                if stream.writing and (quiet > STALL_SECONDS or self.dismissed):
                    stream.cut_off()
                elif quiet > HEARTBEAT_SECONDS:
                    stream.news.set()


class EventStream(Response):
    """`position` is None for a client that cannot resume. `secret` is its key, where reads are private."""

    def __init__(self, audience: Audience, wanted: Filter, position: int | None, secret: str | None) -> None:
        super().__init__()
        self._audience, self._journal, self._wanted = audience, audience.journal, wanted
        self._position = -1 if position is None else position
        self._reason: Reason = "cannot_resume" if position is None else "events_missed"
        self.secret, self.is_barred = secret, False
        self.news = asyncio.Event()
        self.writing = False
        self.wrote_at = time.monotonic()

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        # ASGI cannot hang up, and uvicorn would wait for ever for a stalled client to take what is buffered.
        self._transport: asyncio.Transport | None = getattr(getattr(receive, "__self__", None), "transport", None)
        self._send = send
        async with asyncio.TaskGroup() as tasks:
            self._writer = tasks.create_task(self._serve())
            self._listener = tasks.create_task(self._until_gone(receive))

    async def _until_gone(self, receive: Receive) -> None:
        # The server says this after the reply's end too.
        while (await receive())["type"] != "http.disconnect":
            pass
        self._writer.cancel()

    def cut_off(self) -> None:
        self.writing = False
        DROPPED.inc()
        log.info("dropped a client of the event feed that was not reading")
        self._writer.cancel()
        if self._transport:
            self._transport.abort()
        else:
            self._listener.cancel()

    def is_behind(self) -> bool:
        return self._position < self._journal.newest

    def is_idle(self) -> bool:
        """Whether a write would go through without waiting."""
        if self.writing or self.is_barred or not self._transport or self._transport.is_closing():
            return False
        return not self._transport.get_write_buffer_size()

    async def _serve(self) -> None:
        await self._send({"type": "http.response.start", "status": 200, "headers": _HEADERS})
        self._audience.streams.add(self)
        try:
            await self._write(_RETRY + heartbeat(self._journal.id_at(self._position)))
            while not (self._audience.dismissed or self.is_barred):
                self.news.clear()
                await self.advance()
                await (asyncio.sleep(0) if self.is_behind() else self.news.wait())
            await self._write(b"", more=False)
        finally:
            self._audience.streams.discard(self)

    async def advance(self) -> None:
        journal, frames = self._journal, b""
        if journal.holds(self._position):
            frames, self._position = journal.after(self._position, self._wanted)
        elif newest := journal.id_at(journal.newest):
            frames, self._position, self._reason = reset(newest, self._reason), journal.newest, "events_missed"
        if frames:
            await self._write(frames)
        elif time.monotonic() - self.wrote_at > HEARTBEAT_SECONDS:
            await self._write(heartbeat(journal.id_at(self._position)))

    async def _write(self, body: bytes, more: bool = True) -> None:
        self.writing, self.wrote_at = True, time.monotonic()
        await self._send({"type": "http.response.body", "body": body, "more_body": more})
        self.writing = False
