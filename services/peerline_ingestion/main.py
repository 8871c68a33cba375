"""Take filings over HTTP and from the inbound stream, validate, append to the log."""

import asyncio
import contextlib

from redis.exceptions import RedisClusterException, RedisError

from peerline.filings.drafts import Draft
from peerline.readers import is_light, read
from peerline.readers.base import UnreadableError
from peerline.service.routes import shared_routes
from peerline.service.settings import Settings, is_loopback
from peerline.service.shell import Service
from peerline.store import keys
from peerline.store.aliases import move_filings
from peerline.store.connection import UnusableStoreError
from peerline.store.consumer import Batch, Consumer
from peerline.store.dead_letters import bury
from peerline.store.directory import read_listings
from peerline.store.keys import Queue
from peerline.store.senders import INBOUND_SENDER, uses_keys
from peerline_ingestion.directory_routes import directory_routes
from peerline_ingestion.intake import Intake
from peerline_ingestion.reporting import start_counting
from peerline_ingestion.request_bodies import BodyReader
from peerline_ingestion.routes import sender_routes

Inbound = tuple[bytes, list[Draft]]

_FINISH_MOVES_EVERY = 600


def _parse_inbound(data: bytes) -> Inbound:
    if not is_light(data):
        raise ValueError("an inbound entry holds filings as JSON, up to 2 MB")
    try:
        return data, read(data)
    except UnreadableError as error:
        raise ValueError(str(error)) from None


def build(settings: Settings) -> Service:
    service = Service("ingestion", settings)
    store = service.store
    intake, bodies = Intake(store), BodyReader()
    start_counting()

    async def refuse_open_door() -> None:
        if not settings.up_socket and not is_loopback(settings.host) and not await uses_keys(store):
            raise UnusableStoreError(
                f"without API keys, ingestion listens only on loopback, not on {settings.host}; "
                "add one with `peerline keys add SENDER`"
            )

    async def finish_moves() -> None:
        """A process may have stopped between storing an alias and moving its filings."""
        while True:
            with contextlib.suppress(RedisError, RedisClusterException, OSError):  # the consumer reports outages
                await move_filings(store, (await read_listings(store)).values())
            await asyncio.sleep(_FINISH_MOVES_EVERY)

    async def take_inbound(queue: Queue, batch: Batch[Inbound]) -> None:
        chunks = intake.take([draft for _, (_, drafts) in batch for draft in drafts], INBOUND_SENDER)
        candidates = iter([candidate async for chunk in chunks for candidate in chunk])
        for entry_id, (body, drafts) in batch:
            # The stream has no reply, so a refusal's receipt is its dead letter.
            if errors := [error for _ in drafts for error in next(candidates).receipt["errors"]]:
                await bury(store, queue, entry_id, body, "; ".join(errors), stuck=False)
        await store.redis.xack(queue.stream, queue.group, *(entry_id for entry_id, _ in batch))

    consumer = Consumer(store, lambda: [keys.INBOUND], _parse_inbound, take_inbound, settings.reclaim_after, 100)
    service.before_serving.append(refuse_open_door)
    service.tasks += consumer.run, finish_moves
    service.faults.append(consumer.fault)
    service.on_stop.append(bodies.close)
    service.app.include_router(sender_routes(service, intake, bodies))
    service.app.include_router(directory_routes(store, bodies))
    service.add_reads(shared_routes(store))
    return service
