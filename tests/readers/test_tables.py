"""Each way to save a table gives the clean table's filings, or a message that names the cause."""

import csv
import io
import re
from datetime import date
from random import Random

import pytest
import xlsxwriter

from peerline.catalogue.items import ITEMS
from peerline.readers import read
from peerline.readers.base import UnreadableError
from peerline.readers.tables.columns import filing_column
from peerline.readers.tables.words import spellings
from tests.readers.saving import (
    CLEAN,
    FIELDS,
    HEADER,
    ROWS,
    errors,
    filings,
    grid,
    respelt,
    text,
    warnings,
    with_columns,
    xls,
    xlsx,
    zipped,
)
from tests.statements.workbooks import files

TABLE = respelt()
THAI = ["ชื่อย่อหลักทรัพย์", "ชื่อบริษัท", "ประเภทธุรกิจ", "หมวดธุรกิจ", "วันสิ้นงวด", "จำนวนเดือน"]
THAI += ["รวมสินทรัพย์หมุนเวียน", "ต้นทุนทางการเงิน", "กำไร (ขาดทุน) สุทธิ"]
ENGLISH = ["Symbol", "COMPANY NAME", " Group ", "Sector", "Period End", "Months"]
ENGLISH += ["Total current assets", "Finance\ncosts", "Net Profit"]
every_format = pytest.mark.parametrize("save", [text, xlsx, xls])


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "cp874"])
@pytest.mark.parametrize("separator", ",;\t|")
def test_encodings_and_separators(encoding, separator):
    assert filings(text([THAI, *ROWS], separator, encoding)) == CLEAN


@pytest.mark.parametrize(
    "data",
    [
        text(TABLE, lineterminator="\r"),
        text(TABLE, ";", lineterminator="\r"),
        text(TABLE, quoting=csv.QUOTE_ALL),
        text(TABLE, ";").replace(b";", b" ; "),
        text([[*row, ""] for row in TABLE]),
        text([HEADER, *([*row, ""] for row in ROWS)]),
        b"sep=;\r\n" + text(TABLE, ";"),
        text(TABLE) + b",,,,,,,,\r\n" * 300_000,
        zipped({"folder/filings.csv": text(TABLE), "__MACOSX/._filings.csv": b"\0\5", "notes.pdf": b"%PDF-1.4"}),
    ],
    ids=["cr", "cr unquoted", "quoted", "padded", "trailing", "trailing in rows", "sep", "empty tail", "zip"],
)
def test_habits_of_programs_that_write_text(data):
    assert filings(data) == CLEAN


SPELLINGS = {
    "clean": TABLE,
    "thai headers": [THAI, *ROWS],
    "english headers": [ENGLISH, *ROWS],
    "titles and gaps": [["งบการเงิน ปี 2567"], [], ["Prepared by the intake"], HEADER, [], ROWS[0], [""] * 9, ROWS[1]],
    "indented": [["", "", *row] for row in TABLE],
    "reversed": [row[::-1] for row in TABLE],
    "repeated header": [HEADER, ROWS[0], THAI, ROWS[1]],
    "total and note": [*TABLE, ["Total", *[""] * 5, 2501234.5, 20, -254.75], ["Source: invented"]],
    "buddhist": respelt(period_end=["31/12/2567", "29/02/2567"]),
    "thai months": respelt(period_end=["31 ธ.ค. 2567", "29 กุมภาพันธ์ พ.ศ. 2567"]),
    "english months": respelt(period_end=["Dec 31, 2024", "29-Feb-2024"]),
    "month first": respelt(period_end=["12/31/2024", "2/29/2024"]),
    "date cells": respelt(period_end=[date(2024, 12, 31), date(2024, 2, 29)]),
    "buddhist date cell": respelt(period_end=[date(2567, 12, 31), "2024-02-29"]),
    "serial dates": respelt(period_end=[45657, 45351]),
    "thai digits": respelt(period_end=["๓๑/๑๒/๒๕๖๗", "๒๙ ก.พ. ๒๕๖๗"], current_assets=["๑,๒๓๔.๕๐", "๒๕๐๐๐๐๐"]),
    "thousands": respelt(current_assets=["1,234.50", "2,500,000"], net_profit=["(300)", " 45.25 "]),
    "decimal commas": respelt(current_assets=["1.234,50", "2.500.000"], net_profit=["−300", "45,25"]),
    "spaces and signs": respelt(current_assets=["1\u00a0234.5", "฿2,500,000"], net_profit=["300-", "+45.25"]),
    "full width": respelt(current_assets=["１，２３４．５", "2500000"]),
    "exponents": respelt(months=["1.2E+01", "6 เดือน"], current_assets=["1.2345E+03", "2.5e6"]),
    "thai classes": respelt(group=["ทั่วไป", "ธุรกิจลีสซิ่ง"], sector=["พัฒนาอสังหาริมทรัพย์", "เงินทุนและหลักทรัพย์"]),
    "english classes": respelt(group=["General", "LEASING"], sector=["Property Development", "finance and securities"]),
}


