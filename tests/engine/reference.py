"""A plain, slow second implementation of the method, for eight ratios. It shares no code with the product.

Where the rules leave several equally good statements or sums, it gives every value that they allow.
"""

from calendar import monthrange
from dataclasses import dataclass, field, replace
from datetime import date
from itertools import product
from math import ceil

BASES = ["consolidated", "equity_method", "separate"]
FLOWS = {"revenue", "total_revenue", "ebit", "ebitda", "profit_before_tax", "net_profit", "interest_expense"}
FLOWS |= {"capitalized_interest", "depreciation_amortization"}
TOTALS = {
    "ebit": ("profit_before_tax", "interest_expense"),
    "ebitda": ("ebit", "depreciation_amortization"),
    "total_revenue": ("revenue",),
}
ZEROS = dict.fromkeys(("capitalized_interest", "perpetual_debentures", "employee_benefit_obligations"), 0)


def month(statement):
    day = date.fromisoformat(statement["period_end"])
    return day.year * 12 + day.month - (1 if day.day > 15 else 2)


def fiscal_quarter(filing):
    return filing.get("quarter") or min(4, ceil(filing["months"] / 3))


@dataclass(eq=False)
class Source:
    """A filing, or a comparative in it."""

    filing: dict
    body: dict
    balances_only: bool = False

    def amounts(self):
        stated = self.body.get("items", {}).items()
        return {name: n * self.filing["scale"] for name, n in stated if not (self.balances_only and name in FLOWS)}


@dataclass(eq=False)
class Span:
    end: int
    months: int
    sources: list  # the best first
    head: dict = None
    to_date: int = 0
    replaced: set = field(default_factory=set)

    def source(self, name):
        return next((source for source in self.sources if name in source.amounts()), None)

    def items(self):
        items = dict(ZEROS)
        for source in reversed(self.sources):
            items |= source.amounts()
        for total, parts in TOTALS.items():
            if total not in items and all(part in items for part in parts):
                items[total] = sum(items[part] for part in parts)
        return items

    def filings(self):
        return [source.filing for source in self.sources if not source.balances_only]

    def behind(self, names):
        """These items, and the parts of the totals among them that nobody states."""
        parts = [part for name in names if not self.source(name) for part in TOTALS.get(name, ())]
        return {*names, *(self.behind(parts) if parts else ())}

    def doubts(self, names):
        def stands(source, name):
            return self.source(name) is source or not (self.source(name) or source.balances_only)

        return {
            doubt["text"]
            for source in self.sources
            for doubt in source.body.get("doubts", ())
            if any(stands(source, name) for name in self.behind(names) & {*doubt["items"]})
        }


def in_order(filings):
    """Each filing, as it is received, goes in front of the first that is later than it."""

    def is_later(held, new):
        if "filed_at" not in new:  # it is filed on receipt, which is after every other
            return False
        if held.get("filed_at") != new["filed_at"]:
            return held.get("filed_at", "now") > new["filed_at"]
        return "filing_id" in held and "filing_id" in new and held["filing_id"] > new["filing_id"]

    ordered = []
    for new in filings:
        ordered.insert(next((at for at, held in enumerate(ordered) if is_later(held, new)), len(ordered)), new)
    return ordered


def statement_key(filing):
    return month(filing), -BASES.index(filing["basis"]), filing["months"]


def one_statement(ordered):
    versions = [filing for filing in ordered if not filing.get("supplement")]
    kept = [
        filing
        for at, filing in enumerate(versions)
        if not any(
            f["items"].keys() & filing["items"] or f["currency"] != filing["currency"] for f in versions[at + 1 :]
        )
    ]
    if not kept:
        return None
    head = kept[-1]
    counting = [f for f in ordered if f in kept or (f.get("supplement") and f["currency"] == head["currency"])]
    replaced = {name for filing in versions for name in filing["items"]}
    return Span(month(head), head["months"], [Source(f, f) for f in reversed(counting)], head, replaced=replaced)


def alike(one, other):
    return (one.head["basis"], one.head["currency"]) == (other.head["basis"], other.head["currency"])


def in_force(filings):
    """From those that are not withdrawn, in order of receipt. The best for a date comes first."""
    keys = sorted({statement_key(filing) for filing in filings}, reverse=True)
    found = [one_statement(in_order(f for f in filings if statement_key(f) == key)) for key in keys]
    found = [span for span in found if span]
    for span in found:
        quarter = fiscal_quarter(span.head)
        span.to_date = span.months if quarter == 4 and span.months != 3 else 3 * quarter
        for other in found:
            if quarter == 4 and other.end == span.end - span.months and fiscal_quarter(other.head) < 4:
                span.to_date = 12 if 3 * fiscal_quarter(other.head) + span.months == 12 else span.to_date
    lent = [
        [
            s
            for other in found
            if other is not span and other.end == span.end and alike(span, other)
            for s in other.sources
        ]
        for span in found
    ]
    for span, sources in zip(found, lent, strict=True):
        span.sources = span.sources + [replace(source, balances_only=True) for source in sources]
    return found


