"""Archives, damaged files, and files past the stated limits."""

import gzip
import io
import json
import re
import struct
import zipfile
from contextlib import suppress
from pathlib import Path
from random import Random

import pytest

from peerline.readers import base, read
from peerline.readers.base import TooLargeError, UnreadableError
from tests.readers.saving import CLEAN, HEADER, ROWS, examined, filings, respelt, text, xls, xlsx, zipped
from tests.readers.test_containers import page, parquet_table

TABLE = text(respelt())


def nested(depth):
    return zipped({"inner.zip": nested(depth - 1)}) if depth else TABLE


def claiming(size, data):
    """The archive, with another unpacked size for its first file."""
    at = data.index(b"PK\x01\x02") + 24
    return data[:at] + struct.pack("<I", size) + data[at + 4 :]


PAST_A_LIMIT = {
    "larger than 128 MB": lambda: bytes(base.MAX_BODY_BYTES + 1),
    "unpacks to more than 512 MB": lambda: claiming(base.MAX_UNPACKED_BYTES + 1, zipped({"a.csv": TABLE})),
    "more than 512 MB": lambda: claiming(base.MAX_UNPACKED_BYTES + 1, xlsx(respelt())),
    "more than 5,000 files": lambda: zipped(dict.fromkeys(map(str, range(5001)), b""), zipfile.ZIP_STORED),
    "nested more than 3 deep": lambda: nested(4),
    "more than 250,000 rows": lambda: text([HEADER]) + b"A,1\n" * 251_000,
    "has more than 250,000 rows": lambda: b"{}\n" * 250_001,
    "than 250,000 rows; split": lambda: b"[" + b"{}," * 250_000 + b"{}]",
    "more than 16,384 columns": lambda: text([[*HEADER, *["x"] * 16_384], ROWS[0]]),
    "more than 30,000,000 cells": lambda: text([HEADER]) + b"," * 30_000_000 + b"1",
    "more than 32 levels": lambda: b"[" * 100_000,
    "more than 15,000,000 values": lambda: b"[" + b"[]," * 7_500_000 + b"[]]",
}


@pytest.mark.parametrize("message", PAST_A_LIMIT)
def test_a_file_past_a_limit_is_refused_by_a_message_that_the_manual_bears_out(message):
    with pytest.raises(TooLargeError, match=message):
        read(PAST_A_LIMIT[message]())
    limit = re.search("[0-9,]+( MB)?", message)[0]
    assert f"| {limit} |" in (Path(__file__).parents[2] / "docs/files.md").read_text()


def test_a_false_size_does_not_get_past_the_limit(monkeypatch):
    monkeypatch.setattr("peerline.readers.archives.MAX_UNPACKED_BYTES", 2**21)
    with pytest.raises(TooLargeError, match="unpacks to more than 2 MB"):
        read(claiming(10, zipped({"a.csv": bytes(2**22)})))


def test_nesting_up_to_the_limit_and_brackets_in_text_are_read():
    assert filings(nested(3)) == CLEAN
    assert filings(json.dumps(CLEAN[0] | {"name": '\\"' + "[" * 99}).encode())[0]["name"].count("[") == 99


def test_a_damaged_member_costs_only_itself():
    good, other, damaged = examined(zipped({"a.csv": TABLE, "b.xlsx": xlsx(respelt())[:900], "manifest.json": b"{}"}))
    assert [good.receipt["place"], other.receipt["status"]] == ["a.csv, row 2", "accepted"]
    assert re.match("b.xlsx, .*damaged or cut short", damaged.receipt["errors"][0])


def locked():
    data = bytearray(zipped({"a.csv": TABLE}))
    data[data.index(b"PK\x01\x02") + 8] |= 1
    return bytes(data)


