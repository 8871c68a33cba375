"""Take issuers' ratios, recalculate the cohorts that changed, commit."""

import asyncio
import contextlib
import logging
import time

from prometheus_client import Counter, Histogram
from redis.exceptions import RedisClusterException, RedisError

from peerline.live.updates import Update, parse
from peerline.service.settings import Settings
from peerline.service.shell import Service
from peerline.store import keys
from peerline.store.book_changes import Changes
from peerline.store.book_commit import commit
from peerline.store.books import BookCache
from peerline.store.client import Store
from peerline.store.consumer import Batch, Consumer
from peerline.store.keys import Queue

log = logging.getLogger(__name__)

LATENCY = Histogram(
    "peerline_filing_to_benchmark_seconds",
    "From a filing's receipt until its benchmarks are committed",
    buckets=(0.005, 0.01, 0.025, 0.05, 0.1, 0.25, 0.5, 1, 2.5, 5, 15, 60, 300),
)
COVENANT_EVENTS = Counter("peerline_covenant_events", "Covenants breached, cured or lapsed", ["state"])

# How far back a client of the event feed can resume.
_FEED_LENGTH = 20_000
# A changed cohort is calculated once a batch, so under a bulk load fuller batches are cheaper.
_ENTRIES_AT_ONCE, _LINGER_SECONDS = 1000, 0.2


def _report(changes: Changes) -> None:
    now = time.time()
    for issuer, arrival in changes.counted:
        LATENCY.observe(max(0, now - arrival["received_at"].timestamp()))
        log.debug("filing counted", extra={"issuer": issuer, "filing_id": arrival["filing_id"]})
    for event in changes.events:
        if event["type"] == "covenant":
            COVENANT_EVENTS.labels(event["state"]).inc()
            about = {"issuer": event["issuer"], "filing_id": event["filing_id"], "covenant": event["covenant"]["name"]}
            log.info("covenant %s", event["state"], extra=about)


async def process(store: Store, book_cache: BookCache, queue: Queue, batch: Batch[Update]) -> None:
    done, updates = zip(*batch, strict=True)
    books = book_cache.cached({period for update in updates for period in update.rows})
    # The first try trusts the cache; the commit finds out if that was wrong.
    behind = [stored for stored in books.values() if stored.unsaved or not stored.loaded]
    while True:
        for stored in behind:
            await stored.sync(store)
        changes = Changes(books)
        for update in updates:
            changes.apply(update)
        if await commit(store, changes, queue, done):
            return _report(changes)
        behind = list(books.values())


def build(settings: Settings) -> Service:
    service = Service("benchmark", settings)
    store = service.store
    book_cache, one_at_a_time = BookCache(store), asyncio.Lock()

    async def handle(queue: Queue, batch: Batch[Update]) -> None:
        async with one_at_a_time:
            await process(store, book_cache, queue, batch)

    async def trim_feed() -> None:
        while True:
            await asyncio.sleep(1)
            with contextlib.suppress(RedisError, RedisClusterException, OSError):  # the consumer reports outages
                await store.run("trim", [keys.FEED], ("", _FEED_LENGTH))

    def queues() -> list[Queue]:
        return [partition.ratios for partition in store.partitions]

    consumer = Consumer(store, queues, parse, handle, settings.reclaim_after, _ENTRIES_AT_ONCE, _LINGER_SECONDS)
    service.tasks += consumer.run, trim_feed
    service.faults.append(consumer.fault)
    for state in ("breached", "cured", "lapsed"):
        COVENANT_EVENTS.labels(state)
    return service