def by_period(statements):
    chosen = {}
    for span in reversed(statements):
        year, index = divmod(span.end, 12)
        chosen[f"{year}Q{index // 3 + 1}"] = span
        if fiscal_quarter(span.head) == 4:
            chosen[str(year)] = span
    return chosen


def spans_for(own, statements):
    """What one statement may use, by first and last month."""
    spans = {(span.end - span.months, span.end): span for span in statements if alike(span, own)}
    printed = {}
    for filing in own.filings():
        for body in filing.get("comparatives", ()):
            printed.setdefault((month(body) - body["months"], month(body)), []).append(Source(filing, body))
    for (start, end), sources in printed.items():
        filed, ours = spans[start, end].sources if (start, end) in spans else [], sources[0].filing.get("filed_at")
        later = 0
        for at, source in enumerate(filed, 1):
            if ours and not source.balances_only and source.filing.get("filed_at", "") > ours:
                later = at
        spans[start, end] = Span(end, end - start, filed[:later] + sources + filed[later:])
    return {key: span for key, span in spans.items() if 0 <= own.end - key[1] <= 24}


def sums(spans, names, start, end):
    """The flows from `start` to `end` with the spans that give them, by each way that takes the fewest."""
    usable = {key: (span, items) for key, span in spans.items() if (items := span.items()).keys() >= {*names}}
    walks = [([start], dict.fromkeys(names, 0), [])]
    while walks:
        if done := [(total, used) for points, total, used in walks if points[-1] == end]:
            return done
        walks = [
            ([*points, to], {name: total[name] + sign * items[name] for name in names}, [*used, span])
            for points, total, used in walks
            for (first, last), (span, items) in usable.items()
            for at, to, sign in ((first, last, 1), (last, first, -1))
            if at == points[-1] and to not in points
        ]
    return []


def first_span(lengths, attempt):
    """What the first possible span gives, and its months."""
    for length in lengths:
        if found := attempt(length):
            return found, length
    return [], 0


def restated(used, names):
    """Whether one of these spans has a flow restated by over 1%, and another has it as first filed."""
    for name in FLOWS & {name for span in used for name in span.behind(names)}:
        pairs = []
        for span in used:
            filed = [s.amounts()[name] for s in span.sources if s.body is s.filing and name in s.amounts()]
            pairs += [(span.source(name).amounts()[name], first) for first in filed[:1]]
        if any(abs(a - b) > abs(b) / 100 for a, b in pairs) and any(a == b for a, b in pairs):
            return True
    return False


def result(ratio, above, below, *, short=False, notes=(), doubts=None):
    if below == 0:
        return {"value": None, "status": "zero_denominator", "notes": set(), "doubts": doubts}
    is_gearing = ratio in ("sec.debt_to_equity", "sec.ibd_to_ebitda")
    meaningless = above / below < 0 if is_gearing else ratio.startswith("tris.") and below < 0
    return {
        "value": above / below,
        "status": "not_meaningful" if meaningless else "part_year" if short else "ok",
        "notes": {*notes, *["negative_denominator"] * (below < 0 and not meaningless)},
        "doubts": doubts,
    }


def adjustment(span, name):
    """The latest filing that states a field gives it."""
    for source in span.sources:
        if name in source.body.get("adjustments", {}) and (name == "guarantees" or not source.balances_only):
            return source.body["adjustments"][name], source.filing["scale"]
    return None, 1


def debt_to_capitalization(own):
    items = own.items()
    if not items.keys() >= {"interest_bearing_debt", "cash", "short_term_investments", "total_equity"}:
        return []
    guarantees, scale = adjustment(own, "guarantees")
    debt = items["interest_bearing_debt"] + (guarantees or 0) * scale - items["cash"]
    pensions, scale = adjustment(own, "pensions")
    debt += pensions["obligation"] * scale if pensions else items["employee_benefit_obligations"]
    hybrids, scale = adjustment(own, "hybrids")  # the histories hold only those of high equity content
    amount = hybrids[0]["amount"] * scale if hybrids else items["perpetual_debentures"]
    credit = min(amount if hybrids else amount / 2, max(0, items["total_equity"] - amount) / 3)
    debt += amount - credit - 0.75 * items["short_term_investments"]
    notes = ["assumed_equity_content"] * bool(amount and not hybrids)
    return [result("tris.", 100 * debt, debt + items["total_equity"] - amount + credit, notes=notes)]


