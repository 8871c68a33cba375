"""Checks, and on request repairs, what is written beside the log when a filing is accepted. Filings may arrive."""

from collections import defaultdict
from collections.abc import AsyncIterator
from dataclasses import dataclass, field
from datetime import datetime
from hashlib import sha1

import orjson

from peerline.filings.entries import Entry
from peerline.filings.index import index_of
from peerline.store.client import Argument, Store
from peerline.store.keys import Partition
from peerline.store.log import Log, cohort_of, filing_ids, read_logs
from peerline.store.maintenance.inventory import Inventory


@dataclass
class _Sent:
    """What the logs say that each sender's list should hold."""

    places: dict[str, list[tuple[datetime, bytes]]] = field(default_factory=lambda: defaultdict(list))
    unknown: set[bytes] = field(default_factory=set)  # issuers whose logs are damaged

    def add(self, log: Log) -> None:
        for position, entry in enumerate(log.entries, 1):
            if entry.filing:
                self.places[entry.sender or ""].append((entry.logged_at, f"{position} {log.issuer}".encode()))

    def of(self, sender: str, held: list[bytes]) -> list[bytes]:
        kept = [place for place in held if place.partition(b" ")[2] in self.unknown]
        return kept + [place for _, place in sorted(self.places[sender])]


def _index(issuer: str, log: list[Entry]) -> tuple[Argument, ...]:
    wanted = orjson.dumps({"ids": list(filing_ids(log).items()), "cohorts": list({*map(cohort_of, log)} - {""})})
    return issuer, len(log), index_of(log), wanted


async def _known_issuers(inventory: Inventory, p: Partition) -> list[str]:
    redis = inventory.store.redis
    listed = {
        name.decode(errors="replace") for name in (*await redis.smembers(p.issuers), *await redis.hkeys(p.calculated))
    }
    return sorted(listed | inventory.after(p.log_of, p.ids_of, p.index_of, p.sizes_of))


async def _check_logs(store: Store, p: Partition, issuers: list[str], repair: bool, sent: _Sent) -> AsyncIterator[str]:
    names = (p.log_of, p.ids_of, p.index_of, p.sizes_of, p.issuers_of, p.issuers, p.calculated)
    while issuers:
        moved = []
        async for found in read_logs(store, issuers, p):
            # The digests of a damaged log may be all that shows the damage, so they are never made to agree with it.
            logs = [log for log in found if not log.damage]
            sent.unknown |= {log.issuer.encode() for log in found if log.damage}
            arguments = [argument for log in logs for argument in _index(log.issuer, log.entries)]
            for log, answer in zip(logs, await store.run("index", names, (int(repair), *arguments)), strict=True):
                if answer == b"moved":
                    moved.append(log.issuer)
                    continue
                if answer == b"damaged":
                    yield f"the index of {log.issuer}" + (
                        "" if log.entries else ", whose log is gone: restore a backup"
                    )
                sent.add(log)
        issuers = moved


async def relist(store: Store, name: str, head: list[bytes], wanted: list[bytes]) -> None:
    """Replaces the head of a list. Doing so twice is safe."""
    await store.run("relist", [name], (len(head), sha1(b"\n".join(head), usedforsecurity=False).hexdigest(), *wanted))


async def _check_partition(
    store: Store, p: Partition, lengths: dict[str, int], inventory: Inventory, repair: bool
) -> AsyncIterator[str]:
    sent = _Sent()
    async for damage in _check_logs(store, p, await _known_issuers(inventory, p), repair, sent):
        yield damage
    for sender in sorted(sent.places.keys() | lengths.keys()):
        name, length = p.sent_of + sender, lengths.get(sender, 0)
        held = await store.redis.lrange(name, 0, -1)
        since = set(held[length:])
        wanted = [place for place in sent.of(sender, held) if place not in since]
        if sorted(held[:length]) != sorted(wanted):
            yield f"the list of what {sender or 'senders without a key'} sent, in partition {p.number}"
            if repair:
                await relist(store, name, held[:length], wanted)
    if not sent.unknown and not await store.run("recount", (p.log_of, p.ids_of, p.issuers, p.counts), [int(repair)]):
        yield f"the counts of partition {p.number}"


async def damaged_indexes(store: Store, *, repair: bool) -> AsyncIterator[str]:
    """Names each index that disagrees with the log. Those of a damaged log are left as they are."""
    # Senders' lists only grow. What they hold now is in the logs that are read later; what comes after is left alone.
    lengths = await _sent_lengths(store)
    inventory = await Inventory.of(store)
    for p in store.partitions:
        async for damage in _check_partition(store, p, lengths[p], inventory, repair):
            yield damage


async def _sent_lengths(store: Store) -> dict[Partition, dict[str, int]]:
    inventory = await Inventory.of(store)
    return {
        p: {sender: await store.redis.llen(p.sent_of + sender) for sender in inventory.after(p.sent_of)}
        for p in store.partitions
    }
