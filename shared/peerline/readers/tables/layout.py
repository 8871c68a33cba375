"""Where a table of one filing a row stands in its sheet: its header, its titles and its rows."""

import re
from collections import Counter
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field, replace
from itertools import islice, pairwise

from peerline.catalogue.wording import Said
from peerline.readers.base import Cell
from peerline.readers.tables.columns import (
    AMOUNTS,
    DATING,
    FIGURES,
    HEADER_ROWS,
    as_per_cent,
    filing_column,
    header_unit,
    is_per_cent,
    is_remark,
    unknown_column,
)
from peerline.readers.tables.marks import is_dated, is_number, is_period, marks_of
from peerline.readers.tables.records import Row, passed_over
from peerline.readers.tables.titles import Titles, read_titles, section_of
from peerline.readers.tables.units import Stated, Unit, agreed_unit, parse_unit
from peerline.readers.tables.when import is_unreal, when_of
from peerline.readers.tables.words import fold
from peerline.readers.values import cell_text, column_name, is_dash, parse_number

_TOTAL = re.compile(
    r"(?:grand|sub|all|industry|sector|peers?|peergroup|group|simple|weighted)?(?:totals?|sum|average|avg|mean|median|min|max)"
    r"|รวม(?:ทั้งหมด|ทั้งสิ้น|กลุ่ม)?|ยอดรวม|(?:ค่า)?(?:เฉลี่ย|มัธยฐาน)(?:ของ)?(?:กลุ่ม)?(?:อุตสาหกรรม)?"
)
_DIGIT = re.compile(r"\d")
_MOST_NAMED = 20
_CARRIED = ("issuer", "name", "group", "sector")


@dataclass
class Table:
    """One header and the rows below it."""

    headers: list[str]
    names: list[str | None]  # the field, item or ratio of each column
    titles: Titles
    rows: list[tuple[int, Row]] = field(default_factory=list)  # each with its index in the sheet
    column_units: dict[int, Unit] = field(default_factory=dict)
    warnings: list[str] = field(default_factory=list)  # these concern every row
    skipped: list[str] = field(default_factory=list)

    @property
    def dated(self) -> int:
        """The column that best shows whether a row is a filing."""
        return next(
            self.names.index(name) for name in ("period_end", "year", "fiscal_year", "date") if name in self.names
        )


def is_blank(row: Row) -> bool:
    return not any(cell_text(cell) and not is_dash(cell) for cell in row)


def is_total(text: str) -> bool:
    return len(text) < 40 and bool(_TOTAL.fullmatch(fold(text)))


def is_total_row(issuer: str) -> bool:
    """In one word of capitals, SUM or MAX may be a ticker."""
    return not (issuer.isupper() and issuer.isalpha() and len(issuer) < 5) and is_total(issuer)


def top_rows(rows: list[Row]) -> Iterator[tuple[int, Row]]:
    """The rows that may be a header."""
    return islice(((index, row) for index, row in enumerate(rows) if not is_blank(row)), HEADER_ROWS)


def _is_header(row: Row) -> bool:
    names = set(map(filing_column, row))
    # In a table of one figure a row, "FY" may stand beside "Assets".
    return bool(names & DATING and names & FIGURES) and ("period_end" in names or not any(map(is_number, row)))


def find_header(rows: list[Row]) -> tuple[int, Row] | None:
    for index, row in top_rows(rows):
        # In a header of two rows, a cell merged over both has its text in the upper one.
        above = rows[index - 1] if index else []
        merged = [
            above[at] if cell == "" and at < len(above) and filing_column(above[at]) else cell
            for at, cell in enumerate(row)
        ]
        if {"item", "value"} <= set(map(filing_column, row)) and not FIGURES.intersection(map(filing_column, row)):
            return None
        merged = _with_periods_named(merged, rows[index + 1 : index + 4])
        if _is_header(merged) and any(map(filing_column, row)) and not _heads_another(rows, index):
            return None if _is_crossed(merged, rows, index) else (index, merged)
    return None


def _with_periods_named(header: Row, below: list[Row]) -> Row:
    """A column of periods often has no header, as when it is a frame's index."""
    names = list(map(filing_column, header))
    first = next((at for at, name in enumerate(names) if name in FIGURES), 0)
    rows = [row for row in below if len(row) > first and any(map(is_number, row[first:]))]
    for at in range(first) if rows and not DATING.intersection(names) and not any(map(is_number, header)) else ():
        is_unnamed = cell_text(header[at]).lower() in ("", "index", "unnamed: 0")
        if is_unnamed and all(is_period(row[at]) for row in rows):
            return [*header[:at], "period", *header[at + 1 :]]
    return header


def _heads_another(rows: list[Row], index: int) -> bool:
    below = rows[index + 1] if index + 1 < len(rows) else []
    return sum(filing_column(cell) in AMOUNTS for cell in below) > sum(
        filing_column(cell) in AMOUNTS for cell in rows[index]
    )


