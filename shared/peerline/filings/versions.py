"""Which filings count, for which periods, and what each may lean on."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from operator import attrgetter
from typing import get_args

from peerline.catalogue.periods import LOOKBACK_MONTHS, month_of_iso, quarter_period, year_period
from peerline.filings.entries import Document, Entry
from peerline.filings.filing import Basis

_BASIS_RANK = {basis: -rank for rank, basis in enumerate(get_args(Basis))}


@dataclass(slots=True, eq=False)
class Statement:
    """Figures for one span of months: a filing's own, one of its comparatives, or a comparative joined to a filing."""

    entry: Entry
    filing: Document
    body: Document  # the filing itself, or a comparative in it
    end: int
    months: int
    then: "Statement | None" = None  # supplies the items that `body` does not state

    @property
    def layers(self) -> tuple["Statement", ...]:
        return (self, self.then) if self.then else (self,)

    @property
    def adjusted_by(self) -> "Statement | None":
        return next((layer for layer in self.layers if layer.body.get("adjustments")), None)

    @property
    def periods(self) -> tuple[str, ...]:
        quarter = quarter_period(self.end)
        return (quarter, year_period(self.end)) if self.filing["quarter"] == 4 else (quarter,)


def statement_of(entry: Entry, filing: Document) -> Statement:
    return Statement(entry, filing, filing, month_of_iso(filing["period_end"]), filing["months"])


def in_force(entries: Sequence[Entry]) -> list[Statement]:
    """One issuer's statements after withdrawals and revisions: the latest end first, then the longer span."""
    withdrawn = {entry.filing_id for entry in entries if entry.filing is None}
    latest: dict[tuple[int, int, int], Statement] = {}
    for entry in entries:
        if entry.filing is None or entry.filing_id in withdrawn:
            continue
        statement = statement_of(entry, entry.filing)
        key = statement.end, _BASIS_RANK[entry.filing["basis"]], statement.months
        rival = latest.get(key)
        if rival is None or (entry.filed_at, entry.filing_id) > (rival.entry.filed_at, rival.entry.filing_id):
            latest[key] = statement
    return [latest[key] for key in sorted(latest, reverse=True)]


def by_period(statements: Iterable[Statement]) -> dict[str, Statement]:
    """The statement that stands for each period, given statements as `in_force` orders them."""
    chosen: dict[str, Statement] = {}
    for statement in statements:
        for period in statement.periods:
            chosen.setdefault(period, statement)
    return chosen


def history(own: Statement, statements: Iterable[Statement]) -> list[Statement]:
    """What the ratios of `own` may draw on: itself first, then the others in order of preference."""
    basis, currency, oldest = own.filing["basis"], own.filing["currency"], own.end - LOOKBACK_MONTHS
    others = [
        other
        for other in statements
        if oldest <= other.end <= own.end
        and other.filing["basis"] == basis
        and other.filing["currency"] == currency
        and (other.end != own.end or other.months != own.months)
    ]
    if "comparatives" in own.filing:
        others = _with_comparatives(own, others)
    return [own, *others]


def _with_comparatives(own: Statement, filed: list[Statement]) -> list[Statement]:
    spans = {(other.end, other.months): other for other in filed}
    printed = []
    for body in own.filing["comparatives"]:
        comparative = Statement(own.entry, own.filing, body, month_of_iso(body["period_end"]), body["months"])
        if comparative.end < own.end - LOOKBACK_MONTHS:
            continue
        if twin := spans.pop((comparative.end, comparative.months), None):
            first, then = (twin, comparative) if _filed_after(twin, own) else (comparative, twin)
            comparative = Statement(first.entry, first.filing, first.body, first.end, first.months, then)
        printed.append(comparative)
    printed.sort(key=attrgetter("months"), reverse=True)
    # A balance belongs to a date whatever the span, so the same precedence holds between different spans.
    ordered = sorted([*printed, *spans.values()], key=lambda other: not _filed_after(other, own))
    return sorted(ordered, key=attrgetter("end"), reverse=True)


def _filed_after(other: Statement, own: Statement) -> bool:
    dated = "filed_at" in other.filing and "filed_at" in own.filing
    return dated and other.entry.filed_at > own.entry.filed_at
