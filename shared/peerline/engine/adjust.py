"""TRIS Rating's adjustments, each reduced to lines that the figures in the catalogue add or subtract."""

import math
from collections import defaultdict
from collections.abc import Iterator, Mapping

import numpy as np

from peerline.catalogue.status import Floats
from peerline.filings.entries import Document
from peerline.filings.statement import Statement

LEASE_RATE = 0.07
EQUITY_CONTENT = {"high": 1.0, "intermediate": 0.5, "minimal": 0.0}
ASSUMED_CONTENT = "intermediate"
ASSUMED_FROM = ("perpetual_debentures", "total_equity")
ASSUMED_CREDIT = "min(perpetual_debentures / 2, max(total_equity - perpetual_debentures, 0) / 3)"

Lines = Iterator[tuple[str, float]]

# The fields of `adjustments` from which each line comes, for explanations.
FIELDS_OF_LINE: dict[str, tuple[str, ...]] = {
    **dict.fromkeys(("lease_value", "lease_interest", "lease_depreciation"), ("leases",)),
    **dict.fromkeys(("hybrids_in_equity", "equity_credit", "hybrid_interest_share", "hybrid_dividends"), ("hybrids",)),
    **dict.fromkeys(("affiliate_debt", "affiliate_ebit", "affiliate_interest"), ("affiliates",)),
    **dict.fromkeys(("programme_amortization", "programme_spending", "programme_capex"), ("programme_costs",)),
    **dict.fromkeys(
        ("gains_in_operating_costs", "gains_in_other_income", "gains_counted_in"),
        ("exchange_gains", "extraordinary_items"),
    ),
    "affiliate_ebitda": ("affiliates", "associates_in_ebitda"),
    "guarantees": ("guarantees",),
    "accrued_interest": ("accrued_interest", "accrued_hybrid_dividends"),
    "asset_retirement_debt": ("asset_retirement",),
    "pension_debt": ("pensions",),
    "obligation_interest": ("asset_retirement", "pensions"),
    "investment_haircut": ("investment_haircut",),
    "interest_incurred": ("cash_interest_paid",),
}

# The items that go into a line beside those entries.
ITEMS_OF_LINE = dict.fromkeys(("equity_credit", "hybrid_interest_share", "hybrid_dividends"), ("total_equity",))

# The lines that can be unknown, and for want of what.
WANTED_BY_LINE = {
    "lease_depreciation": "adjustments.leases.rent",
    **{line: item for line, (item,) in ITEMS_OF_LINE.items()},
}


def _leases(leases: Document, months: int) -> Lines:
    value = sum(payment / (1 + LEASE_RATE) ** year for year, payment in enumerate(leases["payments"], 1))
    interest = LEASE_RATE * months / 12 * (value + leases.get("prior_present_value", value)) / 2
    yield "lease_value", value
    yield "lease_interest", interest
    yield "lease_depreciation", leases.get("rent", math.nan) - interest


def _affiliate(affiliate: Document) -> Lines:
    share = affiliate["share"]
    yield "affiliate_debt", affiliate["debt"] * {"none": 0, "pro_rata": share, "full": 1}[affiliate["support"]]
    yield "affiliate_interest", share * affiliate["interest"]
    if "ebit" in affiliate:
        # Its own earnings replace what the equity method and its dividends had put in.
        yield "affiliate_ebit", share * affiliate["ebit"] - affiliate["booked_share_of_profit"]
        yield "affiliate_ebitda", share * affiliate["depreciation_amortization"]


def _associates(adjustments: Document, items: Mapping[str, float]) -> Lines:
    """EBITDA swaps associates' profit for their dividends; this undoes the swap where it should not apply."""
    if adjustments["associates_in_ebitda"] == "share_of_profit":
        dividends = abs(items.get("dividends_from_associates", 0))
        yield "affiliate_ebitda", items.get("share_of_associates_profit", 0) - dividends
    else:
        for affiliate in adjustments["affiliates"]:
            yield "affiliate_ebitda", affiliate["booked_share_of_profit"] - affiliate["dividends_received"]


