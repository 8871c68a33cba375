"""Finds the lines that make up a subtotal, with no linkbase to name them.

Most reports list their facts as the statements print them, so the lines stand beside their subtotal. In the others,
the lines are searched for, and a match counts only if chance is unlikely to have made it.
"""

import math
from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from functools import cache

from peerline.readers.statements.xbrl.columns import Column, Figure, Line
from peerline.readers.statements.xbrl.concepts import liability_role, says

_LONGEST_SECTION = 60
_MOST_REPEATS = 8
_MOST_SUMS = 8_000
_MOST_CHANCE = 0.1


def adds_up(lines: Sequence[Line], target: float, rounding: float) -> bool:
    """Rounded lines may miss their rounded total by a unit or two."""
    slack = min(len(lines) / 2, 2) * max([rounding, *(line.rounding for line in lines)])
    return abs(math.fsum(line.value for line in lines) - target) <= min(slack, abs(target) / 100) + 1e-6


def _closes(lines: list[Line], subtotal: Line) -> bool:
    return any(adds_up(lines[-count:], subtotal.value, subtotal.rounding) for count in range(2, len(lines) + 1))


def _run(lines: list[Line], target: Figure, *, nested: bool) -> list[Line] | None:
    """The first lines, as far as they add up to the target. With `nested`, subtotals among them are seen through."""

    @cache
    def walk(start: int, value: float, rounding: float) -> tuple[list[Line], int] | None:
        tops: list[Line] = []
        leaves: list[Line] = []
        place = start
        while place < len(lines) and sum(top.value for top in tops) < value:
            line = lines[place]
            inner = walk(place + 1, line.value, line.rounding) if nested else None
            found, place = inner or ([line], place + 1)
            # Of two equal amounts either may be the subtotal, so the name that says more is kept.
            if len(found) == 1 and liability_role(line.concept) in ("debt", "lease"):
                found = [line]
            if nested and not inner and _closes(tops, line):
                continue
            tops.append(line)
            leaves += found
            if adds_up(tops, value, rounding):
                return leaves, place
        return None

    found = walk(0, target.value, target.rounding)
    return found[0] if found and not any(says(line.concept, "subtotal") for line in found[0]) else None


def _views(column: Column) -> Iterator[list[Line]]:
    """The column's facts, with and without those that a balance sheet may print as lines or only mention."""
    lines = [line for line in column.lines if line.value or says(line.concept, "subtotal")]
    for view in ([line for line in lines if not line.members], lines):
        yield view
        yield [line for line in view if not says(line.concept, "aside")]


def lines_beside(column: Column, target: Figure, *anchors: tuple[Figure | None, int]) -> list[Line] | None:
    """The lines that add up to a target and stand next to an anchor: before it (-1) or after it (1)."""
    if not target.value:
        return []
    for view in _views(column):
        for anchor, direction in anchors:
            if not anchor or len(anchor.concepts) != 1:
                continue
            ordered = view[::direction]
            places = [n for n, line in enumerate(ordered) if line.concept == anchor.concepts[0] and not line.members]
            for place in places[::direction][:_MOST_REPEATS]:
                section = ordered[place + 1 : place + 1 + _LONGEST_SECTION]
                if found := _run(section, target, nested=True) or _run(section, target, nested=False):
                    return found[::direction]
    return None


def lines_between(column: Column, first: Figure, last: Figure) -> list[Line]:
    """The facts printed between two others, such as revenue and operating profit; none if they stand far apart."""
    start = None
    lines = [line for line in column.lines if not line.members]
    for place, line in enumerate(lines):
        if line.concept in first.concepts:
            start = place
        elif start is not None and last.concepts == (line.concept,) and place - start <= _LONGEST_SECTION // 2:
            return [between for between in lines[start + 1 : place] if between.value]
    return []


def _sums(choices: list[list[Line]]) -> list[tuple[float, tuple[Line, ...]]]:
    sums: list[tuple[float, tuple[Line, ...]]] = [(0, ())]
    for ways in choices:
        sums += [(value + line.value, (*lines, line)) for value, lines in sums for line in ways]
    return sums


def _chance(choices: list[list[Line]], size: int, rounding: float) -> float:
    """How many selections of up to `size` lines would hit any one amount by luck."""
    counts = [1] + [0] * size
    for ways in choices:
        counts = [count + fewer * len(ways) for count, fewer in zip(counts, [0, *counts], strict=False)]
    return sum(counts) * rounding / sum(abs(ways[0].value) for ways in choices)


def search(
    choices: list[list[Line]], target: Figure, meaning: Callable[[Sequence[Line]], object] | None = None
) -> list[Line] | None:
    """The fewest lines that give the target exactly, taking at most one from each choice.

    There is no answer if another selection has a different `meaning`.
    """
    rounding = target.rounding
    if abs(target.value) <= rounding / 2:
        return []
    halves = choices[::2], choices[1::2]
    if math.prod(len(ways) + 1 for ways in halves[0]) > _MOST_SUMS:
        return None
    left = defaultdict(list)
    for value, lines in _sums(halves[0]):
        left[round(value / rounding)].append(lines)
    matches: list[tuple[Line, ...]] = []
    for value, lines in _sums(halves[1]):
        matches += [others + lines for others in left.get(round((target.value - value) / rounding), ())]
        if len(matches) > _MOST_SUMS:
            return None
    if not matches:
        return None
    best = min(matches, key=len)
    sizes = {size for size in set(map(len, matches)) if _chance(choices, size, rounding) <= _MOST_CHANCE}
    if not sizes or (meaning and any(meaning(match) != meaning(best) for match in matches if len(match) in sizes)):
        return None
    return sorted(best)
