"""Keeps connections that send no request from using up the process's file descriptors."""

import asyncio
import contextlib
import logging
import sys
import time
from collections import OrderedDict
from typing import Any

from uvicorn.protocols.http.httptools_impl import HttpToolsProtocol

log = logging.getLogger(__name__)

KEEP_ALIVE = 75
_FIRST_REQUEST_WITHIN = 20
# The rest is for Redis, other services and files.
_SHARE_OF_DESCRIPTORS = 0.75
_MOST_DESCRIPTORS = 65_536


def raise_descriptor_limit() -> int:
    """Gives the limit."""
    if sys.platform == "win32":
        return 512  # what its select() takes
    import resource

    soft, hard = (_MOST_DESCRIPTORS if n < 0 else n for n in resource.getrlimit(resource.RLIMIT_NOFILE))
    for wanted in (min(hard, _MOST_DESCRIPTORS), min(hard, 10_240)):  # macOS allows less than it states
        with contextlib.suppress(ValueError, OSError):
            resource.setrlimit(
                resource.RLIMIT_NOFILE, (max(soft, wanted), resource.getrlimit(resource.RLIMIT_NOFILE)[1])
            )
            return max(soft, wanted)
    return soft


class Connections:
    def __init__(self, descriptors: int) -> None:
        self._most = int(descriptors * _SHARE_OF_DESCRIPTORS)
        # Those that have no request in hand, longest first, each with when its time is up.
        self._waiting: OrderedDict[HttpToolsProtocol, float] = OrderedDict()
        self._crowded_out = 0

    def protocol(self) -> type[HttpToolsProtocol]:
        waiting, make_room = self._waiting, self._make_room

        class Protocol(HttpToolsProtocol):
            def connection_made(self, transport: Any) -> None:
                super().connection_made(transport)
                waiting[self] = time.monotonic() + _FIRST_REQUEST_WITHIN
                make_room(len(self.connections))

            def on_headers_complete(self) -> None:
                waiting.pop(self, None)
                super().on_headers_complete()

            def on_response_complete(self) -> None:
                # Uvicorn's own timer ends with the first byte, and so would let half a request stay for ever.
                if not self.pipeline and not self.transport.is_closing():
                    waiting[self] = time.monotonic() + KEEP_ALIVE + _FIRST_REQUEST_WITHIN
                super().on_response_complete()

            def connection_lost(self, exc: Exception | None) -> None:
                waiting.pop(self, None)
                super().connection_lost(exc)

        return Protocol

    def _make_room(self, connected: int) -> None:
        if connected > self._most:
            self._waiting.popitem(last=False)[0].transport.close()
            self._crowded_out += 1

    async def drop_the_silent(self) -> None:
        while True:
            await asyncio.sleep(2)
            now = time.monotonic()
            for connection in [connection for connection, limit in self._waiting.items() if limit < now]:
                del self._waiting[connection]
                connection.transport.close()
            if self._crowded_out:
                about = {"closed": self._crowded_out, "limit": self._most}
                log.warning("too many connections: closed the longest idle; raise `ulimit -n`", extra=about)
                self._crowded_out = 0
