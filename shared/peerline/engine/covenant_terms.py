"""A covenant's formula and limits, carried from the scale of the filing that listed it to a period's own."""

from functools import lru_cache
from typing import NamedTuple

from peerline.catalogue import FIGURES
from peerline.catalogue.formula import Name, Node, Number, Product, Sum, write
from peerline.filings.filing import covenant_tree
from peerline.filings.statement import Listed, Statement

_TO_ASCII = str.maketrans("×−", "*-")


class Terms(NamedTuple):
    formula: str
    tree: Node
    low: float | None
    high: float | None
    has_amounts: bool  # and so holds in one currency only


def _times(number: float, factor: float) -> float:
    """To the digits that were written, so that 0.07 million is 70 thousand and not a little more."""
    return number if factor == 1 else float(f"{number * factor:.15g}")


def _multiplied(node: Node, factor: float) -> Node:
    if factor == 1:
        return node
    return Number(_times(node.value, factor)) if isinstance(node, Number) else Product(((1, node), (1, Number(factor))))


def _converted(node: Node, factor: float) -> tuple[Node, int]:
    """Also gives the power of money in it: 1 for an amount, 0 for a ratio. A number added to an amount is one."""
    match node:
        case Number():
            return node, 0
        case Name(name):
            return node, int(name in FIGURES)
        case Product(factors):
            parts = [(sign, *_converted(part, factor)) for sign, part in factors]
            return Product(tuple((sign, part) for sign, part, _ in parts)), sum(sign * p for sign, _, p in parts)
        case Sum(terms):
            parts = [(sign, *_converted(part, factor)) for sign, part in terms]
            power = next((p for _, _, p in parts if p), 0)
            return Sum(tuple((sign, _multiplied(part, _raised(factor, power - p))) for sign, part, p in parts)), power


def _raised(factor: float, power: int) -> float:
    # A formula may multiply dozens of amounts, and Python raises where a float would overflow.
    return float(factor ** max(-15, min(15, power)))


@lru_cache(maxsize=4096)
def _in_scale(formula: str, low: float | None, high: float | None, factor: float) -> Terms:
    listed = covenant_tree(formula)
    tree, power = _converted(listed, factor)
    if tree != listed:
        formula = write(tree, lambda name: name.name).translate(_TO_ASCII)
    elif not formula.isprintable():
        formula = " ".join(formula.split())
    has_amounts = bool(power and (low or high)) or _converted(listed, 2)[0] != listed
    low, high = (limit and _times(limit, _raised(factor, power)) for limit in (low, high))
    return Terms(formula, tree, low, high, has_amounts)


def terms_for(listed: Listed, statement: Statement) -> Terms:
    factor = listed.filing["scale"] / statement.filing["scale"]
    return _in_scale(listed.terms["formula"], listed.terms.get("min"), listed.terms.get("max"), factor)
