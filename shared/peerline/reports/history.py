"""An issuer's filings, what each did when it came, and what each correction changed. No I/O."""

import math
from collections.abc import Iterator, Mapping, Sequence
from datetime import datetime
from typing import Any, Literal

from typing_extensions import TypedDict

from peerline.catalogue.periods import BANGKOK, quarter_period
from peerline.catalogue.wording import Language, in_language
from peerline.engine.outcome import outcomes_of_filings
from peerline.filings.checks import doubts
from peerline.filings.effects import EffectName, State, by_statement, figures, states
from peerline.filings.entries import Document, Entry
from peerline.filings.filing import Basis
from peerline.filings.receipts import Receipt, blank_receipt
from peerline.filings.reviews import Review
from peerline.filings.versions import in_order, replaces

Kind = Literal["field", "item", "reported", "ratio", "covenant"]

_FIELDS = ("name", "group", "sector", "foreign", "special_purpose", "period_end", "quarter", "currency", "scale")
_PARTS = ("comparatives", "covenants", "no_covenants", "adjustments")


class Change(TypedDict):
    """Amounts before and after are both in the correction's scale. Null is unknown or not stated."""

    kind: Kind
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
    sender: str | None
    supplement: bool
    reason: str | None
    moved_from: str | None
    """The alias under which it was first stored."""
    state: State
    effect: EffectName | None
    """With `replaces`, `dropped` and `warnings`: as on its receipt."""
    replaces: list[str]
    dropped: list[str]
    warnings: list[str]
    corrects: str | None
    changes: list[Change]


def differences(kind: Kind, before: Mapping[str, Any], after: Mapping[str, Any]) -> Iterator[Change]:
    for name in {**before, **after}:
        old, new = before.get(name), after.get(name)
        if old != new and not (type(old) is type(new) is float and math.isclose(old, new, rel_tol=1e-12)):
            yield {"kind": kind, "name": name, "before": old, "after": new}


def _fields(filing: Document) -> Document:
    fields = {name: filing.get(name) for name in (*_FIELDS, *_PARTS)}
    if comparatives := fields["comparatives"]:
        fields["comparatives"] = [{k: v for k, v in each.items() if k != "sources"} for each in comparatives]
    return fields


def _corrections(old: Document, new: Document) -> list[Change]:
    rescaled = {name: value * old["scale"] / new["scale"] for name, value in old.get("items", {}).items()}
    return [
        *differences("field", _fields(old), _fields(new)),
        *differences("item", rescaled, new.get("items", {})),
        *differences("reported", old.get("reported", {}), new.get("reported", {})),
    ]


def _additions(supplement: Document, stated: Mapping[str, Document]) -> list[Change]:
    """`stated` has, for each figure, the last filing before this that states it."""
    items, reported, scale = supplement.get("items", {}), supplement.get("reported", {}), supplement["scale"]
    old_items = {name: old["items"][name] * old["scale"] / scale for name in items if (old := stated.get(name))}
    old_reported = {name: old["reported"][name] for name in reported if (old := stated.get(name))}
    return [
        *differences("field", {}, {part: supplement.get(part) for part in _PARTS}),
        *differences("item", old_items, items),
        *differences("reported", old_reported, reported),
    ]


def _lineage(versions: Sequence[Entry]) -> Iterator[tuple[Entry, Entry | None, list[Change]]]:
    """Each of one statement's filings in order, with the version that it corrects and the figures that it changes."""
    current: list[Entry] = []
    stated: dict[str, Document] = {}
    for entry in in_order(versions):
        filing = entry.filing or {}
        if "supplement" in filing:
            yield entry, None, _additions(filing, stated)
        else:
            replaced = [each for each in current if replaces(filing, each.filing or {})]
            current = [each for each in current if not replaces(filing, each.filing or {})] + [entry]
            earlier = replaced[-1] if replaced else None
            yield entry, earlier, _corrections(earlier.filing or {}, filing) if earlier else []
        stated |= dict.fromkeys(figures(filing), filing)


def _receipts(entries: Sequence[Entry]) -> dict[str, Receipt]:
    review, receipts = Review(), dict[str, Receipt]()
    for entry in entries:
        review.add(entry, receipts.setdefault(entry.filing_id, blank_receipt("")))
    return receipts


def filing_history(entries: Sequence[Entry], limit: int | None = None, language: Language = "en") -> list[Version]:
    """The latest period first, and within it the latest version. `limit` keeps only the first so many."""
    filed = [each for versions in by_statement(entries).values() for each in _lineage(versions)]
    filed = sorted(filed, key=lambda each: (each[0].end, each[0].filed_at))[::-1][:limit]
    compared = {each.filing_id: each for entry, earlier, _ in filed if earlier for each in (earlier, entry)}
    outcomes = outcomes_of_filings(list(compared.values()), entries)
    values = {name: outcome.values() for name, outcome in zip(compared, outcomes, strict=True)}
    withdrawn = {entry.filing_id: entry.received_at for entry in reversed(entries) if not entry.filing}
    receipts, state_of = _receipts(entries), states(entries)
    versions: list[Version] = []
    for entry, earlier, changes in filed:
        filing, name, receipt = entry.filing or {}, entry.filing_id, receipts[entry.filing_id]
        if earlier:
            changes += differences("ratio", values[earlier.filing_id], values[name])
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
                "sender": entry.sender,
                "supplement": "supplement" in filing,
                "reason": filing.get("reason"),
                "moved_from": entry.moved_from.issuer if entry.moved_from else None,
                "state": state_of[name],
                "effect": receipt["effect"],
                "replaces": receipt["replaces"],
                "dropped": receipt["dropped"],
                "warnings": [in_language(text, language) for text in (*doubts(filing), *receipt["warnings"])],
                "corrects": earlier.filing_id if earlier else None,
                "changes": changes,
            }
        )
    return versions
