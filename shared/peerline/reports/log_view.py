"""Which of an issuer's log entries one period needs at a point in time, told from the log's index alone."""

from dataclasses import dataclass
from functools import lru_cache
from typing import Self

import numpy as np

from peerline.catalogue.periods import LATEST, LOOKBACK_MONTHS, period_months, quarter_period
from peerline.filings.index import LASTING, MOVED_OUT, RECORD, SUPPLEMENT, microseconds
from peerline.reports.parameters import When

_ALL_MONTHS = range(1, 2**16)
_NEVER = 2**63
_FIELDS = RECORD[["end", "flags", "months", "quarter", "filed_at", "logged_at"]]

_Record = tuple[int, int, int, int, int, int]


@lru_cache(maxsize=256)
def _months(period: str) -> range:
    return _ALL_MONTHS if period == LATEST else period_months(period)


@lru_cache(maxsize=16)
def _limits(when: When) -> tuple[int, ...]:
    return tuple(microseconds(moment) if moment else _NEVER for moment in (when.as_of, when.known_at))


@dataclass(slots=True)
class LogView:
    """A later period's filing never changes an earlier period, so entries that end after this one do not matter."""

    period: str | None
    """That of the stored row which would serve, which for `latest` is a quarter. None if it had no statement."""
    _records: list[_Record]
    _known: list[int]  # the positions of the entries that matter, withdrawals among them

    @classmethod
    def of(cls, index: bytes, calculated: int, period: str, when: When) -> Self | None:
        """Now means the first `calculated` entries. None if the index lacks some of those."""
        records: list[_Record] = np.frombuffer(index, _FIELDS).tolist()
        if len(records) < calculated:
            return None
        as_of, known_at = _limits(when)
        months, whole_year = _months(period), period.isdigit()
        known, newest, withdrawn = [], 0, False
        for at, (end, flags, _, quarter, filed_at, logged_at) in enumerate(records if when else records[:calculated]):
            if end < months.stop and (filed_at <= as_of or flags & MOVED_OUT) and logged_at <= known_at:
                known.append(at)
                withdrawn = withdrawn or not end
                if end > newest and end in months and not flags & SUPPLEMENT and (quarter == 4 or not whole_year):
                    newest = end
        if newest and period == LATEST and not withdrawn:
            period = quarter_period(newest)
            known = [at for at in known if records[at][0] < _months(period).stop]
        return cls(period if newest else None, records, known)

    def is_first(self, length: int) -> bool:
        """Whether what was known is, as far as it matters, the log's first so many entries."""
        stop = _months(self.period or LATEST).stop
        first = [at for at, record in enumerate(self._records[:length]) if record[0] < stop]
        return length <= len(self._records) and first == self._known

    def for_ratios(self) -> list[int]:
        """The positions of the entries on which the period's ratios and covenants can lean."""
        records, oldest = self._records, _months(self.period or LATEST).start - LOOKBACK_MONTHS
        if not self.period:
            return []
        if any(records[at][1] & LASTING for at in self._known):
            return self._known
        return [at for at in self._known if not 0 < records[at][0] < oldest]
