"""A small invented market: all seven groups, with covenants, adjustments and corrections."""

from collections.abc import Iterator
from datetime import date
from itertools import product
from random import Random

from peerline.catalogue.sectors import Group
from peerline_cli.demo.invented import Company, company
from peerline_cli.demo.stories import DIRECTORY, Filing, filed_after, stories

_QUARTERS = 12
_ALREADY_FILED = 0.6
# How many issuers, and the trade in their English and Thai names.
_COHORTS: tuple[tuple[Group, str, int, str, str], ...] = (
    ("general", "PROP", 36, "Land", "แลนด์"),
    ("general", "FOOD", 28, "Foods", "ฟู้ดส์"),
    ("general", "ENERG", 24, "Power", "พาวเวอร์"),
    ("general", "COMM", 16, "Retail", "รีเทล"),
    ("general", "ICT", 14, "Telecom", "เทเลคอม"),
    ("general", "CONS", 12, "Builders", "การช่าง"),
    ("general", "HELTH", 10, "Hospital", "การแพทย์"),
    ("bank", "BANK", 9, "Bank", "แบงก์"),
    ("securities", "FIN", 8, "Securities", "หลักทรัพย์"),
    ("life_insurance", "INSUR", 6, "Life", "ประกันชีวิต"),
    ("leasing", "FIN", 9, "Leasing", "ลีสซิ่ง"),
    ("personal_loan", "FIN", 7, "Credit", "เครดิต"),
    ("asset_management", "FIN", 4, "Asset Management", "บริหารสินทรัพย์"),
)
_COLOURS = {"Amber": "อำพัน", "Jade": "หยก", "Indigo": "คราม", "Coral": "ปะการัง", "Ivory": "งาช้าง", "Onyx": "นิล"}
_ANIMALS = {"Heron": "กระสา", "Gecko": "ตุ๊กแก", "Otter": "นาก", "Myna": "เอี้ยง", "Tapir": "สมเสร็จ", "Gibbon": "ชะนี"}


def _last_quarter_end(today: date) -> int:
    month = today.year * 12 + today.month - 1
    return month - month % 3 - 1


def _with_bond_terms(filing: Filing) -> Filing:
    luck, assets = Random(f"{filing['issuer']} terms"), filing["items"]["total_assets"]
    if filing["group"] != "general":
        return filing
    if luck.random() < 0.5:
        filing["covenants"] = [
            {"name": "Net gearing", "formula": "(interest_bearing_debt - cash) / total_equity", "max": 2.0},
            {"name": "Interest cover", "formula": "sec.icr", "min": 1.5},
        ]
    if luck.random() < 0.4:
        filing["adjustments"] = {
            "guarantees": round(assets * luck.uniform(0.005, 0.04), 2),
            "pensions": {"obligation": round(assets * 0.012, 2), "funded": round(assets * 0.002, 2)},
        }
    return filing


class Market:
    def __init__(self, today: date) -> None:
        self._newest, self._luck = _last_quarter_end(today), Random(0)
        self.directory = list(DIRECTORY)
        self._companies: list[Company] = []
        for group, sector, size, trade, trade_th in _COHORTS:
            for colour, animal in self._luck.sample(list(product(_COLOURS, _ANIMALS)), size):
                issuer, name = (
                    f"DEMO:{colour[:2]}{animal[:2]}{trade[:3]}".upper(),
                    f"{colour} {animal} {trade} (invented)",
                )
                self._companies.append(company(issuer, name, group, sector))
                thai = f"{_ANIMALS[animal]}{_COLOURS[colour]} {trade_th} (สมมติ)"
                self.directory.append(
                    {"issuer": issuer, "name": name, "name_th": thai, "group": group, "sector": sector}
                )
        self._luck.shuffle(self._companies)
        self._early = int(len(self._companies) * _ALREADY_FILED)

    def history(self) -> Iterator[Filing]:
        """Three years, and the issuers that have already filed for the newest quarter."""
        ends = range(self._newest - 3 * _QUARTERS, self._newest + 1, 3)
        yield from stories(ends)
        for end in ends[:-1]:
            for each in self._companies:
                filed_at = filed_after(end, Random(f"{each.issuer} {end}").randint(25, 45))
                yield _with_bond_terms(each.filing(end)) | {"filed_at": filed_at}
        for each in self._companies[: self._early]:
            yield _with_bond_terms(each.filing(self._newest))

    def arrivals(self) -> Iterator[Filing]:
        """The rest of the newest quarter, and then corrections without end."""
        for each in self._companies[self._early :]:
            yield _with_bond_terms(each.filing(self._newest))
        while True:
            yield self._correction(_with_bond_terms(self._luck.choice(self._companies).filing(self._newest)))

    def _correction(self, filing: Filing) -> Filing:
        """A loan that had been left out, and the loss that it paid for."""
        items = filing["items"]
        loan = items["long_term_debt"] * self._luck.uniform(0.01, 0.15)
        for name, change in (("long_term_debt", loan), ("total_liabilities", loan), ("total_equity", -loan)):
            items[name] = round(items[name] + change, 2)
        return filing
