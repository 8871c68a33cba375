"""Which items of which statements a formula rests on, or would if they were known."""

from functools import lru_cache
from typing import NamedTuple

from peerline.catalogue import FIGURES
from peerline.engine.adjust import ASSUMED_FROM, FIELDS_OF_LINE, ITEMS_OF_LINE, assumes_equity_content
from peerline.engine.frame import Inputs
from peerline.filings.statement import Statement

_TOTALS = tuple(name for name, figure in FIGURES.items() if figure.role == "item" and figure.formula)


class _Given(NamedTuple):
    """All in a statement that decides which way its figures are worked out."""

    totals: tuple[str, ...]
    fields: tuple[str, ...]  # of its adjustments
    assumes_content: bool


def _given(statement: Statement) -> _Given:
    items, adjustments = statement.body.get("items", ()), statement.body.get("adjustments", {})
    fields = tuple([name for name, value in adjustments.items() if value != []])
    return _Given(tuple([name for name in _TOTALS if name in items]), fields, assumes_equity_content(statement))


@lru_cache(maxsize=8192)
def _behind(name: str, given: _Given) -> frozenset[str]:
    if name in given.totals:
        return frozenset([name])
    if any(field in given.fields for field in FIELDS_OF_LINE.get(name, ())):
        return frozenset(ITEMS_OF_LINE.get(name, ()))
    if name == "equity_credit" and given.assumes_content:
        return frozenset(ASSUMED_FROM)
    figure = FIGURES[name]
    return frozenset([name] if figure.role == "item" else []).union(*(_behind(part, given) for part in figure.parts))


def items_used(inputs: Inputs, subject: int) -> dict[int, frozenset[str]]:
    """By position in the subject's history."""
    names: dict[int, list[str]] = {}
    for name in inputs.needs.names:
        for position, _ in inputs.weights(name, subject):
            names.setdefault(position, []).append(name.name)
    used = {}
    for position, read in names.items():
        given = _given(inputs.frame.histories[subject][position])
        used[position] = frozenset[str]().union(*[_behind(name, given) for name in read])
    return used
