"""Each format through POST /v1/filings, `push` and `calc`. Every file has a debt to equity of 200 / 100."""

import json
import socket

import pytest

from tests.harness.filings import filing
from tests.harness.processes import peerline
from tests.readers.saving import run, text, xls, xlsx, zipped
from tests.statements.xbrl.invented import YEAR, cover, facts, inline, instance

STATEMENT = [
    ["Invented Public Company Limited"],
    ["Statement of financial position"],
    ["As at 31 December 2024"],
    ["", "(Unit: Thousand Baht)"],
    ["", "Consolidated financial statements"],
    ["", "2024", "2023"],
    ["Current assets"],
    ["Cash and cash equivalents", 300, 250],
    ["Total current assets", 300, 250],
    ["Total assets", 300, 250],
    ["Current liabilities"],
    ["Trade payables", 200, 190],
    ["Total current liabilities", 200, 190],
    ["Total liabilities", 200, 190],
    ["Total equity", 100, 60],
    ["Total liabilities and equity", 300, 250],
]


def table(issuer):
    return [["หลักทรัพย์", "วันสิ้นงวด", "เดือน", "รวมหนี้สิน", "รวมส่วนของผู้ถือหุ้น"], [issuer, "31 ธ.ค. 2567", 12, "๒๐๐", 100]]


def own(issuer):
    return json.dumps(filing(issuer, total_liabilities=200, total_equity=100)).encode()


def setsmart(issuer):
    about = {"symbol": issuer, "quarter": "4", "dateAsof": "2024-12-31", "financialStatementType": "C"}
    return json.dumps([about | {"totalLiabilities": 200, "totalEquity": 100}]).encode()


def report(issuer):
    balances = facts("Assets 300, Liabilities 200, StockholdersEquity 100")
    return balances + facts("Revenues 70", YEAR) + cover(TradingSymbol=issuer)


FORMATS = {
    "JSON": own,
    "NDJSON": lambda issuer: own(issuer) + b"\n" + own(f"{issuer}-2"),
    "SETSMART": setsmart,
    "CSV": lambda issuer: text(table(issuer), ";", "cp874"),
    "TSV": lambda issuer: text(table(issuer), "\t", "utf-16"),
    "XLSX": lambda issuer: xlsx(table(issuer)),
    "XLS": lambda issuer: xls(table(issuer)),
    "XBRL": lambda issuer: instance(report(issuer)),
    "INLINE": lambda issuer: inline(report(issuer)),
    "ZIP": lambda issuer: zipped({"report.xhtml": inline(report(issuer)), "report.xsd": b"<schema/>"}),
}
CLASSES = {"group": "general", "sector": "PROP"}
FLAGS = "--group", "general", "--sector", "PROP"


def gearing(document):
    return document["ratios"]["sec.debt_to_equity"]["value"]


def live_gearing(live, issuer):
    live.api.settle()
    return gearing(live.api.json(f"/v1/issuers/{issuer}/ratios/2024"))


@pytest.mark.parametrize("kind", FORMATS)
def test_post_goes_by_content_whatever_the_content_type(live, kind):
    body, headers = FORMATS[kind](f"POST-{kind}"), {"Content-Type": "application/x-www-form-urlencoded"}
    reply = live.api.post("/v1/filings", content=body, params=CLASSES, headers=headers)
    assert reply.status_code == 202, reply.text
    assert live_gearing(live, f"POST-{kind}") == 200 / 100


def test_push_and_calc_go_by_content_and_make_the_same_filings_as_post(live, tmp_path):
    paths = [tmp_path / f"{number}.dat" for number in range(len(FORMATS))]
    for path, (kind, write) in zip(paths, FORMATS.items(), strict=True):
        path.write_bytes(write(kind))
    pushed = peerline("push", *paths, *FLAGS, url=live.url)
    calculated = peerline("calc", *paths, *FLAGS, "--format", "json")
    assert (pushed.returncode, calculated.returncode) == (0, 0), pushed.stderr + calculated.stderr
    local = {document["issuer"]: gearing(document) for document in json.loads(calculated.stdout)["ratios"]}
    for path, kind in zip(paths, FORMATS, strict=True):
        assert live_gearing(live, kind) == local[kind] == 200 / 100
        assert live.api.post("/v1/filings", content=path.read_bytes(), params=CLASSES).json()["accepted"] == 0


def test_with_a_directory_a_workbook_needs_only_its_issuer(live, tmp_path):
    workbook, directory = tmp_path / "statements.zip", tmp_path / "issuers.xlsx"
    workbook.write_bytes(zipped({"FINANCIAL_STATEMENTS.XLSX": xlsx(STATEMENT), "NOTES.PDF": b"%PDF-1.4"}))
    directory.write_bytes(xlsx([["Symbol", "Group", "Sector"], ["BOOK", "ทั่วไป", "เหล็ก"]]))
    assert "1 issuers loaded" in run("directory", directory, "--url", live.url).stdout
    assert "1 accepted" in run("push", workbook, "--issuer", "book", "--url", live.url).stdout
    assert live.api.post("/v1/filings?issuer=book", content=workbook.read_bytes()).json()["duplicates"] == 1
    calculated = peerline("calc", workbook, "--issuer", "book", "--directory", directory, "--format", "json")
    local = json.loads(calculated.stdout)["ratios"][0]
    assert (local["sector"], gearing(local), live_gearing(live, "BOOK")) == ("STEEL", 2, 2)
    assert "Data!B14" in live.api.get("/v1/issuers/BOOK/ratios/2024/sec.debt_to_equity").text


def test_the_boolean_ticker_is_an_issuer_in_urls(live):
    assert live.api.post("/v1/filings", content=xlsx(table(True)), params=CLASSES).status_code == 202
    assert live_gearing(live, "TRUE") == 2


def test_a_file_past_a_limit_gets_413_from_a_worker_process_too(live):
    reply = live.api.post("/v1/filings", content=zipped({"deep.json": b"[" * 99}))
    assert (reply.status_code, reply.json()["detail"]) == (413, "the JSON is nested more than 32 levels deep")


def test_a_body_announced_as_too_large_is_refused_before_it_is_sent(live):
    with socket.create_connection(("127.0.0.1", live.port), timeout=10) as connection:
        connection.sendall(b"POST /v1/filings HTTP/1.1\r\nHost: localhost\r\nContent-Length: 200000000\r\n\r\n{")
        assert connection.recv(4096).startswith(b"HTTP/1.1 413")


def test_an_upload_that_is_cut_short_stores_nothing_and_is_no_error_of_ours(live):
    line = json.dumps(filing("CUT", total_assets=1)).encode() + b"\n"
    with socket.create_connection(("127.0.0.1", live.port), timeout=10) as connection:
        head = b"POST /v1/filings HTTP/1.1\r\nHost: localhost\r\nTransfer-Encoding: chunked\r\n\r\n"
        connection.sendall(head + b"%x\r\n%b\r\n" % (len(line), line))
        live.api.file(filing("DURING", total_assets=1))
    live.api.file(filing("AFTER", total_assets=1))
    assert live.api.get("/v1/issuers/CUT").status_code == 404
    assert "ClientDisconnect" not in live.log.read_text()
