"""Reads the part of each issuer's log that its new entries call for, and publishes what was calculated from it."""

import random
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

import orjson

from peerline.filings.entries import DamagedEntryError, Entry
from peerline.filings.index import WIDTH
from peerline.live.events import RatiosCalculated
from peerline.live.reach import everything, reach_of
from peerline.live.windows import Window, slimmed
from peerline.store.client import Argument, Store
from peerline.store.connection import UnavailableError
from peerline.store.keys import Partition
from peerline.store.log import read_entries, sound_entries

# Bounds memory when issuers bring long histories.
_ENTRIES_AT_ONCE, _NEW_AT_ONCE = 5000, 1000
# Two years of quarters for 5,000 issuers, at about 1.2 KB each.
_CACHED_ENTRIES = 48_000


@dataclass(slots=True)
class _Known:
    index: bytes = b""  # of the log when these were read
    entries: dict[int, Entry] = field(default_factory=dict)  # by position
    weight: int = 0


def _weight(entry: Entry) -> int:
    filing = entry.filing or {}
    return (
        1 + 2 * len(filing.get("comparatives", ())) + len(filing.get("covenants", ())) + 3 * ("adjustments" in filing)
    )


class Windows:
    """Keeps each issuer's last window, since a log entry never changes and the next filing needs most of them again."""

    def __init__(self, store: Store) -> None:
        self._store = store
        self._known: dict[str, _Known] = {}
        self._weight = 0

    def _take(self, issuer: str, index: bytes) -> dict[int, Entry]:
        known = self._known.pop(issuer, None)
        self._weight -= known.weight if known else 0
        # Records hold times of receipt, so a log that a failover has cut back no longer begins the same.
        return known.entries if known and index.startswith(known.index) else {}

    def _keep(self, issuer: str, index: bytes, entries: dict[int, Entry]) -> None:
        self._take(issuer, index)
        known = self._known[issuer] = _Known(index, entries, sum(map(_weight, entries.values())) + len(index) // 1400)
        self._weight += known.weight
        if self._weight > _CACHED_ENTRIES:
            # At random: a market files in turn, so the issuer that was seen longest ago is the next one.
            for other in random.sample(list(self._known), 1 + len(self._known) // 20):
                self._take(other, b"")

    async def read(self, p: Partition, whole: Mapping[str, bool]) -> tuple[int, dict[str, Window | None]]:
        """The epoch, and the windows of as many issuers as fit; None where there is nothing to calculate.

        `whole` says of each issuer whether all its periods are wanted. Raises `DamagedEntryError`.
        """
        names = (p.log_of, p.index_of, p.calculated, p.counts, p.damaged)
        if isinstance(answer := await self._store.run("news", names, (_NEW_AT_ONCE, *whole)), bytes):
            raise DamagedEntryError(answer.decode())
        epoch, *replies = answer
        windows: dict[str, Window | None] = {}
        held: dict[str, tuple[bytes, dict[int, Entry]]] = {}
        missing: dict[str, list[int]] = {}
        room = _ENTRIES_AT_ONCE
        for (issuer, afresh), (index, length, new) in zip(whole.items(), replies, strict=False):
            if room <= 0:
                break
            if not new and not (afresh and length):
                windows[issuer] = None
                continue
            index, done = index if index and len(index) == length * WIDTH else b"", length - len(new)
            reach = reach_of(index, done) if index and not afresh else everything(length)
            entries = self._take(issuer, b"" if afresh else index)
            decoded = await sound_entries(self._store, issuer, list(enumerate(new, done)))
            entries.update(enumerate(map(slimmed, decoded), done))
            if lacking := [at for at in reach.positions if at not in entries]:
                missing[issuer] = lacking
            windows[issuer], held[issuer] = Window(issuer, length, len(new), reach, index[-WIDTH:]), (index, entries)
            room -= len(reach.positions)
        for log in await read_entries(self._store, missing) if missing else ():
            if log.damage:
                raise DamagedEntryError(log.damage)
            held[log.issuer][1].update(zip(missing[log.issuer], map(slimmed, log.entries), strict=True))
        for window in filter(None, windows.values()):
            index, entries = held[window.issuer]
            window.entries = [entries[at] for at in window.reach.positions]
            if index:
                self._keep(window.issuer, index, dict(zip(window.reach.positions, window.entries, strict=True)))
        return int(epoch or 0), windows

    async def publish(
        self, p: Partition, done: Sequence[bytes], windows: Sequence[Window], events: Sequence[RatiosCalculated]
    ) -> None:
        """Also acknowledges the stream entries that are `done`."""
        arguments: list[Argument] = [p.filings.group, len(done), *done]
        for window, event in zip(windows, events, strict=True):
            arguments += window.issuer, window.length, window.tip, orjson.dumps(event)
        names = (p.log_of, p.index_of, p.calculated, p.filings.stream, p.ratios.stream)
        if not await self._store.run("publish", names, arguments):
            raise UnavailableError("a log was cut back while its ratios were being calculated")
