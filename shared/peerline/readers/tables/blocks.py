"""Divides a sheet into blocks: rows of figures, with the headings and titles that apply to them."""

import re
from dataclasses import dataclass, field, replace
from itertools import chain, pairwise

from peerline.readers.base import Cell
from peerline.readers.tables.cells import is_unknown
from peerline.readers.tables.columns import DATING, FIELDS, FIGURES, HEADER_ROWS, PERIOD_PARTS, filing_column
from peerline.readers.tables.marks import Mark, is_dated, is_number, is_year, marks_of, period_of
from peerline.readers.tables.records import Row
from peerline.readers.tables.titles import Titles, is_footnote, read_titles, section_of
from peerline.readers.tables.units import parse_unit
from peerline.readers.tables.when import is_month_end, when_of
from peerline.readers.values import cell_text, parse_date

_NUMBERING = re.compile(r"\s*(?:\(?[0-9]{1,2}(?:\.[0-9]{1,2})*[.)]?\s+|(?:less|add)\b:?|หัก:? |บวก:? )", re.IGNORECASE)
_ROWS_SAMPLED, _MOST_SIDE_BY_SIDE = 200, 20
_MOST_HEADINGS = 20
_NAMING = ("field", "figure", "item", "value")

Filled = list[tuple[int, Cell]]


@dataclass
class Heading:
    index: int
    row: Row
    marks: dict[int, tuple[Mark, ...]]  # by column
    name: str | None = None  # the field that the row's label names, as in `Months, 12, 12`
    corner: Row = field(default_factory=list)  # its label, which may also give a unit or a year end
    is_tentative: bool = False  # capitals that are tickers only if no other heading tells the columns apart

    def has(self, *kinds: str) -> bool:
        return any(mark.kind in kinds for mark in chain(*self.marks.values()))

    @property
    def is_dated(self) -> bool:
        return any(map(is_dated, chain(*self.marks.values())))

    @property
    def is_main(self) -> bool:
        """Whether it lays out columns anew, where others only add to them."""
        return self.is_dated or self.has(*_NAMING) or (self.has("issuer") and len(self.marks) > 1)


@dataclass
class Block:
    headings: list[Heading] = field(default_factory=list)
    lines: list[Row] = field(default_factory=list)  # its own titles
    rows: list[tuple[int, Row]] = field(default_factory=list)
    titles: Titles = field(default_factory=Titles)
    stubs: dict[int, str] = field(default_factory=dict)  # the columns that hold a field, such as the issuer
    margin: int = 0  # its first column


def label_text(cell: Cell) -> str:
    """Without the numbering in `1. Revenue` or the verb in `Less: cost of sales`."""
    text = " ".join(cell_text(cell).split())
    return text[match.end() :].strip() if (match := _NUMBERING.match(text)) else text


def find_blocks(rows: list[Row], sheet: Titles) -> list[Block]:
    """Statements may stand side by side, under the titles of the first."""
    margins = _margins(rows)
    blocks: list[Block] = []
    for margin, end in zip(margins, [*margins[1:], None], strict=True):
        part = rows if len(margins) == 1 else [[""] * margin + row[margin:end] for row in rows]
        blocks += _blocks(part, replace(blocks[0].titles, section=sheet.section) if blocks else sheet, margin)
    return blocks


def _margins(rows: list[Row]) -> list[int]:
    """The first column, and each further one with labels to the right of other labels' figures."""
    top = rows[:_ROWS_SAMPLED]
    first = min((next(at for at, cell in enumerate(row) if cell != "") for row in top if any(row)), default=0)
    labelled = [
        (row, at)
        for row in top
        for at, cell in enumerate(row[:-1])
        if is_number(row[at + 1]) and filing_column(cell) in FIGURES
    ]
    labels = sorted({at for _, at in labelled})
    further = [at for left, at in pairwise(labels) if at > left + 1]
    return [first, *further[:_MOST_SIDE_BY_SIDE]]


