"""How far the pipeline has got."""

from dataclasses import dataclass, field

from peerline.store import keys
from peerline.store.client import Store
from peerline.store.stamp import Stamp


@dataclass
class Backlog:
    """One consumer group, over all partitions."""

    lag: int = 0  # entries not yet delivered
    pending: int = 0  # delivered, not yet acknowledged
    oldest_seconds: float = 0.0
    dead_letters: int = 0


@dataclass
class Progress:
    filings: int = 0
    withdrawals: int = 0
    stuck: int = 0  # dead letters that keep an accepted filing out of the benchmarks
    upgrading: bool = False  # results are still to be calculated by this release's rules
    groups: dict[str, Backlog] = field(default_factory=dict)

    @property
    def waiting(self) -> int:
        return sum(backlog.lag + backlog.pending for backlog in self.groups.values())

    @property
    def caught_up(self) -> bool:
        return not self.waiting and not self.stuck and not self.upgrading


async def read_progress(store: Store) -> Progress:
    stamp = Stamp.of(await store.redis.hgetall(keys.META))
    progress = Progress(upgrading=bool(stamp.stage or (stamp.format and not stamp.is_own)))
    # In the order that filings travel, so that one on its way is seen in a later stage if not in an earlier.
    slots = [(keys.META, [keys.INBOUND]), *((p.counts, [p.filings, p.ratios]) for p in store.partitions)]
    for counts, queues in slots:
        names = [counts, *(name for queue in queues for name in (queue.stream, queue.dead_letters, queue.stuck))]
        filings, withdrawals, found = await store.run("progress", names, [queue.group for queue in queues])
        progress.filings += filings
        progress.withdrawals += withdrawals
        for queue, (lag, pending, age, dead, stuck) in zip(queues, found, strict=True):
            backlog = progress.groups.setdefault(queue.group, Backlog())
            backlog.lag += lag
            backlog.pending += pending
            backlog.oldest_seconds = max(backlog.oldest_seconds, age / 1000)
            backlog.dead_letters += dead
            progress.stuck += stuck
    return progress


async def memory_use(store: Store) -> list[tuple[int, int]]:
    """Each server's used bytes and its `maxmemory`, which is 0 if it has none."""
    return [(info["used_memory"], info.get("maxmemory", 0)) for info in await store.on_each_server("INFO", "memory")]
