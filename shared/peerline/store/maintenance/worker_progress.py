"""Waits for the workers to pass a point. On a busy store they may never have caught up altogether."""

import asyncio
import time
from collections.abc import Sequence

from peerline.store.client import Store
from peerline.store.keys import Queue
from peerline.store.maintenance import MaintenanceError


def _order(entry_id: bytes) -> tuple[int, ...]:
    return tuple(map(int, entry_id.split(b"-")))


async def _position(store: Store, queue: Queue, mark: bytes) -> tuple[bytes, int] | None:
    """How far the group has got; None once it has finished with every entry up to `mark`."""
    groups = await store.redis.xinfo_groups(queue.stream)
    group = next((group for group in groups if group["name"].decode() == queue.group), None)
    if group is None:
        return b"", 0
    delivered = group["last-delivered-id"]
    if _order(delivered) < _order(mark) or await store.redis.xpending_range(queue.stream, queue.group, "-", mark, 1):
        return delivered, group["pending"]
    return None


async def _drain(store: Store, queues: Sequence[Queue], patience: float) -> None:
    marks = {queue: last[0][0] for queue in queues if (last := await store.redis.xrevrange(queue.stream, count=1))}
    before, moved_at = None, time.monotonic()
    while positions := {q: at for q, mark in marks.items() if (at := await _position(store, q, mark))}:
        if positions != before:
            before, moved_at = positions, time.monotonic()
        if time.monotonic() - moved_at > patience:
            raise MaintenanceError(
                f"the {queues[0].group} service has made no progress for {patience:g} seconds; "
                "start it, and run this again"
            )
        await asyncio.sleep(0.05)


async def wait_for_workers(store: Store, patience: float) -> None:
    """Returns once all that had been announced before the call is in the benchmarks or the dead letters."""
    await _drain(store, [p.filings for p in store.partitions], patience)
    await _drain(store, [p.ratios for p in store.partitions], patience)


async def wait_for_upgrade(store: Store, patience: float) -> None:
    """Results can be checked or rebuilt only by the rules that the services follow."""
    before, moved_at = None, time.monotonic()
    while (stamped := store.stamped).stage or not stamped.is_own:
        if not stamped.is_own:
            raise MaintenanceError(
                "the store's results are by another release's rules. Use that release, or start this one's services, "
                "which upgrade the store"
            )
        if stamped != before:
            before, moved_at = stamped, time.monotonic()
        if time.monotonic() - moved_at > patience:
            raise MaintenanceError("the store is being upgraded; run this again once `peerline status` says it is done")
        await asyncio.sleep(0.1)
        await store.stamp()
