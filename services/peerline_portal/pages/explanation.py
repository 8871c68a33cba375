"""Why a ratio has its value. Other pages open this one in a dialog."""

from fastapi import APIRouter, HTTPException, Response

from peerline.engine.explain import explain
from peerline.reports.parameters import Period
from peerline.service.routes import Issuer
from peerline.store.directory import read_listings
from peerline_portal.lookups import Lookups
from peerline_portal.pages.rendering import Viewed, render
from peerline_portal.pages.standings import among_peers
from peerline_portal.parameters import Timed


def add_explanation(router: APIRouter, lookups: Lookups) -> None:
    @router.get("/issuers/{issuer}/{period}/{ratio}")
    async def explanation(view: Viewed, issuer: Issuer, period: Period, ratio: str, when: Timed) -> Response:
        outcome = await lookups.outcome(issuer, period, when)
        if ratio not in outcome.ratio_ids:
            raise HTTPException(404, f"{issuer} has no ratio {ratio[:80]!r}.")
        document, _, placed = await among_peers(lookups, view, outcome, period, when, [ratio])
        return render(
            view,
            "explanation",
            period=period,
            when=when,
            document=document,
            placed=placed[ratio],
            why=explain(outcome, period, ratio, view.lang),
            listings=await read_listings(lookups.store, [document["issuer"]]),
        )
