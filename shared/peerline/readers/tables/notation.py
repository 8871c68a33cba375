"""How a table writes its numbers and dates, judged from all of them."""

import math
import re
from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass
from typing import Literal

from peerline.catalogue.wording import Said
from peerline.readers.base import Cell
from peerline.readers.values import (
    DayOrder,
    DecimalMark,
    cell_text,
    day_order_of,
    decimal_mark_of,
    parse_date,
    parse_number,
    plain_text,
)

Doubt = Literal["none", "warn", "refuse"]

# Numbers of one shape prove the same mark, and a table has few shapes.
_SHAPE = str.maketrans("12345678", "99999999", "%")
_USUAL = re.compile(r"-?(?:[1-9][0-9]{0,2}(?:,[0-9]{3}){1,6}|[0-9]{1,20})(?:\.[0-9]+)?")
# As a screen shortens an amount: 640 K, 1.26B.
SUFFIXED = re.compile(r"(?<=[0-9]) ?(?:[kmbt]|mn|mm|mb|bn|(?:พันล้าน|ล้าน|พัน)(?:บาท)?|ลบ\.?)(?=\)?$)", re.IGNORECASE)
_NUMERIC_DATE = re.compile(r"(?<![0-9])[0-9]{1,2} ?[-/.] ?[0-9]{1,2} ?[-/.] ?[0-9]{2,4}")
_TWO_POINTS = re.compile(r"\.[0-9]{3}\.")
_DAY_FIRST_BY_CUSTOM = re.compile(r"[0-9]+\.[0-9]+\.[0-9]+\b|[0-9]+[-/][0-9]+[-/](?:25[0-9]{2}|[4-8][0-9])\b")
_UNPROVED = {
    ".": Said(
        "numbers were read with a decimal point and commas between thousands; the table does not prove it",
        "อ่านตัวเลขโดยถือว่าจุดคือทศนิยมและจุลภาคคั่นหลักพัน แต่ตารางไม่ได้ยืนยันเช่นนั้น",
    ),
    ",": Said(
        "numbers were read with a decimal comma and points between thousands; the table does not prove it",
        "อ่านตัวเลขโดยถือว่าจุลภาคคือทศนิยมและจุดคั่นหลักพัน แต่ตารางไม่ได้ยืนยันเช่นนั้น",
    ),
}


class CellError(Exception):
    """A cell cannot be read. The message is the cause."""


def quoted(cell: Cell) -> str:
    return repr(cell_text(cell)[:40])


def _reads_two_ways(text: str) -> bool:
    readings = {parse_number(text, "."), parse_number(text, ",")}
    return len(readings) == 2 and None not in readings


@dataclass(frozen=True, slots=True)
class Numbers:
    mark: DecimalMark = "."
    # What becomes of a number such as 1,234, which has a reading under either mark.
    doubt: Doubt = "none"

    @property
    def plain(self) -> bool:
        """Whether a point is surely the decimal mark."""
        return self.mark == "." and self.doubt == "none"

    def at_a_glance(self, cell: Cell) -> float | None:
        """Most cells of most tables, several times as quickly as `read`; None for the others."""
        if type(cell) is float:
            return cell + 0.0 if math.isfinite(cell) else None
        if self.plain and isinstance(cell, str) and _USUAL.fullmatch(cell):
            return float(cell.replace(",", "")) + 0.0
        return None

    def read(self, cell: Cell, warnings: list[str]) -> float:
        number = parse_number(cell, self.mark)
        if number is None:
            if isinstance(cell, str) and decimal_mark_of(cell):
                raise CellError(
                    f"{quoted(cell)} does not fit the table's other numbers, whose decimal mark is {self.mark!r}"
                )
            raise CellError(f"{quoted(cell)} is not a number")
        if self.doubt != "none" and isinstance(cell, str) and _reads_two_ways(cell):
            if self.doubt == "refuse":
                raise CellError(
                    f"{quoted(cell)} could be {parse_number(cell, '.'):g} or {parse_number(cell, ','):g}, and the "
                    "table does not settle its decimal mark; remove thousands separators, or write a fourth decimal"
                )
            if (warning := _UNPROVED[self.mark]) not in warnings:
                warnings.append(warning)
        return number


