"""The log entries that move an alias's filings to its issuer. No I/O."""

from collections.abc import Sequence
from dataclasses import replace
from datetime import datetime

from peerline.filings.entries import Document, Entry, Move, digest


def moves(
    source: Sequence[Entry], target: Sequence[Entry], issuer: str, now: datetime
) -> tuple[list[Entry], list[Entry]]:
    """Copies for the issuer's log, `target`; and the entries that then close the originals in `source`.

    A copy is the filing as if it had been sent under the issuer's id, so sending it again is a duplicate. Planned
    again after an interruption, this gives just what is left to do.
    """
    gone = {entry.filing_id for entry in source if entry.moved_to}
    withdrawals = {entry.filing_id: entry for entry in source if not entry.filing}
    held = {entry.filing_id: entry for entry in target if entry.filing}
    closed = {entry.filing_id for entry in target if not entry.filing}
    copies, closings = [], []
    for original in source:
        if not original.filing or original.filing_id in gone:
            continue
        origin = Move(original.issuer, original.filing_id, now)
        copy = _copy(original, original.filing | {"issuer": issuer}, origin)
        twin = held.get(copy.filing_id)
        if twin and not _came_from(twin, origin) and (twin.filing_id in closed or _said(twin) != _said(copy)):
            renamed = {"issuer": issuer, "filing_id": f"{original.issuer}:{original.filing_id}"}
            copy = _copy(original, original.filing | renamed, origin)
            twin = held.get(copy.filing_id)
        if not twin:
            copies.append(copy)
        if (withdrawal := withdrawals.get(original.filing_id)) and (not twin or _came_from(twin, origin)):
            copies.append(replace(withdrawal, issuer=issuer, filing_id=copy.filing_id, moved_from=origin))
        closings.append(
            Entry(original.issuer, original.filing_id, now, None, moved_to=Move(issuer, copy.filing_id, now))
        )
    return copies, closings


def _copy(original: Entry, filing: Document, origin: Move) -> Entry:
    filing_id = filing.get("filing_id") or digest(filing)
    return Entry(filing["issuer"], filing_id, original.received_at, filing, original.sender, origin)


def _said(entry: Entry) -> str:
    return digest(entry.filing or {})


def _came_from(entry: Entry, origin: Move) -> bool:
    return entry.moved_from is not None and entry.moved_from[:2] == origin[:2]
