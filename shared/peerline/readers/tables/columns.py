"""What the header of a table's column means."""

import re
import tomllib
import unicodedata
from dataclasses import dataclass
from functools import cache, lru_cache
from importlib.resources import files

from peerline.catalogue import RATIOS
from peerline.catalogue.items import ITEMS
from peerline.catalogue.wording import unknown
from peerline.readers.base import Cell
from peerline.readers.values import plain_text

# A header is looked for in this many rows that are not empty.
HEADER_ROWS = 50


@dataclass(frozen=True, slots=True)
class Unit:
    scale: float
    currency: str | None = None


def fold(text: str) -> str:
    """Text without what people vary: case, spaces, punctuation, and the way that accents and ำ are typed."""
    text = unicodedata.normalize("NFKC", plain_text(text)).casefold()
    return re.sub(r"[^\w\u0e31-\u0e4e%$฿]|_", "", text.replace("&", "and"))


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


@cache
def _filing_columns() -> dict[str, str]:
    items = {fold(text): name for name, item in ITEMS.items() for text in (name, f"items.{name}", item.en, item.th)}
    ratios = {fold(text): name for name in RATIOS for text in (name, f"reported.{name}")}
    return names_by_spelling("fields", "items") | items | ratios


_BRACKETED = re.compile(r"(.+?)\s*[(\[]([^()\[\]]+)[)\]]\W*", re.DOTALL)
# Notes in brackets that change nothing about what a column holds.
_REMARK = re.compile(r"%|x|times|days|months|percent|net|required|optional|[ymd]{6,8}|เท่า|วัน|เดือน|ร้อยละ|สุทธิ|พศ|คศ")


@lru_cache(maxsize=4096)
def _meaning(header: str) -> tuple[str | None, Unit | None]:
    known = _filing_columns()
    if name := known.get(fold(header)):
        return name, None
    match = _BRACKETED.fullmatch(header.strip())
    if not match:
        return None, None
    name, inner = known.get(fold(match[1])), known.get(fold(match[2]))
    if inner and (inner in RATIOS or inner == name):
        return inner, None
    unit = parse_unit(match[2])
    return (name, unit) if unit or _REMARK.fullmatch(fold(match[2])) else (None, None)


def filing_column(header: Cell) -> str | None:
    """The field, item or ratio that a header names."""
    return _meaning(header)[0] if isinstance(header, str) and 0 < len(header) < 300 else None


def header_unit(header: str) -> Unit | None:
    """The unit in a header such as `Total assets (million baht)`."""
    return _meaning(header)[1]


def directory_column(header: Cell) -> str | None:
    if not isinstance(header, str) or len(header) >= 300:
        return None
    return names_by_spelling("fields", "directory").get(fold(header))


@lru_cache(maxsize=256)
def unknown_column(header: str) -> str:
    spelt = [spelling for section in ("fields", "items") for row in spellings()[section].values() for spelling in row]
    thai = [text for text in (*spelt, *(item.th for item in ITEMS.values())) if not text.isascii()]
    return unknown("column", header, [*spellings()["fields"], *ITEMS, *RATIOS, *([] if header.isascii() else thai)])


_SCALES = {
    **dict.fromkeys(("thousand", "k", "000", "พัน"), 1e3),
    **dict.fromkeys(("million", "mn", "mil", "mm", "m", "ล้าน"), 1e6),
    **dict.fromkeys(("billion", "bn", "พันล้าน"), 1e9),
}
_CURRENCIES = {
    **dict.fromkeys(("thb", "baht", "thaibaht", "bt", "฿", "บาท"), "THB"),
    **dict.fromkeys(("usd", "us$", "usdollar", "ดอลลาร์สหรัฐ", "เหรียญสหรัฐ"), "USD"),
    **{code.lower(): code for code in ("EUR", "GBP", "JPY", "CNY", "SGD", "HKD", "MYR", "LAK", "VND", "MXN")},
}
_SCALE, _CURRENCY = ("|".join(map(re.escape, sorted(words, key=len, reverse=True))) for words in (_SCALES, _CURRENCIES))
_UNIT = re.compile(
    rf"(?:units?|หน่วย|(?:all)?(?:amounts|figures))?(?:in|เป็น)?(?P<before>{_CURRENCY})?s?(?:in)?"
    rf"(?P<scale>{_SCALE})?s?(?:of)?(?P<after>{_CURRENCY})?s?"
)


def parse_unit(text: str) -> Unit | None:
    """The unit in `ล้านบาท`, `Unit: thousand baht` or `THB '000`."""
    folded = fold(text)
    match = _UNIT.fullmatch({"mb": "mthb", "ลบ": "mthb"}.get(folded, folded))
    if not match or not any(match.groups()):
        return None
    return Unit(_SCALES.get(match["scale"], 1.0), _CURRENCIES.get(match["before"] or match["after"]))


def title_unit(text: str) -> Unit | None:
    """The unit that a title ends with or has in brackets, as in `งบการเงิน (หน่วย: ล้านบาท)`."""
    parts = re.split(r"[()\[\],;]|(?=หน่วย)|(?=\b(?:[Uu]nits?|in)\b)", text[:500])
    # A lone "m" or "k" in a title is more likely an initial than a unit.
    return next(filter(None, (parse_unit(part) for part in parts if len(fold(part)) > 2)), None)
