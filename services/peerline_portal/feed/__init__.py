"""The event feed for pages and other portals, and the description of the streams behind it."""

import asyncio
from typing import Annotated

from fastapi import APIRouter, Depends, Header, HTTPException, Request, Response

from peerline.catalogue.sectors import SECTORS, sector_code
from peerline.filings.filing import issuer_id
from peerline.reports.parameters import GroupCode, Period, SectorCode
from peerline.service.access import authorise_reader
from peerline.service.queries import Issuers, only_known_parameters
from peerline.service.shell import Service
from peerline.store.directory import resolve
from peerline_portal.feed.asyncapi import document
from peerline_portal.feed.clients import STORE_FAILURES, Audience, EventStream, come_back
from peerline_portal.feed.follower import Follower
from peerline_portal.feed.frames import wanted
from peerline_portal.feed.journal import Journal
from peerline_portal.lookups import Lookups
from peerline_portal.replies import as_json

_STREAM = {
    "description": "Server-sent events; /asyncapi.json has their schemas",
    "content": {"text/event-stream": {"schema": {"type": "string"}}},
}


def _named(texts: list[str]) -> list[str]:
    """Each text counts whole too, since an id may hold a comma."""
    return list(filter(None, {issuer_id(part) for text in texts for part in (text, *text.split(","))}))


def _check_single(sector: str | None) -> None:
    """A sector may be free text, so a list of them would pass for one that never has events."""
    if sector and "," in sector and all(sector_code(part) in SECTORS for part in sector.split(",")):
        raise HTTPException(422, "sector: takes one value, and was given several; open a feed for each")


def add_feed(service: Service, lookups: Lookups) -> None:
    store, is_private = lookups.store, service.settings.private_reads
    journal = Journal()
    audience = Audience(journal)
    follower = Follower(store, journal, audience)
    feed, described = APIRouter(tags=["events"], dependencies=[Depends(only_known_parameters)]), APIRouter()

    @feed.get("/v1/events", response_class=Response, responses={200: _STREAM})
    async def events(
        request: Request,
        group: GroupCode | None = None,
        sector: SectorCode | None = None,
        period: Period | None = None,
        issuer: Issuers = None,
        last_event_id: Annotated[str | None, Header(description="Resume after this event")] = None,
    ) -> Response:
        """`benchmark`, `filing` and `covenant` events as they happen, and `reset` where some were missed."""
        _check_single(sector)
        issuers = _named(issuer or [])
        try:
            async with asyncio.timeout(5):
                secret = await authorise_reader(store, request) if is_private else None
                issuers += await resolve(store, issuers)
        except STORE_FAILURES:
            return come_back()
        await follower.catch_up()
        position = journal.position_of(last_event_id) if last_event_id else journal.newest
        return EventStream(audience, wanted(group, sector, period, issuers), position, secret)

    @described.get("/asyncapi.json", include_in_schema=False)
    async def asyncapi(request: Request) -> Response:
        return as_json(request, document())

    service.app.include_router(feed)  # it checks keys itself, to outlast an outage
    service.add_reads(described)
    service.tasks += follower.run, audience.watch
    if is_private:
        service.tasks.append(lambda: audience.bar_revoked(store))
    service.faults.append(lambda: follower.fault)
    service.on_stop.append(audience.dismiss)
