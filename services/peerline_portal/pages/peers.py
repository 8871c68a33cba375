"""A cohort's values, laid out for plotting and listing."""

from collections.abc import Iterable

import numpy as np

from peerline.benchmarks.cohorts import Book, Member
from peerline.benchmarks.statistics import Statistics
from peerline.catalogue import RATIO_INDEX, RATIOS
from peerline.catalogue.status import FIRST_MARKER, MARKERS, Floats, Status
from peerline_portal.pages.plots import Swarm
from peerline_portal.pages.view import Method


class Peers:
    def __init__(self, members: Iterable[Member], book: Book) -> None:
        self.members = sorted(members, key=lambda member: member.issuer)
        self._values = np.array([book.row(member.issuer) for member in self.members]).reshape(-1, len(RATIOS))

    def column(self, ratio: str) -> Floats:
        """Values and markers, in the order of the members."""
        return self._values[:, RATIO_INDEX[ratio]]

    def counted(self, ratio: str) -> list[Member]:
        return [self.members[at] for at in np.flatnonzero(self.column(ratio) < FIRST_MARKER)]

    def excluded(self, ratio: str, status: Status) -> list[Member]:
        return [self.members[at] for at in np.flatnonzero(self.column(ratio) == MARKERS[status])]

    def swarm(self, ratio: str, statistics: Statistics | None, height: int = 28, spacing: float = 4) -> Swarm | None:
        """Its dots are in the order of `counted`."""
        column = self.column(ratio)
        values = column[column < FIRST_MARKER]
        return Swarm(values, statistics, height, spacing) if statistics and len(values) else None

    def ordered(self, sort: str) -> list[Member]:
        """By a ratio or by id; a minus in front reverses it. Issuers without a value come last either way."""
        name, sign = sort.removeprefix("-"), -1 if sort.startswith("-") else 1
        if name not in RATIOS:
            return self.members[::sign]
        column = self.column(name)
        order = np.argsort(np.where(column < FIRST_MARKER, sign * column, column), kind="stable")
        return [self.members[at] for at in order]


def by_method(ratios: Iterable[str], method: Method, ratio: str | None) -> tuple[list[str], str, list[str]]:
    """The methods on offer, the one to show, and its ratios. A chosen ratio brings its own method."""
    offered: dict[str, list[str]] = {}
    for each in ratios:
        offered.setdefault(RATIOS[each].method, []).append(each)
    wanted = RATIOS[ratio].method if ratio in RATIOS else method
    shown = wanted if wanted in offered else "sec"
    return list(offered), shown, offered.get(shown, [])


def in_focus(ratios: list[str], chosen: str | None, usable: Iterable[str]) -> str:
    """Unless one is chosen, leverage: it is what a credit analyst looks at first."""
    if chosen in ratios:
        return chosen
    candidates = [ratio for ratio in usable if ratio in ratios] or ratios
    return next((ratio for ratio in candidates if ratio.endswith(("debt_to_equity", "debt_to_ebitda"))), candidates[0])