@every_format
@pytest.mark.parametrize("spelling", SPELLINGS)
def test_each_spelling_gives_the_clean_result(save, spelling):
    assert filings(save(SPELLINGS[spelling])) == CLEAN


def test_no_spelling_of_a_header_is_taken_by_another_column():
    listed = spellings()["fields"] | spellings()["items"]
    pairs = [(spelling, name) for name, others in listed.items() for spelling in (name, *others)]
    pairs += [(spelling, name) for name, item in ITEMS.items() for spelling in (name, item.en, item.th)]
    assert [pair for pair in pairs if filing_column(pair[0]) != pair[1]] == []


@every_format
@pytest.mark.parametrize("cell", ["-", " – ", "", "n/a", "#N/A", "NaN", "<NA>"])
def test_a_dash_is_unknown_and_zero_is_zero(save, cell):
    first, second = filings(save(respelt(interest_expense=[cell, 0])))
    assert first["items"] == {"current_assets": 1234.5, "net_profit": -300}
    assert second["items"]["interest_expense"] == 0


@pytest.mark.parametrize(
    ("columns", "cause"),
    [
        ({"current_assets": ["about 5", 1]}, r"current_assets: 'about 5' is not a number \(cell G2\)"),
        ({"current_assets": ["inf", 1]}, "'inf' is not a number"),
        ({"current_assets": ["12%", 1]}, "'12%' is in per cent, where an amount is needed"),
        ({"current_assets": ["1260000 B", 1]}, "could be baht or billions"),
        ({"current_assets": ["1e999", 1]}, "'1e999' is not a number"),
        ({"current_assets": ["true", 1]}, "'true' is not a number"),
        ({"current_assets": ["1_000", 1]}, "'1_000' is not a number"),
        ({"current_assets": ["12,34", 1.5]}, "'12,34' does not fit the table's other numbers"),
        ({"period_end": ["01/02/2024", "2024-02-29"]}, "could be 2024-02-01 or 2024-01-02"),
        ({"period_end": ["31/02/2024", "2024-02-29"]}, "'31/02/2024' is not a date"),
        ({"period_end": ["1967-12-31", "2024-02-29"]}, "Buddhist year typed as 67"),
        ({"months": ["1.5", 6]}, "'1.5' is not a whole number"),
        ({"sector": ["#REF!", "FIN"]}, "sector: #REF! is the error of a formula"),
    ],
)
def test_a_doubtful_cell_refuses_its_own_row(columns, cause):
    [error] = errors(text(respelt(**columns)))
    assert re.search(f"^row 2, .*{cause}", error)


def test_other_dates_settle_the_order_of_day_and_month():
    for other, expected in (("31/12/2024", "2024-06-01"), ("12/31/2024", "2024-01-06")):
        assert filings(text(respelt(period_end=[other, "01/06/2024"])))[1]["period_end"] == expected


