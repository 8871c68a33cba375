"""What withdrawing a filing would change. No I/O."""

from collections.abc import Sequence
from datetime import UTC, datetime
from typing import Literal

from typing_extensions import TypedDict

from peerline.catalogue.periods import period_order
from peerline.engine.outcome import Outcome, outcomes_of
from peerline.filings.effects import states
from peerline.filings.entries import Entry
from peerline.reports.history import Change, differences


class ChangedPeriod(TypedDict):
    period: str
    before: str | None
    """The id of the filing that stands for the period."""
    after: str | None
    """Null if the period would have no statement."""
    changes: list[Change]


class Withdrawal(TypedDict):
    issuer: str
    filing_id: str
    status: Literal["would_withdraw", "withdrawn"]
    """`withdrawn` if it has been already."""
    instead: list[str]
    """The ids of the filings that would start to count."""
    periods: list[ChangedPeriod]


def _verdicts(outcome: Outcome | None) -> dict[str, str]:
    words = {True: "met", False: "breached", None: "no verdict"}
    return {covenant["name"]: words[covenant["met"]] for covenant in outcome.covenants()} if outcome else {}


def _changed(period: str, before: Outcome | None, after: Outcome | None) -> ChangedPeriod:
    old, new = (outcome.values() if outcome else {} for outcome in (before, after))
    return {
        "period": period,
        "before": before.statement.entry.filing_id if before else None,
        "after": after.statement.entry.filing_id if after else None,
        "changes": [*differences("ratio", old, new), *differences("covenant", _verdicts(before), _verdicts(after))],
    }


def preview_withdrawal(entries: Sequence[Entry], filing_id: str) -> Withdrawal:
    """Takes one issuer's log. Raises `KeyError` if it has no such filing."""
    own = [entry for entry in entries if entry.filing_id == filing_id]
    if not own:
        raise KeyError(filing_id)
    without = [*entries, Entry(own[0].issuer, filing_id, datetime.now(UTC), None)]
    before, after = outcomes_of(entries), outcomes_of(without)
    periods = [_changed(p, before.get(p), after.get(p)) for p in sorted(before.keys() | after.keys(), key=period_order)]
    periods = [each for each in periods if each["changes"] or each["before"] != each["after"]]
    was = states(entries)
    revived = {name for name, state in states(without).items() if state == "in_force" != was[name]}
    promoted = {each["after"] for each in periods if each["before"] != each["after"]}
    return {
        "issuer": own[0].issuer,
        "filing_id": filing_id,
        "status": "would_withdraw" if all(entry.filing for entry in own) else "withdrawn",
        "instead": [entry.filing_id for entry in entries if entry.filing_id in revived | promoted],
        "periods": periods,
    }
