"""How a span of months is put together by adding and subtracting statements.

Month ends are the points of a graph and statements join them, so a span is a path between two points.
Everything here is relative to one statement's end, month 0, so that issuers who file alike share one plan.
"""

from collections import deque
from dataclasses import dataclass
from functools import lru_cache
from typing import Literal

from peerline.catalogue.periods import last_day, quarter_period

# One statement: its end, its months, a bit for each figure that it knows, and whether it states any flow.
Edge = tuple[int, int, int, bool]
Shape = tuple[Edge, ...]  # a history; the statement whose ratios are wanted comes first
Terms = tuple[tuple[int, int], ...]  # positions in the history, each with its sign

View = Literal["year_to_date", "trailing_twelve_months", "growth", "opening"]

# Bounds the search when many overlapping statements each lack different items.
_MAX_ROUTES = 12


@dataclass(frozen=True, slots=True)
class Route:
    """One way to get figures. A ratio takes all its flows by one route: the first that knows them all."""

    terms: Terms
    known: int
    months: int
    part_year: bool = False
    earlier: Terms = ()  # the same span a year before


@dataclass(frozen=True, slots=True, eq=False)
class Plan:
    """Histories that share one of these have the same shape, and it is far quicker to compare."""

    routes: dict[View, tuple[Route, ...]]  # for each view at least one, in order of preference
    positions: tuple[int, ...]  # all that they draw on


def _steps(shape: Shape, point: int) -> list[tuple[int, int, int, int]]:
    """From a point: the next point, the statement, its sign, and what it knows."""
    return [
        (end - months, position, 1, known) if end == point else (end, position, -1, known)
        for position, (end, months, known, has_flows) in enumerate(shape)
        if has_flows and point in (end, end - months)
    ]


def _paths(shape: Shape, end: int, months: int, flows: int) -> list[tuple[Terms, int]]:
    """Paths for a span, the shortest first. A longer one is kept only if it knows what those before do not."""
    found = []
    seen = {end: [flows]}
    queue: deque[tuple[int, Terms, int]] = deque([(end, (), flows)])
    while queue:
        point, terms, known = queue.popleft()
        if point == end - months:
            found.append((terms, known))
            continue
        for target, position, sign, knows in _steps(shape, point):
            before = seen.setdefault(target, [])
            if len(before) < _MAX_ROUTES and all(known & knows & ~other for other in before):
                before.append(known & knows)
                queue.append((target, (*terms, (position, sign)), known & knows))
    return found


def _useful(routes: list[Route], figures: int) -> tuple[Route, ...]:
    kept: list[Route] = []
    for route in routes:
        if all(route.known & figures & ~other.known for other in kept):
            kept.append(route)
    return tuple(kept)


@lru_cache(maxsize=2048)
def plan(shape: Shape, year_to_date: int, flows: int) -> Plan:
    """`flows` has the bits of all flow figures."""
    _, own_months, own_known, _ = shape[0]

    def falling_back(*spans: int) -> tuple[Route, ...]:
        routes = [
            Route(terms, known, months, months != spans[0])
            for months in spans
            for terms, known in _paths(shape, 0, months, flows)
        ]
        return _useful([*routes, Route(((0, 1),), own_known, own_months, own_months != spans[0])], flows)

    to_date = falling_back(year_to_date, own_months)
    growth = [
        Route(route.terms, route.known & known, months, months != year_to_date, earlier)
        for months in (year_to_date, own_months)
        for route in falling_back(months)
        if route.months == months
        for earlier, known in _paths(shape, -12, months, flows)
    ]
    opening = [Route(((position, 1),), edge[2], edge[1]) for position, edge in enumerate(shape) if edge[0] == -12]
    routes: dict[View, tuple[Route, ...]] = {
        "year_to_date": to_date,
        "trailing_twelve_months": falling_back(12, year_to_date, own_months),
        "growth": _useful(growth, flows) or (Route(to_date[0].terms, 0, to_date[0].months),),
        "opening": _useful(opening, ~flows) or (Route((), 0, 0),),
    }
    drawn_on = {at for each in routes.values() for route in each for at, _ in (*route.terms, *route.earlier)}
    return Plan(routes, tuple(sorted({0, *drawn_on})))


@lru_cache(maxsize=4096)
def gap(shape: Shape, end: int, months: int, needed: int, inside: bool) -> tuple[int, int] | None:
    """The shortest stretch, as its two points, whose flows would complete a span; None if the span can be had.

    Unless it must lie `inside` the span, it may be one to subtract, such as last year's first quarter.
    """

    def reach(start: int) -> set[int]:
        points, queue = {start}, [start]
        while queue:
            for target, _, _, known in _steps(shape, queue.pop()):
                if not needed & ~known and target not in points:
                    points.add(target)
                    queue.append(target)
        return points

    late, early = reach(end), reach(end - months)
    if late == early:
        return None
    stretches = [(min(a, b), max(a, b)) for a in late for b in early]
    if inside:
        stretches = [(a, b) for a, b in stretches if end - months <= a and b <= end]
    return min(stretches, key=lambda stretch: (stretch[1] - stretch[0], -stretch[1]))


@lru_cache(maxsize=4096)
def stretch_name(start: int, end: int) -> str:
    """`2024Q2`, `2024Q2..2024Q4`, or by months where it is no whole number of quarters."""
    if (end - start) % 3:
        return f"{last_day(start + 1):%Y-%m}..{last_day(end):%Y-%m}"
    return "..".join(dict.fromkeys((quarter_period(start + 3), quarter_period(end))))
