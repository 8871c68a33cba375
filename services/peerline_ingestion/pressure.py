"""Turns senders away for a while when the workers or Redis cannot keep up."""

import time

from prometheus_client import Counter

from peerline.service.disk import disk_fault
from peerline.service.problems import unavailable
from peerline.service.settings import Settings
from peerline.store.client import Store
from peerline.store.progress import memory_use, read_progress

TURNED_AWAY = Counter("peerline_requests_turned_away", "Requests answered with Retry-After, by reason", ["reason"])

# The workers need the rest of Redis's memory to finish what has been accepted.
_SHARE_OF_MAXMEMORY = 0.85
_LOOK_EVERY = 0.25
# A batch this large may by itself pass the limit, so the next request looks again.
_LOOK_AFTER_SHARE = 0.1


class Pressure:
    def __init__(self, store: Store, settings: Settings) -> None:
        self._store, self._settings = store, settings
        self._fine_at = 0.0
        self._taken_since = 0
        for reason in ("backlog", "memory", "disk"):
            TURNED_AWAY.labels(reason)

    def taken(self, filings: int) -> None:
        self._taken_since += filings

    async def check(self) -> None:
        limit = self._settings.max_backlog
        if time.monotonic() - self._fine_at < _LOOK_EVERY and self._taken_since < limit * _LOOK_AFTER_SHARE:
            return
        if disk_fault(self._settings.redis_folder):
            TURNED_AWAY.labels("disk").inc()
            raise unavailable("The store's disk is full. Nothing of this request was stored.", 503, 10)
        for used, maxmemory in await memory_use(self._store):
            if any(0 < most < used for most in (self._settings.max_redis_memory, maxmemory * _SHARE_OF_MAXMEMORY)):
                TURNED_AWAY.labels("memory").inc()
                raise unavailable("Redis is nearly out of memory. Nothing of this request was stored.", 503, 10)
        if (waiting := (await read_progress(self._store)).waiting) >= limit:
            TURNED_AWAY.labels("backlog").inc()
            raise unavailable(f"{waiting} entries are waiting, and the limit is {limit}. Nothing was stored.", 429)
        self._fine_at, self._taken_since = time.monotonic(), 0
