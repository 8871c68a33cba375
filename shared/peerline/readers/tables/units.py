"""The scale and currency that a header, a cell or a sentence states."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple

from peerline.readers.base import UnreadableError
from peerline.readers.tables.words import fold
from peerline.readers.values import plain_text

# The currency of a bare dollar sign, which a table may make more exact.
DOLLAR = "$"
DOLLARS = ("USD", "SGD", "HKD", "AUD", "CAD", "NZD", "TWD", "MXN")


@dataclass(frozen=True, slots=True)
class Unit:
    scale: float
    currency: str | None = None


class Stated(NamedTuple):
    """What a table says of its amounts. A mere currency leaves the scale unsaid."""

    scale: float | None = None
    currency: str | None = None


SCALES = {
    **dict.fromkeys(("thousand", "k", "000", "ths", "พัน"), 1e3),
    **dict.fromkeys(("million", "mn", "mil", "mill", "mln", "mio", "mm", "m", "000000", "ล้าน"), 1e6),
    **dict.fromkeys(("billion", "bn", "bil", "bln", "พันล้าน"), 1e9),
    **dict.fromkeys(("trillion", "tn", "ล้านล้าน"), 1e12),
    "หมื่น": 1e4,
    "แสน": 1e5,
    "lakh": 1e5,
    "crore": 1e7,
}
_OTHER_CODES: tuple[str, ...] = (
    "EUR",
    "GBP",
    "JPY",
    "CNY",
    "MYR",
    "LAK",
    "VND",
    "IDR",
    "PHP",
    "INR",
    "KRW",
    "CHF",
    "KHR",
    "MMK",
)
_OTHER_CODES += ("NOK", "SEK", "DKK", "BRL", "ZAR", "AED", "SAR", "PLN")
_CURRENCIES = {
    **{code.lower(): code for code in DOLLARS + _OTHER_CODES},
    **dict.fromkeys(("thb", "baht", "thaibaht", "bt", "฿", "บาท"), "THB"),
    **dict.fromkeys(("us$", "usdollar", "unitedstatesdollar", "ดอลลาร์สหรัฐ", "ดอลลาร์สหรัฐฯ", "เหรียญสหรัฐ"), "USD"),
    **dict.fromkeys(("$", "dollar", "ดอลลาร์"), DOLLAR),
    **dict.fromkeys(("€", "euro", "ยูโร"), "EUR"),
    **dict.fromkeys(("£", "poundssterling", "sterling"), "GBP"),
    **dict.fromkeys(("yen", "japaneseyen", "เยน"), "JPY"),
    **dict.fromkeys(("rmb", "yuan", "renminbi", "หยวน"), "CNY"),
    **dict.fromkeys(("s$", "singaporedollar"), "SGD"),
    **dict.fromkeys(("hk$", "hongkongdollar"), "HKD"),
    **dict.fromkeys(("rm", "ringgit"), "MYR"),
    **dict.fromkeys(("rupiah", "รูเปียห์"), "IDR"),
    **dict.fromkeys(("dong", "vietnamesedong"), "VND"),
    **dict.fromkeys(("kip", "laokip", "กีบ"), "LAK"),
}
_SCALE, _CURRENCY = ("|".join(map(re.escape, sorted(words, key=len, reverse=True))) for words in (SCALES, _CURRENCIES))
_UNIT = re.compile(
    rf"(?:units?|หน่วย|(?:all)?(?:amounts|figures))?(?:in|เป็น)?(?P<before>{_CURRENCY})?s?(?:in)?"
    rf"(?P<scale>{_SCALE})?s?(?:of)?(?P<after>{_CURRENCY})?s?"
)
_CLAUSES = re.compile(r"[()\[\];|\n]|,(?![0-9])|(?<=[a-zA-Z]{3})\.\s|\s[-/]\s|(?=หน่วย|เป็น(?:ล้าน|พัน|บาท))")
_EXCEPTION = re.compile(r"(?:\b(?:except|unless|excluding|other than)\b|ยกเว้น|เว้นแต่).*", re.IGNORECASE)
_OF_SHARES = re.compile(r"\b(?:shares?|prices?|eps)\b|ต่อหุ้น|ล้านหุ้น|พันหุ้น|ราคา", re.IGNORECASE)
_INTRODUCES = frozenset({"in", "unit", "units", "scale", "magnitude", "currency", "หน่วย", "สกุลเงิน"})
_LONGEST = 6


def parse_unit(text: str) -> Unit | None:
    """The unit in `ล้านบาท`, `Unit: thousand baht` or `THB '000`."""
    folded = fold(text)
    match = _UNIT.fullmatch("mthb" if re.fullmatch("(?:หน่วย|units?|in)?(?:mb|ลบ)", folded) else folded)
    if not match or not any(match.groups()):
        return None
    return Unit(SCALES.get(match["scale"], 1.0), _CURRENCIES.get(match["before"] or match["after"]))


def agreed_unit(in_titles: list[tuple[str, Unit]], in_headers: list[tuple[str, Unit]]) -> Stated:
    """Each unit comes with the text that states it. A filing has one scale and one currency, so they must agree."""
    # A bare currency in a title, as in "Currency: THB", says nothing about the scale.
    scaled = [entry for entry in in_titles if entry[1].scale != 1] or [
        entry for entry in in_titles if re.search("unit|หน่วย", entry[0], re.IGNORECASE)
    ]
    scales = {unit.scale: text for text, unit in scaled + in_headers}
    currencies = {unit.currency: text for text, unit in in_titles + in_headers if unit.currency}
    if currencies.keys() & DOLLARS:
        currencies.pop(DOLLAR, None)
    for texts in (list(scales.values()), list(currencies.values())):
        if len(texts) > 1:
            raise UnreadableError(
                f"{texts[0][:80]!r} and {texts[1][:80]!r} are in different units; use one for all amounts"
            )
    return Stated(next(iter(scales), None), next(iter(currencies), None))


def title_units(text: str) -> Iterator[Unit]:
    """The units in a title such as `งบการเงิน (หน่วย: ล้านบาท)` or `Reported in EUR. All figures in thousands`."""
    for part in _CLAUSES.split(text[:500]):
        clause = plain_text(_EXCEPTION.sub("", part))
        # A lone "m" or "k" in a title is more likely an initial than a unit.
        if (len(fold(clause)) > 1 and (whole := parse_unit(clause))) and (whole.currency or len(fold(clause)) > 2):
            yield whole
        elif not _OF_SHARES.search(clause):
            yield from _within(re.findall(r"[^\s:]+", clause))


def _within(words: list[str]) -> Iterator[Unit]:
    start = 0
    while start < len(words):
        ends = range(min(len(words), start + _LONGEST), start, -1)
        end, unit = next(((end, u) for end in ends if (u := parse_unit(" ".join(words[start:end])))), (start + 1, None))
        before, after = words[max(start - 1, 0) : start], words[end : end + 1]
        # In "sales above 500 million baht" it is an amount, and in "Million Land" a name.
        is_amount = any(re.fullmatch(r"(?!(?:19|20|25)[0-9]{2}$)[0-9][0-9,.]*", word) for word in before + after)
        is_introduced = any(fold(word) in _INTRODUCES for word in (*before, words[start]))
        if unit and not is_amount and (is_introduced or (unit.currency and unit.scale != 1)):
            yield unit
        start = end
