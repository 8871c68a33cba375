"""Numbers and names as people read them."""

from collections.abc import Iterable
from decimal import ROUND_HALF_UP, Context, Decimal
from difflib import get_close_matches
from typing import Literal

Language = Literal["en", "th"]

_WIDE = Context(prec=400)


def rounded(value: float, places: int = 2) -> str:
    """Half up on the decimal value: 12.345 is 12.35, although the nearest float is a little less."""
    result = Decimal(f"{value:.15g}").quantize(Decimal(1).scaleb(-places), ROUND_HALF_UP, _WIDE)
    return f"{abs(result) if result.is_zero() else result:,f}"


def amount(value: float) -> str:
    return rounded(value, 4).rstrip("0").rstrip(".")


def unknown(what: str, name: str, known: Iterable[str]) -> str:
    """Says that a name is unknown, and which known one is nearest."""
    nearest = get_close_matches(name[:80].lower(), list(known), n=1, cutoff=0)
    return f"unknown {what} {name[:80]!r}" + (f"; the nearest known one is {nearest[0]!r}" if nearest else "")
