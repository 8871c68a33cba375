"""Each of TRIS Rating's adjustments on an invented company, and the bridge that shows them."""

from random import Random

import pytest

from peerline import calculate
from tests.invented import COMPANY, EVERY_ADJUSTMENT, HYBRID, comparative, filing, outcome, ratios, without

UNADJUSTED = {
    "operating_profit": 200,
    "adjusted_ebit": 230,
    "adjusted_ebitda": 265,
    "adjusted_interest": 40,
    "ffo": 200,
    "cfo": 180,
    "focf": 110,
    "dcf": 80,
    "gross_debt": 600,
    "adjusted_debt": 500,
    "adjusted_equity": 900,
    "capitalization": 1400,
    "permanent_capital": 1500,
}


def figures(adjustments, items=COMPANY, **fields):
    """A covenant that names one figure shows its amount."""
    covenants = [{"name": name, "formula": name, "min": 0} for name in UNADJUSTED]
    sent = filing(items=items, adjustments=adjustments, covenants=covenants, scale=1000, **fields)
    return {found["name"]: found["value"] for found in calculate([sent]).ratios("ACME", "latest")["covenants"]}


def moved(*, operating=0, ebit=0, ebitda=0, interest=0, ffo=0, cfo=0, focf=0, dcf=0, gross=0, cash=0, equity=0):
    """The figures after these changes, each of which flows on into the figures built from it."""
    changes = {
        "operating_profit": operating,
        "adjusted_ebit": operating + ebit,
        "adjusted_ebitda": operating + ebit + ebitda,
        "adjusted_interest": interest,
        "ffo": operating + ebit + ebitda - interest + ffo,
        "cfo": cfo,
        "focf": cfo + focf,
        "dcf": cfo + focf + dcf,
        "gross_debt": gross,
        "adjusted_debt": gross - cash,
        "adjusted_equity": equity,
        "capitalization": gross - cash + equity,
        "permanent_capital": gross + equity,
    }
    return {name: amount + changes[name] for name, amount in UNADJUSTED.items()}


def affiliate(support, **fields):
    return {"affiliates": [{"debt": 500, "share": 0.4, "support": support, **fields}]}


def hybrids(*changes):
    return {"hybrids": [HYBRID | change for change in changes]}


def exchange(amount, kind, booked_in):
    return {"exchange_gains": [{"amount": amount, "kind": kind, "booked_in": booked_in}]}


def one_off(amount, kind, booked_in, **fields):
    return {"extraordinary_items": [{"amount": amount, "kind": kind, "booked_in": booked_in, **fields}]}


def override(figure, amount):
    return {"overrides": [{"figure": figure, "amount": amount, "reason": "Invented"}]}


# Paid at each year's end, these are worth 107 / 1.07 + 114.49 / 1.07² = 200.
LEASES = {"payments": [107, 114.49], "rent": 60}
VENTURE = {"ebit": 100, "depreciation_amortization": 25, "interest": 30, "booked_share_of_profit": 16}