def _is_crossed(header: Row, rows: list[Row], index: int) -> bool:
    """Whether one row holds several filings, told apart by a basis or a quarter above or below the items."""
    first = next(at for at, cell in enumerate(header) if filing_column(cell) in FIGURES)
    for row in rows[max(index - 1, 0) : index] + rows[index + 1 : index + 2]:
        marks = [mark for cell in row[first:] if isinstance(cell, str) for mark in marks_of(cell)]
        apart = {
            mark.cell for mark in marks if mark.kind == "basis" or (mark.kind == "period_end" and not is_dated(mark))
        }
        if len(apart) > 1 and len(apart) > len({mark.cell for mark in marks}) / 2:
            return True
    return False


def near_header(rows: list[Row]) -> str | None:
    """What the row most like a header lacks, if any row is like one."""
    candidates = ((index, set(map(filing_column, row)) - {None}) for index, row in top_rows(rows))
    index, names = max(candidates, key=lambda candidate: len(candidate[1]), default=(0, set()))
    if len(names) < 2:
        return None
    lacks = "no column for an item or a ratio" if names & DATING else "no period_end column"
    others = [unknown_column(text) for cell in rows[index] if (text := cell_text(cell)) and not filing_column(cell)]
    return "; ".join([f"row {index + 1}: the header has {lacks}", *others[:5]])


def find_tables(rows: list[Row], sheet: Titles) -> list[Table]:
    """The tables of a sheet. A second header starts another, as when files were pasted together."""
    found = find_header(rows)
    if not found:
        return []
    start, header = found
    table = _table(header, rows[:start], sheet)
    tables, dated = [table], table.dated
    notes: list[tuple[int, Row]] = []
    for index, row in enumerate(islice(rows, start + 1, None), start + 1):
        if len(row) > dated and str(row[dated])[:1].isdigit() and not notes:
            table.rows.append((index, row))
        elif _is_header(row):
            # Titles between two tables were passed over as notes of the first, but belong to the second.
            table = _table(row, [note for _, note in notes], table.titles)
            tables.append(table)
            dated, notes = table.dated, []
        elif not is_blank(row) and _is_a_filing(table, index, row, notes):
            if notes:
                table = _under(table, [note for _, note in notes], tables)
            table.rows.append((index, row))
            notes = []
    last = read_titles(note for _, note in notes)
    for table in tables:
        table.titles, at = table.titles.with_notes(last), table.dated
        if table.titles.period.said() or table.titles.estimated:
            table.titles = table.titles.over({row[at] for _, row in table.rows if at < len(row)})
        _name_unknown_columns(table)
        fill_down(table.rows, {at: name for at, name in enumerate(table.names) if name in _CARRIED})
    return tables


def _table(header: Row, above: list[Row], earlier: Titles) -> Table:
    headers = [" ".join(cell_text(cell).split()) for cell in header]
    names = list(map(filing_column, header))
    # Beside a date, "month" is more likely a slip for months.
    unused = ("item", "value", "month") if "period_end" in names else ("item", "value")
    names = [None if name in unused else name for name in names]
    table = Table(headers, names, read_titles(above).under(earlier))
    table.titles.fields = {name: cell for name, cell in table.titles.fields.items() if name != "name"}
    for at, text in enumerate(headers):
        if names[at] in AMOUNTS and (unit := header_unit(text)):
            table.column_units[at] = unit
    # A header such as "Year ended" gives the span.
    if "months" not in names and (span := read_titles([[headers[table.dated]]]).period.months):
        table.titles.period = replace(table.titles.period, months=span)
    group = ""
    for at, cell in enumerate(above[-1] if above else ()):
        group = cell_text(cell) if at and cell != "" else group
        _group_column(table, at, group)
    for at in range(len(above[-1]) if above else 0, len(names)):
        _group_column(table, at, group)
    return table


def _group_column(table: Table, at: int, group: str) -> None:
    """Under a merged cell such as `Growth (%)`, revenue is no amount."""
    is_amount = at < len(table.names) and table.names[at] in AMOUNTS and at not in table.column_units
    if is_amount and "_" not in table.headers[at] and section_of(group) == "relative":
        _in_per_cent(table, at)


def _in_per_cent(table: Table, at: int) -> None:
    if table.names[at] in AMOUNTS:
        table.names[at] = as_per_cent(table.headers[at])
    table.headers[at] += " (%)"


def _under(table: Table, notes: list[Row], tables: list[Table]) -> Table:
    """A line such as `Separate statements` among the rows is a title of those below it."""
    own = read_titles(notes)
    if not table.rows:
        table.titles = own.under(table.titles)
    elif own.units or own.bases or own.estimated or (own.ticker and "issuer" not in table.names):
        tables.append(table := replace(table, titles=own.under(table.titles), rows=[], warnings=[], skipped=[]))
    return table