def _blocks(rows: list[Row], sheet: Titles, margin: int) -> list[Block]:
    blocks, passed = [Block(margin=margin)], 0
    footnotes: list[Row] = []
    for index, row in enumerate(rows):
        filled = [(at, cell) for at, cell in enumerate(row) if cell != "" and cell_text(cell)]
        if all(is_unknown(cell) for _, cell in filled):
            continue
        block = blocks[-1]
        is_headed = len(blocks) > 1 or any(heading.is_main for heading in block.headings)
        if not is_headed and (passed := passed + 1) > HEADER_ROWS:
            return []
        if len(filled) == 1 and is_footnote(cell_text(filled[0][1])):
            (footnotes if is_headed else block.lines).append(row)
            continue
        heading = _heading(index, row, filled, blocks) if block.rows or len(block.headings) < _MOST_HEADINGS else None
        if not heading and is_headed and not _is_title(filled, block):
            block.rows.append((index, row))
            continue
        if block.rows:
            blocks.append(block := Block(stubs=block.stubs, margin=margin))
        if not heading:
            block.lines.append(row)
            continue
        if heading.is_main and not any(other.is_main for other in block.headings):
            block.stubs = {}
        block.headings.append(heading)
        block.stubs = block.stubs | _stubs(heading)
    return _completed(blocks, sheet, footnotes)


def _stubs(heading: Heading) -> dict[int, str]:
    fields = ((at, marks[0].cell) for at, marks in heading.marks.items() if marks[0].kind == "field")
    return {at: name for at, cell in fields if (name := filing_column(cell))}


def _is_title(filled: Filled, block: Block) -> bool:
    if len(filled) > 2 or any(not isinstance(cell, str) or is_number(cell) or is_unknown(cell) for _, cell in filled):
        return False
    if len(filled) == 2:
        return not block.stubs and bool(read_titles([[cell for _, cell in filled]]).says_something())
    text = filled[0][1]
    if block.stubs.get(filled[0][0], "name") != "name" and not section_of(text):
        return False
    # An item with no figures is no title, though it may speak of cash flow. "Assets" is one.
    return filing_column(label_text(text)) not in FIGURES or section_of(text) == "position"


def _heading(index: int, row: Row, filled: Filled, blocks: list[Block]) -> Heading | None:
    block, (first_at, first) = blocks[-1], filled[0]
    stubs = {at for at, name in block.stubs.items() if name != "name" or len(block.stubs) > 1}
    if any(at in stubs and filing_column(cell) not in FIELDS for at, cell in filled):
        return None
    name, rest = filing_column(first), filled[1:]
    if name in FIELDS and rest and _gives_a_field(name, rest):
        return Heading(
            index, row, {at: _field_marks(name, cell) for at, cell in rest if not is_unknown(cell)}, name, [first]
        )
    numbers = [cell for _, cell in filled if is_number(cell)]
    if numbers and not _are_periods(numbers, filled, blocks):
        return None
    marks = {at: found for at, cell in filled if (found := marks_of(cell))}
    if first_at not in marks:
        return None
    kinds = [found[0].kind for at, found in marks.items() if at != first_at]
    if _is_list_of_fields(marks[first_at][0].kind, kinds):
        return None
    heading = Heading(index, row, marks)
    if _is_label(first_at, marks, block.margin):
        heading.corner = [first]
        del marks[first_at]
    if heading.is_dated or sum(found[0].kind in _NAMING for found in marks.values()) > 1:
        return heading
    label = marks_of(first)[0].kind if heading.corner else None
    if label == "figure" and not section_of(first):
        return None
    if heading.has("issuer"):
        heading.is_tentative = label in ("unknown", "issuer")
        has_rows = len(blocks) > 1 or block.rows
        return None if len(marks) < 2 or (heading.is_tentative and has_rows and not section_of(first)) else heading
    if not marks or all(found[0].kind == "unknown" for found in marks.values()):
        return None
    is_beside_others = bool(block.headings) and not block.rows
    return heading if not heading.has("figure", "field") or is_beside_others or first_at > block.margin else None


