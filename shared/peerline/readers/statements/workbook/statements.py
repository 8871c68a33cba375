"""Gathers pages into statements: one for each kind, basis and period."""

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date

from peerline.catalogue.periods import month_of
from peerline.filings.filing import Basis
from peerline.readers.base import Sheet
from peerline.readers.statements.printed import Kind, Line, Statement
from peerline.readers.statements.reading import say
from peerline.readers.statements.vocabulary import Vocabulary
from peerline.readers.statements.workbook.headings import Column, Unit
from peerline.readers.statements.workbook.pages import Page, pages_of
from peerline.readers.values import cell_reference

# The lines that only one kind has. Cash flows go first, since they begin with a line of the income statement.
MARKS: dict[Kind, tuple[str, ...]] = {
    "cash_flow": ("operating_total", "investing_total"),
    "position": ("total_assets", "total_current_assets", "total_liabilities"),
    "income": ("profit_before_tax", "gross_profit", "total_revenue"),
}
# The lines after which it is complete.
CLOSING: dict[Kind, tuple[str, ...]] = {
    "cash_flow": ("financing_total",),
    "position": ("total_liabilities_and_equity", "total_equity"),
    "income": ("net_profit",),
}


@dataclass(slots=True)
class Headed:
    """A statement with what its heading says of it."""

    statement: Statement
    basis: Basis
    unit: Unit
    dated: bool
    latest: date  # the latest period on its page
    complete: bool = False


def has_line(page: Page, kind: str, meanings: tuple[str, ...], vocabulary: Vocabulary) -> bool:
    return any(vocabulary.meaning(kind, *row.wordings) in meanings for row in page.rows)


def statement_pages(sheets: list[Sheet], vocabulary: Vocabulary) -> list[tuple[Kind, Page]]:
    """The pages of visible sheets. One with no title is known by its lines, unless a titled one is of that kind."""
    pages = [page for sheet in sheets if not sheet.hidden for page in pages_of(sheet, vocabulary)]
    titled = {page.kind for page in pages if page.titled}
    for page in pages:
        if not page.titled:
            kind = next((name for name, marks in MARKS.items() if has_line(page, name, marks, vocabulary)), None)
            if kind and kind not in titled:
                page.kind = kind
    return [(kind, page) for page in pages for kind in MARKS if kind == page.kind]


def _lines(page: Page, column: Column, factor: float, vocabulary: Vocabulary) -> Iterator[Line]:
    others = [other.at for other in page.columns if other is not column]
    for row in page.rows:
        value, cell = row.amounts.get(column.at), cell_reference(row.index, column.at, page.sheet)
        line = Line(row.label, (value or 0) * factor, cell, vocabulary, row.wordings, row.own, row.heading, row.caption)
        line.blank, line.row = value is None, (page.sheet, row.index)
        line.beside = tuple(row.amounts.get(at, 0) * factor for at in others)
        yield line


def gather(pages: list[tuple[Kind, Page]], vocabulary: Vocabulary, doubts: list[str]) -> list[Headed]:
    """A statement that is printed twice, as in two languages, comes twice."""
    columns = [column for _, page in pages for column in page.columns]
    bases = {column.basis for column in columns if column.basis}
    units = {column.unit for column in columns if column.unit}
    if columns and not units:
        doubts.append(say("no_unit"))
    if not bases:
        is_group = any(vocabulary.says("group", page.company or "") for _, page in pages)
        bases = {"consolidated" if is_group else "separate"}
    found: list[Headed] = []
    open_ones: dict[object, Headed] = {}
    for kind, page in pages:
        place = cell_reference(page.top, 0, page.sheet)
        if not page.columns:
            doubts.append(say("no_dates", statement=say(kind), place=place))
        has_marks, closes = (has_line(page, kind, wanted[kind], vocabulary) for wanted in (MARKS, CLOSING))
        seen = set()
        for column in page.columns:
            basis = column.basis or (next(iter(bases)) if len(bases) == 1 else None)
            unit = column.unit or (next(iter(units), Unit("THB", 1.0)) if len(units) <= 1 else None)
            months = 0 if kind == "position" else column.months
            if not basis or not unit or months is None:
                lack = "basis" if not basis else "unit" if not unit else "months"
                doubts.append(say("heading_lacks", statement=say(kind), place=place, lack=say(lack)))
                continue
            key = kind, basis, unit.currency, month_of(column.end), months
            if key in seen or not any(row.amounts.get(column.at) for row in page.rows):
                continue
            seen.add(key)
            if key not in open_ones or (open_ones[key].complete and has_marks):
                statement = Statement(kind, column.end, months, place, thai_form=unit.currency == "THB")
                open_ones[key] = Headed(statement, basis, unit, column.dated, max(other.end for other in page.columns))
                found.append(open_ones[key])
            headed = open_ones[key]
            headed.statement.lines += _lines(page, column, unit.scale / headed.unit.scale, vocabulary)
            headed.complete |= closes
    return found
