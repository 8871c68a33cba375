"""Every ratio on invented figures with its arithmetic shown, and the statuses."""

import pytest

from peerline import calculate
from peerline.catalogue import RATIOS
from peerline.catalogue.wording import rounded
from tests.invented import COMPANY, filing, outcome, ratios, without

YEAR_BEFORE = {
    **COMPANY,
    "total_assets": 1600,
    "total_equity": 700,
    "inventory": 90,
    "fixed_assets": 750,
    "long_term_debt": 250,
    "revenue": 800,
}
FINANCIAL = {
    "gross_loans": 1500,
    "non_performing_loans": 45,
    "loan_loss_allowance": 60,
    "investment_assets": 1320,
    "insurance_reserves": 1100,
    "underwriting_expenses": 90,
    "net_premiums": 600,
    "high_quality_liquid_assets": 360,
    "net_cash_outflows_30d": 200,
    "available_stable_funding": 1300,
    "required_stable_funding": 1000,
}
REPORTED = {"sec.tier1": 15.1, "sec.car": 18.2, "sec.ncr": 44.0, "sec.insurer_car": 310.0, "sec.capital_change": -3.0}

# The SEC's EBIT is 210 + 40 = 250, and its EBITDA 300. TRIS Rating's figures are worked out beside COMPANY.
EXPECTED = {
    "sec.current_ratio": 400 / 250,
    "sec.icr": 300 / 40,
    "sec.ibd_to_ebitda": 600 / 300,
    "sec.dscr": 300 / 150,
    "sec.debt_to_equity": 1100 / 900,
    "sec.ibd_to_equity": 600 / 900,
    "sec.current_ibd_share": 150 / 600 * 100,
    "sec.bank_loan_share": 240 / 600 * 100,
    "sec.roa": 250 / 1800 * 100,
    "sec.roe": 250 / 800 * 100,
    "sec.npl": 45 / 1500 * 100,
    "sec.allowance_ratio": 60 / 1500 * 100,
    "sec.revenue_growth": (1000 - 800) / 800 * 100,
    "sec.lcr": 360 / 200 * 100,
    "sec.nsfr": 1300 / 1000 * 100,
    "sec.investments_to_reserves": 1320 / 1100 * 100,
    "sec.underwriting_expense_ratio": 90 / 600 * 100,
    "sec.quick_ratio": (400 - 150) / 250,
    "sec.ebitda_margin": 300 / 1000 * 100,
    **REPORTED,
    "tris.ebit_margin": 230 / 1000 * 100,
    "tris.ebitda_margin": 265 / 1000 * 100,
    "tris.gross_margin": 400 / 1000 * 100,
    "tris.net_margin": 168 / 1000 * 100,
    "tris.operating_profit_margin": 200 / 1000 * 100,
    "tris.operating_income_margin": (200 + 50) / 1000 * 100,
    "tris.return_on_permanent_capital": 230 / ((600 + 900 + 400 + 700) / 2) * 100,
    "tris.roa": 168 / 1800 * 100,
    "tris.roe": 168 / 800 * 100,
    "tris.debt_to_capitalization": 500 / (500 + 900) * 100,
    "tris.ebit_interest_coverage": 230 / 40,
    "tris.ebitda_interest_coverage": 265 / 40,
    "tris.debt_to_ebitda": 500 / 265,
    "tris.ffo_to_debt": 200 / 500 * 100,
    "tris.cfo_to_debt": 180 / 500 * 100,
    "tris.focf_to_debt": 110 / 500 * 100,
    "tris.dcf_to_debt": 80 / 500 * 100,
    "tris.days_receivables": 100 * 365 / 1000,
    "tris.days_inventory": 150 * 365 / 600,
    "tris.days_payables": 60 * 365 / 600,
    "tris.cash_cycle": 36.5 + 91.25 - 36.5,
    "tris.current_ratio": 400 / 250,
    "tris.quick_ratio": (70 + 40 + 100) / 250,
    "tris.fixed_asset_turnover": 1000 / ((1250 + 750) / 2),
    "tris.total_asset_turnover": 1000 / 1800,
    "textbook.current_ratio": 400 / 250,
    "textbook.quick_ratio": (400 - 150) / 250,
    "textbook.receivables_turnover": 800 / 100,
    "textbook.collection_days": 365 / 8,
    "textbook.inventory_turnover": 600 / ((150 + 90) / 2),
    "textbook.inventory_days": 365 / 5,
    "textbook.debt_to_equity": 1100 / 900,
    "textbook.capitalization_ratio": (1100 - 250) / (450 + 900),
    "textbook.gross_margin": 400 / 1000 * 100,
    "textbook.net_margin": 168 / 1000 * 100,
    "textbook.return_on_common_equity": 168 / 900 * 100,
    "textbook.return_on_tangible_assets": 168 / (2000 - 200) * 100,
    "textbook.interest_coverage": 250 / 40,
}

