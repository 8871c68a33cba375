"""One period of a filing, as the notes must agree with it and may add to it."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from itertools import chain, combinations
from typing import Any

from peerline.catalogue import RATIOS
from peerline.catalogue.items import ITEMS
from peerline.catalogue.wording import Said, amount
from peerline.filings.drafts import Draft
from peerline.readers.statements.notes.columns import Column, Line, Note
from peerline.readers.statements.notes.headings import Heading, squeezed

# What is unclear may move an item by this much, and leave it known.
SLIGHT = 0.05
_MAX_LINES = 16


@dataclass(frozen=True, slots=True)
class Figure:
    """What a table gives for an item or a reported ratio, whether or not it ties."""

    name: str
    amount: float  # as printed
    column: Column

    def names(self) -> tuple[str, str]:
        known = ITEMS.get(self.name) or RATIOS[self.name]
        return known.en, known.th


@dataclass(frozen=True, eq=False, slots=True)
class FaceLine:
    text: str  # squeezed
    place: str
    amount: float
    items: list[str]


class Face:
    def __init__(self, draft: Draft, body: dict[str, Any], file: str) -> None:
        self.draft, self.body, self._file = draft, body, file
        self.items: dict[str, float] = body.setdefault("items", {})
        self.is_comparative = body is not draft.fields
        self.summed_from: set[Note] = set()  # the notes whose movements make its capitalized interest
        self.balances = list(self._balances())

    def _balances(self) -> Iterator[FaceLine]:
        for statement in self.draft.statements:
            if self.body["period_end"] in statement["columns"]:
                at = statement["columns"].index(self.body["period_end"])
                for line in statement["lines"]:
                    if (value := line["amounts"][at]) and line["adds_up"] is None:
                        yield FaceLine(squeezed(line["label"]), line["place"], value, line["items"])

    def fits(self, heading: Heading) -> bool:
        """Whether nothing in a heading speaks of another basis or date."""
        year, month = map(int, self.body["period_end"].split("-")[:2])
        if heading.basis not in (None, self.draft.fields.get("basis", "consolidated")):
            return False
        if heading.year is None or heading.month is None:
            return heading.year in (None, year)
        return heading.year * 12 + heading.month == year * 12 + month

    def own(self, columns: Iterable[Column]) -> list[Column]:
        return [column for column in columns if self.fits(column.heading)]

    def scaled(self, printed: float, column: Column) -> float:
        scale = self.draft.fields.get("scale", 1)
        return round(printed * (column.heading.scale or scale) / scale, 6)  # type: ignore[no-any-return]

    def ties(self, printed: float, line: Line, column: Column, face_amount: float) -> bool:
        """Within the last digit of the coarser of the two, and a half more for parts that were rounded apart."""
        slack = 1.5 * max(self.scaled(line.step, column), 1)
        return abs(self.scaled(printed, column) - face_amount) <= min(slack, SLIGHT * abs(face_amount))

    def covered(self, printed: float, line: Line, column: Column, lines: list[FaceLine]) -> frozenset[FaceLine]:
        """The balance-sheet lines that together make a note's amount: a few, or all but a few."""
        few = [frozenset(some) for size in range(4) for some in combinations(lines[:_MAX_LINES], size)]
        for some in chain(few, (frozenset(lines) - rest for rest in few if len(rest) < 3)):
            if some and self.ties(printed, line, column, sum(one.amount for one in some)):
                return some
        return frozenset()

    def source(self, *found: tuple[Column, Iterable[Line]]) -> str:
        places = (
            f"note {column.note.name}: {' + '.join(line.label[:80] or 'total' for line in lines)}"
            for column, lines in found
        )
        return f"{self._file}, {'; '.join(places)}"[:2000]

    def state(self, name: str, value: float, source: str) -> None:
        """Settles an item or a reported ratio, and withdraws the doubts that were about it alone."""
        (self.items if name in ITEMS else self.body.setdefault("reported", {}))[name] = round(value, 6) + 0.0
        self.body.setdefault("sources", {})[name] = source
        doubts = self.body.get("doubts", [])
        for doubt in [doubt for doubt in doubts if doubt["items"] == [name]]:
            doubts.remove(doubt)
            if doubt["text"] in self.draft.warnings:
                self.draft.warnings.remove(doubt["text"])

    def doubt(self, en: str, th: str, *names: str) -> None:
        if self.is_comparative:
            en, th = f"comparative: {en}", f"ข้อมูลเปรียบเทียบ: {th}"
        self.draft.doubt(Said(en, th), names, self.body)

    def doubt_untied(self, figures: Iterable[Figure]) -> None:
        """Says what the notes give for this period and was not taken."""
        known = {*self.items, *self.body.get("reported", ())}
        for figure in figures:
            if figure.name not in known and not self.is_comparative and self.fits(figure.column.heading):
                known.add(figure.name)
                (en, th), note, value = figure.names(), figure.column.note.name, amount(figure.amount)
                self.doubt(
                    f"{en} was not taken from note {note}, which gives {value}: "
                    "its table does not tie to the statements or to its own amounts",
                    f"ไม่ได้ใช้{th}จากหมายเหตุ {note} ซึ่งแสดงไว้ {value} เพราะตารางกระทบยอดกับงบการเงินหรือยอดในตารางเองไม่ได้",
                    figure.name,
                )


def disjoint(covers: Iterable[frozenset[FaceLine]]) -> list[frozenset[FaceLine]]:
    """The widest first, so that no line counts twice."""
    chosen: list[frozenset[FaceLine]] = []
    for cover in sorted(covers, key=len, reverse=True):
        if cover and all(cover.isdisjoint(other) for other in chosen):
            chosen.append(cover)
    return chosen