# fmt: off
ADJUSTMENTS = {
    "none": ({}, moved()),
    # Interest is 7% × 200 = 14; the other 46 of the rent is depreciation.
    "leases, this year's value alone": ({"leases": LEASES}, moved(gross=200, interest=14, ebit=14, ebitda=60 - 14)),
    # 7% × (200 + 400) / 2 = 21.
    "leases, with last year's value": (
        {"leases": LEASES | {"prior_present_value": 400}}, moved(gross=200, interest=21, ebit=21, ebitda=60 - 21)),
    "guarantees bear no interest": ({"guarantees": 75}, moved(gross=75)),
    "affiliate, no support": (affiliate("none"), moved()),
    "affiliate, pro rata": (affiliate("pro_rata"), moved(gross=0.4 * 500)),
    "affiliate, full support": (affiliate("full"), moved(gross=500)),
    # In EBIT its 40 replaces 16 of profit booked. In EBITDA its 40 + 10 replaces 4 of dividends.
    "affiliate's profit and interest pro rata": (
        affiliate("pro_rata", **VENTURE, dividends_received=4),
        moved(gross=200, interest=0.4 * 30, ebit=40 - 16, ebitda=(40 + 10 - 4) - (40 - 16))),
    "share of profit in place of dividends": ({"associates_in_ebitda": "share_of_profit"}, moved(ebitda=20 - 5)),
    "share of profit, with one affiliate pro rata": (
        affiliate("pro_rata", **VENTURE) | {"associates_in_ebitda": "share_of_profit"},
        moved(gross=200, interest=12, ebit=40 - 16, ebitda=10 + 20 - 5)),
    "hybrid, high": (hybrids({"equity_content": "high"}), moved(dcf=-12)),
    "hybrid, intermediate": (hybrids({}), moved(gross=60, equity=-60, interest=6, cfo=-6, dcf=-6)),
    "hybrid, minimal": (hybrids({"equity_content": "minimal"}), moved(gross=120, equity=-120, interest=12, cfo=-12)),
    "hybrid booked as debt": (hybrids({"booked_as": "debt"}), moved(gross=-60, equity=60, interest=-6, cfo=6, dcf=-6)),
    # The cap is (900 − 450) / 3 = 150, a third of the instrument, so a third of its 36 is dividend.
    "hybrid over the cap": (
        hybrids({"amount": 450, "equity_content": "high", "distributions": 36}),
        moved(gross=450 - 150, equity=150 - 450, interest=24, cfo=-24, dcf=-12)),
    # Credit of 300 + 100 against a cap of (900 − 300) / 3 = 200 halves both: dividends are 30 / 2 + 20 / 4 = 20,
    # and interest gains 15 from the first and loses 5 from the second.
    "the cap scales all hybrids alike": (
        hybrids({"amount": 300, "equity_content": "high", "distributions": 30},
                {"amount": 200, "booked_as": "debt", "distributions": 20}),
        moved(gross=300 - 200, equity=200 - 300, interest=15 - 5, cfo=-10, dcf=-20)),
    "equity credit is never negative": (
        hybrids({"amount": 1000}), moved(gross=1000, equity=-1000, interest=12, cfo=-12)),
    "accruals": ({"accrued_interest": 7, "accrued_hybrid_dividends": 2}, moved(gross=7 + 2)),
    "asset retirement": (
        {"asset_retirement": {"obligation": 90, "funded": 40, "tax_rate": 0.2, "interest_in_operating_costs": 3}},
        moved(gross=(90 - 40) * 0.8, operating=3, interest=3)),
    "asset retirement, overfunded": ({"asset_retirement": {"obligation": 9, "funded": 40, "tax_rate": 0.2}}, moved()),
    "pensions": (
        {"pensions": {"obligation": 90, "funded": 40, "interest_in_operating_costs": 2}},
        moved(gross=90 - 40, operating=2, interest=2)),
    "pensions, overfunded": ({"pensions": {"obligation": 9, "funded": 40}}, moved()),
    "a deeper haircut": ({"investment_haircut": 0.6}, moved(cash=(0.4 - 0.75) * 40)),
    "cash interest paid": ({"cash_interest_paid": 55}, moved(interest=55 - 40)),
    "operating exchange gain stays in": (exchange(8, "operating", "recurring_other_income"), moved()),
    "operating exchange loss comes in": (exchange(-8, "operating", "elsewhere"), moved(ebit=-8)),
    "financing exchange gain goes out": (exchange(8, "financing", "recurring_other_income"), moved(ebit=-8)),
    "financing exchange gain stays out": (exchange(8, "financing", "elsewhere"), moved()),
    "unsplit exchange loss goes out": (exchange(-8, "unsplit", "operating_costs"), moved(operating=8)),
    "disposal gain": (one_off(9, "disposal", "recurring_other_income"), moved(ebit=-9)),
    "fair value gain": (one_off(9, "fair_value", "operating_costs"), moved(operating=-9)),
    "impairment of fixed assets": (one_off(-9, "impairment", "operating_costs"), moved(operating=9)),
    "discontinued operations": (one_off(9, "discontinued", "elsewhere"), moved()),
    "fund sale, left out": (one_off(9, "fund_sale", "recurring_other_income"), moved(ebit=-9)),
    "fund sale, counted in": (one_off(20, "fund_sale", "elsewhere", counted_in=True), moved(ebit=20)),
    "fund sale, already in": (one_off(9, "fund_sale", "recurring_other_income", counted_in=True), moved()),
    "programmes within capex": (
        {"programme_costs": {"cash_spent": 25, "amortization": 18}}, moved(ebitda=-18, cfo=-25, focf=25)),
    "programmes outside capex": ({"programme_costs": {"cash_spent": 25, "in_capex": False}}, moved(cfo=-25)),
    "override of operating profit": (override("operating_profit", -7), moved(operating=-7)),
    **{f"override of {name}": (override(name, 7), moved(**{name: 7}))
       for name in ("ebit", "ebitda", "interest", "ffo", "cfo", "focf", "dcf", "equity")},
    "override of hybrid interest": (override("hybrid_interest", 7), moved(interest=7, cfo=-7)),
    "override of gross debt": (override("gross_debt", 7), moved(gross=7)),
    "override of excess cash": (override("excess_cash", -7), moved(cash=-7)),
    "override of debt": (override("debt", 7), moved() | {"adjusted_debt": 507, "capitalization": 1407}),
    "override of capitalization": (override("capitalization", 7), moved() | {"capitalization": 1407}),
    "override of permanent capital": (override("permanent_capital", 7), moved() | {"permanent_capital": 1507}),
}
# fmt: on


