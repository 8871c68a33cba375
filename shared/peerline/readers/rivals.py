"""Rows that state the same statement differently."""

from typing import Any

from peerline.catalogue.periods import default_quarter, month_of_iso
from peerline.catalogue.sectors import group_code, sector_code
from peerline.filings.drafts import Draft
from peerline.filings.filing import issuer_id

_NOT_COMPARED = frozenset({"filing_id", "issuer", "basis", "origin", "sources", "items", "reported"})


def refuse_rivals(drafts: list[Draft]) -> None:
    """Without `filed_at`, nothing says which of two different rows is the correction, so neither is taken."""
    first_of: dict[tuple[Any, ...], Draft] = {}
    repeated: dict[tuple[Any, ...], list[Draft]] = {}
    for draft in drafts:
        fields = draft.fields
        if "filed_at" in fields or "period_end" not in fields or "months" not in fields:
            continue
        statement = (
            issuer_id(fields.get("issuer", "")),
            fields.get("basis", "consolidated"),
            month_of_iso(fields["period_end"]),
            fields["months"],
        )
        first = first_of.setdefault(statement, draft)
        if first is not draft:
            repeated.setdefault(statement, [first]).append(draft)
    for rows in repeated.values():
        _refuse_if_different(rows)


def _content(draft: Draft) -> dict[str, Any]:
    """What a row says, however it spells it."""
    fields = draft.fields
    defaults = {"currency": "THB", "scale": 1, "quarter": default_quarter(fields["months"])}
    others = {name: value for name, value in fields.items() if name not in _NOT_COMPARED and value is not False}
    if "group" in others:
        others["group"] = group_code(others["group"])
    if "sector" in others:
        others["sector"] = sector_code(others["sector"])
    return {**fields.get("items", {}), **fields.get("reported", {}), **defaults, **others}


def _refuse_if_different(rows: list[Draft]) -> None:
    contents = [_content(row) for row in rows]
    odd = next((index for index, content in enumerate(contents) if content != contents[0]), None)
    if odd is None:
        return
    for row, own in zip(rows, contents, strict=True):
        index = odd if own == contents[0] else 0
        other = contents[index]
        name = next((name for name in own | other if own.get(name) != other.get(name)), "a figure")
        row.errors.append(
            f"filed_at: {rows[index].place} is the same statement but differs ({name} is {_shown(own.get(name))} here "
            f"and {_shown(other.get(name))} there); remove one row, or give each a filed_at"
        )


def _shown(value: Any) -> str:
    if value is None:
        return "empty"
    return f"{value:.15g}" if isinstance(value, float) else repr(value)[:80]
