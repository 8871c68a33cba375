"""The filings in the tables of a file, whatever their shape."""

import re
from dataclasses import dataclass, field

from peerline.catalogue import RATIOS
from peerline.catalogue.wording import Said, in_language
from peerline.filings.drafts import Draft
from peerline.readers.base import Cell, Sheet, UnreadableError
from peerline.readers.formats import READABLE, NoFilingsError
from peerline.readers.json_records import check_row_count
from peerline.readers.setsmart import is_setsmart, read_setsmart
from peerline.readers.tables.columns import DATING, FIGURES, directory_column, filing_column
from peerline.readers.tables.crossed import Crossed, find_crossed, name_unread
from peerline.readers.tables.delimited import split_rows
from peerline.readers.tables.drafting import Drafter
from peerline.readers.tables.issuers import name_issuers
from peerline.readers.tables.joining import assembled
from peerline.readers.tables.layout import Table, find_header, find_tables, is_blank, near_header, top_rows
from peerline.readers.tables.notation import Numbers, evident_numbers, judge_dates, judge_numbers
from peerline.readers.tables.plain import RowReader
from peerline.readers.tables.records import Record, Row
from peerline.readers.tables.titles import Titles, read_titles, sheet_titles
from peerline.readers.tables.when import When, when_of
from peerline.readers.values import cell_text

_MOST_NOTES = 20
_SHEETS_SAMPLED = 8
_HEADING_ROWS, _HEADING_WIDTH = 12, 40
_CLOSING_LINE = re.compile(r"liabilities.* (?:and|&) |equity (?:and|&) |net assets|หนี้สินและ", re.IGNORECASE)
# An issuer's own statements show no more years than this, and have no more rows.
_FILED_YEARS, _FILED_ROWS = 3, 600


@dataclass
class _Page:
    """A sheet, with its tables."""

    sheet: Sheet
    separator: str | None = None
    numbers: Numbers | None = None  # if their notation is known without looking at each
    tables: list[Table] = field(default_factory=list)
    crossed: Crossed = field(default_factory=Crossed)

    def __post_init__(self) -> None:
        titles = sheet_titles(self.sheet.name) if self.sheet.name else Titles()
        self.tables = find_tables(self.sheet.rows, titles)
        if not self.tables:
            self.crossed = find_crossed(self.sheet.rows, titles, self.separator)

    @property
    def is_read(self) -> bool:
        return bool(self.tables or self.crossed.records)


def read_delimited(data: bytes) -> list[Draft]:
    rows, separator = split_rows(data, filing_column)
    return _as_setsmart(rows) or _read([_Page(Sheet("", rows), separator, evident_numbers(data, separator))])


def read_sheets(sheets: list[Sheet]) -> list[Draft]:
    """The tables on all visible sheets."""
    notes = restore_cells(sheets)
    drafts = (len(sheets) == 1 and _as_setsmart(sheets[0].rows)) or _read([_Page(sheet) for sheet in sheets])
    drafts[0].warnings += notes
    return drafts


def read_rows(header: list[str], rows: list[tuple[int, Row]], sheet: str | None) -> list[Draft]:
    """Some rows, each with its index, of a table that has no titles: of a sheet, or else of comma-separated text."""
    table = Table(header, list(map(filing_column, header)), Titles(), rows)
    return assembled(RowReader(table, None if sheet is not None else ",", sheet, "").drafts())


def restore_cells(sheets: list[Sheet]) -> list[str]:
    """Makes each cell what a person would see. Gives a warning if that cannot be done."""
    if file := sheets and getattr(sheets[0], "file", None):
        from peerline.readers.tables.number_formats import restore_formats

        return [] if restore_formats(file, sheets) else [_FORMATS_LOST]
    return []


_FORMATS_LOST = Said(
    "the cells' formats could not be read, so a percentage counts as stored and a formula's error as empty",
    "อ่านรูปแบบของเซลล์ไม่ได้ จึงใช้ค่าร้อยละตามที่เก็บไว้ และถือว่าสูตรที่ผิดพลาดเป็นเซลล์ว่าง",
)


def holds_table(sheets: list[Sheet]) -> bool:
    """Whether the sheets are surely an analyst's table, and not the statements that an issuer files."""
    shown = [sheet for sheet in sheets if not sheet.hidden]
    headers = (header[1] for sheet in shown if (header := find_header(sheet.rows)))
    if any(filing_column(cell) in ("issuer", "months") for header in headers for cell in header):
        return True
    del shown[_SHEETS_SAMPLED:]
    try:
        found = [find_crossed([row.copy() for row in one.rows[:_FILED_ROWS]], sheet_titles(one.name)) for one in shown]
    except UnreadableError:
        return False
    records = [record for crossed in found for record in crossed.records]
    tickers = {
        record.titles.issuer_word for record in records if any(entry.name == "total_assets" for entry in record.entries)
    }
    days = [when for sheet in shown for when in _days_at_the_top(sheet)]
    is_undated = bool(records) and not days and not any(map(_has_a_day, records))
    is_brief = _lacks_lines(found) and not any(when.months for when in days)
    return len(tickers - {None}) > 1 or is_undated or is_brief or any(map(_is_compiled, found))


