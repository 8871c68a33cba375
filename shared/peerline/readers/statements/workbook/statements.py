"""Gathers pages into statements: one for each kind, basis and period."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from datetime import date

from peerline.catalogue.periods import month_of
from peerline.filings.filing import Basis
from peerline.readers.base import Sheet
from peerline.readers.statements.workbook.cash_flow import read_cash_flow
from peerline.readers.statements.workbook.headings import Column, Unit
from peerline.readers.statements.workbook.income import read_income
from peerline.readers.statements.workbook.labels import Labels
from peerline.readers.statements.workbook.lines import Line, Reading
from peerline.readers.statements.workbook.pages import Page, pages_of
from peerline.readers.statements.workbook.position import read_position
from peerline.readers.values import cell_reference


@dataclass(frozen=True, slots=True)
class Kind:
    name: str
    read: Callable[[list[Line], Labels], Reading]
    marks: tuple[str, ...]  # lines that only this kind has
    closing: tuple[str, ...]  # lines after which it is complete


# Cash flows go first, since they begin with a line of the income statement.
KINDS = {
    "cash_flow": Kind(
        "statement of cash flows", read_cash_flow, ("operating_total", "investing_total"), ("financing_total",)
    ),
    "position": Kind(
        "statement of financial position",
        read_position,
        ("total_assets", "total_current_assets", "total_liabilities"),
        ("total_liabilities_and_equity", "total_equity"),
    ),
    "income": Kind(
        "income statement", read_income, ("profit_before_tax", "gross_profit", "total_revenue"), ("net_profit",)
    ),
}


@dataclass(slots=True)
class Statement:
    kind: str
    basis: Basis
    end: date
    months: int  # 0 for a balance sheet
    dated: bool
    unit: Unit
    latest: date  # the latest period on its page
    place: str
    lines: list[Line] = field(default_factory=list)
    complete: bool = False


def has_line(page: Page, kind: str, meanings: tuple[str, ...], labels: Labels) -> bool:
    return any(labels.meaning(kind, *row.wordings) in meanings for row in page.rows)


def statement_pages(sheets: list[Sheet], labels: Labels) -> list[Page]:
    """The pages of visible sheets. One with no title is known by its lines, unless a titled one is of that kind."""
    pages = [page for sheet in sheets if not sheet.hidden for page in pages_of(sheet, labels)]
    titled = {page.kind for page in pages if page.titled}
    for page in pages:
        if not page.titled:
            kind = next((name for name, one in KINDS.items() if has_line(page, name, one.marks, labels)), None)
            if kind and kind not in titled:
                page.kind = kind
    return [page for page in pages if page.kind in KINDS]


def _lines(page: Page, column: Column, factor: float) -> Iterator[Line]:
    for row in page.rows:
        value = row.amounts.get(column.at)
        cell = cell_reference(row.index, column.at, page.sheet)
        yield Line(row.label, row.own, row.wordings, (value or 0) * factor, cell, value is None, row.caption)


def gather(pages: list[Page], labels: Labels, warnings: list[str]) -> list[Statement]:
    """A statement that is printed twice, as in two languages, comes twice."""
    columns = [column for page in pages for column in page.columns]
    bases = {column.basis for column in columns if column.basis}
    units = {column.unit for column in columns if column.unit}
    if columns and not units:
        warnings.append("no heading states the unit, so amounts are taken to be in baht")
    if not bases:
        bases = {"consolidated" if any(labels.says("group", page.company or "") for page in pages) else "separate"}
    statements: list[Statement] = []
    open_ones: dict[object, Statement] = {}
    for page in pages:
        kind, place = page.kind or "", cell_reference(page.top, 0, page.sheet)
        if not page.columns:
            warnings.append(f"the {KINDS[kind].name} at {place} was not read: no dates were found above its amounts")
        has_marks, closes = (
            has_line(page, kind, wanted, labels) for wanted in (KINDS[kind].marks, KINDS[kind].closing)
        )
        seen = set()
        for column in page.columns:
            basis = column.basis or (next(iter(bases)) if len(bases) == 1 else None)
            unit = column.unit or (next(iter(units), Unit("THB", 1.0)) if len(units) <= 1 else None)
            months = 0 if kind == "position" else column.months
            if not basis or not unit or months is None:
                lack = "basis" if not basis else "unit" if not unit else "number of months"
                warnings.append(f"the {KINDS[kind].name} at {place} was not read: its heading does not give the {lack}")
                continue
            key = kind, basis, unit.currency, month_of(column.end), months
            if key in seen or not any(row.amounts.get(column.at) for row in page.rows):
                continue
            seen.add(key)
            if key not in open_ones or (open_ones[key].complete and has_marks):
                latest = max(other.end for other in page.columns)
                open_ones[key] = Statement(kind, basis, column.end, months, column.dated, unit, latest, place)
                statements.append(open_ones[key])
            statement = open_ones[key]
            statement.lines += _lines(page, column, unit.scale / statement.unit.scale)
            statement.complete |= closes
    return statements
