"""Tests a filing's covenants, under the same period rules as a ratio."""

from dataclasses import dataclass

import numpy as np

from peerline.catalogue import RATIO_INDEX
from peerline.catalogue.formula import Name
from peerline.catalogue.status import (
    MISSING_INPUT,
    NOT_MEANINGFUL,
    STATUSES,
    ZERO_DENOMINATOR,
    Flags,
    Floats,
    Indexes,
    Status,
)
from peerline.engine.arithmetic import Arithmetic
from peerline.engine.frame import Inputs
from peerline.engine.needs import RATIO_NEEDS, needs_of
from peerline.engine.ratios import Ratios, status_of
from peerline.engine.remarks import missing_items, period_notes
from peerline.engine.result_types import CovenantResult
from peerline.filings.entries import Document
from peerline.filings.filing import covenant_tree

# A value on its limit in decimals meets it, whatever binary rounding says.
_ROUNDING = 1e-12


@dataclass(frozen=True, slots=True)
class _Evaluated:
    inputs: Inputs
    values: Floats
    status: Indexes
    part_year: Flags
    too_large: Flags


class Covenants:
    def __init__(self, ratios: Ratios) -> None:
        self._ratios = ratios
        self._scales = np.array([subject.filing["scale"] for subject in ratios.frame.subjects])
        self._evaluated: dict[str, _Evaluated] = {}

    def of(self, subject: int) -> list[CovenantResult]:
        filing = self._ratios.frame.subjects[subject].filing
        return [self._test(covenant, subject) for covenant in filing.get("covenants", ())]

    def _evaluate(self, formula: str) -> _Evaluated:
        ratios, tree = self._ratios, covenant_tree(formula)
        inputs = Inputs(ratios.frame, needs_of(tree))
        missing = np.zeros(len(self._scales), bool)

        def read(name: Name) -> Floats:
            nonlocal missing
            if name.name in RATIO_INDEX:
                return ratios.values[RATIO_INDEX[name.name]]  # type: ignore[no-any-return]
            amounts: Floats = inputs.read(name) / self._scales
            missing |= np.isnan(amounts)
            return amounts

        arithmetic = Arithmetic(read)
        with np.errstate(over="ignore", invalid="ignore"):
            values = arithmetic.value(tree) + 0.0
        rows = [RATIO_INDEX[ratio] for ratio in inputs.needs.ratios]
        named = ratios.status[rows]
        part_year = np.logical_or(inputs.part_year(), ratios.part_year[rows].any(axis=0))
        status = status_of(
            missing | (named == MISSING_INPUT).any(axis=0),
            arithmetic.zero | ~np.isfinite(values),
            arithmetic.negative | (ratios.negative_denominator[rows] | (named == NOT_MEANINGFUL)).any(axis=0),
            part_year,
        )
        return _Evaluated(inputs, values, status, part_year, np.isinf(values))

    def _test(self, covenant: Document, subject: int) -> CovenantResult:
        formula, low, high = covenant["formula"], covenant.get("min"), covenant.get("max")
        if formula not in self._evaluated:
            self._evaluated[formula] = self._evaluate(formula)
        found = self._evaluated[formula]
        code = int(found.status[subject])
        value = None if code in (MISSING_INPUT, ZERO_DENOMINATOR) else float(found.values[subject])
        missing, notes = self._remarks(found.inputs, subject, value is not None)
        # One quarter's loss says nothing about twelve months, so too short a span goes before a negative denominator.
        deciding = "part_year" if value is not None and found.part_year[subject] else STATUSES[code]
        met, headroom, reason = _verdict(deciding, value, low, high, missing)
        if code == ZERO_DENOMINATOR and found.too_large[subject]:
            reason = "cannot calculate; the result is too large"
        return {
            "name": covenant["name"],
            "formula": formula,
            "min": low,
            "max": high,
            "value": value,
            "status": STATUSES[code],
            "headroom": headroom,
            "met": met,
            "reason": reason,
            "notes": notes,
            "missing": missing,
            "formula_in_words": formula,
            "waived": False,
            "doubts": [],
            "bond": covenant.get("bond"),
            "until": covenant.get("until"),
            "tested": covenant.get("tested", "quarterly"),
            "waived_until": covenant.get("waived_until"),
        }

    def _remarks(self, own: Inputs, subject: int, has_value: bool) -> tuple[list[str], list[str]]:
        missing = [] if has_value else missing_items(own, subject)
        notes = period_notes(own, subject, has_value)
        for ratio in own.needs.ratios:
            inputs = Inputs(own.frame, RATIO_NEEDS[ratio]) if ratio in RATIO_NEEDS else None
            if self._ratios.status[RATIO_INDEX[ratio], subject] == MISSING_INPUT:
                missing += missing_items(inputs, subject) if inputs else [ratio]
            elif inputs and not self._ratios.is_reported[RATIO_INDEX[ratio], subject]:
                notes += period_notes(inputs, subject, has_value)
        return list(dict.fromkeys(missing)), list(dict.fromkeys(notes))


def _verdict(
    status: Status, value: float | None, low: float | None, high: float | None, missing: list[str]
) -> tuple[bool | None, float | None, str | None]:
    """Whether it is met, the headroom, and the reason where a plain comparison does not decide it."""
    if value is None:
        cause = f"unknown: {', '.join(missing)}" if status == "missing_input" else "the formula divides by zero"
        return None, None, f"cannot calculate; {cause}"
    if status == "not_meaningful":
        if high is not None and value < 0:
            return False, None, "the denominator is negative, so no upper limit is met"
        return None, None, "the denominator is negative, so the value cannot be compared with the limit"
    if status == "part_year":
        return None, None, "the flows do not cover the span that the formula needs"
    margins = [value - low] if low is not None else []
    margins += [high - value] if high is not None else []
    headroom = 0.0 if abs(min(margins)) <= _ROUNDING * abs(value) else min(margins)
    return headroom >= 0, headroom, None
