"""Every shape of one invented table gives the same filings, however it is saved."""

from datetime import date
from random import Random

import pytest

from peerline.readers import read
from peerline.readers.base import UnreadableError
from tests.readers.saving import errors, grid, text, warnings, xls, xlsx
from tests.statements.workbooks import files
from tests.tables.figures import CLASSED, figures, lines

LABELS = {"revenue": "รายได้จากการดำเนินงาน", "ebit": "EBIT", "total_assets": "Total assets"}
# Some amounts look like years, and some like dates.
AMOUNTS = {
    ("AAA", 2023): (2023, 110.5, 45657),
    ("AAA", 2024): (2024, -12.25, 46022),
    ("S&J", 2023): (2566, 2010, 9000.5),
    ("S&J", 2024): (2567, 2011, 9100),
}
EXPECTED = {
    (issuer, f"{year}-12-31", 12): {item: 1e6 * amount for item, amount in zip(LABELS, amounts, strict=True)}
    for (issuer, year), amounts in AMOUNTS.items()
}
ISSUERS, YEARS, NAMES, UNIT = ("AAA", "S&J"), (2023, 2024), list(LABELS.values()), ["หน่วย: ล้านบาท"]
PERIODS = {
    "year": lambda year: year,
    "buddhist": lambda year: f"ปี {year + 543}",
    "fiscal": lambda year: f"FY{year % 100}",
    "actual": lambda year: f"{year}A",
    "iso": lambda year: f"{year}-12-31",
    "thai date": lambda year: f"31 ธ.ค. {year + 543}",
    "month first": lambda year: f"12/31/{year}",
    "month": lambda year: f"Dec-{year % 100}",
    "date cell": lambda year: date(year, 12, 31),
    "range": lambda year: f"งบปี {year + 543}\n01 ม.ค. {year + 543} - 31 ธ.ค. {year + 543}",
}


def down(issuer, cell, only=range(3)):
    return [[NAMES[at], *(cell(AMOUNTS[issuer, year][at]) for year in YEARS)] for at in only]


def shapes(period, cell):
    across = list(map(period, YEARS))
    return {
        "a filing a row": [
            ["Symbol", "Period", *NAMES],
            *([i, period(y), *map(cell, v)] for (i, y), v in AMOUNTS.items()),
        ],
        "merged issuers": [
            ["Symbol", "Period", *NAMES],
            *([i if y == 2023 else "", period(y), *map(cell, v)] for (i, y), v in AMOUNTS.items()),
        ],
        "a figure a row": [
            ["Symbol", "Period", "Item", "Value"],
            *([i, period(y), name, cell(a)] for (i, y), v in AMOUNTS.items() for name, a in zip(NAMES, v, strict=True)),
        ],
        "value first": [
            ["Value", "Item", "Period", "Symbol"],
            *([cell(a), name, period(y), i] for (i, y), v in AMOUNTS.items() for name, a in zip(NAMES, v, strict=True)),
        ],
        "issuer and item down": [["Symbol", "Item", *across], *([i, *row] for i in ISSUERS for row in down(i, cell))],
        "a block for each issuer": [row for i in ISSUERS for row in ([i, *across], *down(i, cell), [])],
        "issuers over periods": [
            ["", "AAA", "", "S&J", ""],
            ["", *across, *across],
            *([*one, *other[1:]] for one, other in zip(down("AAA", cell), down("S&J", cell), strict=True)),
        ],
        "items over periods": [
            ["Symbol", *(text for name in NAMES for text in (name, ""))],
            ["", *across * 3],
            *([i, *(amount for row in down(i, cell) for amount in row[1:])] for i in ISSUERS),
        ],
        "periods over items": [
            ["", across[0], "", "", across[1], "", ""],
            ["Symbol", *NAMES * 2],
            *([i, *(cell(amount) for year in YEARS for amount in AMOUNTS[i, year])] for i in ISSUERS),
        ],
    }


def european(amount):
    return f"{amount:,.2f}".translate(str.maketrans(",.", ".,"))


SAVINGS = [
    (lambda rows: text(rows), str),
    (lambda rows: text(rows, ",", "utf-8-sig"), "{:,.2f}".format),
    (lambda rows: text(rows, ";", "cp874"), european),
    (lambda rows: text(rows, "\t", "utf-16"), lambda amount: f"({-amount})" if amount < 0 else amount),
    (lambda rows: xlsx([[], *(["", *row] for row in rows)]), float),
    (xls, float),
]


@pytest.mark.parametrize("period", PERIODS)
@pytest.mark.parametrize("shape", shapes(str, str))
def test_each_shape_gives_the_same_figures(shape, period):
    for save, cell in SAVINGS:
        assert figures(save([UNIT, *shapes(PERIODS[period], cell)[shape]])) == EXPECTED


def test_whole_numbers_beside_padded_ones_show_the_mark_between_thousands():
    for written in ("4,100", "4.100"):
        assert figures(text([["", 2024], ["Revenue", written], ["EBIT", 380]], ";")) == {
            ("ACME", "2024-12-31", 12): {"revenue": 4100, "ebit": 380}
        }


