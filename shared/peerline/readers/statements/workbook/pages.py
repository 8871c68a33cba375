"""Cuts a sheet into pages: a heading, then rows of labels and amounts."""

import re
from collections import Counter
from dataclasses import dataclass, field, replace
from datetime import date

from peerline.readers.base import Cell, Sheet
from peerline.readers.statements.vocabulary import MAX_LABEL, Vocabulary
from peerline.readers.statements.workbook.headings import (
    Column,
    heading_text,
    months_in,
    read_columns,
    unit_in,
    years_in,
)
from peerline.readers.statements.workbook.rows import Row, join_labels
from peerline.readers.values import is_dash, parse_number, plain_text

# Far beyond any statement, and they bound the time spent on a sheet that is something else.
MAX_SHEET_ROWS = 3_000
MAX_SHEET_COLUMNS = 80

_NOTE = re.compile(r"(?:notes?|หมายเหตุ(?:ข้อ)?|and|และ|ถึง|[ก-ฮa-z](?![ก-๎a-z])|[-0-9.,;&() ])*", re.IGNORECASE)
_LETTER = re.compile(r"[A-Za-zก-ฮ]")
_PERIOD_LINE = re.compile(r"(?:as at|as of|for the|ณ ?วัน|ณ [0-9]|สำหรับ(?:ปี|งวด|รอบ)).*[0-9]")
_INDENT_PER_COLUMN = 100
_MAX_HEADING = 8  # rows


@dataclass(slots=True)
class _Cells:
    """One row of a sheet, without its empty cells."""

    index: int
    texts: dict[int, str]
    numbers: dict[int, float]
    periods: dict[int, str]  # cells that hold a year or a date

    @property
    def label(self) -> str:
        return next(iter(self.texts.values()), "")


@dataclass(slots=True)
class Page:
    sheet: str
    top: int
    kind: str | None  # a meaning in the `title` table
    titled: bool
    company: str | None = None
    columns: list[Column] = field(default_factory=list)
    rows: list[Row] = field(default_factory=list)


def _cells(index: int, row: list[Cell]) -> _Cells:
    cells = _Cells(index, {}, {}, {})
    for at, cell in enumerate(row[:MAX_SHEET_COLUMNS]):
        if cell == "":
            continue
        number = 0.0 if is_dash(cell) else parse_number(cell)
        if number is not None:
            cells.numbers[at] = number
            if 1990 <= number < 2600 and years_in(text := heading_text(cell)):
                cells.periods[at] = text
        elif isinstance(cell, str | date) and (text := str(cell)[:MAX_LABEL]).strip():
            if isinstance(cell, str) and _LETTER.search(text):
                cells.texts[at] = text
            if re.search(r"\d\d", text) and years_in(spelt := heading_text(cell)):
                cells.periods[at] = spelt
    return cells


