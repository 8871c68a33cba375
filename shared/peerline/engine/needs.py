"""What a formula asks for, which decides the period rule that it follows."""

from dataclasses import dataclass
from functools import cache, lru_cache

from peerline.catalogue import FIGURES, RATIOS
from peerline.catalogue.formula import Name, Node, names
from peerline.engine.spans import View
from peerline.engine.table import bits


@dataclass(frozen=True, slots=True)
class Needs:
    names: tuple[Name, ...]  # of its figures, each with its timing
    figures: tuple[str, ...]
    ratios: tuple[str, ...]  # only a covenant names ratios; each follows its own rule
    view: View | None  # None with no flows
    flows: int
    averages: int
    lines: frozenset[str]  # the adjustments that can move it


@cache
def _lines(name: str) -> frozenset[str]:
    figure = FIGURES[name]
    return frozenset([name] if figure.role == "adjustment" else []).union(*map(_lines, figure.parts))


@lru_cache(maxsize=1024)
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
        names=tuple(dict.fromkeys(used)),
        figures=figures,
        ratios=tuple(dict.fromkeys(name.name for name in names(tree) if name.name in RATIOS)),
        view=view,
        flows=bits(flows),
        averages=bits(name.name for name in used if name.timing == "average"),
        lines=frozenset[str]().union(*map(_lines, figures)),
    )


RATIO_NEEDS = {name: needs_of(ratio.tree) for name, ratio in RATIOS.items() if ratio.tree}
