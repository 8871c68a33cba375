"""Adds a backup to a store. It takes nothing away, so doing it twice, or to a store in use, does no harm."""

import shutil
import sys
import tempfile
from collections import Counter
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path
from typing import IO

from peerline.catalogue.wording import printable
from peerline.filings.entries import Entry, digest
from peerline.filings.filing import Listing
from peerline.store.client import Store
from peerline.store.directory import put_listings, read_listings
from peerline.store.log import append
from peerline.store.maintenance import MaintenanceError
from peerline.store.maintenance.backup_file import BadBackupError, check, records
from peerline.store.senders import Key, put_key

_BATCH = 500


@contextmanager
def checked(path: Path) -> Iterator[IO[bytes]]:
    with ExitStack() as stack:
        try:
            source: IO[bytes] = sys.stdin.buffer if str(path) == "-" else stack.enter_context(path.open("rb"))
            if not source.seekable():
                pipe, source = source, stack.enter_context(tempfile.TemporaryFile())
                shutil.copyfileobj(pipe, source)
            check(source)
        except OSError as error:
            raise MaintenanceError(f"cannot read {path}: {error.strerror}") from None
        except BadBackupError as error:
            raise MaintenanceError(f"{path}: {error}. Nothing was restored") from None
        yield source


class _Entries:
    def __init__(self, store: Store) -> None:
        self._store = store
        self._batch: dict[tuple[str, str], Entry] = {}
        self.counts: Counter[str] = Counter()
        self.conflicts: set[tuple[str, str]] = set()

    async def add(self, entry: Entry) -> None:
        name = entry.issuer, entry.filing_id
        # A withdrawal waits for its filing's outcome: where the store has other content under that id, it must stay.
        if name in self._batch or len(self._batch) == _BATCH:
            await self.flush()
        if name not in self.conflicts:
            self._batch[name] = entry

    async def flush(self) -> None:
        batch, self._batch = self._batch, {}
        answers = await append(self._store, [(e, digest(e.filing) if e.filing else "") for e in batch.values()])
        for (name, entry), (outcome, _) in zip(batch.items(), answers, strict=True):
            if outcome == "conflict":
                self.conflicts.add(name)
            else:
                self.counts["held" if outcome != "accepted" else "filings" if entry.filing else "withdrawals"] += 1


async def restore(store: Store, source: IO[bytes]) -> None:
    entries, listings = _Entries(store), {}
    for record in records(source):
        if isinstance(record, Key):
            await put_key(store, record)
        elif isinstance(record, Listing):
            listings[record.issuer] = record
        else:
            await entries.add(record)
    await entries.flush()
    listed = await read_listings(store, listings)
    await put_listings(store, [listing for issuer, listing in listings.items() if issuer not in listed])

    counts = entries.counts
    print(
        f"Restored {counts['filings']:,} filings and {counts['withdrawals']:,} withdrawals; "
        f"{counts['held']:,} were there already. The workers calculate the rest."
    )
    for issuer, filing_id in sorted(entries.conflicts):
        print(printable(f"{issuer} {filing_id}: the store has other content under this id"), file=sys.stderr)
    if entries.conflicts:
        raise MaintenanceError(f"filings left out: {len(entries.conflicts):,}")
