"""Issuers' values for one period, from which every cohort of that period is drawn."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import cache, lru_cache
from itertools import compress

import numpy as np

from peerline.benchmarks.sorted_cohorts import SortedCohorts
from peerline.benchmarks.standing import Distribution, add_standings
from peerline.benchmarks.statistics import Benchmark, PercentileRule, Statistics, summarise, summarise_all
from peerline.catalogue import RATIO_INDEX, RATIOS, ratios_for
from peerline.catalogue.periods import LATEST
from peerline.catalogue.sectors import Group, counted_in
from peerline.catalogue.status import FIRST_MARKER, NOT_APPLICABLE, STATUS_OF_MARKER, Floats, Indexes, Status
from peerline.engine.result_types import CovenantResult

__all__ = ["Book", "Cohort", "Member", "add_standings", "named"]

Cohort = tuple[Group, str]  # a group and a sector, within one period

_ROOM = 16  # the spare rows that a book starts with


@dataclass(slots=True)
class Member:
    """The statement that stands for an issuer in a period."""

    issuer: str
    name: str | None
    group: Group
    sector: str
    filing_id: str
    end: int
    year_end: bool
    currency: str
    total_assets: float | None  # in units of the currency
    breaches: tuple[CovenantResult, ...]
    doubtful: bool = False  # whether any of its values may have a doubt

    @property
    def cohorts(self) -> list[Cohort]:
        return [(self.group, sector) for sector in counted_in(self.sector)]


@cache
def _columns(group: Group) -> Indexes:
    return np.array([RATIO_INDEX[ratio] for ratio in ratios_for(group)])


@lru_cache(maxsize=1024)
def _naming(markers: bytes) -> tuple[list[str], list[bool], dict[str, Status]]:
    """For rows with these markers: the ratios that apply, which they are, and those that have a status."""
    row = dict(zip(RATIOS, np.frombuffer(markers).tolist(), strict=True))
    applies = [marker != NOT_APPLICABLE for marker in row.values()]
    statuses = {ratio: STATUS_OF_MARKER[marker] for ratio, marker in row.items() if marker in STATUS_OF_MARKER}
    return list(compress(RATIOS, applies)), applies, statuses


def named(row: Floats) -> dict[str, float | Status]:
    ratios, applies, statuses = _naming(np.maximum(row, FIRST_MARKER / 2).tobytes())
    values: dict[str, float | Status] = dict(zip(ratios, compress(row.tolist(), applies), strict=False))
    values.update(statuses)
    return values


def _by_ratio(group: Group, statistics: Iterable[Statistics | None]) -> dict[str, Statistics]:
    return {ratio: found for ratio, found in zip(ratios_for(group), statistics, strict=True) if found}


class Book:
    """One period's members, each with a row of values and markers in the catalogue's order."""

    def __init__(self, period: str, orders: SortedCohorts | None = None) -> None:
        """With `orders`, a large cohort's benchmark is quick to calculate again after a few changes."""
        self.period = period
        self._orders = None if period == LATEST else orders  # there, one issuer's filing can push others out
        self._slots: dict[str, int] = {}
        self._members: list[Member] = []
        self._inside: dict[Cohort, set[int]] | None = None  # each cohort's slots, once any has been asked for
        self._selected: dict[Cohort, Indexes] = {}  # the same in order, until they change
        self._values: Floats = np.empty((_ROOM, len(RATIOS)))

    def __len__(self) -> int:
        return len(self._members)

    def __iter__(self) -> Iterator[Member]:
        return iter(self._members)

    def get(self, issuer: str) -> Member | None:
        slot = self._slots.get(issuer)
        return None if slot is None else self._members[slot]

    def row(self, issuer: str) -> Floats:
        row: Floats = self._values[self._slots[issuer]]
        return row

    def slot(self, issuer: str) -> int:
        """Its place among the members."""
        return self._slots[issuer]

    def rows(self, slots: Indexes) -> Floats:
        return self._values[slots]

    def put(self, member: Member, values: Floats) -> None:
        if self._orders:
            self._reorder(self._orders, member, values)
        slot = self._slots.setdefault(member.issuer, len(self._members))
        if slot == len(self._members):
            self._members.append(member)
            if slot == len(self._values):
                self._values = np.resize(self._values, (slot + slot // 4, len(RATIOS)))
            self._enter(member, slot)
        elif (held := self._members[slot]).sector != member.sector or held.group != member.group:
            self._leave(held, slot)
            self._enter(member, slot)
        self._members[slot], self._values[slot] = member, values

    def extend(self, members: list[Member], values: Floats) -> None:
        """Puts in many issuers at once, of which it has none yet."""
        if self._orders:
            self._orders.forget()
        self._values = np.concatenate([self._values[: len(self)], values, np.empty((_ROOM, len(RATIOS)))])
        self._slots |= {member.issuer: slot for slot, member in enumerate(members, len(self))}
        self._members += members
        self._inside, self._selected = None, {}

    def _enter(self, member: Member, slot: int) -> None:
        if self._inside is not None:
            for cohort in member.cohorts:
                self._inside.setdefault(cohort, set()).add(slot)
                self._selected.pop(cohort, None)

    def _leave(self, member: Member, slot: int) -> None:
        if self._inside is not None:
            for cohort in member.cohorts:
                self._inside[cohort].remove(slot)
                self._selected.pop(cohort, None)
                if not self._inside[cohort]:
                    del self._inside[cohort]

    def _index(self) -> dict[Cohort, set[int]]:
        if self._inside is None:
            places: dict[Cohort, list[int]] = {}
            for slot, member in enumerate(self._members):
                places.setdefault((member.group, member.sector), []).append(slot)
            self._inside = {}
            for (group, sector), slots in places.items():
                for counted in counted_in(sector):
                    self._inside.setdefault((group, counted), set()).update(slots)
        return self._inside

    def _reorder(self, orders: SortedCohorts, member: Member, values: Floats) -> None:
        held, columns = self.get(member.issuer), _columns(member.group)
        if held and held.cohorts != member.cohorts:
            orders.forget(held.cohorts + member.cohorts)
            return
        old, new = self.row(member.issuer)[columns] if held else None, values[columns]
        if old is None or (old != new).any():
            for cohort in member.cohorts:
                orders.change(cohort, old, new)

    def remove(self, issuer: str) -> None:
        slot = self._slots.pop(issuer, None)
        if slot is None:
            return
        if self._orders:
            self._orders.forget(self._members[slot].cohorts)
        self._leave(self._members[slot], slot)
        last = self._members.pop()
        if slot < len(self):
            self._slots[last.issuer], self._members[slot], self._values[slot] = slot, last, self._values[len(self)]
            self._leave(last, len(self))
            self._enter(last, slot)

    def cohorts(self) -> set[Cohort]:
        return set(self._index())

    def _select(self, group: Group, sector: str) -> Indexes:
        if (slots := self._selected.get((group, sector))) is None:
            slots = np.sort(np.fromiter(self._index().get((group, sector), ()), np.intp))
            if len(slots):
                self._selected[group, sector] = slots
        if self.period == LATEST and len(slots):
            ends = np.array([self._members[slot].end for slot in slots.tolist()])
            return slots[ends >= ends.max() - 12]  # type: ignore[no-any-return]
        return slots

    def members(self, group: Group, sector: str) -> list[Member]:
        return [self._members[slot] for slot in self._select(group, sector).tolist()]

    def only(self, members: Iterable[Member]) -> "Book":
        """A book of some of these members."""
        book = Book(self.period)
        book._members = list(members)
        book._slots = {member.issuer: slot for slot, member in enumerate(book._members)}
        book._values = self._values[[*map(self._slots.__getitem__, book._slots), *range(_ROOM)]]
        return book

    def same_as(self, *others: "Book") -> "Book":
        """A constant sample: the issuers in all these books, each with only the values that are `ok` in all.

        A value that is left out is counted under its status in the first book where it is not `ok`.
        """
        book = self.only(m for m in self if all(m.issuer in other._slots for other in others))
        values = book._values[: len(book)]
        for other in others:
            theirs = other._values[[other._slots[issuer] for issuer in book._slots]]
            np.copyto(values, theirs, where=(values < FIRST_MARKER) & (theirs >= FIRST_MARKER))
        return book

    def column(self, ratio: str) -> Floats:
        """Values and markers, in the order of the members."""
        return self._values[: len(self), RATIO_INDEX[ratio]]

    def values(self, issuer: str) -> dict[str, float | Status]:
        """Each of an issuer's ratios: its value if that is `ok`, else its status."""
        return named(self.row(issuer))

    def _matrix(self, group: Group, sector: str) -> Floats:
        """Ratios × issuers, with each ratio's values side by side in memory for sorting."""
        return np.ascontiguousarray(self._values[self._select(group, sector)].T[_columns(group)])

    def _ordered(self, group: Group, sector: str) -> Floats:
        orders = SortedCohorts() if self._orders is None else self._orders
        return orders.sorted((group, sector), lambda: self._matrix(group, sector))

    def benchmark(
        self, group: Group, sector: str, version: int = 0, rule: PercentileRule = "inclusive"
    ) -> Benchmark | None:
        matrix = self._ordered(group, sector)
        if not matrix.size:
            return None
        return self._document((group, sector), version, matrix.shape[1], _by_ratio(group, summarise(matrix, rule)))

    def _document(self, cohort: Cohort, version: int, issuers: int, ratios: dict[str, Statistics]) -> Benchmark:
        return {
            "group": cohort[0],
            "sector": cohort[1],
            "period": self.period,
            "version": version,
            "issuers": issuers,
            "ratios": ratios,
        }

    def distributions(self, group: Group, sector: str) -> dict[str, Distribution]:
        matrix = self._ordered(group, sector)
        found = zip(ratios_for(group), matrix, summarise(matrix), strict=True) if matrix.size else ()
        return {ratio: Distribution(row[: stats["n"]].copy(), stats) for ratio, row, stats in found if stats}


def benchmarks_of(wanted: Sequence[tuple[Book, Cohort, int]]) -> list[Benchmark | None]:
    """Each book's benchmark of a cohort, with that version. Neighbours that have the same values share `ratios`."""
    places: list[tuple[int, int]] = []  # each one's issuers, and its place among the matrices
    groups: list[Group] = []

    def distinct() -> Iterator[Floats]:
        last = np.empty(0)
        for book, (group, sector), _ in wanted:
            matrix = book._ordered(group, sector)
            # A year mostly has the statements of its last quarter.
            if matrix.size and not (last.shape == matrix.shape and groups[-1] == group and (last == matrix).all()):
                groups.append(group)
                yield (last := matrix)
            places.append((matrix.shape[1], len(groups) - 1))

    found = [_by_ratio(groups[at], statistics) for at, statistics in enumerate(summarise_all(distinct()))]
    return [
        book._document(cohort, version, issuers, found[at]) if issuers else None
        for (book, cohort, version), (issuers, at) in zip(wanted, places, strict=True)
    ]
