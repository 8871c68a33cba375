"""Why a filing is refused, or accepted with a warning."""

from collections.abc import Iterable, Iterator, Mapping
from datetime import date, datetime, timedelta
from typing import Any, NamedTuple

from pydantic import BaseModel, ValidationError
from pydantic_core import ErrorDetails

from peerline.catalogue import RATIOS, ratios_for
from peerline.catalogue.items import ITEMS
from peerline.catalogue.periods import last_day, month_of_iso, year_to_date
from peerline.catalogue.sectors import ALL, SECTORS
from peerline.catalogue.wording import BUDDHIST_ERA, amount, unknown
from peerline.filings import adjustments
from peerline.filings.entries import Document
from peerline.filings.filing import Comparative, Covenant, Filing

# Senders' clocks may run a little ahead of ours, and the day begins 14 hours early in the easternmost time zone.
_CLOCK_SLACK = timedelta(seconds=30)
_EARLIEST_ZONE = timedelta(hours=14)
# A thousandfold slip still shows after the real figure has moved fivefold the other way.
_SUSPICIOUS_JUMP = 200

_MODELS: dict[str, type[BaseModel]] = {
    "comparatives": Comparative,
    "covenants": Covenant,
    "adjustments": adjustments.Adjustments,
    "leases": adjustments.Leases,
    "affiliates": adjustments.Affiliate,
    "hybrids": adjustments.Hybrid,
    "asset_retirement": adjustments.AssetRetirement,
    "pensions": adjustments.Obligation,
    "exchange_gains": adjustments.ExchangeGain,
    "extraordinary_items": adjustments.ExtraordinaryItem,
    "programme_costs": adjustments.ProgrammeCosts,
    "overrides": adjustments.Override,
}


def _cause(error: ErrorDetails, model: type[BaseModel]) -> str:
    path = [step for step in error["loc"] if isinstance(step, str)]
    given = repr(error["input"])[:60] if not isinstance(error["input"], dict | list) else "this"
    match error["type"]:
        case "extra_forbidden":
            parent = path[-2] if len(path) > 1 else ""
            if parent in ("items", "reported"):
                return unknown(*(("item", path[-1], ITEMS) if parent == "items" else ("ratio", path[-1], RATIOS)))
            if not parent and path[-1] in ITEMS:
                return "an item belongs inside 'items'"
            return unknown("field", path[-1], _MODELS.get(parent, model).model_fields)
        case "missing":
            hint = f"; state it, or give --{path[0]} (over HTTP, ?{path[0]}=)"
            return "required" + (hint if path in (["issuer"], ["group"], ["sector"]) else "")
        case "finite_number":
            return f"must be a finite number, not {given}; NaN and infinity are refused, so leave out what is unknown"
        case "greater_than_equal" if error["ctx"]["ge"] == 0:
            return f"must not be negative, but is {given}"
        case "value_error":
            return str(error["ctx"]["error"])
    return f"{error['msg'][0].lower()}{error['msg'][1:]}, not {given}"


def describe(invalid: ValidationError, model: type[BaseModel] = Filing) -> list[str]:
    """Each fault as `field: cause`."""
    faults = []
    for error in invalid.errors()[:20]:
        field = "".join(f"[{step}]" if isinstance(step, int) else f".{step[:80]}" for step in error["loc"])
        faults.append(f"{field.removeprefix('.')}: {_cause(error, model)}" if field else _cause(error, model))
    return [fault.encode(errors="backslashreplace").decode() for fault in faults]


def future_dates(filing: Filing, now: datetime) -> list[str]:
    faults = []
    if filing.period_end > (now + _EARLIEST_ZONE).date():
        year = filing.period_end.year
        hint = f"; for a Buddhist year, write {year - BUDDHIST_ERA}" if year > 2400 else ""
        faults.append(f"period_end: {filing.period_end} is in the future{hint}")
    if filing.filed_at and filing.filed_at > now + _CLOCK_SLACK:
        faults.append(f"filed_at: {filing.filed_at.isoformat()} is in the future")
    return faults


