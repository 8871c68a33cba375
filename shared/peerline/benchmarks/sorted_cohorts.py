"""Keeps large cohorts sorted between changes, since sorting 5,000 issuers afresh is most of one filing's delay."""

from bisect import bisect_left
from collections.abc import Callable, Collection, Hashable
from dataclasses import dataclass, field

import numpy as np

from peerline.catalogue.status import Floats

# Outside these bounds, sorting afresh is as quick.
_FEWEST_MEMBERS = 100
_MOST_CHANGES = 16


def _replace(ordered: Floats, old: Floats, new: Floats) -> None:
    """In each sorted row, puts a new value in place of an old one."""
    # Not through numpy, whose overhead would be most of the time.
    flat, width = ordered.data.cast("B").cast("d"), ordered.shape[1]
    for start, was, now in zip(range(0, len(flat), width), old.tolist(), new.tolist(), strict=True):
        if was == now:
            continue
        source, target = bisect_left(flat, was, start, start + width), bisect_left(flat, now, start, start + width)
        if target > source:
            target -= 1
            flat[source:target] = flat[source + 1 : target + 1]
        else:
            flat[target + 1 : source + 1] = flat[target:source]
        flat[target] = now


@dataclass(slots=True)
class _Kept:
    ordered: Floats  # ratios × issuers
    changes: list[tuple[Floats | None, Floats]] = field(default_factory=list)

    def current(self) -> Floats:
        for old, new in self.changes:
            if old is None:
                old = np.full(len(new), np.inf)
                self.ordered = np.column_stack([self.ordered, old])
            _replace(self.ordered, old, new)
        self.changes.clear()
        return self.ordered


class SortedCohorts:
    """Any cohort may be forgotten at any time: that costs a sort, and changes no result."""

    def __init__(self) -> None:
        self._kept: dict[Hashable, _Kept] = {}

    def __bool__(self) -> bool:
        return bool(self._kept)

    def sorted(self, cohort: Hashable, values: Callable[[], Floats]) -> Floats:
        """Each ratio's values in order, valid until the next change. `values` makes a new array of them."""
        if kept := self._kept.get(cohort):
            return kept.current()
        ordered = values()
        ordered.sort(axis=1)
        if ordered.shape[1] >= _FEWEST_MEMBERS:
            self._kept[cohort] = _Kept(ordered)
        return ordered

    def change(self, cohort: Hashable, old: Floats | None, new: Floats) -> None:
        """One issuer's values replace its `old` ones, or join the cohort."""
        if kept := self._kept.get(cohort):
            kept.changes.append((old, new))
            if len(kept.changes) > _MOST_CHANGES:
                del self._kept[cohort]

    def forget(self, cohorts: Collection[Hashable] | None = None) -> None:
        self._kept = {} if cohorts is None else {c: kept for c, kept in self._kept.items() if c not in cohorts}
