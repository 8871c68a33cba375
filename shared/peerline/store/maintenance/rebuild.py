"""Makes everything again from the log, in place, while reads and writes go on.

Results carry an epoch, and a higher one always wins. So a rebuild raises the epoch, has the workers calculate every
issuer again, and then drops whatever still has an older one.
"""

from collections.abc import AsyncIterator, Sequence

import orjson

from peerline.catalogue.periods import LATEST
from peerline.catalogue.wording import printable
from peerline.live.events import LogChanged
from peerline.store import keys
from peerline.store.books import StoredBook
from peerline.store.client import Store
from peerline.store.dead_letters import DeadLetter, dead_letters, drop
from peerline.store.maintenance import MaintenanceError, book_repair
from peerline.store.maintenance.indexes import damaged_indexes
from peerline.store.maintenance.inventory import Inventory
from peerline.store.maintenance.stored_rows import book_names, is_period, stored_cohorts
from peerline.store.maintenance.worker_progress import wait_for_workers

# New filings queue behind this many issuers at most, and only their results lie on the stream at one time.
_ISSUERS_AT_ONCE = 250


def _repaired(what: str) -> None:
    print(f"Repaired {printable(what)}", flush=True)


async def _mend_books(inventory: Inventory) -> int:
    """Gives the highest epoch of any row."""
    store, highest = inventory.store, 0
    cohorts, strays = await stored_cohorts(store)
    for field in strays:
        await store.redis.hdel(keys.BENCHMARKS, field)
        await store.redis.hdel(keys.COHORTS, field)
        _repaired(f"the benchmarks, which had a stray {field.decode(errors='replace')}")
    for period in sorted(await book_names(inventory) | cohorts.keys()):
        if is_period(period):
            dropped, epoch = await book_repair.mend(store, period, cohorts.get(period, ()))
            highest = max(highest, epoch)
            for issuer in dropped:
                _repaired(f"the row of {issuer} for {period}")
        else:
            await store.redis.delete(keys.BOOK_OF + period, keys.CHANGES_OF + period)
            await store.redis.srem(keys.PERIODS, period)
            _repaired(f"the periods, which had a stray {period}")
    return highest


async def _raise_epoch(store: Store, highest_in_rows: int) -> int:
    held = [await store.redis.hget(p.counts, "epoch") or b"" for p in store.partitions]
    epoch = 1 + max([highest_in_rows, *(int(number) for number in held if number.isdigit() and len(number) < 12)])
    for p in store.partitions:
        await store.redis.hset(p.counts, "epoch", epoch)
    return epoch


async def _recalculate(store: Store, issuers: Sequence[str], patience: float) -> None:
    for start in range(0, len(issuers), _ISSUERS_AT_ONCE):
        some = issuers[start : start + _ISSUERS_AT_ONCE]
        for p, positions in store.by_partition(some).items():
            events = [LogChanged(v=1, type="rebuild_requested", issuer=some[at], filing_id=None) for at in positions]
            await store.run_replicated("announce", [p.filings.stream], map(orjson.dumps, events))
        await wait_for_workers(store, patience)


async def _stuck(store: Store) -> AsyncIterator[DeadLetter]:
    async for letter in dead_letters(store):
        if letter.stuck:
            yield letter


async def _forget_lost_letters(store: Store) -> None:
    marked = {q: await store.redis.smembers(q.stuck) for p in store.partitions for q in (p.filings, p.ratios)}
    async for letter in _stuck(store):
        marked.get(letter.queue, set()).discard(letter.entry_id.encode())
    for queue, lost in marked.items():
        if lost:
            await store.redis.srem(queue.stuck, *lost)


async def _failed(store: Store, issuers: Sequence[str], epoch: int, earlier: Sequence[DeadLetter]) -> set[str]:
    latest = StoredBook(LATEST)
    await latest.sync(store)
    failed = {issuer for issuer in issuers if latest.versions.get(issuer, (0, 0))[0] < epoch}
    known = {letter.id for letter in earlier}
    return failed | {letter.issuer async for letter in _stuck(store) if letter.id not in known and letter.issuer}


async def rebuild(store: Store, patience: float) -> None:
    inventory = await Inventory.of(store)
    inventory.issuers()  # refuses a wrong partition count before anything is changed
    for name in await inventory.of_wrong_type():
        await store.redis.delete(name)
        _repaired(f"{name}, which had the wrong type")
    async for damage in damaged_indexes(store, repair=True):
        _repaired(damage)
    await _forget_lost_letters(store)
    epoch = await _raise_epoch(store, await _mend_books(inventory))
    await wait_for_workers(store, patience)

    # Listed after the epoch was raised, so that any issuer that is not among them has only results of the new one.
    issuers = (await Inventory.of(store)).issuers()
    letters = [letter async for letter in _stuck(store)]
    await _recalculate(store, issuers, patience)
    failed = await _failed(store, issuers, epoch, letters)

    cohorts, _ = await stored_cohorts(store)
    for period in sorted(filter(is_period, await book_names(inventory))):
        for issuer in await book_repair.sweep(store, period, cohorts.get(period, set()), epoch, failed):
            _repaired(f"{period}, for which {issuer} has no statement")
    for letter in letters:
        if letter.issuer not in failed:
            await drop(store, letter)
    if failed:
        raise MaintenanceError(
            f"{len(failed):,} of {len(issuers):,} issuers could not be calculated and keep their earlier results "
            f"({printable(', '.join(sorted(failed)[:10]))}); see `peerline dead-letters`"
        )
    print(f"Rebuilt {len(issuers):,} issuers and {await store.redis.hlen(keys.BENCHMARKS):,} benchmarks.")