# A total, and items that together cannot exceed it.
_WITHIN = (
    ("total_assets", ("current_assets", "fixed_assets", "intangible_assets")),
    ("current_assets", ("cash", "short_term_investments", "trade_receivables", "inventory")),
    ("total_liabilities", ("current_liabilities", "long_term_debt", "noncurrent_lease_liabilities")),
    ("total_liabilities", ("interest_bearing_debt",)),
    ("current_liabilities", ("short_term_debt", "current_long_term_debt", "current_lease_liabilities")),
    ("interest_bearing_debt", ("short_term_debt", "current_long_term_debt", "long_term_debt")),
    ("interest_bearing_debt", ("financial_institution_loans",)),
    ("short_term_investments", ("short_term_equity_investments",)),
    ("gross_loans", ("non_performing_loans",)),
)
_RARELY_NEGATIVE = (
    "revenue",
    "total_revenue",
    "credit_sales",
    "other_operating_expenses",
    "net_premiums",
    "affiliate_investments",
    "receipts_outside_cfo",
)
_ZEROS = (0.0,) * 4
_ROUNDING = 0.001


def _doubtful_items(items: Mapping[str, float], place: str) -> Iterator[str]:
    if items and min(items.values()) < 0:
        for name, value in items.items():
            if value < 0 and ITEMS[name].negative == "size":
                yield f"{place}.{name}: a cost is positive, so {amount(value)} is read as {amount(-value)}"
            elif value < 0 and name in _RARELY_NEGATIVE:
                yield f"{place}.{name}: {amount(value)} is negative, and is used as it stands"
    for total, parts in _WITHIN:
        if total in items and (summed := sum(map(items.get, parts, _ZEROS))) > items[total] * (1 + _ROUNDING):
            stated = " + ".join(part for part in parts if part in items)
            yield f"{place}.{total}: {amount(items[total])} is less than {stated} ({amount(summed)})"
    if "total_assets" in items and "total_liabilities" in items and "total_equity" in items:
        assets, claims = items["total_assets"], items["total_liabilities"] + items["total_equity"]
        if abs(assets - claims) > _ROUNDING * assets:
            yield (
                f"{place}: the balance sheet does not balance; total_assets is {amount(assets)}, "
                f"total_liabilities + total_equity is {amount(claims)}"
            )


class Size(NamedTuple):
    """An issuer's total assets at one month's end, in units of the currency."""

    end: int
    total_assets: float
    currency: str


def size_of(filing: Document, body: Document | None = None) -> Size:
    body = body or filing
    assets = body.get("items", {}).get("total_assets", 0) * filing["scale"]
    return Size(month_of_iso(body["period_end"]), assets, filing["currency"])


def nearest_size(size: Size, earlier: Iterable[Size]) -> Size | None:
    """Of sizes in order of receipt, the last of those nearest in time. `accept.lua` makes the same choice."""
    usable = [other for other in earlier if other.total_assets and other.currency == size.currency]
    return min(reversed(usable), key=lambda other: abs(other.end - size.end), default=None)


def scale_warnings(filing: Document, other: Size | None) -> list[str]:
    own = size_of(filing)
    if not other or not own.total_assets or not other.total_assets:
        return []
    factor = max(own.total_assets / other.total_assets, other.total_assets / own.total_assets)
    if factor < _SUSPICIOUS_JUMP:
        return []
    way = "larger" if own.total_assets > other.total_assets else "smaller"
    return [
        f"items.total_assets: {factor:,.0f} times {way} than at {last_day(other.end)}; "
        f"check the scale, which is {amount(filing['scale'])} here"
    ]


def doubts(filing: Document) -> list[str]:
    """What is doubtful in a filing by itself."""
    found = list(_doubtful_items(filing.get("items", {}), "items"))
    for index, comparative in enumerate(filing.get("comparatives", ())):
        found += _doubtful_items(comparative["items"], f"comparatives[{index}].items")
        found += scale_warnings(filing, size_of(filing, comparative))
    if filing["sector"] not in SECTORS and filing["sector"] != ALL:
        found.append(f"sector: {filing['sector']} is an unknown sector to SET, so it forms a cohort of its own")
    if "filed_at" in filing and date.fromisoformat(filing["filed_at"][:10]) < date.fromisoformat(filing["period_end"]):
        found.append("filed_at: earlier than the end of the period")
    if filing["months"] > year_to_date(filing["months"], filing["quarter"]):
        found.append(f"months: {filing['months']} is more than the year to date at fiscal quarter {filing['quarter']}")
    if "adjustments" in filing and (filing["group"] != "general" or filing["special_purpose"]):
        found.append("adjustments: this kind of issuer has no TRIS ratios, so only a covenant can use them")
    if "reported" in filing:
        found += _unused_ratios(filing)
    return found


def _unused_ratios(filing: Mapping[str, Any]) -> list[str]:
    applicable = ratios_for(filing["group"], filing["special_purpose"])
    return [
        f"reported.{ratio}: not a ratio of this kind of issuer, so it is kept but not shown"
        for ratio in filing["reported"]
        if ratio not in applicable
    ]
