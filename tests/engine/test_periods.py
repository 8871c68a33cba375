"""Period rules, revisions and comparatives, one at a time, on invented figures."""

from datetime import UTC, datetime
from itertools import permutations

import pytest

from peerline import calculate
from tests.invented import comparative, filing, outcome, quarter, ratios


def earned(end, months, ebit, **fields):
    """On assets of 100, the return on assets equals the EBIT that it used."""
    return filing(end, months, {"ebit": ebit, "total_assets": 100}, **fields)


def chosen(*filings, period="2024", **options):
    return calculate(filings, **options).ratios("ACME", period)["filing_id"]


NINE_MONTHS = earned("2024-09-30", 9, 90)
LAST_YEAR = earned("2023-12-31", 12, 100)
LAST_NINE = earned("2023-09-30", 9, 70)


def test_twelve_months_are_nine_months_plus_last_year_less_its_nine_months():
    assert outcome("sec.roa", NINE_MONTHS, LAST_YEAR, LAST_NINE) == (pytest.approx(90 + 100 - 70), "ok", [])


def test_flow_to_flow_takes_the_year_to_date_even_where_twelve_months_are_known():
    spans = (("2023-09-30", 9, 10), ("2023-12-31", 12, 20), ("2024-09-30", 9, 90))
    filings = [filing(end, months, {"ebitda": ebitda, "interest_expense": months}) for end, months, ebitda in spans]
    assert outcome("sec.icr", *filings) == (90 / 9, "ok", [])


def test_without_twelve_months_the_year_to_date_is_used_and_not_annualised():
    filings = [earned("2024-06-30", 6, 50), earned("2024-09-30", 3, 40, quarter=3)]
    assert outcome("sec.roa", *filings) == (pytest.approx(90), "part_year", ["gap:2023Q4", "closing_balance_only"])


def test_a_single_quarter_without_its_year_to_date_stands_alone():
    alone = quarter("2024Q3", {"ebitda": 30, "interest_expense": 10})
    assert outcome("sec.icr", alone) == (3, "part_year", ["gap:2024Q1..2024Q2"])


@pytest.mark.parametrize(("months", "gap"), [(6, "2024Q1..2024Q2"), (15, "2023Q4"), (10, "2024-01..2024-02")])
def test_a_short_or_long_fiscal_year_is_a_year_but_not_twelve_months(months, gap):
    items = {"ebitda": 30, "interest_expense": 10, "interest_bearing_debt": 60}
    sent = filing(months=months, items=items, quarter=4)
    assert outcome("sec.icr", sent, period="2024") == (3, "ok", [])
    assert outcome("sec.ibd_to_ebitda", sent, period="2024") == (2, "part_year", [f"gap:{gap}"])


def test_a_sixteen_week_first_quarter_is_the_year_to_date():
    assert outcome("sec.icr", filing("2024-04-20", 4, quarter=1)) == (300 / 40, "ok", [])


@pytest.mark.parametrize("other", [{"basis": "separate"}, {"currency": "USD"}])
def test_bases_and_currencies_are_never_combined(other):
    assert outcome("sec.roa", NINE_MONTHS, LAST_YEAR | other, LAST_NINE)[:2] == (pytest.approx(90), "part_year")


def test_scales_are_converted():
    in_thousands = filing("2023-12-31", 12, {"ebit": 0.1}, scale=1000)
    assert outcome("sec.roa", NINE_MONTHS, in_thousands, LAST_NINE)[0] == pytest.approx(90 + 100 - 70)


def test_an_average_is_of_the_closing_balance_and_the_one_twelve_months_before():
    earlier = [filing(end, 6, {"total_assets": assets}) for end, assets in (("2023-12-31", 300), ("2024-06-30", 9000))]
    assert outcome("sec.roa", *earlier, earned("2024-12-31", 12, 50)) == (50 / 200 * 100, "ok", [])
    assert outcome("sec.roa", earlier[1], earned("2024-12-31", 12, 50)) == (50, "ok", ["closing_balance_only"])


def test_all_flows_of_a_ratio_cover_the_same_span():
    items = {"trade_receivables": 10, "inventory": 20, "trade_payables": 5, "revenue": 365, "cost_of_sales": 73}
    lacking_costs = [filing("2023-12-31", 12, {"revenue": 900}), filing("2023-09-30", 9, {"revenue": 535})]
    found = ratios(filing("2024-09-30", 9, items), *lacking_costs)
    assert (found["tris.days_receivables"]["value"], found["tris.days_receivables"]["status"]) == (5, "ok")
    assert (found["tris.cash_cycle"]["value"], found["tris.cash_cycle"]["status"]) == (
        (10 + 100 - 25) * 9 / 12,
        "part_year",
    )


def test_a_flow_that_other_statements_supply_is_not_called_missing():
    halves = [filing("2024-06-30", 6, {"ebit": 5}), filing("2024-12-31", 6, {"ebit": 5}, quarter=4)]
    assert ratios(*halves, filing(items={"cash": 1}))["sec.roa"]["missing"] == ["total_assets"]


