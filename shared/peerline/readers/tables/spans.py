"""The months of filings whose table does not state them, where the other filings settle it."""

from collections import Counter, defaultdict
from itertools import pairwise
from statistics import median_low
from typing import Any

from peerline.catalogue.items import ITEMS
from peerline.catalogue.periods import default_quarter, month_of_iso
from peerline.catalogue.wording import Said, day_label
from peerline.filings.drafts import Draft
from peerline.filings.year_ends import ASSUMED
from peerline.readers.tables.drafting import Piece

# A year to date grows by a third or more each quarter, if the quarters are alike. Seasons blunt that.
_FLAT, _LEVEL = 1.08, 1.2
_YEAR_SIZED = 2.5
_FLOWS = {name for name, item in ITEMS.items() if item.kind == "flow"} | {
    "parent_profit",
    "minority_profit",
    "whole_profit",
    "some_depreciation",
}
_YEARS_TAKEN = Said(
    "months: taken as 12, since the table's dates are years apart",
    "months: ถือเป็น 12 เดือน เพราะวันที่ในตารางห่างกันเป็นปี",
)
_QUARTERS_TAKEN = Said(
    "months: taken as 3, since the table's quarters are not years to date",
    "months: ถือเป็น 3 เดือน เพราะตัวเลขรายไตรมาสในตารางไม่ใช่ยอดสะสม",
)


def _flows(draft: Draft) -> list[str]:
    return [name for name in draft.fields.get("items", ()) if name in _FLOWS]


def _end(draft: Draft) -> int:
    return month_of_iso(draft.fields["period_end"])


def settle_spans(drafts: list[Draft]) -> None:
    series: dict[tuple[Any, ...], list[Draft]] = defaultdict(list)
    for draft in drafts:
        fields = draft.fields
        if "period_end" in fields:
            series[fields.get("issuer"), fields.get("basis", "consolidated")].append(draft)
    for own in series.values():
        open_ = [draft for draft in own if "months" not in draft.fields]
        flowing = [draft for draft in open_ if _flows(draft)]
        _settle_series(own, flowing)
        longest = {_end(draft): draft for draft in sorted(own, key=lambda draft: draft.fields.get("months", 0))}
        beside = {end: draft.fields.copy() for end, draft in longest.items() if "months" in draft.fields}
        years = _year_ends(open_)
        for draft in open_:
            if not _flows(draft):
                _settle_balances(draft.fields, beside.get(_end(draft)), len(years) > 2 and _end(draft) in years)


def _settle_series(own: list[Draft], open_: list[Draft]) -> None:
    # One sheet may hold years and another quarters.
    by_sheet: dict[str | None, list[Draft]] = defaultdict(list)
    for draft in open_:
        by_sheet[draft.sheet if isinstance(draft, Piece) else None].append(draft)
    others = []
    for drafts in by_sheet.values():
        years = _year_ends(drafts)
        runs = Counter(end % 12 for end in years)
        for draft in drafts:
            if _end(draft) in years and "quarter" not in draft.fields:
                draft.fields |= {"months": 12, ASSUMED: "yearly" if runs[_end(draft) % 12] > 2 else "annual"}
                draft.warnings.append(_YEARS_TAKEN)
            else:
                others.append(draft)
    quarters = _quarters_alone(own, others)
    for draft in others:
        _settle_quarter(draft, _end(draft) in quarters)


def _year_ends(drafts: list[Draft]) -> set[int]:
    """The ends that lie whole years from a neighbour, with no other date between."""
    ends = sorted({_end(draft) for draft in drafts})
    return {end for pair in pairwise(ends) if (pair[1] - pair[0]) % 12 == 0 for end in pair}


def _quarters_alone(own: list[Draft], open_: list[Draft]) -> set[int]:
    """The ends of single quarters: one stands beside the year to its date, or their revenue does not pile up."""
    to_date = {(_end(draft), draft.fields["months"]): draft for draft in own if "months" in draft.fields}
    numbers = {_end(draft): draft.fields.get("quarter", 0) for draft in open_}
    revenue = {
        _end(draft): sales
        for draft in own
        if draft.fields.get("months", 3) == 3
        and (sales := (items := draft.fields.get("items", {})).get("total_revenue") or items.get("revenue"))
    }
    steps = {end: now / revenue[end - 3] for end, now in revenue.items() if end - 3 in revenue and end in numbers}
    # Where the quarters are not numbered, one step in four may be the start of a new year.
    flat = {end for end, step in steps.items() if step < _FLAT}
    level = [end for end, step in steps.items() if step < _LEVEL]
    if not (
        any(_differ(draft, to_date.get((_end(draft), 3 * numbers[_end(draft)]))) for draft in open_)
        or any(numbers[end] or (end - 3 in flat and min(steps[end], steps[end - 3]) > 1 / _YEAR_SIZED) for end in flat)
        or sum(steps[end] > 1 / _YEAR_SIZED for end in level) > max(len(steps) / 2, 1)
    ):
        return set()
    # A whole year may stand among them.
    usual = median_low(revenue.values()) if revenue else 0
    return {end for end in numbers if numbers[end] or 0 < revenue.get(end, 0) < _YEAR_SIZED * usual}


def _differ(draft: Draft, other: Draft | None) -> bool:
    theirs = other.fields.get("items", {}) if other else {}
    return any(name in theirs and theirs[name] != draft.fields["items"][name] for name in _flows(draft))


def _settle_balances(fields: dict[str, Any], beside: dict[str, Any] | None, is_yearly: bool) -> None:
    """A balance belongs to a date, so its span only says where in the year that is."""
    if beside and (fields.get("quarter") in (None, beside.get("quarter", default_quarter(beside["months"])))):
        fields |= {name: beside[name] for name in ("months", "quarter") if name in beside}
        if ASSUMED in beside and beside[ASSUMED] not in ("fiscal", "split", "quarter"):
            fields.setdefault(ASSUMED, beside[ASSUMED])
    elif "quarter" in fields and fields.get(ASSUMED) != "calendar":
        fields["months"] = 3 * fields["quarter"]
    elif is_yearly and "quarter" not in fields:
        fields |= {"months": 12, ASSUMED: "yearly"}
    else:
        fields.pop("quarter", None)
        fields |= {"months": month_of_iso(fields["period_end"]) % 12 + 1, ASSUMED: "to_date"}


def _settle_quarter(draft: Draft, is_alone: bool) -> None:
    fields, end = draft.fields, _end(draft)
    quarter, flows = fields.get("quarter"), [name for name in _flows(draft) if name in ITEMS]
    if is_alone:
        fields["months"] = 3
        if not quarter:
            fields |= {"quarter": default_quarter(end % 12 + 1), ASSUMED: "calendar"}
        draft.doubt(_QUARTERS_TAKEN, flows)
    elif not draft.errors:
        day, en, th = fields["period_end"], "the year", "สะสมตั้งแต่ต้นปี"
        if quarter:
            en, th = f"the {3 * quarter} months", f"สะสม {3 * quarter} เดือน"
        draft.errors.append(
            Said(
                f"months: required; the flows to {day} could be of that quarter alone or of {en} to that date, "
                "so add a months column or row",
                f"months: ต้องระบุ เพราะตัวเลขงวดสิ้นสุด {day_label(day, 'th')} อาจเป็นของไตรมาสเดียวหรือ{th} "
                "ให้เพิ่มคอลัมน์หรือแถว months",
            )
        )
