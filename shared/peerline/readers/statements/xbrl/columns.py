"""The amounts of one date or one span, and the items that are read from them."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import NamedTuple

from peerline.catalogue.items import ITEMS
from peerline.catalogue.wording import amount
from peerline.readers.statements.xbrl.concepts import Formula, Rule, Taxonomy


class Line(NamedTuple):
    concept: str
    value: float
    rounding: float  # 1000 for an amount given in thousands
    members: str = ""  # its dimensions, where it has any

    def __str__(self) -> str:
        return f"{self.concept} [{self.members}]" if self.members else self.concept


class Figure(NamedTuple):
    value: float
    source: str
    concepts: tuple[str, ...] = ()
    rounding: float = 0

    def plus(self, other: "Figure", sign: int = 1) -> "Figure":
        term = f"({other.source})" if sign < 0 and " " in other.source else other.source
        source = f"{self.source} {'+' if sign > 0 else '-'} {term}".removeprefix(" + ").strip()
        value = round(self.value + sign * other.value, 6)
        return Figure(value, source, self.concepts + other.concepts, max(self.rounding, other.rounding))

    def equals(self, other: "Figure") -> bool:
        return abs(self.value - other.value) <= 1.5 * max(self.rounding, other.rounding)


NOTHING = Figure(0, "")


def total(lines: Iterable[Line]) -> Figure:
    figure = NOTHING
    for line in lines:
        term = Figure(abs(line.value), str(line), (line.concept,), line.rounding)
        figure = figure.plus(term, -1 if line.value < 0 else 1)
    return figure


def listed(lines: Iterable[Line]) -> str:
    return ", ".join(f"{line} ({amount(abs(line.value))})" for line in list(lines)[:8])


class DoubtfulFactError(Exception):
    """A concept is tagged, but its value cannot be trusted."""


@dataclass(slots=True)
class Column:
    taxonomy: Taxonomy
    lines: list[Line] = field(default_factory=list)  # in the report's order, with repeats and dimensions
    values: dict[str, Line] = field(default_factory=dict)  # for the whole entity, at their most precise
    faults: dict[str, str] = field(default_factory=dict)
    items: dict[str, Figure] = field(default_factory=dict)
    warnings: list[str] = field(default_factory=list)

    def add(self, line: Line) -> None:
        self.lines.append(line)
        if line.members:
            return
        known = self.values.setdefault(line.concept, line)
        # A note may repeat 250,587 as "251 billion".
        if abs(known.value - line.value) >= max(known.rounding, line.rounding):
            self.faults[line.concept] = f"is tagged as both {amount(known.value)} and {amount(line.value)}"
        elif line.rounding < known.rounding:
            self.values[line.concept] = line

    def weight(self) -> int:
        """How much of a statement this is."""
        return len(self.taxonomy.concepts & self.values.keys())

    def warn(self, warning: str) -> None:
        if warning not in self.warnings:
            self.warnings.append(warning)

    def _term(self, names: tuple[str, ...]) -> Figure | None:
        for name in names:
            if name in self.faults:
                raise DoubtfulFactError(f"{name} {self.faults[name]}")
            if line := self.values.get(name):
                return Figure(line.value, name, (name,), line.rounding)
            if name in self.items:
                return self.items[name]
        return None

    def _formula(self, formula: Formula) -> Figure | None:
        if any(not term.optional and not any(map(self._has, term.names)) for term in formula):
            return None
        figure = NOTHING
        for term in formula:
            if found := self._term(term.names):
                figure = figure.plus(found, term.sign)
        return figure if figure.source else None

    def _has(self, name: str) -> bool:
        return name in self.values or name in self.faults or name in self.items

    def candidates(self, rule: Rule) -> list[Figure]:
        """Every way to work a rule out, for a check to choose between."""
        return [found for step in rule for formula in step if (found := self.evaluate([[formula]]))]

    def evaluate(self, rule: Rule) -> Figure | None:
        try:
            for step in rule:
                if found := [figure for formula in step if (figure := self._formula(formula))]:
                    return max(found, key=lambda figure: abs(figure.value))
        except DoubtfulFactError as doubt:
            self.warn(f"{doubt}, so what depends on it is unknown")
        return None

    def figure(self, name: str) -> Figure | None:
        return self.evaluate(self.taxonomy.figures.get(name, []))

    def read(self, rules: dict[str, Rule]) -> None:
        for item, rule in rules.items():
            self.put(item, self.evaluate(rule))

    def put(self, item: str, figure: Figure | None) -> None:
        if figure and figure.value < 0 and ITEMS[item].negative == "refused":
            self.drop(item, f"{figure.source} is negative ({amount(figure.value)})")
        elif figure:
            self.items[item] = figure

    def drop(self, item: str, cause: str) -> None:
        self.items.pop(item, None)
        self.warn(f"{item} is unknown: {cause}")

    def whole_lines(self) -> list[Line]:
        """Each trustworthy amount of the whole entity, other than zero."""
        return [line for line in self.values.values() if line.value and line.concept not in self.faults]
