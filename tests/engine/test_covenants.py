"""Covenants on invented figures."""

import pytest

from peerline import calculate
from tests.invented import COMPANY, filing, without

NET_GEARING = "(interest_bearing_debt - cash) / total_equity"


def covenant(formula, limits, *earlier, **fields):
    sent = filing(covenants=[{"name": "Invented", "formula": formula, **limits}], **fields)
    (found,) = calculate([*earlier, sent]).ratios("ACME", "latest")["covenants"]
    return found


@pytest.mark.parametrize(
    ("formula", "limits", "value", "headroom", "met"),
    [
        (NET_GEARING, {"max": 1}, 530 / 900, 1 - 530 / 900, True),
        (NET_GEARING, {"max": 0.5}, 530 / 900, 0.5 - 530 / 900, False),
        ("sec.icr", {"min": 8}, 7.5, -0.5, False),
        ("sec.icr", {"min": 2, "max": 8}, 7.5, 0.5, True),
        ("tris.ffo_to_debt", {"min": 30}, 40, 10, True),
        ("ffo / adjusted_debt", {"min": 0.3}, 0.4, 0.1, True),
        ("total_equity", {"min": 1000}, 900, -100, False),
        ("total_equity - 850", {"min": 0}, 50, 50, True),
        ("cash - 10 - 20 + 2 * 3", {"min": 0}, 46, 46, True),
        ("cash / 7 / 2 * -(1 - 4)", {"min": 0}, 15, 15, True),
        ("(cash − 10) × 2 ÷ 4", {"min": 0}, 30, 30, True),
    ],
)
def test_value_headroom_and_verdict(formula, limits, value, headroom, met):
    found = covenant(formula, limits, scale=1000)
    assert (found["value"], found["headroom"], found["met"]) == (pytest.approx(value), pytest.approx(headroom), met)
    assert found["reason"] is None


def test_a_value_on_its_limit_meets_it_and_one_satang_more_does_not():
    formula = "(short_term_debt + long_term_debt) / total_equity"
    on_it = covenant(formula, {"max": 0.3}, items={"short_term_debt": 0.1, "long_term_debt": 0.2, "total_equity": 1})
    assert (on_it["met"], on_it["headroom"]) == (True, 0)
    over = {"short_term_debt": 1e9, "long_term_debt": 2e9 + 0.01, "total_equity": 1e10}
    assert covenant(formula, {"max": 0.3}, items=over)["met"] is False


def test_a_covenant_follows_the_period_rules():
    earlier = [filing("2023-06-30", 6, {"ebitda": 100}), filing("2023-12-31", 12, {"ebitda": 200})]
    half = {"period_end": "2024-06-30", "months": 6}
    assert covenant("interest_bearing_debt / ebitda", {"max": 3}, *earlier, **half)["value"] == 600 / (300 + 200 - 100)
    assert covenant("ebitda / interest_expense", {"min": 3}, *earlier, **half)["value"] == 300 / 40


@pytest.mark.parametrize("formula", ["interest_bearing_debt / ebitda", "sec.ibd_to_ebitda"])
@pytest.mark.parametrize("ebitda", [50, -50])
def test_part_of_a_year_neither_meets_nor_breaches_a_limit_on_twelve_months(formula, ebitda):
    found = covenant(formula, {"max": 3}, period_end="2024-03-31", months=3, items=COMPANY | {"ebitda": ebitda})
    assert (found["value"], found["met"], found["headroom"]) == (600 / ebitda, None, None)
    assert found["reason"] == "the flows do not cover the span that the formula needs"
    assert found["notes"] == ["gap:2023Q2..2023Q4"]


@pytest.mark.parametrize(
    ("formula", "items", "status", "reason"),
    [
        (NET_GEARING, without("cash", "long_term_debt"), "missing_input", "unknown: long_term_debt, cash"),
        ("sec.quick_ratio", without("inventory"), "missing_input", "unknown: inventory"),
        ("sec.car", COMPANY, "missing_input", "unknown: sec.car"),
        (NET_GEARING, COMPANY | {"total_equity": 0}, "zero_denominator", "the formula divides by zero"),
        ("sec.icr", COMPANY | {"interest_expense": 0}, "zero_denominator", "the formula divides by zero"),
        ("cash" + " * cash" * 20, {"cash": 1e18}, "zero_denominator", "the result is too large"),
    ],
)
def test_what_cannot_be_calculated_has_no_verdict_but_a_reason(formula, items, status, reason):
    found = covenant(formula, {"max": 2}, items=items)
    assert (found["value"], found["met"], found["headroom"], found["status"]) == (None, None, None, status)
    assert found["reason"] == f"cannot calculate; {reason}"


@pytest.mark.parametrize(
    "formula",
    [
        NET_GEARING,
        "total_liabilities / total_equity",
        "total_liabilities * (1 / total_equity)",
        "total_liabilities / (total_equity - intangible_assets)",
        "adjusted_debt / adjusted_equity",
        "sec.debt_to_equity",
        "sec.ibd_to_equity + 0",
        "textbook.debt_to_equity",
    ],
)
def test_negative_equity_breaches_a_gearing_limit(formula):
    found = covenant(formula, {"max": 2}, items=COMPANY | {"total_equity": -100})
    assert (found["met"], found["headroom"], found["status"]) == (False, None, "not_meaningful")
    assert "denominator is negative" in found["reason"]


@pytest.mark.parametrize("ratio", ["sec.debt_to_equity", "textbook.debt_to_equity"])
def test_reported_negative_gearing_breaches_too(ratio):
    assert covenant(ratio, {"max": 2}, items={}, reported={ratio: -5})["met"] is False


def test_net_cash_over_negative_equity_does_not_pass_although_it_is_positive():
    found = covenant(NET_GEARING, {"max": 2}, items=COMPANY | {"total_equity": -100, "cash": 700})
    assert (found["value"], found["met"]) == (1, None)


def test_net_cash_meets_a_gearing_limit_and_breaches_no_cover_limit():
    rich = COMPANY | {"cash": 700}
    assert covenant(NET_GEARING, {"max": 2}, items=rich)["met"] is True
    assert covenant("tris.ffo_to_debt", {"min": 20}, items=rich)["met"] is None


@pytest.mark.parametrize(
    ("formula", "cause"),
    [
        ("", "expected a name, a number or '(' at character 1, found the end"),
        ("cash +", "at character 7, found the end"),
        ("(cash", "expected ')'"),
        ("cash inventory", "expected +, -, * or / at character 6, found 'inventory'"),
        ("cash ** 2", "at character 7, found '*'"),
        ("cash / 1,000", "found ','"),
        ("cash / ๒", "found '๒'"),
        ("max(cash)", "found '('"),
        ("__class__", "found '__class__'"),
        ("cash.real", "unknown name 'cash.real'"),
        ("EBITDA", "the nearest known one is 'ebitda'"),
        ("1 + 2", "must name at least one item"),
        ("cash" + " " * 497, "longer than 500 characters"),
        ("(" * 21 + "cash" + ")" * 21, "nested more than 20 deep"),
        ("-" * 400 + "cash", "nested more than 20 deep"),
    ],
)
def test_a_bad_formula_is_refused_with_its_place_and_cause(formula, cause):
    with pytest.raises(ValueError, match=r"covenants\[0\]\.formula: ") as refusal:
        covenant(formula, {"max": 1})
    assert cause in str(refusal.value)


def test_a_formula_at_the_limits_is_accepted():
    assert covenant(("(" * 20 + "cash" + ")" * 20).ljust(500), {"min": 1})["value"] == 70
