"""CSV and XLSX, from the route and from the command."""

import csv
import io
import json
import statistics
import zipfile
from urllib.parse import quote

import pytest
from lxml import etree
from python_calamine import CalamineWorkbook
from typer.testing import CliRunner

from peerline.catalogue import RATIOS
from peerline_cli.commands.options import CommandError
from peerline_cli.main import app
from tests.harness.filings import geared
from tests.real_data import real

COHORT = "/v1/benchmarks/general/STEEL/2005"
GEARING = "sec.debt_to_equity"
NAMES = ["=HYPERLINK(A1)", "@SUM(1)", 'บริษัท เหล็ก, "ไทย"\nจำกัด', "<r><t>x</t></r>", "{=1+1}", "mailto:a", "-1"]
# Debt to equity is 1, 2, 3, 4, 5 and 50, an outlier. X7 has negative equity. They file on 1 to 7 March.
FILINGS = [
    geared(f"X{day}", value, "STEEL", "2005-12-31", name=name, filed_at=f"2006-03-0{day}T12:00:00+07:00")
    for day, (value, name) in enumerate(zip([1, 2, 3, 4, 5, 50, 1], NAMES, strict=True), 1)
]
FILINGS[-1]["items"] = {"total_liabilities": 300, "total_equity": -100, "total_assets": 200, "ebit": -10}


@pytest.fixture(scope="module")
def api(system):
    system.api.file(*FILINGS)
    return system.api


@pytest.fixture
def filings_file(tmp_path):
    path = tmp_path / "filings.json"
    path.write_text(json.dumps(FILINGS))
    return path


def download(api, cohort=COHORT, **query):
    reply = api.get(f"{cohort}/export", params=query)
    assert reply.status_code == 200, reply.text
    return reply


def rows_of(content, key="ratio"):
    assert content.startswith(b"\xef\xbb\xbf")  # how Excel knows that it is UTF-8
    return {row[key]: row for row in csv.DictReader(io.StringIO(content.decode("utf-8-sig"), newline=""))}


def sheets_of(content):
    book = CalamineWorkbook.from_filelike(io.BytesIO(content))
    return {name: book.get_sheet_by_name(name).to_python() for name in book.sheet_names}


def records(sheet, key):
    start = next(number for number, row in enumerate(sheet) if key in row)
    return {row[sheet[start].index(key)]: dict(zip(sheet[start], row, strict=True)) for row in sheet[start + 1 :]}


def export(*arguments):
    return CliRunner().invoke(app, ["export", *map(str, arguments)], catch_exceptions=False).stdout_bytes


def test_csv_has_the_statistics_and_what_was_left_out(api):
    reply = download(api)
    assert reply.headers["content-type"] == "text/csv; charset=utf-8"
    assert 'filename="peerline-general-STEEL-2005.csv"' in reply.headers["content-disposition"]
    row = rows_of(reply.content)[GEARING]
    # P25 is at position 1.25 of 0 to 5, and P90 half-way from 5 to 50. Mean and SD are those of 1 to 5.
    expected = {"n": 6, "mean": 3, "sd": 2.5**0.5, "p10": 1.5, "p25": 2.25, "p50": 3.5, "p75": 4.75, "p90": 27.5}
    expected |= {"outliers": 1, "excluded_not_meaningful": 1, "excluded_missing_input": 0}
    assert {name: float(row[name]) for name in expected} == pytest.approx(expected)
    assert (row["small_sample"], row["query"]) == ("false", "")
    unknown = rows_of(reply.content)["sec.current_ratio"]
    assert (unknown["n"], unknown["p50"], unknown["excluded_missing_input"]) == ("0", "", "7")
    assert api.get(f"{COHORT}/export", headers={"If-None-Match": reply.headers["etag"]}).status_code == 304


def test_csv_keeps_names_as_text_and_negative_numbers_as_numbers(api):
    rows = rows_of(download(api, table="issuers").content, "issuer")
    assert [row["name"] for row in rows.values()] == ["'=HYPERLINK(A1)", "'@SUM(1)", *NAMES[2:6], "'-1"]
    assert [row[GEARING] for row in rows.values()] == ["1.0", "2.0", "3.0", "4.0", "5.0", "50.0", "not_meaningful"]
    assert float(rows["X7"]["sec.roa"]) == pytest.approx(100 * -10 / 200)


def test_the_workbook_holds_numbers_reasons_and_no_formula(api):
    content = download(api, format="xlsx").content
    sheets = sheets_of(content)
    assert list(sheets) == ["Benchmark", "Issuers", "Notes"]
    row = records(sheets["Benchmark"], "Id")[GEARING]
    assert [row[name] for name in ("n", "Mean", "P50", "Outliers", "Excluded: not meaningful")] == [6, 3, 3.5, 1, 1]
    issuers = records(sheets["Issuers"], "Issuer").values()
    assert [issuer["Name"] for issuer in issuers] == NAMES
    column = f"Thai SEC: {row['Ratio']} (times)"
    assert [issuer[column] for issuer in issuers] == [1, 2, 3, 4, 5, 50, "not meaningful"]

    with zipfile.ZipFile(io.BytesIO(content)) as parts:
        pages = [etree.fromstring(parts.read(f"xl/worksheets/sheet{number}.xml")) for number in (1, 2, 3)]
    assert not [found for page in pages for found in page.iter("{*}f", "{*}hyperlink")]
    styles = {cell.findtext("{*}v"): cell.get("s") for cell in pages[1].iter("{*}c") if not cell.get("t")}
    assert styles["4"] == styles["5"] != styles["50"]  # the outlier is marked


