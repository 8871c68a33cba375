"""Which of an issuer's log entries one period needs at a point in time, told from the log's index alone."""

from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from functools import cached_property
from typing import NamedTuple

import numpy as np

from peerline.catalogue.periods import LATEST, LOOKBACK_MONTHS, month_of_iso, period_months, quarter_period
from peerline.filings.entries import Entry
from peerline.filings.index import LASTING, MOVED_OUT, RECORD, SUPPLEMENT, WIDTH, microseconds
from peerline.reports.parameters import When

_ALL_MONTHS = range(1, 2**16)

_Span = tuple[int, int]  # from one month end to another


class _Record(NamedTuple):
    end: int  # 0 for a withdrawal
    flags: int
    months: int
    quarter: int
    known: int


def _months(period: str) -> range:
    return _ALL_MONTHS if period == LATEST else period_months(period)


def _useful_ends(own: Sequence[_Record], spans: set[_Span]) -> set[int]:
    """The engine puts flows together as a path of spans between two month ends, so one that leads nowhere is no use."""
    needed = {point for each in own for point in (each.end, each.end - each.months, each.end - 12)}
    starts = (each.end - length for each in own for length in (each.months, 3 * each.quarter, 12))
    goals = needed.union(start - back for start in starts for back in (0, 12))
    while True:
        meeting = Counter(point for span in spans for point in span)
        onward = {span for span in spans if all(meeting[point] > 1 or point in goals for point in span)}
        if onward == spans:
            return needed.union(end for _, end in spans)
        spans = onward


class LogView:
    """A later period's filing never changes an earlier period, so entries that end after this one do not matter."""

    def __init__(self, records: Sequence[_Record], period: str) -> None:
        months, whole_year = _months(period), period.isdigit()
        known = [each for each in records if each.known]
        own = [e for e in known if e.end in months and not e.flags & SUPPLEMENT and (e.quarter == 4 or not whole_year)]
        if own and period == LATEST and all(each.end for each in known):
            period = quarter_period(max(each.end for each in own))
        self.period = period if own else None
        """That of the stored row which would serve, which for `latest` is a quarter. None if it had no statement."""
        self._records, self._months = records, _months(period)
        self._own = [each for each in own if each.end in self._months]
        self._known = [at for at, each in enumerate(records) if each.known and each.end < self._months.stop]
        self._used: dict[frozenset[_Span], list[int]] = {}

    def is_first(self, length: int) -> bool:
        """Whether what was known is, as far as it matters, the log's first so many entries."""
        first = [at for at, each in enumerate(self._records[:length]) if each.end < self._months.stop]
        return length <= len(self._records) and first == self._known

    def _ending(self, ends: set[int], positions: Iterable[int]) -> list[int]:
        return [at for at in positions if self._records[at].end in ends]

    @cached_property
    def _always(self) -> set[int]:
        """The ends of withdrawals and of covenants that last, which count however old they are."""
        return {0, *(self._records[at].end for at in self._known if self._records[at].flags & LASTING)}

    @cached_property
    def window(self) -> list[int]:
        """The positions of the entries on which the period's ratios and covenants might lean."""
        recent = {each.end for each in self._records if each.end >= self._months.start - LOOKBACK_MONTHS}
        return self._ending(recent | self._always, self._known) if self.period else []

    @cached_property
    def own(self) -> list[int]:
        """The positions of the entries that may make up the period's own statement."""
        return self._ending({each.end for each in self._own}, self._known)

    def used(self, own: Iterable[Entry]) -> list[int]:
        """Those of the window that can change a value, given the `own` entries, whose comparatives the index lacks."""
        printed = frozenset(
            (month_of_iso(each["period_end"]) - each["months"], month_of_iso(each["period_end"]))
            for entry in own
            for each in (entry.filing or {}).get("comparatives", ())
        )
        if printed not in self._used:
            filed = {(each.end - each.months, each.end) for at in self.window if (each := self._records[at]).end}
            self._used[printed] = self._ending(_useful_ends(self._own, filed | printed) | self._always, self.window)
        return self._used[printed]


def views_of(indexes: Sequence[bytes], calculated: Sequence[int], period: str, when: When) -> Iterator[LogView | None]:
    """Issuers that filed alike share one. Now means each log's first `calculated` entries.

    None for an index that is empty, or lacks some of those.
    """
    records = np.frombuffer(b"".join(indexes), RECORD)
    known = np.ones(len(records), bool)
    if when.as_of:
        known &= (records["filed_at"] <= microseconds(when.as_of)) | (records["flags"] & MOVED_OUT > 0)
    if when.known_at:
        known &= records["logged_at"] <= microseconds(when.known_at)
    table = np.column_stack([*(records[name] for name in _Record._fields[:-1]), known])
    views, start = dict[bytes, LogView](), 0
    for index, done in zip(indexes, calculated, strict=True):
        length = len(index) // WIDTH
        shape, start = table[start : start + (length if when else done)], start + length
        if not length or length < done:
            yield None
            continue
        if (key := shape.tobytes()) not in views:
            views[key] = LogView(list(map(_Record._make, shape.tolist())), period)
        yield views[key]
