"""What the spreadsheet library does not tell of a cell: its number format, and the error of its formula.

The library gives a failed formula as an empty cell, which for some items would count as zero.
"""

import io
import math
import re
import zipfile
from collections.abc import Callable, Iterator
from datetime import date
from functools import lru_cache, partial

from lxml import etree

from peerline.readers.base import Cell, Sheet
from peerline.readers.tables.formatted import Month, Padded, Percentage, Shortened, UnsavedFormula
from peerline.readers.tables.marks import is_year
from peerline.readers.tables.units import parse_unit
from peerline.readers.tables.when import when_of
from peerline.readers.values import cell_text, column_index, parse_number
from peerline.readers.xlsx_parts import elements, sheet_parts

# The row and column of a cell, and what to make of it.
Change = tuple[int, int, Callable[[Cell], Cell]]

_BUILT_IN = {"9": "0%", "10": "0.00%", "17": "mmm-yy", "74": "mmm-yy", "67": "0%", "68": "0.00%"}
_LITERAL = re.compile(r'"[^"]*"|[\\_*].|\[[^\]]*\]')
_WORDS = re.compile(r'"[^"]*"|\\.')
_ESTIMATE = re.compile(r"(?:^|^FY|\s)(?:[EFP]|est\.?|fcst)$", re.IGNORECASE)
_XLSX_FAILURE = re.compile(rb't="e"|f>(?:</|<(?:\w+:)?v(?: ?/>|></))')
_XLSX_PLACE = re.compile(rb'<(?:\w+:)?c [^<>]*?\br="([A-Z]{1,3})([0-9]{1,7})"[^<>]*(?<!/)>')
# The records of an error, and of a formula whose result is one.
_XLS_FAILURE = re.compile(rb"\x05\x02\x08\x00.{7}\x01|\x02\x00[\x00\x07\x0f\x17\x1d\x24\x2a]...\xff\xff", re.DOTALL)
_ODS_SIGNS = re.compile(
    rb'type="(?:error|percentage)"|:p>(?:#|0[0-9]|Err:)|[0-9][EFP]</text|display-factor|date-value="[0-9-]{7}-01'
)
_OFFICE, _TABLE = (f"{{urn:oasis:names:tc:opendocument:xmlns:{name}:1.0}}" for name in ("office", "table"))


def restore_formats(file: bytes, sheets: list[Sheet]) -> bool:
    """Makes cells what they show. False if the formats are damaged."""
    try:
        for sheet, changes in _changes(file, sheets):
            for index, at, change in changes:
                # Formulas are often filled down far below the last filing.
                if index < len(sheet.rows) and (row := sheet.rows[index]):
                    cell = change(row[at] if at < len(row) else "")
                    if cell != "":
                        row += [""] * (at + 1 - len(row))
                        row[at] = cell
    except Exception:  # the cells were read, and a damaged format can fail in any way
        return False
    return True


def _changes(file: bytes, sheets: list[Sheet]) -> Iterator[tuple[Sheet, Iterator[Change]]]:
    if not file.startswith(b"PK"):
        yield from _in_xls(file, sheets)
        return
    with zipfile.ZipFile(io.BytesIO(file)) as package:
        yield from (_in_ods if "content.xml" in package.namelist() else _in_xlsx)(package, sheets)


def _failed(error: str) -> Callable[[Cell], Cell]:
    return lambda _: error


def _on_numbers(make: Callable[[float], Cell]) -> Callable[[Cell], Cell]:
    return lambda cell: make(cell) if type(cell) in (int, float) else cell


def _as_month(cell: Cell) -> Cell:
    return Month(cell.year, cell.month, 1) if isinstance(cell, date) and cell.day == 1 else cell


def _as_estimate(cell: Cell) -> Cell:
    """A model's year 2025 may be shown as 2025E."""
    return f"{cell.year}E" if isinstance(cell, date) else f"{cell_text(cell)}E" if is_year(cell) else cell


