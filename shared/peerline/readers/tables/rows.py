"""Tables with one filing a row."""

from collections.abc import Iterator
from itertools import chain, compress

from peerline.catalogue import RATIOS
from peerline.catalogue.items import ITEMS
from peerline.filings.drafts import Draft
from peerline.readers.base import Sheet, UnreadableError
from peerline.readers.formats import READABLE, NoFilingsError
from peerline.readers.json_records import check_row_count
from peerline.readers.rivals import refuse_rivals
from peerline.readers.tables.cells import read_cell
from peerline.readers.tables.clean_rows import CleanRows
from peerline.readers.tables.columns import filing_column, fold, parse_unit
from peerline.readers.tables.delimited import split_rows
from peerline.readers.tables.layout import (
    Row,
    Table,
    find_header,
    find_tables,
    near_header,
    stated_unit,
    usual_widths,
)
from peerline.readers.tables.notation import CellError, judge_dates, judge_numbers, quoted
from peerline.readers.values import cell_reference, cell_text, column_name


def read_delimited(data: bytes) -> list[Draft]:
    rows, separator = split_rows(data, filing_column)
    tables = find_tables(rows)
    if not tables:
        raise no_table([Sheet("", rows)])
    return _finished([draft for table in tables for draft in _TableReader(table, separator=separator).drafts()])


def holds_table(sheets: list[Sheet]) -> bool:
    """Whether a sheet is surely a table. A statement may have a date beside an item, but not `months` or `issuer`."""
    headers = (found[1] for sheet in sheets if not sheet.hidden and (found := find_header(sheet.rows)))
    return any(filing_column(cell) in ("issuer", "months") for header in headers for cell in header)


def read_sheets(sheets: list[Sheet]) -> list[Draft]:
    """The tables on all visible sheets."""
    found = [(sheet, find_tables(sheet.rows)) for sheet in sheets]
    shown = [(sheet, tables) for sheet, tables in found if tables and not sheet.hidden]
    if not shown:
        raise no_table([sheet for sheet in sheets if not sheet.hidden])
    check_row_count(sum(len(table.rows) for _, tables in shown for table in tables))
    drafts = _finished(
        [
            draft
            for sheet, tables in shown
            for table in tables
            for draft in _TableReader(table, sheet=sheet.name, name_sheet=len(shown) > 1).drafts()
        ]
    )
    for sheet, tables in found:
        if tables and sheet.hidden:
            drafts[0].warnings.append(f"sheet {sheet.name!r} is hidden, so its table was not read")
        elif not tables and not sheet.hidden and (lack := near_header(sheet.rows)):
            drafts[0].warnings.append(f"sheet {sheet.name!r} was not read: {lack}")
        elif not tables:
            drafts[0].unread.append(f"sheet {sheet.name!r} holds no table")
    return drafts


def no_table(sheets: list[Sheet]) -> UnreadableError:
    for sheet in sheets:
        if lack := near_header(sheet.rows):
            return UnreadableError(f"sheet {sheet.name!r}, {lack}" if sheet.name else lack)
    return NoFilingsError(
        "found neither statements nor a header row with period_end and an item such as total_assets "
        f"(`peerline template` writes one); {READABLE}"
    )


def _finished(drafts: list[Draft]) -> list[Draft]:
    if not drafts:
        raise UnreadableError("the table has a header but no rows")
    check_row_count(len(drafts))
    refuse_rivals(drafts)
    return drafts


