"""Where a table stands in its sheet: its header, its unit and its rows."""

import re
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import islice

from peerline.catalogue import RATIOS
from peerline.catalogue.items import ITEMS
from peerline.readers.base import Cell, UnreadableError
from peerline.readers.tables.columns import (
    HEADER_ROWS,
    Unit,
    filing_column,
    fold,
    header_unit,
    parse_unit,
    title_unit,
    unknown_column,
)
from peerline.readers.values import cell_text, column_name, is_dash, parse_number

Row = list[Cell]

_TOTALS = frozenset({"total", "totals", "grandtotal", "subtotal", "sum", "average", "mean", "รวม", "รวมทั้งหมด", "เฉลี่ย"})
_DIGIT = re.compile(r"\d")
_MOST_NAMED = 20


@dataclass
class Table:
    """One header and the rows below it."""

    headers: list[str]
    names: list[str | None]  # the field, item or ratio of each column
    titles: list[Row]
    rows: list[tuple[int, Row]] = field(default_factory=list)  # each with its index in the sheet
    column_units: dict[int, Unit] = field(default_factory=dict)
    warnings: list[str] = field(default_factory=list)  # these concern every row
    skipped: list[str] = field(default_factory=list)


def is_blank(row: Row) -> bool:
    return not any(cell_text(cell) and not is_dash(cell) for cell in row)


def is_total(text: str) -> bool:
    return fold(text) in _TOTALS


def top_rows(rows: list[Row]) -> Iterator[tuple[int, Row]]:
    """The rows that may be a header."""
    return islice(((index, row) for index, row in enumerate(rows) if not is_blank(row)), HEADER_ROWS)


def _is_header(row: Row) -> bool:
    names = set(map(filing_column, row))
    return "period_end" in names and any(name in ITEMS or name in RATIOS for name in names)


def find_header(rows: list[Row]) -> tuple[int, Row] | None:
    for index, row in top_rows(rows):
        # In a header of two rows, a cell merged over both has its text in the upper one.
        above = rows[index - 1] if index else []
        merged = [
            above[at] if cell == "" and at < len(above) and filing_column(above[at]) else cell
            for at, cell in enumerate(row)
        ]
        if _is_header(merged) and any(map(filing_column, row)) and not _heads_another(rows, index):
            return index, merged
    return None


def _heads_another(rows: list[Row], index: int) -> bool:
    below = rows[index + 1] if index + 1 < len(rows) else []
    return sum(filing_column(cell) in ITEMS for cell in below) > sum(
        filing_column(cell) in ITEMS for cell in rows[index]
    )


def near_header(rows: list[Row]) -> str | None:
    """What the row most like a header lacks, if any row is like one."""
    candidates = ((index, set(map(filing_column, row)) - {None}) for index, row in top_rows(rows))
    index, names = max(candidates, key=lambda candidate: len(candidate[1]), default=(0, set()))
    if len(names) < 2:
        return None
    lacks = "no period_end column" if "period_end" not in names else "no column for an item or a ratio"
    others = [unknown_column(text) for cell in rows[index] if (text := cell_text(cell)) and not filing_column(cell)]
    return "; ".join([f"row {index + 1}: the header has {lacks}", *others[:5]])


def find_tables(rows: list[Row]) -> list[Table]:
    """The tables of a sheet. A second header starts another, as when files were pasted together."""
    found = find_header(rows)
    if not found:
        return []
    start, header = found
    table = _table(header, rows[:start])
    tables = [table]
    dated = table.names.index("period_end")
    for index, row in enumerate(islice(rows, start + 1, None), start + 1):
        if len(row) > dated and str(row[dated])[:1].isdigit():
            table.rows.append((index, row))
        elif _is_header(row):
            # Titles between two tables were skipped as notes of the first, but belong to the second.
            last = table.rows[-1][0] if table.rows else index
            between = rows[last + 1 : index]
            table = _table(row, between if _title_units(between) else table.titles)
            tables.append(table)
            dated = table.names.index("period_end")
        elif not is_blank(row):
            _place_undated(table, index, row, dated)
    for table in tables:
        _name_unknown_columns(table)
    return tables


