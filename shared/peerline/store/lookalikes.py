"""Remembers how issuers look, so that a second id for one company is noticed."""

from collections.abc import Iterable, Sequence
from contextlib import suppress

import orjson

from peerline.filings.entries import Entry
from peerline.filings.lookalikes import Look, look_of, lookalike_warnings
from peerline.filings.receipts import Receipt
from peerline.filings.versions import in_force
from peerline.store import keys
from peerline.store.client import Store
from peerline.store.log import read_logs

_MOST_SETTLED = 50_000


class Lookalikes:
    def __init__(self, store: Store) -> None:
        self._store = store
        self._settled: set[Look] = set()  # these hold all their own marks, so there is nothing to ask

    async def holders(self, entries: Iterable[Entry]) -> dict[str, Look]:
        """Who has shown the marks of these filings, without those whose filings have all been withdrawn or moved."""
        looks = {look for entry in entries if (look := look_of(entry))}
        marks = list({mark for look in looks for mark in look.marks})
        found: dict[str, Look] = {}
        for mark, held in zip(
            marks, await self._store.redis.hmget(keys.LOOKALIKES, marks) if marks else (), strict=True
        ):
            with suppress(ValueError, TypeError):
                found[mark] = Look(*map(str, orjson.loads(held or b"")))
        others = {
            found[m].issuer for look in looks for m in look.marks if m in found and found[m].issuer != look.issuer
        }
        gone = {
            log.issuer
            async for logs in read_logs(self._store, list(others))
            for log in logs
            if not in_force(log.entries)
        }
        return {mark: look for mark, look in found.items() if look.issuer not in gone}

    async def check(self, accepted: Sequence[tuple[Entry, Receipt]]) -> None:
        unsettled = [(e, r, look) for e, r in accepted if (look := look_of(e)) and look not in self._settled]
        if not unsettled:
            return
        if len(self._settled) > _MOST_SETTLED:
            self._settled.clear()
        holders = await self.holders(entry for entry, _, _ in unsettled)
        held = set(holders)
        for _, receipt, look in unsettled:
            receipt["warnings"] += lookalike_warnings(look, holders)
            if all(holders[mark].issuer == look.issuer for mark in look.marks):
                self._settled.add(look)
        if new := {mark: orjson.dumps(tuple(look)) for mark, look in holders.items() if mark not in held}:
            await self._store.redis.hset(keys.LOOKALIKES, mapping=new)
