"""What a store holds, found by scanning its keys: any index of them may be the thing that is damaged."""

from collections.abc import AsyncIterator, Sequence
from dataclasses import dataclass
from itertools import islice

from peerline.catalogue.wording import printable
from peerline.filings.entries import Entry
from peerline.store import keys
from peerline.store.client import Store
from peerline.store.maintenance import MaintenanceError

_LOGS_AT_ONCE = 100
_TYPES_AT_ONCE = 2000


def _derived_types(store: Store) -> tuple[dict[str, str], dict[str, str]]:
    """The Redis type of all that can be made again from the log: by name, and by prefix."""
    names = {keys.FEED: "stream", keys.PERIODS: "set", keys.BENCHMARKS: "hash", keys.COHORTS: "hash"}
    prefixes = {keys.BOOK_OF: "hash", keys.CHANGES_OF: "list"}
    for p in store.partitions:
        names |= {p.issuers: "set", p.calculated: "hash", p.counts: "hash"}
        prefixes |= {p.ids_of: "hash", p.sizes_of: "string", p.sent_of: "list", p.issuers_of: "set"}
        for queue in (p.filings, p.ratios):
            names |= {queue.stream: "stream", queue.dead_letters: "stream", queue.stuck: "set"}
    return names, prefixes


@dataclass(frozen=True, slots=True)
class Inventory:
    store: Store
    names: frozenset[str]
    endings: dict[str, set[str]]  # of the keys with each prefix

    @classmethod
    async def of(cls, store: Store) -> "Inventory":
        names = frozenset([name.decode(errors="replace") async for name in store.redis.scan_iter(keys.ALL, 5000)])
        endings: dict[str, set[str]] = {}
        for name in names:
            prefix, ending = keys.split(name)
            endings.setdefault(prefix, set()).add(ending)
        return cls(store, names, endings)

    def after(self, *prefixes: str) -> set[str]:
        return {ending for prefix in prefixes for ending in self.endings.get(prefix, ())}

    def issuers(self) -> list[str]:
        """All that have a log."""
        for p in self.store.partitions:
            if strays := [issuer for issuer in self.after(p.log_of) if self.store.partition_of(issuer) is not p]:
                raise MaintenanceError(
                    f"the log of {printable(strays[0])} is in partition {p.number}, where it does not belong; "
                    f"the partition count in {keys.META} is not the one that this store was written with"
                )
        return sorted(self.after(*(p.log_of for p in self.store.partitions)))

    async def of_wrong_type(self) -> list[str]:
        by_name, by_prefix = _derived_types(self.store)
        expected = ((name, by_name.get(name) or by_prefix.get(keys.split(name)[0])) for name in sorted(self.names))
        derived, wrong = ((name, kind) for name, kind in expected if kind), []
        while some := list(islice(derived, _TYPES_AT_ONCE)):
            pipeline = self.store.redis.pipeline(transaction=False)
            for name, _ in some:
                pipeline.type(name)
            found = zip(some, await pipeline.execute(), strict=True)
            wrong += [name for (name, kind), its in found if its.decode() not in (kind, "none")]
        return wrong


def _decoded(issuer: str, stored: list[bytes] | Exception) -> list[Entry]:
    if isinstance(stored, Exception):
        raise stored
    entries: list[Entry] = []
    try:
        for entry in stored:
            entries.append(Entry.decode(entry))
    except (ValueError, KeyError, TypeError):
        raise MaintenanceError(
            f"entry {len(entries) + 1} in the log of {printable(issuer)} is damaged, and only a backup can replace it"
        ) from None
    return entries


async def whole_logs(
    store: Store, issuers: Sequence[str], p: keys.Partition | None = None
) -> AsyncIterator[dict[str, list[Entry]]]:
    """A few issuers at a time, each from its own partition unless one is given. It reads nothing but the logs."""
    for start in range(0, len(issuers), _LOGS_AT_ONCE):
        some, pipeline = issuers[start : start + _LOGS_AT_ONCE], store.redis.pipeline(transaction=False)
        for issuer in some:
            pipeline.lrange((p or store.partition_of(issuer)).log_of + issuer, 0, -1)
        logs = zip(some, await pipeline.execute(raise_on_error=False), strict=True)
        yield {issuer: _decoded(issuer, stored) for issuer, stored in logs}
