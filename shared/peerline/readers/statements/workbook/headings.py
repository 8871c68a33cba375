"""What the heading of a page says about each column of amounts: its basis, period and unit."""

import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from datetime import date, timedelta
from itertools import pairwise
from typing import NamedTuple, TypeVar

from peerline.catalogue.periods import month_of
from peerline.filings.filing import Basis
from peerline.readers.base import Cell
from peerline.readers.statements.vocabulary import MAX_LABEL, tidy
from peerline.readers.values import MONTH_PATTERN, cell_text, common_era, make_date, month_number, parse_date

T = TypeVar("T")


class Unit(NamedTuple):
    currency: str
    scale: float


@dataclass(frozen=True, slots=True)
class Column:
    at: int
    end: date
    dated: bool  # false if only its year is stated, and the day is that of another year
    months: int | None
    basis: Basis | None
    unit: Unit | None


_YEAR = r"(?<![0-9,.])(?:199[0-9]|20[0-9]{2}|25[3-9][0-9])(?![0-9]|[,.][0-9])"
_YEARS = re.compile(_YEAR)
_DAY = r"(?<![0-9])([0-3]?[0-9])(?![0-9])(?:st|nd|rd|th)?"
_DAYS = re.compile(rf"{_DAY} ?({MONTH_PATTERN})|({MONTH_PATTERN}) ?{_DAY}")
_NUMERIC_DATE = re.compile(r"[0-9]{1,2}/[0-9]{1,2}/[0-9]{4}")
_COUNTS = {"three": 3, "six": 6, "nine": 9, "twelve": 12, "สาม": 3, "หก": 6, "เก้า": 9, "สิบสอง": 12}
_COUNT = "|".join(_COUNTS) + "|(?<![0-9])(?:1[0-8]|[1-9])"
_SPANS = re.compile(rf"(?<!สิบ)({_COUNT})(?=[- ]*(?:(?:and|และ) ?(?:{_COUNT})[- ]*)?(?:month|เดือน))")
_NAMED_SPANS = (
    (6, re.compile(r"half[- ]year|ครึ่งปี")),
    (12, re.compile(r"years? end|for the years?|สำหรับ(?:รอบ|งวด)?ปี|ปี(?:บัญชี)? ?สิ้นสุด|ประจำปี")),
    (3, re.compile(r"quarters? end|for the quarter|ไตรมาส")),
)
_RANGE = re.compile(
    rf"(?:from|ตั้งแต่).*(?: to |ถึง)|(?:{MONTH_PATTERN})[., 0-9]*(?:-|to|ถึง(?:วันที่)?) ?[0-9 ]*(?:{MONTH_PATTERN})"
)
# The date of the statement that restated a column is not the column's own.
_RESTATED = re.compile(r"(?:ปรับปรุง(?:ใหม่)?|restated|restatement) ?\([^()]*[0-9][^()]*\)")
_BASES: tuple[tuple[Basis, re.Pattern[str]], ...] = (
    ("equity_method", re.compile(r"equitymethod|วิธีส่วนได้(?:ส่วน)?เสีย")),
    ("consolidated", re.compile(r"consolidated|^(?:the)?group|(?:การเงิน|งบ|งบดุล|ขาดทุน|เบ็ดเสร็จ|เงินสด)รวม|^กลุ่มบริษัท")),
    ("separate", re.compile(r"separate|(?:company|bank)'?s?only|^(?:the)?(?:parent|company|bank)|เฉพาะ|ของบริษัท$")),
)
_CURRENCIES = (
    ("USD", re.compile(r"u\.?s\.? ?dollar|united states dollar|usd|us\$|(?:ดอลลาร์|ดอลล่าร์|เหรียญ) ?สหรัฐ")),
    ("SGD", re.compile(r"singapore dollar|sgd|ดอลลาร์สิงคโปร์")),
    ("EUR", re.compile(r"\beuros?\b|\beur\b|หน่วย.*ยูโร")),
    ("JPY", re.compile(r"\byen\b|jpy|หน่วย.*เยน")),
    ("LAK", re.compile(r"\bkip\b|\blak\b|กีบ")),
    ("THB", re.compile(r"baht|บาท|thb|฿")),
)
_SCALES = (
    (1e9, re.compile(r"billion|พัน ?ล้าน")),
    (1e6, re.compile(r"million|ล้าน|000,000|\bmn?\b")),
    (1e3, re.compile(r"thousand|พัน|(?<![0-9])000|1,000")),
)
# Columns that an accountant keeps beside the statement.
_WORKING = re.compile(r"diff|change|varian|check|%|\bvs\b|ผลต่าง|เปลี่ยนแปลง|เพิ่มขึ้น|ลดลง")


