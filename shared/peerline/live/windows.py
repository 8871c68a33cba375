"""Calculates the periods that an issuer's new log entries touch. No I/O."""

from collections.abc import Sequence
from dataclasses import dataclass

from peerline.benchmarks.cohorts import named
from peerline.catalogue.periods import LATEST, last_day, quarter_period, year_period
from peerline.engine.outcome import Outcome, evaluate
from peerline.filings.entries import Entry
from peerline.filings.versions import Statement, by_period, history, in_force
from peerline.live.events import Arrival, PeriodResult, RatiosCalculated


@dataclass(frozen=True, slots=True)
class Window:
    """Enough of an issuer's log to calculate the statements that end from month `first` to month `last`."""

    issuer: str
    length: int  # of the whole log
    new: int  # how many of the entries, counted from the end, have not been calculated before
    first: int  # negative if the whole log is to be calculated
    last: int
    newest: int  # the latest month in the whole log
    revised: bool  # whether a period may have lost its statement
    tip: bytes  # identifies the log's last entry
    entries: list[Entry]


def _arrivals(window: Window) -> list[Arrival]:
    arrivals: list[Arrival] = []
    for entry in window.entries[len(window.entries) - window.new :]:
        about = entry if entry.filing else next(e for e in window.entries if e.filing_id == entry.filing_id)
        if filing := about.filing:
            arrivals.append(
                {
                    "filing_id": entry.filing_id,
                    "withdrawn": entry.filing is None,
                    "received_at": entry.received_at,
                    "name": filing.get("name"),
                    "group": filing["group"],
                    "sector": filing["sector"],
                    "period": quarter_period(about.end),
                }
            )
    return arrivals


def _removed(window: Window, chosen: dict[str, Statement]) -> list[str]:
    if not window.revised:
        return []
    ends = [entry.end for entry in window.entries if entry.filing and window.first <= entry.end <= window.last]
    touched = {*map(quarter_period, ends), *map(year_period, ends)}
    return sorted(touched - chosen.keys()) + ([] if chosen else [LATEST])


def _touched(window: Window, chosen: dict[str, Statement]) -> dict[Statement, list[str]]:
    """The statements to calculate, each with the periods that it stands for."""
    # Before the new entries, only a year can change hands.
    start = window.first if window.first < 0 else min(entry.end for entry in window.entries[-window.new :])
    stands_for: dict[Statement, list[str]] = {}
    for period, statement in chosen.items():
        if (window.first if period.isdigit() else start) <= statement.end <= window.last:
            stands_for.setdefault(statement, []).append(period)
    return stands_for


def _result(outcome: Outcome, periods: list[str]) -> PeriodResult:
    filing = outcome.statement.filing
    return {
        "periods": periods,
        "name": filing.get("name"),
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


def calculate(windows: Sequence[Window], epoch: int) -> list[RatiosCalculated]:
    events: list[RatiosCalculated] = []
    histories: list[list[Statement]] = []
    destinations: list[tuple[list[PeriodResult], list[str]]] = []
    for window in windows:
        statements = in_force(window.entries)
        chosen = by_period(statements)
        event: RatiosCalculated = {
            "v": 1,
            "type": "ratios_calculated",
            "issuer": window.issuer,
            "epoch": epoch,
            "version": window.length,
            "results": [],
            "removed": _removed(window, chosen),
            "arrivals": _arrivals(window),
        }
        events.append(event)
        if statements and window.newest <= window.last:
            chosen[LATEST] = statements[0]
        for statement, periods in _touched(window, chosen).items():
            histories.append(history(statement, statements))
            destinations.append((event["results"], periods))

    for outcome, (results, periods) in zip(evaluate(histories), destinations, strict=True):
        results.append(_result(outcome, periods))
    return events
