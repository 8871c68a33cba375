"""Compares the stored books and benchmarks with a batch calculation from the log.

Filings may arrive meanwhile. The logs are read first, and the workers are given time to pass that point. A row that
is newer still says how long its log was, and is checked against exactly that much of it.
"""

from collections.abc import AsyncIterator, Iterator
from dataclasses import asdict
from typing import Any

import numpy as np
import orjson

from peerline.benchmarks.cohorts import Book, Cohort
from peerline.benchmarks.members import fill_books
from peerline.catalogue import RATIOS
from peerline.catalogue.periods import LATEST
from peerline.store import keys
from peerline.store.books import stored_periods
from peerline.store.client import Store
from peerline.store.maintenance.audit import Audit
from peerline.store.maintenance.indexes import damaged_indexes
from peerline.store.maintenance.inventory import Inventory
from peerline.store.maintenance.stored_logs import stored_logs
from peerline.store.maintenance.stored_rows import Row, book_names, is_period, sound_row, stored_cohorts
from peerline.store.maintenance.worker_progress import wait_for_upgrade, wait_for_workers


def _first_difference(stored: Any, expected: Any, place: str = "") -> str:
    if isinstance(stored, dict) and isinstance(expected, dict):
        name = next(name for name in (*expected, *stored) if stored.get(name, ...) != expected.get(name, ...))
        return _first_difference(stored.get(name), expected.get(name), f"{place} {name}")
    return f"{place.strip() or 'it'} is {stored!r:.80}, but the log gives {expected!r:.80}"


def _row_fault(issuer: str, row: Row | None, expected: Book) -> str | None:
    member, wanted = row[1] if row else None, expected.get(issuer)
    if not row or not member or not wanted:
        return "it is missing" if wanted else "the log has no such statement" if member else None
    if member != wanted:
        return _first_difference(asdict(member), asdict(wanted))
    values = np.frombuffer(row[2], "<f8")
    if np.array_equal(values, expected.row(issuer)):
        return None
    stored, calculated = (dict(zip(RATIOS, each.tolist(), strict=True)) for each in (values, expected.row(issuer)))
    return _first_difference(stored, calculated)


def _benchmark_fault(document: bytes, event: bytes, cohort: Cohort, expected: Book) -> str | None:
    wanted = expected.benchmark(*cohort)
    if not wanted or not document:
        return "it is missing" if wanted else "the log has no such cohort" if document or event else None
    try:
        stored = orjson.loads(document) | {"version": 0}
        listed = orjson.loads(event or b"{}").get("issuers")
    except (ValueError, TypeError, AttributeError):
        return "it is damaged"
    if stored != wanted:
        return _first_difference(stored, wanted)
    return None if listed == wanted["issuers"] else "the list of benchmarks does not show it as it is"


