"""Faults that other ratio tools have shipped. The figures are invented."""

import json

import pytest

from peerline import calculate
from tests.invented import COMPANY, filing, outcome, quarter, ratios, without


def earning(amounts):
    """Single quarters on assets of 100, so that the return on assets equals the twelve months' EBIT."""
    return [quarter(period, {"ebit": ebit, "total_assets": 100}) for period, ebit in amounts.items()]


def test_the_trailing_year_is_the_last_four_quarters():
    filings = earning({"2023Q1": 10, "2023Q2": 20, "2023Q3": 30, "2023Q4": 40, "2024Q1": 50, "2024Q2": 60})
    assert outcome("sec.roa", *filings) == (pytest.approx(30 + 40 + 50 + 60), "ok", [])


def test_a_missing_quarter_is_named_and_never_skipped():
    filings = earning({"2023Q1": 10, "2023Q3": 30, "2023Q4": 40, "2024Q1": 50})
    assert outcome("sec.roa", *filings) == (pytest.approx(50), "part_year", ["gap:2023Q2"])


def test_balances_are_never_summed():
    results = calculate(earning({"2024Q1": 1, "2024Q2": 1, "2024Q3": 1, "2024Q4": 1}))
    assert [used["value"] for used in results.explain("ACME", "2024", "sec.roa")["inputs"]] == [4, 100]


def test_a_years_margin_is_not_the_mean_of_its_quarters_margins():
    figures = {"2024Q1": (10, 100), "2024Q2": (10, 100), "2024Q3": (10, 100), "2024Q4": (90, 300)}
    filings = [quarter(period, {"net_profit": profit, "revenue": sales}) for period, (profit, sales) in figures.items()]
    assert outcome("tris.net_margin", *filings, period="2024") == (pytest.approx(20), "ok", [])


def test_a_quarter_filed_three_times_counts_once():
    thrice = [quarter("2024Q1", {"ebit": 10, "total_assets": 100}, filing_id=name) for name in "abc"]
    results = calculate([*thrice, *earning({"2024Q2": 20, "2024Q3": 30, "2024Q4": 40})])
    assert results.ratios("ACME", "2024")["ratios"]["sec.roa"]["value"] == pytest.approx(100)
    assert results.benchmark("general", "FOOD", "2024Q1")["issuers"] == 1


def test_a_january_year_end_has_its_first_quarter_in_the_second_calendar_quarter():
    results = calculate([filing("2025-04-30", 3), filing("2026-01-31", 12)])
    assert results.periods() == {"ACME": ["2025Q2", "2026Q1", "2026"]}
    assert results.ratios("ACME", "2025Q2")["quarter"] == 1


@pytest.mark.parametrize(
    ("end", "months", "periods"),
    [
        ("2023-07-02", 6, ["2023Q2"]),
        ("2023-07-15", 6, ["2023Q2"]),
        ("2023-07-16", 6, ["2023Q3"]),
        ("2022-01-01", 12, ["2021Q4", "2021"]),
    ],
)
def test_a_period_ends_at_the_nearest_month_end(end, months, periods):
    assert calculate([filing(end, months)]).periods() == {"ACME": periods}


def test_a_late_correction_does_not_become_the_latest_period():
    sent = [("2024Q1", 100), ("2024Q2", 120), ("2024Q1", 90)]
    results = calculate(quarter(period, {"ebitda": ebitda, "interest_expense": 0.5}) for period, ebitda in sent)
    latest = results.ratios("ACME", "latest")
    assert (latest["period"], latest["ratios"]["sec.icr"]["value"]) == ("2024Q2", 210)


def test_a_bracketed_cost_is_read_as_its_size_with_a_warning():
    results = calculate([filing(items={"ebitda": 100, "interest_expense": -20}, filing_id="a")])
    assert results.ratios("ACME", "2024")["ratios"]["sec.icr"]["value"] == 5
    assert results.warnings("ACME") == {"a": ["items.interest_expense: a cost is positive, so -20 is read as 20"]}


def test_negative_equity_is_shown_and_counted_but_stays_out_of_the_benchmark():
    results = calculate(
        filing(issuer=issuer, items={"total_liabilities": 500, "total_equity": equity})
        for issuer, equity in (("ACME", -100), ("B", 250), ("C", 125))
    )
    result = results.ratios("ACME", "2024")["ratios"]["sec.debt_to_equity"]
    assert (result["value"], result["status"], result["standing"]) == (-5, "not_meaningful", None)
    found = results.benchmark("general", "FOOD", "2024")["ratios"]["sec.debt_to_equity"]
    assert (found["n"], found["excluded"], found["mean"]) == (2, {"not_meaningful": 1}, 3)


def test_one_zero_stops_only_the_ratios_that_divide_by_it():
    found = ratios(filing(items={**COMPANY, "cost_of_sales": 0}))
    stopped = {
        ratio: (result["value"], result["status"]) for ratio, result in found.items() if result["status"] != "ok"
    }
    divide_by_it = ("tris.days_inventory", "tris.days_payables", "tris.cash_cycle", "textbook.inventory_days")
    assert stopped == dict.fromkeys(divide_by_it, (None, "zero_denominator"))


def test_zero_is_not_missing():
    found = ratios(filing(items={**COMPANY, "inventory": 0}))
    assert found["sec.quick_ratio"]["value"] == found["sec.current_ratio"]["value"] == 400 / 250


def test_missing_is_not_zero():
    result = ratios(filing(items=without("cost_of_sales")))["tris.gross_margin"]
    assert (result["value"], result["status"], result["missing"]) == (None, "missing_input", ["cost_of_sales"])


def test_a_unit_slip_is_accepted_with_a_warning_that_names_the_scale():
    slipped = quarter("2024Q2", {"total_assets": 500}, scale=1000, filing_id="slip")
    results = calculate([quarter("2024Q1", {"total_assets": 500}), slipped])
    assert results.ratios("ACME", "latest")["filing_id"] == "slip"
    assert results.warnings("ACME")["slip"] == [
        "items.total_assets: 1,000 times larger than at 2024-03-31; check the scale, which is 1,000 here"
    ]


def test_an_issuer_with_no_interest_leaves_no_nan_in_the_benchmark():
    results = calculate(
        filing(issuer=f"I{interest}", items={"ebitda": 100, "interest_expense": interest}) for interest in (0, 10, 20)
    )
    benchmark = json.loads(json.dumps(results.benchmark("general", "FOOD", "2024"), allow_nan=False))
    found = benchmark["ratios"]["sec.icr"]
    assert (found["n"], found["excluded"], found["mean"]) == (2, {"zero_denominator": 1}, 7.5)


@pytest.mark.parametrize("ticker", ["TRUE", "NA", "S&J", "2S", "Q-CON", "SET:LH"])
def test_a_ticker_that_is_a_keyword_stays_that_issuer(ticker):
    assert calculate([filing(issuer=f" {ticker.lower()} ")]).ratios(ticker, "2024")["issuer"] == ticker


@pytest.mark.parametrize("amount", [-1, 0])
@pytest.mark.parametrize("item", ["revenue", "credit_sales", "cost_of_sales", "total_equity"])
def test_a_statement_gives_the_same_alone_as_among_others(item, amount):
    results = calculate([filing(items=COMPANY | {item: amount}), filing(issuer="OTHER")])
    assert next(results.all_ratios()) == results.ratios("ACME", "2024Q4")
