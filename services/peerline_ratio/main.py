"""Take events, read the issuers' filings, calculate, commit."""

import logging
from collections import Counter as Tally

import orjson
from prometheus_client import Counter
from pydantic import TypeAdapter

from peerline.catalogue.periods import LOOKBACK_MONTHS
from peerline.catalogue.status import STATUSES
from peerline.filings.entries import Entry
from peerline.live.events import LogChanged, RatiosCalculated
from peerline.live.windows import Window, calculate
from peerline.service.settings import Settings
from peerline.service.shell import Service
from peerline.store.client import Argument, Store
from peerline.store.connection import UnavailableError
from peerline.store.consumer import Batch, Consumer
from peerline.store.keys import Partition, Queue

log = logging.getLogger(__name__)

RATIOS_CALCULATED = Counter("peerline_ratios", "Ratios calculated, by status", ["status"])

# Bounds memory when issuers bring long histories.
_LOG_ENTRIES_AT_ONCE = 2500


async def _read(store: Store, p: Partition, whole: dict[str, bool]) -> tuple[int, dict[str, Window | None]]:
    """The windows of as many issuers as fit, from the first on; None where there is nothing to calculate."""
    arguments: list[Argument] = [LOOKBACK_MONTHS, _LOG_ENTRIES_AT_ONCE]
    for issuer, everything in whole.items():
        arguments += issuer, int(everything)
    epoch, replies = await store.run("window", (p.log_of, p.sizes_of, p.calculated, p.counts), arguments)
    windows: dict[str, Window | None] = {}
    for issuer, reply in zip(whole, replies, strict=False):
        windows[issuer] = None
        if reply:
            length, new, first, last, newest, revised, tip, entries = reply
            decoded = [Entry.decode(entry) for entry in entries]
            windows[issuer] = Window(issuer, length, new, first, last, newest, bool(revised), tip, decoded)
    return epoch, windows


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


async def process(store: Store, p: Partition, batch: Batch[LogChanged]) -> None:
    while batch:
        batch = await _process_some(store, p, batch)


async def _process_some(store: Store, p: Partition, batch: Batch[LogChanged]) -> Batch[LogChanged]:
    """Returns the entries that are left."""
    whole: dict[str, bool] = {}
    for _, event in batch:
        whole[event["issuer"]] = whole.get(event["issuer"], False) or event["type"] == "rebuild_requested"
    epoch, read = await _read(store, p, whole)
    windows = [window for window in read.values() if window]
    events = calculate(windows, epoch)

    done = [entry_id for entry_id, event in batch if event["issuer"] in read]
    arguments: list[Argument] = [p.filings.group, len(done), *done]
    for window, calculated in zip(windows, events, strict=True):
        arguments += window.issuer, window.length, window.tip, orjson.dumps(calculated)
    if not await store.run("publish", (p.log_of, p.calculated, p.filings.stream, p.ratios.stream), arguments):
        raise UnavailableError("a log was cut back while its ratios were being calculated")
    _report(events)
    return [(entry_id, event) for entry_id, event in batch if event["issuer"] not in read]


def build(settings: Settings) -> Service:
    service = Service("ratio", settings)
    store = service.store

    async def handle(queue: Queue, batch: Batch[LogChanged]) -> None:
        await process(store, next(p for p in store.partitions if p.filings == queue), batch)

    def queues() -> list[Queue]:
        return [partition.filings for partition in store.partitions]

    parse = TypeAdapter(LogChanged).validate_json
    consumer = Consumer(store, queues, parse, handle, settings.reclaim_after)
    service.tasks.append(consumer.run)
    service.faults.append(consumer.fault)
    _report([])
    return service