class Verification:
    def __init__(self, store: Store) -> None:
        self._store = store
        self._books: dict[str, Book] = {}
        self._lengths: dict[str, int] = {}
        self._unknown: set[str] = set()  # issuers whose logs are damaged
        self.filings = self.benchmarks = 0
        self.damage: list[str] = []  # which no rebuild can repair

    async def _calculate(self, inventory: Inventory) -> None:
        audit = await Audit.begin(self._store)
        async for found in audit.logs(await inventory.traces(audit.suspects)):
            logs = {log.issuer: log.entries for log in found if not log.damage}
            fill_books(self._books, logs.values())
            self._lengths |= {issuer: len(log) for issuer, log in logs.items()}
            self.filings += sum(bool(entry.filing) for log in logs.values() for entry in log)
        await audit.check_records()
        self._unknown, self.damage = set(audit.damaged), audit.findings

    async def _cursor_faults(self) -> AsyncIterator[str]:
        cursors: dict[bytes, bytes] = {}
        for p in self._store.partitions:
            cursors |= await self._store.redis.hgetall(p.calculated)
        for issuer, length in self._lengths.items():
            cursor = cursors.get(issuer.encode(), b"0")
            if cursor.isdigit() and int(cursor) < length:
                yield f"{issuer}: only {int(cursor)} of {length} log entries have been calculated"

    async def _follow(self, expected: Book, rows: dict[str, Row]) -> AsyncIterator[str]:
        """Brings the expected book as far as the stored one has got."""
        for issuer in self._unknown & rows.keys():  # nothing to hold them against, but their cohorts can be checked
            if member := rows[issuer][1]:
                expected.put(member, np.frombuffer(rows[issuer][2], "<f8"))
        lengths = {issuer: row[0][1] for issuer, row in rows.items() if issuer not in self._unknown}
        newer = {issuer: length for issuer, length in lengths.items() if length > self._lengths.get(issuer, 0)}
        async for found in stored_logs(self._store, list(newer)):
            logs = {log.issuer: log.entries for log in found}
            for issuer, log in logs.items():
                expected.remove(issuer)
                if len(log) < newer[issuer]:
                    yield f"{issuer} {expected.period}: it rests on log entry {newer[issuer]}, which is gone"
            prefixes = (log[: newer[issuer]] for issuer, log in logs.items())
            fill_books({expected.period: expected}, prefixes, [expected.period])

    def _cohort_faults(self, expected: Book, stored: dict[Cohort, list[bytes]]) -> Iterator[str]:
        for cohort, (document, event) in stored.items():
            self.benchmarks += bool(document)
            if fault := _benchmark_fault(document, event, cohort, expected):
                yield f"benchmark {keys.cohort_field(*cohort, expected.period)}: {fault}"

    async def _period_faults(self, period: str, stored: set[Cohort]) -> AsyncIterator[str]:
        expected = self._books.pop(period) if period in self._books else Book(period)
        cohorts = sorted(stored | expected.cohorts()) if period != LATEST else []
        names = (keys.BOOK_OF + period, keys.BENCHMARKS, keys.COHORTS)
        book, documents = await self._store.run("snapshot", names, [keys.cohort_field(*c, period) for c in cohorts])
        found = {
            name.decode(errors="replace"): sound_row(name, row) for name, row in zip(book[::2], book[1::2], strict=True)
        }
        async for ahead in self._follow(expected, {issuer: row for issuer, row in found.items() if row}):
            yield ahead
        for issuer in sorted({*found, *(member.issuer for member in expected)}):
            damaged = issuer in found and found[issuer] is None
            if fault := "it is damaged" if damaged else _row_fault(issuer, found.get(issuer), expected):
                yield f"{issuer} {period}: {fault}"
        for fault in self._cohort_faults(expected, dict(zip(cohorts, documents, strict=True))):
            yield fault

    async def differences(self, patience: float) -> AsyncIterator[str]:
        store = self._store
        await wait_for_upgrade(store, patience)
        inventory = await Inventory.of(store)
        if wrong := await inventory.of_wrong_type():
            for name in wrong:
                yield f"{name} has the wrong type"
            return  # what follows could not be read
        await self._calculate(inventory)
        async for damage in damaged_indexes(store, repair=False):
            yield f"damaged: {damage}"
        await wait_for_workers(store, patience)
        async for fault in self._cursor_faults():
            yield fault
        for period in sorted(self._books.keys() - set(await stored_periods(store))):
            if len(self._books[period]) and await store.redis.exists(keys.BOOK_OF + period):
                yield f"the list of periods lacks {period}"
        cohorts, strays = await stored_cohorts(store)
        for field in strays:
            yield f"benchmark {field.decode(errors='replace')}: no cohort has such a name"
        for period in sorted(await book_names(inventory) | cohorts.keys() | self._books.keys()):
            if not is_period(period):
                yield f"{period} is stored as a period"
                continue
            async for fault in self._period_faults(period, cohorts.get(period, set())):
                yield fault
