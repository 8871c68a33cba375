"""The pages for people: rendered on the server, and kept live by a few small scripts."""

from fastapi import APIRouter

from peerline.service.shell import Service
from peerline_portal.lookups import Lookups
from peerline_portal.pages.assets import asset_routes
from peerline_portal.pages.explanation import add_explanation
from peerline_portal.pages.issuer import add_issuer
from peerline_portal.pages.overview import add_overview
from peerline_portal.pages.rendering import PageRoute
from peerline_portal.pages.screen import add_screen
from peerline_portal.pages.search import add_search
from peerline_portal.pages.sector import add_sector
from peerline_portal.pages.summary import add_summary
from peerline_portal.pages.supplement import add_supplement
from peerline_portal.pages.upload import add_upload
from peerline_portal.pages.watch import add_watch
from peerline_portal.pages.what_if import add_what_if
from peerline_portal.pages.withdraw import add_withdraw


def add_pages(service: Service, lookups: Lookups) -> None:
    router = APIRouter(include_in_schema=False, route_class=PageRoute)
    # A page with a fixed name goes before the one that would take that name for a period or a ratio.
    of_an_issuer = add_withdraw, add_issuer, add_summary, add_what_if, add_supplement, add_explanation
    for add in (add_overview, add_sector, add_search, add_screen, add_watch, *of_an_issuer):
        add(router, lookups)
    add_upload(router, takes_filings=bool(service.settings.ingestion_url))
    service.add_reads(router)
    # They hold no data, and the page that asks for a key needs them.
    service.app.include_router(asset_routes())
