"""What a table's labels say of its periods."""

import pytest

from peerline.filings.entries import Clock
from peerline.filings.filing import Listing
from peerline.filings.receipts import apply_defaults, examine
from peerline.readers import read
from peerline.readers.base import UnreadableError
from tests.readers.saving import errors, grid, warnings
from tests.statements.workbooks import files
from tests.tables.figures import CLASSED, figures, lines


def placed(data, year_end=None):
    """The first filing's end, months and quarter, or None; and all that was said of it."""
    drafts = read(data)
    apply_defaults(drafts, **CLASSED)
    candidate = examine(drafts[0], {"ACME": Listing(issuer="ACME", year_end=year_end)}, Clock())
    filing, receipt = candidate.entry and candidate.entry.filing, candidate.receipt
    period = filing and (filing["period_end"], filing["months"], filing["quarter"])
    return period, "\n".join(receipt["errors"] + receipt["warnings"])


def both_ways(label, item="revenue"):
    return lines(f"period|{item}", f"{label}|5"), lines(f"|{label}", f"{item}|5")


@pytest.mark.parametrize(
    ("labels", "period"),
    [
        (
            "2024, 2567, ๒๕๖๗, FY2024, FY 24, 2024A, งบปี 67, YE/2024, Q9/2567, 12M2024, 2024 (Restated)",
            ("2024-12-31", 12, 4),
        ),
        ("9M2025, 9M25, 9M/2568, งวด 9 เดือน 2568, Q3 2025 YTD, 2025-01-01 - 2025-09-30", ("2025-09-30", 9, 3)),
        ("1H2025, H1 2025, 6M/2568, ครึ่งปีแรก 2568, Jan-Jun 2025", ("2025-06-30", 6, 2)),
        ("2H2024, ครึ่งปีหลัง 2567", ("2024-12-31", 6, 4)),
        ("2025Q1, 1Q25, Q1/2568, ไตรมาส 1/2568, 3M2025", ("2025-03-31", 3, 1)),
        ("Three months ended 30 September 2025", ("2025-09-30", 3, 3)),
        ("Year ended 31 March 2025, FY Mar-25", ("2025-03-31", 12, 4)),
    ],
)
def test_a_label_gives_the_end_and_the_span(labels, period):
    for label in labels.split(", "):
        assert [placed(data)[0] for data in both_ways(label)] == [period, period], label


@pytest.mark.parametrize(
    "label",
    [
        "2025E",
        "2025F",
        "FY25e",
        "FY 2025 Est",
        "2568 (ประมาณการ)",
        "Budget 2025",
        "2Q25E",
        "TTM",
        "LTM Sep-25",
        "Last 12M",
    ],
)
def test_an_estimate_or_a_trailing_year_is_left_out_by_name(label):
    for data in (lines("period|revenue", "2024|5", f"{label}|6"), lines(f"|2024|{label}", "revenue|5|6")):
        assert figures(data) == {("ACME", "2024-12-31", 12): {"revenue": 5}}
        assert f"left out: '{label}' is" in warnings(data)


@pytest.mark.parametrize(
    "data",
    [
        lines("|Actual|Forecast|", "|2023|2024|2025", "revenue|5|6|7"),
        lines("|Forecast||", "|2024|2023|", "revenue|6|5|"),
        lines("|2023|2024*", "revenue|5|6", "* 2024 is our forecast"),
        lines("period_end|months|revenue|Status", "2023-12-31|12|5|audited", "2024-12-31|12|6|estimate"),
        lines("year|item|value|kind", "2023|revenue|5|actual", "2024|revenue|6|forecast"),
        files.xlsx(grid([["year", "revenue"], [2023, 5]]), grid([["year", "revenue"], [2024, 6]], "Forecast")),
    ],
    ids=range(6),
)
def test_an_estimate_may_be_marked_apart_from_its_year(data):
    assert figures(data) == {("ACME", "2023-12-31", 12): {"revenue": 5}}


def test_a_table_of_nothing_but_estimates_is_refused():
    with pytest.raises(UnreadableError, match=r"no actual figures.*'2025E' is an estimate"):
        read(lines("|2025E", "revenue|5"))


