"""Takes drafts into the store, whether they came over HTTP or on the inbound stream."""

import asyncio
import logging
from collections.abc import Sequence

from prometheus_client import Counter

from peerline.filings.drafts import Draft
from peerline.filings.entries import Clock, Entry
from peerline.filings.receipts import Candidate, MemoryLog, examine, unclassified
from peerline.store.client import Store
from peerline.store.directory import read_listings
from peerline.store.log import Outcome, append
from peerline.store.senders import Key

log = logging.getLogger(__name__)

FILINGS = Counter("peerline_filings", "Filings and withdrawals received, by outcome", ["outcome"])

# Other requests get their turn between chunks.
_CHUNK = 500


class Intake:
    def __init__(self, store: Store) -> None:
        self._store = store
        self._clock = Clock()
        for outcome in ("accepted", "duplicate", "rejected", "withdrawn"):
            FILINGS.labels(outcome)

    async def _examine(self, drafts: Sequence[Draft], sender: str | None, key: Key | None) -> list[Candidate]:
        directory = await read_listings(self._store, unclassified(drafts))
        candidates = [examine(draft, directory, self._clock, sender) for draft in drafts]
        for candidate in candidates:
            if key and candidate.entry and not key.may_write(candidate.entry.issuer):
                candidate.refuse(f"issuer: this key may not file for {candidate.entry.issuer}")
        return candidates

    async def take(self, drafts: Sequence[Draft], sender: str | None, key: Key | None = None) -> list[Candidate]:
        taken: list[Candidate] = []
        for start in range(0, len(drafts), _CHUNK):
            candidates = await self._examine(drafts[start : start + _CHUNK], sender, key)
            valid = [candidate for candidate in candidates if candidate.entry]
            answers = await append(self._store, [(c.entry, c.digest) for c in valid if c.entry])
            for candidate, answer in zip(valid, answers, strict=True):
                candidate.settle(*answer)
                candidate.entry = None  # or a large file would be held twice
            _report(candidates, sender)
            taken += candidates
            await asyncio.sleep(0)
        return taken

    async def preview(self, drafts: Sequence[Draft], key: Key | None) -> list[Candidate]:
        """Checks drafts against each other, but not against the store, and stores nothing."""
        candidates, memory = [], MemoryLog()
        for start in range(0, len(drafts), _CHUNK):
            candidates += await self._examine(drafts[start : start + _CHUNK], None, key)
            await asyncio.sleep(0)
        for draft, candidate in zip(drafts, candidates, strict=True):
            memory.append(candidate)
            candidate.receipt["unread"] = draft.unread
            candidate.receipt["statements"] = draft.statements
            if candidate.entry and candidate.entry.filing:
                candidate.receipt["filing"] = candidate.entry.filing
        return candidates

    async def withdraw(self, issuer: str, filing_id: str, sender: str | None) -> Outcome:
        [(outcome, _)] = await append(self._store, [(Entry(issuer, filing_id, self._clock.now(), None, sender), "")])
        if outcome == "accepted":
            FILINGS.labels("withdrawn").inc()
            log.info("filing withdrawn", extra={"issuer": issuer, "filing_id": filing_id, "sender": sender})
        return outcome


def _report(candidates: list[Candidate], sender: str | None) -> None:
    """One line for each refusal, and one for all the rest: a line costs a tenth as much as taking a filing."""
    ids: dict[str, list[str | None]] = {"accepted": [], "duplicate": [], "rejected": []}
    for candidate in candidates:
        receipt = candidate.receipt
        ids[receipt["status"]].append(receipt["filing_id"])
        if receipt["errors"]:
            about = {"issuer": receipt["issuer"], "filing_id": receipt["filing_id"], "errors": receipt["errors"]}
            log.info("filing rejected", extra={**about, "sender": sender})
    for status, filing_ids in ids.items():
        FILINGS.labels(status).inc(len(filing_ids))
        if filing_ids and status != "rejected":
            log.info("filings %s", status, extra={"filing_ids": filing_ids, "sender": sender})
