import pytest

from peerline import calculate
from tests.reports.market import COVER, GEARING, borrower, values

M = 1_000_000


def what_if(*filings, period="latest", **scenario):
    return calculate(filings or [borrower()]).what_if("ACME", period, **scenario)


def with_covenants(*covenants, **items):
    return borrower(fields={"covenants": list(covenants)}, **items)


def test_a_bond_that_partly_refinances():
    # Of 500, 120 retires the 100 of short-term debt and 20 of the current part. The other 380 costs 5%, which is 19.
    found = what_if(borrow=500 * M, repay=120 * M, rate=5)
    assert found["before"] == calculate([borrower()]).ratios("ACME", "latest")
    expected = {
        "sec.current_ratio": 600 / (400 - 120),
        "sec.icr": 300 / (40 + 19),
        "sec.ibd_to_ebitda": (600 + 380) / 300,
        "sec.dscr": 300 / (150 - 120),
        "sec.debt_to_equity": (1000 + 380) / 1000,
        "sec.current_ibd_share": 100 * 30 / 980,
        "sec.roa": 100 * 200 / 2380,
        "tris.net_margin": 100 * (130 - 19) / 1000,
        "tris.ffo_to_debt": 100 * (300 - 59 - 30) / (980 - 100),
    }
    assert {ratio: values(found["after"])[ratio] for ratio in expected} == pytest.approx(expected)


def test_after_is_what_the_changed_statement_would_give_among_the_same_peers():
    peers = [borrower(f"P{n}", total_liabilities=900 + 150 * n, total_assets=1900 + 150 * n) for n in range(5)]
    # Earnings fall by 20% of 300, which is 60. Interest rises by 10% of 400.
    by_hand = borrower(
        long_term_debt=850,
        total_liabilities=1400,
        total_assets=2400,
        other_operating_expenses=60,
        interest_expense=80,
        profit_before_tax=60,
        net_profit=30,
    )
    after = what_if(borrower(), *peers, borrow=400 * M, rate=10, earnings=-20)["after"]
    expected = calculate([by_hand, *peers]).ratios("ACME", "latest")
    assert values(after) == pytest.approx(values(expected))
    assert after["ratios"]["sec.debt_to_equity"]["standing"] == expected["ratios"]["sec.debt_to_equity"]["standing"]


def test_interest_and_earnings_reach_every_span_of_a_trailing_year():
    halves = [borrower(period_end=f"{year}-06-30", months=6) for year in (2024, 2025)]
    found = what_if(borrower(), *halves, borrow=200 * M, rate=10, earnings=-10)
    after = values(found["after"])
    assert after["sec.icr"] == pytest.approx((150 - 15) / (20 + 10))  # half a year of each
    assert after["sec.ibd_to_ebitda"] == pytest.approx(800 / (300 - 30))
    assert after["tris.roe"] == pytest.approx(100 * (130 - 30 - 20) / 1000)
    # Last year's value is a fact, and stays.
    assert (
        found["after"]["ratios"]["sec.icr"] | {"previous": 7.5, "change": "worse"}
        == found["after"]["ratios"]["sec.icr"]
    )


def test_a_fall_in_earnings_deepens_a_loss():
    # EBITDA is -240 + 40 + 100 = -100, and falls by half its size.
    after = what_if(borrower(profit_before_tax=-240), earnings=-50)["after"]
    assert values(after)["sec.icr"] == pytest.approx(-150 / 40)


@pytest.mark.parametrize(
    ("scenario", "amount", "covenant"),
    [
        ({}, 900 * M, "Gearing"),  # 1.5 × 1,000 − 600
        ({"rate": 5}, 700 * M, "Cover"),  # (300 / 4 − 40) / 5%
        ({"rate": 5, "borrow": 100 * M, "repay": 100 * M}, 800 * M, "Cover"),  # the same, and 100 to repay with
        ({"rate": 5, "earnings": -20}, 400 * M, "Cover"),  # (240 / 4 − 40) / 5%
        ({"earnings": -50}, 0, "Cover"),  # 150 / 40 is under 4 already
    ],
)
def test_capacity_is_where_the_first_covenant_binds(scenario, amount, covenant):
    capacity = what_if(with_covenants(GEARING, COVER), **scenario)["capacity"]
    assert (capacity["amount"], capacity["covenant"]) == (amount, covenant)


def test_the_curve_crosses_zero_at_the_capacity():
    curve = what_if(with_covenants(GEARING), borrow=300 * M)["curve"]
    assert {0, 300 * M, 900 * M} < {point["borrow"] for point in curve}
    for point in curve:
        assert point["covenants"][0]["headroom"] == pytest.approx(1.5 - (600 + point["borrow"] / M) / 1000)


@pytest.mark.parametrize(
    ("covenants", "said"),
    [
        ([], "capacity is unknown"),
        ([{"name": "Stock", "formula": "inventory", "max": 5}], "capacity is unknown"),
        ([{"name": "Worth", "formula": "total_equity", "min": 5}], "None of the covenants"),
    ],
)
def test_capacity_is_null_where_no_covenant_limits_it(covenants, said):
    capacity = what_if(with_covenants(*covenants), borrow=M)["capacity"]
    assert (capacity["amount"], capacity["covenant"]) == (None, None)
    assert said in capacity["text"]


def test_a_reported_ratio_that_would_move_is_not_passed_off_as_unmoved():
    fields = {"reported": {"sec.debt_to_equity": 1, "sec.bank_loan_share": 9, "sec.quick_ratio": 1.2}}
    fields["covenants"] = [{"name": "DE", "formula": "sec.debt_to_equity", "max": 2}]
    found = what_if(borrower(fields=fields, total_liabilities=None), borrow=5000 * M)
    assert [values(found["after"])[ratio] for ratio in fields["reported"]] == [None, None, 1.2]
    assert found["after"]["covenants"][0]["met"] is None
    assert "capacity is unknown" in found["capacity"]["text"]


def test_new_interest_adds_to_cash_interest_and_to_a_supplements_figures():
    supplement = {"issuer": "ACME", "period_end": "2024-12-31", "months": 12, "supplement": True, "scale": 1000}
    supplement |= {"items": {"long_term_debt": 650_000}, "adjustments": {"cash_interest_paid": 50_000}}
    after = values(what_if(borrower(), supplement, borrow=100 * M, rate=10)["after"])
    assert after["tris.ebitda_interest_coverage"] == pytest.approx(300 / (50 + 10))
    assert after["sec.ibd_to_equity"] == pytest.approx((150 + 650 + 100) / 1000)


@pytest.mark.parametrize(
    ("scenario", "fault"),
    [
        ({"borrow": -1}, "borrow: must be from 0"),
        ({"rate": float("nan")}, "rate: must be from 0 to 100"),
        ({"borrow": 1, "repay": 2}, "repay: is more than borrow"),
        ({"borrow": 200 * M, "repay": 151 * M}, "repay: is more than the debt due, which is 150,000,000"),
    ],
)
def test_a_scenario_that_cannot_be_is_refused(scenario, fault):
    with pytest.raises(ValueError, match=fault):
        what_if(**scenario)
