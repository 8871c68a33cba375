"""The period of one filing, from its cells and its table's titles."""

import re
from dataclasses import dataclass, field, replace
from datetime import date
from typing import Any

from peerline.catalogue.periods import default_quarter, last_day, month_of
from peerline.catalogue.wording import Said
from peerline.filings.year_ends import ASSUMED, DECEMBER
from peerline.readers.base import Cell
from peerline.readers.tables.cells import check_year, is_unknown, read_count, read_day
from peerline.readers.tables.columns import DATING
from peerline.readers.tables.notation import CellError, Numbers, quoted
from peerline.readers.tables.titles import Titles
from peerline.readers.tables.when import When, is_month_end, together, when_of
from peerline.readers.values import DayOrder, cell_text, make_date

_ACTUAL = re.compile(r"(?:^|[0-9] ?\(?)A\)?$|(?i:actual|audited)|จริง")
_SHORT_YEAR = re.compile(r"[0-9]{2}")


@dataclass(slots=True)
class Period:
    """`fields` lacks `months` where no cell or title gives it: `spans.py` then judges from the other filings."""

    fields: dict[str, Any] = field(default_factory=dict)
    warnings: list[str] = field(default_factory=list)
    errors: list[tuple[str, int | None]] = field(default_factory=list)  # each with the index of the cell at fault
    left_out: Said | None = None  # why it is no actual period
    is_plain: bool = False  # it has nothing but fields