@pytest.mark.parametrize(("adjustments", "expected"), ADJUSTMENTS.values(), ids=ADJUSTMENTS)
def test_adjustment(adjustments, expected):
    assert figures(adjustments) == pytest.approx(expected)


@pytest.mark.parametrize(
    ("item", "amount", "expected"),
    [
        ("current_asset_impairment", 6, moved(operating=-6)),
        ("current_asset_impairment", -6, moved(operating=6)),
        ("other_operating_expenses", 6, moved(operating=-6)),
        ("capitalized_interest", 6, moved(interest=6)),
        ("capitalized_interest_in_cogs", 6, moved(ebit=6)),
        ("short_term_equity_investments", 16, moved(cash=-0.75 * 16)),
        ("noncurrent_lease_liabilities", 6, moved(gross=6)),
        ("interest_paid_outside_cfo", 6, moved(cfo=-6)),
        ("receipts_outside_cfo", 6, moved(cfo=6)),
        ("affiliate_investments", 6, moved(focf=-6)),
        ("preferred_dividends", 6, moved(dcf=-6)),
        ("profit_before_tax", 9000, moved()),
        ("income_tax", 9000, moved()),
    ],
)
def test_adjustment_that_an_item_makes(item, amount, expected):
    assert figures({}, COMPANY | {item: amount}) == pytest.approx(expected)


def test_cash_interest_stands_in_for_capitalized_interest_too():
    assert figures({"cash_interest_paid": 55}, COMPANY | {"capitalized_interest": 9})[
        "adjusted_interest"
    ] == pytest.approx(55)


def test_programme_amortisation_is_not_added_back_to_operating_income():
    sent = filing(adjustments={"programme_costs": {"amortization": 18}})
    assert outcome("tris.operating_income_margin", sent)[0] == pytest.approx((200 + 50 - 18) / 1000 * 100)


def test_lease_interest_is_pro_rata_for_an_interim_period():
    half = 0.07 * 200 * 6 / 12
    found = figures({"leases": LEASES}, period_end="2024-06-30", months=6)
    assert found == pytest.approx(moved(gross=200, interest=half, ebit=half, ebitda=60 - half))


def interim(last_year_adjustments):
    def leased(rent):
        return {"leases": LEASES | {"rent": rent}}

    printed = [
        comparative("2023-12-31", 12, COMPANY | {"revenue": 1500}, adjustments=last_year_adjustments),
        comparative("2023-06-30", 6, COMPANY, adjustments=leased(20)),
    ]
    return filing("2024-06-30", 6, adjustments=leased(30), comparatives=printed)


def test_twelve_months_join_figures_that_were_adjusted_period_by_period():
    ebitda = (265 + 30) + (765 + 60) - (265 + 20)
    assert outcome("tris.debt_to_ebitda", interim({"leases": LEASES})) == (pytest.approx(700 / ebitda), "ok", [])


def test_joining_adjusted_and_unadjusted_periods_is_noted_where_it_matters():
    noted = {ratio for ratio, result in ratios(interim(None)).items() if "mixed_adjustments" in result["notes"]}
    to_debt = {f"tris.{flow}_to_debt" for flow in ("ffo", "cfo", "focf", "dcf")}
    assert noted == {*to_debt, "tris.debt_to_ebitda", "tris.return_on_permanent_capital", "tris.roe"}


