"""An empty table to fill in."""

import csv
import io
from collections.abc import Iterator
from pathlib import Path
from typing import Any, get_args

import xlsxwriter

from peerline.catalogue import FIGURES, RATIOS, ratios_for
from peerline.catalogue.formula import Node, names
from peerline.catalogue.items import ITEMS
from peerline.catalogue.sec import REQUIRED
from peerline.catalogue.sectors import GROUPS, SECTORS, Group, group_code
from peerline.catalogue.wording import Language, unknown
from peerline.filings.filing import Basis
from peerline.readers.tables.words import spellings

_FIELDS = {
    "issuer": {"en": "Required. The trading symbol.", "th": "ต้องกรอก: ชื่อย่อหลักทรัพย์"},
    "name": {"en": "The issuer's name.", "th": "ชื่อของผู้ออก"},
    "group": {
        "en": "The SEC business group, unless the directory has it.",
        "th": "ประเภทธุรกิจตาม ก.ล.ต. เว้นได้ถ้ามีในรายชื่อผู้ออก",
    },
    "sector": {"en": "A SET sector, unless the directory has it.", "th": "รหัสหรือชื่อหมวดธุรกิจ เว้นได้ถ้ามีในรายชื่อผู้ออก"},
    "period_end": {"en": "Required. Such as 2025-09-30 or 9M2025.", "th": "ต้องกรอก: เช่น 30/09/2568 หรือ 9M2568"},
    "months": {"en": "With a date, the months that the flows cover.", "th": "จำนวนเดือนของงวด เช่น 9 ต้องกรอกเมื่อใช้วันที่"},
    "quarter": {"en": "The fiscal quarter, if the flows are of it alone.", "th": "กรอกเมื่อเป็นตัวเลขเฉพาะไตรมาสนั้น"},
    "basis": {"en": "Consolidated if empty.", "th": "ถ้าเว้นว่างถือเป็นงบการเงินรวม"},
    "currency": {"en": "THB if empty.", "th": "ถ้าเว้นว่างถือเป็นเงินบาท"},
    "scale": {"en": "1000 for thousands. 1 if empty.", "th": "1000 สำหรับพันบาท ถ้าเว้นว่างถือเป็น 1"},
    "filed_at": {"en": "Orders a statement and its corrections.", "th": "ใช้เรียงลำดับงบฉบับเดิมและฉบับแก้ไข"},
}
_IF_EMPTY = {
    True: {"en": "Zero if empty.", "th": "ถ้าเว้นว่างถือเป็นศูนย์"},
    False: {"en": "Unknown if empty, so type 0 for none.", "th": "ถ้าเว้นว่างถือว่าไม่ทราบค่า ถ้าไม่มีให้กรอก 0"},
}
_AS_REPORTED = {"en": "As the issuer reports it: 15.2 for 15.2%.", "th": "ตามที่ผู้ออกรายงาน เช่น 15.2 สำหรับ 15.2%"}
# Banks publish these two, and seldom the amounts behind them.
_OFTEN_REPORTED = ("sec.lcr", "sec.nsfr")
_LAST_ROW = 2**20 - 1


def write_template(path: Path, group: str | None, language: Language) -> None:
    """CSV or XLSX, by the file's ending. Raises ValueError for another ending or an unknown group."""
    code = group_code(group) if group else None
    if group and not code:
        raise ValueError(f"{unknown('group', group, GROUPS)} (all: {', '.join(GROUPS)})")
    columns = _columns([code] if code else list(GROUPS))
    match path.suffix.lower():
        case ".csv":
            path.write_bytes(_csv(columns, language))
        case ".xlsx":
            path.write_bytes(_xlsx(columns, language))
        case _:
            raise ValueError("the name must end in .csv or .xlsx")


def _figures_in(tree: Node | None) -> Iterator[str]:
    for name in names(tree) if tree else ():
        yield name.name
        yield from _figures_in(FIGURES[name.name].tree)


def _columns(groups: list[Group]) -> list[str]:
    used = {name for group in groups for ratio in ratios_for(group) for name in _figures_in(RATIOS[ratio].tree)}
    required = dict.fromkeys(ratio for group in groups for ratio in REQUIRED[group])
    reported = [ratio for ratio in required if not RATIOS[ratio].formula or ratio in _OFTEN_REPORTED]
    return [*_FIELDS, *(item for item in ITEMS if item in used), *reported]


def _header(column: str, language: Language) -> str:
    if language == "en":
        return column
    if column in ITEMS:
        return ITEMS[column].th
    if column in RATIOS:
        return f"{RATIOS[column].th} ({column})"
    return next(spelling for spelling in spellings()["fields"][column] if not spelling.isascii())


def _hint(column: str, language: Language) -> str:
    if column in ITEMS:
        return f"{getattr(ITEMS[column], language)}\n{_IF_EMPTY[ITEMS[column].zero_when_absent][language]}"
    if column in RATIOS:
        return f"{getattr(RATIOS[column], language)}\n{_AS_REPORTED[language]}"
    return _FIELDS[column][language]


def _csv(columns: list[str], language: Language) -> bytes:
    text = io.StringIO()
    csv.writer(text).writerow(_header(column, language) for column in columns)
    # Without the byte-order mark, Excel takes Thai for another code page.
    return text.getvalue().encode("utf-8" if language == "en" else "utf-8-sig")


def _xlsx(columns: list[str], language: Language) -> bytes:
    choices = {"group": list(GROUPS), "sector": sorted(SECTORS), "basis": list(get_args(Basis))}
    data = io.BytesIO()
    with xlsxwriter.Workbook(data, {"in_memory": True}) as book:
        sheet = book.add_worksheet("Filings")
        heading = book.add_format({"bold": True, "text_wrap": True, "valign": "top", "bottom": 1})
        # As text, the symbol TRUE stays a symbol and a Buddhist year stays as it was typed.
        as_text = book.add_format({"num_format": "@"})
        for at, column in enumerate(columns):
            header = _header(column, language)
            is_text = column in ("issuer", "period_end", "filed_at")
            sheet.set_column(at, at, min(max(len(header) + 2, 14), 32), as_text if is_text else None)
            sheet.write_string(0, at, header, heading)
            rule: dict[str, Any] = {"validate": "any", "input_message": _hint(column, language)}
            if column in choices:
                rule |= {"validate": "list", "source": choices[column], "show_error": False}
            sheet.data_validation(1, at, _LAST_ROW, at, rule)
        sheet.freeze_panes(1, 1)
    return data.getvalue()
