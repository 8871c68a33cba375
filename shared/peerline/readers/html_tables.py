"""The tables of a web page, laid out on one sheet as Excel lays them. Many sites' Excel downloads are such pages."""

import re
from collections.abc import Mapping
from typing import Any

from lxml import etree

from peerline.readers.base import MAX_COLUMNS, MAX_ROWS, Cell, Sheet, TooLargeError
from peerline.readers.gauges import MAX_SHEET_CELLS, PIECE, check_tags, too_long
from peerline.readers.json_records import check_row_count
from peerline.readers.text import decode

_CHARSET = re.compile(rb"""(?i)(?:charset|encoding)\s*=\s*["']?([\w-]{1,30})""")
_TABLE = re.compile(rb"(?i)<\0*t\0*[ar]")  # in UTF-16 too
_HIDDEN = re.compile(r"(?i)display\s*:\s*none")
# A footnote's raised number would otherwise become a figure's last digit.
_UNSEEN = frozenset({"script", "style", "title", "xml", "sup", "select", "template"})
_BREAKS = frozenset({"br", "p", "div", "li", "caption", "h1", "h2", "h3", "h4", "h5", "h6"})
_BREAK = "\0"  # marks a line's end in a cell, where the source's own line breaks are only spaces
_TITLE_ROWS = 100


def html_sheet(data: bytes) -> Sheet | None:
    """None if the page has no table. Text outside the tables gets rows of its own, since it may give the unit."""
    declared = _CHARSET.search(data[:4096])
    if not _TABLE.search(data):
        return None
    check_tags(data.count(b"<"))
    text = decode(data, declared[1].decode() if declared else None).replace("\0", "")
    page: Any = _Page()
    parser = etree.HTMLParser(target=page, encoding="utf-8", no_network=True, huge_tree=True)
    for start in range(0, len(text), PIECE):
        parser.feed(text[start : start + PIECE].encode())
    parser.close()
    return Sheet("HTML", page.rows)


def _span(attributes: Mapping[str, str], name: str, most: int) -> int:
    digits = re.match(r"\s*([0-9]{1,9})", attributes.get(name) or "")
    return min(max(int(digits[1]), 1), most) if digits else 1


class _Page:
    """Takes the parser's events, so that no tree is built."""

    def __init__(self) -> None:
        self.rows: list[list[Cell]] = []
        self._row: list[Cell] = []
        self._text: list[str] = []
        self._length = 0
        self._spans: tuple[int, int] | None = None  # of the open cell: columns, rows
        self._taken: dict[int, int] = {}  # for a column, the last row that a cell from above reaches
        self._unseen = 0  # the depth within an element that is not shown
        self._cells = 0

    def start(self, tag: str, attributes: Mapping[str, str]) -> None:
        if self._unseen or tag in _UNSEEN or (tag not in ("td", "th") and _HIDDEN.search(attributes.get("style", ""))):
            self._unseen += 1
        elif tag in ("td", "th"):
            self._end_cell()
            self._spans = _span(attributes, "colspan", 1000), _span(attributes, "rowspan", MAX_ROWS)
        elif tag in ("tr", "table"):
            self._end_row()
        else:
            self._part(tag)

    def end(self, tag: str) -> None:
        if self._unseen:
            self._unseen -= 1
        elif tag in ("td", "th"):
            self._end_cell()
        elif tag == "tr":
            self._end_row()
        elif tag == "table":
            self._end_row()
            self._taken.clear()
            self._add([])
        else:
            self._part(tag)

    def data(self, text: str) -> None:
        if not self._unseen:
            self._text.append(text)
            self._length += len(text)
            if self._length > PIECE:
                raise too_long("a cell")

    def close(self) -> None:
        self._end_row()

    def _part(self, tag: str) -> None:
        if tag in _BREAKS and (self._spans or self._row):
            self._text.append(_BREAK)
        elif tag in _BREAKS:
            self._end_row()

    def _end_cell(self) -> None:
        lines = (" ".join(line.split()) for line in "".join(self._text).split(_BREAK))
        text, spans = "\n".join(filter(None, lines)), self._spans
        self._text, self._length, self._spans = [], 0, None
        if spans is None:
            if text and not self._row:
                self._add([text])
            return
        row, number = self._row, len(self.rows)
        while self._taken.get(len(row), -1) >= number:
            row.append("")
        if spans[1] > 1:
            self._taken |= dict.fromkeys(range(len(row), len(row) + spans[0]), number + spans[1] - 1)
        row += [text] + [""] * (spans[0] - 1)
        if len(row) > MAX_COLUMNS:
            raise TooLargeError(f"the table has more than {MAX_COLUMNS:,} columns")

    def _end_row(self) -> None:
        self._end_cell()
        if self._row:
            self._add(self._row)
            self._row = []

    def _add(self, row: list[Cell]) -> None:
        self._cells += len(row)
        if self._cells > MAX_SHEET_CELLS:
            raise TooLargeError(f"the table has more than {MAX_SHEET_CELLS:,} cells; split it")
        while row and not row[-1]:
            row.pop()
        self.rows.append(row)
        check_row_count(len(self.rows) - _TITLE_ROWS)