class _TableReader:
    """Reads the rows of one table: of delimited text if it has a `separator`, else of a spreadsheet."""

    def __init__(self, table: Table, separator: str | None = None, sheet: str = "", name_sheet: bool = False) -> None:
        self.table, self.separator, self.sheet = table, separator, sheet
        self.prefix = f"sheet {sheet!r} " if name_sheet else ""
        self.unit = stated_unit(table)
        self.widths = usual_widths(table)
        self.columns = [(at, name) for at, name in enumerate(table.names) if name]
        self.numbers = judge_numbers(self._number_texts(), separator)
        dated = [at for at, name in self.columns if name in ("period_end", "filed_at")]
        self.order = judge_dates(row[at] for at in dated for _, row in table.rows if at < len(row))
        self.renamed = {
            name: f"column {column_name(at)}, {table.headers[at]}"
            for at, name in self.columns
            if name in ITEMS and fold(table.headers[at]) != fold(name)
        }
        has_twins = len({name for _, name in self.columns}) < len(self.columns)
        may_be_clean = separator is not None and self.numbers.plain and not has_twins
        self.clean = CleanRows(table.names, self.numbers, self.order) if may_be_clean else None

    def _number_texts(self) -> Iterator[str]:
        is_number = [name in ITEMS or name in RATIOS or name == "scale" for name in self.table.names]
        cells = chain.from_iterable(compress(row, is_number) for _, row in self.table.rows)
        return cells if self.separator else (cell for cell in cells if isinstance(cell, str))

    def drafts(self) -> list[Draft]:
        drafts = [self._draft(index, row) for index, row in self.table.rows]
        if drafts:
            drafts[0].warnings += [self.prefix + note for note in self.table.skipped[:20]]
            drafts[0].unread += [self.prefix + note for note in self.table.skipped[20:]]
        return drafts

    def _draft(self, index: int, row: Row) -> Draft:
        fields = (self.clean and self.clean.read(row)) or {}
        draft = Draft(fields, f"{self.prefix}row {index + 1}", self.table.warnings.copy())
        if not fields:
            self._read_any(index, row, draft)
        if self.separator:
            fields.setdefault("origin", draft.place)
            if self.renamed and "items" in fields:
                fields["sources"] = {name: source for name, source in self.renamed.items() if name in fields["items"]}
        if self.unit:
            self._agree(draft, "scale", self.unit.scale, "the table's heading")
            self._agree(draft, "currency", self.unit.currency, "the table's heading")
        return draft

    def _read_any(self, index: int, row: Row, draft: Draft) -> None:
        if not self._fits(row, draft):
            return
        fields = draft.fields
        read_at: dict[str, int] = {}
        for at, name in self.columns:
            if at >= len(row) or row[at] == "":
                continue
            try:
                value = read_cell(name, row[at], self.numbers, self.order, draft.warnings)
            except CellError as error:
                draft.errors.append(f"{name}: {error} (cell {cell_reference(index, at)})")
                continue
            if value is None:
                continue
            part = "items" if name in ITEMS else "reported" if name in RATIOS else None
            first = read_at.setdefault(name, at)
            if (fields.setdefault(part, {}) if part else fields).setdefault(name, value) != value:
                draft.errors.append(
                    f"{name}: stated twice, as {quoted(row[first])} in column {column_name(first)} "
                    f"and as {quoted(row[at])} in column {column_name(at)}"
                )
        if "scale" in read_at and (unit := parse_unit(cell_text(row[read_at["scale"]]))):
            self._agree(draft, "currency", unit.currency, "its scale")
        if not self.separator:
            fields.setdefault("origin", f"sheet {self.sheet!r} row {index + 1}")
            fields["sources"] = {
                name: cell_reference(index, at, self.sheet)
                for name, at in read_at.items()
                if name in ITEMS or name in RATIOS
            }

    def _fits(self, row: Row, draft: Draft) -> bool:
        """A separator too many or too few moves every later figure to the wrong item."""
        headed = len(self.table.headers)
        if not self.separator or len(row) == headed:
            return True
        count = f"the row has {len(row)} cells and the header has {headed}"
        if len(row) < headed:
            if not any(self.table.headers[len(row) :]):
                return True
            if len(row) in self.widths:
                draft.warnings.append(f"{count}; the last columns were taken as empty")
                return True
            draft.errors.append(f"{count}; it is cut short, or has lost a {self.separator!r}")
            return False
        if len(row) in self.widths and not cell_text(row[-1]):
            return True
        draft.errors.append(f"{count}; put quotation marks around any cell that holds {self.separator!r}")
        return False

    @staticmethod
    def _agree(draft: Draft, name: str, value: float | str | None, where: str) -> None:
        if value is not None and (own := draft.fields.setdefault(name, value)) != value:
            draft.errors.append(f"{name}: the row says {cell_text(own)[:40]} but {where} says {cell_text(value)}")
