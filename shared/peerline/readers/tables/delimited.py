"""CSV, TSV and the like, as rows of cells."""

import csv
import io
import re
from collections.abc import Callable
from itertools import islice

from peerline.readers.base import MAX_COLUMNS, MAX_ROWS, Cell, TooLargeError, UnreadableError
from peerline.readers.json_records import check_row_count
from peerline.readers.tables.columns import HEADER_ROWS
from peerline.readers.text import decode

MAX_CELLS = 30_000_000

_SEPARATORS = ",;\t|"


def split_rows(data: bytes, column: Callable[[Cell], str | None]) -> tuple[list[list[str]], str]:
    """The rows and their separator, which is the one that brings out most headers that `column` knows."""
    text = decode(data).replace("\0", "").rstrip("\x1a")
    separator = _separator(text[:65_536], column)
    # Excel can save a million empty rows below the data.
    end = len(text.rstrip(f"{separator} \r\n"))
    text = text[:end] + re.split("[\r\n]", text[end : end + 20_000], maxsplit=1)[0]
    if text.count(separator) > MAX_CELLS:
        raise TooLargeError(f"the table has more than {MAX_CELLS:,} cells; split it")
    if '"' in text:
        text = re.sub(rf'" +(?={re.escape(separator)}|\r|\n|$)', '"', text)
    else:
        check_row_count((text.count("\n") or text.count("\r")) - HEADER_ROWS)
    rows = _parsed(text, separator) if '"' in text or f"{separator} " in text else _split(text, separator)
    if max(map(len, rows), default=0) > MAX_COLUMNS:
        raise TooLargeError(f"the table has more than {MAX_COLUMNS:,} columns")
    return rows, separator


def _separator(head: str, column: Callable[[Cell], str | None]) -> str:
    if declared := re.match(r'"?sep=([^\w"\r\n])"?[\r\n]', head):
        return declared[1]
    lines = list(islice(filter(str.strip, re.split("[\r\n]", head)), HEADER_ROWS))

    def headers(separator: str) -> int:
        # Headers hold letters and few digits, which spares looking up every figure.
        cells = (
            (cell for cell in line.split(separator) if not cell[:1].isdigit()) for line in lines if separator in line
        )
        return max((sum(column(cell) is not None for cell in row) for row in cells), default=0)

    present = [separator for separator in _SEPARATORS if separator in head] or [","]
    return present[0] if len(present) == 1 else max(present, key=headers)


def _split(text: str, separator: str) -> list[list[str]]:
    """Twice as quick as the csv module, for text with no quoting or padding."""
    return [line.split(separator) for line in text.replace("\r\n", "\n").replace("\r", "\n").split("\n")]


def _parsed(text: str, separator: str) -> list[list[str]]:
    # Strict, because a stray quotation mark would otherwise swallow the rows after it.
    reader = csv.reader(io.StringIO(text, newline=""), delimiter=separator, skipinitialspace=True, strict=True)
    rows: list[list[str]] = []
    try:
        rows.extend(islice(reader, MAX_ROWS + HEADER_ROWS + 1))
    except csv.Error as error:
        raise UnreadableError(
            f"row {len(rows) + 1}: a quotation mark is not closed, or a cell is too long ({error}); "
            'inside a quoted cell, write a quotation mark as ""'
        ) from None
    check_row_count(len(rows) - HEADER_ROWS)
    return rows
