"""The routes that need a sender's key."""

from datetime import datetime
from typing import Annotated, Any

import orjson
from fastapi import APIRouter, Depends, HTTPException, Query, Request, Response
from typing_extensions import TypedDict

from peerline.filings.filing import Filing
from peerline.filings.receipts import Receipts, apply_defaults, listings_of, tally
from peerline.readers import read
from peerline.readers.directory import read_directory
from peerline.service.access import authorise_sender, authorise_writer
from peerline.service.queries import only_known_parameters
from peerline.service.routes import Issuer
from peerline.service.shell import Service
from peerline.store.directory import put_listings
from peerline.store.log import sent_by
from peerline_ingestion.intake import Intake
from peerline_ingestion.pressure import Pressure
from peerline_ingestion.request_bodies import BodyReader

_FILING = {"$ref": "#/components/schemas/Filing"}
_FILE = {"application/octet-stream": {"schema": {"type": "string", "format": "binary"}}}
_FILINGS = {"application/json": {"schema": {"oneOf": [_FILING, {"type": "array", "items": _FILING}]}}, **_FILE}
_ANSWERS: dict[int | str, dict[str, Any]] = {
    200: {"model": Receipts, "description": "A dry run"},
    202: {"model": Receipts, "description": "None is refused, and all are on disk"},
    409: {"model": Receipts, "description": "An id is reused for other content; the good filings are kept"},
    422: {
        "model": Receipts,
        "description": "Some are refused, and the rest kept; or, as a problem, an unreadable file",
    },
}


class Held(TypedDict):
    issuer: str
    filing_id: str
    period_end: str
    months: int
    received_at: datetime
    withdrawn: bool


class HeldPage(TypedDict):
    sender: str | None
    items: list[Held]
    next: str | None


def _describe_filing(service: Service) -> None:
    """The body is read by content, not by FastAPI, so its schema is added by hand."""
    generate = service.app.openapi

    def with_filing() -> dict[str, Any]:
        document, schema = generate(), Filing.model_json_schema(ref_template="#/components/schemas/{model}")
        document["components"]["schemas"] |= {**schema.pop("$defs"), "Filing": schema}
        return document

    service.app.openapi = with_filing  # type: ignore[method-assign]


def sender_routes(service: Service, intake: Intake) -> APIRouter:
    router, store = APIRouter(tags=["filings"], dependencies=[Depends(only_known_parameters)]), service.store
    pressure, bodies = Pressure(store, service.settings), BodyReader()
    service.on_stop.append(bodies.close)
    _describe_filing(service)

    @router.post(
        "/v1/filings", status_code=202, responses=_ANSWERS, openapi_extra={"requestBody": {"content": _FILINGS}}
    )
    async def submit(
        request: Request,
        issuer: str | None = None,
        group: str | None = None,
        sector: str | None = None,
        dry_run: bool = False,
    ) -> Response:
        """Takes JSON, NDJSON or any readable file. Parameters fill in what it does not say. Repeating is safe."""
        key = await authorise_writer(store, request)
        if not dry_run:
            await pressure.check()
        drafts = await bodies.read(request, read)
        apply_defaults(drafts, issuer, group, sector)
        if dry_run:
            candidates = await intake.preview(drafts, key)
        else:
            candidates = await intake.take(drafts, key.sender if key else None, key)
            pressure.taken(len(drafts))
        answer = tally([candidate.receipt for candidate in candidates])
        status = 409 if any(candidate.conflict for candidate in candidates) else 422 if answer["rejected"] else 202
        return Response(orjson.dumps(answer), 200 if dry_run else status, media_type="application/json")

    @router.delete("/v1/issuers/{issuer}/filings/{filing_id:path}", status_code=202)
    async def withdraw(request: Request, issuer: Issuer, filing_id: str) -> dict[str, str]:
        """The filing stops counting and stays readable. Its id cannot be used again."""
        key = await authorise_writer(store, request)
        if key and not key.may_write(issuer):
            raise HTTPException(403, f"This key may not write for {issuer}.")
        if await intake.withdraw(issuer, filing_id, key.sender if key else None) == "unknown":
            raise HTTPException(404, f"{issuer} has no filing {filing_id!r}.")
        return {"issuer": issuer, "filing_id": filing_id, "status": "withdrawn"}

    @router.get("/v1/filings")
    async def held(
        request: Request,
        cursor: Annotated[str, Query(pattern=r"^[0-9]{1,3}-[0-9]{1,12}$")] = "0-0",
        limit: Annotated[int, Query(ge=1, le=1000)] = 100,
    ) -> HeldPage:
        """What we hold from the caller. Pass `next` as `cursor` until it is null."""
        key = await authorise_sender(store, request)
        sender, (partition, offset) = key.sender if key else None, map(int, cursor.split("-"))
        page, following = await sent_by(store, sender, (partition, offset), limit)
        items: list[Held] = [
            {
                "issuer": entry.issuer,
                "filing_id": entry.filing_id,
                "period_end": entry.filing["period_end"],
                "months": entry.filing["months"],
                "received_at": entry.received_at,
                "withdrawn": withdrawn,
            }
            for entry, withdrawn in page
            if entry.filing
        ]
        return {"sender": sender, "items": items, "next": following and "-".join(map(str, following))}

    @router.post("/v1/directory", openapi_extra={"requestBody": {"content": _FILE}})
    async def load_directory(request: Request) -> dict[str, int]:
        """Adds or replaces issuers (`issuer`, `name`, `name_th`, `group`, `sector`), from JSON or a table."""
        key = await authorise_writer(store, request)
        try:
            listings = listings_of(await bodies.read(request, read_directory))
        except ValueError as error:
            raise HTTPException(422, f"Nothing was loaded: {error}") from None
        if barred := [listing.issuer for listing in listings if key and not key.may_write(listing.issuer)]:
            raise HTTPException(403, f"This key may not write for {', '.join(barred[:10])}.")
        await put_listings(store, listings)
        return {"issuers": len(listings)}

    return router
