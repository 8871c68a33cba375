"""The filing log's entries: the only facts that Peerline keeps. Everything else is calculated from them."""

from collections.abc import Iterable
from dataclasses import dataclass
from datetime import UTC, datetime, timedelta
from hashlib import sha256
from typing import Any, NamedTuple
from zlib import crc32

import orjson

from peerline.catalogue.periods import default_quarter, month_of_iso
from peerline.filings.filing import Filing

FORMAT_VERSION = 2

# An entry begins with a checksum of all the bytes that follow it. One of format 1 has none.
_SEAL = b'{"v":%d,"crc":"%%08x",' % FORMAT_VERSION
_SEAL_LENGTH = len(_SEAL % 0)

# A validated filing in its JSON form. Stored filings stay in this form, so a later, stricter rule cannot lock one out.
Document = dict[str, Any]


class DamagedEntryError(ValueError):
    """A log entry is not what was written. Only a backup can replace it."""


class Move(NamedTuple):
    """The other end of a move between an alias and its issuer."""

    issuer: str
    filing_id: str
    at: datetime


@dataclass(slots=True)
class Entry:
    """A filing as it was received, or (with no `filing`) the withdrawal of one.

    When an id becomes an alias, its entries are copied to the issuer's log with `moved_from`, and each of its filings
    is closed by a withdrawal with `moved_to`.
    """

    issuer: str
    filing_id: str
    received_at: datetime
    filing: Document | None
    sender: str | None = None
    moved_from: Move | None = None
    moved_to: Move | None = None

    @property
    def filed_at(self) -> datetime:
        stated = self.filing and self.filing.get("filed_at")
        return datetime.fromisoformat(stated) if stated else self.received_at

    @property
    def logged_at(self) -> datetime:
        """When it entered this issuer's log."""
        return self.moved_from.at if self.moved_from else self.received_at

    @property
    def end(self) -> int:
        """The month in which the statement ends; 0 for a withdrawal."""
        return month_of_iso(self.filing["period_end"]) if self.filing else 0

    def encode(self) -> bytes:
        fields: dict[str, Any] = {
            "type": "filed" if self.filing else "withdrawn",
            "issuer": self.issuer,
            "filing_id": self.filing_id,
            "received_at": self.received_at,
            "sender": self.sender,
            "filing": self.filing,
        }
        if move := self.moved_from or self.moved_to:
            fields["moved_from" if self.moved_from else "moved_to"] = move._asdict()
        body = orjson.dumps(fields)[1:]
        return _SEAL % crc32(body) + body

    @classmethod
    def decode(cls, data: bytes) -> "Entry":
        """Raises `DamagedEntryError` for one that cannot be read, or can be shown to have changed."""
        try:
            fields = orjson.loads(data)
            received_at = datetime.fromisoformat(fields["received_at"])
            entry = cls(fields["issuer"], fields["filing_id"], received_at, fields["filing"], fields["sender"])
            if "moved_from" in fields or "moved_to" in fields:
                entry.moved_from, entry.moved_to = _move(fields.get("moved_from")), _move(fields.get("moved_to"))
            sound = is_sealed(data) or (fields["v"] == 1 and "crc" not in fields and _fits_its_id(entry))
        except (ValueError, LookupError, TypeError, AttributeError):
            raise DamagedEntryError("it cannot be read") from None
        if not sound:
            raise DamagedEntryError("it has been altered")
        return entry


def is_sealed(data: bytes) -> bool:
    return data.startswith(_SEAL % crc32(data[_SEAL_LENGTH:].removesuffix(b"\n")))


def _fits_its_id(entry: Entry) -> bool:
    """A default id is a digest. With a stated one, only the store's index can vouch for an entry of format 1."""
    return not entry.filing or entry.filing_id == (entry.filing.get("filing_id") or digest(entry.filing))


def _move(fields: dict[str, str] | None) -> Move | None:
    return Move(fields["issuer"], fields["filing_id"], datetime.fromisoformat(fields["at"])) if fields else None


_PLAIN = {"items"}  # already in its JSON form, and half the time of a dump
_OPTIONAL_PARTS = ("reported", "comparatives", "covenants", "adjustments", "doubts")


def document_of(filing: Filing) -> Document:
    """The one normal form of a filing: defaults written out, empty parts left out."""
    document: Document = filing.model_dump(mode="json", exclude_none=True, exclude=_PLAIN)
    if filing.items:
        document["items"] = filing.items.copy()
    document.setdefault("quarter", default_quarter(filing.months))
    for part in _OPTIONAL_PARTS:
        if part in document and not document[part]:
            del document[part]
    if filing.adjustments and not filing.adjustments.model_dump(exclude_defaults=True):
        del document["adjustments"]
    return document


def digest(document: Document) -> str:
    """A hash of what a filing says, whatever its id and whichever file it came in."""
    content = _said(document)
    if "comparatives" in content:
        content["comparatives"] = [_said(comparative) for comparative in content["comparatives"]]
    return sha256(orjson.dumps(content, option=orjson.OPT_SORT_KEYS)).hexdigest()[:24]


def _said(part: Document) -> Document:
    content = part.copy()
    for key in ("filing_id", "origin", "sources", "doubts"):
        content.pop(key, None)
    return content


def known_by(entries: Iterable[Entry], as_of: datetime | None, known_at: datetime | None) -> list[Entry]:
    """What had been filed by `as_of` and received by `known_at`. A withdrawal counts from when it was received.

    An alias was its issuer all along, but was not known to be until its filings moved.
    """
    return [
        entry
        for entry in entries
        if (as_of is None or entry.filed_at <= as_of or entry.moved_to)
        and (known_at is None or entry.logged_at <= known_at)
    ]


class Clock:
    """Times of receipt that never repeat, so that of two undated filings the one sent later wins."""

    _TICK = timedelta(microseconds=1)

    def __init__(self) -> None:
        self._last = datetime.min.replace(tzinfo=UTC)

    def now(self) -> datetime:
        self._last = max(datetime.now(UTC), self._last + self._TICK)
        return self._last
