"""Has the workers calculate issuers again.

Results carry an epoch, and a higher one always wins. So whoever wants everything afresh raises the epoch, asks for
every issuer, and then drops whatever still has an older one.
"""

from collections.abc import AsyncIterator, Sequence

import orjson

from peerline.catalogue.periods import LATEST
from peerline.live.events import LogChanged
from peerline.store.books import StoredBook
from peerline.store.client import Store
from peerline.store.maintenance.worker_progress import wait_for_workers

# New filings queue behind this many issuers at most, and only their results lie on the stream at one time.
_ISSUERS_AT_ONCE = 250


async def raise_epoch(store: Store, above: int = 0) -> int:
    held = [await store.redis.hget(p.counts, "epoch") or b"" for p in store.partitions]
    epoch = 1 + max([above, *(int(number) for number in held if number.isdigit() and len(number) < 12)])
    for p in store.partitions:
        await store.run_replicated("epoch", [p.counts], [epoch])
    return epoch


async def request_recalculation(store: Store, issuers: Sequence[str]) -> None:
    for p, positions in store.by_partition(issuers).items():
        events = [LogChanged(v=1, type="rebuild_requested", issuer=issuers[at], filing_id=None) for at in positions]
        await store.run_replicated("announce", [p.filings.stream], map(orjson.dumps, events))


async def recalculate(store: Store, issuers: Sequence[str], patience: float) -> AsyncIterator[str]:
    """Gives the last issuer that is done, from time to time."""
    for start in range(0, len(issuers), _ISSUERS_AT_ONCE):
        await request_recalculation(store, some := issuers[start : start + _ISSUERS_AT_ONCE])
        await wait_for_workers(store, patience)
        yield some[-1]


async def left_behind(store: Store, issuers: Sequence[str], epoch: int) -> set[str]:
    latest = StoredBook(LATEST)
    await latest.sync(store)
    return {issuer for issuer in issuers if latest.versions.get(issuer, (0, 0))[0] < epoch}
