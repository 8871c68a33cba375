"""What every shape of table comes down to: for each filing, its cells and what each one names."""

from dataclasses import dataclass, field
from typing import NamedTuple

from peerline.catalogue.wording import Said
from peerline.readers.base import Cell
from peerline.readers.tables.titles import Titles
from peerline.readers.tables.units import Stated

Row = list[Cell]


class Entry(NamedTuple):
    name: str  # a field, a part of the period or a figure; among `strays`, the item that it may belong to
    cell: Cell
    row: int
    column: int
    label: str = ""


@dataclass(slots=True)
class Record:
    place: str  # "row 3" or "column C"
    entries: list[Entry]
    unit: Stated
    titles: Titles
    is_crossed: bool = False
    strays: list[Entry] = field(default_factory=list)  # amounts that are not read, but may be part of an item
    faults: list[str] = field(default_factory=list)


def passed_over(index: int, what: str, text: str = "") -> Said:
    th = {"comment": "ข้อความกำกับ", "total": "ยอดรวม", "note": "หมายเหตุ"}[what]
    shown = f": {text[:80]!r}" if text else ""
    return Said(f"row {index + 1} was passed over as a {what}{shown}", f"ข้ามแถว {index + 1} เพราะเป็น{th}{shown}")
