"""Which items of which statements a formula rests on, or would if they were known."""

from collections.abc import Iterator

from peerline.catalogue import FIGURES
from peerline.engine.adjust import ASSUMED_FROM, FIELDS_OF_LINE, ITEMS_OF_LINE, assumes_equity_content
from peerline.engine.frame import Inputs
from peerline.filings.statement import Statement


def _behind(name: str, statement: Statement) -> Iterator[str]:
    figure, body = FIGURES[name], statement.body
    if figure.role == "item":
        yield name
    if name in body.get("items", ()):
        return
    adjustments = body.get("adjustments", {})
    if any(adjustments.get(field) not in (None, []) for field in FIELDS_OF_LINE.get(name, ())):
        yield from ITEMS_OF_LINE.get(name, ())
    elif name == "equity_credit" and assumes_equity_content(statement):
        yield from ASSUMED_FROM
    else:
        for part in figure.parts:
            yield from _behind(part, statement)


def items_used(inputs: Inputs, subject: int) -> dict[int, set[str]]:
    """By position in the subject's history."""
    history, used = inputs.frame.histories[subject], dict[int, set[str]]()
    for name in inputs.needs.names:
        for position, _ in inputs.weights(name, subject):
            used.setdefault(position, set()).update(_behind(name.name, history[position]))
    return used
