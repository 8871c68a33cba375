"""A cohort at a point in time. Only an issuer whose period has changed since then is calculated again."""

from collections import defaultdict
from collections.abc import AsyncIterator, Callable, Sequence

import numpy as np

from peerline.benchmarks.cohorts import Book
from peerline.benchmarks.members import fill_books
from peerline.catalogue.sectors import Group
from peerline.reports.log_view import LogView
from peerline.reports.parameters import When
from peerline.store import keys
from peerline.store.books import decode_row
from peerline.store.client import Store
from peerline.store.log import Log, ever_in, read_entries, read_indexes, read_logs

# Bounds the memory, and how long a worker goes on after its caller has left.
_ISSUERS_AT_ONCE = 250


async def _views(store: Store, issuers: Sequence[str], period: str, when: When) -> dict[str, LogView | None]:
    """None for a log that must be read whole: one with no sound index, or one that is marked as damaged."""
    views: dict[str, LogView | None] = {}
    for partition, positions in store.by_partition(issuers).items():
        some = [issuers[at] for at in positions]
        pipeline = store.redis.pipeline(transaction=False)
        cursors, marks = await pipeline.hmget(partition.calculated, some).hmget(partition.damaged, some).execute()
        for issuer, cursor, mark, index in zip(some, cursors, marks, await read_indexes(store, some), strict=True):
            calculated = int(cursor) if cursor and cursor.isdigit() else 0
            views[issuer] = LogView.of(index, calculated, period, when) if index and not mark else None
    return views


async def _read(
    store: Store, views: dict[str, LogView | None], when: When, wanted: Callable[[LogView], list[int]]
) -> list[Log]:
    logs = await read_entries(store, {issuer: wanted(view) for issuer, view in views.items() if view})
    async for whole in read_logs(store, [issuer for issuer, view in views.items() if not view]):
        logs += (log._replace(entries=when.known(log.entries, log.calculated)) for log in whole)
    return logs


async def leaned_on(
    store: Store, issuers: Sequence[str], period: str, when: When, wanted: Callable[[LogView], list[int]]
) -> AsyncIterator[list[Log]]:
    """A few issuers at a time, each with only the entries that are `wanted` of those known at the time."""
    for start in range(0, len(issuers), _ISSUERS_AT_ONCE):
        yield await _read(
            store, await _views(store, issuers[start : start + _ISSUERS_AT_ONCE], period, when), when, wanted
        )


async def _take_stored(store: Store, book: Book, views: dict[str, LogView | None]) -> None:
    """Moves from `views` to the book the issuers whose stored row was calculated from just what was known."""
    by_period: dict[str, dict[str, LogView]] = defaultdict(dict)
    for issuer, view in list(views.items()):
        if view and view.period:
            by_period[view.period][issuer] = view
        elif view:
            del views[issuer]
    for period, some in by_period.items():
        rows = await store.redis.hmget(keys.BOOK_OF + period, list(some))
        for (issuer, view), row in zip(some.items(), rows, strict=True):
            try:
                (_, length), member, values = decode_row(issuer, row or b"")
            except (ValueError, TypeError):  # absent or damaged, which the log makes good
                continue
            if view.is_first(length):
                del views[issuer]
                if member:
                    book.put(member, np.frombuffer(values, "<f8"))


async def replayed(store: Store, group: Group, sector: str, period: str, when: When) -> tuple[Book, list[str]]:
    """A book that holds at least this cohort, and the issuers that it lacks because their log is damaged."""
    book, damaged, issuers = Book(period), [], await ever_in(store, group, sector)
    for start in range(0, len(issuers), _ISSUERS_AT_ONCE):
        views = await _views(store, issuers[start : start + _ISSUERS_AT_ONCE], period, when)
        await _take_stored(store, book, views)
        logs = await _read(store, views, when, LogView.for_ratios)
        fill_books({period: book}, (log.entries for log in logs), [period])
        damaged += [log.issuer for log in logs if log.damage]
    return book, damaged
