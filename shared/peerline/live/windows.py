"""Calculates the periods that an issuer's new log entries touch. No I/O."""

import sys
from collections.abc import Sequence
from dataclasses import dataclass, field

from peerline.benchmarks.cohorts import named
from peerline.catalogue.periods import LATEST, last_day, quarter_period, year_period
from peerline.engine.outcome import Outcome, evaluate
from peerline.filings.checks import figure_doubts
from peerline.filings.entries import Document, Entry
from peerline.filings.fields import harmless
from peerline.filings.packed import PackedItems, SoundItems
from peerline.filings.versions import Statement, by_period, history, in_force
from peerline.live.breaches import left_open
from peerline.live.events import Arrival, Breach, PeriodResult, RatiosCalculated
from peerline.live.reach import Reach

_UNUSED = ("issuer", "origin", "sources")
_REPEATED = ("name", "group", "sector", "period_end", "basis", "currency")


@dataclass(slots=True)
class Window:
    """Enough of an issuer's log to calculate all that its new entries reach."""

    issuer: str
    length: int  # of the whole log
    new: int  # how many of the entries, counted from the end, have not been calculated before
    reach: Reach
    tip: bytes  # identifies the log's last entry
    entries: list[Entry] = field(default_factory=list)


def _slim(body: Document) -> Document:
    slim = {name: value for name, value in body.items() if name not in _UNUSED}
    for name in _REPEATED:
        if name in slim:
            slim[name] = sys.intern(slim[name])
    if items := slim.get("items"):
        slim["items"] = PackedItems(items) if figure_doubts(items, {}) else SoundItems(items)
    if "comparatives" in slim:
        slim["comparatives"] = list(map(_slim, slim["comparatives"]))
    return slim


def slimmed(entry: Entry) -> Entry:
    """The same entry, made as small as a calculation allows."""
    filing = entry.filing and _slim(entry.filing)
    return Entry(sys.intern(entry.issuer), entry.filing_id, entry.received_at, filing, None, entry.moved_from)


def _arrivals(window: Window, statements: Sequence[Statement]) -> list[Arrival]:
    arrivals: list[Arrival] = []
    new = window.entries[len(window.entries) - window.new :]
    filed = {} if all(entry.filing for entry in new) else {e.filing_id: e for e in window.entries if e.filing}
    for entry in new:
        about = entry if entry.filing else filed[entry.filing_id]
        filing = about.filing or {}
        if "supplement" in filing and statements:  # it is in the cohort of the statement that it adds to
            filing = min(statements, key=lambda statement: abs(statement.end - about.end)).filing
        if "group" in filing and "sector" in filing:
            arrivals.append(
                {
                    "filing_id": entry.filing_id,
                    "withdrawn": entry.filing is None,
                    "received_at": entry.logged_at,
                    "name": harmless(filing["name"], keep_lines=True) if "name" in filing else None,
                    "group": filing["group"],
                    "sector": filing["sector"],
                    "period": quarter_period(about.end),
                }
            )
    return arrivals


def _removed(window: Window, chosen: dict[str, Statement]) -> list[str]:
    first, last = window.reach.first, window.reach.last
    if not window.reach.revised:
        return []
    ends = {end for entry in window.entries if entry.filing and first <= (end := entry.end) <= last}
    touched = {*map(quarter_period, ends), *map(year_period, ends)}
    return sorted(touched - chosen.keys()) + ([LATEST] if first < 0 and not chosen else [])


def _touched(window: Window, chosen: dict[str, Statement]) -> dict[Statement, list[str]]:
    """The statements to calculate, each with the periods that are to be published for it."""
    first, last = window.reach.first, window.reach.last
    # Before the new entries, only a year can change hands.
    start = first if first < 0 else min([entry.end for entry in window.entries[-window.new :]])
    stands_for: dict[Statement, list[str]] = {}
    for period, statement in chosen.items():
        if (first if period.isdigit() else start) <= statement.end <= last:
            stands_for.setdefault(statement, []).append(period)
        elif window.reach.lasting:  # for the breaches that it hands on
            stands_for.setdefault(statement, [])
    return stands_for


def _result(outcome: Outcome, periods: list[str]) -> PeriodResult:
    filing = outcome.statement.filing
    result: PeriodResult = {
        "periods": periods,
        "name": outcome.statement.name,
        "group": filing["group"],
        "sector": filing["sector"],
        "filing_id": outcome.statement.entry.filing_id,
        "month_end": last_day(outcome.statement.end).isoformat(),
        "year_end": filing["quarter"] == 4,
        "currency": filing["currency"],
        "total_assets": outcome.total_assets,
        "ratios": named(outcome.row),
        "covenants": outcome.covenants(),
    }
    if outcome.doubtful:
        result["doubtful"] = True
    return result


def _with_carried(results: list[tuple[PeriodResult, str | None]]) -> None:
    """Takes each result, the newest first, with the quarter that it stands for."""
    carried: list[Breach] = []
    for result, quarter in reversed(results):
        if quarter:
            if carried:
                result["carried"] = carried
            carried = left_open(carried, result["covenants"], quarter, result["filing_id"])


def calculate(windows: Sequence[Window], epoch: int) -> list[RatiosCalculated]:
    events: list[RatiosCalculated] = []
    histories: list[list[Statement]] = []
    wanted: list[tuple[dict[str, Statement], dict[Statement, list[str]]]] = []
    for window in windows:
        statements = in_force(window.entries)
        chosen = by_period(statements)
        events.append(
            {
                "v": 1,
                "type": "ratios_calculated",
                "issuer": window.issuer,
                "epoch": epoch,
                "version": window.length,
                "results": [],
                "removed": _removed(window, chosen),
                "arrivals": _arrivals(window, statements),
            }
        )
        if statements and window.reach.to_newest:
            chosen[LATEST] = statements[0]
        wanted.append((chosen, touched := _touched(window, chosen)))
        histories += [history(statement, statements) for statement in touched]

    outcomes = evaluate(histories)
    for window, event, (chosen, touched) in zip(windows, events, wanted, strict=True):
        results = [_result(next(outcomes), periods) for periods in touched.values()]
        if window.reach.lasting:
            quarters = {statement: period for period, statement in chosen.items() if "Q" in period}
            _with_carried(list(zip(results, map(quarters.get, touched), strict=True)))
        event["results"] = [result for result in results if result["periods"]]
    return events
