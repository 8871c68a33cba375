"""Finds by arithmetic which lines add up to which subtotal, and with which signs."""

import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field
from itertools import combinations
from typing import NamedTuple

from peerline.readers.statements.printed import Line, total
from peerline.readers.statements.vocabulary import is_definite

_LONGEST = 120  # lines in one sum
_LONGEST_UNNAMED = 60
_MOST_TURNED = 3
_MOST_TRIES = 5_000
# Amounts that may be added for each line, several times what real statements take. Past it, sums are left unfound.
_EFFORT = 3_000
# A sum that no other column confirms must be this many times less likely than chance.
_ODDS = 200

Signs = tuple[int, ...]


class _Match(NamedTuple):
    rank: tuple[float, ...]
    start: int  # among the open lines
    parts: list[Line]
    signs: Signs
    direction: int


def agrees(amounts: Sequence[float], stated: float, rounding: float) -> bool:
    """Whether amounts add up to a total, allowing for each having been rounded."""
    slack = rounding * math.sqrt(sum(map(bool, amounts)))
    return abs(math.fsum(amounts) - stated) <= slack + 1e-12 * abs(stated) + 1e-9


@dataclass(slots=True)
class Sums:
    """Walks down a statement. A line that is the sum of the last few takes their place, and they become its parts."""

    rounding: float
    # For a line that is named as a total, how far back its parts may begin among the open lines; otherwise None.
    reach: Callable[[Line, list[Line]], int | None]
    # Lines whose sign is open: -1 if worded as a cost or deduction, 1 as income, 0 as neither.
    leans: dict[Line, int] = field(default_factory=dict)
    # Subtotals that may be printed with the opposite sign, as total expenses are.
    may_turn: Callable[[Line], bool] = lambda _: False
    guesses: bool = True  # whether a line that is not named as a total may be one
    # Whether a total's first line may carry forward all that stands above it.
    carries: Callable[[Line, Line], bool] = lambda *_: False
    unmet: set[Line] = field(default_factory=set)  # lines that are called totals, of nothing that was found
    named: set[Line] = field(default_factory=set)  # whose parts go back as far as they can
    guessed: set[Line] = field(default_factory=set)
    open: list[Line] = field(default_factory=list)
    asides: set[Line] = field(default_factory=set)  # lines that a total may leave out
    tries: int = 0
    effort: int = 0

    def add_up(self, lines: Sequence[Line]) -> None:
        self.effort = _EFFORT * len(lines)
        for line in lines:
            if not line.caption and not (line.blank and not any(line.beside)):
                self._take(line)
            self.open.append(line)

    def _take(self, line: Line) -> None:
        reach = self.reach(line, self.open)
        if reach is not None:
            self.named.add(line)
        is_called_total = reach is not None or line.is_bare() or line.says("total")
        first = max(reach or 0, len(self.open) - (_LONGEST if is_called_total else _LONGEST_UNNAMED))
        if not (is_called_total or self.guesses):
            return
        self.tries = 0
        for turned in range(_MOST_TURNED + 1 if is_called_total else 1):
            if self._find(line, first, turned, is_called_total):
                if not is_called_total:
                    self.guessed.add(line)
                return
            if is_called_total and not turned and self._find_without_a_guess(line, first):
                return
        parts = [other for other in self.open[first:] if not other.caption and other not in self.asides]
        if reach is not None and parts and not line.blank:
            signs = min(self._ways(parts), key=lambda way: abs(_sum(parts, way) - line.amount))
            self._close(line, first, parts, signs, 1, adds_up=False)
        elif reach is None and (is_called_total or line.says("aside")):
            self.asides.add(line)
            self.unmet.update([line] if line.own and not line.says("aside") else [])

    def _find(self, line: Line, first: int, turned: int, is_called_total: bool) -> bool:
        found = min(self._matches(line, first, turned, is_called_total), key=lambda match: match.rank, default=None)
        if not found:
            return False
        # A total that reaches only part of the way back starts from a subtotal that does not add up.
        start, head = found.start, next(found.parts[0].tree())
        left = [other for other in self.open[first:start] if other.amount and other not in self.asides]
        if left and line in self.named and (head in self.unmet or self.carries(line, head)):
            start, head.parts, head.adds_up = first, left, False
        self._close(line, start, *found[2:], adds_up=True)
        return True

    def _find_without_a_guess(self, line: Line, first: int) -> bool:
        """A line may equal the sum of those above it by chance."""
        before = self.open
        for at in [at for at in range(first, len(before)) if before[at] in self.guessed][-_MOST_TURNED:]:
            guess = before[at]
            self.open = [*before[:at], *guess.parts, *before[at:]]
            if self._find(line, first, 0, True):
                guess.parts, guess.adds_up = [], None
                return True
        self.open = before
        return False

    def _tails(self, first: int, is_called_total: bool) -> Iterator[tuple[int, list[Line]]]:
        parts: list[Line] = []
        for start in reversed(range(first, len(self.open))):
            if self.effort > 0 and not self.open[start].caption:
                parts = [self.open[start], *parts]
                self.effort -= 4 * len(parts)
                yield start, parts
                if is_called_total and not self.asides.isdisjoint(parts):
                    yield start, [part for part in parts if part not in self.asides]

    def _ways(self, parts: list[Line]) -> list[Signs]:
        """The usual ways to print signs: as they bear, all reversed, or only the costs reversed."""
        if self.leans.keys().isdisjoint(parts):
            return [(1,) * len(parts), _as_printed(parts)]
        rules: tuple[Callable[[int, float], bool], ...] = (
            lambda lean, amount: lean < 0 < amount,
            lambda lean, _: lean < 0,
            lambda lean, _: lean <= 0,
            lambda *_: False,
            lambda *_: True,
        )
        ways = [
            tuple(-1 if part in self.leans and rule(self.leans[part], part.amount) else 1 for part in parts)
            for rule in rules
        ]
        return list(dict.fromkeys([*ways, _as_printed(parts)]))

    def _signs(self, parts: list[Line], turned: int) -> Iterator[Signs]:
        free = [at for at, part in enumerate(parts) if part in self.leans and part.amount] if turned else []
        for way in self._ways(parts) if len(free) >= turned else ():
            for chosen in combinations(free, turned):
                self.tries, self.effort = self.tries + 1, self.effort - len(parts)
                if turned and self.tries > _MOST_TRIES:
                    return
                yield tuple(-sign if at in chosen else sign for at, sign in enumerate(way)) if chosen else way

    def _matches(self, line: Line, first: int, turned: int, is_called_total: bool) -> Iterator[_Match]:
        """Each way in which the line is a sum."""
        directions = (1, -1) if self.may_turn(line) else (1,)
        for start, parts in self._tails(first, is_called_total):
            for signs in self._signs(parts, turned) if parts else ():
                found = _sum(parts, signs)
                if abs(abs(found) - abs(line.amount)) > self.rounding * len(parts) + 1e-3:
                    continue
                amounts = [sign * part.amount for sign, part in zip(signs, parts, strict=True)]
                for direction in (one for one in directions if agrees(amounts, one * line.amount, self.rounding)):
                    miss = abs(found - direction * line.amount)
                    is_exact = miss < self.rounding / 2
                    is_confirmed = bool(line.beside) and self._holds_beside(line, parts, signs, direction)
                    is_unlikely = abs(line.amount) > _ODDS * self.rounding * (self.tries if turned else 5)
                    if is_called_total:
                        is_sum = not turned or is_unlikely or (is_confirmed and is_exact)
                    elif line.beside:
                        counted = sum(bool(part.amount or any(part.beside)) for part in parts)
                        is_sum = is_confirmed and counted > 1 and miss <= abs(line.amount) / 100
                        is_sum = is_sum and any((line.amount, *line.beside))
                    else:
                        is_sum = (is_unlikely or line.says("net")) and is_exact and sum(map(bool, amounts)) > 1
                    if is_sum:
                        rank = not is_confirmed, round(miss, 4), start if line in self.named else -start
                        yield _Match(rank, start, parts, signs, direction)

    def _holds_beside(self, line: Line, parts: list[Line], signs: Signs, direction: int) -> bool:
        return all(
            agrees(
                [sign * part.beside[at] for sign, part in zip(signs, parts, strict=True) if at < len(part.beside)],
                direction * stated,
                self.rounding,
            )
            for at, stated in enumerate(line.beside)
        )

    def _close(self, line: Line, start: int, parts: list[Line], signs: Signs, direction: int, *, adds_up: bool) -> None:
        # A sum has a settled sign if it holds a line that has one, and leaves that line as it was.
        settled = [sign for part, sign in zip(parts, signs, strict=True) if part.amount and part not in self.leans]
        if direction < 0:
            line.turn()
        for part, sign in zip(parts, signs, strict=True):
            if sign < 0:
                part.turn()
        if settled and min(settled) > 0:
            self.leans.pop(line, None)
        elif not self.leans.keys().isdisjoint(parts) or min(settled, default=1) < 0:
            self.leans.setdefault(line, 0)
        for skipped in self.unmet.intersection(self.open[start:]).difference(parts):
            skipped.adds_up = bool(skipped.adds_up)
        line.parts, line.adds_up = parts, adds_up
        del self.open[start:]


