"""An issuer's standing in its cohort."""

import math
from array import array
from bisect import bisect_left, bisect_right

from peerline.benchmarks.statistics import ROUNDING, Statistics
from peerline.catalogue.ratio import Ratio
from peerline.catalogue.status import Floats
from peerline.engine.result_types import Reading, Standing

BANDS = ("<P10", "P10-P25", "P25-P50", "P50-P75", "P75-P90", "P90+")

# From the median outwards, so that a tie goes toward it.
_OUTWARDS = (("P50", 2), ("P25", 1), ("P75", 3), ("P10", 0), ("P90", 4))


class Distribution:
    """A cohort's `ok` values of one ratio, in order, and their statistics under the inclusive rule."""

    __slots__ = ("_marks", "_ordered", "_ratio", "statistics")

    def __init__(self, ratio: Ratio, ordered: Floats, statistics: Statistics) -> None:
        self._ratio, self.statistics = ratio, statistics
        self._ordered = array("d", ordered[: statistics["n"]].tobytes())
        self._marks = [mark for key in ("p10", "p25", "p50", "p75", "p90") if (mark := statistics[key]) is not None]

    def standing(self, value: float) -> Standing | None:
        """Of one of the cohort's values."""
        ordered, marks = self._ordered, self._marks
        if len(ordered) < 2:
            return None
        mid_rank = (bisect_left(ordered, value) + bisect_right(ordered, value) - 1) / 2
        slack = ROUNDING * abs(value)
        mean, sd = self.statistics["mean"], self.statistics["sd"]
        return {
            "percentile": 100 * mid_rank / (len(ordered) - 1),
            "band": BANDS[bisect_right(marks, value + slack)],
            "nearest": self._nearest(value, slack),
            "z": (value - mean) / sd if sd and mean is not None else None,
            "reading": self._reading(value),
        }

    def _nearest(self, value: float, slack: float) -> str:
        nearest, least = "", math.inf
        for name, index in _OUTWARDS:
            if (distance := abs(self._marks[index] - value)) + slack < least:
                nearest, least = name, distance
        return nearest

    def _reading(self, value: float) -> Reading | None:
        ratio, median = self._ratio, self._marks[2]
        if ratio.good_range:
            return "within_range" if ratio.good_range[0] <= value <= ratio.good_range[1] else "outside_range"
        if ratio.direction is None:
            return None
        if math.isclose(value, median, rel_tol=ROUNDING):
            return "at_median"
        return "better" if (value > median) == (ratio.direction == "higher") else "worse"
