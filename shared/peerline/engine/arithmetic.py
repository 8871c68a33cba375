"""Evaluates a formula for many statements at once. NaN stands for unknown."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np

from peerline.catalogue.formula import Name, Node, Product, Sum
from peerline.catalogue.status import Flags, Floats

# 0.1 + 0.2 − 0.3 is not quite zero in binary, and a ratio over that residue would be huge and look real.
_RESIDUE = 1e-14
_TINY = 1e-30
_ZERO = np.float64(0)


def either(condition: Any, this: Any, otherwise: Floats) -> Floats:
    """As `np.where`, but numbers stay numbers: arithmetic on them is many times quicker than on arrays of one."""
    if type(condition) is np.bool_:
        return this if condition else otherwise
    return np.where(condition, this, otherwise)


def without_residue(total: Floats, size: Floats) -> Floats:
    """`size` is the sum of the sizes of the amounts that went into `total`."""
    return either(abs(total) <= _RESIDUE * size, _ZERO, total)


@dataclass(slots=True)
class Arithmetic:
    """One evaluation, which remembers where it divided by zero or by a negative amount."""

    read: Callable[[Name], Floats]
    zero: Flags | np.bool_ = np.False_
    negative: Flags | np.bool_ = np.False_

    def value(self, node: Node) -> Floats:
        if isinstance(node, Name):
            return self.read(node)
        if isinstance(node, Sum):
            return self._sum(node.terms)
        return self._product(node.factors) if isinstance(node, Product) else np.array(node.value)

    def _sum(self, terms: tuple[tuple[int, Node], ...]) -> Floats:
        total = self.value(terms[0][1])
        total, size = total if terms[0][0] > 0 else -total, abs(total)
        for sign, term in terms[1:]:
            amount = self.value(term)
            total, size = total + amount if sign > 0 else total - amount, size + abs(amount)
        return without_residue(total, size)

    def _product(self, factors: tuple[tuple[int, Node], ...]) -> Floats:
        result = self.value(factors[0][1])
        for power, factor in factors[1:]:
            amount = self.value(factor)
            result = result * amount if power > 0 else self.divided(result, amount)
        return result

    def divided(self, above: Floats, below: Floats) -> Floats:
        zero = abs(below) < _TINY
        self.zero, self.negative = self.zero | zero, self.negative | (below < 0)
        # Dividing by one instead keeps NaN for the unknown alone.
        return above / (below + zero)
