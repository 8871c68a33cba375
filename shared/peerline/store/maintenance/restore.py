"""Adds a backup to a store, and puts true entries in place of damaged ones. It takes nothing sound away."""

import shutil
import tempfile
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass, field
from typing import IO

from peerline.filings.directory import ids_of
from peerline.filings.entries import FORMAT_VERSION, Entry, digest
from peerline.filings.filing import Listing
from peerline.store import keys
from peerline.store.aliases import restore_listings
from peerline.store.client import Store
from peerline.store.log import append
from peerline.store.maintenance import LOST_END, MaintenanceError
from peerline.store.maintenance.audit import LISTINGS, Audit
from peerline.store.maintenance.backup_file import check, records
from peerline.store.maintenance.indexes import damaged_indexes
from peerline.store.maintenance.inventory import Inventory
from peerline.store.maintenance.recalculation import request_recalculation
from peerline.store.senders import Key, put_key

_BATCH = 500


@dataclass(frozen=True, slots=True)
class Checked:
    """A backup that is whole."""

    source: IO[bytes]
    incomplete: set[str]  # issuers whose logs were damaged when it was made


@contextmanager
def checked(source: IO[bytes]) -> Iterator[Checked]:
    """Raises `BadBackupError`."""
    with ExitStack() as stack:
        if not source.seekable():
            pipe, source = source, stack.enter_context(tempfile.TemporaryFile())
            shutil.copyfileobj(pipe, source)
        yield Checked(source, check(source))


@dataclass
class Restored:
    filings: int = 0
    withdrawals: int = 0
    held: int = 0  # entries that the store had already
    conflicts: set[tuple[str, str]] = field(default_factory=set)  # an issuer and an id that has other content there
    mended: list[str] = field(default_factory=list)  # issuers
    left_out: list[str] = field(default_factory=list)  # issuers that the backup does not have whole
    damage: list[str] = field(default_factory=list)  # that remains


class _Entries:
    def __init__(self, store: Store, result: Restored) -> None:
        self._store, self._result = store, result
        self._batch: dict[tuple[str, str], Entry] = {}
        self.added = 0

    async def add(self, entry: Entry) -> None:
        name = entry.issuer, entry.filing_id
        # A withdrawal waits for its filing's outcome: where the store has other content under that id, it must stay.
        if name in self._batch or len(self._batch) == _BATCH:
            await self.flush()
        if name not in self._result.conflicts:
            self._batch[name] = entry

    async def flush(self) -> None:
        batch, self._batch, result = self._batch, {}, self._result
        answers = await append(self._store, [(e, digest(e.filing) if e.filing else "") for e in batch.values()])
        for (name, entry), (outcome, _) in zip(batch.items(), answers, strict=True):
            if outcome == "conflict":
                result.conflicts.add(name)
            elif outcome != "accepted":
                result.held += 1
            else:
                self.added += 1
                result.filings += bool(entry.filing)
                result.withdrawals += not entry.filing and not entry.moved_to


async def _mend_logs(store: Store, audit: Audit, source: IO[bytes]) -> list[str]:
    """Gives the issuers whose logs are whole again. Their indexes are still to be repaired."""
    copies: dict[str, list[Entry]] = {issuer: [] for issuer in audit.damaged}
    for record in records(source) if copies else ():
        if isinstance(record, Entry) and record.issuer in copies:
            copies[record.issuer].append(record)
    for issuer, copy in copies.items():
        log = audit.damaged[issuer]
        slots, whole = log.mended(copy)
        if slots != log.slots:
            await log.replace(store, slots)
        # Where log and backup agree against a digest, that must not condemn the entry again.
        if whole and (wrong := [s.filing_id for s in slots if isinstance(s, Entry) and not log.fits(s)]):
            await store.redis.hdel(store.partition_of(issuer).ids_of + issuer, *wrong)
    await audit.check_logs(list(copies))
    return sorted(copies.keys() - audit.damaged.keys())


async def _restore_listings(store: Store, listings: list[Listing]) -> None:
    damaged = set((await LISTINGS.read(store))[1])
    for listing in listings:
        for name in damaged.intersection(name.encode() for name in ids_of(listing)):
            await store.redis.hset(keys.DIRECTORY, name, listing.model_dump_json(exclude_none=True))
            damaged.remove(name)
    if not damaged:  # the directory cannot be read until they are given up
        await restore_listings(store, listings)


async def _count_against_the_lost_end(store: Store, added: int) -> None:
    if (
        await store.redis.hexists(keys.DAMAGE, LOST_END)
        and await store.redis.hincrby(keys.DAMAGE, LOST_END, -added) <= 0
    ):
        await store.redis.hdel(keys.DAMAGE, LOST_END)


async def restore(store: Store, backup: Checked, *, incomplete: bool = False) -> Restored:
    """A log that lacks an entry would give wrong results, so the backup's are added only with `incomplete`."""
    if store.stamped.format < FORMAT_VERSION:
        raise MaintenanceError("the store has an older format; first start this release's services, which upgrade it")
    await (inventory := await Inventory.of(store)).drop_those_of_wrong_type()
    audit, result = await Audit.begin(store), Restored()
    await audit.check_logs(await inventory.traces(audit.suspects))
    result.mended = await _mend_logs(store, audit, backup.source)
    # Without its ids, an issuer would take every entry for a new one.
    async for _ in damaged_indexes(store, repair=True):
        pass
    await request_recalculation(store, result.mended)
    result.left_out = [] if incomplete else sorted(backup.incomplete - {*result.mended})

    entries, listings, skipped = _Entries(store, result), [], {*result.left_out, *audit.damaged}
    for record in records(backup.source):
        if isinstance(record, Key):
            await put_key(store, record)
        elif isinstance(record, Listing):
            listings.append(record)
        elif isinstance(record, Entry) and record.issuer not in skipped:
            await entries.add(record)
    await entries.flush()
    await _restore_listings(store, listings)
    await _count_against_the_lost_end(store, entries.added)
    await (audit := await Audit.begin(store)).check_records()
    result.damage = audit.findings
    return result
