"""ThaiBMA's statistics for a cohort."""

from collections.abc import Iterable, Iterator, Sequence
from itertools import chain, islice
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
_SPARE = np.zeros(1)
_VALUES_AT_ONCE = 400_000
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


def _positions(n: Indexes, rule: PercentileRule) -> tuple[Indexes, Floats]:
    """For each count: the places of the values below each mark and then of those above, and how far between it is."""
    count = n[:, None]
    position = (count - 1) * _MARKS if rule == "inclusive" else (count + 1) * _MARKS - 100  # in hundredths
    defined = (position >= 0) & (position <= (count - 1) * 100)
    lower, hundredths = np.divmod(position * defined, 100)
    return np.concatenate([lower, lower + (hundredths > 0)], axis=1), np.where(defined, hundredths / 100, np.nan)


def fences(q1: Floats | float, q3: Floats | float) -> tuple[Floats, Floats]:
    """A value outside these is an outlier."""
    reach = 1.5 * (q3 - q1) + ROUNDING * (np.abs(q1) + np.abs(q3))
    return q1 - reach, q3 + reach


class _Rows:
    """Sorted rows of any lengths, end to end, so that each step is one numpy call however many there are."""

    def __init__(self, matrices: Sequence[Floats]) -> None:
        # The last row's sum needs a place to stop at.
        self.flat = np.concatenate([*(matrix.ravel() for matrix in matrices), _SPARE])
        self.widths = np.repeat([m.shape[1] for m in matrices], [len(m) for m in matrices])
        self.ends = self.widths.cumsum()
        self.starts = self.ends - self.widths
        self._shapes = [matrix.shape for matrix in matrices]

    def below(self, limits: Floats, rows: Indexes | slice = slice(None)) -> Indexes:
        """Where in `flat` each row reaches each of its limits, by bisection."""
        found: Indexes = self.starts[rows, None]
        last = self.ends[rows, None]
        step = 1 << int(self.widths.max()).bit_length()
        while step := step >> 1:
            ahead = np.minimum(found + step, last)
            found = np.where(self.flat[ahead - 1] < limits, ahead, found)
        return found

    def subtract(self, amounts: Floats) -> None:
        row = at = 0
        for rows, width in self._shapes:
            block = self.flat[at : at + rows * width].reshape(rows, width)
            block -= amounts[row : row + rows, None]
            row, at = row + rows, at + rows * width


def _trimmed(rows: _Rows, q1: Floats, median: Floats, q3: Floats) -> tuple[Indexes, Floats, Floats]:
    """The count, mean and SD of each row's values within its fences. It uses up the rows."""
    # The exclusive rule has no quartiles under three values; nothing is trimmed then.
    low, high = fences(q1, q3)
    bounds = rows.below(np.array([low, np.nextafter(np.fmin(high, FIRST_MARKER / 2), np.inf)]).T).ravel()
    count, flat = bounds[1::2] - bounds[::2], rows.flat
    with np.errstate(all="ignore"):
        # Measured from the median, equal values have an SD of exactly 0, and the sums below do not cancel.
        rows.subtract(median)
        # `reduceat` sums from each bound to the next, so every other sum is a row's.
        shift = np.add.reduceat(flat, bounds)[::2] / count
        squares = np.add.reduceat(np.square(flat, out=flat), bounds)[::2] - count * shift**2
        return count, median + shift, np.sqrt(squares / np.where(count > 1, count - 1, np.nan))


def _summarised(matrices: Sequence[Floats], rule: PercentileRule) -> list[Statistics | None]:
    rows = _Rows(matrices)
    n, excluded = rows.widths.copy(), list[dict[Status, int] | None]([None]) * len(rows.widths)
    if len(marked := np.flatnonzero(rows.flat[rows.ends - 1] >= FIRST_MARKER)):
        edges = rows.below(_EDGES, marked)
        n[marked] = edges[:, 0] - rows.starts[marked]
        for row, counts in zip(marked.tolist(), (edges[:, 1:] - edges[:, :-1]).tolist(), strict=True):
            excluded[row] = {status: count for status, count in zip(MARKERS, counts, strict=True) if count}
    places, share = _positions(n, rule)
    beside = rows.flat[places + rows.starts[:, None]]
    below, above = beside[:, : len(MARKS)], beside[:, len(MARKS) :]
    marks = below + (above - below) * share
    count, means, deviations = _trimmed(rows, marks[:, 1], marks[:, 2], marks[:, 3])
    figures = or_null(np.array([means, deviations, *marks.T]))
    return [
        {
            "n": size,
            "excluded": others or {},
            "outliers": outliers,
            "small_sample": size < SMALL_SAMPLE,
            "mean": mean,
            "sd": deviation,
            "p10": p10,
            "p25": p25,
            "p50": p50,
            "p75": p75,
            "p90": p90,
        }
        if size or others
        else None
        for size, outliers, others, mean, deviation, p10, p25, p50, p75, p90 in zip(
            n.tolist(), (n - count).tolist(), excluded, *figures.tolist(), strict=True
        )
    ]


def summarise_all(matrices: Iterable[Floats], rule: PercentileRule = "inclusive") -> Iterator[list[Statistics | None]]:
    """As `summarise` for each, and the same to the last bit, but quicker."""
    waiting, size = list[Floats](), 0
    for matrix in chain(matrices, [None]):
        if matrix is not None:
            waiting.append(matrix)
            size += matrix.size
        if waiting and (matrix is None or size > _VALUES_AT_ONCE):
            found = iter(_summarised(waiting, rule))
            yield from (list(islice(found, len(each))) for each in waiting)
            waiting, size = [], 0


def summarise(ordered: Floats, rule: PercentileRule = "inclusive") -> list[Statistics | None]:
    """Statistics for each sorted row of values and markers, ratios × issuers; None where no issuer has the ratio."""
    return _summarised([ordered], rule)