REQUIRED = {
    "general": "current_ratio icr ibd_to_ebitda dscr debt_to_equity ibd_to_equity current_ibd_share bank_loan_share",
    "bank": "lcr nsfr tier1 car",
    "securities": "ncr current_ratio icr ibd_to_ebitda dscr debt_to_equity ibd_to_equity roa",
    "life_insurance": "insurer_car investments_to_reserves capital_change roe underwriting_expense_ratio",
    "leasing": "icr ibd_to_ebitda debt_to_equity ibd_to_equity npl roa revenue_growth",
    "personal_loan": "icr ibd_to_ebitda debt_to_equity ibd_to_equity npl allowance_ratio roa",
    "asset_management": "icr ibd_to_ebitda debt_to_equity ibd_to_equity roa roe",
}


def two_years(group):
    this_year = filing(items=COMPANY | FINANCIAL, reported=REPORTED, group=group)
    return ratios(filing("2023-12-31", items=YEAR_BEFORE, group=group), this_year)


def test_every_ratio_has_its_value():
    found = {ratio: result for group in REQUIRED for ratio, result in two_years(group).items()}
    assert {ratio: result["value"] for ratio, result in found.items()} == pytest.approx(EXPECTED)
    assert {result["status"] for result in found.values()} == {"ok"}
    assert found.keys() == RATIOS.keys()


@pytest.mark.parametrize("group", REQUIRED)
def test_each_group_gets_its_required_ratios_and_return_on_assets(group):
    found, required = two_years(group), [f"sec.{name}" for name in REQUIRED[group].split()]
    assert [ratio for ratio, result in found.items() if result["required"]] == required
    assert group == "general" or found.keys() == {*required, "sec.roa"}


def test_only_a_property_developer_must_show_the_quick_ratio():
    assert [ratios(filing(sector=sector))["sec.quick_ratio"]["required"] for sector in ("PROP", "CONS")] == [
        True,
        False,
    ]


def test_a_special_purpose_vehicle_gets_no_tris_ratios():
    results = calculate([filing(special_purpose=True)])
    assert {ratio.split(".")[0] for ratio in results.ratios("ACME", "2024")["ratios"]} == {"sec", "textbook"}
    with pytest.raises(KeyError, match="do not apply"):
        results.bridge("ACME", "2024")


def test_directions():
    lower = {
        "sec": "ibd_to_ebitda debt_to_equity ibd_to_equity current_ibd_share npl allowance_ratio "
        "underwriting_expense_ratio",
        "tris": "debt_to_capitalization debt_to_ebitda days_receivables days_inventory cash_cycle",
        "textbook": "collection_days inventory_days debt_to_equity capitalization_ratio",
    }
    expected = {f"{method}.{name}": "lower" for method, names in lower.items() for name in names.split()}
    expected |= {"sec.bank_loan_share": None, "tris.days_payables": None, "sec.capital_change": "range"}
    assert {name: ratio.direction for name, ratio in RATIOS.items() if ratio.direction != "higher"} == expected


@pytest.mark.parametrize(
    ("items", "ratio", "value"),
    [
        ({"ebit": 400}, "sec.icr", (400 + 50) / 40),
        ({"ebitda": 500}, "sec.icr", 500 / 40),
        ({"ebit": 400, "ebitda": 500}, "tris.ebit_margin", 23),
        ({"total_revenue": 1200}, "sec.ebitda_margin", 300 / 1200 * 100),
        ({"interest_bearing_debt": 720}, "sec.ibd_to_equity", 720 / 900),
        (
            {"current_lease_liabilities": 10, "noncurrent_lease_liabilities": 30},
            "sec.current_ibd_share",
            160 / 640 * 100,
        ),
        ({"capitalized_interest": 20}, "sec.icr", 300 / (40 + 20)),
        ({"preferred_dividends": 8, "preferred_equity": 100}, "textbook.return_on_common_equity", 160 / 800 * 100),
        ({"cost_of_sales": -600, "sga_expenses": -200}, "tris.operating_profit_margin", 20),
        ({"capex": -70, "dividends_paid": -30}, "tris.dcf_to_debt", 16),
        ({"current_tax": -25}, "tris.ffo_to_debt", (265 - 40 + 25) / 500 * 100),
    ],
)
def test_stated_totals_optional_items_and_signs(items, ratio, value):
    assert ratios(filing(items=COMPANY | items))[ratio]["value"] == pytest.approx(value)


