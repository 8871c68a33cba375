"""Numbers and dates as people write them in cells."""

import math
import re
from datetime import date, datetime, timedelta
from typing import Literal

from peerline.readers.base import Cell

DecimalMark = Literal[".", ","]
DayOrder = Literal["day_first", "month_first"]

_PLAIN = str.maketrans(
    {
        **{chr(zero + digit): str(digit) for zero in (0x0E50, 0xFF10) for digit in range(10)},
        **dict.fromkeys("\u2010\u2011\u2012\u2013\u2014\u2015\u2212\uff0d", "-"),
        **dict.fromkeys("\u200b\u200c\u200d\u200e\u200f\u2060\ufeff\u00ad"),
        **dict(zip("\u2019．，（）／", "'.,()/", strict=True)),
    }
)


def plain_text(text: str) -> str:
    """Text with ASCII digits and hyphens, single spaces and no invisible characters."""
    return " ".join((text if text.isascii() else text.translate(_PLAIN)).split())


def cell_text(cell: Cell) -> str:
    """A cell as its sheet shows it, trimmed: the ticker TRUE is a boolean to Excel, and 7203 a float."""
    if isinstance(cell, bool):
        return "TRUE" if cell else "FALSE"
    if isinstance(cell, float) and cell.is_integer() and abs(cell) < 1e16:
        return str(int(cell))
    return str(cell).strip().strip("\u200b\ufeff").strip()


def is_dash(cell: Cell) -> bool:
    """A dash means nil in a statement and unknown in a table."""
    return isinstance(cell, str) and set(plain_text(cell).strip("฿$€£ ")) == {"-"}


def column_name(column: int) -> str:
    """Column 0 is A, and 26 is AA."""
    quotient, letter = divmod(column, 26)
    return (column_name(quotient - 1) if quotient else "") + chr(ord("A") + letter)


def column_index(letters: str) -> int:
    return sum((ord(letter) - ord("A") + 1) * 26**place for place, letter in enumerate(reversed(letters))) - 1


def cell_reference(row: int, column: int, sheet: str | None = None) -> str:
    """`B3`, or `'BS 2'!B3`, for `rows[2][1]`."""
    cell = f"{column_name(column)}{row + 1}"
    if sheet is None:
        return cell
    return f"{sheet}!{cell}" if sheet.isidentifier() else "'{}'!{}".format(sheet.replace("'", "''"), cell)


def _number_pattern(mark: str, other: str) -> re.Pattern[str]:
    thousands = rf"[1-9][0-9]{{0,2}}(?P<gap>[{other} '])[0-9]{{3}}(?:(?P=gap)[0-9]{{3}})*"
    return re.compile(
        rf"(?=[{mark}]?[0-9])(?P<whole>{thousands}|[0-9]*)"
        rf"(?:[{mark}](?P<part>[0-9]*))?(?P<power>[eE][-+]?[0-9]{{1,3}})?"
    )


_NUMBER = {".": _number_pattern(".", ","), ",": _number_pattern(",", ".")}
_CURRENCY_SIGNS = "฿$€£¥ "


def _unsigned(text: str) -> tuple[int, str]:
    # A leading apostrophe, or ="…", is how a spreadsheet is told to keep a number as text.
    text = text.removeprefix("'")
    if text.startswith('="') and text.endswith('"'):
        text = text[2:-1]
    text = text.strip(_CURRENCY_SIGNS)
    if text.startswith("(") and text.endswith(")"):
        return -1, text[1:-1].strip(_CURRENCY_SIGNS)
    if text.startswith("-"):
        return -1, text[1:].strip(_CURRENCY_SIGNS)
    if text.endswith("-"):
        return -1, text[:-1].strip(_CURRENCY_SIGNS)
    return 1, text.removeprefix("+").strip(_CURRENCY_SIGNS)


