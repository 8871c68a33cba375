"""Periods such as `2024` or `Q3/2567`, which lean on the month in which their issuer's year ends.

A reader knows no directory. It dates such a period as if the year ended in December, and says under `ASSUMED` what
it took for granted. The mark is a field so that it travels with a filing that is read here and sent elsewhere.
"""

from calendar import month_name
from typing import Any, Literal, get_args

from peerline.catalogue.periods import default_quarter, last_day, month_of_iso
from peerline.catalogue.wording import Said, day_label

ASSUMED = "year_end_assumed"
DECEMBER = 12

Assumption = Literal[
    "fiscal",  # 2024 or 9M2024: the end moves with the year's
    "split",  # 2023/24: the same, and December is surely wrong
    "quarter",  # Q3/2567: of the fiscal year or of the calendar
    "calendar",  # the end is known, and which fiscal quarter it closes is not
    "first",  # 2025Q1: three months only if the year began in January
    "to_date",  # the end is known, and the months run from the year's start
    "annual",  # one of two dates a year apart: a whole year only if it ends the issuer's
    "yearly",  # one of several such dates: a whole year unless the directory gainsays it
]

_DECEMBER_TAKEN = Said(
    "period_end: the year was taken to end in December; if the issuer's does not, give its year_end in the directory",
    "period_end: ถือว่ารอบบัญชีสิ้นสุดเดือนธันวาคม หากไม่ใช่ ให้ระบุ year_end ของผู้ออกในรายชื่อผู้ออก",
)


def place_in_year(fields: dict[str, Any], year_end: int | None) -> tuple[dict[str, Any], Said | None]:
    """The fields without their mark, and what to tell the sender. Raises `ValueError` if there are two readings."""
    fields = fields.copy()
    assumed = fields.pop(ASSUMED)
    if assumed not in get_args(Assumption):
        raise ValueError(f"{ASSUMED}: must be one of {', '.join(get_args(Assumption))}")
    try:
        end = month_of_iso(str(fields.get("period_end"))[:10])
        last_day(end - 12)
    except ValueError:
        return fields, None  # validation names the fault
    closing = year_end or DECEMBER
    elapsed = (end - closing + 1) % 12 or 12
    if assumed in ("annual", "yearly"):
        if elapsed != 12 and (year_end or assumed == "annual"):
            raise ValueError(_two_spans(end, 12, elapsed))
        return fields, None
    if closing == DECEMBER:
        if assumed == "split":
            raise ValueError(_SPLIT_YEAR)
        return fields, None if year_end else _DECEMBER_TAKEN
    if assumed in ("fiscal", "split", "quarter"):
        moved = end - DECEMBER + closing
        if assumed == "quarter":
            raise ValueError(_two_ends(moved, end))
        return fields | {"period_end": last_day(moved).isoformat()}, _moved(moved, closing)
    if assumed == "first" and elapsed != 3:
        raise ValueError(_two_spans(end, 3, elapsed))
    return fields | {"quarter": default_quarter(elapsed)} | ({"months": elapsed} if assumed == "to_date" else {}), None


_SPLIT_YEAR = Said(
    "period_end: a year such as 2023/24 does not end in December; write its date, or give the issuer's year_end in "
    "the directory",
    "period_end: ปีแบบ 2566/67 ไม่ได้สิ้นสุดเดือนธันวาคม ให้ระบุวันสิ้นงวด หรือระบุ year_end ของผู้ออกในรายชื่อผู้ออก",
)


def _days(month: int) -> tuple[str, str]:
    day = last_day(month).isoformat()
    return day, day_label(day, "th")


def _moved(end: int, closing: int) -> Said:
    en, th = _days(end)
    return Said(
        f"period_end: taken as {en}, since the directory ends the issuer's year in {month_name[closing]}",
        f"period_end: ถือเป็น {th} เพราะรายชื่อผู้ออกระบุว่ารอบบัญชีสิ้นสุดเดือน {closing}",
    )


def _two_ends(fiscal: int, calendar: int) -> Said:
    (one, one_th), (other, other_th) = _days(fiscal), _days(calendar)
    return Said(
        f"period_end: the quarter could be the fiscal one to {one} or the calendar one to {other}; write its date",
        f"period_end: อาจเป็นไตรมาสตามรอบบัญชีซึ่งสิ้นสุด {one_th} หรือตามปีปฏิทินซึ่งสิ้นสุด {other_th} ให้ระบุวันสิ้นงวด",
    )


def _two_spans(end: int, one: int, other: int) -> Said:
    en, th = _days(end)
    return Said(
        f"months: required; the flows to {en} could be of {one} months or of {other}, so add a months column or row",
        f"months: ต้องระบุ เพราะงวดสิ้นสุด {th} อาจเป็น {one} เดือนหรือ {other} เดือน ให้เพิ่มคอลัมน์หรือแถว months",
    )
