"""Invented companies whose statements add up. The same id always gives the same figures."""

from dataclasses import dataclass
from random import Random
from typing import Any

from peerline.catalogue.periods import last_day
from peerline.catalogue.sectors import Group

Items = dict[str, float]

_LENDERS = ("bank", "leasing", "personal_loan", "asset_management")
_GROWTH_FROM = 2020 * 12
_REPORTED: dict[Group, dict[str, tuple[float, float]]] = {
    "bank": {"sec.tier1": (13, 18), "sec.car": (18, 22)},
    "securities": {"sec.ncr": (25, 160)},
    "life_insurance": {"sec.insurer_car": (240, 480), "sec.capital_change": (-14, 25)},
}


@dataclass(frozen=True, slots=True)
class Company:
    """Amounts are in million baht."""

    issuer: str
    name: str
    group: Group
    sector: str
    assets: float
    growth: float  # a year
    leverage: float  # liabilities to assets
    turnover: float  # a year's revenue to assets
    gross_margin: float
    interest_rate: float
    liquidity: float  # current assets to assets
    debt_share: float  # of liabilities
    due_share: float  # of debt

    def _balances(self, end: int) -> Items:
        draw = Random(f"{self.issuer} balances {end}").uniform
        assets = self.assets * (1 + self.growth) ** ((end - _GROWTH_FROM) / 12) * draw(0.98, 1.02)
        liabilities, current = assets * self.leverage * draw(0.97, 1.03), assets * self.liquidity * draw(0.94, 1.06)
        debt = liabilities * self.debt_share * draw(0.95, 1.05)
        due, payables = debt * self.due_share * draw(0.9, 1.1), (liabilities - debt) * 0.55
        return {
            "cash": current * draw(0.08, 0.16),
            "short_term_investments": current * 0.04,
            "trade_receivables": current * draw(0.22, 0.28),
            "inventory": current * draw(0.34, 0.42),
            "current_assets": current,
            "fixed_assets": (assets - current) * 0.7,
            "intangible_assets": (assets - current) * 0.06,
            "total_assets": assets,
            "trade_payables": payables,
            "short_term_debt": due * 0.6,
            "current_long_term_debt": due * 0.4,
            "current_liabilities": due + payables * 1.3,
            "long_term_debt": debt - due,
            "financial_institution_loans": debt * (0.75 - self.due_share / 2) * draw(0.8, 1.1),
            "total_liabilities": liabilities,
            "total_equity": assets - liabilities,
        }

    def _quarter(self, end: int) -> Items:
        draw, balances = Random(f"{self.issuer} flows {end}").uniform, self._balances(end)
        revenue = balances["total_assets"] * self.turnover / 4 * draw(0.9, 1.1)
        cost = revenue * (1 - self.gross_margin * draw(0.88, 1.12))
        overhead, depreciation = revenue * self.gross_margin * draw(0.5, 0.62), balances["fixed_assets"] * 0.018
        interest = balances["total_liabilities"] * self.debt_share * self.interest_rate / 4
        profit = revenue - cost - overhead - interest
        tax = max(0, profit * 0.2)
        return {
            "revenue": revenue,
            "credit_sales": revenue * 0.8,
            "cost_of_sales": cost,
            "sga_expenses": overhead,
            "depreciation_amortization": depreciation,
            "interest_expense": interest,
            "profit_before_tax": profit,
            "income_tax": tax,
            "current_tax": tax,
            "net_profit": profit - tax,
            "operating_cash_flow": (profit - tax + depreciation) * draw(0.6, 1.3),
            "capex": depreciation * draw(0.6, 1.6),
            "dividends_paid": max(0, profit - tax) * 0.4,
        }

    def _of_its_business(self, items: Items, end: int) -> Items:
        draw, assets = Random(f"{self.issuer} business {end}").uniform, items["total_assets"]
        special: Items = {}
        if self.group in _LENDERS:
            bad = assets * 0.8 * self.interest_rate * draw(0.7, 1.1)
            special = {"gross_loans": assets * 0.8, "non_performing_loans": bad, "loan_loss_allowance": bad * 1.4}
        if self.group == "bank":
            special |= {"high_quality_liquid_assets": assets * draw(0.16, 0.24), "net_cash_outflows_30d": assets * 0.11}
            special |= {"available_stable_funding": assets * draw(0.72, 0.82), "required_stable_funding": assets * 0.58}
        if self.group == "life_insurance":
            special = {"investment_assets": assets * draw(0.9, 0.96), "insurance_reserves": items["total_liabilities"]}
            special |= {"net_premiums": items["revenue"], "underwriting_expenses": items["sga_expenses"]}
        return special

    def filing(self, end: int) -> dict[str, Any]:
        """The year-to-date statement to the end of a calendar quarter, given as its month."""
        months, items = end % 12 + 1, self._balances(end)
        for quarter_end in range(end, end - months, -3):
            for name, flow in self._quarter(quarter_end).items():
                items[name] = items.get(name, 0) + flow
        items |= self._of_its_business(items, end)
        draw = Random(f"{self.issuer} reported {end}").uniform
        reported = {ratio: round(draw(*limits), 2) for ratio, limits in _REPORTED.get(self.group, {}).items()}
        return {
            "issuer": self.issuer,
            "name": self.name,
            "group": self.group,
            "sector": self.sector,
            "period_end": last_day(end).isoformat(),
            "months": months,
            "scale": 1_000_000,
            "items": {name: round(value, 2) for name, value in items.items()},
            **({"reported": reported} if reported else {}),
        }


def company(issuer: str, name: str, group: Group, sector: str) -> Company:
    own, shared = Random(issuer), Random(sector)
    if group == "general":
        leverage = own.gauss(shared.uniform(0.38, 0.62), 0.14)
        # A few are in distress, as in any market: they are the outliers and the negative equity.
        leverage = own.uniform(0.88, 1.12) if own.random() < 0.04 else min(0.84, max(0.12, leverage))
        turnover, margin = shared.uniform(0.4, 1.1), shared.uniform(0.18, 0.36)
    else:
        leverage = own.uniform(0.85, 0.91) if group in ("bank", "life_insurance") else own.uniform(0.55, 0.8)
        turnover, margin = 0.15, 0.75
    return Company(
        issuer,
        name,
        group,
        sector,
        assets=own.lognormvariate(12.5 if group == "bank" else 9.3, 1),
        growth=own.gauss(0.05, 0.04),
        leverage=leverage,
        turnover=turnover * own.lognormvariate(0, 0.25),
        gross_margin=margin * own.uniform(0.7, 1.25),
        interest_rate=own.uniform(0.028, 0.058),
        liquidity=own.uniform(0.28, 0.62),
        debt_share=own.uniform(0.45, 0.8),
        due_share=own.uniform(0.2, 0.55),
    )