def evident_numbers(data: bytes, separator: str) -> Numbers | None:
    """With no quotation marks, no cell of a comma-separated file holds a comma."""
    is_bare = separator == "," and b'"' not in data and b"\0" not in data
    return Numbers() if is_bare and not re.search(_TWO_POINTS.pattern.encode(), data) else None


def judge_numbers(texts: Iterable[str], separator: str | None, has_ratios: bool) -> Numbers:
    """`texts` are the cells that should hold numbers; `separator` is None for a spreadsheet."""
    joined = "\n".join(texts)
    if separator == "," and "," not in joined and not _TWO_POINTS.search(joined):
        return Numbers()
    proofs: Counter[DecimalMark | None] = Counter()
    two_ways = 0
    for shape, count in Counter(joined.translate(_SHAPE).split("\n")).items():
        if "." in shape or "," in shape:
            bare = SUFFIXED.sub("", shape).rstrip("xX× ")
            proofs[decimal_mark_of(bare)] += count
            two_ways += count * _reads_two_ways(bare)
    points, commas = proofs["."], proofs[","]
    mark: DecimalMark = "," if commas > points else "."
    if not two_ways:
        return Numbers(mark)
    if not points and not commas:
        if separator == ";" and not has_ratios and (grouping := _grouping(joined)):
            return Numbers("." if grouping == "," else ",", "warn")
        # Those who write decimal commas save with semicolons, never with commas.
        return Numbers(".", "none" if separator == "," else "refuse" if separator == ";" else "warn")
    mixed = min(points, commas) * 10 > max(points, commas)
    # A slip such as 1,23 must not turn every 1,234 of a Thai table into a fraction.
    thin = mark == "," and separator != ";" and commas < two_ways
    return Numbers(mark, "refuse" if mixed or thin else "none")


def _grouping(numbers: str) -> str | None:
    """The mark between thousands, if only that explains 4,100 beside 380: fractions would be 4,1 or 380,000."""
    marks = set(re.findall(r"[.,](?=[0-9]{3})", numbers))
    is_padded, has_whole = re.search(r"[.,][0-9]{2}0\b", numbers), re.search(r"(?m)^[-(]?[1-9][0-9]{0,2}\)?$", numbers)
    return marks.pop() if len(marks) == 1 and is_padded and has_whole and not re.search("[0-9]{4}", numbers) else None


def judge_dates(cells: Iterable[Cell]) -> DayOrder | None:
    """The order of day and month, if some dates prove it and none contradicts it."""
    texts = [cell for cell in set(cells) if isinstance(cell, str)]
    proved = {day_order_of(day) for text in texts for day in _NUMERIC_DATE.findall(plain_text(text))} - {None}
    return proved.pop() if len(proved) == 1 else None


def order_of(cell: Cell, table_order: DayOrder | None) -> DayOrder:
    """The order in which to read one date."""
    day_first, month_first = parse_date(cell, "day_first"), parse_date(cell, "month_first")
    if not day_first and not month_first:
        raise CellError(f"{quoted(cell)} is not a date such as 2025-09-30, 30/09/2568 or 30 Sep 2025")
    if not day_first:
        return "month_first"
    if not month_first or day_first == month_first:
        return "day_first"
    if table_order:
        return table_order
    # Nobody puts the month first with dots or with a Buddhist year.
    if _DAY_FIRST_BY_CUSTOM.match(plain_text(cell)):
        return "day_first"
    raise CellError(
        f"{quoted(cell)} could be {day_first} or {month_first}, and the table's other dates do not settle it; "
        "write the year first"
    )
