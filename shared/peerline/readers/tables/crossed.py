"""Tables in which a figure is placed by both its column and its row.

Items down and periods across, one figure a row, and issuers down with `Revenue 2024` across are all this: whatever
the headings above a cell and the cells to its left say together names its filing and its figure.
"""

import re
from collections import defaultdict
from dataclasses import dataclass, field
from functools import lru_cache
from typing import Any

from peerline.catalogue import RATIOS
from peerline.catalogue.items import ITEMS
from peerline.catalogue.wording import Said
from peerline.readers.base import MAX_ROWS, Cell, TooLargeError
from peerline.readers.json_records import check_row_count
from peerline.readers.tables.blocks import Block, Heading, find_blocks, label_text
from peerline.readers.tables.cells import is_percentage, is_unknown
from peerline.readers.tables.columns import (
    AMOUNTS,
    DATING,
    FIELDS,
    FIGURES,
    PERIOD_PARTS,
    as_per_cent,
    filing_column,
    has_two_formulas,
    header_unit,
    is_per_cent,
    is_remark,
    near_column,
    unknown_column,
)
from peerline.readers.tables.layout import fill_down, is_total_row, unit_borrowed
from peerline.readers.tables.marks import Mark, is_dated, is_number, period_of
from peerline.readers.tables.records import Entry, Record, Row, passed_over
from peerline.readers.tables.strays import stray_item
from peerline.readers.tables.titles import Titles
from peerline.readers.tables.units import Stated, Unit, agreed_unit, parse_unit
from peerline.readers.tables.when import is_unreal
from peerline.readers.tables.words import fold, names_by_spelling
from peerline.readers.values import cell_text, column_name

_MOST_NAMED = 20
_MOST_ADVISED = 100
_MOST_COLUMNS = 2 * MAX_ROWS
# In a cash flow statement these name a change, a payment or a reversal, and not the item.
_NOT_IN_CASH_FLOWS = (
    {name for name, item in ITEMS.items() if item.kind == "balance" and not name.startswith("total_")}
    - {"current_assets", "current_liabilities", "interest_bearing_debt"}
) | {
    *("interest_expense", "income_tax", "share_of_associates_profit", "current_asset_impairment"),
    *("net_profit", "profit_before_tax", "minority_interest", "some_equity"),
}


_TERM = re.compile(r"(?:total|รวม)?(?:(non)?current(?:assets|liabilities)|(?:สินทรัพย์|หนี้สิน)(ไม่)?หมุนเวียน(?:รวม)?)")
_IN_TERM: dict[str, dict[str, str | None]] = {
    "current": {"long_term_debt": "current_long_term_debt"},
    "noncurrent": dict.fromkeys(("cash", "inventory", "trade_receivables", "trade_payables")),
}


@dataclass
class Column:
    at: int
    fields: list[Entry] = field(default_factory=list)  # what its headings say of the filing
    label: str = ""  # of its figure, if the headings name one
    unit: tuple[str, Unit] | None = None
    is_per_cent: bool = False
    is_dated: bool = False
    is_marked: bool = False  # a heading says that it holds figures
    unknown: str = ""  # a heading that is not understood


@dataclass
class Crossed:
    """The filings of one sheet."""

    records: list[Record] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    unread: list[str] = field(default_factory=list)
    labels: dict[str, None] = field(default_factory=dict)  # those that were not read
    has_field_rows: bool = False
    width: int = 0  # of all its blocks


def find_crossed(rows: list[Row], sheet: Titles, separator: str | None = None) -> Crossed:
    found = Crossed()
    blocks = [(block, columns) for block in find_blocks(rows, sheet) if (columns := _columns(block, found))]
    readers = [_BlockReader(block, columns, found, separator) for block, columns in blocks]
    lines = [line for reader in readers for line in reader.lines]
    labels = {line.name: line.label for line in lines if line.name}
    units = {line.unit[1]: line.unit for line in lines if line.unit and line.name in AMOUNTS}
    for reader in readers:
        reader.read(labels, next(iter(units.values())) if len(units) == 1 else None)
    found.notes = list(dict.fromkeys(found.notes))
    return found


