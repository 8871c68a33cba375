"""Every issuer's documents with their standings, a few hundred at a time."""

from collections.abc import Iterable, Iterator, Mapping, Sequence

import numpy as np
from numpy.typing import NDArray

from peerline.benchmarks.cohorts import Book, Cohort
from peerline.benchmarks.standing import Standings, figures_of, twice_rank
from peerline.benchmarks.statistics import summarise
from peerline.catalogue import RATIOS
from peerline.catalogue.periods import period_order
from peerline.catalogue.status import Floats
from peerline.catalogue.wording import Language
from peerline.engine.outcome import Outcome, evaluate
from peerline.engine.result_types import IssuerRatios
from peerline.filings.entries import Entry
from peerline.filings.versions import Statement, by_period, history, in_force

_AT_ONCE = 500


class _Ranked:
    """One period's book as standings need it: each value's rank in its own sector, and each sector's figures."""

    def __init__(self, book: Book) -> None:
        self._book = book
        self._ranks: NDArray[np.int32] = np.empty((len(book), len(RATIOS)), np.int32)
        self._figures: dict[Cohort, Floats] = {}

    def of(self, statement: Statement) -> tuple[NDArray[np.int32], Floats]:
        cohort = statement.filing["group"], statement.filing["sector"]
        if cohort not in self._figures:
            self._rank(cohort)
        return self._ranks[self._book.slot(statement.entry.issuer)], self._figures[cohort]

    def _rank(self, cohort: Cohort) -> None:
        members = self._book.members(*cohort)
        slots = np.array([self._book.slot(member.issuer) for member in members])
        values = np.ascontiguousarray(self._book.rows(slots).T)
        ordered = np.sort(values, axis=1)
        # An industry's cohort holds its sectors' issuers too, but they stand in their own.
        own = [member.sector == cohort[1] for member in members]
        self._ranks[slots[own]] = np.array(list(map(twice_rank, ordered, values[:, own]))).T
        self._figures[cohort] = figures_of(summarise(ordered))


def _chunks(logs: Iterable[Sequence[Entry]]) -> Iterator[list[tuple[Outcome, str]]]:
    """Whole issuers, so that last year's values are at hand; each one's periods with the oldest first."""
    histories: list[list[Statement]] = []
    wanted: list[tuple[int, str]] = []

    def calculated() -> list[tuple[Outcome, str]]:
        outcomes = list(evaluate(histories))
        return [(outcomes[at], period) for at, period in wanted]

    for log in logs:
        statements = in_force(log)
        chosen, places = by_period(statements), dict[Statement, int]()
        for period in sorted(chosen, key=period_order):
            if (own := chosen[period]) not in places:
                places[own] = len(histories)
                histories.append(history(own, statements))
            wanted.append((places[own], period))
        if len(wanted) >= _AT_ONCE:
            yield calculated()
            histories, wanted = [], []
    if wanted:
        yield calculated()


def all_documents(
    logs: Iterable[Sequence[Entry]], books: Mapping[str, Book], language: Language = "en"
) -> Iterator[IssuerRatios]:
    """By issuer as `logs` has them, and then by period. `books` are those of the same logs."""
    ranked = {period: _Ranked(book) for period, book in books.items()}
    for chunk in _chunks(logs):
        ranks, figures = zip(*(ranked[period].of(outcome.statement) for outcome, period in chunk), strict=True)
        values = np.array([outcome.row for outcome, _ in chunk])
        standings = Standings(values, np.array(ranks), np.stack(figures, axis=1))
        for at, (outcome, period) in enumerate(chunk):
            document = outcome.document(period, language)
            standings.add_to(document, at)
            yield document
