"""The filing log's entries: the only facts that Peerline keeps. Everything else is calculated from them."""

from collections.abc import Iterable
from dataclasses import dataclass
from datetime import UTC, datetime, timedelta
from hashlib import sha256
from typing import Any

import orjson

from peerline.catalogue.periods import default_quarter, month_of_iso
from peerline.filings.filing import Filing

FORMAT_VERSION = 1

# A validated filing in its JSON form. Stored filings stay in this form, so a later, stricter rule cannot lock one out.
Document = dict[str, Any]


@dataclass(slots=True)
class Entry:
    """A filing as it was received, or (with no `filing`) the withdrawal of one."""

    issuer: str
    filing_id: str
    received_at: datetime
    filing: Document | None
    sender: str | None = None

    @property
    def filed_at(self) -> datetime:
        stated = self.filing and self.filing.get("filed_at")
        return datetime.fromisoformat(stated) if stated else self.received_at

    @property
    def end(self) -> int:
        """The month in which the statement ends; 0 for a withdrawal."""
        return month_of_iso(self.filing["period_end"]) if self.filing else 0

    def encode(self) -> bytes:
        return orjson.dumps(
            {
                "v": FORMAT_VERSION,
                "type": "filed" if self.filing else "withdrawn",
                "issuer": self.issuer,
                "filing_id": self.filing_id,
                "received_at": self.received_at,
                "sender": self.sender,
                "filing": self.filing,
            }
        )

    @classmethod
    def decode(cls, data: bytes) -> "Entry":
        entry = orjson.loads(data)
        if entry["v"] != FORMAT_VERSION:
            raise ValueError(f"a log entry of format {entry['v']}; this release reads format {FORMAT_VERSION}")
        received_at = datetime.fromisoformat(entry["received_at"])
        return cls(entry["issuer"], entry["filing_id"], received_at, entry["filing"], entry["sender"])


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
    """What had been filed by `as_of` and received by `known_at`. A withdrawal counts from when it was received."""
    return [
        entry
        for entry in entries
        if (as_of is None or entry.filed_at <= as_of) and (known_at is None or entry.received_at <= known_at)
    ]


class Clock:
    """Times of receipt that never repeat, so that of two undated filings the one sent later wins."""

    _TICK = timedelta(microseconds=1)

    def __init__(self) -> None:
        self._last = datetime.min.replace(tzinfo=UTC)

    def now(self) -> datetime:
        self._last = max(datetime.now(UTC), self._last + self._TICK)
        return self._last
