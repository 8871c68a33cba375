"""Ratios and benchmarks as a pure function of a set of filings."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from functools import cached_property

from peerline.benchmarks.cohorts import Book, Cohort, add_standings
from peerline.benchmarks.members import fill_books
from peerline.benchmarks.standing import Distribution
from peerline.benchmarks.statistics import Benchmark
from peerline.catalogue.periods import LATEST, period_order
from peerline.catalogue.sectors import Group, sector_code
from peerline.catalogue.wording import Language
from peerline.engine.bridge import bridge
from peerline.engine.explain import explain
from peerline.engine.outcome import Outcome, evaluate, outcomes_of, with_latest
from peerline.engine.result_types import Bridge, Disclosure, Explanation, IssuerRatios
from peerline.filings.checks import Size, doubts, nearest_size, scale_warnings, size_of
from peerline.filings.entries import Entry
from peerline.filings.filing import issuer_id
from peerline.filings.versions import history, in_force


class Results:
    """What `calculate` returns. A look-up that finds nothing raises `KeyError`."""

    def __init__(self, entries: Iterable[Entry]) -> None:
        self._logs: dict[str, list[Entry]] = defaultdict(list)
        for entry in entries:
            self._logs[entry.issuer].append(entry)
        self._distributions: dict[tuple[str, Cohort], dict[str, Distribution]] = {}

    @cached_property
    def _books(self) -> dict[str, Book]:
        books: dict[str, Book] = {}
        fill_books(books, self._logs.values())
        return books

    def _outcome(self, issuer: str, period: str) -> Outcome:
        found = outcomes_of(self._logs.get(issuer_id(issuer), ()), [period])
        if not found:
            raise KeyError(f"{issuer_id(issuer)} has no statement for {period}")
        return found[period]

    def _document(self, outcome: Outcome, period: str) -> IssuerRatios:
        document = outcome.document(period)
        cohort = document["group"], document["sector"]
        if (period, cohort) not in self._distributions:
            self._distributions[period, cohort] = self._books[period].distributions(*cohort)
        if period != LATEST or document["issuer"] in {m.issuer for m in self._books[period].members(*cohort)}:
            add_standings(document, self._distributions[period, cohort])
        return document

    def periods(self) -> dict[str, list[str]]:
        """Each issuer's periods, the oldest first."""
        found = {issuer: with_latest(in_force(self._logs[issuer])).keys() - {LATEST} for issuer in sorted(self._logs)}
        return {issuer: sorted(periods, key=period_order) for issuer, periods in found.items() if periods}

    def ratios(self, issuer: str, period: str) -> IssuerRatios:
        """An issuer's ratios and covenants for a period: `2025`, `2025Q3` or `latest`."""
        return self._document(self._outcome(issuer, period), period)

    def all_ratios(self) -> Iterator[IssuerRatios]:
        """Every issuer's ratios for every period, by issuer and then period."""
        histories, periods = [], []
        for issuer, its_periods in self.periods().items():
            statements = in_force(self._logs[issuer])
            chosen = with_latest(statements)
            histories += [history(chosen[period], statements) for period in its_periods]
            periods += its_periods
        return map(self._document, evaluate(histories), periods)

    def benchmark(self, group: Group, sector: str, period: str) -> Benchmark:
        found = self._books.get(period, Book(period)).benchmark(group, sector_code(sector))
        if found is None:
            raise KeyError(f"no issuer of group {group} and sector {sector_code(sector)} has a statement for {period}")
        return found

    def all_benchmarks(self) -> Iterator[Benchmark]:
        """Every cohort's benchmark, by period and then group and sector."""
        for period in sorted(self._books.keys() - {LATEST}, key=period_order):
            for group, sector in sorted(self._books[period].cohorts()):
                yield self.benchmark(group, sector, period)

    def explain(self, issuer: str, period: str, ratio: str, language: Language = "en") -> Explanation:
        outcome = self._outcome(issuer, period)
        if ratio not in outcome.ratio_ids:
            raise KeyError(f"{ratio} is not a ratio of {issuer_id(issuer)}")
        return explain(outcome, period, ratio, language)

    def bridge(self, issuer: str, period: str, language: Language = "en") -> Bridge:
        """From reported to TRIS-adjusted debt, equity, EBITDA, interest and FFO."""
        found = bridge(self._outcome(issuer, period), period, language)
        if found is None:
            raise KeyError(f"TRIS Rating's adjustments do not apply to {issuer_id(issuer)}")
        return found

    def disclosure(self, issuer: str, period: str) -> Disclosure:
        return self._outcome(issuer, period).disclosure()

    def warnings(self, issuer: str) -> dict[str, list[str]]:
        """For each of an issuer's filings, by id and in the order given, what is doubtful in it."""
        found: dict[str, list[str]] = {}
        earlier: list[Size] = []
        for entry in self._logs.get(issuer_id(issuer), ()):
            if entry.filing:
                size = size_of(entry.filing)
                jumps = scale_warnings(entry.filing, nearest_size(size, earlier))
                found[entry.filing_id] = doubts(entry.filing) + jumps
                earlier.append(size)
        if not found:
            raise KeyError(f"{issuer_id(issuer)} has no filing")
        return found
