"""Ratios and benchmarks as a pure function of a set of filings."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import Any

from peerline.benchmarks.cohorts import Book, Cohort, add_standings
from peerline.benchmarks.documents import all_documents
from peerline.benchmarks.standing import Distribution
from peerline.benchmarks.statistics import Benchmark
from peerline.catalogue.periods import LATEST, period_order
from peerline.catalogue.sectors import ALL, Group, sector_code
from peerline.catalogue.wording import Language
from peerline.engine.bridge import bridge
from peerline.engine.explain import explain
from peerline.engine.outcome import Outcome, outcomes_of
from peerline.engine.result_types import Bridge, Disclosure, Explanation, IssuerRatios
from peerline.filings.checks import doubts
from peerline.filings.entries import Entry
from peerline.filings.filing import Listing
from peerline.filings.receipts import blank_receipt
from peerline.filings.reviews import Review
from peerline.library.backends import Backend, chosen_backend
from peerline.library.logs import Logs
from peerline.reports.names import resolved
from peerline.reports.parameters import group_of, issuers_in, periods_of
from peerline.reports.screen.question import ScreenQuestion, Show
from peerline.reports.screen.screening import Screen, screen
from peerline.reports.summary import Summary, summary
from peerline.reports.watch import Watch, happenings, watch, watched
from peerline.reports.what_if.report import WhatIf, what_if
from peerline.reports.what_if.scenario import Scenario
from peerline.reports.yearbook import usual_years, year_of, years_of


class Results:
    """What `calculate` returns. A look-up that finds nothing raises `KeyError`, and a bad question `ValueError`."""

    def __init__(self, entries: Iterable[Entry] | Logs, directory: Mapping[str, Listing] | None = None) -> None:
        """The directory is by each of an issuer's ids."""
        self._logs = entries if isinstance(entries, Logs) else Logs(entries)
        self._directory = directory or {}
        self._distributions: dict[tuple[str, Cohort], dict[str, Distribution]] = {}

    def __repr__(self) -> str:
        warned = len({issuer for issuer, _ in self._logs.warned})
        return f"<Results: {len(self._logs.issuers()):,} issuers, {warned:,} with warnings>"

    def _log(self, issuer: str) -> Sequence[Entry]:
        return self._logs.of(self._id(issuer))

    def _id(self, issuer: str) -> str:
        return resolved([issuer], self._directory)[0]

    @property
    def _books(self) -> dict[str, Book]:
        return self._logs.books

    def _cohort(self, group: Group, sector: str, period: str) -> Book:
        """A book of its own."""
        book = self._books.get(period, Book(period))
        return book.only(self._logs.identified(book.members(group, sector), period))

    def _peers(self, outcome: Outcome, period: str) -> Book:
        return self._cohort(outcome.statement.filing["group"], outcome.statement.filing["sector"], period)

    def _outcome(self, issuer: str, period: str) -> Outcome:
        found = outcomes_of(self._log(issuer), [period])
        if not found:
            raise KeyError(f"{self._id(issuer)} has no statement for {period}")
        return found[period]

    def _document(self, outcome: Outcome, period: str, language: Language = "en") -> IssuerRatios:
        document = outcome.document(period, language)
        cohort = document["group"], document["sector"]
        if (period, cohort) not in self._distributions:
            self._distributions[period, cohort] = self._books[period].distributions(*cohort)
        if period != LATEST or document["issuer"] in {m.issuer for m in self._books[period].members(*cohort)}:
            add_standings(document, self._distributions[period, cohort])
        return document

    def periods(self) -> dict[str, list[str]]:
        """Each issuer's periods, the oldest first."""
        found = {issuer: self._logs.periods(issuer) for issuer in self._logs.issuers()}
        return {issuer: sorted(periods, key=period_order) for issuer, periods in found.items() if periods}

    def ratios(self, issuer: str, period: str, language: Language = "en") -> IssuerRatios:
        """An issuer's ratios, flags and covenants for a period: `2025`, `2025Q3` or `latest`."""
        return self._document(self._outcome(issuer, period), period, language)

    def all_ratios(self, language: Language = "en") -> Iterator[IssuerRatios]:
        """Every issuer's ratios for every period, by issuer and then period."""
        return all_documents(self._logs, self._books, language)

    def benchmark(self, group: Group, sector: str, period: str, *, same_as: Iterable[str] = ()) -> Benchmark:
        """With `same_as`, each ratio has only the issuers that have a value in that period, or in those, too."""
        sector, book = sector_code(sector), self._books.get(period, Book(period))
        if others := [self._cohort(group, sector, other) for other in periods_of("same_as", same_as or ())]:
            book = self._cohort(group, sector, period).same_as(*others)
        if (found := book.benchmark(group, sector)) is None:
            raise _no_cohort(group, sector, period)
        return found

    def all_benchmarks(self) -> Iterator[Benchmark]:
        """Every cohort's benchmark, by period and then group and sector."""
        for period in sorted(self._books.keys() - {LATEST}, key=period_order):
            for group, sector in sorted(self._books[period].cohorts()):
                yield self.benchmark(group, sector, period)

    def ratios_frame(self, backend: Backend | None = None, language: Language = "en") -> Any:
        """A row for each issuer, period and ratio. By default a pandas frame, or Polars if only that is installed."""
        from peerline.library import frames

        return frames.ratios_frame(self._logs, chosen_backend(backend), language)

    def benchmarks_frame(self, backend: Backend | None = None) -> Any:
        """A row for each cohort and ratio."""
        from peerline.library import frames

        return frames.benchmarks_frame(self.all_benchmarks(), chosen_backend(backend))

    def explain(self, issuer: str, period: str, ratio: str, language: Language = "en") -> Explanation:
        outcome = self._outcome(issuer, period)
        if ratio not in outcome.ratio_ids:
            raise KeyError(f"{ratio} is not a ratio of {self._id(issuer)}")
        return explain(outcome, period, ratio, language)

    def bridge(self, issuer: str, period: str, language: Language = "en") -> Bridge:
        """From reported to TRIS-adjusted debt, equity, EBITDA, interest and FFO."""
        found = bridge(self._outcome(issuer, period), period, language)
        if found is None:
            raise KeyError(f"TRIS Rating's adjustments do not apply to {self._id(issuer)}")
        return found

    def disclosure(self, issuer: str, period: str) -> Disclosure:
        return self._outcome(issuer, period).disclosure()

    def warnings(self, issuer: str) -> dict[str, list[str]]:
        """For each of an issuer's filings, by id and in the order given, what is doubtful in it."""
        review, found = Review(), {}
        for entry in self._log(issuer):
            review.add(entry, receipt := blank_receipt(""))
            if entry.filing:
                found[entry.filing_id] = self._logs.warned.get((entry.issuer, entry.filing_id)) or [
                    *doubts(entry.filing),
                    *receipt["warnings"],
                ]
        if not found:
            raise KeyError(f"{self._id(issuer)} has no filing")
        return found

    def summary(self, issuer: str, period: str = LATEST, language: Language = "en") -> Summary:
        """The flags, the key ratios among their peers, the covenants, and the filings that they came from."""
        outcome = self._outcome(issuer, period)
        return summary(outcome, self._log(issuer), period, self._peers(outcome, period), language)

    def screen(
        self,
        period: str = LATEST,
        *,
        group: str = "general",
        sector: str = ALL,
        issuer: Iterable[str] = (),
        where: str | None = None,
        column: Iterable[str] = (),
        sort: str | None = None,
        currency: str | None = None,
        show: Show = "passed",
        language: Language = "en",
    ) -> Screen:
        """The issuers of a cohort that meet `where`, with a value for each column: a ratio's id, or a formula."""
        question = ScreenQuestion.of(period, group, sector, issuer, where, column, sort, currency, show)
        if not len(cohort := self._cohort(question.group, question.sector, question.period)):
            raise _no_cohort(question.group, question.sector, question.period)
        return screen(question.about(map(self._id, question.issuers)), cohort, self._log, self._directory, language)

    def what_if(
        self,
        issuer: str,
        period: str = LATEST,
        *,
        borrow: float = 0,
        repay: float = 0,
        rate: float = 0,
        earnings: float = 0,
        language: Language = "en",
    ) -> WhatIf:
        """Amounts are whole units of the currency; `rate` and `earnings` are per cent."""
        scenario, outcome = Scenario(borrow, repay, rate, earnings), self._outcome(issuer, period)
        return what_if(outcome, period, scenario, self._peers(outcome, period), language)

    def watch(self, issuer: Iterable[str], language: Language = "en") -> Watch:
        """What each of these issuers' filings changed, the one given last first."""
        issuers = watched(map(self._id, issuers_in(issuer)))
        return watch({each: happenings(self._log(each), language) for each in issuers}, self._directory, language)

    def yearbook(self, group: str = "general", years: Iterable[str] = ()) -> list[Benchmark]:
        """The benchmark of every sector of a group, for these years or else the last five."""
        code, asked = group_of(group), years_of(years)
        shown = asked or usual_years(period for period, book in self._books.items() if book.members(code, ALL))
        if not (found := [each for year in shown for each in year_of(code, self._cohort(code, ALL, year))]):
            raise KeyError(f"no issuer of group {code} has a statement for {', '.join(asked) or 'any year'}")
        return found


def _no_cohort(group: Group, sector: str, period: str) -> KeyError:
    return KeyError(f"no issuer of group {group} and sector {sector} has a statement for {period}")
