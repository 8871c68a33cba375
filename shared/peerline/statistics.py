"""ThaiBMA's statistics for a cohort, and an issuer's standing in it."""

import math
from bisect import bisect_left, bisect_right
from collections.abc import Sequence
from typing import Literal

import numpy as np

from peerline.catalogue.ratio import Ratio
from peerline.documents import Reading, Standing, Statistics
from peerline.status import FIRST_MARKER, MARKERS, NOT_APPLICABLE, Floats, Indexes

# Excel's PERCENTILE.INC and PERCENTILE.EXC.
PercentileRule = Literal["inclusive", "exclusive"]

MARKS = (10, 25, 50, 75, 90)
BANDS = ("<P10", "P10-P25", "P25-P50", "P50-P75", "P75-P90", "P90+")
SMALL_SAMPLE = 5

_MARKS = np.array(MARKS)
_EDGES = np.array([*MARKERS.values(), NOT_APPLICABLE])
# Binary rounding must not push a value off a fence or a mark that it is on in decimals.
_ROUNDING = 1e-12


def _percentiles(ordered: Floats, n: Indexes, rule: PercentileRule) -> Floats:
    count = n[:, None]
    position = (count - 1) * _MARKS if rule == "inclusive" else (count + 1) * _MARKS - 100  # in hundredths
    defined = (position >= 0) & (position <= (count - 1) * 100)
    lower, hundredths = np.divmod(position * defined, 100)
    rows = np.arange(len(ordered))[:, None]
    below, above = ordered[rows, lower], ordered[rows, lower + (hundredths > 0)]
    return np.where(defined, below + (above - below) * (hundredths / 100), np.nan)


def fences(q1: Floats | float, q3: Floats | float) -> tuple[Floats, Floats]:
    """A value outside these is an outlier."""
    reach = 1.5 * (q3 - q1) + _ROUNDING * (np.abs(q1) + np.abs(q3))
    return q1 - reach, q3 + reach


def summarise(values: Floats, rule: PercentileRule = "inclusive") -> list[Statistics | None]:
    """Statistics for each row of a ratios × issuers array of values and markers; None where no issuer has the ratio."""
    ordered = np.sort(values, axis=1)
    edges = np.array([row.searchsorted(_EDGES) for row in ordered])
    n = edges[:, 0]
    marks = _percentiles(ordered, n, rule)

    # The exclusive rule has no quartiles under three values; nothing is trimmed then.
    low, high = fences(marks[:, 1], marks[:, 3])
    kept = ~(ordered < low[:, None]) & (ordered <= np.fmin(high, FIRST_MARKER / 2)[:, None])
    count = kept.sum(axis=1)
    with np.errstate(invalid="ignore", divide="ignore"):
        # Measured from the median, equal values have an SD of exactly 0.
        spread = np.where(kept, ordered - marks[:, 2:3], 0)
        shift = spread.sum(axis=1) / count
        spread -= shift[:, None]
        spread *= kept
        sd = np.sqrt(np.square(spread, out=spread).sum(axis=1) / np.where(count > 1, count - 1, np.nan))

    figures = np.column_stack([marks[:, 2] + shift, sd, marks])
    or_null = figures.astype(object)
    or_null[np.isnan(figures)] = None
    rows = zip(n.tolist(), count.tolist(), np.diff(edges).tolist(), or_null.tolist(), strict=True)
    return [
        {
            "n": size,
            "excluded": {status: k for status, k in zip(MARKERS, excluded, strict=True) if k} if any(excluded) else {},
            "outliers": size - inside,
            "small_sample": size < SMALL_SAMPLE,
            "mean": mean,
            "sd": deviation,
            "p10": p10,
            "p25": p25,
            "p50": p50,
            "p75": p75,
            "p90": p90,
        }
        if size or any(excluded)
        else None
        for size, inside, excluded, (mean, deviation, p10, p25, p50, p75, p90) in rows
    ]


def standing(value: float, ordered: Sequence[float], statistics: Statistics, ratio: Ratio) -> Standing | None:
    """The standing of one of the cohort's `ordered` values, given their statistics under the inclusive rule."""
    marks = [mark for key in ("p10", "p25", "p50", "p75", "p90") if (mark := statistics[key]) is not None]
    if len(ordered) < 2:
        return None
    mid_rank = (bisect_left(ordered, value) + bisect_right(ordered, value) - 1) / 2
    slack = _ROUNDING * abs(value)
    distances = [abs(mark - value) for mark in marks]
    closest = min(distances) + slack
    mean, sd = statistics["mean"], statistics["sd"]
    return {
        "percentile": 100 * mid_rank / (len(ordered) - 1),
        "band": BANDS[bisect_right(marks, value + slack)],
        # Tried from the median outwards, so that a tie goes toward it.
        "nearest": next(f"P{MARKS[index]}" for index in (2, 1, 3, 0, 4) if distances[index] <= closest),
        "z": (value - mean) / sd if sd and mean is not None else None,
        "reading": _reading(value, marks[2], ratio),
    }


def _reading(value: float, median: float, ratio: Ratio) -> Reading | None:
    if ratio.good_range:
        return "within_range" if ratio.good_range[0] <= value <= ratio.good_range[1] else "outside_range"
    if ratio.direction is None:
        return None
    if math.isclose(value, median, rel_tol=_ROUNDING):
        return "at_median"
    return "better" if (value > median) == (ratio.direction == "higher") else "worse"