def _columns(block: Block, found: Crossed) -> list[Column]:
    """Those that hold figures."""
    width = max((max(heading.marks, default=-1) for heading in block.headings), default=-1) + 1
    found.width += width
    if found.width > _MOST_COLUMNS:
        raise TooLargeError(f"the sheet's tables have more than {_MOST_COLUMNS:,} columns in all; split it")
    columns = [Column(at) for at in range(width)]
    for depth, heading in enumerate(block.headings):
        below = {at for other in block.headings[depth + 1 :] for at in other.marks}
        pairs = _spread(heading, below, block)
        merged = {source for at, source in pairs if at != source}
        for at, source in pairs:
            for mark in heading.marks[source]:
                # FY2024 over four dates is not the span of each.
                is_year = (
                    source in merged
                    and (when := period_of(mark))
                    and when.year
                    and not (when.quarter or when.months or when.month)
                )
                _apply(columns[at], mark._replace(kind="year") if is_year else mark, heading.index, source)
    titles = block.titles
    is_dated_elsewhere = (DATING | {"quarter"}).intersection(block.stubs.values()) or (
        not any(column.is_dated for column in columns) and (titles.period.year or titles.named)
    )
    free = [column for column in columns if column.at not in block.stubs]
    kept = [one for one in free if not one.unknown and (one.is_dated or (is_dated_elsewhere and one.is_marked))]
    if is_dated_elsewhere and not kept:
        kept = [column for column in free if column.unit and not column.unknown][:1]
    if kept:
        named = (heading for heading in block.headings if heading.name in ("issuer", "months", "basis"))
        found.has_field_rows |= any(all(column.at in heading.marks for column in kept) for heading in named)
        _name_other_columns(block, kept, columns, found)
    return kept


def _spread(heading: Heading, below: set[int], block: Block) -> list[tuple[int, int]]:
    """Each column with the one whose cell heads it. A merged cell has its text in its first column."""
    pairs, source = [], None
    for at in range(max((max(other.marks, default=0) for other in block.headings), default=0) + 1):
        if at in heading.marks:
            source = None if at in block.stubs else at
            pairs.append((at, at))
        elif source is not None and cell_text(heading.row[at] if at < len(heading.row) else ""):
            source = None
        elif source is not None and (when := period_of(heading.marks[source][0])) and when.said().keys() == {"unreal"}:
            if _year_at(at, block) >= _year_at(source, block):
                pairs.append((at, source))
        elif source is not None and at in below:
            pairs.append((at, source))
    return pairs


def _year_at(at: int, block: Block) -> int:
    whens = (period_of(mark) for heading in block.headings for mark in heading.marks.get(at, ()))
    return max((when.year or 0 for when in whens if when), default=0)


def _apply(column: Column, mark: Mark, index: int, at: int) -> None:
    text = " ".join(cell_text(mark.cell).split())
    if mark.kind == "unknown" or (mark.kind == "issuer" and is_total_row(text)):
        column.unknown = text
    elif mark.kind == "figure":
        column.label = text
    elif mark.kind == "%":
        column.is_per_cent = True
    elif mark.kind == "unit":
        column.unit = (text, unit) if (unit := parse_unit(text)) else None
    elif mark.kind in FIELDS:
        column.fields.append(Entry(mark.kind, mark.cell, index, at))
        column.is_dated |= is_dated(mark)
    column.is_marked |= mark.kind in ("figure", "value", "issuer", "basis", "period_end")


def _name_other_columns(block: Block, kept: list[Column], columns: list[Column], found: Crossed) -> None:
    used = {column.at for column in kept} | block.stubs.keys()
    numeric = {at for _, row in block.rows[:200] for at, cell in enumerate(row) if at not in used and is_number(cell)}
    for at in sorted(numeric)[:_MOST_NAMED]:
        letter = column_name(at)
        if at < len(columns) and columns[at].unknown:
            found.notes.append(unknown_column(columns[at].unknown))
        elif at > kept[0].at:
            found.notes.append(
                Said(f"column {letter} has no period, and was not read", f"ไม่ได้อ่านคอลัมน์ {letter} เพราะไม่มีงวด")
            )


@dataclass(slots=True)
class _Line:
    index: int
    row: Row
    label: str
    name: str | None
    unit: tuple[str, Unit] | None
    fields: list[Entry]


