"""The notes as columns of amounts, each with what its headings say and which of its lines add up to which."""

import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field, replace
from typing import TypeVar

from peerline.readers.statements.notes.document import Box, Document, Grid, Paragraph
from peerline.readers.statements.notes.headings import PERCENT, Heading, heading_of, is_year, squeezed, words
from peerline.readers.values import is_dash, parse_number

Kind = TypeVar("Kind")

TOTAL = words("^$|^รวม|ยอดรวม|สุทธิ|ปลาย(ปี|งวด)|คงเหลือ|^ณ|^total|^net|net$|^balance|^(as )?at[0-9a-z]")
_LESS = words(r"^\(?หัก(?!ณ)|^less")
_PERCENT = words("ร้อยละ|%|per ?cent")
_REFERENCES = words("^หมายเหตุฯ?$|^notes?$")
_TITLE = re.compile(r"(?:(?:หมายเหตุ|note) ?)?([0-9]{1,2})[.)]? ?([^0-9.,%) ].{2,150})", re.IGNORECASE)
_CONTINUED = re.compile(r" ?\((?:ต่อ|cont[a-z'’.]*)\)$", re.IGNORECASE)
# A label that breaks here says the opposite on its second row.
_NEGATION = re.compile(r"(ไม่(มี|มีการ|ได้|ใช่)?|\bno[nt]?-?)$", re.IGNORECASE)
_CAPTION_LENGTH = 70
# No table of real notes comes near these. They bound the work on one that is not real.
_MAX_ROWS, _MAX_CELLS, _MAX_HEADINGS, _MAX_PARTS = 400, 40, 12, 60


@dataclass(eq=False, slots=True)
class Note:
    number: str = ""
    title: str = ""
    paragraphs: list[str] = field(default_factory=list)
    columns: list["Column"] = field(default_factory=list)

    @property
    def name(self) -> str:
        return self.number or repr(self.title[:60])


@dataclass(eq=False, slots=True)
class Line:
    row: int
    label: str
    """With the rows just above that have no amounts, since a long label runs over several."""
    key: str  # its own row's label, squeezed
    above: tuple[str, ...]  # the squeezed rows without amounts, nearest first
    amount: float
    step: float  # of its last printed digit
    is_percent: bool
    is_dashed: bool  # as an entry of a list
    parts: list["Line"] = field(default_factory=list)
    heading: str = ""  # the nearest of `above`, if the line is still under it

    @property
    def text(self) -> str:
        return squeezed(self.label)

    def leaves(self) -> Iterator["Line"]:
        for part in self.parts:
            yield from part.leaves() if part.parts else [part]

    def classed(self, kind_of: Callable[[str], Kind | None]) -> Iterator[tuple["Line", Kind | None]]:
        """Each leaf, with the kind that its own words, its subtotal's or its heading's give it."""
        for part in self.parts:
            own = kind_of(part.key)
            for leaf, kind in part.classed(kind_of) if part.parts else [(part, own)]:
                kinds = (kind, own, kind_of(leaf.text), kind_of(leaf.heading))
                yield leaf, next((each for each in kinds if each is not None), None)


@dataclass(eq=False, slots=True)
class Column:
    note: Note
    intro: str  # the squeezed paragraph before its table
    header: str  # its squeezed header cells
    heading: Heading
    table: list["Column"]  # itself and those beside it
    lines: list[Line] = field(default_factory=list)

    def beside(self) -> list["Column"]:
        """The table's columns of the same basis and date, itself included."""
        return [other for other in self.table if other.heading == self.heading]

    def totals(self) -> Iterator[Line]:
        return (line for line in self.lines if line.parts)


def read_notes(document: Document) -> list[Note]:
    notes = [Note()]
    before: list[str] = []  # the paragraphs since the last table
    for block in map(_unboxed, document.blocks):
        if isinstance(block, Grid):
            _read_table(block, notes[-1], before)
            before = []
        elif note := _new_note(block, notes[-1]):
            notes.append(note)
            before = []
        else:
            notes[-1].paragraphs.append(block.text)
            before.append(block.text)
    for column in (column for note in notes for column in note.columns):
        _find_sums(column.lines)
        _find_headings(column.lines)
    return notes


def _unboxed(block: Paragraph | Grid) -> Paragraph | Grid:
    """Some auditors shade a note's title, by putting it in a table of its own."""
    if isinstance(block, Grid) and len(rows := list(filter(None, block.rows))) == 1 and len(rows[0]) <= 2:
        return Paragraph(" ".join(box.text for box in rows[0]), is_heading=False)
    return block


def _new_note(paragraph: Paragraph, current: Note) -> Note | None:
    text = _CONTINUED.sub("", paragraph.text)
    if match := _TITLE.fullmatch(text):
        is_date = heading_of(text[:25]).month is not None
        return None if is_date or match[1] == current.number else Note(match[1], match[2].strip())
    is_title = paragraph.is_heading and len(text) <= _CAPTION_LENGTH and not text[0].isdigit()
    # Where the notes' numbers are typed, a styled heading is only a part of one.
    return Note("", text) if is_title and not current.number and text != current.title else None


def _amount(text: str) -> float | None:
    return 0.0 if is_dash(text) else parse_number(text.rstrip("*% "))


def _around(before: list[str]) -> Heading:
    """Captions give a table anything. A sentence gives only its date, since it may mention any basis or amount."""
    around = Heading()
    for text in before[-4:]:
        said = heading_of(text)
        around = (said if len(text) <= _CAPTION_LENGTH else replace(said, basis=None, scale=None)).under(around)
    return around