def _lacks_lines(found: list[Crossed]) -> bool:
    """A filed balance sheet closes with liabilities and equity together, and has many lines that are no items."""
    names = {entry.name for crossed in found for record in crossed.records for entry in record.entries}
    others = [label for crossed in found for label in crossed.labels]
    return _is_a_summary(names) and len(others) < len(names & FIGURES) and not any(map(_CLOSING_LINE.search, others))


def _has_a_day(record: Record) -> bool:
    whens = (when_of(entry.cell) for entry in record.entries if entry.name in DATING)
    return any(when and (when.end or when.month) for when in (record.titles.period, *whens))


def _days_at_the_top(sheet: Sheet) -> list[When]:
    """Filed statements say when their months end, and often have `31 December` once over several years."""
    cells = (cell for row in sheet.rows[:_HEADING_ROWS] for cell in row[:_HEADING_WIDTH] if isinstance(cell, str))
    return [when for when in map(when_of, cells) if when and (when.day or when.end)]


def _is_compiled(crossed: Crossed) -> bool:
    """Whether its columns were gathered from several reports, or are not all actual."""
    entries = [entry for record in crossed.records for entry in record.entries]
    labels = {entry.cell for entry in entries if entry.name in DATING}
    whens = [when for label in labels if (when := when_of(label))]
    has_part_year = any(when.year and (when.quarter or when.months not in (None, 12)) for when in whens)
    has_whole_year = any(
        when.year and not (when.quarter or when.month or when.months not in (None, 12)) for when in whens
    )
    return bool(crossed.records) and (
        crossed.has_field_rows
        or any(_is_a_summary({entry.name for entry in record.entries}) for record in crossed.records)
        or any(when.unreal for when in whens)
        or (has_part_year and has_whole_year)
        or len({when.year for when in whens if when.year}) > _FILED_YEARS
        or len({when.end for when in whens if when.end}) > _FILED_YEARS + 1
    )


def _is_a_summary(names: set[str]) -> bool:
    return "total_assets" in names and not names.isdisjoint(("revenue", "total_revenue"))


def _as_setsmart(rows: list[Row]) -> list[Draft]:
    """SETSMART's records saved as a table. They are in thousands, and do not say so."""
    for start, header in top_rows(rows[:5]):
        keys = list(map(cell_text, header))
        if "totalAssets" in keys and "financialStatementType" in keys and is_setsmart([Draft(dict.fromkeys(keys), "")]):
            below = ((number, row) for number, row in enumerate(rows[start + 1 :], start + 2) if not is_blank(row))
            return read_setsmart([Draft(_record(keys, row), f"row {number}") for number, row in below])
    return []


def _record(keys: list[str], row: Row) -> dict[str, Cell]:
    if len(row) > len(keys):
        return {}
    return dict.fromkeys(keys) | {key: cell for key, cell in zip(keys, row, strict=False) if cell != ""}


def _read(pages: list[_Page]) -> list[Draft]:
    shown = [page for page in pages if page.is_read and not page.sheet.hidden]
    if not shown:
        raise _no_table([page for page in pages if not page.sheet.hidden])
    check_row_count(sum(len(table.rows) for page in shown for table in page.tables))
    groups: list[tuple[Titles, list[Draft]]] = []
    notes: list[str] = []
    unread: list[str] = []
    for page in shown:
        prefix = f"sheet {page.sheet.name!r} " if len(shown) > 1 else ""
        said = _read_page(page, prefix, groups)
        said = [
            note if note.startswith(prefix) else Said(prefix + note, prefix + in_language(note, "th")) for note in said
        ]
        notes += said[: 2 * _MOST_NOTES]
        unread += said[2 * _MOST_NOTES :] + [prefix + line for line in page.crossed.unread]
    name_issuers(groups)
    drafts = [draft for draft in assembled([draft for _, own in groups for draft in own]) if not _is_hollow(draft)]
    if not drafts:
        raise UnreadableError(
            f"the table has no actual figures: {notes[0]}" if notes else "the table has a header but no rows"
        )
    check_row_count(len(drafts))
    drafts[0].warnings += notes
    drafts[0].unread += unread
    if len(pages) > 1:
        _doubt_missing_units(drafts, [page.sheet for page in pages if not page.sheet.hidden])
    for page in pages:
        name = page.sheet.name
        if page.is_read and page.sheet.hidden:
            drafts[0].warnings.append(
                Said(f"sheet {name!r} is hidden, so its table was not read", f"ไม่ได้อ่านชีต {name!r} เพราะถูกซ่อนไว้")
            )
        elif not page.is_read and not page.sheet.hidden and (lack := _lack(page)):
            drafts[0].warnings.append(f"sheet {name!r} was not read: {lack}")
        elif not page.is_read:
            drafts[0].unread.append(f"sheet {name!r} holds no table")
    return drafts