class _BlockReader:
    def __init__(self, block: Block, columns: list[Column], found: Crossed, separator: str | None) -> None:
        self.block, self.columns, self.found, self.separator = block, columns, found, separator
        self.titles = block.titles.over(_period_labels(block, columns))
        self.is_wide = any(column.label for column in columns)
        items = [at for one in block.headings for at, marks in one.marks.items() if marks[0].kind == "item"]
        figures = {column.at for column in columns}
        beside = (at for at in range(block.margin, columns[0].at) if block.stubs.get(at, "name") == "name")
        self.label_columns = [at for at in dict.fromkeys((*items, *beside)) if at not in figures]
        self.only_figure = (self.titles.figure or "") if block.stubs and not items else ""
        self.width = max(len(heading.row) for heading in block.headings)
        self.previous: str | None = None  # the last figure that was named
        self.term = _term(cell_text(next(filter(None, block.lines[-1]), ""))) if block.lines else None
        self._units: dict[Any, Stated] = {}
        merged = {
            at: name for at, name in block.stubs.items() if name in (*DATING, "issuer", "name", "group", "sector")
        }
        fill_down(block.rows, merged if len(block.stubs) > 1 or "name" not in merged.values() else {})
        self.lines = [line for index, row in block.rows if (line := self._line(index, row))]
        # Some programs leave off the empty cells at the end of every row.
        short = [line.index for line in self.lines if len(line.row) <= columns[-1].at]
        self.lone_short_row = short[0] if len(short) == 1 else None

    def _line(self, index: int, row: Row) -> _Line | None:
        texts = {at: label_text(row[at]) for at in self.label_columns if at < len(row) and isinstance(row[at], str)}
        label_at = next((at for at, text in texts.items() if filing_column(text) in FIGURES), None)
        if label_at is None:
            known = (at for at, text in texts.items() if text and not is_number(text) and not self._is_stub(at))
            label_at = next(known, None)
        label = "" if self.is_wide else texts[label_at] if label_at is not None else self.only_figure
        stubs = [(at, name) for at, name in self.block.stubs.items() if at != label_at and at < len(row)]
        fields = [Entry(name, row[at], index, at) for at, name in stubs if row[at] != ""]
        if any(entry.name in ("issuer", "name") and is_total_row(cell_text(entry.cell)) for entry in fields):
            self.found.notes.append(passed_over(index, "total"))
            return None
        if DATING.intersection(self.block.stubs.values()):
            fields += [Entry("remark", cell, index, at) for at, cell in enumerate(row) if is_unreal(cell)][:1]
        # A column of units may say that a row is in per cent, or in times.
        asides = [text for at, text in texts.items() if at != label_at and text]
        asides += [cell_text(entry.cell) for entry in fields if entry.name == "scale"]
        if not self.is_wide and any(map(is_per_cent, asides)):
            label += " (%)"
        name = self._in_its_term(label, self._name(label), row)
        if name not in AMOUNTS and not self.is_wide:
            fields = [entry for entry in fields if entry.name != "scale"]
        unit = header_unit(label) if name in AMOUNTS else None
        stated = (label, unit) if unit else None
        if not stated and "scale" not in self.block.stubs.values():
            stated = next(
                ((text, found) for text in asides if not is_remark(text) and (found := parse_unit(text))), None
            )
        return _Line(index, row, label, name, stated, fields)

    def _in_its_term(self, label: str, name: str | None, row: Row) -> str | None:
        """Inventories that are not current are not inventory, and long-term debt that is current is its due part."""
        if term := _term(label):
            self.term = None if any(map(is_number, row)) else term
        elif name in ("total_assets", "total_liabilities"):
            self.term = None
        elif self.term:
            return _IN_TERM[self.term].get(name, name) if name else names_by_spelling(self.term).get(fold(label))
        return name

    def _is_stub(self, at: int) -> bool:
        """A lone column headed `name` may hold the labels."""
        return at in self.block.stubs and (len(self.block.stubs) > 1 or self.is_wide or bool(self.only_figure))

    def _name(self, label: str) -> str | None:
        name, section, previous = filing_column(label), self.titles.section, self.previous
        if not name and section == "income":
            name = names_by_spelling("income").get(fold(label))
        if not name and section == "ratios":
            return as_per_cent(label)
        if name not in FIGURES:
            return name if name in FIELDS and self.block.stubs else None
        if name in AMOUNTS and section in ("ratios", "relative") and not header_unit(label):
            return as_per_cent(label) if section == "ratios" else None
        if section == "cash_flow" and name in _NOT_IN_CASH_FLOWS and label != name.replace("inventory", ""):
            return None
        self.previous = name if name in ITEMS else previous
        follows_a_flow = previous in ITEMS and ITEMS[previous].kind == "flow"
        if name == "minority_interest" and (section == "income" or (not section and follows_a_flow)):
            return "minority_profit"
        return "some_depreciation" if name == "depreciation_amortization" and section == "income" else name

    def read(self, labels: dict[str, str], only_unit: tuple[str, Unit] | None) -> None:
        # The cells of one filing may be in several units. Each unit has a record, and they are joined later.
        filings: dict[tuple[Any, ...], dict[Stated, Record]] = defaultdict(dict)
        fields: list[tuple[tuple[Any, ...], Entry]] = []
        may_have_strays = self.titles.section in (None, "position", "income")
        for line in self.lines:
            said = tuple((entry.name, entry.cell) for entry in line.fields)
            for column in self.columns:
                if column.at >= len(line.row):
                    break
                if is_unknown(cell := line.row[column.at]):
                    continue
                label, name = self._figure(line, column, cell)
                filing = (said, *(entry.cell for entry in column.fields))
                if name and name not in FIGURES:
                    fields.append((filing, Entry(name, cell, line.index, column.at)))
                    continue
                if not name and label and not column.is_per_cent:
                    self.found.labels[label] = None
                if not (item := name or (may_have_strays and stray_item(label, labels))):
                    continue
                unit = Stated() if item in RATIOS else self._unit(line, column, label, only_unit)
                if not (record := filings[filing].get(unit)):
                    record = filings[filing][unit] = self._record(line, column, unit)
                    self.found.records.append(record)
                    check_row_count(len(self.found.records))
                (record.entries if name else record.strays).append(Entry(item, cell, line.index, column.at, label))
                self._check_width(line, record)
        for filing, entry in fields:
            for record in filings[filing].values():
                record.entries.append(entry)

    def _figure(self, line: _Line, column: Column, cell: Cell) -> tuple[str, str | None]:
        label = column.label or line.label
        name = self._name(label) if column.label else line.name
        if column.is_per_cent:
            return f"{label} (%)", as_per_cent(label) if column.label else None
        if name in AMOUNTS and type(cell) is not float and is_percentage(cell):
            return f"{label} (%)", as_per_cent(label)
        return label, name

    def _unit(self, line: _Line, column: Column, label: str, only_unit: tuple[str, Unit] | None) -> Stated:
        own = (label, unit) if column.label and (unit := header_unit(label)) else line.unit
        has_scale = any(entry.name == "scale" for entry in (*line.fields, *column.fields))
        if (key := (own, column.unit, has_scale)) not in self._units:
            around = [column.unit] if column.unit and column.unit[1].scale != 1 else self.titles.units
            if only_unit and not (own or around or has_scale or column.unit):
                own = only_unit
                self.found.notes.append(unit_borrowed(label, only_unit[0]))
            around = [*around, *filter(None, [column.unit])]
            # A line's own unit is an exception to the title's.
            if own and own[1].scale != 1:
                around = [("", Unit(1, unit.currency)) for _, unit in around if not own[1].currency]
            self._units[key] = agreed_unit(around, [own] if own else [])
        return self._units[key]

    def _record(self, line: _Line, column: Column, unit: Stated) -> Record:
        row, letter = f"row {line.index + 1}", f"column {column_name(column.at)}"
        place = letter if not line.fields else row if not column.fields else f"{row} {letter}"
        return Record(place, [*column.fields, *line.fields], unit, self.titles, is_crossed=True)

    def _check_width(self, line: _Line, record: Record) -> None:
        """A separator too many or too few moves every later figure to the wrong period."""
        if not self.separator or len(line.row) == self.width or record.faults:
            return
        count = f"row {line.index + 1} has {len(line.row)} cells and the header has {self.width}"
        if any(map(is_number, line.row[self.width :])):
            record.faults.append(f"{count}; put quotation marks around any cell that holds {self.separator!r}")
        elif line.index == self.lone_short_row:
            record.faults.append(f"{count}; it is cut short, or has lost a {self.separator!r}")


