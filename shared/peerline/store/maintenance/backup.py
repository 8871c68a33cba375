"""Writes all that cannot be calculated to a file."""

import os
import sys
import tempfile
from collections import Counter
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import IO

from peerline.store.client import Store
from peerline.store.directory import read_listings
from peerline.store.maintenance import MaintenanceError
from peerline.store.maintenance.backup_file import Writer, is_backup
from peerline.store.maintenance.inventory import Inventory, whole_logs
from peerline.store.senders import all_keys


def _may_replace(path: Path) -> bool:
    if not path.is_file():
        return not path.exists()
    with path.open("rb") as existing:
        return not path.stat().st_size or is_backup(existing)


@contextmanager
def _whole_or_not_at_all(path: Path) -> Iterator[IO[bytes]]:
    if str(path) == "-":
        yield sys.stdout.buffer
        return
    if not _may_replace(path := path.resolve()):
        raise MaintenanceError(f"{path} exists and is not a backup; name another file")
    descriptor, partial = tempfile.mkstemp(".partial", f"{path.name}.", path.parent)
    try:
        with open(descriptor, "wb") as out:
            yield out
            os.fsync(descriptor)
        os.replace(partial, path)
    finally:
        Path(partial).unlink(missing_ok=True)


async def _write(store: Store, writer: Writer) -> str:
    # Keys come first, so that a store that is being restored is closed to outsiders from the start.
    found_keys, listings = await all_keys(store), await read_listings(store)
    for key in found_keys:
        writer.add(key)
    for issuer in sorted(listings):
        writer.add(listings[issuer])
    filed: Counter[bool] = Counter()
    async for logs in whole_logs(store, (await Inventory.of(store)).issuers()):
        for entry in (entry for log in logs.values() for entry in log):
            writer.add(entry)
            filed[bool(entry.filing)] += 1
    writer.finish()
    entries = f"{filed[True]:,} filings, {filed[False]:,} withdrawals"
    return f"{entries}, {len(listings):,} listings and {len(found_keys):,} keys"


async def backup(store: Store, path: Path) -> None:
    try:
        with _whole_or_not_at_all(path) as out:
            summary = await _write(store, Writer(out))
    except OSError as error:
        raise MaintenanceError(f"cannot write {path}: {error.strerror}") from None
    print(f"Backed up {summary}.", file=sys.stderr if str(path) == "-" else sys.stdout)