def _doubt_missing_units(drafts: list[Draft], sheets: list[Sheet]) -> None:
    """A cover, or the first of several sheets, may have the unit of them all."""
    bare = [draft for draft in drafts if "scale" not in draft.fields and draft.fields.get("items")]
    for sheet in sheets[:_SHEETS_SAMPLED] if bare else ():
        units = read_titles(row[:_MOST_NOTES] for row in sheet.rows[:_MOST_NOTES]).units
        if title := next((text for text, unit in units if unit.scale != 1), None):
            where = f"{sheet.name!r}: {title[:80]!r}"
            doubt = Said(
                f"scale: this sheet states no unit, so amounts are in units of 1, unlike sheet {where}",
                f"scale: ชีตนี้ไม่ได้ระบุหน่วย จึงถือว่าเป็นหน่วยเต็ม ต่างจากชีต {where}",
            )
            for draft in bare:
                draft.doubt(doubt)
            return


def _is_hollow(draft: Draft) -> bool:
    """It was made only to hold an amount that is not read."""
    return getattr(draft, "is_crossed", False) and not (draft.errors or draft.fields.keys() & {"items", "reported"})


def _read_page(page: _Page, prefix: str, groups: list[tuple[Titles, list[Draft]]]) -> list[str]:
    """Adds the page's drafts to `groups`, each under its titles, and gives what is to be said of the page."""
    name = None if page.separator else page.sheet.name
    notes: list[str] = []
    for table in page.tables:
        reader = RowReader(table, page.separator, name, prefix, page.numbers)
        groups.append((table.titles, reader.drafts()))
        notes += [*reader.drafter.notes(), *table.skipped]
    if records := page.crossed.records:
        drafter = _drafter(records, page.separator, name, prefix)
        for record in records:
            if not groups or groups[-1][0] is not record.titles:
                groups.append((record.titles, []))
            groups[-1][1].extend(filter(None, [drafter.draft(record)]))
        name_unread(page.crossed)
        notes += [*drafter.notes(), *page.crossed.notes]
    return notes


def _drafter(records: list[Record], separator: str | None, sheet: str | None, prefix: str) -> Drafter:
    entries = [entry for record in records for entry in record.entries]
    texts = (entry.cell for entry in entries if entry.name in FIGURES and isinstance(entry.cell, str))
    dates = (entry.cell for entry in entries if entry.name in (*DATING, "period_start", "filed_at"))
    return Drafter(
        judge_numbers(texts, separator, any(entry.name in RATIOS for entry in entries)),
        judge_dates(dates),
        sheet,
        prefix,
    )


def _lack(page: _Page) -> str | None:
    rows = page.sheet.rows
    if known := [
        repr(label[:60]) for label in page.crossed.labels if filing_column(label.removesuffix(" (%)")) in FIGURES
    ]:
        return f"{', '.join(known[:3])}: these rows are in per cent, or under a title such as Growth"
    if lack := near_header(rows):
        return lack
    labelled = [index for index, row in top_rows(rows) if any(filing_column(cell) in FIGURES for cell in row[:4])]
    if len(labelled) > 1:
        return f"row {labelled[0] + 1}: items stand down the side, but no periods or tickers stand above them"
    return None


def _no_table(pages: list[_Page]) -> UnreadableError:
    for page in pages:
        sheet = page.sheet
        if any(_heads_a_directory(row) for _, row in top_rows(sheet.rows)):
            return UnreadableError(
                "this is a list of issuers, with no period or figure; load it with `peerline directory` or --directory"
            )
        if lack := _lack(page):
            return UnreadableError(f"sheet {sheet.name!r}, {lack}" if sheet.name else lack)
    return NoFilingsError(
        "found neither statements nor a header row with period_end and an item such as total_assets "
        f"(`peerline template` writes one); {READABLE}"
    )


def _heads_a_directory(row: Row) -> bool:
    names = set(map(directory_column, row))
    is_listing = "issuer" in names and names & {"group", "sector", "industry", "name_th", "aliases"}
    return bool(is_listing) and not any(filing_column(cell) in (*FIGURES, "period_end", "months") for cell in row)
