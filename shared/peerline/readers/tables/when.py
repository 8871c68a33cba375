"""What a label such as `FY2024`, `Q3/2567`, `2025E` or `12 months Dec-31-2024` says of a period."""

import re
from dataclasses import dataclass, fields, replace
from datetime import date
from functools import lru_cache
from typing import Any, Literal

from peerline.catalogue.periods import last_day, month_of
from peerline.readers.base import Cell
from peerline.readers.tables.formatted import Month
from peerline.readers.tables.notation import CellError, quoted
from peerline.readers.tables.words import fold, names_by_spelling
from peerline.readers.values import MONTH_PATTERN, cell_text, common_era, month_number, parse_date, plain_text


@dataclass(frozen=True, slots=True)
class When:
    """Whatever one label says; several together make a period. Dates stay as written until their order is known."""

    end: Cell = None
    start: Cell = None
    year: int | None = None
    month: int | None = None  # the period ends in it
    day: int | None = None
    quarter: int | None = None
    months: int | None = None
    to_date: bool = False  # the flows are of the year so far
    counted_in: Literal["fiscal", "split", "calendar"] | None = None
    basis: str | None = None
    unreal: Literal["estimate", "trailing"] | None = None

    def said(self) -> dict[str, Any]:
        return {part.name: value for part in fields(self) if (value := getattr(self, part.name))}


_NUMBER_WORDS = {"three": 3, "six": 6, "nine": 9, "twelve": 12, "สาม": 3, "หก": 6, "เก้า": 9, "สิบสอง": 12}
_ORDINALS = {"first": 1, "1st": 1, "second": 2, "2nd": 2, "third": 3, "3rd": 3, "fourth": 4, "4th": 4}
_ORDINAL = "|".join(_ORDINALS)


def _words(english: str, thai: str) -> re.Pattern[str]:
    return re.compile(rf"(?<![a-z])(?:{english})(?![a-z])|{thai}")


