"""The pages for people: rendered on the server, and kept live by a few small scripts."""

from fastapi import APIRouter

from peerline.service.shell import Service
from peerline_portal.lookups import Lookups
from peerline_portal.pages.assets import asset_routes
from peerline_portal.pages.explanation import add_explanation
from peerline_portal.pages.issuer import add_issuer
from peerline_portal.pages.overview import add_overview
from peerline_portal.pages.rendering import PageRoute
from peerline_portal.pages.search import add_search
from peerline_portal.pages.sector import add_sector
from peerline_portal.pages.upload import add_upload


def add_pages(service: Service, lookups: Lookups) -> None:
    router = APIRouter(include_in_schema=False, route_class=PageRoute)
    for add in (add_overview, add_sector, add_search, add_issuer, add_explanation):
        add(router, lookups)
    add_upload(router, takes_filings=bool(service.settings.ingestion_url))
    service.add_reads(router)
    # They hold no data, and the page that asks for a key needs them.
    service.app.include_router(asset_routes())
