"""Why a filing is refused, or accepted with a warning."""

from collections.abc import Iterator, Mapping, Sequence
from datetime import datetime, timedelta
from math import inf
from typing import NamedTuple

from pydantic import BaseModel, ValidationError
from pydantic_core import ErrorDetails

from peerline.catalogue import RATIOS, ratios_for
from peerline.catalogue.items import ITEMS
from peerline.catalogue.periods import last_day, month_of_iso, year_to_date
from peerline.catalogue.sectors import ALL, SECTORS
from peerline.catalogue.wording import BUDDHIST_ERA, Said, amount, day_label, unknown
from peerline.filings import adjustments
from peerline.filings.entries import Document
from peerline.filings.filing import Comparative, Covenant, Filing

# Senders' clocks may run a little ahead of ours, and the day begins 14 hours early in the easternmost time zone.
_CLOCK_SLACK = timedelta(seconds=30)
_EARLIEST_ZONE = timedelta(hours=14)
# A thousandfold slip still shows after the real figure has moved fivefold the other way.
SUSPICIOUS_JUMP = 200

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
WITHIN: tuple[tuple[str, tuple[str, ...]], ...] = (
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
# A total, the parts that must be stated, and others: together they are never SUSPICIOUS_JUMP times less than it.
MOST_OF = (
    (
        "interest_bearing_debt",
        ("short_term_debt", "long_term_debt"),
        ("current_long_term_debt", "current_lease_liabilities", "noncurrent_lease_liabilities"),
    ),
    ("current_assets", ("cash", "trade_receivables", "inventory"), ("short_term_investments",)),
    ("total_assets", ("current_assets", "fixed_assets"), ("intangible_assets", "gross_loans", "investment_assets")),
    ("total_liabilities", ("current_liabilities", "long_term_debt"), ("noncurrent_lease_liabilities",)),
    ("total_revenue", ("revenue",), ("recurring_other_income",)),
    ("ebitda", ("ebit", "depreciation_amortization"), ()),
)
RARELY_NEGATIVE = (
    "revenue",
    "total_revenue",
    "credit_sales",
    "other_operating_expenses",
    "net_premiums",
    "affiliate_investments",
    "receipts_outside_cfo",
)
# Regulators' floors are far above these percentages, so a smaller positive value was typed as a fraction.
FRACTION_BELOW = {"sec.car": 1, "sec.tier1": 1, "sec.ncr": 1, "sec.lcr": 10, "sec.nsfr": 10, "sec.insurer_car": 10}
ROUNDING = 0.001
# What statements are compared by, best first. The filing log stores them in this order.
OUTLINE_ITEMS = (
    "total_assets",
    "revenue",
    "total_liabilities",
    "current_assets",
    "total_equity",
    "interest_bearing_debt",
)
_REVENUE = OUTLINE_ITEMS.index("revenue")
# Neither of these shows a change of scale by itself.
SWINGING = {"total_equity", "interest_bearing_debt"}
# Revenue within this factor of another statement's, over a span this many times as long or short, has the wrong months.
ALIKE, UNLIKE_SPANS = 1.3, 3
_ZEROS = (0.0,) * 4


def _signs(items: Mapping[str, float], place: str) -> Iterator[Said]:
    if items and min(items.values()) < 0:
        for name, value in items.items():
            if value < 0 and ITEMS[name].negative == "size":
                yield Said(
                    f"{place}.{name}: a cost is positive, so {amount(value)} is read as {amount(-value)}",
                    f"{place}.{name}: ค่าใช้จ่ายเป็นค่าบวก จึงอ่าน {amount(value)} เป็น {amount(-value)}",
                )
            elif value < 0 and name in RARELY_NEGATIVE:
                yield Said(
                    f"{place}.{name}: {amount(value)} is negative, and is used as it stands",
                    f"{place}.{name}: {amount(value)} เป็นค่าติดลบ และใช้ตามที่ระบุ",
                )


# A warning, and the items or reported ratios that it is about.
Concern = tuple[Said, tuple[str, ...]]


def _sums(items: Mapping[str, float], place: str) -> Iterator[Concern]:
    for total, parts in WITHIN:
        if total in items and (summed := sum(map(items.get, parts, _ZEROS))) > items[total] * (1 + ROUNDING):
            stated = [part for part in parts if part in items]
            start, named = f"{place}.{total}: {amount(items[total])}", f"{' + '.join(stated)} ({amount(summed)})"
            yield Said(f"{start} is less than {named}", f"{start} น้อยกว่า {named}"), (total, *stated)
    for total, parts, others in MOST_OF:
        # The first part alone clears nearly every filing.
        if total in items and items[total] >= SUSPICIOUS_JUMP * abs(items.get(parts[0], inf)):
            yield from _far_above(items, place, total, parts, others)
    if "total_assets" in items and "total_liabilities" in items and "total_equity" in items:
        assets, claims = items["total_assets"], items["total_liabilities"] + items["total_equity"]
        if abs(assets - claims) > ROUNDING * assets:
            text = Said(
                f"{place}: the balance sheet does not balance; total_assets is {amount(assets)}, "
                f"total_liabilities + total_equity is {amount(claims)}",
                f"{place}: งบแสดงฐานะการเงินไม่ดุล สินทรัพย์รวมเท่ากับ {amount(assets)} "
                f"แต่หนี้สินรวมบวกส่วนของผู้ถือหุ้นเท่ากับ {amount(claims)}",
            )
            yield text, ("total_assets", "total_liabilities", "total_equity")


def _far_above(
    items: Mapping[str, float], place: str, total: str, parts: tuple[str, ...], others: tuple[str, ...]
) -> Iterator[Concern]:
    stated = [part for part in parts + others if part in items]
    summed = sum(abs(items[part]) for part in stated)
    if summed and items[total] >= SUSPICIOUS_JUMP * summed and all(part in items for part in parts):
        start, factor = f"{place}.{total}: {amount(items[total])}", f"{items[total] / summed:,.0f}"
        named = f"{' + '.join(stated)} ({amount(summed)})"
        text = Said(
            f"{start} is {factor} times the sum of its parts, {named}; check that all are in one unit",
            f"{start} เป็น {factor} เท่าของผลรวมรายการย่อย {named} โปรดตรวจสอบว่าใช้หน่วยเดียวกัน",
        )
        yield text, (total, *stated)


def _fractions(reported: Mapping[str, float]) -> Iterator[Concern]:
    for ratio, value in reported.items():
        if 0 < value < FRACTION_BELOW.get(ratio, 0):
            given, meant = amount(value), amount(100 * value)
            text = Said(
                f"reported.{ratio}: {given} looks like a fraction, but is used as {given}%; write {meant} for {meant}%",
                f"reported.{ratio}: {given} น่าจะเป็นสัดส่วน แต่ถูกใช้เป็น {given}% หากหมายถึง {meant}% ให้ระบุ {meant}",
            )
            yield text, (ratio,)


def figure_doubts(items: Mapping[str, float], reported: Mapping[str, float]) -> list[Concern]:
    """The figures of one statement that can hardly be meant."""
    return [*_sums(items, "items"), *_fractions(reported)] if reported else list(_sums(items, "items"))


class Outline(NamedTuple):
    """As much of a statement as comparing it with another takes."""

    end: int
    months: int
    quarter: int
    currency: str
    amounts: tuple[float, ...]  # of OUTLINE_ITEMS, in units of the currency; 0 where absent


def outline_of(filing: Document, comparative: Document | None = None) -> Outline:
    body = comparative or filing
    items, scale = body.get("items", {}), filing["scale"]
    amounts = [items.get(name, 0.0) * scale for name in OUTLINE_ITEMS]
    if "total_revenue" in items:
        amounts[_REVENUE] = items["total_revenue"] * scale
    return Outline(month_of_iso(body["period_end"]), body["months"], filing["quarter"], filing["currency"], (*amounts,))


def _times(factor: float) -> float:
    return max(factor, 1 / factor) if factor else inf


def _jump(own: Outline, other: Outline) -> tuple[str, float] | None:
    """What best compares the sizes of two statements, and how many times larger it is in the first."""
    if own.amounts[0] and other.amounts[0]:
        return "items.total_assets", own.amounts[0] / other.amounts[0]
    factors = {
        name: abs(mine / theirs) * (other.months / own.months if name == "revenue" else 1)
        for name, mine, theirs in zip(OUTLINE_ITEMS, own.amounts, other.amounts, strict=True)
        if mine and theirs
    }
    if len(factors) < 2 and factors.keys() <= SWINGING:
        return None
    ordered = sorted(factors.values())
    # Of the two in the middle the milder, so that most items must have jumped.
    return "items", min(ordered[(len(ordered) - 1) // 2], ordered[len(ordered) // 2], key=_times)


def _rescaled(scale: float, other: Outline, place: str, factor: float) -> list[Said]:
    if _times(factor) < SUSPICIOUS_JUMP:
        return []
    times, end = f"{_times(factor):,.0f}", last_day(other.end).isoformat()
    en, th = ("larger", "มากกว่า") if factor > 1 else ("smaller", "น้อยกว่า")
    return [
        Said(
            f"{place}: {times} times {en} than at {end}; check the scale, which is {amount(scale)} here",
            f"{place}: {th} ณ {day_label(end, 'th')} ถึง {times} เท่า โปรดตรวจสอบหน่วย ซึ่งงบนี้ใช้ {amount(scale)}",
        )
    ]


def scale_doubt(scale: float, own: Outline, other: Outline) -> list[Said] | None:
    """Empty if two statements in one currency are of a size; None if they have nothing to be compared by."""
    jump = _jump(own, other)
    return _rescaled(scale, other, *jump) if jump else None


def _wrong_months(own: Outline, other: Outline) -> list[Said]:
    mine, theirs = own.amounts[_REVENUE], other.amounts[_REVENUE]
    if min(mine, theirs) <= 0 or _times(mine / theirs) > ALIKE or _times(own.months / other.months) < UNLIKE_SPANS:
        return []
    end = last_day(other.end).isoformat()
    return [
        Said(
            f"months: {own.months}, but revenue is about that of the {other.months} months to {end}; check both spans",
            f"months: ระบุ {own.months} เดือน แต่รายได้ใกล้เคียงกับงวด {other.months} เดือน สิ้นสุด {day_label(end, 'th')} "
            "โปรดตรวจสอบจำนวนเดือนของทั้งสองงวด",
        )
    ]


def against_others(filing: Document, others: Sequence[Outline], own: Outline | None = None) -> list[Said]:
    """What is doubtful beside the nearest in time of the issuer's other filings, which are in order of receipt."""
    if not others:
        return []
    own = own or outline_of(filing)
    end, currency = own.end, own.currency
    for other in reversed(sorted(others, key=lambda other: -abs(other.end - end))):  # noqa: C413 (the last of a tie)
        if other.currency == currency and (jump := _jump(own, other)):
            return _rescaled(filing["scale"], other, *jump) + _wrong_months(own, other)
    return []


def figure_warnings(filing: Document) -> list[Said]:
    """The figures of a filing that can hardly be meant."""
    found = [text for text, _ in figure_doubts(filing.get("items", {}), filing.get("reported", {}))]
    for index, comparative in enumerate(filing.get("comparatives", ())):
        found += [text for text, _ in _sums(comparative["items"], f"comparatives[{index}].items")]
        found += scale_doubt(filing["scale"], outline_of(filing), outline_of(filing, comparative)) or ()
    return found


def doubts(filing: Document) -> list[Said]:
    """What is doubtful in a filing by itself."""
    found = [*_signs(filing.get("items", {}), "items"), *figure_warnings(filing), *_odd_fields(filing)]
    for index, comparative in enumerate(filing.get("comparatives", ())):
        found += _signs(comparative["items"], f"comparatives[{index}].items")
    if "group" in filing and ("reported" in filing or "adjustments" in filing):
        found += _unused(filing)
    return found


def _odd_fields(filing: Document) -> Iterator[Said]:
    sector, months, quarter = filing.get("sector", ALL), filing["months"], filing["quarter"]
    if sector not in SECTORS and sector != ALL:
        yield Said(
            f"sector: {sector} is an unknown sector to SET, so it forms a cohort of its own",
            f"sector: {sector} ไม่ใช่หมวดธุรกิจของตลาดหลักทรัพย์ฯ จึงแยกเป็นกลุ่มเปรียบเทียบของตนเอง",
        )
    if "filed_at" in filing and filing["filed_at"][:10] < filing["period_end"]:
        yield Said("filed_at: earlier than the end of the period", "filed_at: วันที่ยื่นอยู่ก่อนวันสิ้นงวด")
    if months > year_to_date(months, quarter):
        yield Said(
            f"months: {months} is more than the year to date at fiscal quarter {quarter}",
            f"months: {months} เดือน ยาวกว่างวดสะสมถึงไตรมาส {quarter}",
        )
    elif months % 3 and all(other["months"] != months for other in filing.get("comparatives", ())):
        yield Said(
            f"months: {months} is no whole number of quarters; check it, unless the issuer's year end has moved",
            f"months: {months} เดือนไม่ครบไตรมาส โปรดตรวจสอบ เว้นแต่ผู้ออกเปลี่ยนรอบบัญชี",
        )


def _unused(filing: Document) -> Iterator[Said]:
    if "adjustments" in filing and (filing["group"] != "general" or filing["special_purpose"]):
        yield Said(
            "adjustments: this kind of issuer has no TRIS ratios, so only a covenant can use them",
            "adjustments: ผู้ออกประเภทนี้ไม่มีอัตราส่วนของทริสเรทติ้ง รายการปรับปรุงจึงใช้ได้กับข้อกำหนดทางการเงินเท่านั้น",
        )
    applicable = ratios_for(filing["group"], filing["special_purpose"])
    for ratio in filing.get("reported", ()):
        if ratio not in applicable:
            yield Said(
                f"reported.{ratio}: not a ratio of this kind of issuer, so it is kept but not shown",
                f"reported.{ratio}: ไม่ใช่อัตราส่วนของผู้ออกประเภทนี้ จึงเก็บไว้แต่ไม่แสดง",
            )