_ESTIMATE = _words(
    r"est(?:imated?|imates)?|forecasts?|fcst|proj(?:ected|ections?)?|budget(?:ed)?|plan|target|guidance|consensus"
    r"|pro ?forma|annuali[sz]ed|ntm|(?<=[0-9])[ (]*(?:e|f|p|b|fc|fe)\)?$|^[ef](?=[0-9]{2})",
    r"ประมาณการ|คาดการณ์|งบประมาณ(?! ?[0-9])|เป้าหมาย",
)
TRAILING = _words(r"ttm|ltm|trailing|rolling|(?:last|latest) ?(?:12|twelve) ?m(?:onths)?", r"12 ?เดือน(?:ล่าสุด|ย้อนหลัง)")
_UNREAL_WORDS = frozenset(
    {"estimate", "estimated", "forecast", "projected", "projection", "ttm", "ltm", "ประมาณการ", "คาดการณ์"}
)
# SET's factsheet dates a restatement, and that date is not the period's.
_RESTATED = re.compile(r"(?:งบปรับปรุง|restated|restatement) ?\([^()]*\)")
_BASIS = _words(
    r"(?:un|non-?)?consolidated|conso|separate|company(?: only)?|standalone", r"งบ(?:การเงิน)?(?:รวม|เฉพาะกิจการ|เดี่ยว)"
)
_YEAR_DIGITS = r"(?:[0-9]{4}|[0-9]{2})(?![0-9])"
_ERA = r"(?:[พค]\.? ?ศ\.? ?)?"
_DAY = r"(?<![0-9])(?P<day>[0-9]{1,2})(?:st|nd|rd|th)?(?![0-9])"
_DATE = re.compile(
    rf"(?<![0-9])(?:[0-9]{{4}}[-/.][0-9]{{1,2}}[-/.][0-9]{{1,2}}(?![0-9])|[0-9]{{1,2}}[-/.][0-9]{{1,2}}[-/.]{_YEAR_DIGITS}"
    rf"|(?<![a-z])[0-9]{{1,2}}(?:st|nd|rd|th)?[-/. ]?{MONTH_PATTERN}[-/., ]{{0,2}}{_ERA}{_YEAR_DIGITS}"
    rf"|{MONTH_PATTERN}[-/. ]?[0-9]{{1,2}}(?:st|nd|rd|th)?[-/., ]{{1,2}}{_YEAR_DIGITS})"
)
_MONTH = re.compile(MONTH_PATTERN)
DAY_AND_MONTH = (
    re.compile(rf"{_DAY}[- ]?(?P<month>{MONTH_PATTERN})"),
    # Dec-24 is a month of 2024, so only a month's last days are taken for days.
    re.compile(rf"(?P<month>{MONTH_PATTERN}) (?=3[01]|2[89],){_DAY}"),
)
SPAN = re.compile(
    r"(?<![0-9a-z])([0-9]{1,2}|three|six|nine|twelve)[- ]?(?:months?|mos?|m)(?![a-z])"
    r"|([0-9]{1,2}|สาม|หก|เก้า|สิบสอง) ?เดือน"
)
TO_DATE = _words(r"ytd|year[- ]to[- ]date|cumulative|accumulated", "สะสม")
_YEAR = re.compile(r"(?:19[89]|20[0-9]|25[2-9])[0-9](?![0-9])")
_HALF = re.compile(
    rf"(?<![0-9])([12]) ?h(?![a-z])|(?<![a-z])h([12])(?![0-9])|({_ORDINAL}) half|ครึ่ง(?:ปี)?(แรก|หลัง)|half[- ]year|ครึ่งปี"
)
_QUARTER = re.compile(
    rf"(?<![0-9])([1-4]) ?q(?![a-z])|(?:(?<![a-z])(?:q|qtr|quarter)|ไตรมาส(?:ที่)?) ?([1-49])(?![0-9])"
    rf"|({_ORDINAL}) quarter"
)
_NUMERIC_MONTH = re.compile(r"([0-9]{4})[-/.]?(0[1-9]|1[0-2])|(0[1-9]|[5-9]|1[0-2])[-/]([0-9]{4})")
_WHOLE_YEAR = _words(
    r"annual|yearly|(?:full[- ]|fiscal |financial )?years? end(?:ed|ing)|full[- ]year|y/?e", "งบปี|สำหรับปี|รายปี|ประจำปี"
)
_FISCAL = _words(r"fye?|fiscal(?: year)?|financial year", "ปีบัญชี|ปีงบประมาณ")
_FILLER = _words(
    r"a|r|act|actuals?|historical|(?:un)?audited|reviewed|restated|reclassified|reported|for|the|of|as|at|to|periods?|years?"
    r"|end(?:ed|ing)?|cy|calendar|b\.?e",
    r"สำหรับ|สิ้นสุด|วันที่|งวด|ณ|ถึง|ปี|สิ้น|[พค]\.? ?ศ|(?:งบ)?ปรับปรุง(?:ใหม่)?|(?:ตรวจสอบ|สอบทาน)(?:แล้ว)?|จริง|งบ",
)


class _Label:
    """A text from which each part is cut as it is understood."""

    def __init__(self, text: str) -> None:
        self.rest = text

    def cut(self, pattern: re.Pattern[str]) -> re.Match[str] | None:
        if match := pattern.search(self.rest):
            self.rest = f"{self.rest[: match.start()]} {self.rest[match.end() :]}"
        return match


def span_months(match: re.Match[str]) -> int:
    count = match[1] or match[2]
    return _NUMBER_WORDS.get(count) or int(count)


def is_month_end(day: date) -> bool:
    """Or within the week by which a year of 52 or 53 weeks strays. A day of printing seldom is."""
    return abs((day - last_day(month_of(day))).days) < 7


def is_unreal(cell: Cell) -> bool:
    """Whether a cell, in whatever column, says no more than that its row is an estimate or a trailing year."""
    return isinstance(cell, str) and cell.strip().lower() in _UNREAL_WORDS


def when_of(cell: Cell) -> When | None:
    """None unless the whole cell is about a period."""
    if isinstance(cell, Month):
        return When(year=common_era(cell.year), month=cell.month)
    if isinstance(cell, date):
        return When(end=cell)
    text = cell_text(cell)
    return _when_of(text) if 0 < len(text) < 200 else None


