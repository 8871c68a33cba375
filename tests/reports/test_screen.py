import re

import pytest

from peerline import calculate
from peerline.reports.screen.conditions import FormulaError
from tests.reports.market import borrower

# Interest cover and debt to equity: A 7.5 and 1; B 1.5 and 3; C unknown and 3; D unknown and 1; E 7.5 and negative.
MARKET = calculate(
    [
        borrower("A"),
        borrower("B", interest_expense=200, profit_before_tax=0, total_liabilities=1500, total_equity=500, cash=10),
        borrower("C", interest_expense=None, total_liabilities=1500, total_equity=500, cash=300),
        borrower("D", interest_expense=None, cash=None),
        borrower("E", total_liabilities=2500, total_equity=-500, cash=200),
        borrower("US", fields={"currency": "USD"}, cash=5),
    ]
)


def ids(found):
    return [row["issuer"] for row in found["items"]]


@pytest.mark.parametrize(
    ("where", "passed", "undecided"),
    [
        ("sec.icr < 2", ["B"], ["C", "D"]),
        ("sec.icr <= 1.5", ["B"], ["C", "D"]),
        ("sec.icr < 1.5", [], ["C", "D"]),
        ("sec.debt_to_equity < 2", ["A", "D", "US"], ["E"]),  # negative equity is not low gearing
        ("sec.icr < 2 and sec.debt_to_equity > 2", ["B"], ["C"]),  # D fails whatever its cover
        ("sec.icr < 2 or sec.debt_to_equity > 2", ["B", "C"], ["D", "E"]),  # and C passes
        ("sec.icr > 7 or sec.icr < 2 and cash > debt_due", ["A", "E", "US"], ["C", "D"]),
        ("(sec.icr > 7 OR sec.icr < 2) AND cash > debt_due", ["E"], ["C", "D"]),
        ("(total_assets - total_liabilities) / total_assets < 0.3", ["B", "C", "E"], []),
        ("total_liabilities / total_equity < 2", ["A", "D", "US"], ["E"]),
        ("cash < 50000000", ["B"], ["D", "US"]),  # five million dollars are not under fifty million baht
        ("cash < debt_due", ["A", "B", "US"], ["D"]),
        ("total_equity > 0", ["A", "B", "C", "D", "US"], []),
    ],
)
def test_an_issuer_passes_fails_or_is_undecided(where, passed, undecided):
    found = MARKET.screen(where=where)
    assert (ids(found), found["undecided"]) == (passed, undecided)
    assert ids(MARKET.screen(where=where, show="undecided")) == undecided


def test_an_own_formula_is_benchmarked_over_the_whole_cohort_as_a_ratio_is():
    own = "total_liabilities / total_equity"
    found = MARKET.screen("2024", where="sec.icr < 2", column=[own, "sec.debt_to_equity"])
    expected = MARKET.benchmark("general", "ALL", "2024")["ratios"]["sec.debt_to_equity"]
    assert found["statistics"] == {own: expected, "sec.debt_to_equity": expected}
    assert (expected["n"], expected["p50"], expected["p75"]) == (5, 1, 3)  # of 1, 1, 1, 3, 3


def test_amounts_are_whole_units_and_only_one_currency_is_pooled_or_ranked():
    found = MARKET.screen(column=["cash"], sort="-cash")
    assert ids(found) == ["C", "E", "A", "B", "D", "US"]
    assert found["items"][-1]["values"] == {"cash": {"value": 5e6, "status": "other_currency"}}
    statistics = found["statistics"]["cash"]
    assert statistics["excluded"] == {"missing_input": 1, "other_currency": 1}
    assert statistics["p50"] == pytest.approx(150e6)  # of 10, 100, 200 and 300 million
    assert MARKET.screen(column=["cash"], currency="usd")["statistics"]["cash"]["p50"] == 5e6


def test_named_issuers_stand_side_by_side_and_a_stranger_is_reported():
    found = MARKET.screen(issuer=["e,a", "NOBODY"], column=["sec.debt_to_equity"])
    assert [row["values"]["sec.debt_to_equity"] for row in found["items"]] == [
        {"value": 1, "status": "ok"},
        {"value": -5, "status": "not_meaningful"},
    ]
    assert found["absent"] == ["NOBODY"]


def test_a_flow_with_a_balance_takes_twelve_months():
    halves = [
        borrower(period_end=f"{year}-06-30", months=6, revenue=amount) for year, amount in ((2024, 400), (2025, 700))
    ]
    [row] = calculate([borrower(), *halves]).screen(column=["revenue / total_assets", "revenue"])["items"]
    assert [cell["value"] for cell in row["values"].values()] == [pytest.approx((700 + 1000 - 400) / 2000), 700e6]


def test_a_doubt_reaches_the_rows_that_rest_on_it():
    doubted = borrower("A", fields={"doubts": [{"text": "Line 12 may be debt", "items": ["long_term_debt"]}]})
    results = calculate([doubted, borrower("B")])
    assert [row["doubts"] for row in results.screen(column=["sec.ibd_to_equity"])["items"]] == [
        ["Line 12 may be debt"],
        [],
    ]
    assert results.screen(column=["sec.current_ratio"])["items"][0]["doubts"] == []


@pytest.mark.parametrize(
    ("where", "position", "cause"),
    [
        ("sec.icr < 2 and csah > 1", 17, "unknown name 'csah'; the nearest known one is 'cash'"),
        ("sec.icr <", 10, "found the end"),
        ("sec.icr = 2", 9, "expected <, <=, > or >=, found '='"),
        ("sec.icr < 2 < 3", 13, "expected and, or or the end"),
        ("(sec.icr < 2", 13, "expected and, or or ')'"),
        ("cash * / 2 > 1", 8, "found '/'"),
        ("cash > 1,000", 9, "found ','"),
        ("cash > 1/0", 8, "divides by zero"),
        ("1 < 2", 1, "neither side names"),
        ("__import__('os').getpid() > 1", 1, "expected a name"),
        ("(" * 30 + "cash > 1" + ")" * 30, 22, "nested more than 20"),
        (" or ".join(["cash > 1"] * 21), 241, "more than 20 comparisons"),
        ("cash + " * 80 + "1 > 1", 501, "longer than 500"),
    ],
)
def test_a_bad_condition_is_pointed_at(where, position, cause):
    with pytest.raises(FormulaError, match=re.escape(cause)) as caught:
        MARKET.screen(where=where)
    assert str(caught.value).startswith(f"where: at character {position}, ")
    assert not re.search("expected|found|than|name ", caught.value.message("th"))
