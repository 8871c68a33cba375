"""Holds each log against what was written beside it, which also shows an entry that is gone."""

import re
from collections.abc import AsyncIterator, Sequence
from dataclasses import dataclass, field
from typing import Any

from peerline.catalogue.wording import printable
from peerline.filings.entries import DamagedEntryError, Entry, digest, is_sealed
from peerline.store.client import Store
from peerline.store.log import MOVED, WITHDRAWN
from peerline.store.maintenance.indexes import relist

_LOGS_AT_ONCE = 100
_MARK = re.compile(r"([->]?)([0-9a-f]{24})")

Slot = Entry | bytes  # an entry, or the damaged bytes in its place


def name_of(entry: Entry) -> tuple[str, str]:
    """Unique within a log: the filing's id, and what the entry does to it."""
    return entry.filing_id, "" if entry.filing else MOVED if entry.moved_to else WITHDRAWN


@dataclass
class StoredLog:
    issuer: str
    stored: list[bytes]
    marks: dict[str, tuple[str, str]]  # by filing id, its state and digest: where the hash of ids has sound ones
    has_vanished: bool = False  # the store lists the issuer and has calculated it, but has no log
    slots: list[Slot] = field(default_factory=list)
    damage: str | None = None
    is_hidden: bool = False  # whether each entry looks sound by itself, so that readers must be told

    def __post_init__(self) -> None:
        causes = []
        for number, data in enumerate(self.stored, 1):
            try:
                self.slots.append(self._decoded(data))
            except DamagedEntryError as cause:
                self.slots.append(data)
                self.is_hidden |= is_sealed(data)
                causes.append(f"entry {number}: {cause}")
        if not causes:
            causes = self._gone(self.entries) + ["all of it is gone"] * (self.has_vanished and not self.marks)
            self.is_hidden = bool(causes)
        if causes:
            more = f", and {len(causes) - 1:,} more" if causes[1:] else ""
            self.damage = printable(f"the log of {self.issuer} is damaged ({causes[0]}{more})")

    @property
    def entries(self) -> list[Entry]:
        """The sound ones."""
        return [slot for slot in self.slots if isinstance(slot, Entry)]

    def fits(self, entry: Entry) -> bool:
        known = self.marks.get(entry.filing_id)
        return not entry.filing or not known or known[1] == entry.filing_id or known[1] == digest(entry.filing)

    def _decoded(self, data: bytes) -> Entry:
        entry = Entry.decode(data)
        if entry.issuer != self.issuer:
            raise DamagedEntryError("it is another issuer's")
        if not self.fits(entry):
            raise DamagedEntryError("it does not match its digest")
        return entry

    def _gone(self, entries: Sequence[Entry]) -> list[str]:
        held = set(map(name_of, entries))
        filings = [f"filing {name} is gone" for name in self.marks if (name, "") not in held]
        closed = [name for name, (state, _) in self.marks.items() if state and (name, state) not in held]
        return filings + [f"the withdrawal of {name} is gone" for name in closed]

    def mended(self, copy: Sequence[Entry]) -> tuple[list[Slot], bool]:
        """With what it lacks taken from a copy of the log, which may be older; and whether it is then whole."""
        slots: list[Slot] = []
        held, other_content, inserted = set(), set(), 0
        for slot in self.slots:
            repeated = isinstance(slot, Entry) and name_of(slot) in held
            slots.append(slot.encode() if isinstance(slot, Entry) and repeated else slot)
            held |= {name_of(slot)} if isinstance(slot, Entry) else set()
        for position, entry in enumerate(copy):
            if name_of(entry) in held or entry.filing_id in other_content:
                continue
            # Where log and copy agree, it is the digest that is wrong.
            if not self.fits(entry) and entry.encode() not in self.stored:
                other_content.add(entry.filing_id)
            elif position < len(slots) and isinstance(slots[position], bytes):
                slots[position] = entry
            else:
                slots.insert(position, entry)
                inserted += 1
        entries = [slot for slot in slots if isinstance(slot, Entry)]
        # A copy in another order puts entries beside their holes. Only the hash of ids can show that none is left out.
        whole = bool(entries) and not self._gone(entries) and len(slots) - len(entries) <= inserted * bool(self.marks)
        return (list(entries) if whole else slots), whole

    async def replace(self, store: Store, slots: Sequence[Slot]) -> None:
        """Keeps what has been appended since it was read, and does nothing if it has changed in another way."""
        name = store.partition_of(self.issuer).log_of + self.issuer
        if not self.stored and await store.redis.type(name) not in (b"list", b"none"):
            await store.redis.delete(name)
        await relist(store, name, self.stored, [slot.encode() if isinstance(slot, Entry) else slot for slot in slots])


def unless_wrong_type(reply: Any) -> Any:
    """A pipeline's reply; None if its key holds something else."""
    if isinstance(reply, Exception) and "WRONGTYPE" not in str(reply):
        raise reply
    return None if isinstance(reply, Exception) else reply


def _marks(ids: dict[bytes, bytes]) -> dict[str, tuple[str, str]]:
    found = {name.decode(errors="replace"): _MARK.fullmatch(mark.decode("latin-1")) for name, mark in ids.items()}
    return {name: (mark[1], mark[2]) for name, mark in found.items() if mark}


async def stored_logs(store: Store, issuers: Sequence[str]) -> AsyncIterator[list[StoredLog]]:
    """A few at a time. Filings may arrive: a log is read after its witnesses, so it is never behind them."""
    for start in range(0, len(issuers), _LOGS_AT_ONCE):
        some, pipeline = issuers[start : start + _LOGS_AT_ONCE], store.redis.pipeline(transaction=False)
        for issuer in some:
            p = store.partition_of(issuer)
            pipeline.sismember(p.issuers, issuer).hexists(p.calculated, issuer)
            pipeline.hgetall(p.ids_of + issuer).lrange(p.log_of + issuer, 0, -1)
        replies = list(map(unless_wrong_type, await pipeline.execute(raise_on_error=False)))
        logs = []
        for number, issuer in enumerate(some):
            listed, calculated, ids, stored = replies[4 * number : 4 * number + 4]
            vanished = stored is None or bool(listed and calculated and not stored)
            logs.append(StoredLog(issuer, stored or [], _marks(ids or {}), vanished))
        yield logs
