"""The cells of a table as the values of filing fields."""

import re
import unicodedata
from datetime import date, time
from typing import Any

from peerline.catalogue import RATIOS
from peerline.catalogue.wording import Said, day_label
from peerline.readers.base import Cell
from peerline.readers.tables.columns import AMOUNTS
from peerline.readers.tables.formatted import Padded, Percentage, Shortened, UnsavedFormula
from peerline.readers.tables.notation import SUFFIXED, CellError, Numbers, order_of, quoted
from peerline.readers.tables.units import SCALES, parse_unit
from peerline.readers.tables.words import fold, names_by_spelling
from peerline.readers.values import (
    DayOrder,
    cell_text,
    is_dash,
    parse_date,
    parse_moment,
    parse_number,
    plain_text,
)

_UNKNOWN = frozenset(
    {"n/a", "na", "n.a.", "n.a", "#n/a", "#n/a n/a", "<na>", "nan", "nat", "null", "none", "nm", "n.m.", "ไม่มีข้อมูล"}
)
_FRAME_GAPS = ("NaN", "nan", "<NA>")
_SPREADSHEET_ERRORS = frozenset({"#REF!", "#NAME?", "#VALUE!", "#DIV/0!", "#NUM!", "#NULL!"})
_TEXTS = frozenset({"issuer", "name", "group", "sector", "filing_id", "origin", "reason"})
_SUFFIXES = {"percent": ("%",), "times": ("x", "X", "×", "เท่า"), "days": ("days", "วัน")}
_COUNT = {
    "months": re.compile(r"([0-9]{1,4})(?:[.,]0+)? ?(?:m|months?|เดือน)?"),
    "quarter": re.compile(r"(?:q|quarter|ไตรมาส(?:ที่)?)? ?([0-9]{1,4})(?:[.,]0+)?"),
}
_SHORT_YEAR = re.compile(r"(?![0-9]{4}).*[^0-9:][0-9]{2}")
_FIRST_YEAR = 1980
# Nobody writes ten thousand billion so, and B also stands for baht.
_MOST_BILLIONS = 10_000


def is_unknown(cell: Cell) -> bool:
    if not isinstance(cell, str) or isinstance(cell, UnsavedFormula):
        return False
    text = plain_text(cell).lower()
    return not text or text in _UNKNOWN or is_dash(text)


def is_percentage(cell: Cell) -> bool:
    return isinstance(cell, Percentage) or (isinstance(cell, str) and cell.rstrip(") ").endswith("%"))


def read_text(cell: Cell) -> str | None:
    if isinstance(cell, date | time):
        raise CellError(
            f"the spreadsheet turned this into a date ({cell}); format the column as text and type it again"
        )
    text = cell.text if isinstance(cell, Padded) else cell_text(cell)
    if text in _SPREADSHEET_ERRORS:
        raise CellError(f"{text} is the error of a formula")
    if not text.isascii():
        text = unicodedata.normalize("NFC", text)
    return None if text in ("", "#N/A", *_FRAME_GAPS) or is_dash(text) else " ".join(text.split())


def read_cell(name: str, cell: Cell, numbers: Numbers, order: DayOrder | None, warnings: list[str]) -> Any:
    """The value for a figure, or a field other than the period's; None if it is unknown. Raises CellError."""
    if name in AMOUNTS and (amount := numbers.at_a_glance(cell)) is not None:
        return amount
    if isinstance(cell, UnsavedFormula):
        raise CellError("the formula has no saved result; open the workbook in a spreadsheet program and save it")
    if name in _TEXTS:
        return read_text(cell)
    if is_unknown(cell):
        return None
    if name in AMOUNTS:
        return _amount(cell, numbers, warnings)
    if name in RATIOS:
        return _ratio(name, cell, numbers, warnings)
    match name:
        case "filed_at":
            return read_day(name, cell, order, warnings).isoformat()
        case "scale":
            return _scale(cell, numbers, warnings)
        case "currency":
            return _currency(plain_text(cell_text(cell)))
        case "basis":
            return _choice(cell, "basis")
        case _:
            return _choice(cell, "flags") == "true"