def test_missing_names_every_unknown_item_and_no_optional_one():
    result = ratios(filing(items=without("long_term_debt", "interest_expense")))["sec.ibd_to_ebitda"]
    assert (result["missing"], result["source"]) == (["long_term_debt", "interest_expense"], None)


@pytest.mark.parametrize(
    ("items", "ratio", "status"),
    [
        ({"current_liabilities": 0}, "sec.current_ratio", "missing_input"),
        ({"total_liabilities": 0, "total_equity": 0}, "sec.debt_to_equity", "zero_denominator"),
        ({"interest_bearing_debt": 5, "ebitda": -1}, "sec.ibd_to_ebitda", "not_meaningful"),
        ({"interest_bearing_debt": 5, "total_equity": -1}, "sec.ibd_to_equity", "not_meaningful"),
        ({"interest_bearing_debt": 5, "ebitda": 1}, "sec.ibd_to_ebitda", "part_year"),
        ({"interest_bearing_debt": 0, "total_equity": -1}, "sec.ibd_to_equity", "ok"),
        ({"ebitda": -5, "interest_expense": 1}, "sec.icr", "ok"),
        ({"net_profit": -5, "total_equity": -1}, "tris.roe", "not_meaningful"),
        ({"total_liabilities": 5, "total_equity": -1}, "textbook.debt_to_equity", "not_meaningful"),
    ],
)
def test_the_first_status_that_applies(items, ratio, status):
    assert ratios(filing("2024-06-30", 6, items))[ratio]["status"] == status


def test_a_denominator_that_is_zero_in_decimals_is_zero():
    items = {"interest_bearing_debt": 5, "profit_before_tax": -0.3, "interest_expense": 0.1}
    found = outcome("sec.ibd_to_ebitda", filing(items=items | {"depreciation_amortization": 0.2}))
    assert found == (None, "zero_denominator", [])


@pytest.mark.parametrize(
    ("items", "reported", "expected"),
    [
        ({"total_liabilities": 200, "total_equity": 100}, 2.01, (2, "ok", "calculated", [])),
        ({"total_liabilities": 200, "total_equity": 100}, 2.02, (2, "ok", "calculated", ["differs_from_reported"])),
        ({"total_liabilities": 200}, 2.5, (2.5, "ok", "reported", [])),
        ({"total_liabilities": 200, "total_equity": 0}, 99, (99, "ok", "reported", [])),
        ({}, -2.5, (-2.5, "not_meaningful", "reported", [])),
    ],
)
@pytest.mark.parametrize("ratio", ["sec.debt_to_equity", "textbook.debt_to_equity"])
def test_a_reported_value_stands_in_only_where_none_can_be_calculated(ratio, items, reported, expected):
    result = ratios(filing(items=items, reported={ratio: reported}))[ratio]
    assert (result["value"], result["status"], result["source"], result["notes"]) == expected
    assert result["reported_value"] == reported


def test_disclosure_names_the_gaps_and_the_differences():
    sent = filing(items=without("financial_institution_loans", "inventory"), reported={"sec.icr": 9}, filing_id="a")
    assert calculate([sent]).disclosure("ACME", "2024") == {
        "issuer": "ACME",
        "filing_id": "a",
        "complete": False,
        "gaps": [{"ratio": "sec.bank_loan_share", "missing": ["financial_institution_loans"]}],
        "exempt": [],
        "differences": [{"ratio": "sec.icr", "calculated": 7.5, "reported": 9}],
    }


def test_a_zero_denominator_is_no_gap_in_disclosure():
    assert calculate([filing(items=COMPANY | {"interest_expense": 0})]).disclosure("ACME", "2024")["complete"]


def test_a_foreign_issuer_is_exempt_from_what_cannot_be_calculated():
    results = calculate([filing(items=FINANCIAL, group="bank", reported={"sec.car": 17}, foreign=True)])
    found, disclosure = results.ratios("ACME", "2024")["ratios"], results.disclosure("ACME", "2024")
    assert [ratio for ratio, result in found.items() if "foreign_exempt" in result["notes"]] == ["sec.tier1"]
    assert (disclosure["complete"], disclosure["gaps"]) == (True, [])
    assert disclosure["exempt"] == [{"ratio": "sec.tier1", "missing": ["sec.tier1"]}]


@pytest.mark.parametrize(
    ("value", "shown"), [(12.345, "12.35"), (2.675, "2.68"), (-1.005, "-1.01"), (-0.001, "0.00"), (1234.5, "1,234.50")]
)
def test_display_rounds_half_up_on_the_decimal_value(value, shown):
    assert rounded(value) == shown
