"""An issuer's standing in its cohort."""

from collections.abc import Iterable
from dataclasses import dataclass
from operator import itemgetter
from typing import Any

import numpy as np
from numpy.typing import NDArray

from peerline.benchmarks.statistics import ROUNDING, Statistics
from peerline.catalogue import RATIO_INDEX, RATIOS
from peerline.catalogue.status import FIRST_MARKER, Floats, Indexes, with_nulls
from peerline.engine.result_types import IssuerRatios, Reading

BANDS = ("<P10", "P10-P25", "P25-P50", "P50-P75", "P75-P90", "P90+")
MARKS = ("P10", "P25", "P50", "P75", "P90")
READINGS: tuple[Reading | None, ...] = (None, "within_range", "outside_range", "at_median", "better", "worse")
WORDS = {"band": BANDS, "nearest": MARKS, "reading": READINGS}

_FIGURES = ("n", "mean", "sd", "p10", "p25", "p50", "p75", "p90")
_OUTWARDS = (1, 3, 0, 4)  # from the median, so that a tie goes toward it
_HIGHER, _LOWER = (np.array([ratio.direction == way for ratio in RATIOS.values()]) for way in ("higher", "lower"))
_LOW, _HIGH = np.array([ratio.good_range or (np.nan, np.nan) for ratio in RATIOS.values()]).T


@dataclass(frozen=True, slots=True)
class Distribution:
    """A cohort's `ok` values of one ratio, in order, and their statistics under the inclusive rule."""

    ordered: Floats
    statistics: Statistics


def twice_rank(ordered: Floats, values: Floats) -> Indexes:
    """Twice the mid-rank, which is a whole number."""
    return ordered.searchsorted(values) + ordered.searchsorted(values, "right") - 1


def figures_of(statistics: Iterable[Statistics | None]) -> Floats:
    """What a standing needs of each ratio's statistics: figures × ratios."""
    return np.array([itemgetter(*_FIGURES)(each) if each else [None] * len(_FIGURES) for each in statistics], float).T


class Standings:
    """Of values that are issuers × ratios, marked as in a book. `figures` are figures × issuers × ratios."""

    def __init__(self, values: Floats, twice_ranks: Indexes, figures: Floats) -> None:
        n, mean, sd, *marks = figures
        placed = self.placed = (values < FIRST_MARKER) & (n > 1)
        values = np.where(placed, values, np.nan)
        slack = ROUNDING * np.abs(values)
        nearest, least = np.full(values.shape, 2), np.abs(marks[2] - values)
        at_median = least <= np.maximum(slack, ROUNDING * np.abs(marks[2]))
        for mark in _OUTWARDS:
            closer = (distance := np.abs(marks[mark] - values)) + slack < least
            nearest, least = np.where(closer, mark, nearest), np.where(closer, distance, least)
        within, directed = (values >= _LOW) & (values <= _HIGH), _HIGHER | _LOWER
        cases = [within, ~np.isnan(_LOW), ~directed, at_median, (values > marks[2]) == _HIGHER]
        self._fields: dict[str, NDArray[Any]] = {
            "percentile": 100 * (twice_ranks / 2) / np.maximum(n - 1, 1),
            "band": np.sum([mark <= values + slack for mark in marks], axis=0),
            "nearest": nearest,
            "z": (values - mean) / np.where(sd == 0, np.nan, sd),
            "reading": np.select(cases, [1, 2, 0, 3, 4], 5),
        }

    def of(self, issuer: int) -> dict[str, NDArray[Any]]:
        """Each field for the whole catalogue, words by their place in `WORDS`. They hold only where `placed`."""
        return {name: field[issuer] for name, field in self._fields.items()}

    def add_to(self, document: IssuerRatios, issuer: int) -> None:
        percentiles, bands, nearest, scores, readings = map(with_nulls, self.of(issuer).values())
        placed = self.placed[issuer].tolist()
        for ratio, result in document["ratios"].items():
            if placed[row := RATIO_INDEX[ratio]]:
                result["standing"] = {
                    "percentile": percentiles[row],
                    "band": BANDS[bands[row]],
                    "nearest": MARKS[nearest[row]],
                    "z": scores[row],
                    "reading": None if "negative_denominator" in result["notes"] else READINGS[readings[row]],
                }


def add_standings(document: IssuerRatios, distributions: dict[str, Distribution]) -> None:
    """`distributions` are those of the issuer's own sector, with the issuer in it."""
    values, ranks = np.full((1, len(RATIOS)), FIRST_MARKER), np.zeros((1, len(RATIOS)), np.intp)
    for ratio, result in document["ratios"].items():
        if result["status"] == "ok" and ratio in distributions:
            at = 0, RATIO_INDEX[ratio]
            values[at] = result["value"]
            ranks[at] = twice_rank(distributions[ratio].ordered, values[at])
    figures = figures_of(distributions[ratio].statistics if ratio in distributions else None for ratio in RATIOS)
    Standings(values, ranks, figures[:, None]).add_to(document, 0)
