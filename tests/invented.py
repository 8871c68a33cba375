"""Invented filings, and short ways to read their results."""

from peerline import calculate

# A whole company in round numbers. Before any adjustment:
#   operating profit  1000 − 600 − 200 = 200      EBIT 200 + 10 + 20 = 230     EBITDA 230 + 50 − 20 + 5 = 265
#   interest 40       FFO 265 − 40 − 25 = 200     CFO 180      FOCF 180 − 70 = 110      DCF 110 − 30 = 80
#   gross debt 100 + 50 + 450 = 600      excess cash 70 + 75% × 40 = 100      debt 500      equity 900
COMPANY = {
    "cash": 70,
    "short_term_investments": 40,
    "trade_receivables": 100,
    "inventory": 150,
    "current_assets": 400,
    "fixed_assets": 1250,
    "intangible_assets": 200,
    "total_assets": 2000,
    "trade_payables": 60,
    "short_term_debt": 100,
    "current_long_term_debt": 50,
    "current_liabilities": 250,
    "long_term_debt": 450,
    "financial_institution_loans": 240,
    "total_liabilities": 1100,
    "total_equity": 900,
    "revenue": 1000,
    "credit_sales": 800,
    "cost_of_sales": 600,
    "sga_expenses": 200,
    "recurring_other_income": 10,
    "share_of_associates_profit": 20,
    "dividends_from_associates": 5,
    "depreciation_amortization": 50,
    "interest_expense": 40,
    "profit_before_tax": 210,  # holds a one-off gain of 20
    "income_tax": 42,
    "current_tax": 25,
    "net_profit": 168,
    "operating_cash_flow": 180,
    "capex": 70,
    "dividends_paid": 30,
}

HYBRID = {"amount": 120, "equity_content": "intermediate", "booked_as": "equity", "distributions": 12}

EVERY_ADJUSTMENT = {
    "leases": {"payments": [30, 30, 20], "prior_present_value": 90, "rent": 31},
    "guarantees": 21,
    "accrued_interest": 3,
    "accrued_hybrid_dividends": 2,
    "affiliates": [
        {"debt": 200, "share": 0.3, "support": "pro_rata", "ebit": 50, "interest": 10, "booked_share_of_profit": 9},
        {"debt": 70, "share": 0.5, "support": "full"},
    ],
    "hybrids": [HYBRID, {"amount": 300, "equity_content": "high", "booked_as": "debt", "distributions": 15}],
    "asset_retirement": {"obligation": 40, "funded": 7, "tax_rate": 0.2, "interest_in_operating_costs": 2},
    "pensions": {"obligation": 33, "funded": 4, "interest_in_operating_costs": 1},
    "investment_haircut": 0.35,
    "cash_interest_paid": 47,
    "exchange_gains": [{"amount": 6, "kind": "financing", "booked_in": "recurring_other_income"}],
    "extraordinary_items": [
        {"amount": -11, "kind": "impairment", "booked_in": "operating_costs"},
        {"amount": 13, "kind": "fund_sale", "booked_in": "elsewhere", "counted_in": True},
    ],
    "programme_costs": {"cash_spent": 9, "amortization": 8},
    "overrides": [
        {"figure": figure, "amount": amount, "reason": f"Invented reason for {figure}"}
        for figure, amount in (("ebit", -4), ("interest", 1.5), ("debt", 17), ("equity", -19), ("ffo", 2.5))
    ],
}


def filing(period_end="2024-12-31", months=12, items=None, **fields):
    base = {"issuer": "ACME", "group": "general", "sector": "FOOD", "period_end": period_end, "months": months}
    return {**base, "items": COMPANY if items is None else items, **fields}


def supplement(period_end="2024-12-31", months=12, **fields):
    return {"issuer": "ACME", "supplement": True, "period_end": period_end, "months": months, **fields}


def quarter(period, items, **fields):
    """A single quarter, such as `2024Q2`, of a fiscal year that ends in December."""
    year, number = period.split("Q")
    day = {"1": "03-31", "2": "06-30", "3": "09-30", "4": "12-31"}[number]
    return filing(f"{year}-{day}", 3, items, quarter=int(number), **fields)


def comparative(period_end, months, items, **fields):
    return {"period_end": period_end, "months": months, "items": items, **fields}


def without(*names):
    return {name: amount for name, amount in COMPANY.items() if name not in names}


def ratios(*filings, period="latest"):
    return calculate(filings).ratios("ACME", period)["ratios"]


def outcome(ratio, *filings, period="latest"):
    """A ratio's value, status and notes."""
    result = ratios(*filings, period=period)[ratio]
    return result["value"], result["status"], result["notes"]
