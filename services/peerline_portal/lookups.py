"""Finds what the routes and pages show. What is not there raises a 404 that says so."""

import asyncio
from collections.abc import Sequence

import orjson
from fastapi import HTTPException
from typing_extensions import TypedDict

from peerline.benchmarks.cohorts import Book, add_standings
from peerline.benchmarks.members import fill_books, member_of
from peerline.benchmarks.selection import EVERYONE, Selection
from peerline.benchmarks.statistics import Benchmark
from peerline.catalogue.periods import LATEST, quarter_period
from peerline.catalogue.sectors import Group, counted_in
from peerline.engine.outcome import Outcome, outcomes_of
from peerline.engine.result_types import IssuerRatios
from peerline.filings.entries import Entry, known_by
from peerline.live.events import BenchmarkChanged
from peerline.reports.parameters import NOW, When
from peerline.store import keys
from peerline.store.books import BookCache
from peerline.store.client import Store
from peerline.store.directory import read_listings
from peerline.store.log import ever_in, read_log, read_logs
from peerline.store.stored_benchmarks import StoredBenchmarks

# A point in time is calculated from the log; more at once would only slow each other and the live reads.
_REPLAYS_AT_ONCE = 2


class ListedIssuer(TypedDict):
    issuer: str
    name: str | None
    name_th: str | None
    group: Group
    sector: str
    period: str


def no_cohort(group: Group, sector: str, period: str, narrowed: bool = False) -> HTTPException:
    which = "that matches the query " if narrowed else ""
    return HTTPException(404, f"No issuer of group {group} and sector {sector} {which}has a statement for {period}.")


class Lookups:
    def __init__(self, store: Store) -> None:
        self.store = store
        self.book_cache = BookCache(store)
        self.stored_benchmarks = StoredBenchmarks(store)
        self._replays = asyncio.Semaphore(_REPLAYS_AT_ONCE)

    async def entries(self, issuer: str, when: When = NOW) -> list[Entry]:
        """Now means as far as the ratio service has got, so that an issuer's ratios agree with the benchmarks."""
        log = await read_log(self.store, issuer)
        if not log.entries:
            raise HTTPException(404, f"No filing of {issuer} has been received.")
        return known_by(log.entries, when.as_of, when.known_at) if when else log.entries[: log.calculated]

    async def outcome(self, issuer: str, period: str, when: When = NOW) -> Outcome:
        found = outcomes_of(await self.entries(issuer, when), [period])
        if not found:
            raise HTTPException(404, f"{issuer} has no statement for {period}{' at that time' if when else ''}.")
        return found[period]

    async def cohort(self, group: Group, sector: str, period: str, when: When = NOW) -> Book:
        """A book of this cohort alone, which is the caller's to keep or change."""
        book = (
            await self._replayed(group, sector, period, when) if when else (await self.book_cache.current(period)).book
        )
        return book.only(book.members(group, sector))

    async def _replayed(self, group: Group, sector: str, period: str, when: When) -> Book:
        books = {period: Book(period)}
        async with self._replays:
            async for logs in read_logs(self.store, await ever_in(self.store, group, sector)):
                fill_books(books, (known_by(log.entries, when.as_of, when.known_at) for log in logs), [period])
        return books[period]

    async def ratios(self, issuer: str, period: str, when: When = NOW) -> IssuerRatios:
        outcome = await self.outcome(issuer, period, when)
        member, document = member_of(outcome), outcome.document(period)
        peers = await self.cohort(member.group, member.sector, period, when)
        peers.put(member, outcome.row)  # the benchmark service may be a moment behind
        if member in peers.members(member.group, member.sector):
            add_standings(document, peers.distributions(member.group, member.sector))
        return document

    async def benchmark(
        self, group: Group, sector: str, period: str, when: When = NOW, selection: Selection = EVERYONE
    ) -> Benchmark:
        found: Benchmark | None
        if when or selection != EVERYONE or period == LATEST:
            chosen = selection.of(await self.cohort(group, sector, period, when))
            found = chosen.benchmark(group, sector, rule=selection.rule)
        else:
            found = orjson.loads(await self.stored_benchmarks.get(group, sector, period) or b"null")
        if found is None:
            raise no_cohort(group, sector, period, bool(when) or selection != EVERYONE)
        return found

    async def cohorts(self) -> list[BenchmarkChanged]:
        """The latest event of every cohort that has an issuer, in no order."""
        return [orjson.loads(event) for event in await self.store.redis.hvals(keys.COHORTS)]

    async def issuers(
        self, period: str = LATEST, group: Group | None = None, sector: str | None = None, search: str = ""
    ) -> list[ListedIssuer]:
        """By id. `search` is any part of an id or a name."""
        members = [
            member
            for member in (await self.book_cache.current(period)).book
            if group in (None, member.group) and sector in (None, *counted_in(member.sector))
        ]
        listings = await read_listings(self.store, [member.issuer for member in members])
        found: list[ListedIssuer] = []
        for member in sorted(members, key=lambda member: member.issuer):
            listing = listings.get(member.issuer)
            name, name_th = (listing.name, listing.name_th) if listing else (None, None)
            if _matches(search, (member.issuer, member.name, name, name_th)):
                found.append(
                    {
                        "issuer": member.issuer,
                        "name": name or member.name,
                        "name_th": name_th,
                        "group": member.group,
                        "sector": member.sector,
                        "period": quarter_period(member.end) if period == LATEST else period,
                    }
                )
        return found


def _matches(search: str, names: Sequence[str | None]) -> bool:
    wanted = search.strip().casefold()
    return any(name and wanted in name.casefold() for name in names)
