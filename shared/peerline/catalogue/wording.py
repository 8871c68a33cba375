"""Numbers and names as people read them."""

import re
from collections.abc import Iterable
from decimal import ROUND_HALF_UP, Context, Decimal
from difflib import SequenceMatcher, get_close_matches
from typing import Literal, Self

from peerline.catalogue.periods import LATEST

Language = Literal["en", "th"]

BUDDHIST_ERA = 543

_WIDE = Context(prec=400)
_IMPLIED = frozenset({"sec", "tris", "textbook", "total", "ratio", "expense", "expenses"})
_NEGATION = re.compile(r"(?<![a-z])non|ไม่|อื่น")


class Said(str):
    """An English message that carries its Thai, so that it can pass through code that knows no language."""

    th: str

    def __new__(cls, en: str, th: str = "") -> Self:
        said = super().__new__(cls, en)
        said.th = th or en
        return said


def in_language(text: str, language: Language) -> str:
    return text.th if language == "th" and isinstance(text, Said) else str(text)


def rounded(value: float, places: int = 2) -> str:
    """Half up on the decimal value: 12.345 is 12.35, although the nearest float is a little less."""
    result = Decimal(f"{value:.15g}").quantize(Decimal(1).scaleb(-places), ROUND_HALF_UP, _WIDE)
    return f"{abs(result) if result.is_zero() else result:,f}"


def amount(value: float) -> str:
    return rounded(value, 4).rstrip("0").rstrip(".")


def nearest(name: str, known: Iterable[str], cutoff: float = 0.7) -> str | None:
    """The known name that this one is a slip for. A far one would lead its reader to a wrong figure."""
    typed, names = name[:80].lower(), {other.lower(): other for other in known}
    for other in get_close_matches(typed.replace(" ", "_"), names, n=3, cutoff=cutoff):
        # Like words with one more, as in other current assets, name another thing.
        ours, theirs = (set(re.findall(r"[^\s_.\-]+", text)) for text in (typed, other))
        slips = [get_close_matches(word, _alike(word, theirs), n=1, cutoff=0.6) for word in ours - theirs]
        is_run_together = SequenceMatcher(None, typed, other.replace("_", "")).ratio() > 0.9 and len(ours) < len(theirs)
        is_opposite = bool(_NEGATION.search(typed)) != bool(_NEGATION.search(other))
        # Nor may a word be left out: other income is not recurring other income.
        is_whole = len(theirs - _IMPLIED) <= len(ours - _IMPLIED)
        if ((all(slips) and is_whole) or is_run_together) and not is_opposite:
            return names[other]
    return None


def _alike(word: str, others: Iterable[str]) -> list[str]:
    """A slip seldom changes a word's first letter: Website is not ebit."""
    return [other for other in others if other[0] == word[0]]


def unknown(what: str, name: str, known: Iterable[str]) -> str:
    """Says that a name is unknown, and which known one is near, if any is."""
    near = nearest(name, known)
    return f"unknown {what} {name[:80]!r}" + (f"; the nearest known one is {near!r}" if near else "")


def printable(text: object) -> str:
    """With control characters written out, so that they cannot move the cursor or forge a line."""
    return "".join(c if c.isprintable() else c.encode("unicode_escape").decode() for c in str(text))


def inert(text: str) -> str:
    """Text that a spreadsheet will show and not run. For text only: it would spoil a negative number."""
    return f"'{text}" if text.startswith(("=", "+", "-", "@", "\t", "\r")) else text


def period_label(period: str, language: Language) -> str:
    """`2025Q3` is `Q3 2025` in English and `ไตรมาส 3/2568` in Thai, which counts Buddhist years."""
    if period == LATEST:
        return "ล่าสุด" if language == "th" else "Latest"
    year, _, quarter = period.partition("Q")
    if language == "th":
        year = str(int(year) + BUDDHIST_ERA)
        return f"ไตรมาส {quarter}/{year}" if quarter else year
    return f"Q{quarter} {year}" if quarter else year


def day_label(day: str, language: Language) -> str:
    """An ISO date as it stands in English, and as `30/09/2568` in Thai."""
    year, month, number = day.split("-")
    return f"{number}/{month}/{int(year) + BUDDHIST_ERA}" if language == "th" else day
