"""Evaluates a formula for many statements at once. NaN stands for unknown."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from peerline.catalogue.formula import Name, Node, Number, Product, Sum
from peerline.catalogue.status import Flags, Floats

# 0.1 + 0.2 − 0.3 is not quite zero in binary, and a ratio over that residue would be huge and look real.
_RESIDUE = 1e-14
_TINY = 1e-30


def without_residue(total: Floats, size: Floats) -> Floats:
    """`size` is the sum of the sizes of the amounts that went into `total`."""
    return np.where(np.abs(total) <= _RESIDUE * size, 0.0, total)


@dataclass(slots=True)
class Arithmetic:
    """One evaluation, which remembers where it divided by zero or by a negative amount."""

    read: Callable[[Name], Floats]
    zero: Flags | np.bool_ = np.False_
    negative: Flags | np.bool_ = np.False_

    def value(self, node: Node) -> Floats:
        match node:
            case Name():
                return self.read(node)
            case Number(number):
                return np.array(number)
            case Sum(terms):
                return self._sum(terms)
            case Product(factors):
                return self._product(factors)

    def _sum(self, terms: tuple[tuple[int, Node], ...]) -> Floats:
        total = self.value(terms[0][1])
        total, size = total if terms[0][0] > 0 else -total, np.abs(total)
        for sign, term in terms[1:]:
            amount = self.value(term)
            total, size = total + amount if sign > 0 else total - amount, size + np.abs(amount)
        return without_residue(total, size)

    def _product(self, factors: tuple[tuple[int, Node], ...]) -> Floats:
        result = self.value(factors[0][1])
        for power, factor in factors[1:]:
            amount = self.value(factor)
            result = result * amount if power > 0 else self.divided(result, amount)
        return result

    def divided(self, above: Floats, below: Floats) -> Floats:
        zero = np.abs(below) < _TINY
        self.zero, self.negative = self.zero | zero, self.negative | (below < 0)
        # Dividing by one instead keeps NaN for the unknown alone.
        return above / (below + zero)