def _hybrids(hybrids: list[Document], total_equity: float) -> Lines:
    in_equity = sum(hybrid["amount"] for hybrid in hybrids if hybrid["booked_as"] == "equity")
    uncapped = sum(hybrid["amount"] * EQUITY_CONTENT[hybrid["equity_content"]] for hybrid in hybrids)
    if not uncapped:
        allowed = 1.0
    elif math.isnan(total_equity):
        allowed = math.nan
    else:
        allowed = min(1.0, max(0.0, total_equity - in_equity) / 3 / uncapped)
    yield "hybrids_in_equity", in_equity
    yield "equity_credit", uncapped * allowed
    for hybrid in hybrids:
        as_dividend = hybrid["distributions"] * EQUITY_CONTENT[hybrid["equity_content"]]
        as_dividend = as_dividend and as_dividend * allowed
        yield "hybrid_dividends", as_dividend
        # Distributions on one booked as debt are in interest expense already.
        not_in_interest = hybrid["distributions"] if hybrid["booked_as"] == "equity" else 0
        yield "hybrid_interest_share", not_in_interest - as_dividend


def assumes_equity_content(statement: Statement) -> bool:
    body = statement.body
    return bool(body.get("items", {}).get("perpetual_debentures")) and not body.get("adjustments", {}).get("hybrids")


def assumed_credit(perpetual: Floats, total_equity: Floats) -> Floats:
    """The equity credit of perpetual debentures that no analyst has classed, under the same cap."""
    cap = np.maximum(total_equity - perpetual, 0) / 3
    return np.where(perpetual > 0, np.minimum(perpetual * EQUITY_CONTENT[ASSUMED_CONTENT], cap), 0.0)


def _obligation(line: str, obligation: Document) -> Lines:
    yield line, max(0, obligation["obligation"] - obligation["funded"]) * (1 - obligation.get("tax_rate", 0))
    yield "obligation_interest", obligation["interest_in_operating_costs"]


def _gain(gain: Document, belongs: bool) -> Lines:
    if gain["booked_in"] == "elsewhere":
        yield "gains_counted_in", gain["amount"] * belongs
    elif not belongs:
        in_costs = gain["booked_in"] == "operating_costs"
        yield "gains_in_operating_costs" if in_costs else "gains_in_other_income", gain["amount"]


def _programmes(costs: Document) -> Lines:
    yield "programme_spending", costs["cash_spent"]
    yield "programme_capex", costs["cash_spent"] * costs["in_capex"]
    yield "programme_amortization", costs["amortization"]


def _lines(adjustments: Document, items: Mapping[str, float], months: int) -> Lines:
    if "leases" in adjustments:
        yield from _leases(adjustments["leases"], months)
    yield "guarantees", adjustments.get("guarantees", 0)
    yield "accrued_interest", adjustments.get("accrued_interest", 0) + adjustments.get("accrued_hybrid_dividends", 0)
    for affiliate in adjustments["affiliates"]:
        yield from _affiliate(affiliate)
    yield from _associates(adjustments, items)
    if adjustments["hybrids"]:
        yield from _hybrids(adjustments["hybrids"], items.get("total_equity", math.nan))
    for field, line in (("asset_retirement", "asset_retirement_debt"), ("pensions", "pension_debt")):
        if field in adjustments:
            yield from _obligation(line, adjustments[field])
    if "cash_interest_paid" in adjustments:
        yield "interest_incurred", adjustments["cash_interest_paid"]
    for gain in adjustments["exchange_gains"]:
        yield from _gain(gain, gain["kind"] == "operating")
    for gain in adjustments["extraordinary_items"]:
        yield from _gain(gain, gain["counted_in"])
    if "programme_costs" in adjustments:
        yield from _programmes(adjustments["programme_costs"])
    for override in adjustments["overrides"]:
        yield f"{override['figure']}_override", override["amount"]


def adjustment_lines(adjustments: Document, items: Mapping[str, float], months: int, scale: float) -> dict[str, float]:
    """`items` are in the adjustments' `scale`; the lines come back in units of the currency."""
    lines: dict[str, float] = defaultdict(float)
    for line, amount in _lines(adjustments, items, months):
        lines[line] += amount * scale
    if "investment_haircut" in adjustments:
        lines["investment_haircut"] = adjustments["investment_haircut"]
    return lines