def _as_fiscal_year(cell: Cell) -> Cell:
    return f"FY {cell:%Y-%m-%d}" if isinstance(cell, date) and cell.day != 1 else _as_month(_as_year(cell))


def _as_year(cell: Cell) -> Cell:
    return cell.year if isinstance(cell, date) and cell.day == cell.month == 1 else cell


@lru_cache(maxsize=256)
def _change_for(code: str) -> Callable[[Cell], Cell] | None:
    """None for a format that changes no meaning."""
    first = code.partition(";")[0]
    bare = _LITERAL.sub("", first).lower().strip()
    words = re.sub(r'["\\()]', "", "".join(_WORDS.findall(first))).strip()
    if _ESTIMATE.search(words):
        return _as_estimate
    if words == "FY":
        return _as_fiscal_year
    if "%" in bare:
        return _on_numbers(Percentage)
    if re.search(r"yy|bb|ปป", bare) and not re.search("d|ว", bare):
        return _as_month if re.search("m|ด", bare) else _as_year
    if re.fullmatch("00+", bare):
        return _on_numbers(lambda number: Padded(number, len(bare)) if float(number).is_integer() else number)
    if commas := re.search(r"[0#?](,+)(?![0#?,])", bare):
        # A format with conditions, as in [>=1000000], names its unit in each.
        has_suffix = bool(re.search(r"[A-Za-zก-ฮ]", first[first.rindex(",") :]))
        return _on_numbers(partial(Shortened, divisor=1000.0 ** len(commas[1]), has_suffix=has_suffix))
    if (unit := parse_unit(words)) and unit.scale != 1 and len(words) > 2:
        return _on_numbers(lambda number: Shortened(number * unit.scale, unit.scale, has_suffix=True))
    return None


def _pieces(package: zipfile.ZipFile, part: str) -> Iterator[bytes]:
    """A part may be hundreds of megabytes. No piece ends inside a row's last cell."""
    with package.open(part) as stream:
        rest = b""
        while more := stream.read(2**20):
            whole, end, rest = (rest[-(2**20) :] + more).rpartition(b"row>")
            yield whole + end
        yield rest


def _in_xlsx(package: zipfile.ZipFile, sheets: list[Sheet]) -> Iterator[tuple[Sheet, Iterator[Change]]]:
    if "xl/workbook.xml" not in package.namelist():
        return
    parts, styles = sheet_parts(package), {}
    if "xl/styles.xml" in package.namelist():
        codes = _BUILT_IN | {
            custom.get("numFmtId", ""): custom.get("formatCode", "")
            for customs in elements(package, "xl/styles.xml", "numFmts")
            for custom in customs
        }
        styles = {
            b"%d" % index: change
            for listed in elements(package, "xl/styles.xml", "cellXfs")
            for index, style in enumerate(listed)
            if (change := _change_for(codes.get(style.get("numFmtId", ""), "")))
        }
    for sheet in sheets:
        yield sheet, _in_xlsx_sheet(package, parts[sheet.name], styles)


def _in_xlsx_sheet(
    package: zipfile.ZipFile, part: str, styles: dict[bytes, Callable[[Cell], Cell]]
) -> Iterator[Change]:
    styled = re.compile(b' s="(%s)"' % b"|".join(styles))
    has_failed = False
    for piece in _pieces(package, part):
        has_failed = has_failed or bool(_XLSX_FAILURE.search(piece))
        for style in styled.finditer(piece) if styles else ():
            if place := _XLSX_PLACE.match(piece, piece.rfind(b"<", 0, style.start())):
                yield int(place[2]) - 1, column_index(place[1].decode()), styles[style[1]]
    for cell in elements(package, part, "c") if has_failed else ():
        saved = cell.findtext("{*}v")
        is_unsaved = not saved and cell.get("t") != "str" and cell.find("{*}f") is not None
        if is_unsaved or cell.get("t") == "e":
            reference = cell.get("r", "")
            letters = reference.rstrip("0123456789")
            error = UnsavedFormula("=") if is_unsaved else saved or "#VALUE!"
            yield int(reference[len(letters) :]) - 1, column_index(letters), _failed(error)


