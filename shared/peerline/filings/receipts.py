"""From what a reader found to log entries and receipts. No I/O, so `peerline calc` takes filings the same way."""

from collections import defaultdict
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import Any, Literal, NotRequired

from pydantic import ValidationError
from typing_extensions import TypedDict

from peerline.filings.checks import Size, describe, doubts, future_dates, nearest_size, scale_warnings, size_of
from peerline.filings.drafts import Draft, ShownStatement
from peerline.filings.entries import Clock, Document, Entry, digest, document_of
from peerline.filings.filing import Filing, Listing, issuer_id

# What we add to a stored filing when we show it. Dropped, so that a filing read from us can be sent again.
_STAMPS = ("received_at", "sender", "withdrawn_at", "filed_at_assumed")


Effect = Literal["new", "replaces", "completes", "supplements", "waiting", "superseded"]


class Receipt(TypedDict):
    filing_id: str | None
    issuer: str | None
    place: str
    status: Literal["accepted", "duplicate", "rejected"]
    warnings: list[str]
    errors: list[str]
    effect: Effect | None
    """What an accepted filing did, as of its receipt."""
    replaces: list[str]
    """The ids of the versions that stopped counting."""
    dropped: list[str]
    """The items that they had and this one lacks."""
    filing: NotRequired[Document]
    """In a dry run: what would be stored."""
    unread: NotRequired[list[str]]
    """In a dry run: the lines that were not understood."""
    statements: NotRequired[list[ShownStatement]]
    """In a dry run: the file's statements as printed, with what each line was taken to mean."""


class Receipts(TypedDict):
    accepted: int
    duplicates: int
    rejected: int
    receipts: list[Receipt]


def tally(receipts: list[Receipt]) -> Receipts:
    statuses = [receipt["status"] for receipt in receipts]
    return {
        "accepted": statuses.count("accepted"),
        "duplicates": statuses.count("duplicate"),
        "rejected": statuses.count("rejected"),
        "receipts": receipts,
    }


def apply_defaults(drafts: Iterable[Draft], issuer: str | None, group: str | None, sector: str | None) -> None:
    """Fills in what the file does not say."""
    for draft in drafts:
        fields = draft.fields
        for name, default in (("issuer", issuer or draft.suggested_issuer), ("group", group), ("sector", sector)):
            if default and fields.get(name) is None:
                fields[name] = default


def _issuer(fields: Mapping[str, Any]) -> str | None:
    issuer = fields.get("issuer")
    return issuer_id(issuer)[:128] if isinstance(issuer, str) and issuer.isprintable() else None


def unclassified(drafts: Iterable[Draft]) -> set[str]:
    """The issuers whose group or sector must come from the directory."""
    lacking = (d.fields for d in drafts if d.fields.get("group") is None or d.fields.get("sector") is None)
    return set(filter(None, map(_issuer, lacking)))


@dataclass(slots=True)
class Candidate:
    """A draft after validation. It has an entry until it is refused or stored."""

    receipt: Receipt
    entry: Entry | None = None
    digest: str = ""
    conflict: bool = False

    def refuse(self, *causes: str) -> "Candidate":
        self.entry, self.receipt["status"] = None, "rejected"
        self.receipt["errors"] += [f"{self.receipt['place']}, {cause}" for cause in causes]
        return self

    def settle(self, outcome: str, size: Size | None) -> None:
        """Completes the receipt with what the log made of the entry."""
        if outcome == "conflict":
            self.conflict = True
            self.refuse(
                f"filing_id: {self.receipt['filing_id']!r} is taken by other content; a correction needs a new id"
            )
        elif outcome != "accepted":
            self.receipt["status"] = "duplicate"
            if outcome == "withdrawn":
                self.receipt["warnings"].append("filing_id: this filing was withdrawn, and stays withdrawn")
        elif self.entry and self.entry.filing:
            self.receipt["warnings"] += scale_warnings(self.entry.filing, size)


def _completed(fields: dict[str, Any], directory: Mapping[str, Listing]) -> dict[str, Any]:
    if "received_at" in fields:
        assumed = ("filed_at",) if fields.get("filed_at_assumed") else ()
        fields = {name: value for name, value in fields.items() if name not in (*_STAMPS, *assumed)}
    if directory and (listing := directory.get(_issuer(fields) or "")):
        listed = {"group": listing.group, "sector": listing.sector}
        fields = fields | {name: value for name, value in listed.items() if value and fields.get(name) is None}
    if None in fields.values():
        fields = {name: value for name, value in fields.items() if value is not None or name not in Filing.model_fields}
    return fields


def examine(draft: Draft, directory: Mapping[str, Listing], clock: Clock, sender: str | None = None) -> Candidate:
    origin, stated_id = draft.fields.get("origin"), draft.fields.get("filing_id")
    receipt: Receipt = {
        "filing_id": stated_id[:128] if isinstance(stated_id, str) and stated_id.isprintable() else None,
        "issuer": _issuer(draft.fields),
        "place": origin[:500] if isinstance(origin, str) and origin.isprintable() and origin else draft.place,
        "status": "accepted",
        "warnings": list(draft.warnings),
        "errors": [],
        "effect": None,
        "replaces": [],
        "dropped": [],
    }
    if draft.errors:
        return Candidate(receipt).refuse(*draft.errors)
    try:
        filing = Filing.model_validate(_completed(draft.fields, directory))
    except ValidationError as invalid:
        return Candidate(receipt).refuse(*describe(invalid))
    now = clock.now()
    if faults := future_dates(filing, now):
        return Candidate(receipt).refuse(*faults)
    document = document_of(filing)
    content = digest(document)
    receipt["filing_id"] = filing_id = filing.filing_id or content
    receipt["warnings"] += doubts(document)
    return Candidate(receipt, Entry(filing.issuer, filing_id, now, document, sender), content)


class MemoryLog:
    """The filing log's rules without a server."""

    def __init__(self) -> None:
        self.entries: list[Entry] = []
        self._digests: dict[tuple[str, str], str] = {}
        self._sizes: dict[str, list[Size]] = defaultdict(list)

    def append(self, candidate: Candidate) -> None:
        entry = candidate.entry
        if not entry or not entry.filing:
            return
        if held := self._digests.get((entry.issuer, entry.filing_id)):
            candidate.settle("duplicate" if held == candidate.digest else "conflict", None)
            return
        self._digests[entry.issuer, entry.filing_id] = candidate.digest
        size, earlier = size_of(entry.filing), self._sizes[entry.issuer]
        candidate.settle("accepted", nearest_size(size, earlier))
        earlier.append(size)
        self.entries.append(entry)


def listings_of(rows: Iterable[Mapping[str, str]]) -> list[Listing]:
    """Raises `ValueError` naming every bad row: half a directory would misclassify issuers without a word."""
    listings: dict[str, Listing] = {}
    faults = []
    for number, row in enumerate(rows, 1):
        try:
            listing = Listing.model_validate(row)
        except ValidationError as invalid:
            faults += [f"entry {number}, {fault}" for fault in describe(invalid, Listing)]
            continue
        if listings.setdefault(listing.issuer, listing) != listing:
            faults.append(f"entry {number}, issuer: {listing.issuer} is listed twice, differently")
    if faults:
        raise ValueError("; ".join(faults[:20]))
    return list(listings.values())
