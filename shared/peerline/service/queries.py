"""Refuses a query that would be half ignored: with `?asof=` passed over, a route would give today's figures."""

from collections.abc import Iterator, Sequence
from typing import Annotated, Any, get_args, get_origin

from fastapi import HTTPException, Query, Request
from fastapi.dependencies.models import Dependant
from fastapi.routing import APIRoute

from peerline.catalogue.wording import unknown

# For `issuer`, wherever it filters.
Issuers = Annotated[list[str] | None, Query(description="Ids or aliases, repeated or separated by commas")]


def _parameters(dependant: Dependant) -> Iterator[tuple[str, Any]]:
    yield from ((parameter.alias, parameter.field_info.annotation) for parameter in dependant.query_params)
    for inner in dependant.dependencies:
        yield from _parameters(inner)


def _takes_several(annotation: Any) -> bool:
    kind = get_origin(annotation) or annotation
    return kind in (list, tuple, set, Sequence) or any(map(_takes_several, get_args(annotation)))


async def only_known_parameters(request: Request) -> None:
    route: APIRoute = request.scope["route"]
    # Pages are reached by links that others decorate. A leading underscore is the custom for defeating a cache.
    if request.scope["query_string"] and route.include_in_schema:
        known, query = dict(_parameters(route.dependant)), request.query_params
        for name in query:
            if name.startswith("_"):
                continue
            if name not in known:
                raise HTTPException(422, unknown("query parameter", name, known))
            if len(set(query.getlist(name))) > 1 and not _takes_several(known[name]):
                raise HTTPException(422, f"{name}: takes one value, and was given several; ask for each in turn")
