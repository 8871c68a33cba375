"""Prometheus metrics of the store, which every service reports, so that a stopped worker's lag is still seen."""

import asyncio
from collections.abc import Iterable, Iterator
from copy import copy
from dataclasses import dataclass
from pathlib import Path

from prometheus_client import REGISTRY, disable_created_metrics, generate_latest
from prometheus_client.core import GaugeMetricFamily, Metric

from peerline.service.disk import Disk
from peerline.store import keys
from peerline.store.client import Store
from peerline.store.connection import is_passing
from peerline.store.progress import Progress, memory_use, read_progress

# In the text format, each counter's time of creation would be one more series for Prometheus to keep.
disable_created_metrics()  # type: ignore[no-untyped-call]

_BY_GROUP = {
    "lag": ("peerline_stream_lag", "Entries not yet delivered to the consumer group"),
    "pending": ("peerline_stream_pending", "Entries delivered and not yet acknowledged"),
    "oldest_seconds": ("peerline_stream_oldest_age_seconds", "Age of the oldest unfinished entry"),
    "dead_letters": ("peerline_dead_letters", "Entries set aside after failing"),
}


def _of_store(progress: Progress, memory: list[tuple[int, int]], damaged: int) -> Iterator[Metric]:
    for field, (name, meaning) in _BY_GROUP.items():
        family = GaugeMetricFamily(name, meaning, labels=["group"])
        for group, backlog in progress.groups.items():
            family.add_metric([group], getattr(backlog, field))
        yield family
    yield GaugeMetricFamily("peerline_stuck_entries", "Dead letters that hold back accepted filings", progress.stuck)
    yield GaugeMetricFamily("peerline_damaged_records", "Issuers' logs, keys and listings known to be damaged", damaged)
    yield GaugeMetricFamily(
        "peerline_upgrading", "1 while results are calculated again by new rules", progress.upgrading
    )
    yield GaugeMetricFamily("peerline_filings_stored", "Filings in the log", progress.filings)
    yield GaugeMetricFamily("peerline_caught_up", "1 if every accepted filing is in the benchmarks", progress.caught_up)
    yield GaugeMetricFamily("peerline_redis_memory_bytes", "Memory in use on all primaries", sum(m[0] for m in memory))
    fullest = max(used / limit if limit else 0 for used, limit in memory)
    yield GaugeMetricFamily("peerline_redis_memory_ratio", "Share of maxmemory on the fullest primary", fullest)


async def collect(store: Store, service: str, ready: bool, redis_folder: Path | None) -> list[Metric]:
    """This process's metrics and the store's, each labelled with the service."""
    families = [copy(family) for family in REGISTRY.collect()]  # some collectors hand out the same one every time
    families.append(GaugeMetricFamily("peerline_ready", "1 if the service can do its work", ready))
    used = disk.ratio if (disk := Disk.of(redis_folder)) else 0
    families.append(
        GaugeMetricFamily("peerline_redis_disk_ratio", "Share in use of the disk that Redis writes to", used)
    )
    try:
        async with asyncio.timeout(3):
            families += _of_store(
                await read_progress(store), await memory_use(store), await store.redis.hlen(keys.DAMAGE)
            )
    except Exception as error:
        if not is_passing(error):
            raise
    for family in families:
        family.samples = [sample._replace(labels={**sample.labels, "service": service}) for sample in family.samples]
    return families


@dataclass
class _Merged:
    families: dict[str, Metric]

    def collect(self) -> Iterable[Metric]:
        return self.families.values()


def exposition(families: Iterable[Metric]) -> bytes:
    """The text format, in which a name may be declared only once."""
    merged: dict[str, Metric] = {}
    for family in families:
        if family.name in merged:
            merged[family.name].samples += family.samples
        else:
            merged[family.name] = family
    return generate_latest(_Merged(merged))
