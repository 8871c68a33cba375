"""Makes everything again from the log, in place, while reads and writes go on. It never trusts a damaged log."""

from collections.abc import AsyncIterator

from peerline.store import keys
from peerline.store.client import Store
from peerline.store.dead_letters import drop, stuck_letters
from peerline.store.maintenance import LOST_END, book_repair
from peerline.store.maintenance.audit import KEYS, LISTINGS, Audit
from peerline.store.maintenance.indexes import damaged_indexes
from peerline.store.maintenance.inventory import Inventory
from peerline.store.maintenance.recalculation import left_behind, raise_epoch, recalculate
from peerline.store.maintenance.stored_logs import StoredLog
from peerline.store.maintenance.worker_progress import wait_for_upgrade, wait_for_workers
from peerline.store.senders import tombstone


async def _forget_lost_letters(store: Store) -> None:
    marked = {q: await store.redis.smembers(q.stuck) for p in store.partitions for q in (p.filings, p.ratios)}
    for letter in await stuck_letters(store):
        marked.get(letter.queue, set()).discard(letter.entry_id.encode())
    for queue, lost in marked.items():
        if lost:
            await store.redis.srem(queue.stuck, *lost)


async def _cut_down(store: Store, log: StoredLog) -> None:
    """Leaves only its sound entries, and forgets the ids of the rest, so that those filings can be sent again."""
    p, filed = store.partition_of(log.issuer), {entry.filing_id for entry in log.entries if entry.filing}
    kept = [entry for entry in log.entries if entry.filing_id in filed]
    rest = [data for data, slot in zip(log.stored, log.slots, strict=True) if isinstance(slot, bytes)]
    if rest := rest + [entry.encode() for entry in log.entries if entry.filing_id not in filed]:
        await store.redis.rpush(p.discarded_of + log.issuer, *rest)
    await log.replace(store, kept)
    await store.redis.delete(p.ids_of + log.issuer, p.index_of + log.issuer)
    await store.redis.hdel(p.calculated, log.issuer)


async def accept_loss(store: Store, patience: float) -> list[str]:
    """Gives up all that is damaged, and says what that was. A rebuild must follow."""
    await wait_for_upgrade(store, patience)
    await (inventory := await Inventory.of(store)).drop_those_of_wrong_type()
    audit = await Audit.begin(store)
    await audit.check_logs(await inventory.traces(audit.suspects))
    await audit.check_records()
    findings = audit.findings
    for log in audit.damaged.values():
        await _cut_down(store, log)
    for field in (await KEYS.read(store))[1]:
        await store.redis.hset(keys.SENDERS, field, tombstone(field.decode(errors="replace")))
    if fields := (await LISTINGS.read(store))[1]:
        await store.redis.hdel(keys.DIRECTORY, *fields)
    await store.redis.hdel(keys.DAMAGE, LOST_END)
    return findings


class Rebuild:
    def __init__(self, store: Store) -> None:
        self._store = store
        self.issuers = self.benchmarks = 0
        self.damage: list[str] = []
        self.failed: set[str] = set()  # sound issuers that could not be calculated

    async def repairs(self, patience: float) -> AsyncIterator[str]:
        """Does the work, and names what it had to repair on the way."""
        store = self._store
        await wait_for_upgrade(store, patience)
        inventory = await Inventory.of(store)
        inventory.issuers()  # refuses a wrong partition count before anything is changed
        for name in await inventory.drop_those_of_wrong_type():
            yield f"{name}, which had the wrong type"
        audit = await Audit.begin(store)
        await audit.check_logs(await inventory.traces(audit.suspects))
        await audit.check_records()
        self.damage = audit.findings
        async for damage in damaged_indexes(store, repair=True):
            yield damage
        await _forget_lost_letters(store)
        repaired, highest = await book_repair.mend_books(inventory)
        for damage in repaired:
            yield damage
        epoch = await raise_epoch(store, highest)
        await wait_for_workers(store, patience)

        # Listed after the epoch was raised, so that any issuer that is not among them has only results of the new one.
        issuers = [issuer for issuer in (await Inventory.of(store)).issuers() if issuer not in audit.damaged]
        earlier = {letter.id: letter for letter in await stuck_letters(store)}
        async for _ in recalculate(store, issuers, patience):
            pass
        anew = {letter.issuer for letter in await stuck_letters(store) if letter.id not in earlier and letter.issuer}
        spared = await left_behind(store, issuers, epoch) | anew | audit.damaged.keys()
        for dropped in await book_repair.sweep_books(store, epoch, spared):
            yield dropped
        for letter in earlier.values():
            if letter.issuer not in spared:
                await drop(store, letter)
        self.failed = spared - audit.damaged.keys()
        self.issuers, self.benchmarks = len(set(issuers) - spared), await store.redis.hlen(keys.BENCHMARKS)
