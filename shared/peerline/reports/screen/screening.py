"""Applies a screen to a cohort. A value that is not `ok` neither passes nor fails, so the logic has three values."""

from bisect import bisect_right
from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import chain
from typing import Literal, NotRequired, cast

import numpy as np
from typing_extensions import TypedDict

from peerline.benchmarks.cohorts import Book
from peerline.benchmarks.statistics import ROUNDING, Statistics, summarise
from peerline.catalogue import RATIOS
from peerline.catalogue.formula import Name, Node, Sum, write
from peerline.catalogue.periods import LATEST, quarter_period
from peerline.catalogue.ratio import Unit
from peerline.catalogue.sectors import Group
from peerline.catalogue.status import FIRST_MARKER, MARKERS, NOT_APPLICABLE, STATUSES, Flags, Floats, Indexes, Status
from peerline.catalogue.wording import Language
from peerline.engine.phrases import label
from peerline.filings.entries import Entry
from peerline.filings.filing import Listing
from peerline.reports.names import issuer_name
from peerline.reports.outcomes import outcomes_in
from peerline.reports.screen.conditions import LARGEST, Comparison, Condition, Formula, money_power
from peerline.reports.screen.own_values import OwnValues
from peerline.reports.screen.question import ScreenQuestion

CellStatus = Literal[Status, "not_applicable", "other_currency"]

_OTHER_CURRENCY = 2 * NOT_APPLICABLE
_STATUS_OF: dict[float, CellStatus] = {marker: status for status, marker in MARKERS.items()}
_STATUS_OF |= {NOT_APPLICABLE: "not_applicable", _OTHER_CURRENCY: "other_currency"}
_MARKER_OF_CODE = np.array([MARKERS.get(status, np.nan) for status in STATUSES])
_HAVE_VALUES = (MARKERS["not_meaningful"], MARKERS["part_year"])


class Cell(TypedDict):
    value: float | None
    status: CellStatus


class ScreenRow(TypedDict):
    issuer: str
    name: str | None
    sector: str
    period: str
    currency: str
    values: dict[str, Cell]
    doubts: list[str]
    """What is doubtful in the figures behind these values, and behind those that `where` compared."""


class ScreenColumn(TypedDict):
    id: str
    label: str
    unit: Unit | Literal["amount"] | None


class ColumnStatistics(TypedDict):
    """As a benchmark's, with one more cause of exclusion."""

    n: int
    excluded: dict[CellStatus, int]
    outliers: int
    small_sample: bool
    mean: float | None
    sd: float | None
    p10: float | None
    p25: float | None
    p50: float | None
    p75: float | None
    p90: float | None


class Screen(TypedDict):
    group: Group
    sector: str
    period: str
    currency: str
    """Only amounts in this currency are compared with a number, sorted and pooled."""
    columns: list[ScreenColumn]
    items: list[ScreenRow]
    total: int
    next: str | None
    statistics: dict[str, ColumnStatistics]
    """Each column's, over the whole cohort."""
    undecided: list[str]
    """Those that `where` could neither pass nor fail."""
    absent: list[str]
    """Those asked for by id that are not in the cohort."""
    damaged: NotRequired[list[str]]
    """Those left out because a server's log of them is damaged."""


@dataclass(frozen=True, slots=True)
class Page:
    positions: list[int]
    next: str | None


def _marked(values: Floats, codes: Indexes) -> Floats:
    """As a book keeps them: the value if it is `ok`, else a marker."""
    ok = np.where(np.abs(values) < LARGEST, values, MARKERS["zero_denominator"])
    return np.where(codes == 0, ok, _MARKER_OF_CODE[codes])