class _Cutter:
    """Walks down a sheet. A title, or a row of years among the amounts, starts a page."""

    def __init__(self, sheet: Sheet, vocabulary: Vocabulary) -> None:
        self.sheet, self.vocabulary = sheet, vocabulary
        self.pages: list[Page] = []
        self.page = Page(sheet.name, 0, None, False)
        self.heading: list[_Cells] = []
        self.body: list[_Cells] = []
        self.general: list[str] = []
        self.years: set[float] = set()

    def cut(self) -> list[Page]:
        for index, row in enumerate(self.sheet.rows[:MAX_SHEET_ROWS]):
            cells = _cells(index, row)
            if cells.texts or cells.numbers or cells.periods:
                self._take(cells)
        self._finish()
        return self.pages

    def _take(self, cells: _Cells) -> None:
        is_alone = len(cells.numbers.keys() | cells.periods.keys()) <= 1
        if is_alone and self.vocabulary.says("footer", cells.label) and not self._title(cells):
            return
        if title := self._title(cells):
            if self.body:
                self._turn(cells.index)
            self.page.kind, self.page.titled = title, True
            self.heading.append(cells)
        elif self._is_heading_still() and len(cells.periods) > 1 and self._names_periods(cells, among_amounts=False):
            # What looked like the first amounts were jottings beside the heading.
            self.heading, self.body = self.heading + self.body, []
            self._take(cells)
        elif self._names_periods(cells, among_amounts=bool(self.body)):
            if self.body:
                self._turn(cells.index)
            self.years |= {cells.numbers[at] for at in cells.periods if at in cells.numbers}
            self.heading.append(cells)
        elif self.body or (cells.texts and self._has_amounts(cells) and not self._is_jotting(cells)):
            self.body.append(cells)
        else:
            self.heading.append(cells)

    def _title(self, cells: _Cells) -> str | None:
        if len(cells.numbers.keys() - cells.periods.keys()) > 1:
            return None
        return self.vocabulary.meaning("title", *(line for text in cells.texts.values() for line in text.splitlines()))

    def _is_general(self, text: str) -> bool:
        """Whether a text is about the whole page, and so no label."""
        spelt = heading_text(text)
        return bool(
            self.vocabulary.says("company", text)
            or _PERIOD_LINE.match(spelt)
            or re.match(r"\(?(?:unit\b|หน่วย ?:|หน่วย ?(?:พัน|ล้าน|บาท)|unaudited|ยังไม่ได้ตรวจสอบ)", spelt)
        )

    def _has_amounts(self, cells: _Cells) -> bool:
        start = min(cells.texts, default=-1)
        amounts = sum(at > start for at in cells.numbers)
        # One number beside a line of the heading is the number of the page.
        return amounts > 1 or (amounts == 1 and bool(cells.texts) and not self._is_general(cells.label))

    def _is_jotting(self, cells: _Cells) -> bool:
        """Whether a row's only numbers lie beyond the columns that the heading has dated."""
        dated = [max(row.periods) for row in self.heading if len(row.periods) > 1]
        return bool(dated) and min(cells.numbers) > max(dated) + 1

    def _is_heading_still(self) -> bool:
        has_periods = any(len(row.periods) > 1 for row in self.heading)
        return (
            0 < len(self.body) <= _MAX_HEADING
            and not has_periods
            and self.body[0].index - self.page.top <= _MAX_HEADING
        )

    def _names_periods(self, cells: _Cells, *, among_amounts: bool) -> bool:
        periods = [at for at in cells.periods if at > 0]
        others = cells.numbers.keys() - cells.periods.keys()
        if not periods or (others and (len(periods) == 1 or min(others) <= periods[-1] + 1)):
            return False
        years = {year for at in periods for year in years_in(cells.periods[at])}
        bare = {cells.numbers[at] for at in periods if at in cells.numbers}
        if not bare:
            return not among_amounts or len(periods) > 1
        # Amounts can look like years.
        if max(years) - min(years) > 2:
            return False
        if among_amounts:
            return len(periods) > 1 and len(bare) > 1 and bare <= self.years
        return not cells.texts or not any(len(row.periods) > 1 for row in self.heading)

    def _turn(self, index: int) -> None:
        """The rows after the last amounts belong to the new heading."""
        lead: list[_Cells] = []
        while self.body and not self._has_amounts(self.body[-1]) and index - self.body[-1].index <= _MAX_HEADING:
            lead.insert(0, self.body.pop())
        self._finish()
        self.page = Page(self.sheet.name, index, self.page.kind, False)
        self.heading, self.body = lead, []

    def _finish(self) -> None:
        page = self.page
        if not self.body or page.kind == "other":
            return
        above, general, captions = self._sorted_heading(self._last_label_column())
        previous = self.pages[-1] if self.pages and self.pages[-1].kind == page.kind else None
        if previous and not page.titled:
            said = " ".join(general)
            general += [line for line in self.general if not (months_in(line) and months_in(said))]
        self.general = general
        page.columns = self._over_amounts(read_columns(above, general))
        if previous:
            page.columns = _continued(page.columns, previous.columns, general)
        first = min((column.at for column in page.columns), default=MAX_SHEET_COLUMNS)
        rows = [row for cells in captions + self.body if (row := self._row(cells, first))]
        page.rows = join_labels(rows, self.vocabulary)
        self.pages.append(page)

    def _last_label_column(self) -> int:
        """Text to the right of the first full column of numbers is a jotting, and no label."""
        counts = Counter(at for row in self.body for at, number in row.numbers.items() if number)
        full = min((at for at in counts if at and counts[at] * 2 >= max(counts.values())), default=MAX_SHEET_COLUMNS)
        starts = (min(row.texts) for row in self.body if row.texts and self._has_amounts(row))
        return max((at for at in starts if at < full), default=0)

    def _sorted_heading(self, edge: int) -> tuple[dict[int, str], list[str], list[_Cells]]:
        """What stands above each column, what is said of the whole page, and the labels before the first amounts."""
        above: dict[int, str] = {}
        general: list[str] = []
        captions: list[_Cells] = []
        has_row_of_periods = any(len(cells.periods) > 1 for cells in self.heading)
        last_header = max((cells.index for cells in self.heading if max(cells.periods, default=0) > edge), default=0)
        for cells in self.heading:
            alone = len(cells.texts.keys() | cells.periods.keys()) == 1
            for at in sorted(cells.texts.keys() | cells.periods.keys()):
                text = cells.texts.get(at, "")
                for line in text.splitlines() if at <= edge or self._title(cells) else ():
                    if self.vocabulary.says("company", line):
                        self.page.company = self.page.company or plain_text(line)
                    elif cells.index < last_header or self._is_general(line) or self.vocabulary.meaning("title", line):
                        general.append(heading_text(line))
                if at <= edge:
                    is_label = cells.index >= last_header or self.vocabulary.meaning("caption", text)
                    if is_label and text and not self._is_general(text) and not self._title(cells):
                        captions.append(_Cells(cells.index, {at: text}, {}, {}))
                    elif not text or unit_in(heading_text(text)):
                        general.append(cells.periods.get(at) or heading_text(text))
                elif self.vocabulary.says("company", text):
                    self.page.company = self.page.company or plain_text(text)
                elif not self.vocabulary.meaning("title", *text.splitlines()):
                    spelt = cells.periods.get(at) or heading_text(text)
                    if alone and has_row_of_periods and at in cells.periods and _PERIOD_LINE.match(spelt):
                        general.append(spelt)
                    else:
                        above[at] = f"{above.get(at, '')} {spelt}".strip()
        return above, general, captions

    def _over_amounts(self, columns: list[Column]) -> list[Column]:
        """A heading merged over two cells may start one column away from its amounts."""
        counts = Counter(at for row in self.body for at in row.numbers)
        taken = {column.at for column in columns}
        moved = []
        for column in columns:
            near = [at for at in (column.at + 1, column.at - 1) if at not in taken and counts[at]]
            at = near[0] if near and counts[column.at] * 4 < counts[near[0]] and (
                near[0] > column.at or column is not columns[0] or counts[near[0]] * 2 > len(self.body)
            ) else column.at  # fmt: skip
            taken.add(at)
            moved.append(replace(column, at=at))
        return moved

    def _row(self, cells: _Cells, first: int) -> Row | None:
        parts = {at: text for at, text in cells.texts.items() if at < first and not _NOTE.fullmatch(plain_text(text))}
        amounts = {column.at: cells.numbers[column.at] for column in self.page.columns if column.at in cells.numbers}
        if not self.page.columns:  # its lines still show that it is a statement, whose refusal can then say why
            amounts = cells.numbers
        if not parts:
            is_page_number = len(amounts) == 1 < len(self.page.columns) and 0 < max(amounts.values()) < 100
            return Row(cells.index, "", 0, amounts) if amounts and not is_page_number else None
        start, text = next(iter(parts.items()))
        # Of a label in two languages, the first is enough.
        label = plain_text(" ".join(part for part in parts.values() if part.isascii() == text.isascii()))
        if not amounts and self.vocabulary.says("company", label):
            return None
        bullet = "- " if any(at < start and not number for at, number in cells.numbers.items()) else ""
        indent = start * _INDENT_PER_COLUMN + len(text) - len(text.lstrip())
        return Row(cells.index, bullet + label, indent, amounts)


def _continued(columns: list[Column], before: list[Column], general: list[str]) -> list[Column]:
    """A page that goes on with a statement need not repeat all of its heading."""
    if not columns:
        said = " ".join(general)
        ends = {column.end.year for column in before}
        return [replace(one, months=months_in(said) or one.months) for one in before if set(years_in(said)) <= ends]
    if [(one.at, one.end) for one in columns] != [(one.at, one.end) for one in before]:
        return columns
    return [
        replace(new, basis=new.basis or old.basis, unit=new.unit or old.unit, months=new.months or old.months)
        for new, old in zip(columns, before, strict=True)
    ]


def pages_of(sheet: Sheet, vocabulary: Vocabulary) -> list[Page]:
    return _Cutter(sheet, vocabulary).cut()
