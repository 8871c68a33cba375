"""Reads that both ingestion and the portal serve."""

from contextlib import suppress
from datetime import datetime
from typing import Annotated, Any

from fastapi import APIRouter, Depends, HTTPException, Path, Request
from pydantic import AfterValidator, TypeAdapter, ValidationError
from typing_extensions import TypedDict

from peerline.catalogue.periods import BANGKOK
from peerline.filings.entries import FORMAT_VERSION, Entry
from peerline.filings.filing import issuer_id
from peerline.reports.parameters import Moment
from peerline.store.aliases import issuer_at, locate
from peerline.store.client import Store
from peerline.store.log import read_log
from peerline.store.progress import Backlog, read_progress

NamedIssuer = Annotated[str, Path(), AfterValidator(issuer_id)]  # which may be an alias

_MOMENT: TypeAdapter[datetime] = TypeAdapter(Moment)


async def _resolved(request: Request, issuer: NamedIssuer) -> str:
    known_at = None
    if given := request.query_params.get("known_at"):
        with suppress(ValidationError):  # a route that takes it will say what is wrong
            known_at = _MOMENT.validate_python(given)
    return await issuer_at(request.app.state.store, issuer, known_at)


Issuer = Annotated[str, Depends(_resolved)]


class Status(TypedDict):
    caught_up: bool
    filings: int
    withdrawals: int
    backlog: int
    dead_letters: int
    groups: dict[str, Backlog]
    partitions: int
    format: int


def no_filing(issuer: str, filing_id: str) -> HTTPException:
    return HTTPException(404, f"{issuer} has no filing {filing_id!r}.")


def find_filing(entries: list[Entry], issuer: str, filing_id: str) -> Entry:
    """By its id, or else by the one that it had under an alias."""
    filed = [entry for entry in entries if entry.filing]
    moved = (entry for entry in filed if entry.moved_from and entry.moved_from.filing_id == filing_id)
    if found := next((entry for entry in filed if entry.filing_id == filing_id), None) or next(moved, None):
        return found
    raise no_filing(issuer, filing_id)


def withdrawn_at(entries: list[Entry], filing_id: str) -> datetime | None:
    return next((entry.received_at for entry in entries if entry.filing_id == filing_id and not entry.filing), None)


def shared_routes(store: Store) -> APIRouter:
    router = APIRouter()

    @router.get("/v1/status", tags=["operations"])
    async def status() -> Status:
        """`caught_up` is true only once every accepted filing is in the benchmarks."""
        progress = await read_progress(store)
        return {
            "caught_up": progress.caught_up,
            "filings": progress.filings,
            "withdrawals": progress.withdrawals,
            "backlog": progress.waiting,
            "dead_letters": sum(backlog.dead_letters for backlog in progress.groups.values()),
            "groups": progress.groups,
            "partitions": len(store.partitions),
            "format": FORMAT_VERSION,
        }

    @router.get("/v1/issuers/{issuer}/filings/{filing_id:path}", tags=["filings"])
    async def filing(issuer: NamedIssuer, filing_id: str) -> dict[str, Any]:
        """The filing as stored, with `received_at`, `sender`, `filed_at_assumed` and `withdrawn_at`."""
        issuer, filing_id = await locate(store, issuer, filing_id)
        entries = (await read_log(store, issuer)).entries
        entry = find_filing(entries, issuer, filing_id)
        stored = entry.filing or {}
        return {
            **stored,
            "filing_id": entry.filing_id,
            "filed_at": entry.filed_at.astimezone(BANGKOK),
            "filed_at_assumed": "filed_at" not in stored,
            "received_at": entry.received_at,
            "sender": entry.sender,
            "withdrawn_at": withdrawn_at(entries, entry.filing_id),
            **({"moved_from": entry.moved_from._asdict()} if entry.moved_from else {}),
        }

    return router
