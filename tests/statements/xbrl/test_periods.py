"""Which span is the statement, and which are its comparatives."""

import pytest

from tests.statements.xbrl.invented import cover, draft_of, facts, picked, warned


def sheet(day, assets=900):
    return facts(f"Cash 10, AssetsCurrent 40, Assets {assets}, StockholdersEquity 30", day)


def income(span, revenue):
    return facts(f"Revenues {revenue}, NetIncomeLoss 5, IncomeTaxExpenseBenefit 1", span)


def span_of(draft):
    return [draft.fields[name] for name in ("period_end", "months", "quarter")]


@pytest.mark.parametrize("focus", [{}, {"DocumentFiscalPeriodFocus": "Q2"}, {"DocumentFiscalPeriodFocus": "Q1"}])
def test_the_year_to_date_goes_before_the_quarter_and_the_trailing_year(focus):
    draft = draft_of(
        cover(**focus)
        + income("2024-04-01/2024-06-30", 110)
        + income("2023-07-01/2024-06-30", 400)
        + income("2024-01-01/2024-06-30", 210)
        + income("2023-04-01/2023-06-30", 95)
        + income("2023-01-01/2023-06-30", 180)
        + sheet("2024-06-30")
        + sheet("2023-12-31", 850)
        + facts("Cash 7", "2024-03-31")
        + facts("Cash 99", "2024-08-01")
    )
    assert span_of(draft) == ["2024-06-30", 6, 2]
    assert picked(draft, "revenue", "cash") == [210, 10]
    year_end, year_before = draft.fields["comparatives"]
    assert (year_end["period_end"], year_end["months"], year_end["items"]["total_assets"]) == ("2023-12-31", 12, 850)
    assert (year_before["period_end"], year_before["months"], year_before["items"]["revenue"]) == ("2023-06-30", 6, 180)
    assert year_before["sources"]["revenue"] == "us-gaap:Revenues"


def test_a_year_goes_before_its_last_quarter_and_the_time_since_inception():
    draft = draft_of(
        income("2024-10-01/2024-12-31", 100)
        + income("2015-03-01/2024-12-31", 2000)
        + income("2024-01-01/2024-12-31", 390)
        + income("2023-01-01/2023-12-31", 350)
        + income("2022-01-01/2022-12-31", 310)
        + sheet("2024-12-31")
        + sheet("2023-12-31", 850)
    )
    assert (span_of(draft), picked(draft, "revenue")) == (["2024-12-31", 12, 4], [390])
    [before] = draft.fields["comparatives"]
    assert (before["items"]["revenue"], before["items"]["total_assets"]) == (350, 850)


@pytest.mark.parametrize(
    ("span", "focus", "expected"),
    [
        ("2023-10-01/2024-09-28", "FY", ["2024-09-28", 12, 4]),
        ("2023-09-04/2024-05-12", "Q3", ["2024-05-12", 8, 3]),
        ("2024-02-04/2024-05-25", "Q1", ["2024-05-25", 4, 1]),
        ("2024-07-01/2024-12-31", "FY", ["2024-12-31", 6, 4]),
        ("2024-01-01T00:00:00/2025-01-01T00:00:00", "", ["2024-12-31", 12, 4]),
        ("2567-01-01/2567-09-30", "", ["2024-09-30", 9, 3]),
    ],
)
def test_weeks_short_years_and_other_ways_to_write_dates(span, focus, expected):
    draft = draft_of(cover(DocumentFiscalPeriodFocus=focus) + income(span, 5) + sheet(span.split("/")[1]))
    assert (span_of(draft), picked(draft, "revenue", "total_assets")) == (expected, [5, 900])


def test_a_quarter_alone_is_not_passed_off_as_the_year_to_date():
    draft = draft_of(income("2024-07-01/2024-09-30", 100) + sheet("2024-09-30") + sheet("2023-12-31"))
    assert span_of(draft) == ["2024-09-30", 3, 3]
    assert warned(draft, "no year to date", "2024-07-01")
