"""From what a reader found to a log entry and its receipt. No I/O."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any, Literal, NotRequired

from pydantic import ValidationError
from typing_extensions import TypedDict

from peerline.catalogue.wording import Language, Said, in_language
from peerline.filings.checks import describe, doubts, future_dates
from peerline.filings.directory import Directory, with_listing
from peerline.filings.drafts import Draft, ShownStatement
from peerline.filings.effects import EffectName
from peerline.filings.entries import Clock, Document, Entry, digest, document_of
from peerline.filings.filing import Filing, Listing, issuer_id
from peerline.filings.year_ends import ASSUMED, place_in_year

# What we add to a stored filing when we show it. Dropped, so that a filing read from us can be sent again.
_STAMPS = ("received_at", "sender", "withdrawn_at", "filed_at_assumed", "moved_from")
_CLOSED = {
    "withdrawn": Said(
        "filing_id: this filing was withdrawn, and stays withdrawn; to make it count, send it with a new filing_id",
        "filing_id: งบนี้ถูกถอนแล้วและยังคงถูกถอน หากต้องการให้นับ ให้ส่งใหม่โดยใช้ filing_id ใหม่",
    ),
    "moved": Said(
        "filing_id: this filing moved away while its issuer was an alias; to make it count here, give a new filing_id",
        "filing_id: งบนี้ถูกย้ายไปขณะที่รหัสผู้ออกเป็นชื่ออื่นของผู้ออกอีกราย หากต้องการให้นับที่นี่ ให้ใช้ filing_id ใหม่",
    ),
}


class Receipt(TypedDict):
    filing_id: str | None
    issuer: str | None
    place: str
    status: Literal["accepted", "duplicate", "rejected"]
    warnings: list[str]
    errors: list[str]
    effect: EffectName | None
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


def blank_receipt(place: str) -> Receipt:
    return {
        "filing_id": None,
        "issuer": None,
        "place": place,
        "status": "accepted",
        "warnings": [],
        "errors": [],
        "effect": None,
        "replaces": [],
        "dropped": [],
    }


def tally(receipts: list[Receipt]) -> Receipts:
    statuses = [receipt["status"] for receipt in receipts]
    return {
        "accepted": statuses.count("accepted"),
        "duplicates": statuses.count("duplicate"),
        "rejected": statuses.count("rejected"),
        "receipts": receipts,
    }


def translated(receipt: Receipt, language: Language) -> Receipt:
    if language == "en":
        return receipt
    warnings, errors = ([in_language(text, language) for text in receipt[key]] for key in ("warnings", "errors"))
    receipt = {**receipt, "warnings": warnings, "errors": errors}
    if "statements" in receipt:
        receipt["statements"] = [
            {**each, "title": in_language(each["title"], language)} for each in receipt["statements"]
        ]
    return receipt


def apply_defaults(
    drafts: Iterable[Draft],
    issuer: str | None,
    group: str | None,
    sector: str | None,
    supplement: bool = False,
    reason: str | None = None,
) -> None:
    """Fills in what the file does not say."""
    given = {"group": group, "sector": sector, "supplement": supplement, "reason": reason}
    defaults = [(name, default) for name, default in given.items() if default]
    for draft in drafts:
        fields = draft.fields
        for name, default in (("issuer", issuer or draft.suggested_issuer), *defaults):
            if default and fields.get(name) is None:
                fields[name] = default


def issuer_of(draft: Draft) -> str | None:
    """As the sender names it, which may be an alias."""
    issuer = draft.fields.get("issuer")
    return issuer_id(issuer)[:128] if isinstance(issuer, str) and issuer.isprintable() else None


@dataclass(slots=True)
class Candidate:
    """A draft after validation. It has an entry until it is refused or stored."""

    receipt: Receipt
    entry: Entry | None = None
    digest: str = ""
    conflict: bool = False

    def refuse(self, *causes: str) -> "Candidate":
        self.entry, self.receipt["status"], place = None, "rejected", self.receipt["place"]
        self.receipt["errors"] += [
            Said(f"{place}, {cause}", f"{place}, {in_language(cause, 'th')}") for cause in causes
        ]
        return self

    def turn_away(self, outcome: str) -> None:
        """Completes the receipt of one whose id the log has already."""
        if outcome == "conflict":
            self.conflict, taken = True, repr(self.receipt["filing_id"])
            self.refuse(
                Said(
                    f"filing_id: {taken} is taken by other content; a correction needs a new id",
                    f"filing_id: {taken} ถูกใช้กับเนื้อหาอื่นแล้ว งบฉบับแก้ไขต้องใช้รหัสใหม่",
                )
            )
        else:
            self.receipt["status"] = "duplicate"
            self.receipt["warnings"] += [_CLOSED[outcome]] if outcome in _CLOSED else []


def _completed(fields: dict[str, Any], listing: Listing | None, warnings: list[str]) -> dict[str, Any]:
    """Raises `ValueError` if the period cannot be placed."""
    if "received_at" in fields:
        assumed = ("filed_at",) if fields.get("filed_at_assumed") else ()
        fields = {name: value for name, value in fields.items() if name not in (*_STAMPS, *assumed)}
    if None in fields.values():
        fields = {name: value for name, value in fields.items() if value is not None or name not in Filing.model_fields}
    if ASSUMED in fields:
        fields, warning = place_in_year(fields, listing.year_end if listing else None)
        warnings += [warning] if warning else []
    return with_listing(fields, listing) if listing else fields


def examine(draft: Draft, directory: Directory, clock: Clock, sender: str | None = None) -> Candidate:
    """Checks a filing by itself."""
    origin, stated_id, named = draft.fields.get("origin"), draft.fields.get("filing_id"), issuer_of(draft)
    listing = directory.get(named or "")
    receipt = blank_receipt(
        origin[:500] if isinstance(origin, str) and origin.isprintable() and origin else draft.place
    )
    receipt["filing_id"] = stated_id[:128] if isinstance(stated_id, str) and stated_id.isprintable() else None
    receipt["issuer"] = listing.issuer if listing else named
    receipt["warnings"] += draft.warnings
    if draft.errors:
        return Candidate(receipt).refuse(*draft.errors)
    try:
        filing = Filing.model_validate(_completed(draft.fields, listing, receipt["warnings"]))
    except ValidationError as invalid:
        return Candidate(receipt).refuse(*describe(invalid))
    except ValueError as unplaced:
        return Candidate(receipt).refuse(unplaced.args[0])
    now = clock.now()
    if faults := future_dates(filing, now):
        return Candidate(receipt).refuse(*faults)
    document = document_of(filing)
    content = digest(document)
    receipt["filing_id"] = filing_id = filing.filing_id or content
    receipt["warnings"] += doubts(document)
    return Candidate(receipt, Entry(filing.issuer, filing_id, now, document, sender), content)
