"""Takes drafts into the store, whether they came over HTTP or on the inbound stream."""

import asyncio
import logging
from collections.abc import AsyncIterator, Sequence

from peerline.catalogue.wording import Said
from peerline.filings.directory import Directory, ids_of
from peerline.filings.drafts import Draft
from peerline.filings.entries import Clock, Entry, digest
from peerline.filings.intake import MemoryLog
from peerline.filings.lookalikes import Look
from peerline.filings.receipts import Candidate, examine, issuer_of
from peerline.store.aliases import move_filings
from peerline.store.client import Store
from peerline.store.directory import find_listings, look_up, resolve
from peerline.store.log import Outcome, append, read_logs, was_moved
from peerline.store.lookalikes import Lookalikes
from peerline.store.reviews import review, unreviewed
from peerline.store.senders import Key
from peerline_ingestion.reporting import FILINGS, report

log = logging.getLogger(__name__)

# Other requests get their turn between chunks.
_CHUNK = 500
_DAMAGED_LISTING = Said(
    "issuer: its listing in the directory is damaged; load the directory again, and then send this again",
    "issuer: ข้อมูลของผู้ออกรายนี้ในรายชื่อผู้ออกเสียหาย ให้โหลดรายชื่อใหม่ แล้วส่งงบนี้อีกครั้ง",
)


def may_write(key: Key | None, issuer: str, directory: Directory) -> bool:
    """A key for any of an issuer's ids is a key for all of them."""
    if key is None or key.issuers is None:
        return True
    return any(map(key.may_write, ids_of(directory[issuer]) if issuer in directory else [issuer]))


class Intake:
    def __init__(self, store: Store) -> None:
        self._store = store
        self._clock = Clock()
        self._lookalikes = Lookalikes(store)

    async def _examine(self, drafts: Sequence[Draft], sender: str | None, key: Key | None) -> list[Candidate]:
        named = list(map(issuer_of, drafts))
        directory, damaged = await look_up(self._store, {*filter(None, named)})
        candidates = [examine(draft, directory, self._clock, sender) for draft in drafts]
        for candidate, name in zip(candidates, named, strict=True):
            if name in damaged:  # its aliases and year end cannot be known
                candidate.refuse(_DAMAGED_LISTING)
            elif candidate.entry and not may_write(key, name or candidate.entry.issuer, directory):
                issuer = candidate.entry.issuer
                candidate.refuse(
                    Said(f"issuer: this key may not file for {issuer}", f"issuer: คีย์นี้ไม่มีสิทธิ์ส่งงบของ {issuer}")
                )
        return candidates

    async def _has_moved(self, draft: Draft, entry: Entry) -> bool:
        """Whether this was sent under an alias before, and took another id because the issuer had used its own."""
        alias = issuer_of(draft)
        if not alias or alias == entry.issuer or not entry.filing:
            return False
        return await was_moved(self._store, alias, entry.filing_id, digest(entry.filing | {"issuer": alias}))

    async def _store_chunk(self, drafts: Sequence[Draft], candidates: Sequence[Candidate]) -> None:
        valid = [(draft, c, c.entry) for draft, c in zip(drafts, candidates, strict=True) if c.entry]
        answers = await append(self._store, [(entry, candidate.digest) for _, candidate, entry in valid])
        accepted = []
        for (draft, candidate, entry), (outcome, position) in zip(valid, answers, strict=True):
            if outcome == "accepted":
                accepted.append((position, entry, candidate.receipt))
            else:
                moved = outcome in ("conflict", "withdrawn") and await self._has_moved(draft, entry)
                candidate.turn_away("duplicate" if moved else outcome)
            candidate.entry = None  # or a large file would be held twice
        if accepted:
            await review(self._store, accepted)
            await self._lookalikes.check([(entry, receipt) for _, entry, receipt in accepted])
        # An id may have become an alias since it was looked up, and its filings have moved without these.
        listed = await find_listings(self._store, {entry.issuer for _, _, entry in valid})
        if late := [listing for name, listing in listed.items() if listing.issuer != name]:
            await move_filings(self._store, late)

    async def take(
        self, drafts: Sequence[Draft], sender: str | None, key: Key | None = None
    ) -> AsyncIterator[list[Candidate]]:
        """A chunk at a time, each once it is on disk."""
        for start in range(0, len(drafts), _CHUNK):
            if start:
                await asyncio.sleep(0)
            chunk = drafts[start : start + _CHUNK]
            candidates = await self._examine(chunk, sender, key)
            await self._store_chunk(chunk, candidates)
            report([candidate.receipt for candidate in candidates], sender)
            yield candidates

    async def preview(self, drafts: Sequence[Draft], key: Key | None) -> AsyncIterator[list[Candidate]]:
        """What `take` would answer now. It stores nothing."""
        last_named = {issuer_of(draft) or "": position for position, draft in enumerate(drafts)}
        names = sorted(last_named, key=last_named.__getitem__)
        last_needed = dict(zip(await resolve(self._store, names), map(last_named.__getitem__, names), strict=True))
        logs: dict[str, MemoryLog] = {}
        holders: dict[str, Look] = {}
        damage: dict[str, str] = {}
        for start in range(0, len(drafts), _CHUNK):
            await asyncio.sleep(0)
            chunk = drafts[start : start + _CHUNK]
            candidates = await self._examine(chunk, None, key)
            entries = [candidate.entry for candidate in candidates if candidate.entry]
            holders |= await self._lookalikes.holders(entries) | holders
            logs = {issuer: memory for issuer, memory in logs.items() if last_needed.get(issuer, start) >= start}
            async for found in read_logs(self._store, list({entry.issuer for entry in entries} - logs.keys())):
                for each in found:
                    memory = logs[each.issuer] = MemoryLog()
                    memory.holders = holders
                    memory.replay(each.entries)
                    damage |= {each.issuer: each.damage} if each.damage else {}
            for draft, candidate in zip(chunk, candidates, strict=True):
                entry, receipt = candidate.entry, candidate.receipt
                if entry and await self._has_moved(draft, entry):
                    candidate.turn_away("duplicate")
                elif entry:
                    logs[entry.issuer].append(candidate)
                if entry and entry.issuer in damage:
                    unreviewed(receipt, damage[entry.issuer])
                receipt["unread"], receipt["statements"] = draft.unread, draft.statements
                if candidate.entry and candidate.entry.filing:
                    receipt["filing"] = candidate.entry.filing
            yield candidates

    async def withdraw(self, issuer: str, filing_id: str, sender: str | None) -> Outcome:
        [(outcome, _)] = await append(self._store, [(Entry(issuer, filing_id, self._clock.now(), None, sender), "")])
        if outcome == "accepted":
            FILINGS.labels("withdrawn").inc()
            log.info("filing withdrawn", extra={"issuer": issuer, "filing_id": filing_id, "sender": sender})
        return outcome
