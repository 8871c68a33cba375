"""A server's intake without a server: the same entries and receipts, in memory."""

from collections import defaultdict
from collections.abc import Iterable, Mapping
from typing import Any

from peerline.filings.directory import by_id
from peerline.filings.drafts import Draft
from peerline.filings.entries import Clock, Entry, digest
from peerline.filings.filing import Filing, Listing, issuer_id
from peerline.filings.lookalikes import Look, look_of, lookalike_warnings
from peerline.filings.receipts import Candidate, examine
from peerline.filings.reviews import Review


def draft_of(filing: Filing | Mapping[str, Any], place: str) -> Draft:
    if isinstance(filing, Filing):
        return Draft({name: getattr(filing, name) for name in filing.model_fields_set}, place)
    if isinstance(filing, Mapping):
        return Draft(dict(filing), place)
    return Draft({}, place, errors=[f"a filing is a Filing or a dict, not {type(filing).__name__}"])


class MemoryLog:
    def __init__(self, listings: Iterable[Listing] = ()) -> None:
        """Raises `ValueError` if an id stands for two issuers."""
        self.entries: list[Entry] = []
        self.directory = by_id(listings)
        self.holders: dict[str, Look] = {}
        self._clock = Clock()
        self._digests: dict[tuple[str, str], str] = {}
        self._closed: dict[tuple[str, str], str] = {}
        self._reviews: dict[str, Review] = defaultdict(Review)

    def resolve(self, issuer: str) -> str:
        listing = self.directory.get(issuer := issuer_id(issuer))
        return listing.issuer if listing else issuer

    def take(self, draft: Draft) -> Candidate:
        candidate = examine(draft, self.directory, self._clock)
        self.append(candidate)
        return candidate

    def append(self, candidate: Candidate) -> None:
        if not (entry := candidate.entry):
            return
        name = entry.issuer, entry.filing_id
        if held := self._digests.get(name):
            candidate.turn_away(self._closed.get(name, "duplicate") if held == candidate.digest else "conflict")
            return
        self._digests[name] = candidate.digest
        self._reviews[entry.issuer].add(entry, candidate.receipt)
        if look := look_of(entry):
            candidate.receipt["warnings"] += lookalike_warnings(look, self.holders)
        self.entries.append(entry)

    def withdraw(self, issuer: str, filing_id: str) -> None:
        """Raises `KeyError` if there is no such filing."""
        name = self.resolve(issuer), filing_id
        if name not in self._digests:
            raise KeyError(f"{name[0]} has no filing {filing_id!r}")
        if name not in self._closed:
            self.replay([Entry(*name, self._clock.now(), None)])

    def replay(self, entries: Iterable[Entry]) -> None:
        """Adds entries that a log has already taken."""
        for entry in entries:
            if entry.filing:
                self._digests[entry.issuer, entry.filing_id] = digest(entry.filing)
            else:
                self._closed[entry.issuer, entry.filing_id] = "moved" if entry.moved_to else "withdrawn"
            self._reviews[entry.issuer].add(entry)
            self.entries.append(entry)
