"""The stored books, and a process's cache of them."""

import asyncio
import sys
from collections.abc import Iterable
from typing import Any

import numpy as np
import orjson
from pydantic import TypeAdapter

from peerline.benchmarks.cohorts import Book, Member
from peerline.benchmarks.sorted_cohorts import SortedCohorts
from peerline.catalogue import RATIOS
from peerline.live.breaches import NO_TRAIL, Trail
from peerline.live.updates import Version
from peerline.store import keys
from peerline.store.client import Store

# About 1 KB each. However large the market, a filing season needs a few books at hand.
_CACHED_ROWS, _FEWEST_BOOKS = 31_000, 6
# Kept in order, a book takes twice the memory.
_BOOKS_IN_ORDER = 4
_VALUES_SIZE = 8 * len(RATIOS)
_TRAIL = TypeAdapter(Trail)


def encode_row(version: Version, member: Member | None, values: bytes = b"", trail: Trail = NO_TRAIL) -> bytes:
    """A line of JSON, little-endian doubles, and any trail as JSON. With no member, it only keeps older results out."""
    if member is None:
        return orjson.dumps(version) + b"\n"
    m = member
    about = m.name, m.group, m.sector, m.filing_id, m.end, m.year_end, m.currency, m.total_assets
    head = (*version, *about, m.breaches, m.doubtful)
    return b"%b\n%b%b" % (orjson.dumps(head), values, orjson.dumps(tuple(trail)) if trail.carried else b"")


def _shared(text: Any) -> Any:
    return text and sys.intern(text)


def _trail(row: bytes) -> Trail:
    rest = row[row.index(b"\n") + 1 + _VALUES_SIZE :]
    return _TRAIL.validate_json(rest) if rest else NO_TRAIL


def decode_row(issuer: str, row: bytes) -> tuple[Version, Member | None, bytes]:
    head, _, values = row.partition(b"\n")
    epoch, length, *fields = orjson.loads(head)
    if not fields:
        return (epoch, length), None, b""
    if len(values) != _VALUES_SIZE and not _trail(row).carried:
        raise ValueError(f"the stored row of {issuer} is damaged; run `peerline rebuild`")
    name, group, sector, filing_id, end, year_end, currency, assets, breaches, doubtful = fields
    name, group, sector, currency = map(_shared, (name, group, sector, currency))
    member = Member(issuer, name, group, sector, filing_id, end, year_end, currency, assets, tuple(breaches), doubtful)
    return (epoch, length), member, values[:_VALUES_SIZE]


class StoredBook:
    """A book as of one commit, named by a random token: a counter could repeat after a failover."""

    def __init__(self, period: str) -> None:
        self.orders = SortedCohorts()
        self.book = Book(period, self.orders)
        self.versions: dict[str, Version] = {}
        self.trails: dict[str, Trail] = {}
        self.token = ""
        self.version = 0
        self.loaded = False
        self.unsaved: set[str] = set()  # issuers changed here since that commit

    def put(self, issuer: str, version: Version, member: Member | None, values: bytes, trail: Trail = NO_TRAIL) -> None:
        self.versions[issuer] = version
        if trail.carried or issuer in self.trails:
            self.trails[issuer] = trail
        if member:
            self.book.put(member, np.frombuffer(values, "<f8"))
        else:
            self.book.remove(issuer)

    def forget(self, issuer: str) -> None:
        self.versions.pop(issuer, None)
        self.trails.pop(issuer, None)
        self.book.remove(issuer)

    async def sync(self, store: Store) -> None:
        """Reads what others have committed, and undoes whatever is unsaved."""
        period = self.book.period
        names = (keys.CHANGES_OF + period, keys.BOOK_OF + period)
        token, version, whole, rows = await store.run("sync", names, (self.token, *self.unsaved))
        # Should a row fail to decode, the next sync starts afresh.
        self.token, self.loaded = "", False
        if whole:
            self.orders.forget()
            self.book, self.versions, self.trails = Book(period, self.orders), {}, {}
        for name, row in zip(rows[::2], rows[1::2], strict=True):
            issuer = sys.intern(name.decode())
            if row:
                self.put(issuer, *decode_row(issuer, row), _trail(row))
            else:
                self.forget(issuer)
        self.token, self.version, self.loaded = token.decode(), version, True
        self.unsaved.clear()


class BookCache:
    """The books that a process has used most recently."""

    def __init__(self, store: Store) -> None:
        self._store = store
        self._books: dict[str, StoredBook] = {}
        self._syncing = asyncio.Lock()

    def cached(self, periods: Iterable[str]) -> dict[str, StoredBook]:
        """Possibly behind the store, or not yet loaded."""
        wanted = {
            period: self._books.pop(period) if period in self._books else StoredBook(period) for period in periods
        }
        rows = sum(len(stored.versions) + 100 for stored in (*self._books.values(), *wanted.values()))
        while rows > _CACHED_ROWS and len(self._books) > max(0, _FEWEST_BOOKS - len(wanted)):
            rows -= len(self._books.pop(next(iter(self._books))).versions) + 100
        for stored in list(self._books.values())[::-1][max(0, _BOOKS_IN_ORDER - len(wanted)) :]:
            stored.orders.forget()
        self._books |= wanted
        return wanted

    async def current(self, period: str) -> StoredBook:
        """Up to date, and unchanging until the caller next awaits."""
        async with self._syncing:
            stored = self.cached([period])[period]
            await stored.sync(self._store)
            return stored


async def stored_periods(store: Store) -> list[str]:
    return sorted(period.decode() for period in await store.redis.smembers(keys.PERIODS))