def _table(header: Row, titles: list[Row]) -> Table:
    table = Table([" ".join(cell_text(cell).split()) for cell in header], list(map(filing_column, header)), titles)
    for at, text in enumerate(table.headers):
        if table.names[at] in ITEMS and (unit := header_unit(text)):
            table.column_units[at] = unit
    return table


def _place_undated(table: Table, index: int, row: Row, dated: int) -> None:
    """Passes over units, totals and notes. Any other row is a filing, to be read or refused."""
    texts = [text for text in map(cell_text, row) if text]
    has_date = len(row) > dated and _DIGIT.search(cell_text(row[dated]))
    units = {
        at: unit
        for at, (name, cell) in enumerate(zip(table.names, row, strict=False))
        if name in ITEMS and isinstance(cell, str) and parse_number(cell) is None and (unit := parse_unit(cell))
    }
    if units and not has_date and not table.rows:
        table.column_units |= units
    elif texts[0].startswith(("#", "```")) and not (has_date and texts[0][1:].isalnum()):
        table.skipped.append(f"row {index + 1} was passed over as a comment")
    elif not has_date and any(map(is_total, texts)):
        table.skipped.append(f"row {index + 1} was passed over as a total")
    elif not has_date and len(texts) == 1:
        table.skipped.append(f"row {index + 1} was passed over as a note: {texts[0][:80]!r}")
        if not table.rows:
            table.titles = [*table.titles, row]
    else:
        table.rows.append((index, row))


def _name_unknown_columns(table: Table) -> None:
    unread = [
        at
        for at, name in enumerate(table.names)
        if name is None and (table.headers[at] or any(at < len(row) and row[at] != "" for _, row in table.rows))
    ]
    for at in unread[:_MOST_NAMED]:
        header = table.headers[at]
        table.warnings.append(unknown_column(header) if header else f"column {column_name(at)} has no header")
    if len(unread) > _MOST_NAMED:
        table.warnings.append(f"{len(unread) - _MOST_NAMED} more columns are unknown")


def _title_units(titles: list[Row]) -> list[tuple[str, Unit]]:
    texts = (cell for row in titles for cell in row if isinstance(cell, str) and cell)
    return [(text, unit) for text in texts if (unit := title_unit(text))]


def stated_unit(table: Table) -> Unit | None:
    """The unit in a table's titles or headers. A filing has one scale and one currency, so they must agree."""
    in_titles = _title_units(table.titles)
    stated = in_titles + [(table.headers[at], unit) for at, unit in table.column_units.items()]
    # A bare currency in a title, as in "Currency, THB", says nothing about the scale.
    if any(unit.scale != 1 for _, unit in in_titles):
        stated = [entry for entry in stated if entry not in in_titles or entry[1].scale != 1]
    if not stated:
        return None
    first, unit = next((entry for entry in stated if entry[1].currency), stated[0])
    for text, other in stated:
        if other.scale != unit.scale or other.currency not in (None, unit.currency):
            raise UnreadableError(f"{first[:80]!r} and {text[:80]!r} are in different units; use one for all amounts")
    bare = [at for at, name in enumerate(table.names) if name in ITEMS and at not in table.column_units]
    if bare and not in_titles and "scale" not in table.names and unit.scale != 1:
        table.warnings.append(
            f"column {table.headers[bare[0]]!r} states no unit; all amounts were read in that of {first!r}"
        )
    return unit


def usual_widths(table: Table) -> set[int]:
    """How many cells a row may have. Any other count is the mark of a stray or a lost separator."""
    headed = len(table.headers)
    widths = Counter(len(row) for _, row in table.rows)
    # Some programs end every row, but not the header, with a separator, and some leave off empty cells at the end.
    if len(table.rows) > 1 and set(widths) == {headed + 1}:
        return {headed + 1}
    short = {width for width in widths if width < headed}
    is_habit = sum(widths[width] for width in short) > 1 or len(table.rows) == 1
    return {headed, *(short if is_habit else ())}