def ratios(own, spans):
    """For each ratio, every allowed result. None at all means that an input is missing."""
    closing, end, found = own.items(), own.end, {}
    year, to_date = (12, own.to_date, own.months), (own.to_date, own.months)

    def flows(names, lengths):
        return first_span(lengths, lambda length: sums(spans, names, end - length, end))

    def trailing(name):
        totals, months = flows([name], year)
        for total, used in totals:
            notes = ["restated_comparative"] * restated([span for span in used if span is not own], [name])
            yield total[name], months, notes, {doubt for span in used for doubt in span.doubts([name])}

    def add(ratio, *terms, **remarks):
        found.setdefault(ratio, []).append(result(ratio, *terms, **remarks))

    if closing.keys() >= {*(names := ["total_liabilities", "total_equity"])}:
        add("sec.debt_to_equity", closing["total_liabilities"], closing["total_equity"], doubts=own.doubts(names))

    totals, months = flows(names := ["ebitda", "interest_expense", "capitalized_interest"], to_date)
    for total, used in totals:
        interest, doubts = total[names[1]] + total[names[2]], {d for span in used for d in span.doubts(names)}
        add("sec.icr", total["ebitda"], interest, short=months != own.to_date, doubts=doubts)

    for ebitda, months, notes, doubts in trailing("ebitda") if (name := "interest_bearing_debt") in closing else ():
        remarks = {"short": months != 12, "notes": notes, "doubts": doubts | own.doubts([name])}
        add("sec.ibd_to_ebitda", closing[name], ebitda, **remarks)

    for revenue, months, notes, doubts in trailing("revenue") if (name := "trade_receivables") in closing else ():
        remarks = {"short": months != 12, "notes": notes, "doubts": doubts | own.doubts([name])}
        add("tris.days_receivables", closing[name] * 365 * months / 12, revenue, **remarks)

    for ratio, name in (("sec.roa", "total_assets"), ("sec.roe", "total_equity")):
        opening = [span for span in spans.values() if span.end == end - 12 and name in span.items()]
        for (ebit, months, notes, doubts), before in product(trailing("ebit"), opening or [own]):
            if name in closing:
                remarks = {"short": months != 12, "notes": notes + ["closing_balance_only"] * (not opening)}
                remarks["doubts"] = doubts | own.doubts([name]) | before.doubts([name])
                add(ratio, 100 * ebit, (closing[name] + before.items()[name]) / 2, **remarks)

    def revenues(length):
        now, before = (sums(spans, ["total_revenue"], last - length, last) for last in (end, end - 12))
        return [(a["total_revenue"], b["total_revenue"]) for (a, _), (b, _) in product(now, before)]

    pairs, months = first_span(to_date, revenues)
    for now, before in pairs:
        add("sec.revenue_growth", 100 * (now - before), before, short=months != own.to_date)

    found["tris.debt_to_capitalization"] = debt_to_capitalization(own)
    return found


def from_comparatives(own, spans):
    """The ratios that a statement's comparatives give for a year before."""
    printed = [
        span
        for span in spans.values()
        if span.end == own.end - 12 and any(source.body is not source.filing for source in span.sources)
    ]
    if not printed:
        return []
    found = []
    for span in [span for span in printed if span.months == own.months] or printed:
        earlier = {key: other for key, other in spans.items() if other.end <= span.end}
        beside = [other for other in earlier.values() if other.end == span.end and other is not span]
        for first in beside or [span]:
            lent = [replace(source, balances_only=True) for other in (first, *beside) for source in other.sources]
            to_date = 12 if span.months != own.months and fiscal_quarter(own.head) == 4 else own.to_date
            found.append(ratios(Span(span.end, span.months, span.sources + lent, to_date=to_date), earlier))
    return found


def ends_by(own, day):
    year, index = divmod(own.end, 12)
    return min(own.head["period_end"], date(year, index + 1, monthrange(year, index + 1)[1]).isoformat()) <= day


def covenants(own, statements, filings):
    """By name, the terms that apply and the filing that listed them."""
    counting = [f for span in statements for f in span.filings()] + [f for f in filings if f.get("supplement")]
    found = {}
    for filing in sorted(in_order(f for f in filings if f in counting), key=month):
        if month(filing) <= own.end:
            found |= {terms["name"]: (terms, filing) for terms in filing.get("covenants", ()) if "until" in terms}
    listed = {terms["name"]: (terms, f) for f in reversed(own.filings()) for terms in f.get("covenants", ())}
    found |= {name: (terms, filing) for name, (terms, filing) in listed.items() if "until" not in terms}
    return {name: each for name, each in found.items() if ends_by(own, each[0].get("until", "9999"))}


def verdict(own, terms, filing):
    """Whether it is met, and the headroom in the period's scale. The histories have two kinds of covenant."""
    items = own.items()
    if "total_equity" not in items or filing["currency"] != own.head["currency"]:
        return None, None
    if terms.get("tested") == "yearly" and fiscal_quarter(own.head) != 4:
        return None, None
    if terms["formula"] == "total_equity":
        headroom = (items["total_equity"] - terms["min"] * filing["scale"]) / own.head["scale"]
        return headroom >= 0, headroom
    assert terms["formula"] == "total_liabilities / (total_equity + 50.5)"
    if "total_liabilities" not in items:
        return None, None
    value = items["total_liabilities"] / (base := items["total_equity"] + 50.5 * filing["scale"])
    if base < 0:
        return (False if value < 0 else None), None
    return value <= terms["max"], terms["max"] - value
