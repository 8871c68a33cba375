"""Flows agree with the report's subtotals, and one-off gains stay out of recurring profit."""

import pytest

import peerline
from tests.statements.xbrl.invented import YEAR, draft_of, facts, picked, warned

TOP = "Revenues 100000, CostOfRevenue 60000, GrossProfit 40000, SellingGeneralAndAdministrativeExpense 21000"
IFRS_TOP = "Revenue 100000, CostOfSales 60000, GrossProfit 40000, DistributionCosts 9000, AdministrativeExpense 12000"


def flows(text, taxonomy="us-gaap"):
    return draft_of(facts(text, YEAR), taxonomy)


def tris_ebit(draft):
    """From the margin on a revenue of 100,000."""
    filing = draft.fields | {"issuer": "A", "group": "general", "sector": "FOOD"}
    margin = peerline.calculate([filing]).ratios("A", "2024")["ratios"]["tris.ebit_margin"]["value"]
    return None if margin is None else round(margin * 1000)


def test_disposals_and_impairment_are_left_out_and_research_and_interest_income_are_not():
    draft = flows(
        f"{TOP}, ResearchAndDevelopmentExpense 4000, GainLossOnSaleOfBusiness 30000, GoodwillImpairmentLoss 700,"
        "OperatingIncomeLoss 44300, InvestmentIncomeInterest 250, OtherNonoperatingIncomeExpense 5000"
    )
    assert tris_ebit(draft) == 40_000 - 21_000 - 4000 + 250


def test_a_gain_with_the_wrong_sign_is_still_left_out():
    assert tris_ebit(flows(f"{TOP}, GainLossOnDispositionOfAssets -3000, OperatingIncomeLoss 22000")) == 19_000


def test_the_cash_flows_reveal_one_offs_in_other_income_and_expenses():
    draft = flows(
        f"{IFRS_TOP}, OtherIncome 8300, OtherExpenseByFunction 5100, ProfitLossFromOperatingActivities 22200,"
        "ProfitLossBeforeTax 22200, AdjustmentsForLossesGainsOnDisposalOfNoncurrentAssets -8000,"
        "AdjustmentsForImpairmentLossReversalOfImpairmentLossRecognisedInProfitOrLoss 5000,"
        "CashFlowsFromUsedInOperatingActivities 19200",
        "ifrs",
    )
    assert tris_ebit(draft) == 19_000 - 100


def test_large_unexplained_other_income_is_not_recurring():
    draft = flows(f"{IFRS_TOP}, OtherIncome 8300, ProfitLossFromOperatingActivities 27300", "ifrs")
    assert tris_ebit(draft) == 19_000
    assert warned(draft, "(8,300) is not explained")


@pytest.mark.parametrize("profit", [25_000, 17_500])
def test_tris_profit_is_unknown_where_the_costs_do_not_lead_to_operating_profit(profit):
    draft = flows(f"{TOP}, OperatingIncomeLoss {profit}")
    assert tris_ebit(draft) is None
    assert picked(draft, "revenue", "cost_of_sales") == [100_000, 60_000]


def test_a_gain_that_only_the_cash_flows_show_casts_doubt_on_the_costs():
    draft = flows(
        f"{TOP}, OperatingIncomeLoss 19000, NetIncomeLoss 19000, GainLossOnSaleOfBusiness 9000,"
        "NetCashProvidedByUsedInOperatingActivities 10000"
    )
    assert [doubt["items"] for doubt in draft.fields["doubts"]] == [["sga_expenses"]]
    assert warned(draft, "costs may be net of 9,000")


def test_without_operating_profit_the_lines_lead_to_profit_before_tax():
    draft = flows(f"{IFRS_TOP}, OtherGainsLosses 6000, FinanceCosts 2000, ProfitLossBeforeTax 23000", "ifrs")
    assert (tris_ebit(draft), picked(draft, "interest_expense")) == (19_000, [2000])


def test_one_cost_among_many_is_not_the_cost_of_sales():
    draft = flows("Revenues 100000, own:StoreCosts 50000, CostOfGoodsAndServicesSold 9000, OperatingIncomeLoss 41000")
    assert picked(draft, "revenue", "cost_of_sales") == [100_000, None]
    assert warned(draft, "seems to be only a part")


def test_revenue_is_the_whole_or_unknown():
    part = "RevenueFromContractWithCustomerExcludingAssessedTax 300, NetIncomeLoss 5, IncomeTaxExpenseBenefit 1"
    assert picked(flows(f"{part}, Revenues 900"), "revenue") == [900]
    assert picked(flows(f"{part}, OperatingLeaseLeaseIncome 600"), "revenue") == [None]


def test_depreciation_is_the_largest_total_and_never_a_total_plus_its_parts():
    parts = "Revenues 9, Depreciation 700, AmortizationOfIntangibleAssets 90"
    totals = "DepreciationDepletionAndAmortization 150, DepreciationAndAmortization 800"
    assert picked(flows(parts), "depreciation_amortization") == [790]
    assert picked(flows(f"{parts}, {totals}"), "depreciation_amortization") == [800]


def test_interest_leaves_out_exchange_losses_and_what_was_capitalized():
    costs = "Revenue 9, FinanceCosts 1800, mx:InteresesDevengadosACargo 800, OtherFinanceCost 60"
    assert picked(flows(costs, "ifrs"), "interest_expense") == [860]
    gross = flows(
        "OperatingIncomeLoss 19000, InterestExpense 2100, InterestCostsCapitalized 300, NetIncomeLoss 14000,"
        "IncomeLossFromContinuingOperationsBeforeIncomeTaxesExtraordinaryItemsNoncontrollingInterest 17200"
    )
    assert picked(gross, "interest_expense", "capitalized_interest") == [1800, 300]


def test_profit_includes_minorities_and_tax_takes_the_sign_that_adds_up():
    draft = flows(
        "NetIncomeLoss 700, NetIncomeLossAttributableToNoncontrollingInterest 50, IncomeTaxExpenseBenefit 200"
    )
    assert picked(draft, "net_profit", "profit_before_tax") == [750, 950]
    flipped = flows("ProfitLossBeforeTax 950, IncomeTaxExpenseContinuingOperations -200, ProfitLoss 750", "ifrs")
    assert picked(flipped, "income_tax") == [200]


def test_capex_is_unknown_beside_a_large_outflow_that_may_belong_to_it():
    tagged = "Revenues 9, NetIncomeLoss 1, PaymentsToAcquirePropertyPlantAndEquipment 300, PaymentsForSoftware 20"
    assert picked(flows(tagged), "capex") == [320]
    assert picked(flows(f"{tagged}, own:PaymentsForVessels 5000"), "capex") == [None]


@pytest.mark.parametrize(("financing", "dividends"), [(-250, 0), (-400, None)])
def test_absent_dividends_are_zero_only_when_financing_adds_up(financing, dividends):
    draft = flows(
        "Revenues 9, NetIncomeLoss 1, NetCashProvidedByUsedInInvestingActivities -80, ProceedsFromIssuanceOfDebt 50,"
        f"RepaymentsOfDebt 300, NetCashProvidedByUsedInFinancingActivities {financing}"
    )
    assert picked(draft, "dividends_paid") == [dividends]
