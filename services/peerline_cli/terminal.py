"""Users' text on a terminal."""

from rich.text import Text


def printable(text: object) -> str:
    """With control characters written out, so that they cannot move the cursor or forge a line."""
    return "".join(c if c.isprintable() else c.encode("unicode_escape").decode() for c in str(text))


def plain(text: object, style: str = "") -> Text:
    """Never read as markup."""
    return Text(printable(text), style=style)
