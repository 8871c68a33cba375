"""Tables with one filing a row."""

from collections.abc import Iterator
from itertools import chain, compress

from peerline.catalogue import RATIOS
from peerline.filings.drafts import Draft
from peerline.readers.tables.clean_rows import CleanRows
from peerline.readers.tables.columns import AMOUNTS, DATING, FIGURES, PERIOD_PARTS, SHARES
from peerline.readers.tables.drafting import Drafter, Piece
from peerline.readers.tables.layout import Table, is_total_row, stated_unit, usual_widths
from peerline.readers.tables.notation import Numbers, judge_dates, judge_numbers
from peerline.readers.tables.records import Entry, Record, Row, passed_over
from peerline.readers.tables.strays import stray_item
from peerline.readers.tables.words import fold
from peerline.readers.values import cell_reference, cell_text, column_name


class RowReader:
    """Reads the rows of one table: of delimited text if it has a `separator`, else of a spreadsheet."""

    def __init__(
        self, table: Table, separator: str | None, sheet: str | None, prefix: str, numbers: Numbers | None = None
    ) -> None:
        self.table, self.separator = table, separator
        self.unit = stated_unit(table)
        self.widths = usual_widths(table)
        self.columns = [(at, name, table.headers[at]) for at, name in enumerate(table.names) if name]
        labels = {name: label for _, name, label in self.columns}
        self.strays = [
            (at, item, label)
            for at, label in enumerate(table.headers)
            if not table.names[at] and (item := stray_item(label, labels))
        ]
        dated = [at for at, name, _ in self.columns if name in (*DATING, "period_start", "filed_at")]
        order = judge_dates(row[at] for at in dated for _, row in table.rows if at < len(row))
        self.drafter = Drafter(
            numbers or judge_numbers(self._number_texts(), separator, not RATIOS.keys().isdisjoint(labels)),
            order,
            sheet,
            prefix,
        )
        self.renamed = {
            name: f"column {column_name(at)}, {label}"
            for at, name, label in self.columns
            if name in AMOUNTS and fold(label) != fold(name)
        }
        self.columns_named = {name: cell_reference(0, at, sheet or None)[:-1] for at, name, _ in self.columns}
        self.clean = None
        if self.drafter.numbers.plain and len(labels) == len(self.columns) and self._is_simple(labels):
            parts = [name for _, name, _ in self.columns if name in PERIOD_PARTS]
            self.clean = CleanRows(table.names, self.drafter.periods(parts, table.titles), bool(separator))

    def _is_simple(self, labels: dict[str, str]) -> bool:
        """Whether each figure is just its cell."""
        by_name = any(name in RATIOS and name not in label for name, label in labels.items())
        return not (by_name or self.strays or SHARES.intersection(labels))

    def _number_texts(self) -> Iterator[str]:
        is_number = [name in FIGURES or name == "scale" for name in self.table.names]
        cells = chain.from_iterable(compress(row, is_number) for _, row in self.table.rows)
        return cells if self.separator else (cell for cell in cells if type(cell) is str)

    def drafts(self) -> list[Draft]:
        self._drop_totals()
        titles = self.table.titles
        has_headings = any(self.unit) or bool(titles.fields or titles.bases or titles.unclear_unit)
        drafts: list[Draft] = []
        for index, row in self.table.rows:
            if self.clean and (fields := self.clean.read(row)):
                draft = Draft(fields, f"row {index + 1}", self.table.warnings.copy())
                if self.separator:
                    fields.setdefault("origin", draft.place)
                else:
                    draft = self._in_sheet(draft, str(index + 1))
                if has_headings or fields.get("currency") == "$":
                    self.drafter.complete(draft, self.unit, titles, {})
            elif read := self._draft(index, row):
                draft = read
            else:
                continue
            if self.separator and self.renamed and "items" in draft.fields:
                items = draft.fields["items"]
                draft.fields["sources"] = {name: source for name, source in self.renamed.items() if name in items}
            drafts.append(draft)
        return drafts

    def _in_sheet(self, draft: Draft, number: str) -> Piece:
        fields, sheet, columns = draft.fields, self.drafter.sheet, self.columns_named
        fields.setdefault("origin", f"sheet {sheet!r} {draft.place}" if sheet else draft.place)
        fields["sources"] = {
            name: columns[name] + number for name in (*fields.get("items", ()), *fields.get("reported", ()))
        }
        return Piece(fields, self.drafter.prefix + draft.place, draft.warnings, sheet=sheet)

    def _drop_totals(self) -> None:
        """A row of sums or averages may have a period like any other."""
        table = self.table
        at = next((table.names.index(name) for name in ("issuer", "name") if name in table.names), None)
        issuers = {row[at] for _, row in table.rows if at < len(row)} if at is not None else set()
        if at is not None and (totals := {cell for cell in issuers if is_total_row(cell_text(cell))}):
            dropped = {index for index, row in table.rows if at < len(row) and row[at] in totals}
            table.skipped += [passed_over(index, "total") for index in sorted(dropped)]
            table.rows = [(index, row) for index, row in table.rows if index not in dropped]

    def _draft(self, index: int, row: Row) -> Draft | None:
        place = f"row {index + 1}"
        fault, is_fatal = self._misfit(row)
        if fault and is_fatal:
            return Draft({"origin": place}, place, self.table.warnings.copy(), [fault])
        entries, strays = (
            [Entry(name, row[at], index, at, label) for at, name, label in columns if at < len(row) and row[at] != ""]
            for columns in (self.columns, self.strays)
        )
        # An empty cell of the period is not the same as no such column.
        filled = {entry.name for entry in entries}
        entries += [Entry(name, "", index, at) for at, name, _ in self.columns if name in DATING and name not in filled]
        draft = self.drafter.draft(Record(place, entries, self.unit, self.table.titles, strays=strays))
        if draft:
            draft.warnings[:0] = self.table.warnings + [fault] * bool(fault)
            if self.separator:
                del draft.fields["sources"]
        return draft

    def _misfit(self, row: Row) -> tuple[str, bool]:
        """A separator too many or too few moves every later figure to the wrong item."""
        headed = len(self.table.headers)
        if not self.separator or len(row) == headed:
            return "", False
        count = f"the row has {len(row)} cells and the header has {headed}"
        if len(row) < headed:
            if not any(self.table.headers[len(row) :]):
                return "", False
            if len(row) in self.widths:
                return f"{count}; the last columns were taken as empty", False
            return f"{count}; it is cut short, or has lost a {self.separator!r}", True
        if len(row) in self.widths and not cell_text(row[-1]):
            return "", False
        return f"{count}; put quotation marks around any cell that holds {self.separator!r}", True
