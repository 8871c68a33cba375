"""Formulas: parsed into a small tree, never passed to `eval`."""

import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from decimal import Decimal
from typing import Literal

MAX_LENGTH = 500
MAX_DEPTH = 20

# When a name is read: in the period itself, as the mean of now and a year ago, or a year ago.
Timing = Literal["now", "average", "prior"]


@dataclass(frozen=True, slots=True)
class Number:
    value: float


@dataclass(frozen=True, slots=True)
class Name:
    name: str
    timing: Timing = "now"


@dataclass(frozen=True, slots=True)
class Sum:
    terms: tuple[tuple[int, "Node"], ...]  # each with its sign


@dataclass(frozen=True, slots=True)
class Product:
    factors: tuple[tuple[int, "Node"], ...]  # each with its power: 1 multiplies, -1 divides


Node = Number | Name | Sum | Product

_TOKEN = re.compile(r"[0-9]+(?:\.[0-9]+)?|[A-Za-z_][A-Za-z0-9_.]*|\S")
_OPERATORS = str.maketrans("×÷−", "*/-")


class _Parser:
    def __init__(self, text: str, timings: bool) -> None:
        self.tokens = [(match[0], match.start() + 1) for match in _TOKEN.finditer(text.translate(_OPERATORS))]
        self.tokens.append(("", len(text) + 1))
        self.at = 0
        self.timings = timings

    def take(self, *wanted: str) -> str | None:
        token = self.tokens[self.at][0]
        if token not in wanted:
            return None
        self.at += 1
        return token

    def unexpected(self, wanted: str) -> ValueError:
        token, position = self.tokens[self.at]
        return ValueError(f"expected {wanted} at character {position}, found {repr(token) if token else 'the end'}")

    def sum(self, depth: int) -> Node:
        terms = [(1, self.product(depth))]
        while operator := self.take("+", "-"):
            terms.append((1 if operator == "+" else -1, self.product(depth)))
        return Sum(tuple(terms)) if len(terms) > 1 else terms[0][1]

    def product(self, depth: int) -> Node:
        factors = [(1, self.atom(depth))]
        while operator := self.take("*", "/"):
            factors.append((1 if operator == "*" else -1, self.atom(depth)))
        return Product(tuple(factors)) if len(factors) > 1 else factors[0][1]

    def atom(self, depth: int) -> Node:
        if depth > MAX_DEPTH:
            raise ValueError(f"nested more than {MAX_DEPTH} deep")
        if self.take("-"):
            return Sum(((-1, self.atom(depth + 1)),))
        if self.take("("):
            inner = self.sum(depth + 1)
            if not self.take(")"):
                raise self.unexpected("')'")
            return inner
        token = self.tokens[self.at][0]
        if not token.isascii() or not token[:1].isalnum():
            raise self.unexpected("a name, a number or '('")
        self.at += 1
        if token[0].isdigit():
            return Number(float(token))
        if self.timings and token in ("average", "prior") and isinstance(inner := self.atom(depth + 1), Name):
            return Name(inner.name, "average" if token == "average" else "prior")
        return Name(token)


def parse(text: str, *, timings: bool = False) -> Node:
    """Arithmetic and brackets; with `timings`, also `average(name)` and `prior(name)`."""
    if len(text) > MAX_LENGTH:
        raise ValueError(f"longer than {MAX_LENGTH} characters")
    parser = _Parser(text, timings)
    tree = parser.sum(0)
    if parser.take("") is None:
        raise parser.unexpected("+, -, * or /")
    return tree


def names(node: Node) -> Iterator[Name]:
    match node:
        case Name():
            yield node
        case Sum(parts) | Product(parts):
            for _, part in parts:
                yield from names(part)


def write(node: Node, label: Callable[[Name], str]) -> str:
    """The formula in words, with each name as `label` gives it."""

    def bracketed(part: Node, *kinds: type) -> str:
        return f"({write(part, label)})" if isinstance(part, kinds) else write(part, label)

    match node:
        case Number(value):
            return f"{Decimal(f'{value:.15g}'):f}"
        case Name():
            return label(node)
        case Sum(terms):
            text = " ".join(f"{'+' if sign > 0 else '−'} {bracketed(term, Sum)}" for sign, term in terms)
            return text.removeprefix("+ ")
        case Product(factors):
            text = " ".join(f"{'×' if power > 0 else '/'} {bracketed(part, Sum, Product)}" for power, part in factors)
            return text.removeprefix("× ")
