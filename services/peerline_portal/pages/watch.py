"""What changed for the issuers that the address names. The page's script keeps that list in the browser."""

from typing import Annotated

from fastapi import APIRouter, Query, Response
from fastapi.responses import RedirectResponse

from peerline.catalogue.periods import LATEST
from peerline.reports.parameters import issuers_in
from peerline.store.directory import read_listings, resolve
from peerline_portal.lookups import Lookups
from peerline_portal.pages.rendering import Viewed, render
from peerline_portal.parameters import Timed

_AT_ONCE = 50


def add_watch(router: APIRouter, lookups: Lookups) -> None:
    @router.get("/watch")
    async def watch(
        view: Viewed, when: Timed, issuer: Annotated[list[str], Query(default_factory=list)], cursor: str | None = None
    ) -> Response:
        if len(issuer) > 1:  # the form has added to the list
            return RedirectResponse(view.here(issuer=",".join(issuers_in(issuer))), 303)
        named = issuers_in(issuer)
        news = await lookups.watch(named, when, view.lang, cursor, _AT_ONCE) if named else None
        issuers = list(dict.fromkeys(await resolve(lookups.store, named)))
        book = await lookups.book(LATEST)
        members = {each: member for each in issuers if (member := book.get(each))}
        return render(
            view,
            "watch",
            when=when,
            issuers=issuers,
            members=members,
            listings=await read_listings(lookups.store, issuers),
            news=news,
        )
