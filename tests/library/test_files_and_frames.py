"""Files and frames in, frames and files out. All figures are invented."""

import io
import subprocess
import sys
import warnings
import zipfile
from datetime import date
from decimal import Decimal

import numpy as np
import pandas as pd
import polars as pl
import pytest

import peerline
from tests.harness.processes import peerline as command

TABLE = """issuer,group,sector,period_end,months,total_liabilities,total_equity
ACME,general,PROP,2024-12-31,12,900,400
BETA,general,PROP,2024-12-31,12,300,400
GAMMA,general,PROP,2024-12-31,12,600,
"""
DEBT_TO_EQUITY = {"ACME": 900 / 400, "BETA": 300 / 400, "GAMMA": None}


@pytest.fixture
def table(tmp_path):
    (path := tmp_path / "filings.csv").write_text(TABLE)
    return path


def debt_to_equity(results):
    return {i: results.ratios(i, "2024")["ratios"]["sec.debt_to_equity"]["value"] for i in results.periods()}


def in_pandas(**options):
    return pd.read_csv(io.StringIO(TABLE), **options)


def in_polars(**options):
    return pl.read_csv(TABLE.encode(), **options)


FRAMES = {
    "pandas": in_pandas,
    "timestamps": lambda: in_pandas(parse_dates=["period_end"]),
    "nullable": lambda: in_pandas().convert_dtypes(),
    "objects": lambda: in_pandas().astype(object),
    "categories": lambda: in_pandas().astype({"sector": "category", "months": float, "total_equity": np.float32}),
    "filtered": lambda: in_pandas().set_index(np.array([7, 3, 9])),
    "indexed": lambda: in_pandas().set_index(["issuer", "period_end"]),
    "index kept as a column": lambda: in_pandas().set_index("issuer", drop=False),
    "decimals": lambda: in_pandas().assign(total_liabilities=[Decimal(900), Decimal(300), Decimal(600)]),
    "polars": in_polars,
    "dates": lambda: in_polars(try_parse_dates=True),
    "text": lambda: in_polars(infer_schema=False),
    "NaN": lambda: in_polars().with_columns(pl.col("total_equity").cast(float).fill_null(float("nan"))),
    "lazy": lambda: in_polars().lazy(),
    "arrow": lambda: in_polars().to_arrow(),
}


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("kind", FRAMES)
def test_a_frame_is_the_same_filings_as_its_file(kind, table):
    results = peerline.calculate(FRAMES[kind]())
    assert debt_to_equity(results) == DEBT_TO_EQUITY
    assert results.ratios("ACME", "2024") == peerline.calculate(table).ratios("ACME", "2024")


@pytest.mark.filterwarnings("ignore::peerline.FilingWarning")
def test_a_frame_may_have_items_down_and_years_across():
    frame = pd.DataFrame({2023: [500, 250], 2024: [900, 400]}, index=["Total liabilities", "Total equity"])
    results = peerline.calculate(frame, issuer="ACME", group="general", sector="PROP")
    result = results.ratios("ACME", "2024")["ratios"]["sec.debt_to_equity"]
    assert (result["value"], result["previous"]) == (900 / 400, 500 / 250)


def test_read_gives_filings_that_calculate_alike(table):
    filings = peerline.read(str(table))
    assert [(each.issuer, each.period_end) for each in filings] == [(i, date(2024, 12, 31)) for i in DEBT_TO_EQUITY]
    assert peerline.calculate(filings).ratios("ACME", "2024") == peerline.calculate(table).ratios("ACME", "2024")


def test_paths_frames_and_dicts_mix_in_order(table):
    correction = in_polars().head(1).with_columns(total_liabilities=1000)
    supplement = {"issuer": "GAMMA", "supplement": True, "period_end": "2024-12-31", "months": 12}
    with warnings.catch_warnings(action="ignore"):
        results = peerline.calculate([table, correction, supplement | {"items": {"total_equity": 200}}])
    assert debt_to_equity(results) == {"ACME": 1000 / 400, "BETA": 300 / 400, "GAMMA": 600 / 200}


def test_a_directory_supplies_sectors_and_aliases():
    frame = in_pandas().drop(columns=["group", "sector"]).head(1)
    directory = [{"issuer": "ACME-TH", "group": "general", "sector": "FOOD", "aliases": ["ACME"]}]
    found = peerline.calculate(frame, directory=directory).ratios("ACME", "2024")
    assert (found["issuer"], found["sector"]) == ("ACME-TH", "FOOD")


def test_a_refusal_names_the_row(table):
    frame = in_pandas().assign(total_liabilities=[900, -300, 600])
    with pytest.raises(
        ValueError, match=r"frame, row 3 \(position 1, issuer BETA\), items.total_liabilities: must not"
    ):
        peerline.calculate(frame)
    frame.to_csv(table, index=False)
    with pytest.raises(ValueError, match=r"filings.csv, row 3 \(issuer BETA\), items.total_liabilities: must not"):
        peerline.read(table)