def parse_number(cell: Cell, mark: DecimalMark = ".") -> float | None:
    """The finite number in a cell such as `1,234.50`, `(300)`, `−5` or `๑๒๓`; None for anything else, a dash too."""
    if isinstance(cell, bool) or not isinstance(cell, str | int | float):
        return None
    if isinstance(cell, str):
        sign, text = _unsigned(plain_text(cell))
        match = _NUMBER[mark].fullmatch(text)
        if not match:
            return None
        whole = re.sub("[^0-9]", "", match["whole"])
        cell = sign * float(f"{whole or 0}.{match['part'] or 0}{match['power'] or ''}")
    return cell + 0.0 if math.isfinite(cell) else None


def decimal_mark_of(text: str) -> DecimalMark | None:
    """The decimal mark that a number proves: `1,5` and `1.234.567` prove a comma, while `1,234` proves nothing."""
    with_point, with_comma = parse_number(text, ".") is not None, parse_number(text, ",") is not None
    if with_point == with_comma:
        return None
    return "." if with_point else ","


_MONTH_NAMES = (
    "january jan มกราคม มกรา มค",
    "february feb กุมภาพันธ์ กุมภา กพ",
    "march mar มีนาคม มีนา มีค",
    "april apr เมษายน เมษา เมย",
    "may พฤษภาคม พฤษภา พค",
    "june jun มิถุนายน มิถุนา มิย",
    "july jul กรกฎาคม กรกฏาคม กรกฎา กค",
    "august aug สิงหาคม สิงหา สค",
    "september sept sep กันยายน กันยา กย",
    "october oct ตุลาคม ตุลา ตค",
    "november nov พฤศจิกายน พฤศจิกา พย",
    "december dec ธันวาคม ธันวา ธค",
)
_MONTHS = {name: number for number, names in enumerate(_MONTH_NAMES, 1) for name in names.split()}


def _month_pattern(name: str) -> str:
    if name.isascii():
        return rf"(?<![a-z]){name}(?![a-z])\.?"
    # Thai abbreviations are written with dots: ธ.ค., มี.ค.
    return rf"{name[:-1]}\.? ?{name[-1]}\.?" if len(name) <= 3 else name


# Matches any month name in lower-cased `plain_text`; `month_number` tells which.
MONTH_PATTERN = "(?:" + "|".join(map(_month_pattern, sorted(_MONTHS, key=len, reverse=True))) + ")"


def month_number(name: str) -> int | None:
    """12 for `December`, `Dec.`, `ธันวาคม` or `ธ.ค.`"""
    return _MONTHS.get(re.sub(r"[.\s]", "", name).lower())


def common_era(year: int) -> int:
    """2024 for 2024 and for Buddhist 2567. Of two digits, 40 to 89 are Buddhist (1997 to 2046) and others are not."""
    if year < 100:
        year += 2000 if year < 40 else 2500 if year < 90 else 1900
    return year - 543 if year >= 2400 else year


def make_date(year: int, month: int, day: int) -> date | None:
    """The date for a year of either era, or None if there is no such day."""
    try:
        # The era goes first: 29 February 2567 exists, since 2024 is a leap year.
        made = date(common_era(year), month, day)
    except ValueError:
        return None
    return made if 1900 <= made.year < 2200 else None


def excel_date(serial: float) -> date | None:
    """The day for an Excel serial number, from 1954 on, so that a year or a count is not taken for one."""
    if not 20_000 <= serial < 300_000:
        return None
    day = date(1899, 12, 30) + timedelta(days=int(serial))
    return make_date(day.year, day.month, day.day)