def test_other_numbers_settle_the_decimal_mark():
    def table(other):
        return text(respelt(current_assets=["1.234", 7], net_profit=[1, other]), ";")

    assert filings(table("45,25"))[0]["items"]["current_assets"] == 1234
    assert filings(table("45.25"))[0]["items"]["current_assets"] == 1.234
    assert "could be 1.234 or 1234" in errors(table("45"))[0]


@pytest.mark.parametrize(("old", "new"), [(b"1234.5", b"1,234.5"), (b"1234.5,", b"")])
def test_a_stray_or_lost_separator_never_moves_figures_to_other_items(old, new):
    [error] = errors(text(TABLE).replace(old, new))
    assert re.match(r"row 2, the row has (10|8) cells and the header has 9", error)


@every_format
def test_an_unknown_column_is_named_in_a_warning(save):
    data = save(with_columns(total_asets=[5, 6]))
    assert filings(data) == CLEAN
    assert "unknown column 'total_asets'; the nearest known one is 'total_assets'" in warnings(data)


@every_format
def test_conflicting_twins(save):
    assert [found["items"]["cash"] for found in filings(save(with_columns(cash=[748, 1], เงินสด=[748, ""])))] == [748, 1]
    [error] = errors(save(with_columns(cash=[748, 1], เงินสด=[749, 1])))
    assert "cash: stated twice, as '748' in column J and as '749' in column K" in error


@every_format
@pytest.mark.parametrize(
    ("cell", "issuer"),
    [(True, "TRUE"), ("NA", "NA"), ("null", "NULL"), ("S&J", "S&J"), ("2S", "2S"), ("Q-CON", "Q-CON"), (7203, "7203")],
)
def test_a_ticker_that_is_a_keyword_stays_that_issuer(save, cell, issuer):
    assert filings(save(respelt(issuer=[cell, "LEND"])))[0]["issuer"] == issuer


def test_a_ticker_that_excel_made_a_date_is_refused():
    assert "turned this into a date" in errors(xlsx(respelt(issuer=[date(2024, 3, 1), "LEND"])))[0]


@every_format
def test_two_different_rows_for_one_statement_need_filed_at(save):
    rivals = [HEADER, ROWS[0], ["acme", *ROWS[0][1:-1], -301]]
    first, second = errors(save(rivals))
    assert "row 3 is the same statement but differs (net_profit is -300 here and -301 there)" in first
    assert "row 2 is the same statement" in second
    dated = [[*row, day] for row, day in zip(rivals, ["filed_at", "2025-02-01", "15/03/2568 17:30"], strict=True)]
    assert [found["filed_at"][:16] for found in filings(save(dated))] == ["2025-02-01T00:00", "2025-03-15T17:30"]


def test_rows_that_say_the_same_under_other_ids_or_spellings_are_not_rivals():
    again = [*ROWS[0][:2], "ทั่วไป", "Property Development", *ROWS[0][4:]]
    rows = [[*HEADER, "filing_id", "quarter"], [*ROWS[0], "A", ""], [*again, "B", 4]]
    assert filings(text(rows)) == [CLEAN[0] | {"filing_id": "A"}, CLEAN[0] | {"filing_id": "B"}]


@every_format
@pytest.mark.parametrize(
    "rows",
    [
        [["งบการเงิน (หน่วย: ล้านบาท)"], *TABLE],
        [[*HEADER[:6], *(f"{name} (THB million)" for name in HEADER[6:])], *ROWS],
        with_columns(unit=["ล้านบาท", 1_000_000]),
    ],
    ids=["title", "headers", "column"],
)
def test_a_stated_unit_is_the_scale(save, rows):
    assert filings(save(rows)) == [clean | {"scale": 1e6} for clean in CLEAN]


