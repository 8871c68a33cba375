"""Finds issuers by id or name."""

from typing import Annotated

from fastapi import APIRouter, Query, Response

from peerline.filings.filing import issuer_id
from peerline_portal.lookups import Lookups
from peerline_portal.pages.paging import PageNumber, paged
from peerline_portal.pages.rendering import Viewed, render


def add_search(router: APIRouter, lookups: Lookups) -> None:
    @router.get("/issuers")
    async def search(view: Viewed, q: Annotated[str, Query(max_length=200)] = "", page: PageNumber = 1) -> Response:
        found, wanted = await lookups.issuers(search=q), issuer_id(q)
        # A short ticker is also part of many names, so ids that match go first.
        found.sort(
            key=lambda each: (
                wanted not in (each["issuer"], each["issuer"].rpartition(":")[2]),
                wanted not in each["issuer"],
            )
        )
        return render(view, "search", q=q, listed=paged(found, page))
