"""What an analyst may tell us for TRIS Rating's adjustments. Amounts are in the filing's scale."""

from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from peerline.catalogue.figures import MIN_HAIRCUT, Overridable
from peerline.filings.fields import Amount, Flag, Model, Share, Signed, Text

# Which item already holds a gain or loss, if any does.
BookedIn = Literal["operating_costs", "recurring_other_income", "elsewhere"]

# The numbers that are no amounts, and so have no scale.
FRACTIONS = frozenset({"share", "tax_rate", "investment_haircut"})
# The fields that hold no flow, and so belong to a date whatever the span.
BALANCE_FIELDS = frozenset({"guarantees", "accrued_interest", "accrued_hybrid_dividends", "investment_haircut"})


class Leases(Model):
    """Leases that the balance sheet does not show."""

    payments: Annotated[list[Amount], Field(max_length=200)]
    """Minimum payments for each year ahead."""
    prior_present_value: Amount | None = None
    rent: Amount | None = None


class Affiliate(Model):
    """An associate or joint venture. Its flows, if given, are the whole company's and are taken pro rata."""

    name: Text | None = None
    debt: Amount
    share: Share
    support: Literal["none", "pro_rata", "full"]
    ebit: Signed | None = None
    depreciation_amortization: Amount = 0
    interest: Amount = 0
    booked_share_of_profit: Signed = 0
    """The part of `share_of_associates_profit` that its `ebit` replaces."""
    dividends_received: Amount = 0
    """The part of `dividends_from_associates` that its `ebit` replaces."""

    @model_validator(mode="after")
    def _replacements_need_ebit(self) -> Self:
        replaced = self.depreciation_amortization or self.booked_share_of_profit or self.dividends_received
        if replaced and self.ebit is None:
            raise ValueError("state the affiliate's ebit to take its profit pro rata")
        return self


class Hybrid(Model):
    """A hybrid security, preferred share or convertible."""

    name: Text | None = None
    amount: Amount
    equity_content: Literal["high", "intermediate", "minimal"]
    booked_as: Literal["equity", "debt"]
    distributions: Amount = 0


class Obligation(Model):
    obligation: Amount
    funded: Amount = 0
    interest_in_operating_costs: Amount = 0
    """Leave out interest that `interest_expense` already holds."""


class AssetRetirement(Obligation):
    tax_rate: Share


class ExchangeGain(Model):
    amount: Signed
    """A loss is negative."""
    kind: Literal["operating", "financing", "unsplit"]
    booked_in: BookedIn


class ExtraordinaryItem(Model):
    amount: Signed
    """A loss is negative."""
    kind: Literal["disposal", "fair_value", "impairment", "discontinued", "fund_sale"]
    booked_in: BookedIn
    counted_in: Flag = False
    """Keeps a developer's gain on a sale to a REIT, property fund or infrastructure fund."""

    @model_validator(mode="after")
    def _only_fund_sales_count(self) -> Self:
        if self.counted_in and self.kind != "fund_sale":
            raise ValueError("only a fund_sale may be counted in; use an override with a reason for anything else")
        return self


class ProgrammeCosts(Model):
    cash_spent: Amount = 0
    """Cash for programmes that the issuer shows under investing activities."""
    in_capex: Flag = True
    amortization: Amount = 0
    """The part of `depreciation_amortization` that is for programmes."""


class Override(Model):
    figure: Overridable
    amount: Signed
    reason: Text


class Adjustments(Model):
    leases: Leases | None = None
    guarantees: Amount | None = None
    accrued_interest: Amount | None = None
    accrued_hybrid_dividends: Amount | None = None
    affiliates: Annotated[list[Affiliate], Field(max_length=500)] = []
    associates_in_ebitda: Literal["dividends", "share_of_profit"] = "dividends"
    hybrids: Annotated[list[Hybrid], Field(max_length=100)] = []
    asset_retirement: AssetRetirement | None = None
    pensions: Obligation | None = None
    investment_haircut: Annotated[float, Field(strict=True, ge=MIN_HAIRCUT, le=1)] | None = None
    """Taken off short-term investments; 0.25 if absent, and never less."""
    cash_interest_paid: Amount | None = None
    """Stands in for interest expense plus capitalized interest."""
    exchange_gains: Annotated[list[ExchangeGain], Field(max_length=100)] = []
    extraordinary_items: Annotated[list[ExtraordinaryItem], Field(max_length=100)] = []
    programme_costs: ProgrammeCosts | None = None
    overrides: Annotated[list[Override], Field(max_length=100)] = []