def test_units_that_disagree_are_refused():
    assert "row says 1000 but the table's heading" in errors(text([["ล้านบาท"], *with_columns(scale=[1000, 1e6])]))[0]
    with pytest.raises(UnreadableError, match="different units"):
        read(text([[*HEADER[:7], "cash (ล้านบาท)", "inventory (พันบาท)"], *ROWS]))


def edited(edit):
    """An XLSX table with one more column, which `edit` fills."""
    out = io.BytesIO()
    with xlsxwriter.Workbook(out, {"in_memory": True}) as book:
        sheet = book.add_worksheet()
        for index, row in enumerate(TABLE):
            sheet.write_row(index, 0, row)
        edit(book, sheet)
    return out.getvalue()


def test_a_percentage_is_read_as_it_is_shown():
    def edit(book, sheet):
        sheet.write_column("J1", ["sec.roa", "", 4.5])
        sheet.write("J2", 0.185, book.add_format({"num_format": "0.0%"}))

    for data in (edited(edit), text(with_columns(**{"sec.roa": ["18.5%", 4.5]}))):
        assert [found["reported"] for found in filings(data)] == [{"sec.roa": 18.5}, {"sec.roa": 4.5}]


@pytest.mark.parametrize(("saved", "cause"), [("#REF!", "'#REF!' is not a number"), ("", "has no saved result")])
def test_a_failed_formula_does_not_count_as_zero(saved, cause):
    def edit(_, sheet):
        sheet.write("J1", "current_lease_liabilities")
        sheet.write_formula("J2", "=Z1", None, saved)
        sheet.write_formula("J3", "=3+4", None, 7)
        sheet.write_formula("J9", "=Z9", None, saved)

    [error] = errors(edited(edit))
    assert cause in error
    assert "(cell J2)" in error
    assert read(edited(edit))[1].fields["items"]["current_lease_liabilities"] == 7


def test_every_visible_sheet_is_read_and_each_figure_remembers_its_cell():
    sheets = grid([HEADER, ROWS[0]], "Q 4"), grid([["Title"], HEADER, ROWS[1]], "B"), grid(TABLE, "Old", hidden=True)
    data = files.xlsx(*sheets)
    assert filings(data) == CLEAN
    assert [draft.fields["sources"]["net_profit"] for draft in read(data)] == ["'Q 4'!I2", "B!I3"]
    assert "sheet 'Old' is hidden" in warnings(data)


@pytest.mark.parametrize(
    ("data", "cause"),
    [
        (text([HEADER]), "a header but no rows"),
        (text(TABLE).replace(b"period_end", b"perod_end"), "no period_end column.*nearest known one is 'period_end'"),
        (text(TABLE).replace(b'Lending"', b"Lending"), "row 3: a quotation mark is not closed"),
        (text([FIELDS[:4], ROWS[0][:4]]), "a list of issuers.*peerline directory"),
        (b"Dear all,\nplease find attached\n", "found neither statements nor a header"),
    ],
    ids=range(5),
)
def test_a_file_that_is_no_table_says_why(data, cause):
    with pytest.raises(UnreadableError, match=cause):
        read(data)


def test_amounts_survive_every_notation():
    luck = Random(4)
    amounts = [round(luck.uniform(-1, 1) * 10 ** luck.randint(0, 12), 2) for _ in range(300)]
    notations = [
        (",", repr),
        (",", "{:.14e}".format),
        (",", "{:,.2f}".format),
        ("\t", lambda amount: f"({-amount:,.2f})" if amount < 0 else f"{amount:,.2f}"),
        (";", lambda amount: f"{amount:,.2f}".translate(str.maketrans(",.", ".,"))),
    ]
    for separator, written in notations:
        rows = [[f"I{index}", *ROWS[0][1:6], "", 1, written(amount)] for index, amount in enumerate(amounts)]
        found = [draft.fields["items"] for draft in read(text([HEADER, *rows], separator))]
        assert found == [{"interest_expense": 1, "net_profit": amount} for amount in amounts]
