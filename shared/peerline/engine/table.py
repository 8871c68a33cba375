"""Every figure of many statements, as one figures × statements array in units of the currency."""

import math
import struct
from collections.abc import Iterable, Sequence
from functools import lru_cache

import numpy as np

from peerline.catalogue import FIGURES
from peerline.catalogue.formula import names
from peerline.catalogue.items import ITEMS
from peerline.catalogue.status import Floats
from peerline.engine.adjust import WANTED_BY_LINE, adjustment_lines
from peerline.engine.arithmetic import Arithmetic
from peerline.filings.versions import Statement

ROW = {name: row for row, name in enumerate(FIGURES)}


def bits(figures: Iterable[str]) -> int:
    return sum(1 << ROW[name] for name in set(figures))


FLOW_BITS = bits(name for name, figure in FIGURES.items() if figure.kind == "flow")

_UNKNOWN = dict.fromkeys(ITEMS, math.nan)
_PACK = struct.Struct(f"{len(ITEMS)}d").pack
_ITEM_ROWS = np.array([ROW[name] for name in ITEMS])
_COSTS = np.array([item.negative == "size" for item in ITEMS.values()])
_FLOWS = np.array([item.kind == "flow" for item in ITEMS.values()])
_DEFAULTS = np.array([figure.default for figure in FIGURES.values()])
_WORKED_OUT = [(ROW[name], figure.tree) for name, figure in FIGURES.items() if figure.tree]


def _items(statement: Statement, scale: float) -> dict[str, float]:
    return {
        name: amount * (layer.filing["scale"] / scale)
        for layer in reversed(statement.layers)
        for name, amount in layer.body.get("items", {}).items()
    }


def _stated(statements: Sequence[Statement]) -> Floats:
    """Statements × items, NaN where absent."""
    packed = b"".join(
        _PACK(*(_UNKNOWN | (_items(s, s.filing["scale"]) if s.then else s.body.get("items", _UNKNOWN))).values())
        for s in statements
    )
    scales = np.array([statement.filing["scale"] for statement in statements])
    stated: Floats = np.frombuffer(packed).reshape(len(statements), len(ITEMS)) * scales[:, None]
    return np.abs(stated, out=stated, where=_COSTS)


class Table:
    def __init__(self, statements: Sequence[Statement]) -> None:
        stated = _stated(statements)
        absent = np.isnan(stated)
        self.values: Floats = np.repeat(_DEFAULTS[:, None], len(statements), axis=1)
        self.values[_ITEM_ROWS] = np.where(absent, _DEFAULTS[_ITEM_ROWS], stated).T
        for column, statement in enumerate(statements):
            if statement.then or "adjustments" in statement.body:
                self._adjust(column, statement)

        arithmetic = Arithmetic(lambda name: self.values[ROW[name.name]])
        for row, tree in _WORKED_OUT:
            # A stated total wins.
            np.copyto(self.values[row], arithmetic.value(tree), where=np.isnan(self.values[row]))

        known = np.packbits(~np.isnan(self.values.T), axis=1, bitorder="little")
        packed, width = known.tobytes(), known.shape[1]
        self.known = [int.from_bytes(packed[at : at + width], "little") for at in range(0, len(packed), width)]
        self.has_flows: list[bool] = (np.count_nonzero(~absent[:, _FLOWS], axis=1) > 0).tolist()

    def _adjust(self, column: int, statement: Statement) -> None:
        if layer := statement.adjusted_by:
            scale = layer.filing["scale"]
            lines = adjustment_lines(layer.body["adjustments"], _items(statement, scale), statement.months, scale)
            self.values[[ROW[line] for line in lines], column] = list(lines.values())


@lru_cache(maxsize=4096)
def wanting(figures: tuple[str, ...], known: int) -> tuple[str, ...]:
    """The items whose absence leaves any of these figures unknown."""
    wanted: list[str] = []
    for name in figures:
        if known >> ROW[name] & 1:
            continue
        if tree := FIGURES[name].tree:
            wanted += wanting(tuple(part.name for part in names(tree)), known)
        else:
            wanted.append(WANTED_BY_LINE.get(name, name))
    return tuple(dict.fromkeys(wanted))
