"""Take events, read the issuers' filings, calculate, commit."""

import logging
from collections import Counter as Tally

from prometheus_client import Counter
from pydantic import TypeAdapter

from peerline.catalogue.status import STATUSES
from peerline.live.events import LogChanged, RatiosCalculated
from peerline.live.windows import calculate
from peerline.service.settings import Settings
from peerline.service.shell import Service
from peerline.store.consumer import Batch, Consumer
from peerline.store.keys import Partition, Queue
from peerline.store.maintenance.audit import patrol
from peerline.store.windows import Windows

log = logging.getLogger(__name__)

RATIOS_CALCULATED = Counter("peerline_ratios", "Ratios calculated, by status", ["status"])


def _report(events: list[RatiosCalculated]) -> None:
    values = [value for event in events for result in event["results"] for value in result["ratios"].values()]
    tally = Tally([value for value in values if value.__class__ is str])
    tally["ok"] = len(values) - tally.total()
    for status in STATUSES:
        RATIOS_CALCULATED.labels(status).inc(tally[status])
    if log.isEnabledFor(logging.DEBUG):
        for event in events:
            for arrival in event["arrivals"]:
                log.debug("ratios calculated", extra={"issuer": event["issuer"], "filing_id": arrival["filing_id"]})


async def _process_some(logs: Windows, p: Partition, batch: Batch[LogChanged]) -> Batch[LogChanged]:
    """Returns the entries that are left."""
    whole: dict[str, bool] = {}
    for _, event in batch:
        whole[event["issuer"]] = whole.get(event["issuer"], False) or event["type"] == "rebuild_requested"
    epoch, read = await logs.read(p, whole)
    windows = [window for window in read.values() if window]
    events = calculate(windows, epoch)
    await logs.publish(p, [entry_id for entry_id, event in batch if event["issuer"] in read], windows, events)
    _report(events)
    return [(entry_id, event) for entry_id, event in batch if event["issuer"] not in read]


def build(settings: Settings) -> Service:
    service = Service("ratio", settings)
    store, logs = service.store, Windows(service.store)

    async def handle(queue: Queue, batch: Batch[LogChanged]) -> None:
        partition = next(p for p in store.partitions if p.filings == queue)
        while batch:
            batch = await _process_some(logs, partition, batch)

    def queues() -> list[Queue]:
        return [partition.filings for partition in store.partitions]

    parse = TypeAdapter(LogChanged).validate_json
    consumer = Consumer(store, queues, parse, handle, settings.reclaim_after)
    service.tasks += consumer.run, lambda: patrol(store)
    service.faults.append(consumer.fault)
    _report([])
    return service
