"""A user's formula, in a covenant or a screen, under the same period rules as a ratio."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from peerline.catalogue import RATIO_INDEX
from peerline.catalogue.formula import Name, Node
from peerline.catalogue.status import MISSING_INPUT, NOT_MEANINGFUL, ZERO_DENOMINATOR, Flags, Floats, Indexes
from peerline.engine.arithmetic import Arithmetic
from peerline.engine.frame import BATCH, Frame, Inputs
from peerline.engine.needs import needs_of
from peerline.engine.ratios import Ratios, status_of
from peerline.filings.statement import Statement


@dataclass(frozen=True, slots=True)
class Evaluated:
    """One formula for each of a frame's subjects."""

    inputs: Inputs
    values: Floats  # NaN where the status leaves none
    status: Indexes
    part_year: Flags
    too_large: Flags


def evaluate_formula(tree: Node, frame: Frame, ratios: Ratios | None, scales: Floats | float = 1.0) -> Evaluated:
    """Amounts are in `scales`. `ratios` are the frame's, and needed only if the formula names one."""
    inputs = Inputs(frame, needs_of(tree))
    missing, meaningless, part_year = np.zeros((3, len(frame.starts)), bool)
    part_year |= inputs.part_year()

    def read(name: Name) -> Floats:
        if ratios and (row := RATIO_INDEX.get(name.name)) is not None:
            missing[:] |= ratios.status[row] == MISSING_INPUT
            meaningless[:] |= ratios.negative_denominator[row] | (ratios.status[row] == NOT_MEANINGFUL)
            part_year[:] |= ratios.part_year[row]
            return ratios.values[row]  # type: ignore[no-any-return]
        amounts: Floats = inputs.read(name) / scales
        missing[:] |= np.isnan(amounts)
        return amounts

    arithmetic = Arithmetic(read)
    with np.errstate(over="ignore", invalid="ignore"):
        values = arithmetic.value(tree) + np.zeros(len(missing))
    status = status_of(missing, arithmetic.zero | ~np.isfinite(values), arithmetic.negative | meaningless, part_year)
    shown = np.where((status == MISSING_INPUT) | (status == ZERO_DENOMINATOR), np.nan, values)
    return Evaluated(inputs, shown, status, part_year, np.isinf(values))


def formula_values(histories: Sequence[Sequence[Statement]], trees: Sequence[Node]) -> list[tuple[Floats, Indexes]]:
    """For each formula, its value and status code at the head of each history. Amounts are whole currency units."""
    found = [(np.empty(len(histories)), np.empty(len(histories), np.intp)) for _ in trees]
    names_a_ratio = any(needs_of(tree).ratios for tree in trees)
    for start in range(0, len(histories), BATCH):
        frame = Frame(histories[start : start + BATCH])
        ratios = Ratios(frame) if names_a_ratio else None
        for tree, (values, status) in zip(trees, found, strict=True):
            evaluated = evaluate_formula(tree, frame, ratios)
            values[start : start + BATCH], status[start : start + BATCH] = evaluated.values, evaluated.status
    return found