_ERA = r"(?:(?:พ\.? ?ศ|ค\.? ?ศ|b\.?e|a\.?d)\.? ?)?"
_DAY = r"(?P<day>[0-9]{1,2})(?:st|nd|rd|th)?"
_YEAR = r"(?P<year>[0-9]{4}|[0-9]{2})"
_GAP = r"[-/., ]{0,3}"
_WEEKDAY = re.compile(r"^(?:(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*\.?,? |(?:ณ ?)?วัน[ก-๎]*ที่ ?)")
_DATES = (
    re.compile(r"(?P<year>[0-9]{4}) ?[-/.] ?(?P<month>[0-9]{1,2}) ?[-/.] ?(?P<day>[0-9]{1,2})"),
    re.compile(r"(?P<year>(?:19|2[0-5])[0-9]{2})(?P<month>[01][0-9])(?P<day>[0-3][0-9])"),
    re.compile(rf"(?P<year>[0-9]{{4}}){_GAP}(?P<month>{MONTH_PATTERN}){_GAP}{_DAY}"),
    re.compile(rf"{_DAY}{_GAP}(?P<month>{MONTH_PATTERN}){_GAP}{_ERA}{_YEAR}"),
    re.compile(rf"(?P<month>{MONTH_PATTERN}){_GAP}{_DAY}[-/., ]{{1,3}}{_ERA}{_YEAR}"),
)
_NUMERIC_DATE = re.compile(rf"([0-9]{{1,2}}) ?[-/.] ?([0-9]{{1,2}}) ?[-/.] ?{_YEAR}")
_TIME = re.compile(
    r"(?:t|,? )(?P<hour>[0-9]{1,2}):(?P<minute>[0-9]{2})(?P<second>:[0-9]{2}(?:\.[0-9]{1,9})?)?"
    r" ?(?:(?P<half>[ap])\.?m\.?|น\.)? ?(?P<zone>z|utc|[-+][0-9]{2}(?::?[0-9]{2})?)?$"
)


def _day_and_time(text: str) -> tuple[str, re.Match[str] | None]:
    text = _WEEKDAY.sub("", plain_text(text).lower().removeprefix("'"))
    clock = _TIME.search(text)
    return (text[: clock.start()] if clock else text), clock


def parse_date(cell: Cell, order: DayOrder = "day_first") -> date | None:
    """The day in a date cell, an Excel serial, or text such as `31/12/2567`, `31 ธ.ค. 2567` or `Dec 31, 2024`."""
    if isinstance(cell, date):
        return make_date(cell.year, cell.month, cell.day)
    text, _ = _day_and_time(cell_text(cell))
    if match := _NUMERIC_DATE.fullmatch(text):
        first, second, year = map(int, match.groups())
        return make_date(year, second, first) if order == "day_first" else make_date(year, first, second)
    for pattern in _DATES:
        if match := pattern.fullmatch(text):
            month = int(match["month"]) if match["month"].isdigit() else month_number(match["month"])
            return make_date(int(match["year"]), month or 0, int(match["day"]))
    serial = parse_number(text)
    return None if serial is None else excel_date(serial)


def day_order_of(text: str) -> DayOrder | None:
    """The order that a date proves: `31/12/2024` and `12/31/2024` do, while `01/02/2024` does not."""
    day_first, month_first = parse_date(text, "day_first"), parse_date(text, "month_first")
    if (day_first is None) == (month_first is None):
        return None
    return "day_first" if day_first else "month_first"


def parse_moment(cell: Cell, order: DayOrder = "day_first") -> datetime | None:
    """A date with its time of day, midnight if it has none. It has a time zone only if the cell gives one."""
    day = parse_date(cell, order)
    if day is None:
        return None
    if isinstance(cell, datetime):
        return datetime.combine(day, cell.timetz())
    text, clock = _day_and_time(cell_text(cell))
    if clock is None:
        fraction = (parse_number(text) or 0) % 1
        return datetime.fromisoformat(day.isoformat()) + timedelta(seconds=round(fraction * 86_400))
    hour = int(clock["hour"])
    if clock["half"]:
        hour = hour % 12 + 12 * (clock["half"] == "p")
    zone = "Z" if clock["zone"] in ("z", "utc") else clock["zone"] or ""
    try:
        return datetime.fromisoformat(f"{day}T{hour:02}:{clock['minute']}{clock['second'] or ''}{zone}")
    except ValueError:
        return None
