"""Refuses a query parameter that a route does not take: ignored, `?asof=` would answer with today's figures."""

from collections.abc import Iterator

from fastapi import HTTPException, Request
from fastapi.dependencies.models import Dependant
from fastapi.routing import APIRoute

from peerline.catalogue.wording import unknown


def _names(dependant: Dependant) -> Iterator[str]:
    yield from (parameter.alias for parameter in dependant.query_params)
    for inner in dependant.dependencies:
        yield from _names(inner)


async def only_known_parameters(request: Request) -> None:
    route: APIRoute = request.scope["route"]
    # Pages are reached by links that others decorate. A leading underscore is the custom for defeating a cache.
    if request.scope["query_string"] and route.include_in_schema:
        known = list(_names(route.dependant))
        for name in request.query_params:
            if name not in known and not name.startswith("_"):
                raise HTTPException(422, unknown("query parameter", name, known))
