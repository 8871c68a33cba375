"""Where the marks of a plot go. Across is in percent of the width, so a plot fits any screen; down is in pixels."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass

import numpy as np

from peerline.benchmarks.statistics import Statistics, fences
from peerline.catalogue.periods import period_months
from peerline.catalogue.status import Flags, Floats

# The scale runs between these. Values beyond it are parked in the margins, so that they do not flatten the rest.
_LEFT, _RIGHT, _PARKED = 8.0, 92.0, 5.5


@dataclass(frozen=True, slots=True)
class Scale:
    """A range with round ends."""

    low: float
    high: float
    step: float

    @classmethod
    def around(cls, values: Iterable[float]) -> "Scale":
        ordered = sorted(values)
        low, high = ordered[0], ordered[-1]
        if high - low <= max(1e-6 * abs(high), 1e-9):
            reach = max(abs(high) / 10, 0.1)
            low, high = low - reach, high + reach
        power = 10.0 ** math.floor(math.log10((high - low) / 5))
        step = next(power * times for times in (1, 2, 5, 10) if power * times * 5.5 >= high - low)
        return cls(math.floor(low / step) * step, math.ceil(high / step) * step, step)

    def share(self, value: float) -> float:
        return min(1.0, max(0.0, (value - self.low) / (self.high - self.low)))

    def down(self, value: float, height: int) -> float:
        return round(4 + (height - 8) * (1 - self.share(value)), 1)

    def ticks(self) -> list[tuple[float, str]]:
        places = max(0, -math.floor(math.log10(self.step) + 1e-9))
        first, last = round(self.low / self.step), round(self.high / self.step)
        values = [index * self.step for index in range(first, last + 1)]
        return [(value, f"{value:,.{places}f}" if abs(value) < 1e6 else f"{value:.3g}") for value in values]


def outlying(values: Floats, statistics: Statistics) -> Flags:
    """The values that the mean and SD leave out."""
    if statistics["p25"] is None or statistics["p75"] is None:
        return np.zeros(len(values), bool)
    low, high = fences(statistics["p25"], statistics["p75"])
    return (values < low) | (values > high)


class Swarm:
    """A cohort's values as dots along a scale, stacked where they crowd. There must be at least one."""

    def __init__(self, values: Floats, statistics: Statistics, height: int, spacing: float) -> None:
        self.height, self.statistics, self.values = height, statistics, values
        self.outlier = outlying(values, statistics)
        inside = values[~self.outlier]
        quartiles = [mark for mark in (statistics["p25"], statistics["p75"]) if mark is not None]
        self.scale = scale = Scale.around([float(inside.min()), float(inside.max()), *quartiles])
        self.breaks = [x for x, beyond in ((5.2, values < scale.low), (94.8, values > scale.high)) if beyond.any()]
        along = _LEFT + (_RIGHT - _LEFT) * (np.clip(values, scale.low, scale.high) - scale.low) / (
            scale.high - scale.low
        )
        self.x = along + _PARKED * ((values > scale.high).astype(float) - (values < scale.low))
        self.y = height / 2 + self._offsets(spacing)

    def _offsets(self, spacing: float) -> Floats:
        columns = (self.x // 2.4).astype(np.intp)
        order = np.argsort(columns, kind="stable")
        rank = np.empty(len(order))
        rank[order] = np.arange(len(order)) - np.searchsorted(columns[order], columns[order])
        counts = np.bincount(columns)
        # A crowd of parked values is squeezed by itself, and leaves the others their room.
        crowd = np.maximum(counts[columns], counts[columns[~self.outlier]].max())
        step = np.minimum(spacing, (self.height - spacing) / crowd)
        offsets: Floats = (rank - (counts[columns] - 1) / 2) * step
        return offsets

    def at(self, value: float) -> float:
        """Within the scale."""
        return round(_LEFT + (_RIGHT - _LEFT) * self.scale.share(value), 2)

    def place(self, value: float) -> float:
        """In a margin, if it is beyond the scale."""
        return round(self.at(value) + _PARKED * ((value > self.scale.high) - (value < self.scale.low)), 2)

    def dots(self) -> list[tuple[float, float, float, bool]]:
        columns = (self.values, self.x.round(2), self.y.round(1), self.outlier)
        return list(zip(*(column.tolist() for column in columns), strict=True))

    def path(self, outliers: bool) -> str:
        """Many dots as one shape, 200 wide. Those that would cover each other are drawn once."""
        chosen, grain = self.outlier == outliers, 1 if len(self.x) < 500 else 2
        across, down = np.rint(self.x[chosen] * 2), np.rint(self.y[chosen] / grain) * grain
        spots = np.unique((across * 1000 + down).astype(np.intp)).tolist()
        return "".join(f"M{spot // 1000} {spot % 1000}h0" for spot in spots)


@dataclass(frozen=True, slots=True)
class Point:
    """One period of a ratio: the cohort's statistics, and one issuer's value."""

    period: str
    statistics: Statistics | None
    own: float | None = None

    def figure(self, name: str) -> float | None:
        found = self.own if name == "own" else self.statistics and self.statistics.get(name)
        return found if isinstance(found, float) else None


def _runs(points: Iterable[tuple[float, float | None]]) -> list[list[str]]:
    """A point without a height breaks the line."""
    runs: list[list[str]] = [[]]
    for x, y in points:
        if y is None:
            runs.append([])
        else:
            runs[-1].append(f"{x:g} {y:g}")
    return [run for run in runs if run]


def _line(runs: list[list[str]]) -> str:
    return "".join(f"M{'L'.join(run)}h0" for run in runs)


class Trend:
    """Points along time, the oldest first. False if there is no line to draw."""

    def __init__(self, points: Sequence[Point], height: int) -> None:
        self.points, self.height = points, height
        drawn = [[f for name in ("p25", "p50", "p75", "own") if (f := p.figure(name)) is not None] for p in points]
        self._periods = sum(map(bool, drawn))
        self.scale = Scale.around([figure for figures in drawn for figure in figures] or [0.0])
        ends = [period_months(point.period)[-1] for point in points]
        self.x = [round(100 * (end - ends[0]) / max(1, ends[-1] - ends[0]), 2) for end in ends]

    def __bool__(self) -> bool:
        return self._periods > 1

    def y(self, value: float) -> float:
        return self.scale.down(value, self.height)

    def marks(self, name: str) -> list[tuple[float, float, Point]]:
        pairs = zip(self.x, self.points, strict=True)
        return [(x, self.y(figure), point) for x, point in pairs if (figure := point.figure(name)) is not None]

    def _runs(self, name: str) -> list[list[str]]:
        figures = (point.figure(name) for point in self.points)
        return _runs((x, None if figure is None else self.y(figure)) for x, figure in zip(self.x, figures, strict=True))

    def line(self, name: str) -> str:
        return _line(self._runs(name))

    def band(self) -> str:
        pairs = zip(self._runs("p25"), self._runs("p75"), strict=True)
        return "".join(f"M{'L'.join(lower + upper[::-1])}z" for lower, upper in pairs)

    def labels(self) -> list[tuple[float, str]]:
        """Periods far enough apart to be named, counted back from the newest."""
        named: list[tuple[float, str]] = []
        for x, point in zip(reversed(self.x), reversed(self.points), strict=True):
            if not named or named[-1][0] - x >= 17:
                named.append((x, point.period))
        return named[::-1]


class Curve:
    """A covenant's headroom at each amount borrowed, from none upward. False if there is no line to draw."""

    def __init__(self, points: Sequence[tuple[float, float | None]], height: int) -> None:
        self.points, self.height = points, height
        self.scale = Scale.around([0.0, *(headroom for _, headroom in points if headroom is not None)])
        self._most = points[-1][0]

    def __bool__(self) -> bool:
        return sum(headroom is not None for _, headroom in self.points) > 1

    def x(self, amount: float) -> float:
        return round(100 * amount / self._most, 2)

    def y(self, headroom: float) -> float:
        return self.scale.down(headroom, self.height)

    def line(self) -> str:
        return _line(_runs((self.x(amount), None if room is None else self.y(room)) for amount, room in self.points))

    def labels(self) -> list[tuple[float, str]]:
        """In millions."""
        ticks = Scale.around([0.0, self._most / 1e6]).ticks()
        return [(self.x(value * 1e6), text) for value, text in ticks if 0 <= value * 1e6 <= self._most]