class Periods(dict[tuple[Cell, ...], Period]):
    """The period for each combination of cells under `names`, worked out once: they repeat."""

    def __init__(self, names: list[str], titles: Titles, numbers: Numbers, order: DayOrder | None) -> None:
        self.names, self.titles, self.numbers, self.order = names, titles, numbers, order

    def __missing__(self, cells: tuple[Cell, ...]) -> Period:
        self[cells] = period = Period()
        filled = [(at, self.names[at], cell) for at, cell in enumerate(cells) if not is_unknown(cell)]
        for _, name, cell in filled:
            when = when_of("estimate" if name == "period_kind" and cell in ("E", "F") else cell)
            if when and when.unreal:
                period.left_out = _left_out(cell, when)
                return period
        parts: dict[int, When] = {}
        faults: dict[int, CellError] = {}
        for at, name, cell in (part for part in filled if part[1] != "remark"):
            try:
                parts[at] = self._read(name, cell, period.warnings)
            except CellError as error:
                faults[at] = error
        is_dated = any(
            when.end or (when.month and when.year) for at, when in parts.items() if self.names[at] == "period_end"
        )
        for at, fault in faults.items():
            name = self.names[at]
            if name in ("period_end", "months", "quarter") or (not is_dated and name != "period_kind"):
                period.errors.append((f"{name}: {fault}", at))
            else:
                period.warnings.append(f"{name}: {fault}, and was not used")
        if not period.errors:
            try:
                self._settle(self._agreed(cells, parts, is_dated, period), period)
            except CellError as error:
                period.errors.append((f"period_end: {error}", None))
        period.left_out = self._by_title(period.fields, [cell for _, _, cell in filled])
        period.is_plain = not (period.left_out or period.errors or period.warnings or "basis" in period.fields)
        return period

    def _by_title(self, fields: dict[str, Any], cells: list[Cell]) -> Said | None:
        if "period_end" not in fields or any(_ACTUAL.search(cell_text(cell)) for cell in cells):
            return None
        if int(fields["period_end"][:4]) in self.titles.estimated:
            return Said(
                "a title or note calls it an estimate; mark an actual year as in 2024A",
                "หัวเรื่องหรือหมายเหตุระบุว่าเป็นประมาณการ หากเป็นงวดจริงให้เขียนเช่น 2567A",
            )
        if self.titles.period.unreal and "months" not in self.names:
            return Said("a title calls it a trailing year", "หัวเรื่องระบุว่าเป็นงวด 12 เดือนย้อนหลัง")
        return None

    def _read(self, name: str, cell: Cell, warnings: list[str]) -> When:
        if name in ("months", "quarter") and (count := read_count(name, cell, self.numbers)) is not None:
            if name == "months" and count:
                return When(months=count)
            if count not in (1, 2, 3, 4, 9):
                raise CellError(f"must be {'at least 1' if name == 'months' else 'from 1 to 4'}, not {count}")
            return When(months=12, quarter=4) if count == 9 else When(quarter=count, counted_in="fiscal")
        if name == "month" and (count := read_count("months", cell, self.numbers)) and count <= DECEMBER:
            return When(month=count)
        is_short_year = name.endswith("year") and _SHORT_YEAR.fullmatch(cell_text(cell))
        when = when_of(f"ปี {cell_text(cell)}" if is_short_year else cell)
        if name in ("months", "quarter") and not (when and (when.months or when.quarter or when.counted_in)):
            raise CellError(f"{quoted(cell)} is not a whole number")
        if when is None:
            raise CellError(f"{quoted(cell)} is not a date such as 2025-09-30, or a period such as 2024 or 9M2025")
        end, start = (day and read_day("period_end", day, self.order, warnings) for day in (when.end, when.start))
        if name == "period_start":
            return When(start=end or (when.year and when.month and date(when.year, when.month, 1)))
        if name == "fiscal_year" and when.year and not when.counted_in:
            return replace(when, counted_in="fiscal", end=end)
        if when.counted_in == "fiscal" and not (when.year or end or when.quarter or when.months):
            return When(months=12)  # a bare FY
        return replace(when, end=end, start=start)

    def _agreed(self, cells: tuple[Cell, ...], parts: dict[int, When], is_dated: bool, period: Period) -> When:
        has_year = any(when.year for at, when in parts.items() if self.names[at] != "date")
        kept = []
        for at, when in parts.items():
            name = self.names[at]
            if name == "date" and (is_dated or (when.end and not is_month_end(when.end))):
                if not is_dated and not has_year:
                    raise CellError(f"{quoted(cells[at])} ends no month; if it ends the period, head it period_end")
                continue
            # Beside a date, a year may be that of the report which printed the row.
            kept.append((cells[at], When() if is_dated and name.endswith("year") and not when.quarter else when))
        when = together(kept)
        if when.basis:
            period.fields["basis"] = when.basis
        return when

    def _settle(self, when: When, period: Period) -> None:
        title, fields = self.titles.period, period.fields
        if not (when.year or when.end) and not DATING.intersection(self.names):
            named = self.titles.named if self.titles.named and not title.year else When()
            when = When(**named.said() | title.said() | when.said())
        if when.year and when.month and not when.end:
            when = replace(when, end=_day_in(when.year, when))
            check_year(when.end)
        is_bare_year = when.said().keys() - {"basis"} == {"year"}
        if is_bare_year and when.year and title.month:
            if title.year not in (None, when.year) and title.month != DECEMBER and not title.months:
                raise CellError(
                    f"{when.year} could end on {_day_in(when.year, title)}, like the title's date, or with the "
                    "issuer's year; write its date"
                )
            months = 12 if self.titles.year_end == title.month and not title.months else None
            when = replace(when, end=_day_in(when.year, title), months=months)
        elif is_bare_year:
            when = replace(when, months=title.months, quarter=title.quarter)
        if when.end:
            self._at_date(when, period)
        elif when.year:
            self._in_year(when, when.year, fields)
        elif when.months:
            fields["months"] = when.months

    def _at_date(self, when: When, period: Period) -> None:
        title, fields, end = self.titles.period, period.fields, month_of(when.end)
        fields["period_end"] = when.end.isoformat()
        months, quarter = when.months, when.quarter if when.counted_in != "calendar" else None
        if when.start:
            between = end - month_of(when.start)
            if months and months != between:
                period.warnings.append(f"months: {months} was used, though {when.start} to {when.end} is {between}")
            months = months or between
        closing = self.titles.year_end
        elapsed = 3 * quarter if quarter else (end - closing) % 12 + 1 if closing else None
        if not months and when.counted_in in ("fiscal", "split") and not quarter:
            months = 12
        if not months and title.month in (None, when.end.month) and not (quarter and title.months == 12):
            months = title.months
        if not months and (when.to_date or title.to_date or quarter == 1):
            months = elapsed or end % 12 + 1
            if not elapsed:
                fields[ASSUMED] = "to_date"
        if months is not None:
            fields["months"] = months
        if quarter:
            fields["quarter"] = quarter
        elif elapsed and months and "months" not in self.names:
            fields["quarter"] = default_quarter(elapsed)
        elif months == 3 and (when.counted_in == "calendar" or "months" not in self.names):
            fields |= {"quarter": default_quarter(elapsed or end % 12 + 1)} | ({} if elapsed else {ASSUMED: "calendar"})

    def _in_year(self, when: When, year: int, fields: dict[str, Any]) -> None:
        title, months, quarter = self.titles.period, when.months, when.quarter
        elapsed = 3 * quarter if quarter else months or 12
        if elapsed > 12 or (when.to_date and not quarter and not months):
            raise CellError(f"{year} does not say where in the year this period ends; write its date")
        if not quarter or (not months and (when.to_date or title.to_date or quarter == 1)):
            months = elapsed
        elif not months and title.months == 3:
            months = 3
        closing = self.titles.year_end if when.counted_in != "calendar" else None
        fields["period_end"] = last_day(year * 12 + (closing or DECEMBER) - 13 + elapsed).isoformat()
        fields |= {name: count for name, count in (("months", months), ("quarter", quarter)) if count}
        if when.counted_in == "calendar":
            if when.months not in (None, 3):
                fields.pop("quarter", None)  # the months say where in its own year the issuer is
            elif quarter:
                is_counted = months and not when.months and title.months != 3
                fields[ASSUMED] = ("first" if quarter == 1 else "to_date") if is_counted else "calendar"
        elif closing:
            fields["quarter"] = default_quarter(elapsed)
        else:
            is_quarter = quarter and not when.counted_in and when.months not in (6, 12)
            fields[ASSUMED] = "split" if when.counted_in == "split" else "quarter" if is_quarter else "fiscal"


def _day_in(year: int, when: When) -> date:
    month = when.month or DECEMBER
    return (when.day and make_date(year, month, when.day)) or last_day(year * 12 + month - 1)


def _left_out(cell: Cell, when: When) -> Said:
    en, th = ("an estimate", "ประมาณการ") if when.unreal == "estimate" else ("a trailing year", "งวด 12 เดือนย้อนหลัง")
    return Said(f"{quoted(cell)} is {en}, not an actual period", f"{quoted(cell)} เป็น{th} ไม่ใช่งวดจริง")
