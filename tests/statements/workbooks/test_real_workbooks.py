"""Two workbooks as they were filed, against published figures and their own cells."""

from functools import cache

import pytest
from python_calamine import CalamineWorkbook

import peerline
from peerline.readers import read
from tests.real_data import real
from tests.statements.workbooks.files import Grid, xls, zipped

ITD, TRP = "data/workbooks/ITD_FY2025.XLSX", "data/workbooks/TRP_2026Q1.XLSX"


@cache
def drafts(name):
    return read(real(name).read_bytes())


def ratios(name, period):
    filings = [draft.fields | {"issuer": "X", "group": "general", "sector": "CONS"} for draft in drafts(name)]
    return peerline.calculate(filings).ratios("X", period)["ratios"]


@cache
def sheets(name):
    book = CalamineWorkbook.from_filelike(real(name).open("rb"))
    return {title: book.get_sheet_by_name(title).to_python(skip_empty_area=False) for title in book.sheet_names}


def cells(name, sheet, column):
    """A function that sums rows of one column."""
    rows = list(sheets(name).values())[sheet]
    return lambda *numbers: sum(rows[number - 1][ord(column) - ord("A")] for number in numbers)


def test_itd_gives_the_published_figures():
    consolidated, separate = drafts(ITD)
    assert (consolidated.warnings, separate.warnings) == ([], [])
    items = consolidated.fields["items"]
    due = items["short_term_debt"] + items["current_long_term_debt"] + items["current_lease_liabilities"]
    debt = due + items["long_term_debt"] + items["noncurrent_lease_liabilities"]
    assert (due, debt) == (28_797_436, 40_239_417)
    # As the Stock Exchange of Thailand publishes them, the amounts in millions.
    assert round(items["ebit"] / 1000, 2) == 4538.45
    assert round((items["ebit"] + items["depreciation_amortization"]) / 1000, 1) == 12_825.9
    found = ratios(ITD, "2025")
    published = {"sec.current_ratio": 0.67, "sec.debt_to_equity": 23.31, "sec.roa": 4.53}
    assert {ratio: round(found[ratio]["value"], 2) for ratio in published} == published
    assert found["sec.bank_loan_share"]["missing"] == ["financial_institution_loans"]


def test_itds_one_off_gains_stay_out_of_tris_ratios():
    profit = cells(ITD, 2, "D")
    # Gross profit, dividends, interest, other income, selling, administration, credit losses and associates.
    ebit = profit(19, 20, 21, 26, 28, 29, 30, 39)
    assert ratios(ITD, "2025")["tris.ebit_margin"]["value"] == pytest.approx(100 * ebit / profit(12))
    assert ebit < 0 < profit(40)


def test_trp_gives_the_ratios_of_its_own_cells():
    held, profit, cash = (cells(TRP, sheet, "I") for sheet in (0, 1, 3))
    interest, debt, sales = -profit(21), held(51, 58), profit(8, 9)
    ebitda = profit(22) + interest + cash(11, 12, 13, 14)
    expected = {
        "sec.current_ratio": (held(16) / held(55), "ok"),
        "sec.quick_ratio": ((held(16) - held(13)) / held(55), "ok"),
        "sec.debt_to_equity": (held(64) / held(99), "ok"),
        "sec.ibd_to_equity": (debt / held(99), "ok"),
        "sec.current_ibd_share": (100 * held(51) / debt, "ok"),
        "sec.bank_loan_share": (0, "ok"),
        "sec.icr": (ebitda / interest, "ok"),
        "sec.ebitda_margin": (100 * ebitda / profit(11), "ok"),
        "sec.ibd_to_ebitda": (debt / ebitda, "part_year"),
        "sec.dscr": (ebitda / held(51), "part_year"),
        "tris.gross_margin": (100 * (sales - profit(14, 15)) / sales, "ok"),
        "tris.ebit_margin": (100 * profit(20) / sales, "ok"),
        "tris.net_margin": (100 * profit(24) / sales, "ok"),
        "tris.quick_ratio": (held(11, 12, 14) / held(55), "ok"),
    }
    found = ratios(TRP, "2026Q1")
    for ratio, (value, status) in expected.items():
        assert (found[ratio]["value"], found[ratio]["status"]) == (pytest.approx(value), status), ratio
    assert drafts(TRP)[0].warnings == []


@pytest.mark.parametrize("name", [ITD, TRP])
def test_a_zipped_xls_copy_gives_the_same_filings(name):
    grids = [Grid(title, [dict(enumerate(row)) for row in rows]) for title, rows in sheets(name).items()]
    assert [draft.fields for draft in read(zipped(xls(*grids)))] == [draft.fields for draft in drafts(name)]