def _read_table(grid: Grid, note: Note, before: list[str]) -> None:
    rows = [row[:_MAX_CELLS] for row in grid.rows[:_MAX_ROWS] if row]
    table = _Table(note, squeezed(before[-1]) if before else "", _around(before))
    for number, row in enumerate(rows):
        amounts = [box for box in row if box.start and _amount(box.text) is not None]
        if amounts and not all(is_year(box.text) for box in amounts):
            table.add_amounts(number, row, amounts)
        elif row[-1].start and not (len(row) == 1 and table.is_label(row[0])):
            table.add_header(row)
        else:
            runs_on = number + 1 < len(rows) and rows[number + 1][0].text.startswith(("และ", "and "))
            table.add_label(row[0].text, may_open=not runs_on)


class _Table:
    """Takes a table's rows in order. A header or a date below some amounts begins a new set of columns."""

    def __init__(self, note: Note, intro: str, around: Heading) -> None:
        self._note, self._intro, self._around = note, intro, around
        self._headers: list[Box] = []
        self._above: list[str] = []
        self._run_on: list[str] = []
        self._columns: dict[tuple[Box, ...], Column] = {}
        self._beside: list[Column] = []
        self._amounts_start: int | None = None

    def is_label(self, box: Box) -> bool:
        """Whether a lone cell is an indented label."""
        return self._amounts_start is not None and box.end <= self._amounts_start

    def add_header(self, row: list[Box]) -> None:
        said = [heading_of(box.text) for box in row]
        if self._columns:
            if all(one == Heading() for one in said):
                return  # the terms of a loan, running on in the middle of the table
            self._begin()
            # A second header often repeats only what changes.
            self._headers = [old for old in self._headers if not _is_replaced(old, said)]
        for box, heading in zip(row, said, strict=True):
            if box.start:
                self._headers = [*self._headers[-_MAX_CELLS * _MAX_HEADINGS :], box]
            else:
                self._around = heading.under(self._around)
            if heading.scale and len(row) == 1:
                self._around = Heading(scale=heading.scale).under(self._around)

    def add_label(self, text: str, may_open: bool) -> None:
        said = heading_of(text)
        if may_open and len(text) <= _CAPTION_LENGTH + 20 and (said.year or said.basis or said.scale):
            self._begin()
            self._around = said.under(self._around)
        else:
            self._above = [squeezed(text), *self._above[:_MAX_HEADINGS]]
            self._run_on = [*self._run_on[-2:], text]

    def add_amounts(self, number: int, row: list[Box], amounts: list[Box]) -> None:
        own = " ".join(box.text for box in row if box not in amounts)[:300]
        if self._run_on and _NEGATION.search(self._run_on[-1]):
            own = f"{self._run_on.pop()} {own}"
        label, key = " ".join([*self._run_on, own]).strip(), squeezed(own)
        self._run_on = []
        self._amounts_start = amounts[0].start
        for box in amounts:
            column = self._column(box)
            if _REFERENCES.search(column.header) or (column.lines and column.lines[-1].row == number):
                continue
            amount = _amount(box.text) or 0.0
            places = len(re.sub(r"[^.]*\.?|\D", "", box.text, count=1).rstrip(")*% -"))
            is_percent = "%" in box.text or column.heading.scale == PERCENT or bool(_PERCENT.search(column.header))
            amount = -abs(amount) if _LESS.search(key) or _LESS.search(squeezed(label)) else amount
            above, is_dashed = tuple(self._above), own.startswith(("-", "–", "•"))
            column.lines.append(Line(number, label, key, above, amount, 10.0**-places, is_percent, is_dashed))

    def _begin(self) -> None:
        self._columns, self._beside = {}, []

    def _column(self, box: Box) -> Column:
        middle = (box.start + box.end) / 2
        over = tuple(header for header in self._headers if header.start <= middle < header.end)
        key = over or (Box("", box.start, box.end),)
        if key not in self._columns:
            heading = self._around
            for text in (*(header.text for header in over), " ".join(header.text for header in over)):
                heading = heading_of(text).under(heading)
            header = squeezed("".join(header.text for header in over))
            self._columns[key] = column = Column(self._note, self._intro, header, heading, self._beside)
            self._beside.append(column)
            self._note.columns.append(column)
        return self._columns[key]


def _is_replaced(old: Box, said: list[Heading]) -> bool:
    was = heading_of(old.text)
    return any((was.basis and new.basis) or (was.year and new.year) or (was.months and new.months) for new in said)


def _find_sums(lines: list[Line]) -> None:
    """Gives each subtotal the lines just above it that add up to it."""
    open_lines: list[Line] = []
    for line in lines:
        is_total = bool(TOTAL.search(line.key))
        total, count = 0.0, 0
        for taken, part in enumerate(reversed(open_lines[-_MAX_PARTS:]), 1):
            total += part.amount
            # Rounded parts may miss their total by one, which would prove nothing of an unlabelled line.
            slack = line.step * (1.01 if is_total and abs(line.amount) > 50 * line.step else 0.01)
            if abs(total - line.amount) <= slack and (is_total or (taken > 1 and line.amount)):
                if count and part.amount:
                    break
                count = taken  # nil lines above belong to it too
        if count:
            line.parts = open_lines[-count:]
            del open_lines[-count:]
        open_lines.append(line)


def _find_headings(lines: list[Line]) -> None:
    """A heading ends at a subtotal, or where the dashes of its lines end."""
    above: tuple[str, ...] = ()
    heading, is_dashed = "", False
    for line in lines:
        if line.above != above:
            above, heading, is_dashed = line.above, line.above[0], line.is_dashed
        elif is_dashed and not line.is_dashed:
            heading = ""
        line.heading = heading
        if line.parts:
            heading = ""
