"""The issuer directory."""

import json

import pytest

from peerline.readers.base import UnreadableError
from peerline.readers.directory import read_directory
from tests.readers.saving import text, xls, xlsx

KEYS = ["issuer", "name", "name_th", "group", "sector"]
ROWS = [["TRUE", "Invented, Ltd", "บริษัท สมมติ", "general", "ICT"], ["NA", "Invented Bank", "ธนาคารสมมติ", "bank", "BANK"]]
ENTRIES = [dict(zip(KEYS, row, strict=True)) for row in ROWS]
THAI = ["หลักทรัพย์", "ชื่อภาษาอังกฤษ", "ชื่อภาษาไทย", "ประเภทธุรกิจ", "หมวดธุรกิจ"]

FORMS = {
    "json": json.dumps(ENTRIES).encode(),
    "csv with id": text([["ID", *KEYS[1:]], *ROWS]),
    "thai": text([["รายชื่อบริษัท"], [], THAI, *ROWS], "\t", "cp874"),
    "notes": text([["```"], KEYS, *ROWS, ["Total"], ["Source: invented"], ["```"]]),
    "numbered": text([["id", *KEYS], *([number, *row] for number, row in enumerate(ROWS))]),
    "boolean cell": xlsx([KEYS, [True, *ROWS[0][1:]], ROWS[1]]),
    "xls": xls([THAI, *ROWS]),
}


@pytest.mark.parametrize("form", FORMS)
def test_each_form_gives_the_same_entries(form):
    assert read_directory(FORMS[form]) == ENTRIES


def test_the_industry_stands_in_for_an_absent_sector():
    rows = [["Symbol", "Industry", "Sector"], ["BIG", "Services", "Commerce"], ["SMALL", "Services", "-"]]
    assert [entry["sector"] for entry in read_directory(text(rows))] == ["Commerce", "Services"]


@pytest.mark.parametrize(
    ("data", "cause"),
    [
        (text([KEYS]), "lists no issuers"),
        (text(ROWS), "found no header row"),
        (text([KEYS, ["", *ROWS[0][1:]]]), "row 2: issuer: is missing"),
        (text([KEYS, *ROWS]).replace(b'"', b""), "row 2: the row has more cells than the header"),
        (b'[{"issuer": "A", "sector": ["ICT"]}]', "row 1: sector: must be text"),
    ],
    ids=range(5),
)
def test_a_faulty_directory_is_refused_whole(data, cause):
    with pytest.raises(UnreadableError, match=cause):
        read_directory(data)
