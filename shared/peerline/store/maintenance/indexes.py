"""Checks, and on request repairs, what is written beside the log when a filing is accepted. Filings may arrive."""

from collections import defaultdict
from collections.abc import AsyncIterator
from datetime import datetime

import orjson

from peerline.filings.entries import Entry, digest
from peerline.store import keys
from peerline.store.client import Argument, Store
from peerline.store.keys import Partition
from peerline.store.log import size_record
from peerline.store.maintenance.inventory import Inventory, whole_logs

Sent = list[tuple[datetime, bytes]]  # when each of a sender's filings was received, and its place in the logs


def _index(issuer: str, log: list[Entry]) -> tuple[Argument, ...]:
    withdrawn = {entry.filing_id for entry in log if not entry.filing}
    ids = {e.filing_id: "-" * (e.filing_id in withdrawn) + digest(e.filing) for e in log if e.filing}
    cohorts = {keys.cohort_field(e.filing["group"], e.filing["sector"]) for e in log if e.filing}
    wanted = orjson.dumps({"ids": list(ids.items()), "cohorts": list(cohorts)})
    return issuer, len(log), b"".join(map(size_record, log)), wanted


async def _known_issuers(inventory: Inventory, p: Partition) -> list[str]:
    redis = inventory.store.redis
    listed = {
        name.decode(errors="replace") for name in (*await redis.smembers(p.issuers), *await redis.hkeys(p.calculated))
    }
    return sorted(listed | inventory.after(p.log_of, p.ids_of, p.sizes_of))


async def _check_logs(
    store: Store, p: Partition, issuers: list[str], repair: bool, sent: dict[str, Sent]
) -> AsyncIterator[str]:
    names = (p.log_of, p.ids_of, p.sizes_of, p.issuers_of, p.issuers, p.calculated)
    while issuers:
        moved = []
        async for logs in whole_logs(store, issuers, p):
            arguments = [argument for issuer, log in logs.items() for argument in _index(issuer, log)]
            answers = await store.run("index", names, (int(repair), *arguments))
            for (issuer, log), answer in zip(logs.items(), answers, strict=True):
                if answer == b"moved":
                    moved.append(issuer)
                    continue
                if answer == b"damaged":
                    yield f"the index of {issuer}" + ("" if log else ", whose log is gone: restore a backup")
                for position, entry in enumerate(log, 1):
                    if entry.filing:
                        sent[entry.sender or ""].append((entry.received_at, f"{position} {issuer}".encode()))
        issuers = moved


async def _check_partition(
    store: Store, p: Partition, lengths: dict[str, int], inventory: Inventory, repair: bool
) -> AsyncIterator[str]:
    sent: dict[str, Sent] = defaultdict(list)
    async for damage in _check_logs(store, p, await _known_issuers(inventory, p), repair, sent):
        yield damage
    for sender in sorted(sent.keys() | lengths.keys()):
        name, length = p.sent_of + sender, lengths.get(sender, 0)
        held = await store.redis.lrange(name, 0, -1)
        since = set(held[length:])
        wanted = [place for _, place in sorted(sent[sender]) if place not in since]
        if sorted(held[:length]) != sorted(wanted):
            yield f"the list of what {sender or 'senders without a key'} sent, in partition {p.number}"
            if repair:
                await store.run("relist", [name], (length, *wanted))
    if not await store.run("recount", (p.log_of, p.ids_of, p.issuers, p.counts), [int(repair)]):
        yield f"the counts of partition {p.number}"


async def damaged_indexes(store: Store, *, repair: bool) -> AsyncIterator[str]:
    """Names each index that disagrees with the log."""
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
