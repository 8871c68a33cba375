"""Serve ratios, benchmarks, events and pages from the store."""

from peerline.service.conventions import allow_origins
from peerline.service.routes import shared_routes
from peerline.service.settings import Settings
from peerline.service.shell import Service
from peerline_portal.benchmark_routes import benchmark_routes
from peerline_portal.export_routes import add_export
from peerline_portal.feed import add_feed
from peerline_portal.gateway import Gateway
from peerline_portal.issuer_routes import issuer_routes
from peerline_portal.lookups import Lookups
from peerline_portal.pages import add_pages


def build(settings: Settings) -> Service:
    service = Service("portal", settings)
    lookups, gateway = Lookups(service.store), Gateway(settings)
    service.others = gateway
    service.before_serving.append(gateway.wait_for_siblings)
    service.add_reads(benchmark_routes(lookups, public=not settings.private_reads))
    service.add_reads(issuer_routes(lookups))
    service.add_reads(shared_routes(service.store))
    service.app.include_router(gateway.routes())
    add_feed(service, lookups)
    add_export(service, lookups)
    add_pages(service, lookups)
    allow_origins(service.app, settings.cors_origins)
    return service
