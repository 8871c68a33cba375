"""Invented issuers whose figures are round enough to work out by hand. Amounts are in millions."""

from tests.harness.filings import filing

GEARING = {"name": "Gearing", "formula": "sec.ibd_to_equity", "max": 1.5}
COVER = {"name": "Cover", "formula": "sec.icr", "min": 4}

# IBD 100 + 50 + 450 = 600, of which 150 is due. EBIT 160 + 40 = 200. EBITDA 200 + 100 = 300.
BALANCES = {
    "cash": 100,
    "short_term_investments": 0,
    "current_assets": 600,
    "total_assets": 2000,
    "short_term_debt": 100,
    "current_long_term_debt": 50,
    "long_term_debt": 450,
    "current_liabilities": 400,
    "total_liabilities": 1000,
    "total_equity": 1000,
}
FLOWS = {
    "revenue": 1000,
    "cost_of_sales": 600,
    "sga_expenses": 200,
    "depreciation_amortization": 100,
    "interest_expense": 40,
    "profit_before_tax": 160,
    "current_tax": 30,
    "net_profit": 130,
}


def borrower(issuer="ACME", sector="FOOD", period_end="2024-12-31", months=12, fields=None, **changed):
    """Its flows run evenly through the year, and any further long-term debt buys assets."""
    more = changed.get("long_term_debt", 450) - 450
    items = BALANCES | {"total_liabilities": 1000 + more, "total_assets": 2000 + more}
    items |= {name: amount * months / 12 for name, amount in FLOWS.items()} | changed
    stated = {name: amount for name, amount in items.items() if amount is not None}
    return filing(issuer, sector, period_end, months, fields={"scale": 1_000_000, **(fields or {})}, **stated)


def values(document):
    return {ratio: result["value"] for ratio, result in document["ratios"].items()}
