"""The routes that need a sender's key."""

import asyncio
from collections.abc import AsyncIterator, Sequence
from datetime import datetime
from typing import Annotated, Any, NotRequired

import orjson
from fastapi import APIRouter, Depends, HTTPException, Query, Request, Response
from typing_extensions import TypedDict

from peerline.catalogue.wording import Language
from peerline.filings.drafts import Draft
from peerline.filings.filing import Filing
from peerline.filings.receipts import Candidate, Receipts, apply_defaults, tally, translated
from peerline.readers import read
from peerline.reports.withdrawal import Withdrawal, preview_withdrawal
from peerline.service.access import authorise_sender, authorise_writer
from peerline.service.queries import only_known_parameters
from peerline.service.routes import NamedIssuer, no_filing
from peerline.service.shell import Service
from peerline.store.aliases import locate
from peerline.store.directory import find_listings
from peerline.store.log import read_log
from peerline.store.sent import sent_by
from peerline_ingestion.directory_routes import FILE
from peerline_ingestion.intake import Intake, may_write
from peerline_ingestion.pressure import Pressure
from peerline_ingestion.request_bodies import BodyReader

# Past this many refusals, their receipts may be only so many times the size of what was refused.
_REFUSALS_ALWAYS_ANSWERED, _MOST_TIMES = 500, 12
_DEFAULTED = ("issuer", "group", "sector", "supplement", "reason")  # these may have come from the query

_FILING = {"$ref": "#/components/schemas/Filing"}
_FILINGS = {"application/json": {"schema": {"oneOf": [_FILING, {"type": "array", "items": _FILING}]}}, **FILE}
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
    damaged: NotRequired[list[str]]
    """Issuers whose filings are left out of this page, because their logs are damaged."""


def _describe_filing(service: Service) -> None:
    """The body is read by content, not by FastAPI, so its schema is added by hand."""
    generate = service.app.openapi

    def with_filing() -> dict[str, Any]:
        document, schema = generate(), Filing.model_json_schema(ref_template="#/components/schemas/{model}")
        document["components"]["schemas"] |= {**schema.pop("$defs"), "Filing": schema}
        return document

    service.app.openapi = with_filing  # type: ignore[method-assign]


async def _gathered(chunks: AsyncIterator[list[Candidate]], drafts: Sequence[Draft], stores: bool) -> list[Candidate]:
    """Gives up on a body that is hardly filings at all, whose receipts would dwarf it."""
    candidates: list[Candidate] = []
    refused, excess = 0, 0
    async for chunk in chunks:
        for position, candidate in enumerate(chunk, len(candidates)):
            if errors := candidate.receipt["errors"]:
                refused += 1
                sent = [value for name, value in drafts[position].fields.items() if name not in _DEFAULTED]
                excess += len(str(candidate.receipt)) - _MOST_TIMES * len(str(sent))
                example = errors[0]
        candidates += chunk
        if refused > _REFUSALS_ALWAYS_ANSWERED and excess > 0 and len(candidates) < len(drafts):
            kept = (
                f" The other {len(candidates) - refused:,} were kept." if stores and refused < len(candidates) else ""
            )
            raise HTTPException(
                422,
                f"{refused:,} of the first {len(candidates):,} filings were refused, so the rest were not looked at."
                f"{kept} The last: {example}",
            )
    return candidates


def sender_routes(service: Service, intake: Intake, bodies: BodyReader) -> APIRouter:
    router, store = APIRouter(tags=["filings"], dependencies=[Depends(only_known_parameters)]), service.store
    pressure = Pressure(store, service.settings)
    _describe_filing(service)

    @router.post(
        "/v1/filings", status_code=202, responses=_ANSWERS, openapi_extra={"requestBody": {"content": _FILINGS}}
    )
    async def submit(
        request: Request,
        issuer: str | None = None,
        group: str | None = None,
        sector: str | None = None,
        supplement: bool = False,
        reason: str | None = None,
        dry_run: bool = False,
        lang: Language = "en",
    ) -> Response:
        """Takes JSON, NDJSON or any readable file. Parameters fill in what it does not say. Repeating is safe."""
        key = await authorise_writer(store, request)
        if not dry_run:
            await pressure.check()
        drafts = await bodies.read(request, read)
        apply_defaults(drafts, issuer, group, sector, supplement, reason)
        if dry_run:
            candidates = await _gathered(intake.preview(drafts, key), drafts, stores=False)
        else:
            pressure.taken(len(drafts))
            candidates = await _gathered(intake.take(drafts, key.sender if key else None, key), drafts, stores=True)
        answer = tally([translated(candidate.receipt, lang) for candidate in candidates])
        status = 409 if any(candidate.conflict for candidate in candidates) else 422 if answer["rejected"] else 202
        return Response(orjson.dumps(answer), 200 if dry_run else status, media_type="application/json")

    @router.delete(
        "/v1/issuers/{issuer}/filings/{filing_id:path}",
        status_code=202,
        response_model=dict[str, str],
        responses={200: {"model": Withdrawal, "description": "A dry run: what would count instead"}},
    )
    async def withdraw(request: Request, issuer: NamedIssuer, filing_id: str, dry_run: bool = False) -> Any:
        """The filing stops counting and stays readable. Its id cannot be used again."""
        key = await authorise_writer(store, request)
        issuer, filing_id = await locate(store, issuer, filing_id)
        if not may_write(key, issuer, await find_listings(store, [issuer])):
            raise HTTPException(403, f"This key may not write for {issuer}.")
        if dry_run:
            entries = (await read_log(store, issuer)).entries
            if not any(entry.filing_id == filing_id for entry in entries):
                raise no_filing(issuer, filing_id)
            preview = await asyncio.to_thread(preview_withdrawal, entries, filing_id)
            return Response(orjson.dumps(preview), media_type="application/json")
        match await intake.withdraw(issuer, filing_id, key.sender if key else None):
            case "unknown":
                raise no_filing(issuer, filing_id)
            case "moved":
                raise HTTPException(409, f"This filing has moved from {issuer} to another issuer; withdraw it there.")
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
        page = await sent_by(store, sender, (partition, offset), limit)
        items: list[Held] = [
            {
                "issuer": entry.issuer,
                "filing_id": entry.filing_id,
                "period_end": entry.filing["period_end"],
                "months": entry.filing["months"],
                "received_at": entry.received_at,
                "withdrawn": withdrawn,
            }
            for entry, withdrawn in page.filings
            if entry.filing
        ]
        answer: HeldPage = {"sender": sender, "items": items, "next": page.next and "-".join(map(str, page.next))}
        if page.damaged:
            answer["damaged"] = sorted(page.damaged)
        return answer

    return router
