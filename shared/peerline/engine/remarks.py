"""The notes and missing items that go with a value. Worked out only when someone reads it."""

import math

from peerline.catalogue import FIGURES
from peerline.catalogue.items import ITEMS
from peerline.engine.adjust import assumes_equity_content
from peerline.engine.frame import Inputs
from peerline.engine.reliance import items_used
from peerline.engine.spans import gap, stretch_name
from peerline.engine.table import wanting
from peerline.filings.statement import Statement

RESTATED_SHARE = 0.01
_ROUNDING = 1e-12


def missing_items(inputs: Inputs, subject: int) -> list[str]:
    figures, route = inputs.needs.figures, inputs.flow_route(subject)
    if route and not inputs.needs.flows & ~route.known:
        figures = tuple(name for name in figures if FIGURES[name].kind == "balance")
    # The subject's own span is the last resort, so an unknown result means that it lacks something,
    # unless it is the year before that is unknown.
    lacking = wanting(figures, inputs.frame.known(subject))
    return list(lacking or (figures if inputs.needs.view == "growth" else ()))


def gap_name(inputs: Inputs, subject: int) -> str | None:
    """The months whose flows would complete the span that the formula wants."""
    own, view = inputs.frame.subjects[subject], inputs.needs.view
    months = 12 if view == "trailing_twelve_months" else own.to_date
    for end in (0, -12) if view == "growth" else (0,):
        if stretch := gap(inputs.frame.shapes[subject], end, months, inputs.needs.flows, inside=view == "growth"):
            return stretch_name(own.end + stretch[0], own.end + stretch[1])
    return None


def period_notes(inputs: Inputs, subject: int, has_value: bool) -> list[str]:
    """What the period rules had to make do with."""
    needs, notes = inputs.needs, []
    if not has_value:
        wants_last_year = needs.view == "growth" and not wanting(needs.figures, inputs.frame.known(subject))
        return [f"gap:{name}"] if wants_last_year and (name := gap_name(inputs, subject)) else []
    flows, opening = inputs.flow_route(subject), inputs.opening_route(subject)
    if flows and flows.part_year and (name := gap_name(inputs, subject)):
        notes.append(f"gap:{name}")
    if needs.averages and not opening:
        notes.append("closing_balance_only")
    if needs.lines:
        joined = {0, *(position for route in (flows, opening) if route for position, _ in route.terms)}
        history = inputs.frame.histories[subject]
        if len({"adjustments" in history[position].body for position in joined}) > 1:
            notes.append("mixed_adjustments")
        dated = (0, opening.terms[0][0]) if opening else (0,)
        if "equity_credit" in needs.lines and any(assumes_equity_content(history[position]) for position in dated):
            notes.append("assumed_equity_content")
    return notes


def _restatement(statement: Statement, item: str) -> float | None:
    """How far a comparative moves an item from its filing, as a share of that. None if no filing has the item."""
    stating = [layer for layer in statement.layers if layer.states(item)]
    filed = next((layer for layer in stating if not layer.is_comparative), None)
    if filed is None:
        return None
    now, before = (layer.body["items"][item] * layer.filing["scale"] for layer in (stating[0], filed))
    if ITEMS[item].negative == "size":
        now, before = abs(now), abs(before)
    return abs(now - before) / abs(before) if before else math.inf if now else 0.0


def restates(statement: Statement) -> bool:
    if len(statement.joined) < 2:
        return False
    printed = (name for layer in statement.joined if layer.is_comparative for name in layer.items)
    return any(ITEMS[name].kind == "flow" and (_restatement(statement, name) or 0) > RESTATED_SHARE for name in printed)


def restatement_notes(inputs: Inputs, subject: int) -> list[str]:
    """Whether a trailing year joins a restated flow with one that is still as first filed."""
    route, history = inputs.flow_route(subject), inputs.frame.histories[subject]
    if inputs.needs.view != "trailing_twelve_months" or route is None:
        return []
    earlier = [position for position, _ in route.terms if position]
    if all(len(history[position].joined) < 2 for position in earlier):
        return []
    used = items_used(inputs, subject)
    for item in {item for position in earlier for item in used[position] if ITEMS[item].kind == "flow"}:
        moves = [move for position in earlier if (move := _restatement(history[position], item)) is not None]
        if moves and max(moves) > RESTATED_SHARE + _ROUNDING and min(moves) <= _ROUNDING:
            return ["restated_comparative"]
    return []
