"""A plain, slow second implementation of the period rules, for five ratios. It shares no code with the product.

Where the rules leave several equally good statements or sums, it gives every value that they allow.
"""

from datetime import date, datetime
from itertools import product
from math import ceil

BASES = ["consolidated", "equity_method", "separate"]


def month(statement):
    day = date.fromisoformat(statement["period_end"])
    return day.year * 12 + day.month - (1 if day.day > 15 else 2)


def fiscal_quarter(filing):
    return filing.get("quarter") or min(4, ceil(filing["months"] / 3))


def in_force(filings, withdrawn):
    # An undated filing is filed on receipt, which is after every stated date.
    def filed(position):
        filing = filings[position]
        if "filed_at" not in filing:
            return 1, position
        return 0, datetime.fromisoformat(filing["filed_at"]), filing["filing_id"]

    kept = {}
    for filing in (filings[position] for position in sorted(range(len(filings)), key=filed)):
        if filing["filing_id"] not in withdrawn:
            kept[filing["basis"], month(filing), filing["months"]] = filing
    return list(kept.values())


def by_period(filings):
    chosen = {}
    for filing in sorted(filings, key=lambda f: (month(f), -BASES.index(f["basis"]), f["months"])):
        year, index = divmod(month(filing), 12)
        chosen[f"{year}Q{index // 3 + 1}"] = filing
        if fiscal_quarter(filing) == 4:
            chosen[str(year)] = filing
    return chosen


def with_totals(items):
    items = {"capitalized_interest": 0, **items}
    for total, parts in (
        ("ebit", ("profit_before_tax", "interest_expense")),
        ("ebitda", ("ebit", "depreciation_amortization")),
        ("total_revenue", ("revenue",)),
    ):
        if total not in items and all(part in items for part in parts):
            items[total] = sum(items[part] for part in parts)
    return items


def spans_for(own, filings):
    """The figures that one filing may use, by first and last month."""

    def scaled(statement, filing):
        return {name: amount * filing["scale"] for name, amount in statement["items"].items()}

    def span(statement):
        return month(statement) - statement["months"], month(statement)

    alike = {span(f): f for f in filings if (f["basis"], f["currency"]) == (own["basis"], own["currency"])}
    spans = {key: scaled(filing, filing) for key, filing in alike.items()}
    for printed in own.get("comparatives", ()):
        twin, filed = alike.get(span(printed), {}), spans.get(span(printed), {})
        twin_is_later = "filed_at" in twin and "filed_at" in own and twin["filed_at"] > own["filed_at"]
        spans[span(printed)] = scaled(printed, own) | filed if twin_is_later else filed | scaled(printed, own)
    return {key: with_totals(items) for key, items in spans.items() if 0 <= month(own) - key[1] <= 24}


def sums(spans, names, start, end):
    """The flows from `start` to `end`, by each way of adding and subtracting the fewest statements."""
    usable = {key: items for key, items in spans.items() if all(name in items for name in names)}
    walks = [([start], dict.fromkeys(names, 0))]
    while walks:
        if done := [total for points, total in walks if points[-1] == end]:
            return done
        walks = [
            ([*points, to], {name: total[name] + sign * items[name] for name in names})
            for points, total in walks
            for (first, last), items in usable.items()
            for at, to, sign in ((first, last, 1), (last, first, -1))
            if at == points[-1] and to not in points
        ]
    return []


def first_span(lengths, attempt):
    """What the first possible span gives, and whether that falls short of the one wanted."""
    for length in lengths:
        if found := attempt(length):
            return found, length != lengths[0]
    return [], False


def result(fractions, part_year, *, never_negative=False, notes=()):
    """Every allowed value with its status and notes, from pairs of numerator and denominator."""

    def one(above, below):
        if below == 0:
            return None, "zero_denominator", ()
        meaningless = never_negative and above / below < 0
        return above / below, "not_meaningful" if meaningless else "part_year" if part_year else "ok", notes

    return [one(*fraction) for fraction in fractions] or [(None, "missing_input", ())]


def ratios(own, filings):
    spans, end, months = spans_for(own, filings), month(own), own["months"]
    closing = spans[end - months, end]
    to_date = months if fiscal_quarter(own) == 4 and months != 3 else 3 * fiscal_quarter(own)

    def flows(names, *lengths):
        return first_span(lengths, lambda length: sums(spans, names, end - length, end))

    def balance(name):
        return [closing[name]] if name in closing else []

    def revenues(length):
        now, before = (sums(spans, ["total_revenue"], last - length, last) for last in (end, end - 12))
        return [(a["total_revenue"], b["total_revenue"]) for a, b in product(now, before)]

    found = {}
    gearing = product(balance("total_liabilities"), balance("total_equity"))
    found["sec.debt_to_equity"] = result(gearing, False, never_negative=True)

    totals, short = flows(["ebitda", "interest_expense", "capitalized_interest"], to_date, months)
    found["sec.icr"] = result([(t["ebitda"], t["interest_expense"] + t["capitalized_interest"]) for t in totals], short)

    totals, short = flows(["ebitda"], 12, to_date, months)
    pairs = product(balance("interest_bearing_debt"), [total["ebitda"] for total in totals])
    found["sec.ibd_to_ebitda"] = result(pairs, short, never_negative=True)

    totals, short = flows(["ebit"], 12, to_date, months)
    opening = [items["total_assets"] for key, items in spans.items() if key[1] == end - 12 and "total_assets" in items]
    averages = [(now + before) / 2 for now in balance("total_assets") for before in opening or [now]]
    pairs = product([100 * total["ebit"] for total in totals], averages)
    found["sec.roa"] = result(pairs, short, notes=() if opening else ("closing_balance_only",))

    pairs, short = first_span((to_date, months), revenues)
    found["sec.revenue_growth"] = result([(100 * (now - before), before) for now, before in pairs], short)
    return found