def test_growth_is_over_the_same_span_a_year_earlier():
    spans = (("2023-06-30", 6, 200), ("2023-12-31", 12, 900), ("2024-06-30", 6, 250))
    filings = [filing(end, months, {"revenue": revenue}, group="leasing") for end, months, revenue in spans]
    assert outcome("sec.revenue_growth", *filings) == (25, "ok", [])
    assert outcome("sec.revenue_growth", *filings[1:]) == (None, "missing_input", ["gap:2023Q1..2023Q2"])


def test_of_two_statements_in_one_period_the_later_end_counts():
    filings = [filing("2024-12-31", 9, quarter=4, filing_id="late"), filing("2024-03-31", 12, filing_id="early")]
    assert chosen(*filings) == "late"


def test_the_latest_filed_wins_whatever_the_order_and_a_tie_goes_to_the_greater_id():
    dates = {"z": "2025-02-01T09:00", "a": "2025-02-01T03:00Z", "b": "2025-02-01T10:00+07:00"}
    filings = [filing(filing_id=name, filed_at=moment) for name, moment in dates.items()]
    assert {chosen(*order) for order in permutations(filings)} == {"b"}


def test_a_revision_replaces_a_filing_whole():
    assert ratios(filing(), filing(items={"current_assets": 1}))["sec.current_ratio"]["status"] == "missing_input"


def test_for_one_end_date_basis_goes_first_and_then_the_longer_span():
    ranked = [("consolidated", 12), ("consolidated", 3), ("equity_method", 12), ("separate", 12)]
    filings = [filing(months=m, basis=basis, quarter=4, filing_id=str(rank)) for rank, (basis, m) in enumerate(ranked)]
    assert [chosen(*filings[first:]) for first in range(4)] == ["0", "1", "2", "3"]


def test_a_withdrawal_brings_back_the_version_before():
    filings = [filing(filing_id="first"), filing(items={"cash": 1}, filing_id="second")]
    assert chosen(*filings, withdrawn=[("acme", "second")]) == "first"
    assert calculate(filings, withdrawn=[("ACME", "first"), ("ACME", "second")]).periods() == {}
    with pytest.raises(ValueError, match="ACME has no filing 'third'"):
        calculate(filings, withdrawn=[("ACME", "third")])


def test_as_of_keeps_what_had_been_filed_and_is_bangkok_time_without_a_zone():
    filings = [filing(filing_id="a", filed_at="2025-02-01"), filing(filing_id="b", filed_at="2025-03-01T12:00")]
    assert chosen(*filings, as_of=datetime(2025, 3, 1, 5, tzinfo=UTC)) == "b"
    assert chosen(*filings, as_of=datetime.fromisoformat("2025-03-01T11:59")) == "a"


def test_comparatives_serve_their_own_filing_only():
    printed = [comparative("2023-12-31", 12, {"ebit": 100}), comparative("2023-06-30", 6, {"ebit": 40})]
    filings = [earned("2024-06-30", 6, 50, comparatives=printed), NINE_MONTHS, LAST_NINE]
    assert outcome("sec.roa", *filings, period="2024Q2")[:2] == (pytest.approx(50 + 100 - 40), "ok")
    assert outcome("sec.roa", *filings, period="2024Q3")[:2] == (pytest.approx(90), "part_year")
    assert calculate(filings).periods() == {"ACME": ["2023Q3", "2024Q2", "2024Q3"]}


@pytest.mark.parametrize(
    ("earlier_filed", "later_filed", "opening"),
    [
        ("2024-02-01", "2025-02-01", 300),
        ("2025-03-01", "2025-02-01", 700),
        (None, "2025-02-01", 300),
        ("2025-03-01", None, 300),
    ],
)
@pytest.mark.parametrize("months", [12, 3])
def test_between_a_comparative_and_a_filing_the_later_filed_goes_first(earlier_filed, later_filed, opening, months):
    printed = [comparative("2023-12-31", months, {"total_assets": 300})]
    own = earned("2024-12-31", 12, 50, comparatives=printed, filed_at=later_filed)
    earlier = filing("2023-12-31", 12, {"total_assets": 700}, filed_at=earlier_filed)
    assert outcome("sec.roa", own, earlier)[0] == pytest.approx(50 / ((100 + opening) / 2) * 100)


def test_totals_are_worked_out_after_a_comparative_and_a_filing_are_joined():
    printed = [comparative("2023-12-31", 12, {"profit_before_tax": 80})]
    last_year = filing("2023-12-31", 12, {"profit_before_tax": 0.999, "interest_expense": 0.015}, scale=1000)
    found = outcome("sec.roa", NINE_MONTHS | {"comparatives": printed}, last_year, LAST_NINE)
    assert found[0] == pytest.approx(90 + (80 + 15) - 70)
