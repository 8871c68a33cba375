"""Users' text on a terminal."""

import sys

import orjson
from rich.console import Console
from rich.text import Text

from peerline.catalogue.wording import printable


def plain(text: object, style: str = "") -> Text:
    """Never read as markup."""
    return Text(printable(text), style=style)


def console(width: int | None = None) -> Console:
    """In a pipe or a file there is no edge to wrap at."""
    return Console(markup=False, highlight=False, emoji=False, width=width or (None if sys.stdout.isatty() else 160))


def as_json(document: object) -> bytes:
    return orjson.dumps(document, option=orjson.OPT_INDENT_2 | orjson.OPT_APPEND_NEWLINE)


def print_json(document: object) -> None:
    sys.stdout.buffer.write(as_json(document))
