"""Lists what one sender has sent."""

from dataclasses import dataclass, field

from peerline.filings.entries import Entry
from peerline.store.client import Store
from peerline.store.keys import Partition
from peerline.store.log import MOVED, WITHDRAWN, read_entries


@dataclass
class SentPage:
    filings: list[tuple[Entry, bool]] = field(default_factory=list)  # each with whether it is withdrawn
    damaged: set[str] = field(default_factory=set)  # issuers whose filings are left out, since their logs are damaged
    next: tuple[int, int] | None = None  # a partition, and an offset in it


async def _add(store: Store, p: Partition, references: list[bytes], page: SentPage) -> None:
    places = [(issuer, int(number) - 1) for number, _, issuer in (r.decode().partition(" ") for r in references)]
    wanted: dict[str, list[int]] = {}
    for issuer, position in sorted(places):
        wanted.setdefault(issuer, []).append(position)
    logs = await read_entries(store, wanted)
    page.damaged |= {log.issuer for log in logs if log.damage}
    found = {(log.issuer, at): e for log in logs for at, e in zip(wanted[log.issuer], log.entries, strict=False)}
    entries = [found[place] for place in places if place in found]
    pipeline = store.redis.pipeline(transaction=False)
    for entry in entries:
        pipeline.hget(p.ids_of + entry.issuer, entry.filing_id)
    for entry, held in zip(entries, await pipeline.execute(), strict=True):
        # A filing that has moved is listed where it is now.
        if (state := (held or b"").decode()[:1]) != MOVED:
            page.filings.append((entry, state == WITHDRAWN))


async def sent_by(store: Store, sender: str | None, start: tuple[int, int], limit: int) -> SentPage:
    page, (first, offset) = SentPage(), start
    for p in store.partitions[first:]:
        while room := limit - len(page.filings):
            if not (references := await store.redis.lrange(p.sent_of + (sender or ""), offset, offset + room - 1)):
                break
            await _add(store, p, references, page)
            offset += len(references)
        else:
            page.next = p.number, offset
            break
        offset = 0
    return page