def _is_label(at: int, marks: dict[int, tuple[Mark, ...]], margin: int) -> bool:
    """Whether a row's first cell stands over the labels, and not over figures."""
    kind, others = marks[at][0].kind, [found[0].kind for column, found in marks.items() if column != at]
    if kind in ("field", "item", "value") or ("item" in others and kind == "period_end"):
        return False
    if kind == "figure":
        return at == margin or (len(marks[at]) == 1 and "figure" not in others and "period_end" in others)
    if kind == "period_end":
        return at == margin or (
            not is_dated(marks[at][0]) and any(map(is_dated, chain(*marks.values()))) and at <= margin + 1
        )
    return at == margin or kind == "unknown" or (kind not in others and bool(others))


def _is_list_of_fields(first: str, others: list[str]) -> bool:
    """As in the title `Symbol, ACME, Sector, FOOD`."""
    return (
        first == "field"
        and len(others) % 2 == 1
        and set(others[1::2]) == {"field"}
        and not (set(others[::2]) & {*_NAMING, "period_end"})
    )


def _gives_a_field(name: str, rest: Filled) -> bool:
    """Whether a row that begins with a field's name goes on with its values, and not with other headers."""
    names = {filing_column(cell) for _, cell in rest} - {None}
    if names - ({"name", "group"} if name == "basis" else {"fiscal_year"} if name in PERIOD_PARTS else set()):
        return False
    marks = [mark for _, cell in rest for mark in marks_of(cell)]
    if any(mark.kind == "figure" for mark in marks):
        return False
    if name in PERIOD_PARTS or name in ("filed_at", "scale"):
        return True
    return not any(is_dated(mark) and (is_year(mark.cell) or not is_number(mark.cell)) for mark in marks)


def _field_marks(name: str, cell: Cell) -> tuple[Mark, ...]:
    if name not in DATING:
        return (Mark(name, cell),)
    if name.endswith("year") and re.fullmatch("[0-9]{2}", cell_text(cell)):
        return (Mark(name, f"ปี {cell_text(cell)}"),)
    return tuple(mark._replace(kind=name) if mark.kind == "period_end" else mark for mark in marks_of(cell))


def _are_periods(numbers: list[Cell], filled: Filled, blocks: list[Block]) -> bool:
    """2010 and 2540 may be amounts, and 45657 a date."""
    block, label = blocks[-1], filled[0][1]
    is_figure = filing_column(label_text(label)) in FIGURES and not section_of(cell_text(label))
    is_first = len(blocks) == 1 and not block.rows and not any(heading.is_dated for heading in block.headings)
    if not all(map(is_year, numbers)):
        return is_first and not is_figure and len(numbers) > 1 and all(map(_ends_a_month, numbers))
    if is_figure and sum(filing_column(cell) in FIGURES for _, cell in filled) == 1:
        return False
    years = {when.year for cell in numbers if (when := when_of(cell)) and when.year}
    if is_first or (len(years) > 1 and max(years) - min(years) < len(years)):
        return True
    if any(not is_number(cell) and any(map(is_dated, marks_of(cell))) for _, cell in filled):
        return True
    is_heading_label = is_number(label) or parse_unit(cell_text(label)) or filing_column(label) == "item"
    return bool(is_heading_label and not block.rows) or bool(section_of(cell_text(label)) and len(numbers) == 1)


def _ends_a_month(cell: Cell) -> bool:
    when = when_of(cell)
    return bool(when and (when.month or ((day := parse_date(cell)) and is_month_end(day))))