def heading_text(cell: Cell) -> str:
    """A heading cell with any date in it spelt out, so that one set of patterns finds them all."""

    def spelt(given: Cell) -> str | None:
        day = parse_date(given)
        if day and day.year < 1990:  # Excel takes the Buddhist year in 31/12/68 for 1968
            day = make_date(day.year + 600, day.month, day.day)
        return f"{day.day} {day:%B} {day.year}".lower() if day else None

    if isinstance(cell, int | float):
        return cell_text(cell)
    text = _RESTATED.sub("", tidy(cell_text(cell)[:MAX_LABEL])).strip()
    if not text.isdigit() and (whole := spelt(cell if isinstance(cell, date) else text)):
        return whole
    return _NUMERIC_DATE.sub(lambda found: spelt(found[0]) or found[0], text)


def years_in(text: str) -> list[int]:
    return [common_era(int(year)) for year in _YEARS.findall(text)]


def _days(text: str) -> list[tuple[int, int, int | None]]:
    """Each month and day, with the first year that follows it."""
    return [
        (
            month_number(found[2] or found[3]) or 0,
            int(found[1] or found[4]),
            next(iter(years_in(text[found.end() :].lstrip(".,"))), None),
        )
        for found in _DAYS.finditer(text)
    ]


def _last_day(text: str) -> tuple[int, int] | None:
    return days[-1][:2] if (days := _days(text)) else None


def _last_year(text: str) -> int | None:
    return years[-1] if (years := years_in(text)) else None


def _closing(year: int, month: int, day: int) -> date | None:
    made = make_date(year, month, day) or (make_date(year, 2, 28) if (month, day) == (2, 29) else None)
    # The opening balance of 1 January is the closing balance of the day before.
    return made - timedelta(days=1) if made and day == 1 else made


def months_in(text: str) -> int | None:
    """The span that a text names; None if it names none, or more than one."""
    if _RANGE.search(text) and len(days := _days(text)) == 2:
        start, end = (make_date(year or 0, month, day) if year else None for month, day, year in days)
        months = month_of(end) - month_of(start) if start and end else 0
        return months if 1 <= months <= 18 else None
    spans = {_COUNTS.get(count) or int(count) for count in _SPANS.findall(text)}
    if spans:
        return spans.pop() if len(spans) == 1 else None
    return next((months for months, pattern in _NAMED_SPANS if pattern.search(text)), None)


def _bases(text: str) -> list[Basis]:
    return [basis for basis, pattern in _BASES if pattern.search(text.replace(" ", ""))]


def _basis(text: str) -> Basis | None:
    return next(iter(_bases(text)), None)


def unit_in(text: str) -> Unit | None:
    text = re.split("except|ยกเว้น", text)[0]
    currency = next((code for code, pattern in _CURRENCIES if pattern.search(text)), None)
    if currency is None and not re.search(r"unit|หน่วย|in thousand|in million|'000", text):
        return None
    scale = next((scale for scale, pattern in _SCALES if pattern.search(text.replace("พันธ", ""))), None)
    return Unit(currency or "THB", scale or 1.0) if currency or scale else None


