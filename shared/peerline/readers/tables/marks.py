"""What one cell of a heading says of the column below it."""

import re
from datetime import date
from functools import lru_cache
from typing import NamedTuple

from peerline.readers.base import Cell
from peerline.readers.tables.cells import is_percentage, is_unknown
from peerline.readers.tables.columns import FIELDS, FIGURES, filing_column, is_per_cent
from peerline.readers.tables.formatted import UnsavedFormula
from peerline.readers.tables.notation import SUFFIXED
from peerline.readers.tables.titles import is_ticker
from peerline.readers.tables.units import parse_unit
from peerline.readers.tables.when import When, when_of
from peerline.readers.tables.words import fold, names_by_spelling
from peerline.readers.values import cell_text, parse_number

_YEAR = re.compile(r"(?:19[89]|20[0-9]|25[2-9])[0-9](?:[.,]0+)?")
_WORDS = re.compile(r"[^\s_]+")
_MOST_WORDS = 14


class Mark(NamedTuple):
    """`kind` is a field that the cell gives, or else `figure`, `field`, `item`, `value`, `unit`, `%` or `unknown`."""

    kind: str
    cell: Cell


def is_year(cell: Cell) -> bool:
    return not is_percentage(cell) and bool(_YEAR.fullmatch(cell_text(cell).translate(_THAI_DIGITS)))


_THAI_DIGITS = str.maketrans("๐๑๒๓๔๕๖๗๘๙", "0123456789")


def is_number(cell: Cell) -> bool:
    """Or what stands where a number should: a percentage, a formula's error."""
    if not isinstance(cell, str):
        return isinstance(cell, int | float) and not isinstance(cell, bool)
    if isinstance(cell, UnsavedFormula) or (cell.startswith("#") and cell.endswith(("!", "?"))):
        return True
    return any(map(str.isdigit, cell[:12])) and _is_numeral(cell)


@lru_cache(maxsize=1024)
def _is_numeral(text: str) -> bool:
    if re.fullmatch("(?:3|6|9|12) ?M", text := text.strip()):
        return False
    bare = SUFFIXED.sub("", text).replace("%", "").rstrip("xX× ")
    return (parse_number(bare) is not None or parse_number(bare, ",") is not None) and not _is_budget(text)


def _is_budget(text: str) -> bool:
    return text.endswith("B") and is_year(text[:-1])


def period_of(mark: Mark) -> When | None:
    return when_of(mark.cell) if mark.kind in ("period_end", "year", "fiscal_year", "date", "quarter") else None


def is_dated(mark: Mark) -> bool:
    return bool((when := period_of(mark)) and (when.year or when.end or when.unreal))


def is_period(cell: Cell) -> bool:
    return (is_year(cell) or not is_number(cell)) and [is_dated(mark) for mark in marks_of(cell)] == [True]


def marks_of(cell: Cell) -> tuple[Mark, ...]:
    """Several for a cell such as `Revenue 2024` or `FY2024 (THB million)`."""
    if isinstance(cell, date) or not isinstance(cell, str):
        return (Mark("period_end" if when_of(cell) else "unknown", cell),)
    return () if is_unknown(cell) else _marks(cell.strip()) or (Mark("unknown", cell),)


def _mark(text: str) -> Mark | None:
    if name := filing_column(text):
        return Mark("figure" if name in FIGURES else "field" if name in FIELDS else name, text)
    if len(folded := fold(text)) > 1 and folded in names_by_spelling("basis"):
        return Mark("basis", text)
    if is_per_cent(text):
        return Mark("%", text)
    if when_of(text):
        return Mark("period_end", text)
    if parse_unit(text):
        return Mark("unit", text)
    return Mark("issuer", text) if is_ticker(text) else None


@lru_cache(maxsize=4096)
def _marks(text: str) -> tuple[Mark, ...]:
    if len(text) > 200:
        return ()
    if mark := _mark(text):
        return (mark,)
    words = _WORDS.findall(re.sub(r"(?<=[a-zก-๎]{3})(?=[0-9]{4}$)|(?=\()", " ", text))
    for cut in range(len(words) - 1, 0, -1) if len(words) <= _MOST_WORDS and any(map(str.isdigit, text)) else ():
        start = _mark(" ".join(words[:cut]))
        if start and start.kind != "field" and (end := _marks(" ".join(words[cut:]))):
            marks = (start, *end)
            # In "2024 YOY" or "2024 CHG" the capitals are no ticker.
            if all(mark.kind not in ("field", "issuer") for mark in end) and sum(map(is_dated, marks)) == 1:
                return marks
    return ()
