"""What a table's titles, headers and formats say of its figures."""

import io
import zipfile
from datetime import date

import pytest
import xlsxwriter
import xlwt

from peerline.catalogue.wording import in_language
from peerline.readers import read
from tests.readers.saving import errors, filings, warnings, zipped
from tests.tables.figures import CLASSED, figures, lines


def one(*rows):
    [filing] = filings(lines(*rows), **CLASSED)
    return filing


@pytest.mark.parametrize(
    ("title", "said"),
    [
        ("Reported in EUR. All figures in thousands", ("consolidated", "EUR", 1e3)),
        ("(Amounts in millions of baht except per share data)", ("consolidated", "THB", 1e6)),
        ("Company only statements, in thousands of US dollars", ("separate", "USD", 1e3)),
        ("งบการเงินเฉพาะกิจการ แสดงเป็นล้านบาท", ("separate", "THB", 1e6)),
        ("Million Land PCL: issuers with sales above 500 million baht", ("consolidated", "THB", 1)),
        ("Debt is on a separate sheet", ("consolidated", "THB", 1)),
    ],
)
def test_a_title_gives_the_basis_and_the_unit(title, said):
    for table in (("year|cash", "2024|5"), ("|2024", "cash|5")):
        filing = one(title, *table)
        assert (filing["basis"], filing["currency"], filing["scale"]) == said


def test_a_unit_may_stand_in_a_row_of_its_own_or_below_the_table():
    assert one("year|currency|cash", "||$m", "2024|SGD|5")["scale"] == 1e6
    assert one("year|cash", "2024|5", "Note: all figures in THB million")["scale"] == 1e6


def test_a_unit_that_is_not_understood_is_a_doubt():
    assert "no unit was read" in one("Figures in lakhs of rupees", "year|cash", "2024|5")["doubts"][0]["text"]


def test_titles_with_two_bases_need_a_column():
    [error] = errors(lines("Consolidated and separate statements", "year|cash", "2024|5"), **CLASSED)
    assert "say both consolidated and separate; add a basis column" in error
    found = filings(lines("|Consolidated||Separate|", "|2024|2023|2024|2023", "cash|4|3|2|1"), **CLASSED)
    assert [(filing["basis"][0], filing["items"]["cash"]) for filing in found] == [
        ("c", 4),
        ("c", 3),
        ("s", 2),
        ("s", 1),
    ]


@pytest.mark.parametrize(
    ("header", "cell", "reported"),
    [
        ("NPL (%)", "3.2", {"sec.npl": 3.2}),
        ("NPL", "3.2%", {"sec.npl": 3.2}),
        ("Capital adequacy ratio (%)", "18.5", {"sec.car": 18.5}),
        ("เงินกองทุนชั้นที่ 1", "15", {"sec.tier1": 15}),
        ("Current ratio (x)", "1.5", {"sec.current_ratio": 1.5}),
        ("เงินกองทุนชั้นที่ 1", "50000", None),
        ("Net profit margin", "0.08", None),
        ("Return on assets", "5", None),
        ("Revenue (%)", "5", None),
    ],
)
def test_per_cent_is_never_an_amount(header, cell, reported):
    for filing in (one(f"year|cash|{header}", f"2024|5|{cell}"), one("|2024", "cash|5", f"{header}|{cell}")):
        assert (filing["items"], filing.get("reported")) == ({"cash": 5}, reported)


@pytest.mark.parametrize(
    ("header", "cells", "equity"),
    [
        ("Shareholders' equity|Minority interest", "600|200", 800),
        ("Shareholders' equity|Minority interest", "800|200", 800),
        ("Equity attributable to owners of the parent|Non-controlling interests", "600|200", 800),
        ("Equity attributable to owners of the parent|cash", "800|1", 800),
        ("Equity attributable to owners of the parent|cash", "600|1", None),
    ],
)
def test_equity_holds_the_minority_interest(header, cells, equity):
    filing = one(f"year|Total assets|Total liabilities|{header}", f"2024|2000|1200|{cells}")
    assert filing["items"].get("total_equity") == equity


def test_equity_that_nothing_proves_has_two_readings():
    [error] = errors(lines("year|Shareholders' equity|Minority interest", "2024|600|200"), **CLASSED)
    assert "could be 600 or, with the minority interest, 800" in error


def test_amounts_may_carry_their_own_scale():
    assert one("year|cash|inventory|ebit", "2024|640 K|1.26B|(2.5M)")["items"] == {
        "cash": 64e4,
        "inventory": 126e7,
        "ebit": -25e5,
    }
    assert "it could be" in errors(lines("THB million", "year|cash", "2024|640 K"), **CLASSED)[0]


