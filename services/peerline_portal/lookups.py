"""Finds what the routes and pages show. What is not there raises a 404 that says so."""

from collections.abc import AsyncIterator, Iterable, Sequence
from contextvars import ContextVar

import orjson
from fastapi import HTTPException
from typing_extensions import TypedDict

from peerline.benchmarks.cohorts import Book
from peerline.benchmarks.selection import EVERYONE, Selection
from peerline.benchmarks.statistics import Benchmark
from peerline.catalogue.periods import LATEST, quarter_period
from peerline.catalogue.sectors import ALL, Group, counted_in
from peerline.catalogue.wording import Language, Said, period_label
from peerline.engine.outcome import Outcome, outcomes_of
from peerline.engine.result_types import IssuerRatios
from peerline.filings.entries import Entry
from peerline.live.events import BenchmarkChanged
from peerline.reports.outcomes import doubts_by_issuer
from peerline.reports.parameters import NOW, When
from peerline.reports.screen.own_values import OwnValues
from peerline.reports.screen.question import ScreenQuestion
from peerline.reports.screen.screening import Screen, Screening
from peerline.reports.summary import Summary, place, summary
from peerline.reports.watch import Happening, Watch, happenings, watch, watched
from peerline.reports.what_if.report import WhatIf, what_if
from peerline.reports.what_if.scenario import Scenario
from peerline.reports.yearbook import constant_trend, usual_years, year_of
from peerline.store import keys
from peerline.store.books import BookCache
from peerline.store.client import Store
from peerline.store.directory import read_listings
from peerline.store.log import Log, read_log, read_logs
from peerline.store.stored_benchmarks import StoredBenchmarks
from peerline_portal.parameters import issuers_at, refusing
from peerline_portal.replay import leaned_on, replayed
from peerline_portal.workers import HeavyWork

# Up to these sizes a read takes a few milliseconds, and is not worth a worker.
_LIGHT_LOG, _LIGHT_BOOK = 100, 500
_CACHED_HAPPENINGS = 30_000

_DAMAGED = ContextVar[frozenset[str]]("damaged", default=frozenset())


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


def _no_statement(issuer: str, period: str, when: When) -> HTTPException:
    en = f"{issuer} has no statement for {period}{' at that time' if when else ''}."
    return HTTPException(
        404, Said(en, f"{issuer} ไม่มีงบของงวด {period_label(period, 'th')}{' ณ เวลานั้น' if when else ''}")
    )


