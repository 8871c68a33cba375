"""Shows what would count in place of a filing. The page's script asks ingestion to withdraw it."""

from fastapi import APIRouter, Response

from peerline.reports.history import filing_history
from peerline.reports.withdrawal import preview_withdrawal
from peerline.service.routes import Issuer, find_filing
from peerline.store.directory import read_listings
from peerline_portal.lookups import Lookups
from peerline_portal.pages.rendering import Viewed, render


def add_withdraw(router: APIRouter, lookups: Lookups) -> None:
    @router.get("/issuers/{issuer}/withdraw")
    async def withdraw(view: Viewed, issuer: Issuer, filing: str) -> Response:
        lookups.heavy()
        entries = await lookups.entries(issuer)
        entry = find_filing(entries, issuer, filing)
        return render(
            view,
            "withdraw",
            issuer=entry.issuer,
            listings=await read_listings(lookups.store, [entry.issuer]),
            version=next(
                each for each in filing_history(entries, language=view.lang) if each["filing_id"] == entry.filing_id
            ),
            preview=preview_withdrawal(entries, entry.filing_id),
        )
