"""Evaluates the whole catalogue over a frame, and gives each value its status."""

from functools import cache

import numpy as np

from peerline.catalogue import RATIO_INDEX, RATIOS, ratios_for
from peerline.catalogue.formula import Node, Product
from peerline.catalogue.sectors import Group
from peerline.catalogue.status import (
    MARKERS,
    MISSING_INPUT,
    NOT_APPLICABLE,
    NOT_MEANINGFUL,
    OK,
    PART_YEAR,
    STATUSES,
    ZERO_DENOMINATOR,
    Flags,
    Floats,
    Indexes,
)
from peerline.engine.arithmetic import Arithmetic
from peerline.engine.frame import Frame, Inputs
from peerline.engine.needs import RATIO_NEEDS

_FACTORS = np.array([[100.0 if ratio.unit == "percent" else 1.0] for ratio in RATIOS.values()])
_BY_VALUE = np.array([[ratio.meaningless_if_negative in ("value", "either")] for ratio in RATIOS.values()])
_BY_DENOMINATOR = np.array([[ratio.meaningless_if_negative in ("denominator", "either")] for ratio in RATIOS.values()])
_MARKER_OF_STATUS = np.array([MARKERS.get(status, np.nan) for status in STATUSES])


def _split(tree: Node) -> tuple[Node, Node | None]:
    if not isinstance(tree, Product) or tree.factors[-1][0] > 0:
        return tree, None
    *rest, (_, denominator) = tree.factors
    return rest[0][1] if len(rest) == 1 else Product(tuple(rest)), denominator


# Each ratio's last division is made for all at once: for one issuer, numpy's overhead is most of the time.
_QUOTIENTS = [(RATIO_INDEX[r.id], RATIO_NEEDS[r.id], *_split(r.tree)) for r in RATIOS.values() if r.tree]
_DAY_COUNTS = [(RATIO_INDEX[r.id], RATIO_NEEDS[r.id]) for r in RATIOS.values() if r.unit == "days"]


def status_of(missing: Flags, zero: Flags, meaningless: Flags, part_year: Flags | np.bool_) -> Indexes:
    """The first status that applies."""
    shown = np.where(meaningless, NOT_MEANINGFUL, np.where(part_year, PART_YEAR, OK))
    return np.where(missing, MISSING_INPUT, np.where(zero, ZERO_DENOMINATOR, shown))


@cache
def _applicable(group: Group, special_purpose: bool) -> Flags:
    return np.array([ratio in ratios_for(group, special_purpose) for ratio in RATIOS])


class Ratios:
    """All ratios of a frame's subjects. Each array is ratios × subjects, in the catalogue's order."""

    def __init__(self, frame: Frame) -> None:
        self.frame = frame
        shape = len(RATIOS), len(frame.starts)
        above, below = np.full(shape, np.nan), np.ones(shape)
        zero, negative, self.part_year = np.zeros((3, *shape), bool)
        only = 0 if shape[1] == 1 else ...
        for row, needs, numerator, denominator in _QUOTIENTS:
            inputs = Inputs(frame, needs, only)
            arithmetic = Arithmetic(inputs.read)
            above[row, only] = arithmetic.value(numerator)
            if denominator:
                below[row, only] = arithmetic.value(denominator)
            if arithmetic.zero is not np.False_ or arithmetic.negative is not np.False_:
                zero[row], negative[row] = arithmetic.zero, arithmetic.negative
            if needs.view:
                self.part_year[row, only] = inputs.part_year()
        last = Arithmetic(lambda _: above, zero, negative)
        calculated = last.divided(above, below)
        zero, self.negative_denominator = np.asarray(last.zero), np.asarray(last.negative)
        for row, needs in _DAY_COUNTS:  # their formulas have the days of a year, but their flows may cover another span
            if self.part_year[row].any():
                calculated[row] *= Inputs(frame, needs).months() / 12

        reported = self._reported()
        self.is_reported: Flags = (np.isnan(calculated) | zero) & ~np.isnan(reported)
        values = np.where(self.is_reported, reported, calculated * _FACTORS) + 0.0  # turns −0 into 0
        zero &= ~self.is_reported
        self.part_year &= ~self.is_reported
        meaningless = (_BY_VALUE & (values < 0)) | (_BY_DENOMINATOR & self.negative_denominator)
        self.status = status_of(np.isnan(values), zero, meaningless, self.part_year)
        self.values: Floats = np.where(zero, np.nan, values)

    def _reported(self) -> Floats:
        reported = np.full((len(RATIOS), len(self.frame.subjects)), np.nan)
        for subject, statement in enumerate(self.frame.subjects):
            for ratio, value in statement.body.get("reported", {}).items():
                reported[RATIO_INDEX[ratio], subject] = value
        return np.tile(reported, self.frame.copies)

    def rows(self) -> Floats:
        """Subjects × ratios, as a book keeps them: the value if it is `ok`, else a marker."""
        applicable = np.array(
            [_applicable(s.filing["group"], s.filing["special_purpose"]) for s in self.frame.subjects]
        )
        marked = np.where(self.status == OK, self.values, _MARKER_OF_STATUS[self.status])
        return np.ascontiguousarray(np.where(np.tile(applicable, (self.frame.copies, 1)), marked.T, NOT_APPLICABLE))
