"""What the header of a column, or the label of a row, means."""

import re
from collections import defaultdict
from functools import cache, lru_cache
from typing import Literal

from peerline.catalogue import RATIOS
from peerline.catalogue.items import ITEMS
from peerline.catalogue.wording import Said, nearest, unknown
from peerline.readers.base import Cell
from peerline.readers.tables.units import Unit, parse_unit
from peerline.readers.tables.words import fold, names_by_spelling, spellings

# A header is looked for in this many rows that are not empty.
HEADER_ROWS = 50

# Amounts that are no items, but from which `arithmetic.py` works items out.
SHARES = frozenset(
    {
        "parent_equity",
        "minority_interest",
        "parent_profit",
        "minority_profit",
        "whole_profit",
        "some_equity",
        "some_depreciation",
    }
)
AMOUNTS = frozenset(ITEMS) | SHARES
FIGURES = AMOUNTS | frozenset(RATIOS)
# Any one of the first dates a row. The others say more about its period.
DATING = frozenset({"period_end", "year", "fiscal_year", "date"})
PERIOD_PARTS = DATING | {"months", "month", "quarter", "period_start", "period_kind", "remark"}

FIELDS = frozenset(spellings()["fields"]) | PERIOD_PARTS

_BRACKETED = re.compile(r"(.+?)\s*[(\[]([^()\[\]]+)[)\]]\W*", re.DOTALL)
# Notes in brackets that change nothing about what a column holds.
_REMARK = re.compile(r"x|times|days|months|net|required|optional|[ymd]{6,8}|[0-9]{1,2}|เท่า|วัน|เดือน|สุทธิ|พศ|คศ")
_PER_CENT = re.compile(r"(?:in)?(?:%|percent|pct|ร้อยละ|เปอร์เซ็นต์)")


@cache
def _ratios_by_name() -> dict[str, list[str]]:
    """A name that several methods give to one formula stands for the first of them."""
    found: dict[str, dict[str | None, str]] = defaultdict(dict)
    for name, ratio in RATIOS.items():
        for text in (ratio.en, ratio.th, *spellings()["ratios"].get(name, ())):
            found[fold(text)].setdefault(ratio.formula or name, name)
    return {text: list(by_formula.values()) for text, by_formula in found.items()}


@cache
def _filing_columns() -> dict[str, str]:
    items = {fold(text): name for name, item in ITEMS.items() for text in (name, f"items.{name}", item.en, item.th)}
    ids = {fold(text): name for name in RATIOS for text in (name, f"reported.{name}")}
    ratios = {text: names[0] for text, names in _ratios_by_name().items() if len(names) == 1}
    return ratios | names_by_spelling("fields", "periods", "long", "shares", "items") | items | ids


def is_per_cent(text: str) -> bool:
    return bool(_PER_CENT.fullmatch(fold(text)))


def is_remark(text: str) -> bool:
    return bool(_REMARK.fullmatch(fold(text)))


@lru_cache(maxsize=1024)
def is_among(header: str, words: Literal["wider", "narrower"]) -> bool:
    return fold(_BRACKETED.sub(r"\1", header)) in map(fold, spellings()["words"][words])


def as_per_cent(header: str) -> str | None:
    """The ratio that a header names when its cells are percentages: `NPL` alone is an amount."""
    folded = fold(header)
    name = _filing_columns().get(folded)
    if name in RATIOS:
        return name if RATIOS[name].unit == "percent" else None
    return names_by_spelling("per_cent").get(fold(name) if name else folded)


@lru_cache(maxsize=4096)
def _meaning(header: str) -> tuple[str | None, Unit | None]:
    known = _filing_columns()
    if name := known.get(fold(header)):
        return name, None
    match = _BRACKETED.fullmatch(header.strip())
    if not match:
        return _unbracketed(header)
    name, inner = known.get(fold(match[1])), known.get(fold(match[2]))
    if inner and (inner == name or (inner in RATIOS and "." in match[2])):
        return inner, None
    if is_per_cent(match[2]):
        return as_per_cent(match[1]) or (name if "." in match[1] and name in RATIOS else None), None
    if unit := parse_unit(match[2]):
        return (None, None) if name in RATIOS else (name, unit)
    return (name, None) if is_remark(match[2]) else (None, None)


def _unbracketed(header: str) -> tuple[str | None, Unit | None]:
    """`NPL %`, `total_assets_thb_mn` or `Revenue, THB million`."""
    words = re.findall(r"[^\s_,%]+|%", header)
    for cut in range(len(words) - 1, max(len(words) - 5, 0), -1):
        start, end = " ".join(words[:cut]), " ".join(words[cut:])
        if is_per_cent(end):
            return as_per_cent(start), None
        if (name := _filing_columns().get(fold(start))) in AMOUNTS and (unit := parse_unit(end)):
            return name, unit
    return (as_per_cent(header[1:]) if header.startswith("%") else None), None


def filing_column(header: Cell) -> str | None:
    """The field, item or ratio that a header names, or else one of `PERIOD_PARTS`, `SHARES`, `item` and `value`."""
    if isinstance(header, str) and 0 < len(header) < 300 and not header[:2].isdigit():
        return _meaning(header)[0]
    return None


def header_unit(header: str) -> Unit | None:
    """The unit in a header such as `Total assets (million baht)`."""
    return _meaning(header)[1] if len(header) < 300 else None


def directory_column(header: Cell) -> str | None:
    if not isinstance(header, str) or len(header) >= 300:
        return None
    return names_by_spelling("fields", "directory").get(fold(header))


@cache
def _hints(thai: bool) -> list[str]:
    spelt = [spelling for section in ("fields", "items") for row in spellings()[section].values() for spelling in row]
    if thai:
        return [text for text in (*spelt, *(item.th for item in ITEMS.values())) if not text.isascii()]
    return [*spellings()["fields"], *ITEMS, *RATIOS]


@lru_cache(maxsize=256)
def near_column(header: str) -> str | None:
    # Thai has no spaces to show that a whole word differs, so only a slip of a letter or two is near.
    return nearest(header, _hints(False)) if header.isascii() else nearest(header, _hints(True), cutoff=0.9)


def _bare(header: str) -> str:
    return _BRACKETED.sub(r"\1", header[:300]).replace("%", "")


def has_two_formulas(header: str) -> bool:
    return len(_ratios_by_name().get(fold(_bare(header)), ())) > 1


@lru_cache(maxsize=256)
def unknown_column(header: str, what: str = "column") -> Said:
    shown, what_th = repr(header[:80]), "คอลัมน์" if what == "column" else "แถว"
    bare = _bare(header)
    if has_two_formulas(header):
        rivals = _ratios_by_name()[fold(bare)]
        return Said(
            f"{what} {shown} was not read: it could be {' or '.join(rivals)}, whose formulas differ; head it with one",
            f"ไม่ได้อ่าน{what_th} {shown} เพราะอาจเป็น {' หรือ '.join(rivals)} ซึ่งใช้สูตรต่างกัน ให้ใช้รหัสอัตราส่วนเป็นหัวตาราง",
        )
    if "%" in header and filing_column(bare) in FIGURES:
        return Said(
            f"{what} {shown} was not read: it holds per cent, where {filing_column(bare)} does not",
            f"ไม่ได้อ่าน{what_th} {shown} เพราะเป็นร้อยละ แต่ {filing_column(bare)} ไม่ใช่",
        )
    near = near_column(header)
    return Said(
        unknown(what, header, [near] if near else []),
        f"ไม่รู้จัก{what_th} {shown}" + (f" ชื่อที่ใกล้เคียงคือ {near!r}" if near else ""),
    )