def test_a_net_cash_issuer_has_negative_debt_and_no_meaningful_flow_to_debt():
    sent = filing(items=COMPANY | {"cash": 670})  # 600 − (670 + 30) = −100
    assert outcome("tris.debt_to_ebitda", sent) == (pytest.approx(-100 / 265), "ok", [])
    assert outcome("tris.debt_to_capitalization", sent) == (pytest.approx(-100 / 800 * 100), "ok", [])
    assert outcome("tris.ffo_to_debt", sent) == (pytest.approx(200 / -100 * 100), "not_meaningful", [])
    assert outcome("tris.ffo_to_debt", filing(items=COMPANY | {"cash": 570}))[:2] == (None, "zero_denominator")


def test_an_adjustment_that_lacks_an_input_says_which():
    no_rent = ratios(filing(adjustments={"leases": {"payments": [107]}}))
    assert no_rent["tris.ebitda_margin"]["missing"] == ["adjustments.leases.rent"]
    assert no_rent["tris.ebit_margin"]["value"] == pytest.approx((230 + 7) / 1000 * 100)
    no_cap = ratios(filing(items=without("total_equity"), adjustments=hybrids({})))
    assert no_cap["tris.ffo_to_debt"]["missing"] == ["total_equity"]


def test_adjustments_leave_the_sec_and_textbook_ratios_alone():
    plain, adjusted = ratios(filing()), ratios(filing(adjustments=EVERY_ADJUSTMENT))
    assert {ratio.split(".")[0] for ratio in plain if plain[ratio] != adjusted[ratio]} == {"tris"}


def bridge(**fields):
    return calculate([filing(scale=1000, **fields)]).bridge("ACME", "2024")["figures"]


def test_the_bridge_starts_from_what_the_issuer_reports():
    found = bridge(adjustments={"leases": LEASES, "cash_interest_paid": 55, **hybrids({}), **override("debt", 7)})
    lines = {name: {line["name"]: line["amount"] for line in figure["lines"]} for name, figure in found.items()}
    debt = {"interest_bearing_debt": 600, "lease_value": 200, "hybrids_in_equity": 120, "equity_credit": -60}
    assert lines["debt"] == pytest.approx(debt | {"cash": -70, "liquid_investments": -30, "debt_override": 7})
    assert lines["equity"] == pytest.approx({"total_equity": 900, "hybrids_in_equity": -120, "equity_credit": 60})
    ebitda = {"ebitda": 300, "outside_recurring": -20, "lease_interest": 14, "lease_depreciation": 46}
    assert lines["ebitda"] == pytest.approx(
        ebitda | {"share_of_associates_profit": -20, "dividends_from_associates": 5}
    )
    interest = {"interest_expense": 40, "cash_interest": 15, "lease_interest": 14, "hybrid_interest_share": 6}
    assert lines["interest"] == pytest.approx(interest)
    assert lines["ffo"] == pytest.approx({"adjusted_ebitda": 325, "adjusted_interest": -75, "current_tax": -25})
    assert found["debt"]["lines"][-1]["reasons"] == ["Invented"]


@pytest.mark.parametrize("seed", range(30))
def test_the_bridge_adds_up_exactly_to_the_figures_that_the_ratios_use(seed):
    random = Random(seed)
    items = {name: round(amount * random.uniform(0.5, 2), 2) for name, amount in COMPANY.items()}
    items.pop(random.choice(["profit_before_tax", "income_tax"]))
    adjustments = {field: given for field, given in EVERY_ADJUSTMENT.items() if random.random() < 0.7}
    used = figures(adjustments, items)
    for name, figure in bridge(items=items, adjustments=adjustments).items():
        assert sum(line["amount"] for line in figure["lines"]) == figure["value"]
        assert figure["value"] == pytest.approx(used.get(name) or used[f"adjusted_{name}"], rel=1e-12)


def test_a_bridge_with_an_unknown_line_has_no_total():
    debt = bridge(items=without("short_term_investments"))["debt"]
    assert (debt["value"], debt["missing"]) == (None, ["short_term_investments"])
    assert [line["amount"] for line in debt["lines"]] == [600, -70, None]
