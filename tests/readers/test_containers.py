"""gzip, Parquet, web pages and code pages hold the same table, and obey the same limits."""

import gzip
import io
import json
import re
import tracemalloc
import zipfile
from datetime import date
from decimal import Decimal
from html import escape
from random import Random

import pyarrow as pa
import pyarrow.parquet as pq
import pytest

from peerline.readers import read
from peerline.readers.base import TooLargeError, UnreadableError
from peerline.readers.text import decode
from tests.readers.saving import CLEAN, HEADER, ROWS, errors, filings, respelt, text, xlsx, zipped
from tests.real_data import real

TABLE = text(respelt())
MB = 2**20


def parquet(**columns):
    out = io.BytesIO()
    pq.write_table(pa.table(columns), out)
    return out.getvalue()


def parquet_table(**changed):
    return parquet(**dict(zip(HEADER, zip(*ROWS, strict=True), strict=True)) | changed)


def page(rows, before="", cell="<td>{}</td>"):
    body = "".join(f"<tr>{''.join(cell.format(escape(str(each))) for each in row)}</tr>\n" for row in rows)
    return f"{before}<table>{body}</table>"


def ods(*rows):
    """A row is how often it repeats, and its cells. A cell is its value, or that and how often it repeats."""

    def cell(value, count=1):
        said = f' office:value-type="string" office:string-value="{escape(str(value))}"' * (value != "")
        return f'<table:table-cell table:number-columns-repeated="{count}"{said}></table:table-cell>'

    body = "".join(
        f'<table:table-row table:number-rows-repeated="{count}">'
        f"{''.join(cell(*each) if isinstance(each, tuple) else cell(each) for each in cells)}</table:table-row>"
        for count, cells in rows
    )
    names = " ".join(f'xmlns:{each}="urn:oasis:names:tc:opendocument:xmlns:{each}:1.0"' for each in ("office", "table"))
    content = (
        f'<office:document-content {names}><table:table table:name="S">{body}</table:table></office:document-content>'
    )
    parts = {"mimetype": "application/vnd.oasis.opendocument.spreadsheet", "META-INF/manifest.xml": "<manifest/>"}
    return zipped(parts | {"content.xml": content}, zipfile.ZIP_STORED)


SAME_TABLE = {
    "ODS, with the empty expanse that it saves": lambda: ods(
        *((1, [*row, ("", 16_000)]) for row in respelt()), (1_048_000, [("", 16_384)])
    ),
    "gzip": lambda: gzip.compress(TABLE),
    "gzip in two parts": lambda: gzip.compress(TABLE[:50]) + gzip.compress(TABLE[50:]),
    "gzip of JSON": lambda: gzip.compress(json.dumps(CLEAN).encode()),
    "gzip of XLSX": lambda: gzip.compress(xlsx(respelt())),
    "gzip in a ZIP": lambda: zipped({"a.csv.gz": gzip.compress(TABLE)}),
    "Parquet": parquet_table,
    "Parquet in a ZIP": lambda: zipped({"part-0.parquet": parquet_table(), "_SUCCESS": b""}),
    "Parquet with dates": lambda: parquet_table(period_end=[date(2024, 12, 31), date(2024, 2, 29)]),
    "Parquet with nanoseconds": lambda: parquet_table(
        period_end=pa.array(["2024-12-31", "2024-02-29"]).cast(pa.timestamp("ns"))
    ),
    "Parquet with decimals": lambda: parquet_table(net_profit=[Decimal("-300.00"), Decimal("45.25")]),
    "Parquet with categories": lambda: parquet_table(issuer=pa.array(["ACME", "LEND"]).dictionary_encode()),
    "Parquet with gaps": lambda: parquet_table(cash=[None, float("nan")]),
    "page": lambda: page(respelt()).encode(),
    "page in UTF-16": lambda: page(respelt()).encode("utf-16"),
    "page in code page 874": lambda: page(respelt(), '<meta charset="iso-8859-1">').encode("cp874"),
    "page without end tags": lambda: page(respelt(), cell="<TD class=x>{}").encode(),
    "page with footnotes": lambda: page(respelt(), cell="<td><b>{}</b><sup>1</sup>&nbsp;</td>").encode(),
    "page with a script": lambda: page(respelt(), "<html><script>'<tr><td>9'</script><h1>Export</h1>").encode(),
}


@pytest.mark.parametrize("kind", SAME_TABLE)
def test_each_container_gives_the_same_filings(kind):
    assert filings(SAME_TABLE[kind]()) == CLEAN


def test_a_pages_merged_cells_leave_the_others_under_their_headers():
    rows = "<tr><td rowspan=2>x<td>A<td>2024-12-31<td>12<td>1<td>2<tr><td>B<td>2024-12-31<td colspan=2>12<td>4"
    data = (page([["remark", "issuer", "period_end", "months", "cash", "inventory"]])[:-8] + rows).encode()
    assert [draft.fields["items"] for draft in read(data)] == [{"cash": 1, "inventory": 2}, {"inventory": 4}]


def test_a_unit_above_a_pages_table_counts():
    assert filings(page(respelt(), "<p>หน่วย: ล้านบาท</p>").encode())[0]["scale"] == 1e6


def test_a_parquet_column_that_holds_no_plain_figures_is_refused_and_not_lost():
    assert "nested values" in errors(parquet_table(cash=[[1], [2]]))[0]


