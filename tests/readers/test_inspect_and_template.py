"""`peerline inspect` and `peerline template`."""

import csv
import io

import pytest

from peerline import calculate
from peerline.catalogue.sectors import GROUPS
from peerline.readers.spreadsheet import load_sheets
from peerline.readers.tables.columns import filing_column
from tests.readers.saving import HEADER, ROWS, filings, respelt, run, text, warnings, with_columns, xlsx
from tests.statements.xbrl.invented import YEAR, facts, instance


def inspected(folder, data, *flags):
    (folder / "file").write_bytes(data)
    result = run("inspect", folder / "file", *flags)
    return result.exit_code, "\n".join(" ".join(line.split()) for line in result.stdout.splitlines())


def test_inspect_shows_each_figure_with_its_cell_and_what_was_not_understood(tmp_path):
    code, shown = inspected(tmp_path, xlsx(with_columns(goodwill=[1, 2])))
    assert code == 0
    assert "current_assets 1,234.5 Data!G2" in shown
    assert "net_profit 45.25 Data!I3" in shown
    assert "sheet 'Data' row 2 and 1 more: unknown column 'goodwill'" in shown
    assert "sec.current_ratio needs current_liabilities" in shown


def test_inspect_shows_concepts_and_comparatives_of_a_file_that_names_no_sector(tmp_path):
    now, before = facts("Assets 900, StockholdersEquity 400"), facts("Assets 800, StockholdersEquity 300", "2023-12-31")
    code, shown = inspected(tmp_path, instance(now + before + facts("Revenues 70", YEAR)))
    own, comparative = shown.split("Comparative: 12 months to 2023-12-31")
    assert code == 0
    assert "total_assets 900 us-gaap:Assets" in own
    assert "total_assets 800 us-gaap:Assets" in comparative
    assert "does not say its group, sector" in shown
    assert "general" not in shown


def test_inspect_fails_for_any_refused_row_even_one_that_is_not_shown(tmp_path):
    rows = [HEADER, *([f"I{number}", *ROWS[0][1:]] for number in range(9)), ["", *ROWS[0][1:]]]
    code, shown = inspected(tmp_path, text(rows))
    assert code == 1
    assert "row 11, issuer: required" in shown
    assert "9 can be filed, 1 would be refused" in shown
    assert inspected(tmp_path, text(rows), "--issuer", "LAST")[0] == 0


def test_inspect_prints_a_files_text_as_text(tmp_path):
    assert "[red]x\\x1b[2J" in inspected(tmp_path, text(respelt(name=["[red]x\x1b[2J", "y"])))[1]


def header_of(path):
    if path.suffix == ".xlsx":
        return load_sheets(path.read_bytes())[0].rows[0]
    return next(csv.reader(io.StringIO(path.read_text("utf-8-sig"))))


@pytest.mark.parametrize(("name", "language"), [("t.csv", "en"), ("t.csv", "th"), ("t.xlsx", "th")])
@pytest.mark.parametrize("group", GROUPS)
def test_a_filled_template_gives_every_ratio_of_its_group(tmp_path, name, language, group):
    assert run("template", tmp_path / name, "--group", group, "--lang", language).exit_code == 0
    header = header_of(tmp_path / name)
    assert all(column.isascii() == (language == "en") or column in ("EBIT", "EBITDA") for column in header)
    about = {"issuer": "A", "name": "A", "group": group, "sector": "FIN", "months": 12}
    about |= dict.fromkeys(("quarter", "basis", "currency", "filed_at"), "")
    years = [about | {"period_end": f"{year}-12-31"} for year in (2023, 2024)]
    data = text([header, *([year.get(filing_column(column), 5) for column in header] for year in years)])
    assert "column" not in warnings(data)
    ratios = calculate(filings(data)).ratios("A", "2024")["ratios"]
    assert [ratio for ratio, result in ratios.items() if result["status"] == "missing_input"] == []


def test_a_template_for_one_group_leaves_out_the_columns_of_others(tmp_path):
    run("template", tmp_path / "all.csv")
    run("template", tmp_path / "bank.csv", "--group", "ธนาคาร")
    every, bank = set(header_of(tmp_path / "all.csv")), set(header_of(tmp_path / "bank.csv"))
    assert {"sec.tier1", "total_assets"} < bank < every - {"inventory", "sec.ncr"}


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [(["kept.csv"], "exists already"), (["t.pdf"], ".csv or .xlsx"), (["t.csv", "--group", "bnk"], "one is 'bank'")],
)
def test_template_refuses_and_writes_nothing(tmp_path, arguments, cause):
    (tmp_path / "kept.csv").write_text("kept")
    assert cause in str(run("template", tmp_path / arguments[0], *arguments[1:]).exception)
    assert [path.read_text() for path in tmp_path.iterdir()] == ["kept"]
