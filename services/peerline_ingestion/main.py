"""Take filings over HTTP and from the inbound stream, validate, append to the log."""

from peerline.filings.drafts import Draft
from peerline.readers import is_light, read
from peerline.readers.base import UnreadableError
from peerline.service.routes import shared_routes
from peerline.service.settings import Settings, is_loopback
from peerline.service.shell import Service
from peerline.store import keys
from peerline.store.connection import UnusableStoreError
from peerline.store.consumer import Batch, Consumer
from peerline.store.dead_letters import bury
from peerline.store.keys import Queue
from peerline.store.senders import INBOUND_SENDER, uses_keys
from peerline_ingestion.intake import Intake
from peerline_ingestion.routes import sender_routes

Inbound = tuple[bytes, list[Draft]]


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
    intake = Intake(store)

    async def refuse_open_door() -> None:
        if not settings.up_socket and not is_loopback(settings.host) and not await uses_keys(store):
            raise UnusableStoreError(
                f"without API keys, ingestion listens only on loopback, not on {settings.host}; "
                "add one with `peerline keys add SENDER`"
            )

    async def take_inbound(queue: Queue, batch: Batch[Inbound]) -> None:
        candidates = iter(await intake.take([draft for _, (_, drafts) in batch for draft in drafts], INBOUND_SENDER))
        for entry_id, (body, drafts) in batch:
            # The stream has no reply, so a refusal's receipt is its dead letter.
            if errors := [error for _ in drafts for error in next(candidates).receipt["errors"]]:
                await bury(store, queue, entry_id, body, "; ".join(errors), stuck=False)
        await store.redis.xack(queue.stream, queue.group, *(entry_id for entry_id, _ in batch))

    consumer = Consumer(store, lambda: [keys.INBOUND], _parse_inbound, take_inbound, settings.reclaim_after, 100)
    service.before_serving.append(refuse_open_door)
    service.tasks.append(consumer.run)
    service.faults.append(consumer.fault)
    service.app.include_router(sender_routes(service, intake))
    service.add_reads(shared_routes(store))
    return service
