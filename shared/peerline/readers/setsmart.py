"""The financial data of SETSMART, the Stock Exchange of Thailand's API."""

from typing import Any

from peerline.catalogue.periods import month_of
from peerline.catalogue.wording import Said
from peerline.filings.drafts import Draft
from peerline.readers.json_records import check_row_count
from peerline.readers.rivals import refuse_rivals
from peerline.readers.values import cell_text, is_dash, parse_date, parse_number

# Flows accumulate from the start of the year, cash flows too although their names do not say so.
_ITEMS = {
    "totalAssets": "total_assets",
    "totalLiabilities": "total_liabilities",
    "totalEquity": "total_equity",  # with non-controlling interests, unlike shareholderEquity
    "totalRevenueAccum": "total_revenue",
    "ebitAccum": "ebit",
    "netProfitAccum": "net_profit",  # the parent's share, until `_complete_profit` has seen it
    "operatingCashFlow": "operating_cash_flow",
}
_BASES = {"C": "consolidated", "E": "equity_method", "U": "separate"}
_QUARTERS = {"1": 1, "2": 2, "3": 3, "4": 4, "9": 4}  # 9 is SET's mark for a whole year
_MARGIN, _PARENTS_EQUITY = "netProfitMarginAccum", "shareholderEquity"
_NAMING = {"symbol", "year", "quarter", "dateAsof", "accountPeriod", "financialStatementType"}
_USED = {*_ITEMS, *_NAMING, _MARGIN, _PARENTS_EQUITY}
# Minority interests up to this share of equity leave the parent's profit a fair stand-in for the whole.
_SLIGHT = 0.05


def _is_record(record: Any) -> bool:
    return isinstance(record, dict) and "symbol" in record and ("dateAsof" in record or "accountPeriod" in record)


def is_setsmart(records: list[Draft]) -> bool:
    return any(_is_record(record.fields) for record in _unwrapped(records)[:20])


def _unwrapped(records: list[Draft]) -> list[Draft]:
    """A saved reply may hold its records under `data`."""
    inner = records[0].fields.get("data") if len(records) == 1 and not records[0].errors else None
    if not isinstance(inner, list):
        return records
    check_row_count(len(inner))
    return [Draft(record if isinstance(record, dict) else {}, f"row {row}") for row, record in enumerate(inner, 1)]


def read_setsmart(records: list[Draft]) -> list[Draft]:
    drafts = [record if record.errors else _filing(record.fields, record.place) for record in _unwrapped(records)]
    refuse_rivals([draft for draft in drafts if not draft.errors])
    return drafts


def _text(record: dict[str, Any], key: str) -> str:
    return "" if record.get(key) is None else cell_text(record[key])


def _filing(record: dict[str, Any], place: str) -> Draft:
    draft = Draft({"currency": "THB", "scale": 1000, "origin": f"SETSMART {place}"}, place)
    if not _is_record(record):
        draft.errors.append("not a SETSMART record like the others: it needs symbol and dateAsof")
        return draft
    if symbol := _text(record, "symbol"):
        draft.fields["issuer"] = symbol
    kind = _text(record, "financialStatementType")
    if basis := _BASES.get(kind.upper()):
        draft.fields["basis"] = basis
    else:
        draft.errors.append(f"financialStatementType: {kind[:40]!r} is not C, E or U")
    _read_period(record, draft)
    _read_items(record, draft)
    _complete_profit(record, draft)
    if unused := [key[:80] for key in record if key not in _USED]:
        draft.unread.append(f"SETSMART fields that are not used: {', '.join(unused)}")
    return draft


def _read_period(record: dict[str, Any], draft: Draft) -> None:
    """`quarter` counts from January where `accountPeriod` is C, and from the issuer's own year start where it is F.

    For C, SET recasts the flows of an issuer with another year end, so either way they span three months a quarter.
    """
    day, number = _text(record, "dateAsof"), _text(record, "quarter")
    end, quarter = parse_date(day), _QUARTERS.get(number.upper().removeprefix("Q"))
    if end is None or (end != parse_date(day, "month_first") and end.day <= 12):
        draft.errors.append(f"dateAsof: {day[:40]!r} is not a date such as 2025-09-30")
    elif quarter is None:
        draft.errors.append(f"quarter: {number[:40]!r} is not 1, 2, 3 or 4")
    elif _text(record, "accountPeriod").upper() == "C" and abs((month_of(end) + 1 - 3 * quarter + 6) % 12 - 6) > 2:
        draft.errors.append(f"quarter: calendar quarter {quarter} cannot end on {end}, so the span of flows is unclear")
    else:
        draft.fields |= {"period_end": end.isoformat(), "months": 3 * quarter}


def _read_items(record: dict[str, Any], draft: Draft) -> None:
    items, sources = {}, {}
    for key, item in _ITEMS.items():
        value = record.get(key)
        if value is None or value == "" or is_dash(value):
            continue
        amount = parse_number(value)
        if amount is None:
            draft.errors.append(f"{key}: {str(value)[:40]!r} is not a number")
        else:
            items[item], sources[item] = amount, f"SETSMART {key}"
    draft.fields |= {"items": items, "sources": sources}


def _number(record: dict[str, Any], key: str) -> float | None:
    return None if record.get(key) is None else parse_number(record[key])


def _complete_profit(record: dict[str, Any], draft: Draft) -> None:
    """SET gives only the parent's share as an amount, but its margin is of the whole profit."""
    items, sources = draft.fields["items"], draft.fields["sources"]
    parents, revenue, margin = items.get("net_profit"), items.get("total_revenue"), _number(record, _MARGIN)
    if revenue and margin is not None:
        # A saved copy may round the margin to two places.
        rounding = 0.005 if round(margin, 2) == margin else 1e-9
        if parents is None or abs(parents / revenue * 100 - margin) > rounding:
            items["net_profit"] = round(margin * revenue / 100, 2)
            sources["net_profit"] = f"SETSMART {_MARGIN} × totalRevenueAccum"
        return
    equity, parents_equity = items.get("total_equity"), _number(record, _PARENTS_EQUITY)
    minorities = None if equity is None or parents_equity is None else abs(equity - parents_equity)
    if parents is None or minorities == 0 or draft.fields.get("basis") != "consolidated":
        return
    en = f"netProfitAccum is only the parent's share, and the whole needs {_MARGIN} and totalRevenueAccum"
    th = f"netProfitAccum เป็นเพียงกำไรส่วนของบริษัทใหญ่ การหากำไรทั้งหมดต้องมี {_MARGIN} และ totalRevenueAccum"
    if minorities is not None and minorities > _SLIGHT * abs(equity):
        del items["net_profit"], sources["net_profit"]
        draft.doubt(Said(f"net_profit is unknown: {en}", f"ไม่ทราบกำไรสุทธิ: {th}"), ["net_profit"])
    else:
        draft.doubt(Said(f"net_profit may lack the minorities' share: {en}", th), ["net_profit"])