def test_thai_has_thai_names_and_buddhist_years(api):
    assert api.post("/v1/directory", content="issuer,name_th\nX2,บริษัท สอง จำกัด\n").is_success
    sheets = sheets_of(download(api, format="xlsx", lang="th", as_of="2006-03-02", peers="x2,x9").content)
    assert [row[0] for row in sheets["ค่ากลาง"][2:5]] == [
        "ใช้เฉพาะงบที่นำส่งภายใน 02/03/2549 เวลา 23:59:59 น.",
        "เฉพาะผู้ออกตราสารที่เลือก",
        "เลือกไว้แต่ไม่อยู่ในตารางนี้: X9",
    ]
    assert sheets["ค่ากลาง"][0][0] == "เหล็กและผลิตภัณฑ์โลหะ (STEEL) · 2548"
    assert records(sheets["ผู้ออกตราสาร"], "ชื่อย่อ")["X2"]["ชื่อ"] == "บริษัท สอง จำกัด"
    assert rows_of(download(api, lang="th").content)[GEARING]["name"] == RATIOS[GEARING].th


@pytest.mark.parametrize(
    ("query", "n", "p25", "recorded"),
    [
        ({"as_of": "2006-03-03"}, 3, 1.5, "as_of=2006-03-03T23:59:59.999999%2B07:00"),
        ({"peers": "x4, X2"}, 2, 2.5, "peers=X2,X4"),
        ({"min_assets": 300, "max_assets": 500}, 3, 2.5, "min_assets=300&max_assets=500&currency=THB"),
        ({"percentile": "exclusive"}, 6, 1.75, "percentile=exclusive"),
    ],
)
def test_a_narrowed_export_says_so_and_is_the_same_from_files(system, api, filings_file, query, n, p25, recorded):
    reply = download(api, **query)
    row = rows_of(reply.content)[GEARING]
    assert (int(row["n"]), float(row["p25"]), row["query"]) == (n, p25, recorded)
    assert "2005-custom.csv" in reply.headers["content-disposition"]
    flags = [f"--{name.replace('_', '-')}={value}" for name, value in query.items()]
    for source in (("--url", system.url), ("--file", filings_file)):
        assert export("general", "steel", 2005, *flags, *source) == reply.content


def test_the_command_takes_the_format_from_the_file_name(system, api, filings_file, tmp_path):
    for source in (("--url", system.url), ("--file", filings_file)):
        export("general", "STEEL", "--table", "issuers", "-o", tmp_path / "Steel.XLSX", *source)
        sheets = sheets_of((tmp_path / "Steel.XLSX").read_bytes())
        assert list(sheets) == ["Issuers", "Notes"]
        assert len(records(sheets["Issuers"], "Issuer")) == 7


def test_a_sector_of_any_text_makes_a_safe_file_name(api):
    sector = '=เหล็ก";X'
    api.file(geared("X8", 1, sector, "2005-12-31"))
    reply = download(api, f"/v1/benchmarks/general/{quote(sector)}/2005")
    assert reply.headers["content-disposition"] == (
        'attachment; filename="peerline-general-_____-X-2005.csv"; '
        f"filename*=UTF-8''peerline-general-{quote('เหล็ก')}-X-2005.csv"
    )
    assert rows_of(reply.content)[GEARING]["sector"] == f"'{sector}"


@pytest.mark.parametrize(
    ("query", "status", "cause"),
    [("format=pdf", 422, "format"), ("asof=2006-03-01", 422, "as_of"), ("known_at=2006-12-31", 404, "the query")],
)
def test_the_route_refuses_with_the_cause(api, query, status, cause):
    reply = api.get(f"{COHORT}/export?{query}")
    assert (reply.status_code, cause in reply.json()["detail"]) == (status, True)


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ("generl STEEL", "nearest known one is 'general'"),
        ("general STEEL 2004", "has a statement for 2004"),
        ("general STEEL --as-of yesterday", "as_of: 'yesterday' is not a day"),
        ("general STEEL --known-at 2006-03-03", "only a server knows"),
        ("general STEEL --min-assets 2 --max-assets 1", "above max_assets"),
        ("general STEEL --format xlsx", "does not go with"),
        ("general STEEL --file absent.csv", "1 unreadable files; correct the files"),
        ("general STEEL --file kept.csv", "would overwrite"),
    ],
)
def test_the_command_refuses_and_leaves_an_earlier_file_alone(filings_file, tmp_path, monkeypatch, arguments, cause):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "kept.csv").write_text("earlier")
    with pytest.raises(CommandError, match=cause):
        export(*arguments.split(), "--file", filings_file, "-o", "kept.csv")
    assert (tmp_path / "kept.csv").read_text() == "earlier"


def test_the_quartiles_of_real_filings_follow_from_the_issuers_sheet(tmp_path):
    export("general", "ALL", 2023, "--file", real("data/set-annual/filings.csv"), "-o", tmp_path / "set.xlsx")
    sheets = sheets_of((tmp_path / "set.xlsx").read_bytes())
    issuers = records(sheets["Issuers"], "Issuer").values()
    rows = [row for ratio, row in records(sheets["Benchmark"], "Id").items() if ratio.startswith("sec.") and row["n"]]
    assert rows
    for row in rows:
        cells = [issuer[f"Thai SEC: {row['Ratio']} ({row['Unit']})"] for issuer in issuers]
        values = [cell for cell in cells if not isinstance(cell, str)]
        assert len(values) == row["n"]
        assert statistics.quantiles(values, method="inclusive") == pytest.approx([row["P25"], row["P50"], row["P75"]])
