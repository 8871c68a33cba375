"""The notes and missing items that go with a value. Worked out only when someone reads it."""

from peerline.catalogue import FIGURES
from peerline.engine.frame import Inputs
from peerline.engine.spans import gap, stretch_name
from peerline.engine.table import wanting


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
    if needs.adjustable:
        joined = {0, *(position for route in (flows, opening) if route for position, _ in route.terms)}
        history = inputs.frame.histories[subject]
        if len(joined) > 1 and len({"adjustments" in history[position].body for position in joined}) > 1:
            notes.append("mixed_adjustments")
    return notes
