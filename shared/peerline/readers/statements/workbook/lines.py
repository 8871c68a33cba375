"""The lines of one statement in one column, their arithmetic, and what is read from them."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field

from peerline.catalogue.wording import amount


@dataclass(slots=True, eq=False)
class Line:
    label: str
    own: str  # the part of the label that is on the row of the amount
    wordings: list[str]
    value: float
    cell: str
    blank: bool = False
    caption: str | None = None  # set on a line that only opens a part of the statement
    meaning: str | None = None

    def __str__(self) -> str:
        return f"{self.cell} {self.label[:120]!r}"


@dataclass(slots=True)
class Reading:
    """The items that one statement gives."""

    items: dict[str, float] = field(default_factory=dict)
    sources: dict[str, str] = field(default_factory=dict)
    warnings: list[str] = field(default_factory=list)
    unread: list[str] = field(default_factory=list)
    # Sums that are no items, but that another statement is checked against.
    hints: dict[str, float] = field(default_factory=dict)

    def put(self, item: str, lines: Sequence[Line], sign: int = 1) -> None:
        """States an item as the sum of some lines, if there are any."""
        if lines:
            self.state(item, sign * total(lines), " + ".join(line.cell for line in lines))

    def state(self, item: str, value: float, source: str) -> None:
        self.items[item] = round(value, 6) + 0.0
        self.sources[item] = source[:2000]

    def nil(self, item: str, proof: Line) -> None:
        """An item that has no line is zero, given a total that leaves no room for it."""
        if item not in self.items:
            self.state(item, 0, f"no such line, and the lines add up to {proof.cell}")

    def drop(self, item: str) -> None:
        self.items.pop(item, None)
        self.sources.pop(item, None)

    def pass_over(self, lines: Iterable[Line]) -> None:
        self.unread += [f"{line}: {amount(line.value)}" for line in lines if line.value]

    def mismatch(self, lines: Sequence[Line], stated: Line, consequence: str) -> None:
        self.warnings.append(
            f"{stated} is {amount(stated.value)}, but its lines add up to {amount(total(lines))}; {consequence}"
        )


def total(lines: Iterable[Line]) -> float:
    return math.fsum(line.value for line in lines)


def meaning(lines: Iterable[Line], *meanings: str | None) -> list[Line]:
    return [line for line in lines if line.meaning in meanings and not line.caption]


def agrees(values: Sequence[float], stated: float) -> bool:
    """Whether amounts add up to a total, allowing for each having been rounded."""
    is_coarse = abs(stated) > 1e5 or all(value == round(value) for value in (*values, stated))
    slack = (1 if is_coarse else 0.05) * math.sqrt(sum(map(bool, values)))
    return abs(math.fsum(values) - stated) <= slack + 1e-7 * abs(stated) + 1e-9


def adds_up(lines: Sequence[Line], stated: Line) -> bool:
    return agrees([line.value for line in lines], stated.value)


def sums_a_tail(lines: Sequence[Line], line: Line, least: int = 1) -> bool:
    """Whether a line is the sum of the last few before it."""
    return any(adds_up(lines[-count:], line) for count in range(least, min(len(lines), 60) + 1))
