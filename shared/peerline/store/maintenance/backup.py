"""Writes all that cannot be calculated to a file, and never over a backup that holds more."""

import os
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from pathlib import Path
from typing import IO

from peerline.filings.directory import ids_of
from peerline.filings.entries import Entry
from peerline.filings.filing import Listing
from peerline.store.client import Store
from peerline.store.maintenance import MaintenanceError
from peerline.store.maintenance.audit import KEYS, LISTINGS, Audit
from peerline.store.maintenance.backup_file import Incomplete, Record, Writer, is_backup, readable_records
from peerline.store.maintenance.inventory import Inventory
from peerline.store.maintenance.stored_logs import StoredLog, name_of
from peerline.store.senders import Key


@dataclass
class Backup:
    filings: int = 0
    withdrawals: int = 0
    listings: int = 0
    keys: int = 0
    damage: list[str] = field(default_factory=list)  # of the store
    incomplete: list[str] = field(default_factory=list)  # issuers whose logs the file does not have whole


def _identities(record: Record) -> list[int]:
    """What a later backup of the same store is sure to have too."""
    if isinstance(record, Entry):
        return [hash((record.issuer, *name_of(record), record.received_at))]
    if isinstance(record, Key):
        return [hash(("key", record.id))]
    return [hash(("listing", name)) for name in ids_of(record)] if isinstance(record, Listing) else []


class _Backing:
    def __init__(self, out: IO[bytes], earlier: Path | None) -> None:
        self._writer, self._earlier = Writer(out), earlier
        self._written: set[int] = set()
        self.result = Backup()

    def _earlier_records(self) -> Iterator[Record]:
        if self._earlier:
            with self._earlier.open("rb") as source:
                yield from readable_records(source)

    def _add(self, record: Record) -> None:
        self._writer.add(record)
        self._written.update(_identities(record) if self._earlier else ())
        if isinstance(record, Entry):
            self.result.filings += bool(record.filing)
            self.result.withdrawals += not record.filing and not record.moved_to
        self.result.keys += isinstance(record, Key)
        self.result.listings += isinstance(record, Listing)

    def _add_damaged(self, logs: dict[str, StoredLog]) -> None:
        """The file that this one replaces may have the only true copy of an entry, so that is carried over."""
        copies: dict[str, list[Entry]] = {issuer: [] for issuer in logs}
        for record in self._earlier_records() if logs else ():
            if isinstance(record, Entry) and record.issuer in copies:
                copies[record.issuer].append(record)
        for issuer, log in logs.items():
            slots, whole = log.mended(copies[issuer])
            if not whole:
                self._add(Incomplete(issuer))
                self.result.incomplete.append(issuer)
            for slot in slots:
                if isinstance(slot, Entry):
                    self._add(slot)

    async def write(self, store: Store) -> None:
        audit = await Audit.begin(store, records=False)
        # Keys come first, so that a store that is being restored is closed to outsiders from the start.
        for key in await audit.records(KEYS):
            self._add(key)
        for listing in {listing.issuer: listing for listing in await audit.records(LISTINGS)}.values():
            self._add(listing)
        async for logs in audit.logs(await (await Inventory.of(store)).traces(audit.suspects)):
            for entry in (entry for log in logs if not log.damage for entry in log.entries):
                self._add(entry)
        self._add_damaged(audit.damaged)
        self._writer.finish()
        self.result.damage = audit.findings

    def would_lose(self) -> int:
        return sum(not self._written.issuperset(_identities(record)[:1]) for record in self._earlier_records())


@contextmanager
def _whole_or_not_at_all(path: Path) -> Iterator[IO[bytes]]:
    descriptor, partial = tempfile.mkstemp(".partial", f"{path.name}.", path.parent)
    try:
        with open(descriptor, "wb") as out:
            yield out
            os.fsync(descriptor)
        os.replace(partial, path)
    finally:
        Path(partial).unlink(missing_ok=True)


def _holds_a_backup(path: Path) -> bool:
    """Raises if it holds anything else."""
    if not path.exists() or (path.is_file() and not path.stat().st_size):
        return False
    if path.is_file():
        with path.open("rb") as existing:
            if is_backup(existing):
                return True
    raise MaintenanceError(f"{path} exists and is not a backup; name another file")


async def back_up_to_stream(store: Store, out: IO[bytes]) -> Backup:
    await (backing := _Backing(out, None)).write(store)
    return backing.result


async def back_up(store: Store, path: Path, *, force: bool = False) -> Backup:
    """`path` has no link in it. `force` replaces a backup whatever it holds."""
    earlier = path if _holds_a_backup(path) else None
    with _whole_or_not_at_all(path) as out:
        await (backing := _Backing(out, earlier)).write(store)
        if not force and (lost := backing.would_lose()):
            raise MaintenanceError(
                f"{path} holds {lost:,} log entries, keys or listings that this store lacks, so it was kept. "
                "Is this the right store? Restore that file, name another, or replace it with --force"
            )
    return backing.result