def _in_xls(file: bytes, sheets: list[Sheet]) -> Iterator[tuple[Sheet, Iterator[Change]]]:
    import xlrd

    def changes(name: str) -> Iterator[Change]:
        for index, row in enumerate(book.sheet_by_name(name).get_rows()):
            for at, cell in enumerate(row):
                if cell.ctype == xlrd.XL_CELL_ERROR:
                    yield index, at, _failed(xlrd.error_text_from_code[cell.value])
                elif cell.xf_index in styles:
                    yield index, at, styles[cell.xf_index]

    options = {"formatting_info": True, "on_demand": True, "ragged_rows": True, "logfile": io.StringIO()}
    with xlrd.open_workbook(file_contents=file, **options) as book:
        styles = {
            style.xf_index: change
            for style in book.xf_list
            if not style.is_style and (change := _change_for(book.format_map[style.format_key].format_str or ""))
        }
        # This library is slow, so the cells are read again only if something is to be found.
        if styles or _XLS_FAILURE.search(book.mem):
            yield from ((sheet, changes(sheet.name)) for sheet in sheets)


def _in_ods(package: zipfile.ZipFile, sheets: list[Sheet]) -> Iterator[tuple[Sheet, Iterator[Change]]]:
    if not any(map(_ODS_SIGNS.search, _pieces(package, "content.xml"))):
        return
    by_name, tops = {sheet.name: sheet for sheet in sheets}, dict[str, int]()
    for row in elements(package, "content.xml", "table-row"):
        name = next(row.iterancestors(f"{_TABLE}table")).get(f"{_TABLE}name", "")
        top = tops.get(name, 0)
        tops[name] = top + int(row.get(f"{_TABLE}number-rows-repeated", 1))
        if sheet := by_name.get(name):
            yield sheet, _in_ods_row(row, range(top, min(tops[name], len(sheet.rows))))


def _in_ods_row(row: etree._Element, indexes: range) -> Iterator[Change]:
    at = 0
    for cell in row:
        columns = range(at, at := at + int(cell.get(f"{_TABLE}number-columns-repeated", 1)))
        if len(cell) and (change := _ods_change(cell)):
            yield from ((index, column, change) for index in indexes for column in columns[:1024])


def _ods_change(cell: etree._Element) -> Callable[[Cell], Cell] | None:
    """ODS keeps the text that each cell shows, which tells its format."""
    shown = "".join(str(text) for paragraph in cell.iterfind("{*}p") for text in paragraph.itertext())
    kind = cell.get(f"{_OFFICE}value-type")
    if cell.get(f"{_TABLE}formula") and shown.startswith(("#", "Err:")):
        return _failed(shown if shown.startswith("#") else "#VALUE!")
    if kind != "string" and shown.endswith(("E", "F", "P")):
        return _as_estimate
    if kind == "percentage":
        return _change_for("0%")
    if kind == "date":
        return _as_month if (when := when_of(shown)) and when.month and not when.end else None
    if kind not in ("float", "currency"):
        return None
    if shown.isdigit() and shown.startswith("0"):
        return _change_for("0" * len(shown))
    digits, value = re.sub(r"[^0-9.,]", "", shown), abs(float(cell.get(f"{_OFFICE}value", 0)))
    readings = [number for number in (parse_number(digits, "."), parse_number(digits, ",")) if number]
    if not value or not readings or "E" in shown:
        return None
    thousands = round(math.log(value / max(readings), 1000))
    return _change_for("0" + "," * thousands + "K" * shown[-1].isalpha()) if thousands > 0 else None
