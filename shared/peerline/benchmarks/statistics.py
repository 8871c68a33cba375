"""ThaiBMA's statistics for a cohort."""

from typing import Literal

import numpy as np
from typing_extensions import TypedDict

from peerline.catalogue.sectors import Group
from peerline.catalogue.status import FIRST_MARKER, MARKERS, NOT_APPLICABLE, Floats, Indexes, Status, or_null

# Excel's PERCENTILE.INC and PERCENTILE.EXC.
PercentileRule = Literal["inclusive", "exclusive"]

MARKS = (10, 25, 50, 75, 90)
SMALL_SAMPLE = 5

_MARKS = np.array(MARKS)
_EDGES = np.array([*MARKERS.values(), NOT_APPLICABLE])
# Binary rounding must not push a value off a fence or a mark that it is on in decimals.
ROUNDING = 1e-12


class Statistics(TypedDict):
    n: int
    excluded: dict[Status, int]
    outliers: int
    small_sample: bool
    mean: float | None
    sd: float | None
    p10: float | None
    p25: float | None
    p50: float | None
    p75: float | None
    p90: float | None


class Benchmark(TypedDict):
    """One cohort's statistics. `version` grows with each live change, and is 0 for one calculated on demand."""

    group: Group
    sector: str
    period: str
    version: int
    issuers: int
    ratios: dict[str, Statistics]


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
    reach = 1.5 * (q3 - q1) + ROUNDING * (np.abs(q1) + np.abs(q3))
    return q1 - reach, q3 + reach


def _counts(ordered: Floats) -> Indexes:
    """For each row, how many of its entries lie below each marker."""
    edges = np.full((len(ordered), len(_EDGES)), ordered.shape[1])
    for row in np.flatnonzero(ordered[:, -1] >= FIRST_MARKER).tolist():
        edges[row] = ordered[row].searchsorted(_EDGES)
    return edges


def _trimmed(ordered: Floats, q1: Floats, median: Floats, q3: Floats) -> tuple[Indexes, Floats, Floats]:
    """The count, mean and SD of each row's values within its fences."""
    rows, width = ordered.shape
    # The exclusive rule has no quartiles under three values; nothing is trimmed then.
    low, high = fences(q1, q3)
    beyond = ordered > np.fmin(high, FIRST_MARKER / 2)[:, None]
    start, stop = (ordered < low[:, None]).argmin(axis=1), np.where(beyond[:, -1], beyond.argmax(axis=1), width)
    count = stop - start
    # `reduceat` sums from each bound to the next, so every other sum is a row's. The last bound needs a spare place.
    bounds = (np.column_stack([start, stop]) + width * np.arange(rows)[:, None]).ravel()
    flat = np.empty(ordered.size + 1)
    flat[-1], spread = 0, flat[:-1].reshape(rows, width)
    with np.errstate(all="ignore"):
        # Measured from the median, equal values have an SD of exactly 0, and the sums below do not cancel.
        np.subtract(ordered, median[:, None], out=spread)
        shift = np.add.reduceat(flat, bounds)[::2] / count
        squares = np.add.reduceat(np.square(flat, out=flat), bounds)[::2] - count * shift**2
        return count, median + shift, np.sqrt(squares / np.where(count > 1, count - 1, np.nan))


def summarise(ordered: Floats, rule: PercentileRule = "inclusive") -> list[Statistics | None]:
    """Statistics for each sorted row of values and markers, ratios × issuers; None where no issuer has the ratio."""
    edges = _counts(ordered)
    n = edges[:, 0]
    marks = _percentiles(ordered, n, rule)
    count, means, deviations = _trimmed(ordered, marks[:, 1], marks[:, 2], marks[:, 3])

    figures = or_null(np.column_stack([means, deviations, marks]))
    rows = zip(n.tolist(), count.tolist(), np.diff(edges).tolist(), figures.tolist(), strict=True)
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
