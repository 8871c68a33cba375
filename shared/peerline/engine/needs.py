"""What a formula asks for, which decides the period rule that it follows."""

from dataclasses import dataclass
from functools import cache

from peerline.catalogue import FIGURES, RATIOS
from peerline.catalogue.formula import Node, names
from peerline.engine.spans import View
from peerline.engine.table import bits


@dataclass(frozen=True, slots=True)
class Needs:
    figures: tuple[str, ...]
    ratios: tuple[str, ...]  # only a covenant names ratios; each follows its own rule
    view: View | None  # None with no flows
    flows: int
    averages: int
    adjustable: bool


@cache
def _adjustable(name: str) -> bool:
    figure = FIGURES[name]
    return figure.role == "adjustment" or bool(figure.tree and any(_adjustable(n.name) for n in names(figure.tree)))


def needs_of(tree: Node) -> Needs:
    used = [name for name in names(tree) if name.name in FIGURES]
    figures = tuple(dict.fromkeys(name.name for name in used))
    flows = [name for name in figures if FIGURES[name].kind == "flow"]
    view: View | None = None
    if any(name.timing == "prior" for name in used):
        view = "growth"
    elif flows:
        # SEC note 3: flow to flow takes the year to date; a flow with a balance takes twelve months.
        view = "year_to_date" if len(flows) == len(figures) else "trailing_twelve_months"
    return Needs(
        figures=figures,
        ratios=tuple(dict.fromkeys(name.name for name in names(tree) if name.name in RATIOS)),
        view=view,
        flows=bits(flows),
        averages=bits(name.name for name in used if name.timing == "average"),
        adjustable=any(map(_adjustable, figures)),
    )


RATIO_NEEDS = {name: needs_of(ratio.tree) for name, ratio in RATIOS.items() if ratio.tree}
