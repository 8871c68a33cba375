"""An issuer's filings, and what each correction changed. No I/O."""

import math
from collections.abc import Iterator, Mapping, Sequence
from datetime import datetime
from typing import Any, Literal

from typing_extensions import TypedDict

from peerline.catalogue.periods import BANGKOK, quarter_period
from peerline.engine.outcome import outcome_of_filing
from peerline.filings.entries import Document, Entry
from peerline.filings.filing import Basis
from peerline.filings.versions import in_force

_FIELDS = ("name", "group", "sector", "foreign", "special_purpose", "period_end", "quarter", "currency", "scale")
_PARTS = ("comparatives", "covenants", "adjustments")


class Change(TypedDict):
    """Amounts before and after are both in the correction's scale. Null is unknown or not stated."""

    kind: Literal["field", "item", "reported", "ratio"]
    name: str
    before: Any
    after: Any


class Version(TypedDict):
    filing_id: str
    period: str
    period_end: str
    months: int
    basis: Basis
    filed_at: datetime
    received_at: datetime
    withdrawn_at: datetime | None
    state: Literal["in_force", "replaced", "withdrawn"]
    corrects: str | None
    changes: list[Change]


def _differences(
    kind: Literal["field", "item", "reported", "ratio"], before: Mapping[str, Any], after: Mapping[str, Any]
) -> Iterator[Change]:
    for name in {**before, **after}:
        old, new = before.get(name), after.get(name)
        same = math.isclose(old, new, rel_tol=1e-12) if type(old) is type(new) is float else old == new
        if not same:
            yield {"kind": kind, "name": name, "before": old, "after": new}


def _fields(filing: Document) -> Document:
    fields = {name: filing.get(name) for name in (*_FIELDS, *_PARTS)}
    if comparatives := fields["comparatives"]:
        fields["comparatives"] = [{k: v for k, v in each.items() if k != "sources"} for each in comparatives]
    return fields


def _values(entry: Entry, entries: Sequence[Entry]) -> dict[str, float | None]:
    outcome = outcome_of_filing(entry, entries)
    return {ratio: outcome.result(ratio)["value"] for ratio in outcome.ratio_ids}


def _changes(earlier: Entry, later: Entry, entries: Sequence[Entry]) -> list[Change]:
    old, new = earlier.filing or {}, later.filing or {}
    rescaled = {name: value * old["scale"] / new["scale"] for name, value in old.get("items", {}).items()}
    return [
        *_differences("field", _fields(old), _fields(new)),
        *_differences("item", rescaled, new.get("items", {})),
        *_differences("reported", old.get("reported", {}), new.get("reported", {})),
        *_differences("ratio", _values(earlier, entries), _values(later, entries)),
    ]


def filing_history(entries: Sequence[Entry], limit: int | None = None) -> list[Version]:
    """The latest period first, and within it the latest version. `limit` keeps only the first so many."""
    withdrawn = {entry.filing_id: entry.received_at for entry in entries if not entry.filing}
    counting = {statement.entry.filing_id for statement in in_force(entries)}
    filed = [(entry, entry.filing) for entry in entries if entry.filing]
    previous: dict[tuple[int, str, int], Entry] = {}
    versions: list[Version] = []
    filed.sort(key=lambda pair: (pair[0].end, pair[0].filed_at, pair[0].filing_id))
    for position, (entry, filing) in enumerate(filed):
        statement, name = (entry.end, filing["basis"], filing["months"]), entry.filing_id
        earlier, previous[statement] = previous.get(statement), entry
        if limit is not None and position < len(filed) - limit:
            continue
        versions.append(
            {
                "filing_id": name,
                "period": quarter_period(entry.end),
                "period_end": filing["period_end"],
                "months": filing["months"],
                "basis": filing["basis"],
                "filed_at": entry.filed_at.astimezone(BANGKOK),
                "received_at": entry.received_at,
                "withdrawn_at": withdrawn.get(name),
                "state": "withdrawn" if name in withdrawn else "in_force" if name in counting else "replaced",
                "corrects": earlier.filing_id if earlier else None,
                "changes": _changes(earlier, entry, entries) if earlier else [],
            }
        )
    return versions[::-1]
