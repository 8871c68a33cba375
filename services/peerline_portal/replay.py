"""A cohort at a point in time. Only an issuer whose period has changed since then is calculated again."""

from collections import defaultdict
from collections.abc import AsyncIterator, Sequence

import numpy as np

from peerline.benchmarks.cohorts import Book
from peerline.benchmarks.members import fill_books
from peerline.catalogue.sectors import Group
from peerline.filings.entries import DamagedEntryError
from peerline.reports.log_view import LogView, views_of
from peerline.reports.parameters import When
from peerline.store import keys
from peerline.store.books import decode_row
from peerline.store.client import Store
from peerline.store.log import Log, ever_in, read_indexes, read_logs, sound_entries

# Bounds the memory, and how long a worker goes on after its caller has left.
_ISSUERS_AT_ONCE = 500


async def _views(store: Store, issuers: Sequence[str], period: str, when: When) -> dict[str, LogView | None]:
    """None for a log that must be read whole: one with no sound index, or one that is marked as damaged."""
    views: dict[str, LogView | None] = {}
    for partition, positions in store.by_partition(issuers).items():
        some = [issuers[at] for at in positions]
        pipeline = store.redis.pipeline(transaction=False)
        cursors, marks = await pipeline.hmget(partition.calculated, some).hmget(partition.damaged, some).execute()
        stored = zip(await read_indexes(store, some), marks, strict=True)
        indexes = [index if index and not mark else b"" for index, mark in stored]
        calculated = [int(cursor) if cursor and cursor.isdigit() else 0 for cursor in cursors]
        views |= zip(some, views_of(indexes, calculated, period, when), strict=True)
    return views


async def _used(store: Store, issuer: str, view: LogView, stored: object) -> Log | None:
    """From the stored entries of its window, decodes those that can change a value. None if one is unsound."""
    first = view.window[0]
    if not isinstance(stored, list) or len(stored) <= view.window[-1] - first:
        return None
    try:
        own = await sound_entries(store, issuer, [(at, stored[at - first]) for at in view.own])
        entries, used = dict(zip(view.own, own, strict=True)), view.used(own)
        others = [(at, stored[at - first]) for at in used if at not in entries]
        decoded = iter(await sound_entries(store, issuer, others))
    except DamagedEntryError:
        return None
    return Log(issuer, [entries.get(at) or next(decoded) for at in used])


async def _read(store: Store, views: dict[str, LogView | None], when: When) -> list[Log]:
    """Each log that has a statement for the period, as it was known. It may lack entries that change no value."""
    wanted = {issuer: view for issuer, view in views.items() if view and view.window}
    pipeline = store.redis.pipeline(transaction=False)
    for issuer, view in wanted.items():
        pipeline.lrange(store.partition_of(issuer).log_of + issuer, view.window[0], view.window[-1])
    logs, whole = [], [issuer for issuer, view in views.items() if not view]
    for (issuer, view), stored in zip(wanted.items(), await pipeline.execute(raise_on_error=False), strict=True):
        if log := await _used(store, issuer, view, stored):
            logs.append(log)
        else:
            whole.append(issuer)  # which tells what is wrong with it
    async for some in read_logs(store, whole):
        logs += (log._replace(entries=when.known(log.entries, log.calculated)) for log in some)
    return logs


async def leaned_on(store: Store, issuers: Sequence[str], period: str, when: When) -> AsyncIterator[list[Log]]:
    """A few issuers at a time, each with enough of its log for the period's values."""
    for start in range(0, len(issuers), _ISSUERS_AT_ONCE):
        yield await _read(store, await _views(store, issuers[start : start + _ISSUERS_AT_ONCE], period, when), when)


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
        logs = await _read(store, views, when)
        fill_books({period: book}, (log.entries for log in logs), [period])
        for member in filter(None, (book.get(log.issuer) for log in logs)):
            member.doubtful = True  # a slip of scale may show only against entries that were not read
        damaged += [log.issuer for log in logs if log.damage]
    return book, damaged
