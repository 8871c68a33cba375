"""A statement as it was printed. Every format is transcribed into this, and the accountant reads nothing else."""

import math
from collections.abc import Hashable, Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from datetime import date
from typing import Literal

from peerline.readers.statements.vocabulary import Vocabulary

Kind = Literal["position", "income", "cash_flow"]
KINDS: tuple[Kind, ...] = ("position", "income", "cash_flow")


@dataclass(slots=True, eq=False)
class Line:
    """One row in one column."""

    label: str
    value: float
    place: str  # its cell, or its concept
    vocabulary: Vocabulary
    wordings: Sequence[str]  # the ways to read it, the likeliest first; a concept's name is one
    own: str = ""  # the part of the label that is on the row of the amount
    heading: str = ""  # the nearest row above that has no amounts
    caption: str | None = None  # set on a line that only opens a part of the statement
    blank: bool = False
    standard: bool = False  # whether a taxonomy defines its concept
    beside: tuple[float, ...] = ()  # the row's amounts in the other columns
    row: Hashable = None  # the same in every column

    # The rest is the accountant's work.
    amount: float = field(init=False)  # signed as it bears on its section's total, on profit or on cash
    meaning: str | None = None
    parts: list["Line"] = field(default_factory=list)
    adds_up: bool | None = None  # None unless it is a subtotal
    items: list[str] = field(default_factory=list)

    def __post_init__(self) -> None:
        self.amount = self.value

    def __str__(self) -> str:
        return f"{self.place} {self.label[:120]!r}" if self.label and self.label not in self.place else self.place

    def means(self, table: str) -> str | None:
        return self.vocabulary.meaning(table, *self.wordings)

    def says(self, trait: str) -> bool:
        """Whether any of its wordings does."""
        return any(self.vocabulary.says(trait, wording) for wording in self.wordings)

    def starts(self, trait: str) -> bool:
        """Whether the words on its own row do."""
        return self.vocabulary.says(trait, self.own)

    def is_bare(self) -> bool:
        return not self.caption and (not self.own or self.starts("bare_total"))

    def is_hollow(self) -> bool:
        """Whether it is the total of a section whose lines are not printed."""
        return bool(self.amount) and not self.parts and (self.meaning or "").startswith("total_")

    def tree(self) -> Iterator["Line"]:
        """All that it sums, in the printed order, and then itself."""
        for part in self.parts:
            yield from part.tree()
        yield self

    def leaves(self) -> list["Line"]:
        return [line for line in self.tree() if not line.parts and line is not self]

    def gap(self) -> float:
        return abs(self.amount - total(self.parts)) if self.adds_up is False else 0

    def turn(self) -> None:
        for line in self.tree():
            line.amount, line.beside = -line.amount, tuple(-amount for amount in line.beside)


@dataclass(slots=True)
class Statement:
    """One column of one statement."""

    kind: Kind
    end: date
    months: int  # 0 for a balance sheet
    place: str
    lines: list[Line] = field(default_factory=list)
    rounding: float = 1  # of its amounts
    laid_out: bool = True  # false where its lines were picked from loose facts, so that a total may stand alone
    thai_form: bool = False  # in which total revenues hold other income and gains too


# What the notes say, by the name of an item or of a figure in xbrl/concepts.toml.
Notes = dict[str, Line]


def total(lines: Iterable[Line]) -> float:
    return math.fsum(line.amount for line in lines)


def sum_of(parts: list[Line]) -> Line:
    """A subtotal that the statement does not print."""
    place = " + ".join(line.place for line in parts)
    return Line("", total(parts), place, parts[0].vocabulary, [], parts=parts, adds_up=True)


def meaning(lines: Iterable[Line], *meanings: str | None) -> list[Line]:
    return [line for line in lines if line.meaning in meanings and not line.caption]


def last(lines: Iterable[Line], *meanings: str) -> Line | None:
    return next((line for line in reversed(meaning(lines, *meanings)) if not line.blank), None)
