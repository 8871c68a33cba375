"""Which of a report's many periods is the statement, and which are its comparatives."""

from collections.abc import Mapping
from datetime import date, timedelta
from typing import NamedTuple

from peerline.catalogue.periods import default_quarter, month_of
from peerline.readers.statements.xbrl.facts import Period

# How many of the concept map's concepts each period has.
Weights = Mapping[Period, int]


class Span(NamedTuple):
    end: date
    months: int
    flows: Period | None


def _months(period: Period) -> int:
    return month_of(period.end) - month_of(period.start - timedelta(days=1)) if period.start else 0


def balance_sheets(weights: Weights) -> list[date]:
    """Dates with a whole balance sheet, not just the opening cash or equity of another statement."""
    instants = {period.end: weight for period, weight in weights.items() if period.start is None}
    fullest = max(instants.values(), default=0)
    return sorted(day for day, weight in instants.items() if weight * 2 > fullest)


def _flows_to(weights: Weights, end: date) -> list[Period]:
    """The spans with a whole statement that end on a day, the longest first."""
    spans = {p: weight for p, weight in weights.items() if p.end == end and weight and 1 <= _months(p) <= 18}
    fullest = max(spans.values(), default=0)
    return sorted((p for p in spans if spans[p] * 3 >= fullest), key=lambda p: (-_months(p), -spans[p]))


def own_span(weights: Weights, stated_quarter: int | None) -> tuple[Span, int]:
    """The year to date, or the longest span short of it, and the fiscal quarter."""
    by_end: dict[date, int] = {}
    for period, weight in weights.items():
        by_end[period.end] = by_end.get(period.end, 0) + weight
    # Later dates carry a few facts about events after the period.
    end = max(day for day, weight in by_end.items() if weight * 4 >= max(by_end.values()))
    since = {month_of(end) - month_of(day) for day in balance_sheets(weights)} & set(range(1, 12))
    spans = _flows_to(weights, end)
    if not spans:
        months = 3 * stated_quarter if stated_quarter else max(since, default=12)
        return Span(end, months, None), stated_quarter or default_quarter(months)
    flows = spans[0]
    if _months(flows) == 12 and stated_quarter != 4:
        # An interim report may add the trailing twelve months. Its year began at its earlier balance sheet.
        shorter = [p for p in spans[1:] if _months(p) in since or round(_months(p) / 3) == stated_quarter]
        flows = shorter[0] if shorter else flows
    months = _months(flows)
    if months >= 12:
        quarter = 4
    elif stated_quarter and (months < 3 * stated_quarter + 2):
        quarter = stated_quarter
    else:
        quarter = max(1, round((months if months in since else max([months, *since])) / 3))
    return Span(end, months, flows), quarter


def earlier_spans(weights: Weights, own: Span) -> list[Span]:
    """The last year end, and the same span a year before."""
    month, found = month_of(own.end), {}
    for day in balance_sheets(weights):
        if 0 < month - month_of(day) <= max(12, own.months):
            months = own.months if month - month_of(day) == 12 else 12
            flows = next((period for period in _flows_to(weights, day) if _months(period) == months), None)
            found[month_of(day)] = Span(day, months, flows)
    for period in sorted(weights, key=lambda period: weights[period]):
        if weights[period] and month - month_of(period.end) == 12 and _months(period) == own.months:
            found[month - 12] = Span(period.end, own.months, period)
    return [found[key] for key in sorted(found, reverse=True)]
