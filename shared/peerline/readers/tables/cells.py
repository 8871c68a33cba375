"""The cells of a table as the values of filing fields."""

import re
import unicodedata
from datetime import date, time
from typing import Any

from peerline.catalogue import RATIOS
from peerline.catalogue.items import ITEMS
from peerline.readers.base import Cell
from peerline.readers.tables.columns import fold, names_by_spelling, parse_unit
from peerline.readers.tables.notation import CellError, Numbers, order_of, quoted
from peerline.readers.values import (
    DayOrder,
    cell_text,
    is_dash,
    parse_date,
    parse_moment,
    parse_number,
    plain_text,
)

_UNKNOWN = frozenset({"n/a", "na", "n.a.", "n.a", "#n/a", "null", "none", "ไม่มีข้อมูล"})
_SPREADSHEET_ERRORS = frozenset({"#REF!", "#NAME?", "#VALUE!", "#DIV/0!", "#NUM!", "#NULL!"})
_SUFFIXES = {"percent": ("%",), "times": ("x", "X", "×", "เท่า"), "days": ("days", "วัน")}
_COUNT = {
    "months": re.compile(r"([0-9]{1,4})(?:[.,]0+)? ?(?:m|months?|เดือน)?"),
    "quarter": re.compile(r"(?:q|quarter|ไตรมาส(?:ที่)?)? ?([0-9]{1,4})(?:[.,]0+)?"),
}
_SHORT_YEAR = re.compile(r"(?![0-9]{4}).*[^0-9:][0-9]{2}")
_FIRST_YEAR = 1980


class Percentage(float):
    """A number that its spreadsheet shows multiplied by 100."""


class UnsavedFormula(str):
    """A formula that a program wrote and no spreadsheet has calculated."""


def read_text(cell: Cell) -> str | None:
    if isinstance(cell, date | time):
        raise CellError(
            f"the spreadsheet turned this into a date ({cell}); format the column as text and type it again"
        )
    text = cell_text(cell)
    if text in _SPREADSHEET_ERRORS:
        raise CellError(f"{text} is the error of a formula")
    if not text.isascii():
        text = unicodedata.normalize("NFC", text)
    return None if text in ("", "#N/A") or is_dash(text) else " ".join(text.split())


def read_cell(name: str, cell: Cell, numbers: Numbers, order: DayOrder | None, warnings: list[str]) -> Any:
    """The value for a field, item or ratio, or None if the cell leaves it unknown. Raises CellError."""
    if name in ITEMS and (amount := numbers.at_a_glance(cell)) is not None:
        return amount
    if isinstance(cell, UnsavedFormula):
        raise CellError("the formula has no saved result; open the workbook in a spreadsheet program and save it")
    if name in ("issuer", "name", "group", "sector", "filing_id", "origin"):
        return read_text(cell)
    text = plain_text(cell_text(cell)).lower()
    if not text or text in _UNKNOWN or is_dash(text):
        return None
    if name in ITEMS:
        return numbers.read(cell, warnings)
    if name in RATIOS:
        return _ratio(name, cell, numbers, warnings)
    match name:
        case "period_end" | "filed_at":
            return _date(name, cell, order_of(cell, order), warnings)
        case "months" | "quarter":
            if count := _COUNT[name].fullmatch(text):
                return int(count[1])
            if "e" in text and (number := parse_number(text, numbers.mark)) is not None and number.is_integer():
                return int(number)
            raise CellError(f"{quoted(cell)} is not a whole number")
        case "scale":
            return _scale(cell, numbers, warnings)
        case "currency":
            return _currency(text)
        case "basis":
            return _choice(cell, "basis")
        case _:
            return _choice(cell, "flags") == "true"


def _ratio(name: str, cell: Cell, numbers: Numbers, warnings: list[str]) -> float:
    unit = RATIOS[name].unit
    if isinstance(cell, Percentage) and unit == "percent":
        return float(f"{cell * 100:.15g}")
    if isinstance(cell, str):
        for suffix in _SUFFIXES[unit]:
            cell = cell.replace(suffix, "", 1)
    return numbers.read(cell, warnings)


def _date(name: str, cell: Cell, order: DayOrder, warnings: list[str]) -> str:
    value = parse_date(cell, order) if name == "period_end" else parse_moment(cell, order)
    if value is None:
        raise CellError(f"{quoted(cell)} has no valid time of day")
    if value.year < _FIRST_YEAR:
        raise CellError(
            f"{value:%Y-%m-%d} is before {_FIRST_YEAR}; Excel takes a Buddhist year typed as 67 for 1967, "
            "so type all four digits"
        )
    if isinstance(cell, str) and _SHORT_YEAR.fullmatch(plain_text(cell)):
        warnings.append(f"{name}: {quoted(cell)} has a two-digit year and was read as {value:%Y-%m-%d}")
    return value.isoformat()


def _scale(cell: Cell, numbers: Numbers, warnings: list[str]) -> float:
    if isinstance(cell, str) and (unit := parse_unit(cell)) and not cell.strip().isdigit():
        return unit.scale
    return numbers.read(cell, warnings)


def _currency(text: str) -> str:
    unit = parse_unit(text)
    return unit.currency if unit and unit.currency and unit.scale == 1 else text.upper()


def _choice(cell: Cell, section: str) -> str:
    choices = names_by_spelling(section)
    if choice := choices.get(fold(cell_text(cell))):
        return choice
    raise CellError(f"{quoted(cell)} is not one of {', '.join(dict.fromkeys(choices.values()))}")