class Lookups:
    def __init__(self, store: Store, in_worker: bool = False) -> None:
        self.store, self._in_worker = store, in_worker
        self.book_cache = BookCache(store)
        self.stored_benchmarks = StoredBenchmarks(store)
        self._happenings: dict[tuple[str, Language], tuple[object, list[Happening]]] = {}

    def heavy(self) -> None:
        """Hands this request to a worker process, unless that is where it is."""
        if not self._in_worker:
            raise HeavyWork

    @staticmethod
    def damaged() -> list[str]:
        """The issuers that this request has had to leave out, because their log is damaged."""
        return sorted(_DAMAGED.get())

    @staticmethod
    def _leave_out(issuers: Iterable[str]) -> None:
        _DAMAGED.set(_DAMAGED.get().union(issuers))

    def _sound(self, logs: Sequence[Log]) -> list[Log]:
        self._leave_out(log.issuer for log in logs if log.damage)
        return [log for log in logs if not log.damage]

    async def log(self, issuer: str) -> Log:
        if not self._in_worker and await self._length(issuer) > _LIGHT_LOG:
            self.heavy()
        log = await read_log(self.store, issuer)
        if not log.entries:
            raise HTTPException(404, Said(f"No filing of {issuer} has been received.", f"ยังไม่ได้รับงบของ {issuer}"))
        return log

    async def _length(self, issuer: str) -> int:
        pipeline = self.store.redis.pipeline(transaction=False)
        [length] = await pipeline.llen(self.store.partition_of(issuer).log_of + issuer).execute(raise_on_error=False)
        return length if isinstance(length, int) else 0  # reading it will say what is wrong

    async def entries(self, issuer: str, when: When = NOW) -> list[Entry]:
        log = await self.log(issuer)
        return when.known(log.entries, log.calculated)

    async def outcome(self, issuer: str, period: str, when: When = NOW) -> Outcome:
        return self._outcome(await self.entries(issuer, when), issuer, period, when)

    @staticmethod
    def _outcome(entries: Sequence[Entry], issuer: str, period: str, when: When) -> Outcome:
        if not (found := outcomes_of(entries, [period])):
            raise _no_statement(issuer, period, when)
        return found[period]

    async def _logs(self, issuers: Sequence[str], when: When) -> AsyncIterator[list[list[Entry]]]:
        async for logs in read_logs(self.store, issuers):
            yield [when.known(log.entries, log.calculated) for log in self._sound(logs)]

    async def doubts(self, issuers: Sequence[str], period: str, when: When, language: Language) -> dict[str, list[str]]:
        found: dict[str, list[str]] = {}
        async for logs in self._logs(issuers, when):
            found |= doubts_by_issuer(logs, period, language)
        return found

    async def book(self, period: str) -> Book:
        """Up to date, shared, and unchanging until the caller next awaits."""
        if not self._in_worker and await self.store.redis.hlen(keys.BOOK_OF + period) > _LIGHT_BOOK:
            self.heavy()
        return (await self.book_cache.current(period)).book

    async def cohort(self, group: Group, sector: str, period: str, when: When = NOW) -> Book:
        """A book of this cohort alone, which is the caller's to keep or change."""
        if when:
            self.heavy()
            book, damaged = await replayed(self.store, group, sector, period, when)
            self._leave_out(damaged)
        else:
            book = await self.book(period)
        return book.only(book.members(group, sector))

    async def _peers(self, outcome: Outcome, period: str, when: When) -> Book:
        filing = outcome.statement.filing
        return await self.cohort(filing["group"], filing["sector"], period, when)

    async def ratios(self, issuer: str, period: str, when: When = NOW, language: Language = "en") -> IssuerRatios:
        outcome = await self.outcome(issuer, period, when)
        peers = await self._peers(outcome, period, when)
        place(document := outcome.document(period, language), outcome, peers)
        return document

    async def summary(self, issuer: str, period: str, when: When, language: Language) -> Summary:
        entries = await self.entries(issuer, when)
        outcome = self._outcome(entries, issuer, period, when)
        return summary(outcome, entries, period, await self._peers(outcome, period, when), language, served=True)

    async def what_if(self, issuer: str, period: str, scenario: Scenario, when: When, language: Language) -> WhatIf:
        self.heavy()
        outcome = await self.outcome(issuer, period, when)
        peers = await self._peers(outcome, period, when)
        with refusing(language):
            return what_if(outcome, period, scenario, peers, language)

    async def _screening(self, question: ScreenQuestion, when: When) -> Screening:
        self.heavy()
        question = question.about(await issuers_at(self.store, question.issuers, when))
        cohort = await self.cohort(question.group, question.sector, question.period, when)
        if not len(cohort):
            raise no_cohort(question.group, question.sector, question.period, bool(when))
        own = OwnValues(question, cohort)
        async for logs in leaned_on(self.store, own.issuers, question.period, when):
            own.add(log.entries for log in self._sound(logs))
        return Screening(question, cohort, own)

    async def screen(
        self,
        question: ScreenQuestion,
        when: When,
        language: Language,
        cursor: str | None = None,
        limit: int | None = None,
        offset: int = 0,
    ) -> Screen:
        screening = await self._screening(question, when)
        with refusing():
            page = screening.page(cursor, limit, offset)
        async for logs in self._logs(screening.wanting_filings(page), when):
            screening.complete(logs, language)
        return screening.document(page, await read_listings(self.store, screening.issuers(page)), language)

    def _happened(self, issuer: str, entries: Sequence[Entry], language: Language) -> list[Happening]:
        """Kept, since a feed is asked for over and over, and most of its issuers have no news."""
        state = [(entry.filing_id, entry.received_at) for entry in entries]
        held = self._happenings.pop((issuer, language), None)
        found = held[1] if held and held[0] == state else happenings(entries, language)
        self._happenings[issuer, language] = state, found
        while sum(len(each) for _, each in self._happenings.values()) + len(self._happenings) > _CACHED_HAPPENINGS:
            del self._happenings[next(iter(self._happenings))]
        return found

    async def watch(
        self, issuers: Sequence[str], when: When, language: Language, cursor: str | None, limit: int
    ) -> Watch:
        with refusing():
            named = watched(issuers)
        self.heavy()
        named = watched(await issuers_at(self.store, named, when))
        found = {
            log.issuer: self._happened(log.issuer, when.known(log.entries, len(log.entries)), language)
            async for logs in read_logs(self.store, named)
            for log in self._sound(logs)
        }
        return watch(found, await read_listings(self.store, named), language, cursor, limit)

    async def chosen(
        self, group: Group, sector: str, period: str, when: When, selection: Selection, same_as: Sequence[str] = ()
    ) -> Book:
        """The issuers and values behind a benchmark that is calculated on demand."""
        book = selection.of(await self.cohort(group, sector, period, when))
        for other in same_as:
            book = book.same_as(await self.cohort(group, sector, other, when))
        return book

    async def benchmark(
        self,
        group: Group,
        sector: str,
        period: str,
        when: When = NOW,
        selection: Selection = EVERYONE,
        same_as: Sequence[str] = (),
    ) -> Benchmark:
        found: Benchmark | None
        narrowed = bool(when or same_as) or selection != EVERYONE
        if narrowed or period == LATEST:
            chosen = await self.chosen(group, sector, period, when, selection, same_as)
            found = chosen.benchmark(group, sector, rule=selection.rule)
        else:
            found = orjson.loads(await self.stored_benchmarks.get(group, sector, period) or b"null")
        if found is None:
            raise no_cohort(group, sector, period, narrowed)
        return found

    async def trend(self, group: Group, sector: str, periods: Sequence[str]) -> list[Benchmark | None]:
        """One for each period, on a constant sample."""
        return constant_trend(group, sector, [await self.cohort(group, sector, period) for period in periods])

    async def yearbook(self, group: Group, years: Sequence[str], when: When) -> list[Benchmark]:
        """Without `years`, the last few."""
        self.heavy()
        if not years:
            years = usual_years(cohort["period"] for cohort in await self.cohorts() if cohort["group"] == group)
        return [found for year in years for found in year_of(group, await self.cohort(group, ALL, year, when))]

    async def cohorts(self) -> list[BenchmarkChanged]:
        """The latest event of every cohort that has an issuer, in no order."""
        return [orjson.loads(event) for event in await self.store.redis.hvals(keys.COHORTS)]

    async def issuers(
        self, period: str = LATEST, group: Group | None = None, sector: str | None = None, search: str = ""
    ) -> list[ListedIssuer]:
        """By id. `search` is any part of an id or a name."""
        members = [
            member
            for member in await self.book(period)
            if group in (None, member.group) and sector in (None, *counted_in(member.sector))
        ]
        listings = await read_listings(self.store, [member.issuer for member in members])
        found: list[ListedIssuer] = []
        for member in sorted(members, key=lambda member: member.issuer):
            listing = listings.get(member.issuer)
            name, name_th = (listing.name, listing.name_th) if listing else (None, None)
            if _matches(search, (member.issuer, member.name, name, name_th, *((listing and listing.aliases) or ()))):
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