@lru_cache(maxsize=4096)
def _when_of(written: str) -> When | None:
    text = plain_text(written).lower().removeprefix("'")
    if _YEAR.fullmatch(year := re.sub(r"[.,]0+$", "", text)):
        return When(year=common_era(int(year)))
    if (month := _NUMERIC_MONTH.fullmatch(text)) and _YEAR.fullmatch(month[1] or month[4]):
        return When(year=common_era(int(month[1] or month[4])), month=int(month[2] or month[3]))
    if parse_date(text) or parse_date(text, "month_first"):
        return When(end=written)
    label = _Label(_RESTATED.sub(" ", text))
    if label.cut(TRAILING):
        return When(unreal="trailing")
    said: dict[str, Any] = {"unreal": "estimate" if label.cut(_ESTIMATE) else None} | _dates(label) | _spans(label)
    if basis := label.cut(_BASIS):
        said["basis"] = names_by_spelling("basis").get(fold(basis[0]))
    if re.fullmatch(r"[0-9]{4} ?q[1-4]", text) or re.search(r"\b(?:cy|calendar)", text):
        said["counted_in"] = "calendar"
    has_words = label.rest != (rest := _FILLER.sub(" ", label.rest))
    when, rest = When(**said), re.sub(r"[^\w%]|_", " ", rest).strip()
    if len(rest) > 4 or (not when.said() and not has_words):
        return None
    is_joined = f"/{rest}" in text or (len(rest) == 2 and f"-{rest}" in text)
    if when.year and rest.isdigit() and is_joined and common_era(int(rest)) == when.year + 1:
        return replace(when, year=when.year + 1, counted_in="split")
    if len(rest) == 2 and rest.isdigit() and not when.year:
        return replace(when, year=common_era(int(rest)))
    return None if rest else when


def _dates(label: _Label) -> dict[str, Any]:
    said: dict[str, Any] = {}
    if first := label.cut(_DATE):
        second = label.cut(_DATE)
        said |= {"start": first[0], "end": second[0]} if second else {"end": first[0]}
    elif day := label.cut(DAY_AND_MONTH[0]) or label.cut(DAY_AND_MONTH[1]):
        said |= {"month": month_number(day["month"]), "day": int(day["day"])}
    elif month := label.cut(_MONTH):
        said["month"] = month_number(month[0])
        if last := label.cut(_MONTH):  # Jan-Sep 2025
            said["months"] = ((month_number(last[0]) or 0) - said["month"]) % 12 + 1
            said["month"] = month_number(last[0])
    if year := label.cut(_YEAR):
        said["year"] = common_era(int(year[0]))
    return said


def _spans(label: _Label) -> dict[str, Any]:
    said: dict[str, Any] = {"to_date": bool(label.cut(TO_DATE))}
    if span := label.cut(SPAN):
        said["months"] = span_months(span)
    if half := label.cut(_HALF):
        is_second = any(part in ("2", "second", "2nd", "หลัง") for part in half.groups())
        said |= {"months": 6, "quarter": 4 if is_second else 2}
    elif quarter := label.cut(_QUARTER):
        number = _ORDINALS.get(quarter[3]) or int(quarter[1] or quarter[2])
        # To SET, Q9 is the whole year.
        said |= {"months": 12, "quarter": 4} if number == 9 else {"quarter": number}
    is_whole, is_fiscal = label.cut(_WHOLE_YEAR), label.cut(_FISCAL)
    if is_fiscal:
        said["counted_in"] = "fiscal"
    if is_whole and not said.keys() & {"months", "quarter"}:
        said["months"] = 12
    return said


def together(parts: list[tuple[Cell, When]]) -> When:
    """What several labels of one period say. Raises CellError where two disagree."""
    said: dict[str, tuple[Cell, Any]] = {}
    for cell, when in parts:
        for name, value in when.said().items():
            first, earlier = said.setdefault(name, (cell, value))
            if earlier != value and name not in ("counted_in", "unreal"):
                raise CellError(f"stated twice, as {quoted(first)} and as {quoted(cell)}")
    return When(**{name: value for name, (_, value) in said.items()})
