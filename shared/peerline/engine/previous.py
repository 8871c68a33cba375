"""Each ratio a year earlier, and whether it has become better or worse."""

from collections.abc import Sequence
from itertools import takewhile

import numpy as np

from peerline.catalogue import RATIO_INDEX, RATIOS
from peerline.catalogue.periods import LOOKBACK_MONTHS
from peerline.catalogue.status import OK, Flags, Floats, Indexes
from peerline.engine.frame import Frame
from peerline.engine.ratios import Ratios
from peerline.engine.result_types import Change
from peerline.filings.statement import Statement, joined_figures
from peerline.filings.versions import history

CHANGES: tuple[Change | None, ...] = ("worse", "same", "better", None)

_GOOD_WAY = np.array([[{"higher": 1, "lower": -1}.get(ratio.direction or "", np.nan)] for ratio in RATIOS.values()])
_ROUNDING = 1e-12


def _changes(now: Floats, before: Floats, good_way: Floats) -> Indexes:
    """By their place in `CHANGES`."""
    way = np.where(np.abs(now - before) <= _ROUNDING * np.abs(now), 0, np.sign(now - before)) * good_way
    return np.where(np.isnan(way), 2, way).astype(np.intp) + 1


def change_of(ratio: str, value: float | None, previous: float | None) -> Change | None:
    """Both are `ok` values, or None."""
    now, before = np.array([[value], [previous]], float)
    return CHANGES[_changes(now, before, _GOOD_WAY[RATIO_INDEX[ratio]]).item()]


def year_before(own: Statement, annual: bool) -> Statement | None:
    """The statement that stands for the same quarter of the year before, or for that whole year."""
    length = 12 if annual else 3
    wanted = (own.end - 12) // length
    other = own.before
    while other and other.end // length >= wanted:
        if other.end // length == wanted and (not annual or other.filing["quarter"] == 4):
            return other
        other = other.before
    return None


def _from_comparatives(its_history: Sequence[Statement]) -> list[Statement] | None:
    """The history of last year's comparative, as if it were a statement of its own."""
    own, end = its_history[0], its_history[0].end - 12
    printed = [s for s in its_history if s.end == end and any(layer.is_comparative for layer in s.layers)]
    if not printed:
        return None
    found = min(printed, key=lambda statement: statement.months != own.months)
    to_date = 12 if found.months != own.months and own.filing["quarter"] == 4 else own.to_date
    others = [other for other in its_history if other.end <= end and other is not found]
    lent = [layer._replace(lent=True) for other in others if other.end == end for layer in other.layers]
    body = found.body | joined_figures([*found.layers, *lent], found.filing["scale"]) if lent else found.body
    return [Statement(found.entry, found.filing, body, end, found.months, to_date), *others]


def _ok(ratios: Ratios) -> Floats:
    return np.where(ratios.status == OK, ratios.values, np.nan)


class Previous:
    """For all of a frame's subjects. Where last year's statement is among them, it is not calculated again."""

    def __init__(self, ratios: Ratios) -> None:
        frame = ratios.frame
        column_of = {statement: column for column, statement in enumerate(frame.subjects)}
        extra: list[list[Statement]] = []

        def added(its_history: list[Statement] | None) -> int:
            if its_history is None:
                return -1
            extra.append(its_history)
            return len(frame.subjects) + len(extra) - 1

        def filed(own: Statement, annual: bool) -> int:
            if (other := year_before(own, annual)) and other not in column_of:
                near = takewhile(lambda each: each.end >= other.end - LOOKBACK_MONTHS, own.earlier())
                column_of[other] = added(history(other, near))
            return column_of[other] if other else -1

        by_quarter = [filed(own, False) for own in frame.subjects]
        by_year = [filed(own, True) if own.filing["quarter"] == 4 else -1 for own in frame.subjects]
        self._filed = {False: by_quarter, True: by_year}
        self._printed = [
            added(_from_comparatives(each)) if each[0].joined or "comparatives" in each[0].body else -1
            for each in frame.histories
        ]
        sources = [ratios, Ratios(Frame(extra))] if extra else [ratios]
        # The last column is for the subjects that have no source.
        self._values: Floats = np.hstack([*map(_ok, sources), np.full((len(RATIOS), 1), np.nan)])
        self._negative: Flags = np.hstack(
            [*(each.negative_denominator for each in sources), np.zeros((len(RATIOS), 1), bool)]
        )
        self._found: dict[bool, tuple[Floats, Indexes]] = {}

    def of(self, annual: bool) -> tuple[Floats, Indexes]:
        """Values and changes, subjects × ratios."""
        if annual not in self._found:
            filed, printed = self._filed[annual], self._printed
            lacking = np.isnan(self._values[:, filed])
            before = np.where(lacking, self._values[:, printed], self._values[:, filed])
            # Over a negative denominator, a larger value is not a better one.
            negative = np.where(lacking, self._negative[:, printed], self._negative[:, filed])
            now, negative = self._values[:, : len(filed)], negative | self._negative[:, : len(filed)]
            changes = _changes(np.where(negative, np.nan, now), before, _GOOD_WAY)
            self._found[annual] = np.ascontiguousarray(before.T), np.ascontiguousarray(changes.T)
        return self._found[annual]