class Screening:
    """First the order of those that pass, then a page of them, for which alone the filings may have to be read."""

    def __init__(self, question: ScreenQuestion, cohort: Book, own: OwnValues) -> None:
        self.question, self._cohort, self._members, self._own = question, cohort, list(cohort), own
        self._evaluated: dict[Node, tuple[Floats, Floats]] = {}
        self._held_back: dict[tuple[str, str], float | None] = {}  # by issuer and ratio
        self._doubts: dict[str, list[str]] = {}
        self._ids = [member.issuer for member in self._members]
        currencies = [member.currency for member in self._members]
        counts = Counter(currencies)
        self._currency = question.currency or min(counts, key=lambda c: (c != "THB", -counts[c], c), default="THB")
        self._foreign: Flags = np.array([currency != self._currency for currency in currencies], bool)

        named = set(question.issuers)
        asked: Flags = np.array([not named or issuer in named for issuer in self._ids], bool)
        passes, fails = self._judge(question.where) if question.where else (asked, ~asked)
        undecided = asked & ~passes & ~fails
        self._undecided = sorted(self._ids[at] for at in np.flatnonzero(undecided).tolist())
        listed = {"passed": asked & passes, "undecided": undecided, "both": asked & ~fails}[question.show]
        self._keys = self._sort_keys()
        by_id = sorted(np.flatnonzero(listed).tolist(), key=self._ids.__getitem__, reverse=self._ids_descend)
        self._order: list[int] = np.array(by_id, np.intp)[np.argsort(self._keys[by_id], kind="stable")].tolist()

    @property
    def _ids_descend(self) -> bool:
        return self.question.descending and not self.question.sort

    def _values(self, formula: Formula) -> tuple[Floats, Floats]:
        """With markers, and without them as far as that is known here."""
        if formula.tree not in self._evaluated:
            if ratio := self.question.in_book(formula):
                marked = self._cohort.column(ratio)
                values = np.where(marked < FIRST_MARKER, marked, np.nan)
            elif formula.constant is not None:
                marked = values = np.full(len(self._ids), formula.constant)
            else:
                values, codes = self._own.of(formula.tree)
                marked = _marked(values, codes)
            self._evaluated[formula.tree] = marked, values
        return self._evaluated[formula.tree]

    def _comparable(self, formula: Formula) -> Floats:
        """With a marker also on an amount in another currency."""
        marked = self._values(formula)[0]
        if money_power(formula.tree) == 0:
            return marked
        return np.where(self._foreign & (marked < FIRST_MARKER), _OTHER_CURRENCY, marked)

    def _judge(self, condition: Condition) -> tuple[Flags, Flags]:
        """Who passes and who fails. The rest are undecided."""
        if not isinstance(condition, Comparison):
            passes, fails = zip(*map(self._judge, condition.parts), strict=True)
            if condition.word == "and":
                return np.all(passes, axis=0), np.any(fails, axis=0)
            return np.any(passes, axis=0), np.all(fails, axis=0)
        left, right = self._values(condition.left)[0], self._values(condition.right)[0]
        decided = (left < FIRST_MARKER) & (right < FIRST_MARKER)
        # `cash > debt_due` and `net_profit < 0` mean the same in every currency; `cash > 1000` does not.
        if money_power(Sum(((1, condition.left.tree), (-1, condition.right.tree)))) is None:
            decided &= ~self._foreign
        equal = np.abs(left - right) <= ROUNDING * np.abs(left)
        holds = np.where(equal, "=" in condition.sign, left < right if "<" in condition.sign else left > right)
        return decided & holds, decided & ~holds

    def _sort_keys(self) -> Floats:
        """Issuers without a comparable value come last either way."""
        if not self.question.sort:
            return np.zeros(len(self._ids))
        marked = self._comparable(self.question.sort)
        return np.where(marked < FIRST_MARKER, -marked if self.question.descending else marked, np.inf)

    def _after(self, cursor: str) -> int:
        written, _, issuer = cursor.partition(":")
        try:
            key = float(written)
        except ValueError:
            raise ValueError("cursor: is not the `next` of a page of this screen") from None

        def follows(at: int) -> bool:
            if self._ids_descend:
                return self._ids[at] < issuer
            return (self._keys.item(at), self._ids[at]) > (key, issuer)

        return bisect_right(self._order, False, key=follows)

    def page(self, cursor: str | None = None, limit: int | None = None, offset: int = 0) -> Page:
        """The cursor is the last row's place in the order, so a list that grows between pages repeats nothing."""
        rest = self._order[offset + (self._after(cursor) if cursor else 0) :]
        shown = rest[:limit]
        return Page(shown, f"{self._keys[shown[-1]]}:{self._ids[shown[-1]]}" if len(shown) < len(rest) else None)

    def issuers(self, page: Page) -> list[str]:
        return [self._ids[at] for at in page.positions]

    def wanting_filings(self, page: Page) -> list[str]:
        """A book has neither the doubts, nor the value of a ratio that is not `ok`."""
        wanted = np.zeros(len(page.positions), bool)
        for column in filter(self.question.in_book, self.question.columns):
            wanted |= np.isin(self._values(column)[0][page.positions], _HAVE_VALUES)
        return [self._ids[at] for at, w in zip(page.positions, wanted, strict=True) if w or self._members[at].doubtful]

    def complete(self, logs: Iterable[Sequence[Entry]], language: Language) -> None:
        """Takes the logs of some of those who are `wanting_filings`."""
        ratios = list(filter(None, map(self.question.in_book, self.question.columns)))
        for issuer, outcome in outcomes_in(logs, self.question.period).items():
            self._held_back |= {(issuer, ratio): outcome.value(ratio) for ratio in ratios}
            doubts = (outcome.doubts_of(formula.tree, language) for formula in self.question.judged)
            self._doubts[issuer] = list(dict.fromkeys(chain.from_iterable(doubts))) if outcome.doubtful else []

    def _cells(self, column: Formula, page: Page) -> list[Cell]:
        ratio, cells = self.question.in_book(column), list[Cell]()
        marks, values = (each[page.positions].tolist() for each in (self._comparable(column), self._values(column)[1]))
        for issuer, mark, value in zip(self.issuers(page), marks, values, strict=True):
            if mark < FIRST_MARKER or mark == _OTHER_CURRENCY or (mark in _HAVE_VALUES and not ratio):
                shown = value
            else:
                shown = self._held_back.get((issuer, ratio)) if ratio and mark in _HAVE_VALUES else None
            status = _STATUS_OF.get(mark, "ok")
            cells.append({"value": shown, "status": status})
        return cells

    def _statistics(self) -> dict[str, ColumnStatistics]:
        columns = self.question.columns
        ordered = np.sort([self._comparable(column) for column in columns], axis=1)
        found: dict[str, ColumnStatistics] = {}
        for column, row, statistics in zip(columns, ordered, summarise(ordered) if self._ids else (), strict=False):
            found[column.text] = figures = cast(ColumnStatistics, statistics or _no_values())
            if foreign := int(np.count_nonzero(row == _OTHER_CURRENCY)):
                figures["excluded"]["other_currency"] = foreign
        return found

    def document(self, page: Page, listings: Mapping[str, Listing], language: Language) -> Screen:
        question, members = self.question, [self._members[at] for at in page.positions]
        cells = {column.text: self._cells(column, page) for column in question.columns}
        return {
            "group": question.group,
            "sector": question.sector,
            "period": question.period,
            "currency": self._currency,
            "columns": [_described(column, language) for column in question.columns],
            "items": [
                {
                    "issuer": member.issuer,
                    "name": issuer_name(member.name, listings.get(member.issuer), language),
                    "sector": member.sector,
                    "period": quarter_period(member.end) if question.period == LATEST else question.period,
                    "currency": member.currency,
                    "values": {text: column[at] for text, column in cells.items()},
                    "doubts": self._doubts.get(member.issuer, []),
                }
                for at, member in enumerate(members)
            ],
            "total": len(self._order),
            "next": page.next,
            "statistics": self._statistics(),
            "undecided": self._undecided,
            "absent": [issuer for issuer in question.issuers if not self._cohort.get(issuer)],
        }