def read_count(name: str, cell: Cell, numbers: Numbers) -> int | None:
    """The number of `months` or of a `quarter`, if the cell holds no more than that."""
    text = plain_text(cell_text(cell)).lower()
    if count := _COUNT[name].fullmatch(text):
        return int(count[1])
    if "e" in text and (number := parse_number(text, numbers.mark)) is not None and number.is_integer():
        return int(number)
    return None


def _amount(cell: Cell, numbers: Numbers, warnings: list[str]) -> float:
    if isinstance(cell, Shortened):
        return cell
    if is_percentage(cell):
        shown = f"{cell:.4%}".rstrip("0%").rstrip(".") + "%" if isinstance(cell, Percentage) else cell
        raise CellError(f"{quoted(shown)} is in per cent, where an amount is needed")
    if isinstance(cell, str) and (suffix := SUFFIXED.search(text := plain_text(cell))):
        bare = text[: suffix.start()] + text[suffix.end() :]
        if parse_number(bare) is not None or parse_number(bare, ",") is not None:
            number, word = numbers.read(bare, warnings), fold(suffix[0]).removesuffix("บาท")
            if word == "b" and abs(number) >= _MOST_BILLIONS:
                raise CellError(f"{quoted(cell)} could be baht or billions; write the number alone")
            divisor = {"b": 1e9, "t": 1e12, "mb": 1e6, "ลบ": 1e6}.get(word) or SCALES[word]
            return Shortened(float(f"{number * divisor:.15g}"), divisor, has_suffix=True)
    return numbers.read(cell, warnings)


def _ratio(name: str, cell: Cell, numbers: Numbers, warnings: list[str]) -> float:
    unit = RATIOS[name].unit
    if isinstance(cell, Percentage) and unit == "percent":
        return float(f"{cell * 100:.15g}")
    if isinstance(cell, str) and unit == "times" and is_percentage(cell):
        return float(f"{numbers.read(cell.replace('%', '', 1), warnings) / 100:.15g}")
    if isinstance(cell, str):
        for suffix in _SUFFIXES[unit]:
            cell = cell.replace(suffix, "", 1)
    return numbers.read(cell, warnings)


def check_year(day: date) -> None:
    if day.year < _FIRST_YEAR:
        raise CellError(
            f"{day:%Y-%m-%d} is before {_FIRST_YEAR}; Excel takes a Buddhist year typed as 67 for 1967, "
            "so type all four digits"
        )


def read_day(name: str, cell: Cell, table_order: DayOrder | None, warnings: list[str]) -> date:
    """With its time of day, for `filed_at`."""
    order = order_of(cell, table_order)
    value = parse_moment(cell, order) if name == "filed_at" else parse_date(cell, order)
    if value is None:
        raise CellError(f"{quoted(cell)} has no valid time of day")
    check_year(value)
    if isinstance(cell, str) and _SHORT_YEAR.fullmatch(plain_text(cell)):
        day = f"{value:%Y-%m-%d}"
        warnings.append(
            Said(
                f"{name}: {quoted(cell)} has a two-digit year and was read as {day}",
                f"{name}: {quoted(cell)} มีปีเพียงสองหลัก จึงอ่านเป็น {day_label(day, 'th')}",
            )
        )
    return value


def _scale(cell: Cell, numbers: Numbers, warnings: list[str]) -> float:
    if isinstance(cell, str) and (unit := parse_unit(cell)) and not cell.strip().isdigit():
        return unit.scale
    return numbers.read(cell, warnings)


def _currency(text: str) -> str:
    unit = parse_unit(text)
    if unit and unit.scale != 1:
        raise CellError(f"{quoted(text)} holds a scale; head the column unit")
    return unit.currency if unit and unit.currency else text.upper()


def _choice(cell: Cell, section: str) -> str:
    choices = names_by_spelling(section)
    if choice := choices.get(fold(cell_text(cell))):
        return choice
    raise CellError(f"{quoted(cell)} is not one of {', '.join(dict.fromkeys(choices.values()))}")
