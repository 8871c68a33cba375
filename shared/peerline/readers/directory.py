"""An issuer directory: the names, group and sector of each issuer."""

from collections.abc import Iterable
from typing import Any

from peerline.readers.archives import Unpacker
from peerline.readers.base import Cell, Sheet, UnreadableError
from peerline.readers.dispatch import check_body, open_sheets
from peerline.readers.formats import sniff
from peerline.readers.json_records import check_row_count, read_records
from peerline.readers.tables.cells import read_text
from peerline.readers.tables.columns import directory_column
from peerline.readers.tables.delimited import split_rows
from peerline.readers.tables.layout import is_blank, is_total, top_rows
from peerline.readers.tables.notation import CellError
from peerline.readers.values import cell_text

_KEYS = ("issuer", "name", "name_th", "group", "sector", "industry")


def read_directory(data: bytes) -> list[dict[str, str]]:
    """Entries with issuer, name, name_th, group and sector as the file writes them; empty ones are left out."""
    check_body(data)
    match sniff(data):
        case "json":
            entries = _from_json(data)
        case "delimited":
            entries = _from_sheets([Sheet("", split_rows(data, directory_column)[0])])
        case _:
            entries = _from_sheets(open_sheets(data, Unpacker()))
    if not entries:
        raise UnreadableError("the directory lists no issuers")
    check_row_count(len(entries))
    return entries


def _from_json(data: bytes) -> list[dict[str, str]]:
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


def _from_sheets(sheets: list[Sheet]) -> list[dict[str, str]]:
    starts = [
        (sheet, start)
        for sheet in sheets
        if not sheet.hidden
        and (start := next((index for index, row in top_rows(sheet.rows) if _is_header(row)), None)) is not None
    ]
    if not starts:
        raise UnreadableError("found no header row with issuer and one of name, name_th, group and sector")
    return [entry for sheet, start in starts for entry in _from_rows(sheet, start)]


def _from_rows(sheet: Sheet, start: int) -> Iterable[dict[str, str]]:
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


def _entry(cells: Iterable[tuple[str | None, Any]], place: str) -> dict[str, str]:
    entry: dict[str, str] = {}
    for name, cell in cells:
        if name is None or name not in _KEYS or cell is None:
            continue
        if isinstance(cell, list | dict):
            raise UnreadableError(f"{place}: {name}: must be text")
        try:
            text = read_text(cell)
        except CellError as error:
            raise UnreadableError(f"{place}: {name}: {error}") from None
        if text and entry.setdefault(name, text) != text:
            raise UnreadableError(f"{place}: {name}: stated twice, as {entry[name][:80]!r} and as {text[:80]!r}")
    if "issuer" not in entry:
        raise UnreadableError(f"{place}: issuer: is missing")
    if industry := entry.pop("industry", None):
        entry.setdefault("sector", industry)
    return entry
