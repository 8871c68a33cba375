"""What the spreadsheet library does not tell of a table's cells: percent formats, errors and unsaved formulas."""

import io
import re
import zipfile
from collections.abc import Iterator
from contextlib import suppress

from lxml import etree

from peerline.catalogue import RATIOS
from peerline.readers.base import Sheet
from peerline.readers.tables.cells import Percentage, UnsavedFormula
from peerline.readers.tables.columns import filing_column
from peerline.readers.tables.layout import find_header
from peerline.readers.values import column_name
from peerline.readers.xlsx_parts import elements, sheet_parts

_BUILT_IN_FORMATS = {"9", "10"}
_NOT_XLSX = (zipfile.BadZipFile, etree.XMLSyntaxError, LookupError, ValueError)
_MAY_HAVE_FAILED = re.compile(rb't="e"|f>(?:</|<(?:\w+:)?v(?: ?/>|></))')
_LITERAL = re.compile(r'"[^"]*"|[\\_*].')


def mark_percentages(data: bytes, sheets: list[Sheet]) -> list[str]:
    """Makes such cells of percent ratios `Percentage`s. Gives warnings where the formats cannot be read, as in XLS.

    A spreadsheet stores 18.5% as 0.185, and a ratio wants 18.5.
    """
    warnings = []
    for sheet in sheets:
        columns = _percent_columns(sheet)
        if not columns or sheet.hidden:
            continue
        try:
            _mark(data, sheet, {column_name(at): at for at in columns})
        except _NOT_XLSX:
            warnings += [
                f"{name}: read as stored; a cell formatted to show 18.5% stores 0.185, so type 18.5 or save as XLSX"
                for at, name in columns.items()
                if all(abs(row[at]) < 10 for row in sheet.rows if at < len(row) and isinstance(row[at], int | float))
            ]
    return warnings


def restore_failures(data: bytes, sheets: list[Sheet]) -> None:
    """The library gives a failed formula as an empty cell, which for some items would count as zero."""
    with suppress(*_NOT_XLSX), zipfile.ZipFile(io.BytesIO(data)) as package:
        for sheet in sheets:
            if sheet.hidden or not (found := find_header(sheet.rows)):
                continue
            path = sheet_parts(package)[sheet.name]
            if _MAY_HAVE_FAILED.search(package.read(path)):
                start, header = found
                columns = {column_name(at): at for at, cell in enumerate(header) if filing_column(cell)}
                _restore(elements(package, path, "c"), sheet, start, columns)


def _restore(cells: Iterator[etree._Element], sheet: Sheet, start: int, columns: dict[str, int]) -> None:
    for cell in cells:
        saved = cell.findtext("{*}v")
        is_unsaved = not saved and cell.get("t") != "str" and cell.find("{*}f") is not None
        if is_unsaved or cell.get("t") == "e":
            letters, index = _position(cell)
            # Formulas are often filled down far below the last filing.
            if letters in columns and start < index < len(sheet.rows) and (row := sheet.rows[index]):
                row += [""] * (columns[letters] + 1 - len(row))
                row[columns[letters]] = UnsavedFormula("=") if is_unsaved else saved


def _position(cell: etree._Element) -> tuple[str, int]:
    reference = cell.get("r", "")
    letters = reference.rstrip("0123456789")
    return letters, int(reference[len(letters) :]) - 1


def _percent_columns(sheet: Sheet) -> dict[int, str]:
    _, header = find_header(sheet.rows) or (0, [])
    names = enumerate(map(filing_column, header))
    return {at: name for at, name in names if name in RATIOS and RATIOS[name].unit == "percent"}


def _mark(data: bytes, sheet: Sheet, columns: dict[str, int]) -> None:
    with zipfile.ZipFile(io.BytesIO(data)) as package:
        styles = _percent_styles(package)
        if not styles:
            return
        for cell in elements(package, sheet_parts(package)[sheet.name], "c"):
            if cell.get("s", "0") not in styles:
                continue
            letters, index = _position(cell)
            row = sheet.rows[index] if index < len(sheet.rows) else []
            at = columns.get(letters, len(row))
            if at < len(row) and type(row[at]) in (int, float):
                row[at] = Percentage(row[at])


def _percent_styles(package: zipfile.ZipFile) -> set[str]:
    formats = _BUILT_IN_FORMATS | {
        custom.get("numFmtId", "")
        for customs in elements(package, "xl/styles.xml", "numFmts")
        for custom in customs
        if "%" in _LITERAL.sub("", custom.get("formatCode", ""))
    }
    return {
        str(index)
        for styles in elements(package, "xl/styles.xml", "cellXfs")
        for index, style in enumerate(styles)
        if style.get("numFmtId") in formats
    }