@pytest.mark.parametrize(
    ("label", "year_end", "period", "said"),
    [
        ("2024", None, ("2024-12-31", 12, 4), "taken to end in December"),
        ("2024", 3, ("2024-03-31", 12, 4), "the directory ends the issuer's year in March"),
        ("9M2025", 3, ("2024-12-31", 9, 3), "taken as 2024-12-31"),
        ("2023/24", 3, ("2024-03-31", 12, 4), "in March"),
        ("2023/24", None, None, "does not end in December"),
        ("Q1/2568", 9, None, "the fiscal one to 2024-12-31 or the calendar one to 2025-03-31"),
        ("2025Q1", 9, None, "could be of 3 months or of 6"),
        ("Q3/2567", None, None, "could be of that quarter alone or of the 9 months"),
        ("2024-12-31", None, None, "add a months column or row"),
    ],
)
def test_the_directory_places_a_bare_year_and_two_readings_are_named(label, year_end, period, said):
    for data in both_ways(label):
        found, text = placed(data, year_end)
        assert found == period
        assert said in text


def test_a_title_outranks_the_directory():
    assert placed(lines("Year to 30 June|2023|2024", "revenue|5|6"), 3) == (("2023-06-30", 12, 4), "")


def test_the_year_may_end_by_a_note_or_a_month_column():
    assert placed(lines("|2024", "revenue|5", "Fiscal year ends in Mar 31"))[0] == ("2024-03-31", 12, 4)
    assert placed(lines("year|month|cash", "2024|6|5"))[0] == ("2024-06-30", 6, 2)


def test_a_balance_needs_no_span():
    assert placed(lines("|30/09/2568", "total_assets|5"))[0] == ("2025-09-30", 9, 3)
    assert placed(lines("|30/09/2568", "total_assets|5"), 3)[0] == ("2025-09-30", 6, 2)
    assert placed(lines("period|months|revenue", "2025Q3|3|5"), 3)[0] == ("2025-09-30", 3, 2)


def test_two_dates_a_year_apart_are_years_only_at_the_year_end():
    data = lines("|2025-09-30|2024-09-30", "revenue|6|5")
    assert "could be of 12 months or of 9" in placed(data)[1]
    assert placed(data, 9)[0] == ("2025-09-30", 12, 4)


def test_quarters_stand_alone_only_if_revenue_does_not_pile_up():
    header = "|2567|||", "|Q1|Q2|Q3|Q4"
    assert [months for _, _, months in figures(lines(*header, "revenue|100|110|105|120"))] == [3] * 4
    assert len(errors(lines(*header, "revenue|100|210|315|435"), **CLASSED)) == 3
    assert [months for _, _, months in figures(lines("Year to date", *header, "revenue|100|210|315|435"))] == [
        3,
        6,
        9,
        12,
    ]


def test_a_year_among_dated_quarters_is_not_taken_for_one():
    [error] = errors(lines("|31/12/2024|31/03/2025|30/06/2025|30/09/2025", "revenue|400|100|101|102"), **CLASSED)
    assert error.startswith("column B, months: required")


def test_an_interim_title_does_not_shorten_the_years_beside_its_column():
    assert list(figures(lines("9M2025", "|2024|9M2025", "revenue|5|4"))) == [
        ("ACME", "2024-12-31", 12),
        ("ACME", "2025-09-30", 9),
    ]


@pytest.mark.parametrize("title", ["sep=,", "October 2025", "15/01/2025", "As of 30 June 2025", "Q3 2025"])
def test_the_date_of_the_table_itself_moves_no_year(title):
    for table in (("|2023|2024", "cash|5|6"), ("year|cash", "2023|5", "2024|6")):
        assert [key[1:] for key in figures(lines(title, *table))] == [("2023-12-31", 12), ("2024-12-31", 12)]


def test_a_start_date_gives_the_span_and_outranks_the_year_of_the_report():
    assert placed(lines("fy|start_date|end_date|revenue", "2025|2024-01-01|2024-06-30|5"))[0] == ("2024-06-30", 6, 2)