@lru_cache(maxsize=1024)
def _term(label: str) -> str | None:
    match = _TERM.fullmatch(fold(label))
    return ("noncurrent" if any(match.groups()) else "current") if match else None


def _period_labels(block: Block, columns: list[Column]) -> set[Cell]:
    beside = (at for at, name in block.stubs.items() if name in DATING)
    labels = {row[at] for at in beside for _, row in block.rows if at < len(row)}
    return labels | {entry.cell for column in columns for entry in column.fields if entry.name in PERIOD_PARTS}


def name_unread(found: Crossed) -> None:
    """Adds to the notes the labels that were not read: in one line, but for those that come with advice."""
    labels = list(found.labels)
    unknown = (label for label in labels[:_MOST_ADVISED] if not filing_column(label))
    advised = [label for label in unknown if near_column(label) or has_two_formulas(label)]
    found.notes += [unknown_column(label, "row") for label in advised]
    if rest := [repr(label[:60]) for label in labels if label not in advised]:
        named = ", ".join(rest[:_MOST_NAMED]) + ", …" * (len(rest) > _MOST_NAMED)
        found.notes.append(Said(f"these rows were not read: {named}", f"ไม่ได้อ่านแถวเหล่านี้: {named}"))
        found.unread += [f"the row {label}" for label in rest[_MOST_NAMED:1000]]
