"""Headings that the generator does not write, and workbooks that cannot be read."""

from datetime import date

import pytest

from peerline.readers import read
from peerline.readers.base import UnreadableError
from tests.statements.workbooks.files import typed, xls, xlsx
from tests.statements.workbooks.statements import balance_sheet, draft, drafts, has, income

PROFIT = "Sales | 900\nCost of sales | 500\nProfit before tax | 400"


def columns(heading, line="Total assets"):
    """Each column as basis, end, months and the place of its amount, which is 10000 for the first column and so on."""
    width = max(row.count("|") for row in heading.splitlines())
    amounts = "".join(f"|{10_000 * place}" for place in range(1, width + 1))
    return [
        (found.fields["basis"], one["period_end"], one["months"], max(one["items"].values()) / 10_000)
        for found in drafts(f"{heading}\nOther income{amounts}\n{line}{amounts}")
        for one in (found.fields, *found.fields.get("comparatives", []))
    ]


def test_dates_stacked_with_the_era_and_the_audit_status():
    heading = """งบฐานะการเงิน
ณ วันที่ ๓๐ มิถุนายน พ.ศ. ๒๕๖๘
| ข้อมูลทางการเงินรวม | | ข้อมูลทางการเงินเฉพาะกิจการ |
| ยังไม่ได้ตรวจสอบ | ตรวจสอบแล้ว | ยังไม่ได้ตรวจสอบ | ตรวจสอบแล้ว
| 30 มิถุนายน | 31 ธันวาคม | 30 มิถุนายน | 31 ธันวาคม
| พ.ศ. 2568 | พ.ศ. 2567 | พ.ศ. 2568 | พ.ศ. 2567
| พันบาท | พันบาท | พันบาท | พันบาท"""
    assert columns(heading) == [
        ("consolidated", "2025-06-30", 6, 1),
        ("consolidated", "2024-12-31", 12, 2),
        ("separate", "2025-06-30", 6, 3),
        ("separate", "2024-12-31", 12, 4),
    ]


def test_a_basis_wrapped_over_two_rows():
    heading = """Statement of financial position
| Financial statements in which the | | Separate |
| equity method is applied | | financial statements |
| 31 December | | 31 December |
Assets | 2024 | 2023 | 2024 | 2023
| (in Baht)"""
    assert [(basis, place) for basis, _, _, place in columns(heading)] == [
        ("equity_method", 1), ("equity_method", 2), ("separate", 3), ("separate", 4)
    ]  # fmt: skip


def test_the_opening_balance_of_a_restated_year():
    heading = "งบดุล\nหน่วย: บาท\n| 31 ธ.ค. 2567 | 31 ธ.ค. 2566 | 1 ม.ค. 2566\n| | (ปรับปรุงใหม่) |"
    assert [end for _, end, _, _ in columns(heading)] == ["2024-12-31", "2023-12-31", "2022-12-31"]


def test_a_short_buddhist_year_that_excel_took_for_the_last_century():
    sheet = typed(balance_sheet().replace("As at 31 December 2024", ""))
    sheet.rows[2][1] = date(1967, 12, 31)
    assert read(xlsx(sheet))[0].fields["period_end"] == "2024-12-31"


def test_the_earlier_year_may_come_first():
    assert columns("Balance sheet\nAs at 30 September\nBaht | 2023 | 2024") == [
        ("separate", "2024-09-30", 12, 2),
        ("separate", "2023-09-30", 12, 1),
    ]


def test_two_spans_in_the_title():
    heading = """งบกำไรขาดทุน
สำหรับงวดสามเดือนและเก้าเดือนสิ้นสุดวันที่ 30 กันยายน 2567 และ 2566
| งบการเงินรวม (บาท)
| สำหรับงวดสามเดือน | | สำหรับงวดเก้าเดือน |
| 2567 | 2566 | 2567 | 2566"""
    assert columns(heading, "กำไรก่อนภาษี") == [
        ("consolidated", "2024-09-30", 9, 3),
        ("consolidated", "2023-09-30", 9, 4),
    ]


def test_baht_goes_before_a_second_currency():
    heading = """Statement of financial position
As at 31 December 2024
| Consolidated financial statements
| Unit: US Dollar | | Unit: Baht |
| 2024 | 2023 | 2024 | 2023"""
    assert [place for *_, place in columns(heading)] == [3, 4]


def test_working_columns_with_years_of_their_own():
    heading = "Balance sheet\nAs at 31 December 2024\nBaht | 2024 | 2023 | | | 2022 | Diff 2024"
    assert [place for *_, place in columns(heading)] == [1, 2]


def test_each_statement_is_converted_to_the_balance_sheets_unit():
    found = draft(balance_sheet(), income(PROFIT).replace("Baht", "Thousand Baht"))
    has(found, total_assets=10_000, revenue=900_000)


def test_a_lone_quarter_is_placed_by_the_last_year_end():
    position = "Balance sheet\nBaht | 30 September 2024 | 31 December 2023\nCash | 5 | 4\nTotal assets | 5 | 4"
    quarter = income(PROFIT).replace("year ended 31 December", "three months ended 30 September")
    fields = draft(position, quarter).fields
    assert (fields["months"], fields["quarter"]) == (3, 3)


def test_a_statement_left_from_an_earlier_filing_is_not_read():
    found = draft(balance_sheet(), income(PROFIT).replace("2024", "2023"))
    has(found, revenue=None)
    assert "comparatives" not in found.fields
    assert found.unread == ["the income statement at S2!A1 is of an earlier period"]


def test_two_copies_that_differ_are_named():
    found = draft(balance_sheet(), balance_sheet(assets="Cash | 20000"))
    has(found, cash=10_000)
    assert "at S2!A1 differs in" in found.warnings[0]


def test_no_unit_is_baht_with_a_warning():
    found = draft(balance_sheet().replace("(Unit: Baht)", ""))
    assert found.warnings == ["no heading states the unit, so amounts are taken to be in baht"]


@pytest.mark.parametrize("write", [xlsx, xls])
def test_hidden_rows_are_not_read(write):
    sheet = typed(balance_sheet("Debentures | 0").replace("Debentures | 0", "Debentures | 500"))
    sheet.hidden_rows.add(9)
    has(read(write(sheet))[0], current_long_term_debt=0)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("Balance sheet\n| Consolidated | Separate | | | 2024\nCash | 5 | 4\nTotal assets | 5 | 4", "no dates"),
        (income(PROFIT).replace("the year", "the period"), "does not give the number of months"),
    ],
)
def test_a_heading_that_says_too_little_is_refused(text, cause):
    with pytest.raises(UnreadableError, match=cause):
        drafts(text)


@pytest.mark.parametrize("write", [xlsx, xls])
def test_a_truncated_file_is_refused(write):
    file = write(typed(balance_sheet()))
    with pytest.raises(UnreadableError, match="damaged"):
        read(file[: len(file) // 3])
