"""Which periods an issuer's new log entries can change, and which entries those periods lean on. No I/O."""

from typing import NamedTuple

from peerline.catalogue.periods import LOOKBACK_MONTHS
from peerline.filings.index import LASTING, ends_in, flags_in, statement_ends, year_ends_in

FOREVER = 100_000

# Statements this many months apart can contend for one calendar year.
_SAME_YEAR = 11


class Reach(NamedTuple):
    """The statements that end from month `first` to month `last` are to be calculated."""

    first: int  # negative if the whole log is
    last: int
    positions: list[int]  # of the entries that this takes
    to_newest: bool = True  # whether the issuer's newest statement ends by `last`
    revised: bool = True  # whether a period may have lost its statement
    lasting: bool = True  # whether a covenant may run from period to period


def everything(length: int) -> Reach:
    return Reach(-FOREVER, FOREVER, list(range(length)))


def reach_of(index: bytes, done: int) -> Reach:
    """For the entries that follow the first `done`; there must be some."""
    ends, flags = ends_in(index), flags_in(index)
    if 0 in ends:  # after a withdrawal, any earlier statement may be the one that counts
        return everything(len(ends))
    new = ends[done:]
    first, revised = min(new), len({*new} - {*ends[:done]}) < len(new)
    if revised:  # a revision may give its calendar year back to an earlier year end
        first = min([first, *(end for end in year_ends_in(index) if end // 12 == first // 12)])
    if any(flags) and any(flag & LASTING for flag in flags):
        return Reach(first, FOREVER, list(range(len(ends))), True, revised, True)
    last = max(new) + LOOKBACK_MONTHS
    newest = max(statement_ends(index))
    low, high = first - LOOKBACK_MONTHS, last + _SAME_YEAR
    return Reach(first, last, [at for at, end in enumerate(ends) if low <= end <= high], newest <= last, revised, False)
