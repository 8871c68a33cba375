"""What a store holds, found by scanning its keys: any index of them may be the thing that is damaged."""

from collections.abc import Collection, Iterable
from dataclasses import dataclass
from itertools import islice

from peerline.catalogue.wording import printable
from peerline.store import keys
from peerline.store.client import Store
from peerline.store.maintenance import MaintenanceError

_TYPES_AT_ONCE = 2000


def _derived_types(store: Store) -> tuple[dict[str, str], dict[str, str]]:
    """The Redis type of all that can be made again from the log: by name, and by prefix."""
    names = {keys.FEED: "stream", keys.PERIODS: "set", keys.BENCHMARKS: "hash", keys.COHORTS: "hash"}
    names |= {keys.LOOKALIKES: "hash", keys.DAMAGE: "hash"}
    prefixes = {keys.BOOK_OF: "hash", keys.CHANGES_OF: "list"}
    for p in store.partitions:
        names |= {p.issuers: "set", p.calculated: "hash", p.counts: "hash", p.damaged: "hash"}
        prefixes |= {p.ids_of: "hash", p.index_of: "string", p.sent_of: "list", p.issuers_of: "set"}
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

    def issuers(self, among: Collection[str] | None = None) -> list[str]:
        """All that have a log."""
        for p in self.store.partitions:
            if strays := [issuer for issuer in self.after(p.log_of) if self.store.partition_of(issuer) is not p]:
                raise MaintenanceError(
                    f"the log of {printable(strays[0])} is in partition {p.number}, where it does not belong; "
                    f"the partition count in {keys.META} is not the one that this store was written with"
                )
        found = self.after(*(p.log_of for p in self.store.partitions))
        return sorted(found if among is None else found.intersection(among))

    async def traces(self, also: Iterable[str] = ()) -> list[str]:
        """All that have a log, or have left a sign of having had one."""
        found = {*self.issuers(), *also}
        for p in self.store.partitions:
            listed = (
                await self.store.redis.smembers(p.issuers) if await self.store.redis.type(p.issuers) == b"set" else ()
            )
            found |= self.after(p.ids_of) | {name.decode(errors="replace") for name in listed}
        return sorted(found)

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

    async def drop_those_of_wrong_type(self) -> list[str]:
        for name in (wrong := await self.of_wrong_type()):
            await self.store.redis.delete(name)
        return wrong
