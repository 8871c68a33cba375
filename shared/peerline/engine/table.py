"""Every figure of many statements, as one figures × statements array in units of the currency."""

from collections.abc import Iterable, Mapping, Sequence
from functools import lru_cache

import numpy as np

from peerline.catalogue import FIGURES
from peerline.catalogue.items import ITEMS
from peerline.catalogue.status import Floats
from peerline.engine.adjust import WANTED_BY_LINE, adjustment_lines, assumed_credit
from peerline.engine.arithmetic import Arithmetic
from peerline.filings.packed import PackedItems
from peerline.filings.versions import Statement

ROW = {name: row for row, name in enumerate(FIGURES)}


def bits(figures: Iterable[str]) -> int:
    return sum(1 << ROW[name] for name in set(figures))


FLOW_BITS = bits(name for name, figure in FIGURES.items() if figure.kind == "flow")

_ITEM_ROWS = np.array([ROW[name] for name in ITEMS])
_COSTS = np.array([item.negative == "size" for item in ITEMS.values()])
_FLOWS = np.array([item.kind == "flow" for item in ITEMS.values()])
_DEFAULTS = np.array([figure.default for figure in FIGURES.values()])
_WORKED_OUT = [(ROW[name], figure.tree) for name, figure in FIGURES.items() if figure.tree]


Lines = Mapping[int, Mapping[str, float]]  # for the columns that have adjustments, their lines


def figures_of(stated: Floats, lines: Lines) -> Floats:
    """From statements × items, NaN where absent, to figures × statements. All are in units of the currency."""
    values: Floats = np.repeat(_DEFAULTS[:, None], len(stated), axis=1)
    values[_ITEM_ROWS] = np.where(np.isnan(stated), _DEFAULTS[_ITEM_ROWS], np.where(_COSTS, np.abs(stated), stated)).T
    if (perpetual := values[ROW["perpetual_debentures"]]).any():
        values[ROW["equity_credit"]] = assumed_credit(perpetual, values[ROW["total_equity"]])
    for column, adjusted in lines.items():
        values[[ROW[line] for line in adjusted], column] = list(adjusted.values())
    arithmetic = Arithmetic(lambda name: values[ROW[name.name]])
    for row, tree in _WORKED_OUT:
        # A stated total wins.
        np.copyto(values[row], arithmetic.value(tree), where=np.isnan(values[row]))
    return values


class Table:
    def __init__(self, stated: Floats, lines: Lines) -> None:
        self.values = figures_of(stated, lines)
        known = np.packbits(~np.isnan(self.values.T), axis=1, bitorder="little")
        packed, width = known.tobytes(), known.shape[1]
        self.known = [int.from_bytes(packed[at : at + width], "little") for at in range(0, len(packed), width)]
        self.has_flows: list[bool] = (np.count_nonzero(~np.isnan(stated[:, _FLOWS]), axis=1) > 0).tolist()


def _stated(statements: Sequence[Statement]) -> Floats:
    found = [statement.body.get("items", {}) for statement in statements]
    packed = [PackedItems(items) if type(items) is dict else items for items in found]
    columns = [items.layout.columns for items in packed]
    rows = np.arange(len(packed)).repeat([len(each) // 2 for each in columns])
    stated = np.full((len(packed), len(ITEMS)), np.nan)
    stated[rows, np.frombuffer(b"".join(columns), np.uint16)] = np.frombuffer(b"".join([p.amounts for p in packed]))
    return stated


def table_of(statements: Sequence[Statement]) -> Table:
    scales = np.array([statement.filing["scale"] for statement in statements])
    lines = {
        column: adjustment_lines(s.body["adjustments"], s.body.get("items", {}), s.months, s.filing["scale"])
        for column, s in enumerate(statements)
        if "adjustments" in s.body
    }
    return Table(_stated(statements) * scales[:, None], lines)


@lru_cache(maxsize=4096)
def wanting(figures: tuple[str, ...], known: int) -> tuple[str, ...]:
    """The items whose absence leaves any of these figures unknown."""
    wanted: list[str] = []
    for name in figures:
        if known >> ROW[name] & 1:
            continue
        if parts := FIGURES[name].parts:
            wanted += wanting(parts, known)
        else:
            wanted.append(WANTED_BY_LINE.get(name, name))
    return tuple(dict.fromkeys(wanted))
