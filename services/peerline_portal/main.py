"""Serve ratios, benchmarks, events and pages from the store."""

from fastapi import HTTPException, Request, Response

from peerline.service.conventions import allow_origins
from peerline.service.routes import shared_routes
from peerline.service.settings import Settings
from peerline.service.shell import Service
from peerline_portal.analyst_routes import analyst_routes
from peerline_portal.benchmark_routes import benchmark_routes
from peerline_portal.export_routes import export_routes
from peerline_portal.feed import add_feed
from peerline_portal.gateway import Gateway
from peerline_portal.issuer_routes import issuer_routes
from peerline_portal.lookups import Lookups
from peerline_portal.pages import add_pages
from peerline_portal.pages.rendering import error_page
from peerline_portal.workers import HeavyWork, Workers


def add_calculations(service: Service, lookups: Lookups) -> None:
    """The routes that a worker has too."""
    service.add_reads(benchmark_routes(lookups, public=not service.settings.private_reads))
    for routes in (issuer_routes, analyst_routes, export_routes):
        service.add_reads(routes(lookups))
    add_pages(service, lookups)


def _add_workers(service: Service) -> None:
    workers = Workers(service.settings)

    async def in_a_worker(request: Request, _: Exception) -> Response:
        try:
            return await workers.answer(request)
        except HTTPException as busy:
            if request.scope["route"].include_in_schema:
                raise
            return error_page(request, busy)

    service.app.add_exception_handler(HeavyWork, in_a_worker)
    service.tasks.append(workers.run)


def build(settings: Settings) -> Service:
    service = Service("portal", settings)
    lookups, gateway = Lookups(service.store), Gateway(settings)
    service.others = gateway
    service.before_serving.append(gateway.wait_for_siblings)
    service.app.include_router(gateway.routes())  # first, since routes are tried in turn
    add_calculations(service, lookups)
    service.add_reads(shared_routes(service.store))
    add_feed(service, lookups)
    _add_workers(service)
    allow_origins(service.app, settings.cors_origins)
    return service
