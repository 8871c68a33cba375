"""Blanks hidden rows and columns, where issuers leave the figures and headings of earlier periods."""

import io
import re
import zipfile
from collections.abc import Iterator
from typing import NamedTuple

from peerline.readers.base import Sheet
from peerline.readers.spreadsheet import SavedSheet
from peerline.readers.statements.reading import say
from peerline.readers.statements.workbook.pages import MAX_SHEET_COLUMNS, MAX_SHEET_ROWS
from peerline.readers.xlsx_parts import sheet_parts

_TAG = re.compile(rb"<(?:\w+:)?(row|col)\b([^<>]{0,1000})")
_ATTRIBUTE = re.compile(r"""\s(\w+)=["']([^"']*)""")


class _Hidden(NamedTuple):
    rows: set[int]
    columns: set[int]


def as_shown(sheets: list[Sheet], warnings: list[str]) -> list[Sheet]:
    """The visible sheets as a reader sees them. Every cell keeps its place."""
    sheets = [sheet for sheet in sheets if not sheet.hidden and sheet.rows]
    file = next((sheet.file for sheet in sheets if isinstance(sheet, SavedSheet)), None)
    if file is None:
        return sheets
    try:
        found = list((_in_xlsx if file.startswith(b"PK") else _in_xls)(file, [sheet.name for sheet in sheets]))
    except Exception:  # the cells were read, and a damaged format can fail in any way
        warnings.append(say("damaged_formats"))
        return sheets
    return [_without(sheet, hidden) for sheet, hidden in zip(sheets, found, strict=True)]


def _without(sheet: Sheet, hidden: _Hidden) -> Sheet:
    rows = [
        ["" if at in hidden.columns else cell for at, cell in enumerate(row[:MAX_SHEET_COLUMNS])]
        if index not in hidden.rows
        else []
        for index, row in enumerate(sheet.rows[:MAX_SHEET_ROWS])
    ]
    return Sheet(sheet.name, rows)


def _in_xls(file: bytes, names: list[str]) -> Iterator[_Hidden]:
    import xlrd

    options = {"formatting_info": True, "on_demand": True, "ragged_rows": True, "logfile": io.StringIO()}
    with xlrd.open_workbook(file_contents=file, **options) as book:
        for sheet in map(book.sheet_by_name, names):
            yield _Hidden(
                {index for index, row in sheet.rowinfo_map.items() if row.hidden},
                {at for at, column in sheet.colinfo_map.items() if column.hidden},
            )


def _in_xlsx(file: bytes, names: list[str]) -> Iterator[_Hidden]:
    with zipfile.ZipFile(io.BytesIO(file)) as package:
        parts = sheet_parts(package)
        for name in names:
            yield _in_part(package, parts[name])


def _in_part(package: zipfile.ZipFile, part: str) -> _Hidden:
    hidden, number = _Hidden(set(), set()), 0
    for tag, attributes in _rows_and_columns(package, part):
        is_hidden = attributes.get("hidden") in ("1", "true")
        if tag == b"row":
            number = int(attributes.get("r", number + 1))
            if number > MAX_SHEET_ROWS:
                break
            if is_hidden:
                hidden.rows.add(number - 1)
        elif is_hidden:
            first, last = int(attributes.get("min", 1)), int(attributes.get("max", 0))
            hidden.columns.update(range(max(first - 1, 0), min(last, MAX_SHEET_COLUMNS)))
    return hidden


def _rows_and_columns(package: zipfile.ZipFile, part: str) -> Iterator[tuple[bytes, dict[str, str]]]:
    """Their tags and attributes. A sheet may hold megabytes of merely formatted cells, too slow to parse twice."""
    with package.open(part) as stream:
        rest = b""
        while more := stream.read(2**20):
            whole, _, rest = (rest[-4096:] + more).rpartition(b">")
            for tag, attributes in _TAG.findall(whole):
                yield tag, dict(_ATTRIBUTE.findall(attributes.decode()))
