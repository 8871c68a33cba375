"""The process's one reader of the benchmarks stream."""

import asyncio
import contextlib
import logging
import time

from peerline.store import keys
from peerline.store.client import Store
from peerline.store.queue_reader import RawEntry, back_off
from peerline_portal.feed.clients import STORE_FAILURES, Audience
from peerline_portal.feed.frames import Event, event_of
from peerline_portal.feed.journal import KEPT, Journal

log = logging.getLogger(__name__)

_ORIGIN = Event("0-0")  # stands before a stream's first entry
_PAGE = 1000
_BLOCK_MS = 1000
_LONGEST_PAUSE = 0.5


class Follower:
    def __init__(self, store: Store, journal: Journal, audience: Audience) -> None:
        self._store, self._journal, self._audience = store, journal, audience
        self.fault: str | None = "the event feed is starting"
        self._reading = asyncio.Lock()
        self._reads = 0
        self._complete_read = 0  # the number of the last read that reached the stream's end

    async def run(self) -> None:
        failures, announced, at_end = 0, self._journal.newest, False
        while True:
            try:
                at_end = await self._wait() if at_end and announced == self._journal.newest else await self._read()
                self.fault, failures = None, 0
                if announced != self._journal.newest:
                    announced = self._journal.newest
                    await self._announce(at_end)
            except STORE_FAILURES as error:
                if not failures:
                    log.warning("cannot read the event feed", extra={"cause": f"{type(error).__name__}: {error}"})
                self.fault, failures = f"the event feed cannot be read ({type(error).__name__})", failures + 1
                at_end = False
                await back_off(failures)

    async def _wait(self) -> bool:
        """As `_read`, once there is an entry. The read is sent along, which spares each event a round trip."""
        held = self._journal.newest
        last = self._journal.id_at(held) or _ORIGIN.id
        pipeline = self._store.redis.pipeline(transaction=False)
        pipeline.xread({keys.FEED: last}, 1, _BLOCK_MS).xrange(keys.FEED, last, count=_PAGE)
        _, entries = await pipeline.execute()
        async with self._reading:
            return await self._read_page(entries if held == self._journal.newest else None)

    async def _announce(self, at_end: bool) -> None:
        started = time.monotonic()
        await self._audience.tell()
        await asyncio.sleep(0)  # the loop passes the writes to the system now
        # A write costs about the same whatever its size. Resting as long as the writes took makes batches grow with
        # the audience, and leaves half the time to other requests.
        if at_end:
            await asyncio.sleep(min(_LONGEST_PAUSE, time.monotonic() - started))

    async def catch_up(self) -> None:
        """For a new client, whose last event may have come from a portal that is ahead of this one.

        An outage refuses nobody, because a browser never reconnects after an error status.
        """
        with contextlib.suppress(*STORE_FAILURES):
            async with asyncio.timeout(2):
                before = self._reads
                while not await self._read(unless_after=before):
                    pass

    async def _read(self, unless_after: int | None = None) -> bool:
        """True at the stream's end. Clients that connect together share a read that began after they came."""
        async with self._reading:
            if unless_after is not None and self._complete_read > unless_after:
                return True
            self._reads += 1
            if at_end := await self._read_page():
                self._complete_read = self._reads
            return at_end

    async def _read_page(self, entries: list[RawEntry] | None = None) -> bool:
        if last := self._journal.id_at(self._journal.newest):
            # From the last entry held, inclusive: if that is gone, by trimming or a failover, so may others be.
            if entries is None:
                entries = await self._store.redis.xrange(keys.FEED, last, count=_PAGE)
            if last == _ORIGIN.id:
                new = entries if not entries or await self._is_whole() else None
            else:
                new = entries[1:] if entries and entries[0][0].decode() == last else None
            if new is not None:
                self._journal.extend([event_of(*entry) for entry in new])
                return len(entries) < _PAGE
            log.warning("the event feed has a gap; its clients are reset", extra={"entry_id": last})
        entries = await self._store.redis.xrevrange(keys.FEED, count=KEPT)
        from_origin = not entries or (len(entries) < KEPT and await self._is_whole())
        self._journal.replace([_ORIGIN] * from_origin + [event_of(*entry) for entry in reversed(entries)])
        return True

    async def _is_whole(self) -> bool:
        info = await self._store.redis.xinfo_stream(keys.FEED)
        return bool(info["entries-added"] == info["length"])
