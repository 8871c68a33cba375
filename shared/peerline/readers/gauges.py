"""Holds a file to the limits while it is unpacked, so that one past them is refused before it fills the memory."""

import io
import re
from collections.abc import Iterable, Iterator

from peerline.readers.base import MAX_JSON_VALUES, MAX_ROWS, MAX_UNPACKED_BYTES, TooLargeError
from peerline.readers.formats import Format, sniff

PIECE = 2**20
MAX_TEXT_CELLS = 30_000_000
MAX_SHEET_CELLS = 25_000_000
# A tree takes a few hundred bytes a tag. The largest annual reports have about a million.
MAX_TAGS = 6_000_000

# A smaller file costs little whatever it holds, and its reader applies the limits exactly.
_SMALL_BYTES = 4 * PIECE
# Quoted cells may hold line breaks, and titles are not rows.
_MAX_LINES = 4 * MAX_ROWS
_MAX_SHEET_ROWS = MAX_ROWS + 100
_ROWS = f"the file has more than {MAX_ROWS:,} rows; split it"
_TAGS = f"the file has more than {MAX_TAGS:,} tags; split it"
# For each format: marks that are counted together, the most that there may be, and the refusal.
_COUNTED: dict[Format, list[tuple[bytes, int, str]]] = {
    "delimited": [
        *((mark, _MAX_LINES, _ROWS) for mark in (b"\n", b"\r")),
        *(
            (mark, MAX_TEXT_CELLS, f"the table has more than {MAX_TEXT_CELLS:,} cells; split it")
            for mark in (b",", b";", b"\t", b"|")
        ),
    ],
    "json": [
        (b",[{", MAX_JSON_VALUES, f"the JSON holds more than {MAX_JSON_VALUES:,} values; split it"),
        (b"\n", 2 * MAX_JSON_VALUES, _ROWS),
    ],
    "markup": [(b"<", 2 * MAX_TAGS, _TAGS)],
}
# The marks that end a part of a format, that part's name, and its most pieces. Markup may hold a picture as text.
_PARTS: dict[Format, tuple[bytes, str, int]] = {
    "delimited": (b"\n\r", "a line", 1),
    "json": (b",\n", "a value", 1),
    "markup": (b"<", "a text", 32),
}
_SHARED_CELL = re.compile(rb"""t=["']s["'][^<>]*>\s*<(?:\w+:)?v>(\d{1,9})<""")
_STRING_END = re.compile(rb"</(?:\w+:)?si>|<(?:\w+:)?si/>")
_ODS_ROW, _ODS_CELL = re.compile(rb"<table:table-row[\s>]"), re.compile(rb"<table:(?:covered-)?table-cell")
_ODS_FILLED = re.compile(rb"office:(?:[a-z]+-)?value")
_ROWS_REPEATED = re.compile(rb"""rows-repeated\s*=\s*["']\+?0*([0-9]{1,18})""")
_COLUMNS_REPEATED = re.compile(rb"""columns-repeated\s*=\s*["']\+?0*([0-9]{1,18})""")


def too_long(part: str, pieces: int = 1) -> TooLargeError:
    return TooLargeError(f"the file has {part} of more than {pieces * PIECE // 2**20} MB, which no filing has")


def check_tags(count: int) -> None:
    if count > MAX_TAGS:
        raise TooLargeError(_TAGS)


def gathered(pieces: Iterable[bytes]) -> bytes:
    """A whole file, unless its first pieces already pass a limit."""
    whole = io.BytesIO()
    kind: Format | None = None
    counts: dict[bytes, int] = {}
    unbroken = 0
    for piece in pieces:
        kind = kind or sniff(piece)
        whole.write(piece)
        if whole.tell() <= _SMALL_BYTES:
            continue
        if kind in _PARTS:
            ends, part, most = _PARTS[kind]
            unbroken = 0 if len(piece) < PIECE or any(end in piece for end in ends) else unbroken + 1
            if unbroken == most:
                raise too_long(part, most)
        if kind == "delimited":
            piece = piece.rstrip(b",;\t| \r\n\0")  # Excel can save a million empty rows below the data
        for marks, limit, refusal in _COUNTED.get(kind, ()):
            counts[marks] = counts.get(marks, 0) + sum(map(piece.count, marks))
            if counts[marks] > limit:
                raise TooLargeError(refusal)
    return whole.getvalue()


class WorkbookGauge:
    """Counts what the spreadsheet library would build from an XLSX. It must be given the shared strings first."""

    def __init__(self) -> None:
        self._long_strings: dict[int, int] = {}
        self._copied = 0

    @staticmethod
    def is_strings(name: str) -> bool:
        return name.lower().endswith("sharedstrings.xml")

    def measure(self, name: str, pieces: Iterable[bytes]) -> None:
        if self.is_strings(name):
            self._measure_strings(pieces)
            return
        rows = cells = 0
        for piece in pieces:
            rows += piece.count(b"</v></c></row>") + piece.count(b"</is></c></row>")
            cells += piece.count(b"</c>")
            if rows > _MAX_SHEET_ROWS:
                raise TooLargeError(_ROWS)
            if cells > MAX_SHEET_CELLS:
                raise TooLargeError(f"a sheet has more than {MAX_SHEET_CELLS:,} cells; split it")
            if self._long_strings:
                self._copy_strings(piece)

    def _measure_strings(self, pieces: Iterable[bytes]) -> None:
        index, rest = 0, b""
        for piece in pieces:
            *strings, rest = _STRING_END.split(rest + piece)
            self._long_strings |= {at: len(text) for at, text in enumerate(strings, index) if len(text) > 1000}
            index += len(strings)
            if len(rest) > _SMALL_BYTES or index > MAX_SHEET_CELLS:
                raise TooLargeError("the workbook holds more text than its cells can; save it again from Excel")

    def _copy_strings(self, piece: bytes) -> None:
        """The library makes a copy of a shared string for each cell that shows it."""
        self._copied += sum(self._long_strings.get(int(index), 0) for index in _SHARED_CELL.findall(piece))
        if self._copied > MAX_UNPACKED_BYTES:
            raise TooLargeError(f"the workbook's text unpacks to more than {MAX_UNPACKED_BYTES // 2**20} MB")


def ods_copies(pieces: Iterable[bytes]) -> Iterator[int]:
    """The bytes that an ODS saves on each row by saying how often a row or cell repeats. The library copies them."""
    height = width = 0
    for markup in _ods_rows(pieces):
        row = markup.partition(b"</table:table-row>")[0]
        rows, column, size = _repeats(_ROWS_REPEATED, row), 0, 0
        for cell in _ODS_CELL.split(row)[1:]:
            column += (cells := _repeats(_COLUMNS_REPEATED, cell))
            if _ODS_FILLED.search(cell):
                width, size = max(width, column), size + (rows * cells - 1) * len(cell)
        height += rows
        if height * width > MAX_SHEET_CELLS and _ODS_FILLED.search(row):
            raise TooLargeError(
                f"a sheet has more than {MAX_SHEET_CELLS:,} cells; delete stray cells far from the figures"
            )
        if b"</table:table>" in markup:
            height = width = 0
        yield size


def _ods_rows(pieces: Iterable[bytes]) -> Iterator[bytes]:
    rest = b""
    for piece in pieces:
        *rows, rest = _ODS_ROW.split(rest + piece)
        yield from rows
        if len(rest) > 32 * PIECE:
            raise too_long("a row", 32)
    yield rest


def _repeats(attribute: re.Pattern[bytes], markup: bytes) -> int:
    return int(found[1]) if (found := attribute.search(markup)) else 1
