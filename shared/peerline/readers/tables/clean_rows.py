"""The quick way to read a row whose amounts are plain numbers, as programs write them."""

import re
from datetime import date, datetime
from itertools import compress
from math import isfinite
from operator import getitem
from typing import Any

import orjson

from peerline.catalogue import RATIOS
from peerline.readers.base import Cell
from peerline.readers.tables.cells import read_cell
from peerline.readers.tables.columns import AMOUNTS, PERIOD_PARTS
from peerline.readers.tables.dating import Periods
from peerline.readers.tables.notation import CellError, Numbers
from peerline.readers.tables.units import parse_unit
from peerline.readers.values import DayOrder

_PLAIN_CELLS = frozenset({str, float, int, date, datetime})
_ONLY_NUMBERS = re.compile(r"[-+0-9.eE, ]*")


class _Column(dict[Cell, Any]):
    """The value of each cell, worked out once: issuers and sectors repeat."""

    def __init__(self, name: str, numbers: Numbers, order: DayOrder | None) -> None:
        self.name, self.numbers, self.order = name, numbers, order

    def __missing__(self, cell: Cell) -> Any:
        warnings: list[str] = []
        value = read_cell(self.name, cell, self.numbers, self.order, warnings)
        if warnings or (self.name == "scale" and parse_unit(str(cell))):
            raise CellError("says more than its value")
        self[cell] = value
        return value


class CleanRows:
    def __init__(self, names: list[str | None], periods: Periods, is_text: bool) -> None:
        self._amounts = self._from_text if is_text else self._from_numbers
        self._is_text = is_text
        self._is_item = [name in AMOUNTS for name in names]
        self._is_period = [name in PERIOD_PARTS for name in names]
        self._is_other = [name is not None and name not in AMOUNTS and name not in PERIOD_PARTS for name in names]
        self._items = [name for name in names if name in AMOUNTS]
        self._others = list(filter(None, compress(names, self._is_other)))
        self._ratios = [name for name in self._others if name in RATIOS]
        self._columns = [_Column(name, periods.numbers, periods.order) for name in self._others]
        self._periods = periods

    def read(self, row: list[Cell]) -> dict[str, Any] | None:
        """The filing's fields, or None if anything in the row needs a closer look."""
        if not self._is_text:
            if not _PLAIN_CELLS.issuperset(map(type, row)):
                return None
            row = row + [""] * (len(self._is_item) - len(row))
        if len(row) != len(self._is_item):
            return None
        period = self._periods[(*compress(row, self._is_period),)]
        if not period.is_plain:
            return None
        try:
            items = self._amounts(row)
            values = map(getitem, self._columns, compress(row, self._is_other))
            fields = dict(zip(self._others, values, strict=True))
        except (ValueError, TypeError, OverflowError, CellError):
            return None
        if None in fields.values():
            fields = {name: value for name, value in fields.items() if value is not None}
        fields |= period.fields
        if self._ratios and (reported := {name: fields.pop(name) for name in self._ratios if name in fields}):
            fields["reported"] = reported
        if items:
            fields["items"] = items
        return fields

    def _from_numbers(self, row: list[Cell]) -> dict[str, float]:
        cells = zip(self._items, compress(row, self._is_item), strict=True)
        amounts = {name: cell + 0.0 for name, cell in cells if cell != ""}
        if not isfinite(sum(amounts.values())):
            raise CellError("is not a number")
        return amounts

    def _from_text(self, row: list[str]) -> dict[str, float]:
        """Parsing them as one JSON array takes half the time of calling `float` on each."""
        cells = list(compress(row, self._is_item))
        # An empty cell drops out of both the names and the amounts.
        names, text = compress(self._items, cells), ",".join(filter(None, cells))
        if not _ONLY_NUMBERS.fullmatch(text):
            raise CellError("is not a plain number")
        return dict(zip(names, orjson.loads(f"[{text}]"), strict=True))
