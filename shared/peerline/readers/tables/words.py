"""The spellings in `headers.toml`."""

import re
import tomllib
import unicodedata
from functools import cache
from importlib.resources import files

from peerline.readers.values import plain_text

_VARIES = re.compile(r"[^\w\u0e31-\u0e4e%$฿€£]|_")


def fold(text: str) -> str:
    """Text without what people vary: case, spaces, punctuation, and the way that accents and ำ are typed."""
    return _VARIES.sub("", unicodedata.normalize("NFKC", plain_text(text)).casefold().replace("&", "and"))


@cache
def spellings() -> dict[str, dict[str, list[str]]]:
    return tomllib.loads(files(__package__).joinpath("headers.toml").read_text("utf-8"))


@cache
def names_by_spelling(*sections: str) -> dict[str, str]:
    return {
        fold(spelling): name
        for section in sections
        for name, others in spellings()[section].items()
        for spelling in (name, *others)
    }