def test_periods_may_be_part_of_the_headers():
    header = ["Ticker", *(f"{item}_{year}".upper() for item in LABELS for year in YEARS), "Revenue 2025E"]
    rows = [[issuer, *(amount for row in down(issuer, float) for amount in row[1:]), 1] for issuer in ISSUERS]
    assert figures(text([UNIT, header, *rows, ["Average", *[1] * 7]])) == EXPECTED


def book(**sheets):
    return files.xlsx(*(grid([UNIT, *rows], name) for name, rows in sheets.items()))


def test_a_sheet_for_each_issuer_year_or_item():
    by_issuer = {issuer: [["", *YEARS], *down(issuer, float)] for issuer in ISSUERS}
    by_year = {f"FY{y}": [["Symbol", *NAMES], *([i, *AMOUNTS[i, y]] for i in ISSUERS)] for y in YEARS}
    by_item = {NAMES[at]: [["Symbol", *YEARS], *([i, *down(i, float)[at][1:]] for i in ISSUERS)] for at in range(3)}
    for sheets in (by_issuer, by_year, by_item):
        assert figures(book(**sheets), issuer="OTHER") == EXPECTED


def test_a_lone_ticker_gives_way_to_the_senders_issuer():
    data = book(AAA=[["", *YEARS], *down("AAA", float)])
    assert {key[0] for key in figures(data, issuer=None)} == {"AAA"}
    assert {key[0] for key in figures(data, issuer="OTHER")} == {"OTHER"}


def test_sheets_of_one_issuers_years_are_not_taken_for_issuers():
    sheets = {
        name: [["period_end", "months", "cash"], [f"{year}-12-31", 12, 1]]
        for name, year in (("Early", 2023), ("Late", 2024))
    }
    assert {key[0] for key in figures(book(**sheets), issuer="AAA")} == {"AAA"}


def test_balances_and_flows_on_separate_sheets_are_one_filing():
    balances = [["THB million", *YEARS], ["Total assets", 3, 4]]
    flows = [["THB '000", "FY2023", "FY2024"], ["Revenue", 500, 600]]
    assert figures(files.xlsx(grid(balances, "BS"), grid(flows, "PL"))) == {
        ("ACME", "2023-12-31", 12): {"total_assets": 3e6, "revenue": 5e5},
        ("ACME", "2024-12-31", 12): {"total_assets": 4e6, "revenue": 6e5},
    }
    flows[0][0] = ""
    refused = errors(files.xlsx(grid(balances, "BS"), grid(flows, "PL")), **CLASSED)
    assert "revenue at sheet 'PL' column B has no unit, so it could be in units of 1 or" in refused[0]


def test_statements_may_stand_side_by_side():
    data = lines("Income (THB mn)|2023|2024||Balance sheet|2023|2024", "Revenue|1|2||Total assets|30|40")
    assert figures(data)["ACME", "2024-12-31", 12] == {"revenue": 2e6, "total_assets": 4e7}


def test_a_section_changes_what_a_label_means():
    data = lines(
        "Income statement|2023|2024",
        "Sales|900|1000",
        "Cost of sales|(500)|(600)",
        "Depreciation and amortization|(20)|(20)",
        "Pre-tax profit|180|200",
        "Income tax|(36)|(40)",
        "Minority interests|(9)|(10)",
        "Net profit|135|150",
        "Balance sheet",
        "Inventories|90|100",
        "Total assets|1900|2000",
        "Total liabilities|1000|1000",
        "Minority interests|90|100",
        "Shareholders' equity|810|900",
        "Cash flow",
        "Depreciation and amortization|45|50",
        "Inventories|(5)|(10)",
        "Growth (%)",
        "Sales|4|11.1",
    )
    assert figures(data)["ACME", "2024-12-31", 12] == {
        "revenue": 1000,
        "cost_of_sales": -600,
        "depreciation_amortization": 50,
        "profit_before_tax": 200,
        "income_tax": 40,
        "net_profit": 200 - 40,
        "inventory": 100,
        "total_assets": 2000,
        "total_liabilities": 1000,
        "total_equity": 900 + 100,
    }


def test_a_line_belongs_to_the_term_that_heads_it():
    data = lines(
        *("|2024", "Non-current assets", "Inventories|900", "Total assets|2000"),
        *("Current liabilities|", "Long-term borrowings|20", "Lease liabilities|5"),
        *("Non-current liabilities", "Long-term borrowings|100", "Lease liabilities|50"),
        *("Hotel segment", "Revenue|60"),
    )
    assert figures(data)["ACME", "2024-12-31", 12] == {
        "total_assets": 2000,
        "current_long_term_debt": 20,
        "current_lease_liabilities": 5,
        "long_term_debt": 100,
        "noncurrent_lease_liabilities": 50,
    }


