"""The key-ratio table of an invented issuer, read back by a Markdown parser and a CSV reader."""

import csv
import io

import pytest
from lxml import html
from markdown_it import MarkdownIt

from peerline import calculate
from peerline.catalogue.wording import inert, period_label
from peerline.reports.factsheet import factsheet, usual_periods
from tests.invented import COMPANY, filing

GEARING = {"name": "Gearing", "formula": "interest_bearing_debt / total_equity", "max": 0.666}


def sheet(form, *filings, language="en"):
    results = calculate(filings)
    periods = usual_periods(results.periods()["ACME"])
    return factsheet([results.ratios("ACME", period, language) for period in periods], form, language)


def page(*filings, **options):
    return html.fromstring(MarkdownIt("js-default", {"html": True}).render(sheet("markdown", *filings, **options)))


def table_rows(rendered):
    rows = ([cell.text_content() for cell in row] for row in rendered.iter("tr"))
    return {row[0]: row[1:] for row in rows}


def csv_rows(*filings, **options):
    return {row[0]: row[1:] for row in csv.reader(io.StringIO(sheet("csv", *filings, **options), newline="")) if row}


def two_periods():
    half = filing("2025-06-30", 6, COMPANY | {"ebitda": -50_000, "current_assets": None}, covenants=[GEARING])
    return filing(), half


def test_markdown_shows_values_notes_and_covenants():
    rendered = page(*two_periods())
    rows, notes = table_rows(rendered), [line.text for line in rendered.iter("p")]
    assert rows["Ratio"] == ["Unit", "2024", "Q2 2025"]
    assert rows["Current ratio"] == ["times", "1.60", "– (1)"]
    assert rows["Interest coverage ratio"] == ["times", "7.50", "-1,250.00"]
    assert rows["Interest-bearing debt to EBITDA"] == ["times", "2.00", "-0.01 (2)(3)"]
    assert notes[:3] == [
        "(1) Cannot calculate, because this is unknown: Current assets.",
        "(2) Not meaningful, because the denominator is negative.",
        "(3) No flows are known for 2024Q3..2024Q4.",
    ]
    # At two places this breach would look like no distance at all.
    assert rows["Gearing"] == [
        "Interest-bearing debt / Total equity",
        "at most 0.666",
        "Q2 2025",
        "0.6667",
        "-0.0007",
        "Breached",
    ]


def test_csv_keeps_numbers_as_numbers():
    rows = csv_rows(*two_periods())
    assert rows["Interest coverage ratio"] == ["times", "7.50", "-1250.00", ""]
    assert rows["Current ratio"] == ["times", "1.60", "", "Q2 2025: (1)"]


def test_thai_has_buddhist_years_and_the_secs_words_for_no_covenant():
    rows = csv_rows(filing(), filing("2025-06-30", 6, no_covenants=True), language="th")
    assert rows["อัตราส่วนทางการเงิน"][1:3] == ["2567", "ไตรมาส 2/2568"]
    assert rows["วันสิ้นงวด"][1:3] == ["31/12/2567", "30/06/2568"]
    assert "ไม่มีข้อกำหนดในการดำรงอัตราส่วนทางการเงิน" in rows
    assert not [text for text in rows if "202" in text]


def test_a_covenant_that_is_no_longer_filed_is_not_shown_as_current():
    assert "Q2 2025: No financial covenant was stated." in csv_rows(
        filing(covenants=[GEARING]), filing("2025-06-30", 6)
    )


def test_a_waiver_a_doubt_and_a_flag_are_shown():
    terms = GEARING | {"until": "2027-06-30", "waived_until": "2025-03-31", "bond": "ACME276A"}
    rendered = page(filing(covenants=[terms], doubts=[{"text": "Line 9 may be debt", "items": ["long_term_debt"]}]))
    rows, lines = table_rows(rendered), [line.text for line in rendered.iter("p")]
    assert rows["Gearing (bond ACME276A, until 2027-06-30)"][-1] == "Breached; waived until 2025-03-31"
    mark = rows["Interest-bearing debt to EBITDA"][1].removeprefix("2.00 ")
    assert f"{mark} Doubtful: Line 9 may be debt" in lines
    assert rows["Current ratio"][1] == "1.60"
    assert "Flags: 2024" in [heading.text for heading in rendered.iter("h3")]


@pytest.mark.parametrize("form", ["markdown", "csv"])
def test_control_characters_are_written_out(form):
    text = sheet(form, filing(name="Acme\x1bc", covenants=[GEARING | {"name": "G\x9b2J", "bond": "\u202eB"}]))
    assert not {*"\x1b\x9b\u202e"} & {*text}
    assert "x1bc" in text


def test_required_ratios_always_show_and_extras_only_with_a_value():
    rows = table_rows(page(filing(items={}, group="bank", reported={"sec.car": 17})))
    required = ["Liquidity coverage ratio", "Net stable funding ratio", "Tier 1 ratio", "Capital adequacy ratio"]
    assert list(rows)[3:] == required


@pytest.mark.parametrize(
    ("ends", "columns"),
    [
        ([(f"{year}-12-31", 12) for year in range(2020, 2025)], ["2022", "2023", "2024"]),
        ([("2024-03-31", 12), ("2024-06-30", 3), ("2024-09-30", 6)], ["2024", "Q3 2024"]),
        ([("2024-06-30", 6)], ["Q2 2024"]),
    ],
)
def test_the_usual_columns_are_three_years_and_any_later_quarter(ends, columns):
    assert table_rows(page(*(filing(*end) for end in ends)))["Ratio"][1:] == columns


@pytest.mark.parametrize("text", ["<b>A</b> | *B* `C` [D](e) &amp; ~~F~~ \\| #", "=1+1", "-A\n\n# B", '@A,"B"'])
def test_users_text_stays_text(text):
    sent = filing(name=text, covenants=[GEARING | {"name": text}])
    rendered, on_one_line = page(sent), " ".join(text.split())
    assert rendered.find("h2").text_content() == f"Key financial ratios: {on_one_line} (ACME)"
    assert table_rows(rendered)[on_one_line][-1] == "Breached"
    assert csv_rows(sent)[text if text[0] == "<" else f"'{text}"][-2] == "Breached"


@pytest.mark.parametrize("start", "=+-@\t\r")
def test_text_that_a_spreadsheet_would_run_is_made_inert(start):
    assert (inert(f"{start}A"), inert(f"A{start}")) == (f"'{start}A", f"A{start}")


def test_period_labels():
    assert [period_label(period, "en") for period in ("2025", "2025Q3", "latest")] == ["2025", "Q3 2025", "Latest"]
    assert [period_label(period, "th") for period in ("2025", "2025Q3")] == ["2568", "ไตรมาส 3/2568"]


def test_a_factsheet_is_of_one_issuer():
    for documents in ([], list(calculate([filing(), filing(issuer="B")]).all_ratios())):
        with pytest.raises(ValueError, match="all of one issuer"):
            factsheet(documents, "csv")
