"""An issuer directory: the names, aliases, group, sector and year end of each issuer."""

import re
from collections.abc import Iterable
from datetime import date
from typing import Any

from peerline.catalogue.periods import month_of
from peerline.catalogue.sectors import group_of_sector, sector_code
from peerline.catalogue.wording import Said
from peerline.filings.filing import Listing
from peerline.readers.base import Cell, Sheet, UnreadableError
from peerline.readers.dispatch import open_sheets, opened
from peerline.readers.formats import sniff
from peerline.readers.json_records import check_row_count, read_records
from peerline.readers.tables.cells import read_text
from peerline.readers.tables.columns import directory_column
from peerline.readers.tables.delimited import split_rows
from peerline.readers.tables.layout import is_blank, is_total, top_rows
from peerline.readers.tables.notation import CellError, quoted
from peerline.readers.tables.rows import restore_cells
from peerline.readers.values import MONTH_PATTERN, cell_text, month_number, parse_date, plain_text

_KEYS = ("issuer", "name", "name_th", "group", "sector", "industry", "aliases", "year_end")
_MOST_NAMED = 100

Entry = dict[str, Any]


def read_directory(data: bytes) -> list[Entry]:
    """Entries with the fields of a `Listing` as the file writes them; empty ones are left out."""
    data, unpacker = opened(data)
    match sniff(data):
        case "json":
            entries = _from_json(data)
        case "delimited":
            entries = _from_sheets([Sheet("", split_rows(data, directory_column)[0])])
        case _:
            restore_cells(sheets := open_sheets(data, unpacker))
            entries = _from_sheets(sheets)
    if not entries:
        raise UnreadableError("the directory lists no issuers")
    check_row_count(len(entries))
    if not any("group" in entry for entry in entries):
        for entry in entries:
            if group := group_of_sector(sector_code(entry.get("sector", ""))):
                entry["group"] = group
    return entries


def directory_warnings(listings: Iterable[Listing]) -> list[Said]:
    """Names the issuers whose filings will need a group from elsewhere."""
    ids = [listing.issuer for listing in listings if listing.sector and not listing.group]
    if not ids:
        return []
    named = ", ".join(ids[:_MOST_NAMED]) + ", …" * (len(ids) > _MOST_NAMED)
    return [
        Said(
            f"group: the sector does not settle it for {len(ids)} of the issuers; load them again with a group column, "
            f"or give --group with their filings: {named}",
            f"group: หมวดธุรกิจไม่บอกประเภทธุรกิจของผู้ออก {len(ids)} ราย ให้โหลดอีกครั้งโดยมีคอลัมน์ group "
            f"หรือระบุ --group เมื่อส่งงบ: {named}",
        )
    ]


def _from_json(data: bytes) -> list[Entry]:
    entries = []
    for record in read_records(data):
        if record.errors:
            raise UnreadableError(f"{record.place}: {record.errors[0]}")
        entries.append(
            _entry(zip(map(directory_column, record.fields), record.fields.values(), strict=True), record.place)
        )
    return entries


def _is_header(row: list[Cell]) -> bool:
    names = set(map(directory_column, row)).intersection(_KEYS)
    return "issuer" in names and len(names) > 1


def _from_sheets(sheets: list[Sheet]) -> list[Entry]:
    starts = [
        (sheet, start)
        for sheet in sheets
        if not sheet.hidden
        and (start := next((index for index, row in top_rows(sheet.rows) if _is_header(row)), None)) is not None
    ]
    if not starts:
        raise UnreadableError(
            "found no header row with issuer and one of name, name_th, group, sector, aliases and year_end"
        )
    return [entry for sheet, start in starts for entry in _from_rows(sheet, start)]


def _from_rows(sheet: Sheet, start: int) -> Iterable[Entry]:
    header = sheet.rows[start]
    names = list(map(directory_column, header))
    # "id" often numbers the rows, so it is the issuer only where no other column is.
    if names.count("issuer") > 1:
        names = [None if cell_text(cell).lower() == "id" else name for cell, name in zip(header, names, strict=True)]
    for number, row in enumerate(sheet.rows[start + 1 :], start + 2):
        place = f"sheet {sheet.name!r} row {number}" if sheet.name else f"row {number}"
        texts = [text for text in map(cell_text, row) if text]
        is_note = len(texts) == 1 and (" " in texts[0] or texts[0].startswith(("#", "```")) or is_total(texts[0]))
        if is_blank(row) or row == header or is_note:
            continue
        if not is_blank(row[len(names) :]):
            raise UnreadableError(f"{place}: the row has more cells than the header; quote names that hold a comma")
        yield _entry(zip(names, row, strict=False), place)


def _entry(cells: Iterable[tuple[str | None, Any]], place: str) -> Entry:
    entry: Entry = {}
    for name, cell in cells:
        if name is None or name not in _KEYS or cell is None:
            continue
        try:
            value = _aliases(cell) if name == "aliases" else _month(cell) if name == "year_end" else _text(cell)
        except CellError as error:
            raise UnreadableError(f"{place}: {name}: {error}") from None
        if isinstance(value, list) and name in entry:
            entry[name] += value
        elif value and entry.setdefault(name, value) != value:
            first, second = quoted(entry[name]), quoted(value)
            raise UnreadableError(f"{place}: {name}: stated twice, as {first} and as {second}")
    if "issuer" not in entry:
        raise UnreadableError(f"{place}: issuer: is missing")
    if industry := entry.pop("industry", None):
        entry.setdefault("sector", industry)
    return entry


def _text(cell: Any) -> str | None:
    if isinstance(cell, list | dict):
        raise CellError("must be text")
    return read_text(cell)


def _aliases(cell: Any) -> list[str]:
    """Not split at spaces, which `PTT TB` holds."""
    parts = cell if isinstance(cell, list) else re.split(r"[,;|\n]", cell) if isinstance(cell, str) else [cell]
    return [alias for part in parts if part is not None and (alias := _text(part))]


def _month(cell: Any) -> int | None:
    """From `3`, `March`, `31 มี.ค.`, `31/03`, `0331` or a whole date."""
    text = plain_text(str(cell) if isinstance(cell, date) else _text(cell) or "").lower()
    if not text or text in ("n/a", "nan"):
        return None
    if re.fullmatch(r"(?:0?[1-9]|1[0-2])(?:\.0)?", text):
        return int(float(text))
    if re.fullmatch(MONTH_PATTERN, text):
        return month_number(text)
    # With a leap year after it, a day and month is a date.
    day_and_month = re.sub(r"^([01][0-9])([0-3][0-9])$", r"\1/\2", text) + "/2024"
    for spelt in (text, day_and_month):
        days = (parse_date(spelt, "day_first"), parse_date(spelt, "month_first"))
        # A cell typed as Mar-25 holds the first of March.
        months = {day.month if day.day == 1 else month_of(day) % 12 + 1 for day in days if day}
        if len(months) == 1:
            return months.pop()
    raise CellError(f"{quoted(cell)} is not a month such as 3, March or 31/03")
