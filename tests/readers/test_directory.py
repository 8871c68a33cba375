"""The issuer directory."""

import json

import pytest

from peerline.catalogue.sectors import SECTORS
from peerline.filings.directory import listings_of
from peerline.readers.base import UnreadableError
from peerline.readers.directory import directory_warnings, read_directory
from tests.readers.saving import text, xls, xlsx
from tests.real_data import real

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


@pytest.mark.parametrize("year_end", [3, "March", "31 มี.ค.", "31/03", "2025-03-31"])
def test_aliases_and_the_year_end(year_end):
    [entry] = read_directory(text([["Symbol", "Aliases", "Fiscal year end"], ["ACME", "ACME.BK; ACME TB", year_end]]))
    assert entry == {"issuer": "ACME", "aliases": ["ACME.BK", "ACME TB"], "year_end": 3}


def test_the_sector_gives_the_group_where_it_settles_it():
    rows = [["หลักทรัพย์", "หมวดธุรกิจ"], ["IRON", "เหล็ก และ ผลิตภัณฑ์โลหะ"], ["BNK", "ธนาคาร"], ["LEND", "เงินทุนและหลักทรัพย์"]]
    listings = listings_of(read_directory(text(rows)))
    assert [(one.sector, one.group) for one in listings] == [("STEEL", "general"), ("BANK", "bank"), ("FIN", None)]
    assert directory_warnings(listings)[0].endswith(": LEND")


def test_sets_own_list_as_it_is_downloaded():
    data = real("data/sectors/listedCompanies_th_TH.xls").read_bytes()
    listings = listings_of(read_directory(data))
    assert len(listings) == data.lower().count(b"<tr") - 2  # a title and a header
    assert {listing.sector for listing in listings} <= SECTORS.keys()
    assert {listing.sector for listing in listings if not listing.group} == {"FIN", "INSUR", "FINCIAL"}
