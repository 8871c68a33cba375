"""Applies the period rules: gives each name in a formula its amount, for many statements at once."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property, lru_cache
from types import EllipsisType

import numpy as np

from peerline.catalogue import FIGURES
from peerline.catalogue.formula import Name
from peerline.catalogue.status import Flags, Floats, Indexes
from peerline.engine.arithmetic import either, without_residue
from peerline.engine.needs import RATIO_NEEDS, Needs
from peerline.engine.spans import Route, Shape, Terms, View, plan
from peerline.engine.table import FLOW_BITS, ROW, table_of
from peerline.filings.versions import Statement

# Large enough to spread numpy's overhead, small enough to stay in the processor's cache.
BATCH = 2000

_VIEWS: tuple[View, ...] = ("year_to_date", "trailing_twelve_months", "growth", "opening")


def _read_through(view: View) -> tuple[str, ...]:
    """The figures that the catalogue takes through this view."""
    needs = RATIO_NEEDS.values()
    masks = [need.averages if view == "opening" else need.flows for need in needs if view in ("opening", need.view)]
    return tuple(name for name, row in ROW.items() if any(mask >> row & 1 for mask in masks))


_USUAL = {view: _read_through(view) for view in _VIEWS}


@lru_cache(maxsize=256)
def _padded(routes: tuple[Terms, ...]) -> tuple[Indexes, Floats]:
    """Positions and signs, terms × routes. A short route is padded with sign 0; an empty one gets NaN."""
    width = max(1, *map(len, routes))
    padded = np.array([[*each, *[(each[0][0], 0) if each else (0, np.nan)] * (width - len(each))] for each in routes])
    return padded[:, :, 0].T.astype(np.intp), padded[:, :, 1].T


class Routes:
    """One view of a frame: each subject's preferred route, in the subjects' order, and then all the fallbacks."""

    def __init__(self, frame: "Frame", view: View, plans: Sequence[tuple[Route, ...]]) -> None:
        # Not the frame itself: as a cycle, it would hold its filings until the next garbage collection.
        self._values, self._columns, self._starts = frame.table.values, frame.columns, frame.starts
        self._usual = _USUAL[view]
        self.routes = [routes[0] for routes in plans]
        self._owners = list(range(len(plans)))
        for subject, routes in enumerate(plans):
            if len(routes) > 1:
                self.routes += routes[1:]
                self._owners += [subject] * (len(routes) - 1)
        self.part_year: Flags = np.array([route.part_year for route in self.routes])
        self.months: Indexes = np.array([route.months for route in self.routes])
        self._choices: dict[int, Indexes] = {}
        self._amounts: dict[tuple[str, bool], Floats] = {}

    def choose(self, needed: int) -> Indexes:
        """For each subject, the first route that knows all the needed figures, or else its first."""
        count = len(self._starts)
        if count == len(self.routes):
            needed = 0
        if needed not in self._choices:
            choice = list(range(count))
            for index in range(count, len(self.routes)):
                subject = self._owners[index]
                if needed & ~self.routes[choice[subject]].known and not needed & ~self.routes[index].known:
                    choice[subject] = index
            self._choices[needed] = np.array(choice)
        return self._choices[needed]

    def _layout(self, terms: list[Terms]) -> tuple[Indexes, Floats]:
        """Table columns and signs, terms × routes."""
        distinct = {these: index for index, these in enumerate(dict.fromkeys(terms))}
        places, signs = _padded(tuple(distinct))
        chosen = [distinct[these] for these in terms]
        return self._columns[places.take(chosen, axis=1) + self._starts[self._owners]], signs.take(chosen, axis=1)

    @cached_property
    def _now(self) -> tuple[Indexes, Floats]:
        return self._layout([route.terms for route in self.routes])

    @cached_property
    def _earlier(self) -> tuple[Indexes, Floats]:
        return self._layout([route.earlier for route in self.routes])

    def amounts(self, figure: str, earlier: bool = False) -> Floats:
        """A figure by every route."""
        if (figure, earlier) not in self._amounts:
            # For a few subjects, adding up many figures takes no longer than adding up one.
            figures = self._usual if figure in self._usual else (figure,)
            columns, signs = self._earlier if earlier else self._now
            values = self._values[[ROW[name] for name in figures]]
            terms = [values.take(column, axis=1) * sign for column, sign in zip(columns, signs, strict=True)]
            # One term at a time: numpy's own sum orders its additions by the array's shape, and so by the batch.
            totals = without_residue(sum(terms), sum(map(np.abs, terms))) if len(terms) > 1 else terms[0]  # type: ignore[arg-type]
            self._amounts |= {(name, earlier): total for name, total in zip(figures, totals, strict=True)}
        return self._amounts[figure, earlier]


class Frame:
    """Statements whose ratios are wanted (the subjects), each at the head of its history."""

    copies = 1  # of each subject in the arrays

    def __init__(self, histories: Sequence[Sequence[Statement]]) -> None:
        self.histories = histories
        self.subjects = [history[0] for history in histories]
        self.column_of: dict[Statement, int] = {}
        column_of = self.column_of
        flat = [column_of.setdefault(statement, len(column_of)) for history in histories for statement in history]
        self.columns: Indexes = np.array(flat)
        self.starts: Indexes = np.cumsum([0, *map(len, histories[:-1])])
        self.table = table_of(list(column_of))
        self.closing: Floats = self.table.values[:, self.columns[self.starts]]

        self.shapes = [self._shape(subject) for subject in range(len(histories))]
        self.plans = [
            plan(shape, own.to_date, FLOW_BITS) for shape, own in zip(self.shapes, self.subjects, strict=True)
        ]
        self.views = {view: Routes(self, view, [each.routes[view] for each in self.plans]) for view in _VIEWS}

    def _shape(self, subject: int) -> Shape:
        end, known, has_flows = self.subjects[subject].end, self.table.known, self.table.has_flows
        return tuple(
            [(s.end - end, s.months, known[c := self.column_of[s]], has_flows[c]) for s in self.histories[subject]]
        )

    def known(self, subject: int) -> int:
        return self.table.known[self.column_of[self.subjects[subject]]]


@dataclass(slots=True)
class Inputs:
    """What one formula reads from a frame. The calculation and its explanation both go through here."""

    frame: Frame
    needs: Needs
    only: int | EllipsisType = ...  # with one subject named, `read` and `part_year` give numbers in place of arrays

    def read(self, name: Name) -> Floats:
        if self.needs.view and FIGURES[name.name].kind == "flow":
            routes = self.frame.views[self.needs.view]
            return routes.amounts(name.name, name.timing == "prior")[routes.choose(self.needs.flows)[self.only]]
        closing: Floats = self.frame.closing[ROW[name.name], self.only]
        if name.timing != "average":
            return closing
        routes = self.frame.views["opening"]
        opening = routes.amounts(name.name)[routes.choose(self.needs.averages)[self.only]]
        mean = without_residue(closing + opening, abs(closing) + abs(opening)) / 2
        return either(np.isnan(opening), closing, mean)

    def part_year(self) -> Flags | np.bool_:
        if not self.needs.view:
            return np.False_
        routes = self.frame.views[self.needs.view]
        return routes.part_year[routes.choose(self.needs.flows)[self.only]]

    def months(self) -> Indexes:
        """Of the span that the flows cover."""
        routes = self.frame.views[self.needs.view or "year_to_date"]
        return routes.months[routes.choose(self.needs.flows)]

    def weights(self, name: Name, subject: int) -> tuple[tuple[int, float], ...]:
        """The positions in a subject's history from which a name is read, each with its share."""
        if FIGURES[name.name].kind == "flow" and (route := self.flow_route(subject)):
            return route.earlier if name.timing == "prior" else route.terms
        if name.timing == "average" and (route := self.opening_route(subject)):
            return (0, 0.5), (route.terms[0][0], 0.5)
        return ((0, 1),)

    def flow_route(self, subject: int) -> Route | None:
        if not self.needs.view:
            return None
        routes = self.frame.views[self.needs.view]
        return routes.routes[int(routes.choose(self.needs.flows)[subject])]

    def opening_route(self, subject: int) -> Route | None:
        """None if the formula takes no average, or the earlier balance is not known."""
        if not self.needs.averages:
            return None
        routes = self.frame.views["opening"]
        route = routes.routes[int(routes.choose(self.needs.averages)[subject])]
        return None if self.needs.averages & ~route.known else route