def screen(
    question: ScreenQuestion,
    cohort: Book,
    log_of: Callable[[str], Sequence[Entry]],
    listings: Mapping[str, Listing],
    language: Language,
) -> Screen:
    """All of it, from logs that are at hand."""
    own = OwnValues(question, cohort)
    own.add(map(log_of, own.issuers))
    screening = Screening(question, cohort, own)
    page = screening.page()
    screening.complete(map(log_of, screening.wanting_filings(page)), language)
    return screening.document(page, listings, language)


def by_result(found: Screen) -> Iterator[tuple[Literal["passed", "undecided"], ScreenRow]]:
    """The rows that passed, and then the others."""
    undecided = set(found["undecided"])
    for row in sorted(found["items"], key=lambda row: row["issuer"] in undecided):
        yield "undecided" if row["issuer"] in undecided else "passed", row


def _no_values() -> dict[str, object]:
    return dict.fromkeys(Statistics.__annotations__) | {"n": 0, "excluded": {}, "outliers": 0, "small_sample": True}


def _described(column: Formula, language: Language) -> ScreenColumn:
    words = write(column.tree, lambda name: label(name.name, language))
    if isinstance(column.tree, Name) and column.tree.name in RATIOS:
        return {"id": column.text, "label": words, "unit": RATIOS[column.tree.name].unit}
    return {"id": column.text, "label": words, "unit": "amount" if money_power(column.tree) == 1 else None}
