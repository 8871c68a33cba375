"""Calendar arithmetic. A month is an integer, year × 12 + month − 1, and stands for that month's end."""

import calendar
import re
from datetime import date, timedelta, timezone
from functools import lru_cache

BANGKOK = timezone(timedelta(hours=7))
LATEST = "latest"

# No ratio leans on a statement that ended longer ago than this, which bounds what one filing can change.
LOOKBACK_MONTHS = 24

_PERIOD = re.compile(r"([0-9]{4})(?:Q([1-4]))?")


def month_of(day: date) -> int:
    """The nearest month end, so that 52/53-week years fall where their owners mean them to."""
    return day.year * 12 + day.month - 1 - (day.day <= 15)


@lru_cache(maxsize=4096)
def month_of_iso(day: str) -> int:
    return month_of(date.fromisoformat(day))


def last_day(month: int) -> date:
    year, index = divmod(month, 12)
    return date(year, index + 1, calendar.monthrange(year, index + 1)[1])


@lru_cache(maxsize=4096)
def quarter_period(month: int) -> str:
    return f"{month // 12}Q{month % 12 // 3 + 1}"


def year_period(month: int) -> str:
    return str(month // 12)


def period_months(period: str) -> range:
    """The months in which a statement of `2025` or `2025Q3` can end."""
    match = _PERIOD.fullmatch(period)
    if not match:
        raise ValueError(f"{period!r} is not a period: write a year such as 2025 or a quarter such as 2025Q3")
    first = int(match[1]) * 12
    if not match[2]:
        return range(first, first + 12)
    first += 3 * (int(match[2]) - 1)
    return range(first, first + 3)


def period_order(period: str) -> tuple[int, bool]:
    """Sorts periods by their end, a year after its last quarter."""
    return period_months(period)[-1], "Q" not in period


def default_quarter(months: int) -> int:
    return min(4, -(-months // 3))


def year_to_date(months: int, quarter: int) -> int:
    """How many months of the fiscal year have passed at the end of a statement."""
    if quarter == 4:
        return 12 if months == 3 else months
    # A span within two months of the quarter's mark is itself the year to date, as with a 16-week first quarter.
    return months if abs(months - 3 * quarter) < 3 else 3 * quarter
