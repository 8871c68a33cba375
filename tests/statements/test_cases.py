"""Files with invented figures, each of a kind that real ones have shown. The expected figures are model-labelled."""

import json
from pathlib import Path

import pytest

from peerline.readers import read
from peerline.readers.base import TooLargeError, UnreadableError
from peerline_cli.terminal.inspect_file import inspect_file
from tests.statements.figures import outcome
from tests.statements.workbooks.files import typed, xlsx
from tests.statements.workbooks.statements import balance_sheet, draft, income

FOLDER = Path(__file__).with_name("cases")
CASES = {case["file"]: case["items"] for case in json.loads((FOLDER / "expected.json").read_text())}


def drafts_of(name):
    return read((FOLDER / name).read_bytes())


@pytest.mark.parametrize("name", CASES)
def test_each_figure_is_read_rightly(name):
    drafts = drafts_of(name)
    assert {outcome(drafts, want) for want in CASES[name]} == {"right"}


def test_an_exchange_gain_under_finance_costs_is_not_income_that_recurs():
    assert drafts_of("exchange-gain-under-finance-costs.xlsx")[0].fields["items"]["recurring_other_income"] == 97_812


def test_the_us_secs_rendering_is_refused_by_name():
    with pytest.raises(UnreadableError, match=r"US SEC's Financial_Report.*XBRL"):
        drafts_of("us-financial-report.xlsx")


def test_a_ledger_is_too_long_for_a_statement():
    with pytest.raises(TooLargeError, match="more than 400 lines"):
        draft(income("Sales | 9\n" * 400 + "Profit before tax | 3600"))


def test_inspect_shows_each_line_with_its_meaning_and_ticks(capsys, monkeypatch, tmp_path):
    monkeypatch.setenv("COLUMNS", "200")
    (path := tmp_path / "a.xlsx").write_bytes(xlsx(typed(balance_sheet("Accrued rent | 70", slip=500))))
    assert inspect_file(path, None, None, None, "th")
    shown = [" ".join(line.split()) for line in capsys.readouterr().out.splitlines()]
    assert "Accrued rent 70 not debt" in shown
    assert "Total current liabilities 1,570 ✗ current_liabilities" in shown
    assert "Total assets 10,000 ✓ total_assets" in shown
    assert any("แสดง 1,570 แต่รายการย่อยรวมได้ 1,070" in line for line in shown)


def test_a_comparative_keeps_its_own_doubt():
    lines = "Sales | 900 | 800\nCost of sales | 500 | 450\nProfit before tax | 400 | 111"
    found = draft(income(lines).replace("| 2024", "| 2024 | 2023"))
    assert "doubts" not in found.fields
    text = found.fields["comparatives"][0]["doubts"][0]["text"]
    assert text.startswith("S1!C6 'Profit before tax' is 111, but its lines add up to 350")
    assert found.warnings[0] == f"comparative to 2023-12-31: {text}"