def formatted(kind, rows):
    """A cell may be a value with its number format."""
    out, cells = io.BytesIO(), [(r, c, cell) for r, row in enumerate(rows) for c, cell in enumerate(row)]
    cells = [(r, c, *(cell if isinstance(cell, tuple) else (cell, "General"))) for r, c, cell in cells]
    if kind == "xls":
        book = xlwt.Workbook()
        sheet = book.add_sheet("Data")
        for r, c, value, code in cells:
            if value == "#REF!":
                sheet.row(r).set_cell_error(c, value)
            else:
                sheet.write(r, c, value, xlwt.easyxf(num_format_str=code))
        book.save(out)
    else:
        with xlsxwriter.Workbook(out, {"in_memory": True}) as book:
            sheet = book.add_worksheet("Data")
            for r, c, value, code in cells:
                sheet.write(r, c, value, book.add_format({"num_format": code}))
    return out.getvalue()


@pytest.mark.parametrize("kind", ["xlsx", "xls"])
def test_a_cell_is_read_as_it_is_shown(kind):
    rows = [
        ["Unit: thousand baht"],
        ["issuer", "period_end", "months", "total_assets", "NPL"],
        [(123, "000000"), (date(2025, 1, 1), "mmm-yy"), 12, (7_800_400, "#,##0,"), (0.028, "0.0%")],
        [(123, "000000"), (2025, '0"E"'), 12, 1, 1],
    ]
    [filing] = filings(formatted(kind, rows), **CLASSED)
    assert (filing["issuer"], filing["period_end"], filing["scale"]) == ("000123", "2025-01-31", 1000)
    assert (filing["items"], filing["reported"]) == ({"total_assets": 7800.4}, {"sec.npl": 2.8})


def ods(cell):
    names = {name: f"urn:oasis:names:tc:opendocument:xmlns:{name}:1.0" for name in ("office", "table", "text")}
    words = '<table:table-cell office:value-type="string"><text:p>{}</text:p></table:table-cell>'.format
    rows = words("year") + words("cash") + words("capitalized_interest"), words("2024") + words("5") + cell
    spaces = " ".join(f'xmlns:{name}="{space}"' for name, space in names.items())
    table = "".join(f"<table:table-row>{row}</table:table-row>" for row in rows)
    sheet = f'<table:table table:name="Data">{table}</table:table>'
    body = f"<office:body><office:spreadsheet>{sheet}</office:spreadsheet></office:body>"
    content = f"<office:document-content {spaces}>{body}</office:document-content>"
    return zipped(
        {
            "mimetype": "application/vnd.oasis.opendocument.spreadsheet",
            "META-INF/manifest.xml": "<manifest/>",
            "content.xml": content,
        },
        zipfile.ZIP_STORED,
    )


def test_a_formulas_error_is_not_an_empty_cell():
    empty = 'office:value-type="string" office:string-value=""'
    failed = f'<table:table-cell table:formula="of:=1/0" {empty}><text:p>#DIV/0!</text:p></table:table-cell>'
    for data in (formatted("xls", [["year", "cash", "capitalized_interest"], [2024, 5, "#REF!"]]), ods(failed)):
        assert "is not a number (cell C2)" in errors(data, **CLASSED)[0]


@pytest.mark.parametrize(
    "header", ["Auditor", "Employees", "Website", "Other income", "Current debt", "เงินสดสุทธิจากกิจกรรมลงทุน"]
)
def test_a_far_name_gets_no_hint(header):
    said = warnings(lines(f"year|cash|{header}", "2024|5|6"))
    assert header in said
    assert "nearest" not in said


def test_one_company_under_several_ids_is_pointed_out():
    rows = (f"{issuer}|2024|5" for issuer in ("MALI", "SET:MALI", "MALI.BK", "LH", "NYSE:LH"))
    said = warnings(lines("issuer|year|cash", *rows))
    assert "MALI, SET:MALI, MALI.BK may be one company" in said
    assert "LH" not in said


def test_an_average_is_no_issuer_but_a_ticker_may_look_like_one():
    data = lines("issuer|year|cash", "MAX|2024|5", "Average|2024|5", "ค่าเฉลี่ยอุตสาหกรรม|2024|5")
    assert list(figures(data)) == [("MAX", "2024-12-31", 12)]


def test_a_row_may_be_a_supplement():
    header = "period_end|months|supplement|reason|no_covenants|current_tax"
    first, second = filings(lines(header, "2024-12-31|12||||5", "2024-12-31|12|ใช่|from the notes|yes|6"), **CLASSED)
    assert "supplement" not in first
    assert (second["supplement"], second["reason"], second["no_covenants"]) == (True, "from the notes", True)


def test_common_warnings_are_in_thai_too():
    [draft] = read(lines("year|cash|Auditor", "2024|5|x", "2025E|6|x", "Total|11|"))
    assert [in_language(warning, "th").split()[0] for warning in draft.warnings] == ["ไม่รู้จักคอลัมน์", "ไม่ได้อ่าน", "ข้ามแถว"]