def _sum(parts: list[Line], signs: Signs) -> float:
    return total(parts) if -1 not in signs else sum(s * part.amount for s, part in zip(signs, parts, strict=True))


def _as_printed(parts: list[Line]) -> Signs:
    return tuple(1 if part.amount == part.value else -1 for part in parts)


def since(lines: list[Line], is_boundary: Callable[[Line], object]) -> int:
    """The place after the last boundary."""
    return next((at + 1 for at in reversed(range(len(lines))) if is_boundary(lines[at])), 0)


def inherit(lines: Sequence[Line], table: str, takes: Callable[[Line, Line], bool]) -> None:
    """Gives a line the meaning of the nearest subtotal that it `takes` one from, or else of its heading."""
    done: set[Line] = set()
    for subtotal in lines:
        for leaf in subtotal.leaves() if subtotal.adds_up and subtotal.meaning else ():
            if leaf not in done and takes(leaf, subtotal):
                leaf.meaning = subtotal.meaning
                done.add(leaf)
    heading, is_under = "", False
    for line in lines:
        # Without indents, a list is known to go on only while its lines say nothing of their own.
        is_first, heading = line.heading != heading, line.heading
        is_under = (is_under or is_first) and not line.parts and not line.caption
        is_under = is_under and not (line.meaning and line.vocabulary.meaning(table, line.own))
        is_open = is_under and not is_definite(line.meaning) and not line.vocabulary.meaning("caption", heading)
        if is_open and is_definite(named := line.vocabulary.meaning(table, heading)):
            line.meaning, line.wordings = named, [*line.wordings, heading]