NOT_FILINGS = {
    "the file is empty": b"\xef\xbb\xbf\r\n",
    "is a PDF": b"%PDF-1.7",
    "gzip file is damaged or cut short": b"\x1f\x8b\x08",
    "HTML or XML without XBRL": b"<html><table></table></html>",
    "Word or other office document": zipped({"[Content_Types].xml": b"<x/>", "word/document.xml": b"<x/>"}),
    r"holds no filings \(it has 'notes.pdf', which is a PDF\)": zipped({"notes.pdf": b"%PDF-1.4"}),
    "protected by a password": locked(),
    "other than Deflate": zipped({"a.csv": TABLE}, zipfile.ZIP_BZIP2),
    "Parquet file is damaged or cut short": parquet_table()[:-20],
    "is xBRL-JSON": b'{"documentInfo": {"documentType": "https://xbrl.org/2021/xbrl-json"}, "facts": {}}',
    "which is xBRL-JSON": zipped({"report.json": b'{"documentInfo": {}, "facts": {}}'}),
    "US SEC's company facts": gzip.compress(b'{"cik": 1, "entityName": "Invented", "facts": {"us-gaap": {}}}'),
    "Excel 2003 XML": b'<?xml version="1.0"?><Workbook xmlns="urn:schemas-microsoft-com:office:spreadsheet"><Table/>',
    "Indonesia Stock Exchange": xlsx([["[1000000] General"], ["Informasi umum"], ["[1210000] Financial position"]]),
    "workbook of another exchange": xlsx([["[110000] General"], ["[210000] Statement of financial position"]]),
    "statements in Vietnamese": xlsx([["BẢNG CÂN ĐỐI KẾ TOÁN"], ["Tiền", 5, 4]]),
    "statements in Chinese": xlsx([["合并资产负债表"], ["货币资金", 5, 4]]),
}


@pytest.mark.parametrize("message", NOT_FILINGS)
def test_other_files_are_refused_by_name(message):
    with pytest.raises(UnreadableError, match=message):
        read(NOT_FILINGS[message])


def damaged(luck, data):
    at = luck.randrange(len(data))
    stray = luck.choice([b"", b'"', b",", b"\n", b"\0", b"[", b"}", b"<", b"\\ud800", b"9" * 400, luck.randbytes(2)])
    return data[:at] + stray + data[at + luck.choice([0, len(stray), 9, len(data)]) :]


def damaged_inside(luck, data):
    with zipfile.ZipFile(io.BytesIO(data)) as package:
        parts = {name: package.read(name) for name in package.namelist()}
    name = luck.choice([name for name in parts if name.startswith("xl/")])
    return zipped(parts | {name: damaged(luck, parts[name])}, zipfile.ZIP_STORED)


SETSMART = {"symbol": "A", "quarter": 4, "dateAsof": "2024-12-31", "financialStatementType": "C", "totalAssets": 5}
SAMPLES = {
    "csv": (damaged, TABLE),
    "utf-16": (damaged, text(respelt(period_end=["31 ธ.ค. 2567", "29/2/67"]), "\t", "utf-16")),
    "json": (damaged, json.dumps(CLEAN, indent=1).encode()),
    "setsmart": (damaged, json.dumps([SETSMART] * 2).encode()),
    "zip": (damaged, nested(2)),
    "gzip": (lambda luck, data: gzip.compress(damaged(luck, data)), TABLE),
    "parquet": (damaged, parquet_table()),
    "html": (damaged, page(respelt()).encode()),
    "xls": (damaged, xls(respelt())),
    "xlsx": (damaged_inside, xlsx(respelt())),
}


@pytest.mark.parametrize("kind", SAMPLES)
def test_damage_anywhere_gives_receipts_or_a_refusal_and_never_a_crash(kind):
    luck, (damage, data), outcomes = Random(kind), SAMPLES[kind], []
    for _ in range(60):
        with suppress(UnreadableError):
            outcomes.append(examined(damage(luck, data)))
    assert 0 < len(outcomes) < 60
    assert all(bool(one.entry) != bool(one.receipt["errors"]) for outcome in outcomes for one in outcome)