def _found(texts: dict[int, str], read: Callable[[str], T | None]) -> dict[int, T]:
    return {at: value for at, text in sorted(texts.items()) if (value := read(text)) is not None}


def _spread(cells: dict[int, T], groups: Sequence[Sequence[int]]) -> dict[int, T]:
    """Gives each column the heading over it, whether that is merged from the left or typed in the middle."""
    if len(cells) > len(groups):
        groups = [[at] for group in groups for at in group]
    over: dict[int, T] = {}
    for at, value in cells.items():
        index = next((index for index, group in enumerate(groups) if at <= group[-1]), len(groups) - 1)
        over.setdefault(index, value)
    if not over:
        return {}
    width, rest = divmod(len(groups), len(over))
    if not rest and all(index // width == turn for turn, index in enumerate(over)):
        over = {index - index % width: value for index, value in over.items()}
    spread: dict[int, T] = {}
    value = next(iter(over.values()))
    for index, group in enumerate(groups):
        value = over.get(index, value)
        spread |= dict.fromkeys(group, value)
    return spread


def _groups(periods: dict[int, object]) -> list[list[int]]:
    """Runs of columns; a new one starts where a period comes again."""
    groups: list[list[int]] = []
    for at, period in periods.items():
        if not groups or period in [periods[earlier] for earlier in groups[-1]]:
            groups.append([])
        groups[-1].append(at)
    return groups


def _anchors(texts: dict[int, str]) -> list[int]:
    """The columns that name a period, up to the gap before any working columns."""
    years, bases = _found(texts, _last_year), _found(texts, _basis)
    anchors: list[int] = []
    for at in bases if years and len(bases) > len(years) else years:
        widest = max((after - before for before, after in pairwise(anchors)), default=0)
        apart = len(anchors) > 1 and at - anchors[-1] > widest + 1
        if apart and not any(
            anchors[-1] < other <= at + 2 and (other in bases or months_in(text) or unit_in(text))
            for other, text in texts.items()
        ):
            break
        if not _WORKING.search(texts[at]):
            anchors.append(at)
    return anchors


def read_columns(texts: dict[int, str], general: Sequence[str]) -> list[Column]:
    """`texts` holds what is written above each column, top to bottom, and `general` the lines for the whole page."""
    anchors = _anchors(texts)
    if not anchors:
        return []
    page = " ".join(general)
    page_unit = next(filter(None, map(unit_in, [*general, *texts.values()])), None)
    page_bases = {basis for line in general for basis in _bases(line)}
    texts = {at: text for at, text in texts.items() if at <= anchors[-1] + 1}
    singly = [[at] for at in anchors]
    years = _spread(_found(texts, _last_year), singly)
    if not years:
        return []
    stated_days = _found(texts, _last_day)
    days = _spread(stated_days, singly)
    groups = _groups({at: (years[at], days.get(at)) for at in anchors})
    bases = _spread(_found(texts, _basis), groups)
    spans = _spread(_found(texts, months_in), groups)
    units = _spread(_found(texts, unit_in), groups)
    page_days = _days(page)[-1:] if _RANGE.search(page) else _days(page)
    columns = []
    for at in anchors:
        same_year = [(month, day) for month, day, year in page_days if year == years[at]]
        day = days.get(at) or next(iter(same_year or [found[:2] for found in page_days]), None)
        if day and (end := _closing(years[at], *day)):
            dated = at in stated_days or bool(same_year) or years[at] == max(years.values())
            basis = bases.get(at) or (next(iter(page_bases)) if len(page_bases) == 1 else None)
            # A first period's own dates say nothing of the span of the year before it.
            page_span = None if _RANGE.search(page) and not same_year else months_in(page)
            columns.append(Column(at, end, dated, spans.get(at, page_span), basis, units.get(at, page_unit)))
    return columns
