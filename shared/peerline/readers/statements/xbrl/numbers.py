"""The value of a numeric fact, from an instance's plain number or an inline report's printed one."""

import re
from decimal import Decimal

from peerline.filings.fields import LARGEST
from peerline.readers.values import plain_text

_PLAIN = re.compile(r"[-+]?(?:[0-9]{1,40}(?:\.[0-9]{0,40})?|\.[0-9]{1,40})(?:[eE][-+]?[0-9]{1,2})?")
_SCALE = re.compile(r"[-+]?[0-9]{1,2}")

# Names from the transformation registries, versions 1 to 5, without their hyphens.
_ZERO = {"fixedzero", "zerodash", "numdash", "nocontent"}
_POINT = {"numdotdecimal", "numdotdecimalin", "numdotdecimalapos", "numcommadot", "numspacedot"}
_COMMA = {"numcommadecimal", "numcommadecimalapos", "numdotcomma", "numspacecomma", "numcomma"}
_UNITS = {"numunitdecimal", "numunitdecimalin", "numunitdecimalapos"}
_WHOLE_AND_CENTS = re.compile(r"([0-9][0-9.,' ]{0,40})[^0-9.,' ][^0-9]*(?:([0-9]{1,2})[^0-9]*)?")

_SMALL = "one two three four five six seven eight nine ten eleven twelve thirteen fourteen fifteen sixteen seventeen"
_WORDS = {
    **dict.fromkeys(("no", "none", "nil", "zero", "and"), 0),
    **{word: number for number, word in enumerate([*_SMALL.split(), "eighteen", "nineteen"], 1)},
    **{f"{stem}ty": 10 * n for n, stem in enumerate(("twen", "thir", "for", "fif", "six", "seven", "eigh", "nine"), 2)},
}
_POWERS = {"thousand": 10**3, "million": 10**6, "billion": 10**9, "trillion": 10**12}


def _from_words(text: str) -> str:
    total = group = 0
    words = re.findall(r"[^\s,-]+", text.lower())
    for word in words:
        if word in _WORDS:
            group += _WORDS[word]
        elif word == "hundred":
            group *= 100
        elif word in _POWERS:
            total, group = total + group * _POWERS[word], 0
        else:
            return ""
    return str(total + group) if words else ""


def _transformed(text: str, form: str) -> str:
    name = form.rpartition(":")[2].replace("-", "")
    if name in _ZERO:
        return "0"
    if name in _POINT:
        return "" if re.search(r"\..*,", text) else re.sub("[, '`´]", "", text)
    if name in _COMMA:
        return "" if re.search(r",.*\.", text) else re.sub("[. '`´]", "", text).replace(",", ".")
    if name in _UNITS:
        parts = _WHOLE_AND_CENTS.fullmatch(text)
        return f"{re.sub('[^0-9]', '', parts[1])}.{int(parts[2] or 0):02}" if parts else ""
    if name == "numwordsen":
        return _from_words(text)
    raise ValueError(f"has the unknown format {form[:60]!r}")


def number(text: str, form: str | None = None, scale: str | None = None, sign: str | None = None) -> float:
    """Raises ValueError with the cause, worded to follow the concept's name."""
    shown = plain_text(text)
    digits = _transformed(shown[:300], form) if form else shown
    if not _PLAIN.fullmatch(digits):
        raise ValueError(f"is not a number: {shown[:40]!r}")
    if scale and not _SCALE.fullmatch(scale.strip()):
        raise ValueError(f"has the scale {scale[:20]!r}, which is not a power of ten")
    # Decimal, so that 1.1 at scale 9 equals the 1100000000 of the extracted instance.
    value = float(Decimal(digits).scaleb(int(scale or 0)))
    if abs(value) > LARGEST:
        raise ValueError(f"is too large: {value:g}")
    return (-value if sign == "-" else value) + 0.0
