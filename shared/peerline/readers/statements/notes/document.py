"""A DOCX as its paragraphs and tables, in order. It is parsed as it is unpacked, and no tree is built."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from typing import Any

from lxml import etree

from peerline.readers.base import TooLargeError, UnreadableError
from peerline.readers.gauges import PIECE, check_tags, too_long
from peerline.readers.values import plain_text

# A bank's notes for a year have some 60,000.
MAX_PARAGRAPHS = 500_000


@dataclass(frozen=True, slots=True)
class Paragraph:
    text: str
    is_heading: bool  # by its style, or numbered by Word


@dataclass(frozen=True, slots=True)
class Box:
    """A table's cell, and the columns of the table's grid that it covers."""

    text: str
    start: int
    end: int


@dataclass(slots=True)
class Grid:
    rows: list[list[Box]] = field(default_factory=list)  # without the empty cells
    edges: list[int] = field(default_factory=lambda: [0])  # of the columns, in twentieths of a point
    at: int = 0
    span: int = 1
    texts: list[str] = field(default_factory=list)

    def edge(self, column: int) -> int:
        last = len(self.edges) - 1
        return self.edges[min(column, last)] + 1000 * max(column - last, 0)


@dataclass(slots=True)
class Document:
    blocks: list[Paragraph | Grid] = field(default_factory=list)
    objects: int = 0  # embedded worksheets and the like, whose figures are not in the text


def parse_document(pieces: Iterable[bytes]) -> Document:
    reader: Any = _Reader()
    parser = etree.XMLParser(target=reader, resolve_entities=False, no_network=True)
    tags = 0
    try:
        for piece in pieces:
            check_tags(tags := tags + piece.count(b"<"))
            parser.feed(piece)
        parser.close()
    except etree.XMLSyntaxError as error:
        raise UnreadableError(f"the Word document is damaged ({error.msg[:120]})") from None
    return reader.document  # type: ignore[no-any-return]


def _value(attributes: Mapping[str, str], name: str = "}val") -> str:
    return next((value for key, value in attributes.items() if key.endswith(name)), "")


def _count(text: str) -> int:
    return int(text) if text.isascii() and text.isdigit() and len(text) < 7 else 0


_HANDLED = frozenset(
    "p r t tab br cr noBreakHyphen vanish vertAlign numPr pStyle outlineLvl OLEObject "  # noqa: SIM905
    "tbl tr tc gridCol gridSpan gridBefore txbxContent moveFrom tblGridChange tcPrChange trPrChange".split()
)
# Text boxes stand twice in the file, and the rest is what tracked changes replaced.
_PASSED_OVER = frozenset({"txbxContent", "moveFrom", "tblGridChange", "tcPrChange", "trPrChange"})


class _Names(dict[str, str]):
    def __missing__(self, tag: str) -> str:
        name = tag.rpartition("}")[2]
        if len(self) < 10_000:
            self[tag] = name = name if name in _HANDLED else ""
        return name


class _Reader:
    def __init__(self) -> None:
        self.document = Document()
        self._names = _Names()
        self._grids: list[Grid] = []
        self._text: list[str] = []
        self._is_heading = self._is_shown = self._in_text = False
        self._passing = self._paragraphs = self._length = 0

    def doctype(self, *_: object) -> None:
        raise UnreadableError("the Word document declares a DTD, which Word never writes")

    def start(self, tag: str, attributes: Mapping[str, str]) -> None:
        if not (name := self._names[tag]):
            return
        if name in _PASSED_OVER:
            self._passing += 1
        if self._passing:
            return
        match name:
            case "r":
                self._is_shown = True
            case "t":
                self._in_text = self._is_shown
            case "tab" | "br" | "cr" | "noBreakHyphen" if self._is_shown:
                self._text.append("-" if name == "noBreakHyphen" else " ")
            case "vanish" | "vertAlign" if _value(attributes) not in ("0", "false", "baseline"):
                self._is_shown = False  # a raised footnote mark would become a figure's last digit
            case "numPr" | "outlineLvl":
                self._is_heading = True
            case "pStyle":
                self._is_heading |= _value(attributes).lower().startswith("head")
            case "OLEObject":
                self.document.objects += 1
            case "tbl":
                self._count_part()
                self._grids.append(Grid())
            case _ if self._grids:
                self._start_in(self._grids[-1], name, attributes)

    def _start_in(self, grid: Grid, name: str, attributes: Mapping[str, str]) -> None:
        match name:
            case "gridCol" if len(grid.edges) < 1000:
                grid.edges.append(grid.edges[-1] + max(_count(_value(attributes, "}w")), 1))
            case "tr":
                self._count_part()
                grid.rows.append([])
                grid.at = 0
            case "gridBefore":
                grid.at = _count(_value(attributes))
            case "gridSpan":
                grid.span = _count(_value(attributes)) or 1

    def data(self, text: str) -> None:
        if self._in_text:
            self._text.append(text)
            self._length += len(text)
            if self._length > PIECE:
                raise too_long("a paragraph")

    def end(self, tag: str) -> None:
        if not (name := self._names[tag]):
            return
        if self._passing:
            self._passing -= name in _PASSED_OVER
        elif name == "t":
            self._in_text = False
        elif name == "r":
            self._is_shown = False
        elif name == "p":
            self._end_paragraph()
        elif name == "tc" and self._grids:
            grid = self._grids[-1]
            if grid.texts and grid.rows:
                grid.rows[-1].append(Box(" ".join(grid.texts), grid.edge(grid.at), grid.edge(grid.at + grid.span)))
            grid.at, grid.span, grid.texts = grid.at + grid.span, 1, []
        elif name == "tbl":
            self.document.blocks.append(self._grids.pop())

    def _end_paragraph(self) -> None:
        self._count_part()
        text = plain_text("".join(self._text)[:5000]) if self._text else ""
        if text and self._grids:
            self._grids[-1].texts.append(text)
        elif text:
            self.document.blocks.append(Paragraph(text, self._is_heading))
        self._text, self._length, self._is_heading = [], 0, False

    def _count_part(self) -> None:
        self._paragraphs += 1
        if self._paragraphs > MAX_PARAGRAPHS:
            raise TooLargeError(f"the Word document has more than {MAX_PARAGRAPHS:,} paragraphs and rows")

    def close(self) -> None:
        pass