def test_what_is_no_filing_is_named(tmp_path):
    with pytest.raises(FileNotFoundError, match="absent"):
        peerline.read(tmp_path / "absent.csv")
    (tmp_path / "report.pdf").write_bytes(b"%PDF-1.7\n")
    with pytest.raises(ValueError, match=r"report.pdf: .*PDF"):
        peerline.calculate(tmp_path / "report.pdf")
    with pytest.raises(ValueError, match=r"filing 1, .*not int"):
        peerline.calculate([5])
    with pytest.raises(ValueError, match=r"frame, .*one name"):
        peerline.calculate(in_pandas().rename(columns={"total_equity": "total_liabilities"}))


def test_warnings_reach_the_caller_and_the_frame():
    frame = in_pandas().assign(total_assets=[1300, 9000, None], Colour=[1, 2, 3])
    with pytest.warns(peerline.FilingWarning) as caught:
        results = peerline.calculate(frame)
    said = "\n".join(str(warning.message) for warning in caught)
    assert "row 3 (position 1, issuer BETA), items: the balance sheet does not balance" in said
    assert "Colour" in said
    assert {warning.filename for warning in caught} == {__file__}
    assert any("Colour" in text for texts in results.warnings("ACME").values() for text in texts)
    doubted = results.ratios_frame().query("ratio == 'sec.debt_to_equity' and period == '2024'").dropna(subset="doubts")
    assert list(doubted.issuer) == ["BETA"]


def test_a_folder_is_the_files_under_it(table, tmp_path):
    (tmp_path / "later").mkdir()
    (tmp_path / "later" / "loop").symlink_to(tmp_path)
    with zipfile.ZipFile(tmp_path / "later" / "more.zip", "w") as archive:
        archive.writestr("more.csv", TABLE.replace("ACME", "DELTA"))
    (tmp_path / "README.md").write_text("# Our filings\n")
    (tmp_path / "~$filings.xlsx").write_text("locked")
    with pytest.warns(peerline.FilingWarning, match="README.md, passed over"):
        assert debt_to_equity(peerline.calculate(tmp_path)) == DEBT_TO_EQUITY | {"DELTA": 900 / 400}
    (tmp_path / "empty").mkdir()
    with pytest.raises(ValueError, match="the folder holds no filings"):
        peerline.read(tmp_path / "empty")


@pytest.mark.parametrize("backend", ["pandas", "polars"])
def test_the_frames_hold_what_the_documents_do(backend, table):
    results = peerline.calculate(table)
    ratios, benchmarks = (
        (frame if backend == "polars" else pl.from_pandas(frame)).to_dicts()
        for frame in (results.ratios_frame(backend), results.benchmarks_frame(backend=backend))
    )
    assert ratios == [
        {name: document[name] for name in ("issuer", "period", "group", "sector")}
        | {"ratio": ratio}
        | {name: result[name] for name in ("value", "status", "source", "required")}
        | {name: "; ".join(result[name]) or None for name in ("missing", "notes", "doubts")}
        for document in results.all_ratios()
        for ratio, result in document["ratios"].items()
    ]
    [row] = [r for r in benchmarks if (r["sector"], r["period"], r["ratio"]) == ("PROP", "2024", "sec.debt_to_equity")]
    assert (row["n"], row["p50"], row["missing_input"], row["issuers"]) == (2, (2.25 + 0.75) / 2, 1, 3)
    empty = peerline.calculate([])
    assert list(empty.ratios_frame(backend).columns) == list(ratios[0])
    assert list(empty.benchmarks_frame(backend).columns) == list(row)


def test_the_library_needs_no_server_code_and_no_frame_library(table):
    program = """
import sys
sys.modules.update(pandas=None, polars=None)
import peerline
results = peerline.calculate(peerline.read(sys.argv[1]))
results.summary("ACME"), results.screen("2024"), list(results.all_ratios())
print(sorted({"aiohttp", "fastapi", "faststream", "prometheus_client", "redis", "uvicorn", "uvloop"} & {*sys.modules}))
results.ratios_frame("polars")
"""
    done = subprocess.run([sys.executable, "-c", program, table], capture_output=True, text=True)
    assert done.stdout == "[]\n"
    assert done.stderr.endswith("run `pip install polars`\n")


@pytest.mark.parametrize(
    ("options", "written"),
    [
        (["--format", "csv", "--output", "out"], ["out/ratios.csv", "out/benchmarks.csv"]),
        (["--output", "out.parquet"], ["out.parquet", "out-benchmarks.parquet"]),
    ],
)
def test_calc_writes_the_same_tables(options, written, table, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    assert command("calc", table, *options).returncode == 0
    results = peerline.calculate(table)
    for name, frame in zip(written, (results.ratios_frame("polars"), results.benchmarks_frame("polars")), strict=True):
        assert (pl.read_csv(name, schema=frame.schema) if name.endswith("csv") else pl.read_parquet(name)).equals(frame)


def test_calc_keeps_text_from_being_a_formula_and_spares_files(table, tmp_path):
    table.write_text(TABLE.replace("ACME", "=1+1"))
    rows = pl.read_csv(command("calc", table, "--format", "csv").stdout.encode(), infer_schema=False)
    assert set(rows["issuer"]) == {"'=1+1", "BETA", "GAMMA"}
    assert "is one of the files to read" in command("calc", table, "--output", table).stderr
    assert command("calc", tmp_path / "absent.csv", "--output", table).returncode == 1
    assert "BETA" in table.read_text()
