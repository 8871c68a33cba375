"""The cells of an XLSX or XLS file."""

import io
import re
import zipfile
from dataclasses import dataclass, field

from python_calamine import CalamineWorkbook, PasswordError, SheetTypeEnum, SheetVisibleEnum

from peerline.readers.base import MAX_ROWS, Cell, Sheet, TooLargeError, UnreadableError
from peerline.readers.values import cell_reference

# The library holds the whole rectangle from A1 to the farthest value, at 32 bytes a cell.
MAX_CELLS = 25_000_000
_TITLE_ROWS = 100

_DIMENSION = re.compile(rb'<(?:\w+:)?dimension ref="(?:[A-Z]+[0-9]+:)([A-Z]{1,3})([0-9]{1,7})"')
_FILLED_CELL = re.compile(rb'<(?:\w+:)?c r="([A-Z]{1,3})([0-9]{1,7})"[^<>/]*>(?!</)')


@dataclass(frozen=True, slots=True)
class SavedSheet(Sheet):
    """A sheet with its whole file, for a reader that needs more than the cells."""

    file: bytes = field(default=b"", repr=False)


def load_sheets(data: bytes) -> list[Sheet]:
    """Every worksheet, hidden ones too. A row ends at its last value, and a formula gives its saved result."""
    try:
        if data.startswith(b"PK"):
            _check_extents(data)
        with CalamineWorkbook.from_filelike(io.BytesIO(data)) as book:
            return [
                SavedSheet(sheet.name, _rows(book, sheet.name), sheet.visible != SheetVisibleEnum.Visible, data)
                for sheet in book.sheets_metadata
                if sheet.typ == SheetTypeEnum.WorkSheet
            ]
    except (UnreadableError, KeyboardInterrupt, SystemExit):
        raise
    except BaseException as error:  # a panic in the library is not an Exception
        raise _refusal(error, data) from None


def _refusal(error: BaseException, data: bytes) -> UnreadableError:
    if isinstance(error, PasswordError) or "EncryptedPackage".encode("utf-16-le") in data:
        return UnreadableError("the workbook is protected by a password; save it without one")
    if isinstance(error, MemoryError) or "limit exceeded" in str(error):
        return _too_wide("a sheet")
    return UnreadableError(f"the workbook is damaged, or is not XLSX or XLS ({str(error)[:120]}); get a fresh copy")


def _too_wide(what: str) -> TooLargeError:
    return TooLargeError(f"{what} spans more than {MAX_CELLS:,} cells; delete stray cells far from the figures")


def _column_count(letters: bytes) -> int:
    return sum((letter - ord("A") + 1) * 26**place for place, letter in enumerate(reversed(letters)))


def _check_extents(data: bytes) -> None:
    """Refuses a vast rectangle before the library makes room for it."""
    with zipfile.ZipFile(io.BytesIO(data)) as package:
        for name in package.namelist():
            if not (name.startswith("xl/worksheets/") and name.endswith(".xml")):
                continue
            with package.open(name) as part:
                text = part.read(4096)
                declared = _DIMENSION.search(text)
                if not declared or _column_count(declared[1]) * int(declared[2]) <= MAX_CELLS:
                    continue
                # The declared size counts cells that are merely formatted, and those cost nothing.
                height = width = 0
                while text:
                    if cells := _FILLED_CELL.findall(text):
                        height = max(height, int(cells[-1][1]))
                        width = max(width, *map(_column_count, {letters for letters, _ in cells}))
                    if height * width > MAX_CELLS:
                        raise _too_wide(f"a sheet reaches {cell_reference(height - 1, width - 1)} and so")
                    text = (more := part.read(2**20)) and text[-200:] + more


def _rows(book: CalamineWorkbook, name: str) -> list[list[Cell]]:
    sheet = book.get_sheet_by_name(name)
    if sheet.end is None:
        return []
    if (sheet.end[0] + 1) * (sheet.end[1] + 1) > MAX_CELLS:
        raise _too_wide(f"sheet {name!r} reaches {cell_reference(*sheet.end)} and so")
    rows: list[list[Cell]] = sheet.to_python(skip_empty_area=False)
    for row in rows:
        if row[-1] == "":
            _trim(row)
    if sum(map(bool, rows)) > MAX_ROWS + _TITLE_ROWS:
        raise TooLargeError(f"sheet {name!r} has more than {MAX_ROWS:,} rows; split it")
    return rows


def _trim(row: list[Cell]) -> None:
    filled = len(row) - row.count("")
    end = 0
    while filled:
        filled -= row[end] != ""
        end += 1
    del row[end:]
