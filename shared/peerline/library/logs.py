"""Every issuer's log, whether it is held as entries or in the columns of a plain table."""

from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from functools import cached_property

from peerline.benchmarks.cohorts import Book, Member
from peerline.benchmarks.members import fill_books
from peerline.catalogue.periods import LATEST
from peerline.filings.entries import Entry
from peerline.filings.packed import SoundItems
from peerline.filings.versions import by_period, in_force
from peerline.library.alike import Alike

Warnings = Mapping[tuple[str, str], list[str]]  # by issuer and filing id


class Logs:
    def __init__(self, entries: Iterable[Entry], alike: Sequence[Alike] = (), warned: Warnings | None = None) -> None:
        """`warned` is what the receipts said, which includes what only a file's reader knew."""
        self.held: dict[str, list[Entry]] = {}
        for entry in entries:
            self.held.setdefault(entry.issuer, []).append(entry)
        self.alike, self.warned = alike, warned or {}
        self._in_columns = {issuer: (group, at) for group in alike for at, issuer in enumerate(group.issuers)}

    def issuers(self) -> list[str]:
        return sorted([*self.held, *self._in_columns])

    def of(self, issuer: str) -> Sequence[Entry]:
        if issuer not in self._in_columns:
            return self.held.get(issuer, ())
        group, at = self._in_columns[issuer]
        return group.entries(at)

    def periods(self, issuer: str) -> Collection[str]:
        if issuer in self._in_columns:
            return self._in_columns[issuer][0].subjects.keys() - {LATEST}
        return by_period(in_force(self.held[issuer]))

    def __iter__(self) -> Iterator[Sequence[Entry]]:
        """For calculating only: a plain table's amounts come packed, and marked as needing no second check."""
        for issuer in self.issuers():
            log = self.of(issuer)
            for entry in log if issuer in self._in_columns else ():
                if entry.filing:
                    entry.filing["items"] = SoundItems(entry.filing["items"])
            yield log

    @cached_property
    def books(self) -> dict[str, Book]:
        """For their values. Their members need `identified` first."""
        books: dict[str, Book] = {}
        fill_books(books, self.held.values())
        for group in self.alike:
            group.fill(books)
        return books

    def identified(self, members: list[Member], period: str) -> list[Member]:
        """The same members, each with its filing's id."""
        for member in members:
            if not member.filing_id:
                group, at = self._in_columns[member.issuer]
                member.filing_id = group.entries(at, [group.filings[group.subjects[period]]])[0].filing_id
        return members