def _is_a_filing(table: Table, index: int, row: Row, notes: list[tuple[int, Row]]) -> bool:
    """Passes over units, totals and notes. Any other row is a filing, to be read or refused."""
    texts = [text for text in map(cell_text, row) if text]
    dating = cell_text(row[table.dated]) if len(row) > table.dated else ""
    has_date = bool(_DIGIT.search(dating)) and (len(texts) > 1 or " " not in dating or bool(when_of(dating)))
    if has_date and dating[:1].isdigit():
        return True
    if not has_date and not table.rows and _read_units(table, row):
        return False
    if texts[0].startswith(("#", "```")) and not (has_date and texts[0][1:].isalnum()):
        table.skipped.append(passed_over(index, "comment"))
    elif not has_date and any(map(is_total, texts)):
        table.skipped.append(passed_over(index, "total"))
    elif not has_date and len(texts) == 1:
        table.skipped.append(passed_over(index, "note", texts[0]))
        notes.append((index, row))
    else:
        return True
    return False


def _read_units(table: Table, row: Row) -> bool:
    """Whether this is a row of units below the header."""
    texts: dict[int, Cell] = {
        at: cell
        for at, (name, cell) in enumerate(zip(table.names, row, strict=False))
        if name in FIGURES
        and isinstance(cell, str)
        and cell
        and (parse_number(cell) is None or (cell.endswith("000") and not parse_number(cell)))
    }
    units = {at: unit for at, text in texts.items() if table.names[at] in AMOUNTS and (unit := parse_unit(text))}
    per_cent = [at for at, text in texts.items() if is_per_cent(text)]
    table.column_units |= units
    for at in per_cent:
        _in_per_cent(table, at)
    return bool(units or per_cent or (texts and all(map(is_remark, texts.values()))))


def fill_down(rows: list[tuple[int, Row]], columns: Mapping[int, str]) -> None:
    """Repeats a merged cell in the rows that it spans. A value that was merely forgotten stays empty."""
    merged: list[int] = []
    for at, name in columns.items():
        if name in _CARRIED[1:] or not any(row[at] == "" for _, row in rows if at < len(row)):
            continue
        cells = [row[at] if at < len(row) else "" for _, row in rows]
        is_repeated = any(cell != "" and cell == below for cell, below in pairwise(cells))
        if cells[0] != "" and not is_repeated and 2 * cells.count("") >= len(cells) - (len(cells) > 2) > 2:
            merged.append(at)
    along = [at for at, name in columns.items() if name in _CARRIED[1:]] if merged else []
    for (_, above), (_, row) in pairwise(rows) if merged else ():
        # A new value further left begins a new group.
        for at in merged + along:
            if at >= min(len(row), len(above)) or row[at] != "":
                if at in merged:
                    break
            else:
                row[at] = above[at]


def _name_unknown_columns(table: Table) -> None:
    unread = [
        at
        for at, name in enumerate(table.names)
        if name is None and (table.headers[at] or _holds_more_than_an_index(table, at))
    ]
    for at in unread:
        if any(map(is_unreal, {row[at] for _, row in table.rows if at < len(row)})):
            table.names = [*table.names[:at], "remark", *table.names[at + 1 :]]
    unread = [at for at in unread if not table.names[at]]
    for at in unread[:_MOST_NAMED]:
        header, letter = table.headers[at], column_name(at)
        table.warnings.append(
            unknown_column(header) if header else Said(f"column {letter} has no header", f"คอลัมน์ {letter} ไม่มีหัวตาราง")
        )
    if (more := len(unread) - _MOST_NAMED) > 0:
        table.warnings.append(Said(f"{more} more columns are unknown", f"ไม่รู้จักอีก {more} คอลัมน์"))


def _holds_more_than_an_index(table: Table, at: int) -> bool:
    """pandas writes the numbers of its rows first."""
    cells = (cell_text(row[at]) for _, row in table.rows if at < len(row))
    return any(cell and not (at == 0 and cell == str(number)) for number, cell in enumerate(cells))


def stated_unit(table: Table) -> Stated:
    """The unit in a table's titles or headers."""
    in_headers = [(table.headers[at], unit) for at, unit in table.column_units.items()]
    unit = agreed_unit(table.titles.units, in_headers)
    bare = [at for at, name in enumerate(table.names) if name in AMOUNTS and at not in table.column_units]
    if bare and in_headers and not table.titles.units and "scale" not in table.names and unit.scale != 1:
        table.warnings.append(unit_borrowed(table.headers[bare[0]], in_headers[0][0]))
    return unit


def unit_borrowed(label: str, lender: str) -> Said:
    return Said(
        f"{label[:80]!r} states no unit; all amounts were read in that of {lender[:80]!r}",
        f"{label[:80]!r} ไม่ได้ระบุหน่วย จึงอ่านทุกจำนวนตามหน่วยของ {lender[:80]!r}",
    )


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
