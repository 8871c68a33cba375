"""The event feed for pages and other portals, and the description of the streams behind it."""

from typing import Annotated

from fastapi import APIRouter, Header, Query, Request, Response
from pydantic import AfterValidator

from peerline.filings.filing import issuer_id
from peerline.reports.parameters import GroupCode, Period, SectorCode
from peerline.service.shell import Service
from peerline_portal.feed.asyncapi import document
from peerline_portal.feed.clients import Audience, EventStream
from peerline_portal.feed.follower import Follower
from peerline_portal.feed.frames import wanted
from peerline_portal.feed.journal import Journal
from peerline_portal.lookups import Lookups
from peerline_portal.replies import as_json

_Issuer = Annotated[str, AfterValidator(issuer_id)]
_STREAM = {"description": "Server-sent events; /asyncapi.json has their schemas", "content": {"text/event-stream": {}}}


def add_feed(service: Service, lookups: Lookups) -> None:
    journal = Journal()
    audience = Audience(journal)
    follower = Follower(lookups.store, journal, audience)
    router = APIRouter(tags=["events"])

    @router.get("/v1/events", response_class=Response, responses={200: _STREAM})
    async def events(
        group: GroupCode | None = None,
        sector: SectorCode | None = None,
        period: Period | None = None,
        issuer: Annotated[_Issuer | None, Query(description="Leaves out `benchmark` events, which name none")] = None,
        last_event_id: Annotated[str | None, Header(description="Resume after this event")] = None,
    ) -> Response:
        """`benchmark`, `filing` and `covenant` events as they happen, and `reset` where some were missed."""
        await follower.catch_up()
        position = journal.position_of(last_event_id) if last_event_id else journal.newest
        return EventStream(audience, wanted(group, sector, period, issuer), position)

    @router.get("/asyncapi.json", include_in_schema=False)
    async def asyncapi(request: Request) -> Response:
        return as_json(request, document())

    service.add_reads(router)
    service.tasks += follower.run, audience.watch
    service.faults.append(lambda: follower.fault)
    service.on_stop.append(audience.dismiss)