def test_a_dated_summary_is_not_taken_for_filed_statements():
    header = ["THB million", date(2023, 12, 31), date(2024, 12, 31)]
    balances = grid([header, ["Total assets", 11, 12], ["Total equity", 6, 7]], "Balance sheet")
    data = files.xlsx(balances, grid([header, ["Revenue", 2, 3]], "Income statement"))
    assert figures(data)["ACME", "2024-12-31", 12] == {"total_assets": 12e6, "total_equity": 7e6, "revenue": 3e6}


def test_a_unit_on_another_sheet_is_a_doubt():
    [draft] = read(files.xlsx(grid([["Amounts in THB million"]], "Cover"), grid([["year", "cash"], [2024, 5]])))
    assert "unlike sheet 'Cover'" in draft.fields["doubts"][0]["text"]


def test_columns_of_shares_and_changes_are_not_amounts():
    data = lines("|2566||2567||%YoY", "|ล้านบาท|ร้อยละ|ล้านบาท|ร้อยละ|", "รวมสินทรัพย์|2000|100|2500|100|25")
    assert [items["total_assets"] for items in figures(data).values()] == [2e9, 2.5e9]


def test_sets_factsheet():
    year, part = (
        "งบปี 2567\n01 ม.ค. 2567 - 31 ธ.ค. 2567\nงบปรับปรุง (31 ธ.ค. 2568)",
        "ไตรมาส 3/2568\n01 ม.ค. 2568 - 30 ก.ย. 2568",
    )
    heading = [["", year, part], ["ประเภทงบ", "งบรวม", "งบรวม"]]
    rows = [
        *(["SUGAR", "บริษัท สมมติ จำกัด (มหาชน)"], ["งบแสดงฐานะการเงิน (ล้านบาท)"], *heading),
        *(["รวมส่วนของผู้ถือหุ้นบริษัทใหญ่", 80, 90], ["ส่วนของผู้ถือหุ้นส่วนน้อย", 8, 9]),
        *(["งบกำไรขาดทุนเบ็ดเสร็จ (ล้านบาท)"], *heading),
        *(["รวมรายได้", 400, 330], ["กำไร(ขาดทุน)สุทธิ : ผู้ถือหุ้นบริษัทใหญ่", 7, 6]),
    ]
    assert figures(xlsx(rows), issuer=None) == {
        ("SUGAR", "2024-12-31", 12): {"total_equity": 88e6, "total_revenue": 400e6},
        ("SUGAR", "2025-09-30", 9): {"total_equity": 99e6, "total_revenue": 330e6},
    }
    assert "net_profit: unknown, since the table gives the parent's share" in warnings(xlsx(rows))


@pytest.mark.parametrize(("debentures", "known"), [(500, {}), (10, {"long_term_debt": 300})])
def test_debt_with_an_unread_line_is_unknown_or_doubted(debentures, known):
    data = lines("|2024", "Cash|5", "Long-term borrowings|300", f"Debentures|{debentures}")
    assert figures(data) == {("ACME", "2024-12-31", 12): {"cash": 5, **known}}
    assert f"'Debentures' ({debentures})" in read(data)[0].fields["doubts"][0]["text"]


def test_setsmarts_columns_are_in_thousands_as_its_json_is():
    header = "symbol|quarter|financialStatementType|dateAsof|totalAssets|totalRevenueQuarter|totalRevenueAccum"
    assert figures(lines(header, "AAA|2|C|2024-06-30|100|5|11")) == {
        ("AAA", "2024-06-30", 6): {"total_assets": 1e5, "total_revenue": 11e3}
    }


@pytest.mark.parametrize(
    ("data", "cause"),
    [
        (b"item,2023,2024\nRevenue,1,000,1,100\n", "row 2 has 5 cells and the header has 3"),
        (b"item,2023,2024\nRevenue,1100\nEBIT,1,2\n", "row 2 has 2 cells and the header has 3"),
        (lines("issuer|year|item|value", "A|2024|cash|748", "A|2024|cash|749"), "as '748' in D2 and as '749' in D3"),
        (lines("|2024|2024 restated", "Cash|1|2"), "is the same statement but differs"),
    ],
    ids=range(4),
)
def test_a_figure_that_may_be_misplaced_refuses_its_filing(data, cause):
    assert cause in errors(data, **CLASSED)[0]


def test_any_jumble_of_a_tables_cells_is_read_or_refused():
    luck = Random(14)
    tables = list(shapes(PERIODS["year"], float).values())
    odd = [
        "",
        "Months",
        "Year",
        "quarter",
        "Q2",
        "2025E",
        "%",
        "ล้านบาท",
        "Separate",
        "1.2B",
        "Debentures",
        "unit",
        0,
        12,
        "#REF!",
    ]
    outcomes = set()
    for _ in range(200):
        rows = [[luck.choice(odd) if luck.random() < 0.15 else cell for cell in row] for row in luck.choice(tables)]
        try:
            outcomes.add(bool(errors(text([row[: luck.choice((9, 9, 9, 2))] for row in rows]), **CLASSED)))
        except UnreadableError:
            outcomes.add(None)
    assert outcomes == {True, False, None}