@pytest.mark.parametrize("name", ["Crème Brûlée", "Müller & Söhne", "Øresund A/S", "O’Neil – 5 €", "Peña", "Äpfel"])
def test_western_names_are_read_from_code_page_1252(name):
    assert filings(text(respelt(name=[name, "B"]), encoding="cp1252"))[0]["name"] == name


# The first bytes of each encoding's everyday characters.
ASIAN = {
    "gbk": range(0xB0, 0xD8),
    "euc_kr": range(0xB0, 0xC9),
    "big5": range(0xA4, 0xC6),
    "shift_jis": range(0x88, 0x98),
    "euc_jp": [0xA4, 0xA5, *range(0xB0, 0xD0)],
}


@pytest.mark.parametrize("encoding", ASIAN)
def test_chinese_korean_and_japanese_are_never_taken_for_thai_or_western_text(encoding):
    seconds = range(0xA1, 0xFF) if encoding in ("gbk", "euc_kr", "euc_jp") else [*range(0x40, 0x7F), *range(0xA1, 0xFD)]
    pairs = [bytes([first, second]) for first in ASIAN[encoding] for second in seconds]
    luck, characters = Random(encoding), [pair for pair in pairs if len(pair.decode(encoding, "replace")) == 1]
    for _ in range(500):
        data = b"issuer,cash\n%b,1\n" % b"".join(luck.choices(characters, k=luck.choice([1, 2, 3, 4, 6, 12, 40])))
        if data.decode(errors="ignore").encode() != data:  # a few are sound UTF-8 by chance
            with pytest.raises(UnreadableError, match="save the file as UTF-8"):
                decode(data)


def test_a_page_that_declares_its_asian_encoding_is_read_in_it():
    data = page(respelt(name=["安康控股", "B"]), '<meta charset="gb2312">').encode("gbk")
    assert filings(data)[0]["name"] == "安康控股"


def test_every_real_thai_companys_name_is_read_alone():
    listed = real("data/sectors/listedCompanies_th_TH.xls").read_bytes().decode("cp874", "ignore")
    names = re.findall("บริษัท [^<]*", listed)
    assert len(names) > 800
    assert [name for name in names if decode(name.encode("cp874")) != name] == []


def packed(name, start, unit, megabytes):
    """With a picture beside it, so that it does not swell beyond belief as a whole."""
    return zipped({name: start + unit * (megabytes * MB // len(unit)), "logo.png": Random(0).randbytes(MB // 2)})


WORD = b'<w:document xmlns:w="w"><w:body><w:p><w:r><w:t>'
# The refusal, and the megabytes that the file unpacks to.
BOMBS = {
    "a line of more than 1 MB": (24, lambda: packed("a.csv", b"", b"0,", 24)),
    "line of more than 1 MB": (24, lambda: gzip.compress(b"a" * 24 * MB, 1)),
    "a value of more than 1 MB": (24, lambda: packed("a.json", b'["', b"a", 24)),
    "a text of more than 32 MB": (80, lambda: packed("a.xls", b"<table><td>", b"a", 80)),
    "a paragraph of more than 1 MB": (24, lambda: packed("word/document.xml", WORD, b"a", 24)),
    "more than 250,000 rows": (24, lambda: packed("a.csv", TABLE, b"A,1\n", 24)),
    "more than 6,000,000 tags": (40, lambda: packed("a.xls", b"<table>", b"<", 40)),
    "more than 250 times its size": (65, lambda: zipped({"a.csv": bytes(65 * MB)})),
    "250 times its size": (80, lambda: parquet(**{f"c{n}": pa.nulls(250_000, pa.float64()) for n in range(40)})),
}


@pytest.mark.parametrize("message", BOMBS)
def test_a_small_file_that_swells_is_refused_in_less_memory_than_it_unpacks_to(message):
    megabytes, make = BOMBS[message]
    data = make()
    tracemalloc.start()
    try:
        with pytest.raises(TooLargeError, match=message):
            read(data)
        assert tracemalloc.get_traced_memory()[1] < 0.6 * megabytes * MB
    finally:
        tracemalloc.stop()


PAST_A_LIMIT = {
    "more than 250,000 rows": lambda: parquet(issuer=pa.nulls(250_001)),
    "more than 512 MB": lambda: parquet(issuer=pa.DictionaryArray.from_arrays([0] * 4096, ["a" * MB])),
    "unpacks to more than 512 MB": lambda: ods((2000, [("a" * 100_000, 10)])),
    "250 times its size": lambda: ods((20_000, [(1, 100)])),
    "more than 25,000,000 cells": lambda: ods((1, [1]), (9000, []), (1, [("", 9000), 1])),
    "more than 16,384 columns": lambda: b"<table><tr>" + b"<td colspan=1000>1" * 17,
    "a cell of more than 1 MB": lambda: b"<table><td>" + b"a" * 2 * MB,
    "more than 6,000,000 tags": lambda: b"<table>" + b"<" * 6_000_000,
    "nested more than 3 deep": lambda: gzip.compress(gzip.compress(gzip.compress(gzip.compress(TABLE)))),
}


@pytest.mark.parametrize("message", PAST_A_LIMIT)
def test_the_limits_hold_in_every_container(message):
    with pytest.raises(TooLargeError, match=message):
        read(PAST_A_LIMIT[message]())