def _completed(blocks: list[Block], sheet: Titles, footnotes: list[Row]) -> list[Block]:
    if not blocks[-1].rows:
        last = blocks.pop()
        footnotes += last.lines
        # Rows such as the date of filing may stand last. They go to the block that laid the columns out.
        if head := next((one for one in reversed(blocks) if any(heading.is_main for heading in one.headings)), None):
            named = {heading.name for heading in head.headings}
            head.headings += [one for one in last.headings if one.name not in (None, *named) and _fits(one, head)]
    earlier: Block | None = None
    notes = read_titles(footnotes)
    passed_on = sheet
    for block in blocks:
        _sort_out_titles(block)
        own = read_titles([*block.lines, *(heading.corner for heading in block.headings)])
        is_new = any(heading.is_main for heading in block.headings)
        block.titles = own.under(passed_on).with_notes(notes)
        if own.ticker or (is_new and block.lines and earlier):
            block.titles.section = own.section or sheet.section
        if not earlier and _is_titled_for_its_use(block):
            block.titles.section, sheet = None, replace(sheet, section=None)
        if earlier:
            block.headings = (_inherited(block, earlier, own) + block.headings)[: 2 * _MOST_HEADINGS]
        # The unit of share prices says nothing of the statement that follows them.
        has_amounts = not earlier or (
            block.titles.section not in ("ratios", "relative")
            and any(filing_column(label_text(cell)) in FIGURES for _, row in block.rows[:100] for cell in row[:4])
        )
        passed_on = block.titles if has_amounts else replace(block.titles, units=passed_on.units)
        earlier = block
    return blocks


def _is_titled_for_its_use(block: Block) -> bool:
    """A sheet of amounts may be called `Ratio analysis` or `Growth study`."""
    section, has_scale = block.titles.section, any(unit.scale != 1 for _, unit in block.titles.units)
    says_per_cent = any(sign in cell_text(cell) for row in block.lines for cell in row for sign in ("%", "ร้อยละ"))
    return not says_per_cent and (section == "ratios" or (section == "relative" and has_scale))


def _fits(heading: Heading, block: Block) -> bool:
    return any(
        heading.marks.keys() >= {at for at in other.marks if is_dated(other.marks[at][0])}
        for other in block.headings
        if other.is_dated
    )


def _sort_out_titles(block: Block) -> None:
    """A row of one cell above the main heading, such as a unit or `Symbol, ACME`, speaks of every column."""
    dated = [heading for heading in block.headings if heading.is_dated]
    main = max(block.headings, key=lambda heading: (heading.is_main, len(heading.marks), heading.index), default=None)
    kept = []
    for heading in block.headings:
        if (heading.is_tentative and dated) or (main and _is_a_title(heading, main)):
            block.lines.append(heading.row)
        else:
            kept.append(heading)
    block.headings = kept


def _is_a_title(heading: Heading, main: Heading) -> bool:
    if len(heading.marks) != 1 or heading.has(*_NAMING):
        return False
    [(at, marks)] = heading.marks.items()
    if not main.is_main:
        return not heading.name or heading.name in ("issuer", "name", "scale", "currency")
    if main.marks.keys() - {column for column, found in main.marks.items() if found[0].kind == "item"} == {at}:
        return False
    if heading.index > main.index:
        return marks[0].kind == "unit"
    when = period_of(marks[0])
    if when and when.unreal:
        return False
    # One year may be merged over its quarters.
    return heading.name not in (None, "year") or not (when and when.year and not main.is_dated)


def _inherited(block: Block, earlier: Block, own: Titles) -> list[Heading]:
    named = {heading.name for heading in block.headings} | own.fields.keys()
    named |= {name for name, said in (("basis", own.bases), ("scale", own.units), ("issuer", own.ticker)) if said}
    if not any(heading.is_dated or (heading.is_main and not heading.name) for heading in block.headings):
        return [heading for heading in earlier.headings if heading.name is None or heading.name not in named]
    periods = [heading.marks for heading in block.headings if heading.is_dated]
    if any(heading.marks in periods for heading in earlier.headings):
        is_own = named - {None}
        return [one for one in earlier.headings if one.name and one.name not in is_own and one.marks not in periods]
    return []
