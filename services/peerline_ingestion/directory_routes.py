"""Loads the issuer directory."""

from typing import NotRequired

from fastapi import APIRouter, Depends, HTTPException, Request
from typing_extensions import TypedDict

from peerline.catalogue.wording import Language, in_language
from peerline.filings.directory import Directory, ids_of, listings_of
from peerline.readers.directory import directory_warnings, read_directory
from peerline.service.access import authorise_writer
from peerline.service.queries import only_known_parameters
from peerline.store.aliases import move_filings
from peerline.store.client import Store
from peerline.store.directory import put_listings
from peerline_ingestion.intake import may_write
from peerline_ingestion.request_bodies import BodyReader

FILE = {"application/octet-stream": {"schema": {"type": "string", "format": "binary"}}}


class Loaded(TypedDict):
    issuers: int
    moved: NotRequired[int]
    """How many filings moved from an alias to its issuer, if any."""
    warnings: NotRequired[list[str]]


def directory_routes(store: Store, bodies: BodyReader) -> APIRouter:
    router = APIRouter(tags=["filings"], dependencies=[Depends(only_known_parameters)])

    @router.post("/v1/directory", openapi_extra={"requestBody": {"content": FILE}})
    async def load_directory(request: Request, lang: Language = "en") -> Loaded:
        """Adds or replaces issuers, from JSON or a table. Filings that are stored under an alias move to its issuer."""
        key = await authorise_writer(store, request)

        def within_the_key(before: Directory) -> None:
            # An alias takes over an id's filings, past and future, so the key must cover that id already.
            if barred := [name for each in listings for name in ids_of(each) if not may_write(key, name, before)]:
                raise HTTPException(403, f"This key may not write for {', '.join(barred[:10])}.")

        try:
            listings = listings_of(await bodies.read(request, read_directory))
            stored = await put_listings(store, listings, within_the_key)
        except ValueError as error:
            raise HTTPException(422, f"Nothing was loaded: {error}") from None
        moved, faults = await move_filings(store, stored)
        loaded: Loaded = {"issuers": len(listings)}
        if moved:
            loaded["moved"] = moved
        if warnings := [*faults, *directory_warnings(stored)]:
            loaded["warnings"] = [in_language(warning, lang) for warning in warnings]
        return loaded

    return router
