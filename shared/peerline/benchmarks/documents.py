"""Every issuer's documents with their standings, a thousand at a time."""

from collections.abc import Hashable, Iterable, Iterator, Mapping, Sequence

import numpy as np
import orjson
from numpy.typing import NDArray

from peerline.benchmarks.cohorts import Book, Cohort
from peerline.benchmarks.forms import Form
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

_AT_ONCE = 1000
_MOST_FORMS = 1500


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


def outcomes_by_period(logs: Iterable[Sequence[Entry]]) -> Iterator[list[tuple[Outcome, str]]]:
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


def _placed(
    logs: Iterable[Sequence[Entry]], books: Mapping[str, Book]
) -> Iterator[tuple[Outcome, str, Standings, int]]:
    """Each outcome with its period, and its place in some standings."""
    ranked = {period: _Ranked(book) for period, book in books.items()}
    for chunk in outcomes_by_period(logs):
        ranks, figures = zip(*(ranked[period].of(outcome.statement) for outcome, period in chunk), strict=True)
        values = np.array([outcome.row for outcome, _ in chunk])
        standings = Standings(values, np.array(ranks), np.stack(figures, axis=1))
        for at, (outcome, period) in enumerate(chunk):
            yield outcome, period, standings, at


def _document(outcome: Outcome, period: str, standings: Standings, at: int, language: Language) -> IssuerRatios:
    document = outcome.document(period, language)
    standings.add_to(document, at)
    return document


def all_documents(
    logs: Iterable[Sequence[Entry]], books: Mapping[str, Book], language: Language = "en"
) -> Iterator[IssuerRatios]:
    """By issuer as `logs` has them, and then by period. `books` are those of the same logs."""
    return (_document(*placed, language) for placed in _placed(logs, books))


def all_documents_json(
    logs: Iterable[Sequence[Entry]], books: Mapping[str, Book], language: Language = "en"
) -> Iterator[bytes]:
    """Each of `all_documents` as JSON."""
    forms: dict[Hashable, Form | None] = {}  # None for a kind that has been met once
    for outcome, period, standings, at in _placed(logs, books):
        if (likeness := outcome.likeness()) is None:
            yield orjson.dumps(_document(outcome, period, standings, at, language))
            continue
        kind = likeness, standings.placed[at].tobytes()
        if form := forms.get(kind):
            ratios = form.filled(outcome.varying(period) | standings.of(at))
            yield orjson.dumps({**outcome.heading(period, language), "ratios": ratios})
            continue
        document = _document(outcome, period, standings, at, language)
        if len(forms) == _MOST_FORMS:
            forms.clear()
        forms[kind] = Form(document["ratios"]) if kind in forms else None
        yield orjson.dumps(document)
