"""What a note's headings say of the amounts under them: basis, date, span and unit."""

import re
from dataclasses import dataclass, fields, replace
from functools import lru_cache

from peerline.readers.values import MONTH_PATTERN, common_era, month_number


@lru_cache(maxsize=4096)
def squeezed(text: str) -> str:
    """The form that patterns are matched against. Thai has no word spaces, and Word breaks its lines anywhere."""
    return re.sub(r"[\s\-:*,]", "", text.lower()).replace("ํา", "ำ")


def words(*patterns: str) -> re.Pattern[str]:
    """A pattern for `squeezed` text. It may be written with spaces."""
    return re.compile("|".join(patterns).replace(" ", ""))


_BASES = {
    "equity_method": words("การเงิน(ที่|ซึ่ง)แสดงเงินลงทุน", "in which the equity method|equity method financial"),
    "consolidated": words(
        "(งบ|ข้อมูลทาง)การเงิน(ระหว่างกาล)?รวม|กลุ่มธุรกิจทางการเงิน|^กลุ่มบริษัท$",
        "consolidat|financial (business )?group|^(the )?group$",
    ),
    "separate": words(
        "งบการเงินเฉพาะ|เฉพาะ(กิจการ|ธนาคาร|บริษัท)",
        "separate|(bank|company) only|^(the )?(bank|company)(.s)?( financial statements)?$",
    ),
}
PERCENT = 0.01  # as a scale
_SCALES = {
    1e9: words("พันล้านบาท|billion"),
    1e6: words("ล้านบาท|million"),
    1e3: words("พันบาท|thousand|baht.?000|['’]000"),
    PERCENT: words(r"^\(?(หน่วย|unit|in)?(ร้อยละ|per cent(age)?|%)\)?$"),
}
_BAHT = words(r"หน่วย.{0,3}บาท|^\(?บาท\)?$", r"unit.{0,3}baht|^\(?(in )?baht\)?$")
_SPANS = {
    3: words("(สาม|3)เดือน|(three|3) month"),
    6: words("(หก|6)เดือน|(six|6) month"),
    9: words("(เก้า|9)เดือน|(nine|9) month"),
    12: words("สำหรับปี|year ended"),
}
_YEAR = re.compile(r"(?<![0-9,])(?:20[0-9]{2}|25[3-9][0-9])(?![0-9]|,[0-9]{3})")
_DAY = re.compile(rf"(?:(?<![0-9])([0-9]{{1,2}}) ?)?({MONTH_PATTERN})(?: ?([0-9]{{1,2}})(?![0-9]))?")


@dataclass(frozen=True, slots=True)
class Heading:
    basis: str | None = None
    year: int | None = None
    month: int | None = None  # 0 for 1 January, which stands for the end of the year before
    months: int | None = None
    scale: float | None = None

    def under(self, outer: "Heading") -> "Heading":
        """With what it leaves unsaid taken from a heading further out."""
        names = (one.name for one in fields(self))
        return replace(self, **{name: getattr(outer, name) for name in names if getattr(self, name) is None})


@lru_cache(maxsize=1024)
def heading_of(text: str, *, first_date: bool = False) -> Heading:
    """A text that names two bases, years or spans says neither."""
    key = squeezed(text)
    bases = [basis for basis, pattern in _BASES.items() if pattern.search(key)]
    spans = [months for months, pattern in _SPANS.items() if pattern.search(key)]
    years = [common_era(int(year)) for year in _YEAR.findall(text)]
    months = [
        (month_number(name) or 0) - (int(before or after) == 1)
        for before, name, after in _DAY.findall(text.lower())
        if before or after
    ]
    if first_date:
        years, months = years[:1], months[:1]
    return Heading(
        bases[0] if len(bases) == 1 else None,
        years[0] if len(set(years)) == 1 else None,
        months[0] if len(set(months)) == 1 else None,
        spans[0] if len(spans) == 1 else None,
        next((scale for scale, pattern in _SCALES.items() if pattern.search(key)), 1 if _BAHT.search(key) else None),
    )


def is_year(text: str) -> bool:
    return bool(_YEAR.fullmatch(text))
