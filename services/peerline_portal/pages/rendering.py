"""Templates into replies, and errors into pages."""

import json
import math
from collections.abc import Awaitable, Callable, Coroutine
from datetime import datetime
from functools import partial
from pathlib import Path
from typing import Annotated, Any

from fastapi import Depends, Request, Response
from fastapi.exceptions import RequestValidationError
from fastapi.responses import RedirectResponse
from fastapi.routing import APIRoute
from jinja2 import Environment, FileSystemLoader, StrictUndefined
from starlette.exceptions import HTTPException

from peerline.catalogue import RATIOS
from peerline.catalogue.periods import LATEST, quarter_period
from peerline.catalogue.wording import Said, amount, in_language
from peerline.reports.covenant_words import limits_in_words, places_for, value_in_words, without_covenants
from peerline.store.connection import is_passing
from peerline_portal.lookups import Lookups
from peerline_portal.pages.assets import ASSETS
from peerline_portal.pages.forms import ADJUSTMENTS
from peerline_portal.pages.measures import MEASURES, OFFERED
from peerline_portal.pages.view import WORDS, View, address, number
from peerline_portal.replies import tagged

_POLICY = (
    "default-src 'none'; script-src 'self'; style-src 'self'; font-src 'self'; img-src 'self'; connect-src 'self'; "
    "base-uri 'none'; form-action 'self'"
)
_ERRORS = {401: "key", 404: "missing", 503: "unavailable"}


def _money(value: float | None) -> str:
    """Four decimals only where the amount is small enough to need them."""
    return amount(value) if value is not None and abs(value) < 100 else number(value).removesuffix(".00")


_TEMPLATES = Environment(
    loader=FileSystemLoader(Path(__file__).with_name("templates")),
    autoescape=True,
    undefined=StrictUndefined,
    trim_blocks=True,
    lstrip_blocks=True,
    auto_reload=False,
)
_TEMPLATES.globals.update(
    ADJUSTMENTS=ADJUSTMENTS,
    ASSETS=ASSETS,
    GRAVE=("negative_equity", "covenant_breached"),
    LATEST=LATEST,
    MEASURES=MEASURES,
    OFFERED=OFFERED,
    RATIOS=RATIOS,
    WORDS=WORDS,
    address=address,
    limits_in_words=limits_in_words,
    quarter_period=quarter_period,
    without_covenants=without_covenants,
)
_TEMPLATES.filters.update(
    number=number,
    amount=lambda value: "–" if value is None else amount(value),
    money=_money,
    millions=lambda value: _money(math.floor(value / 1e4) / 100),  # down, so that a capacity is never overstated
    moment=datetime.fromisoformat,
    tested_value=value_in_words,
    headroom=lambda covenant: number(covenant["headroom"], places_for(covenant)),
    json=partial(json.dumps, ensure_ascii=False),
)


async def _view(request: Request) -> View:
    return View(request)


Viewed = Annotated[View, Depends(_view)]


def render(view: View, template: str, status: int = 200, *, framed: bool = False, **content: Any) -> Response:
    content |= {"v": view, "t": view.say, "damaged": Lookups.damaged()}
    body = _TEMPLATES.get_template(f"{template}.html").render(content).encode()
    reply = tagged(view.request, body, "text/html") if status == 200 else Response(body, status, None, "text/html")
    reply.headers.update(
        {
            "Content-Security-Policy": _POLICY if framed else f"{_POLICY}; frame-ancestors 'none'",
            "Cache-Control": "no-cache",
            "X-Content-Type-Options": "nosniff",
            "Referrer-Policy": "same-origin",
            "Vary": "Accept-Language",
        }
    )
    return reply


def error_page(request: Request, error: HTTPException) -> Response:
    view, status = View(request), error.status_code
    kind = _ERRORS.get(status, "broken" if status >= 500 else "address")
    framed, detail = request.scope["path"].startswith("/embed/"), in_language(error.detail, view.lang)
    reply = render(view, "error", status, framed=framed, bare=framed, kind=kind, detail=detail)
    reply.headers.update(error.headers or {})
    return reply


async def _answer(request: Request, handler: Callable[[Request], Awaitable[Response]]) -> Response:
    if any(value == "" for _, value in request.query_params.multi_items()):  # a form's empty fields
        return RedirectResponse(View(request).here(), 303)
    try:
        return await handler(request)
    except HTTPException as error:
        return error_page(request, error)
    except RequestValidationError as error:
        faults = (f"{fault['loc'][-1]}: {fault['msg'].removeprefix('Value error, ')}" for fault in error.errors())
        return error_page(request, HTTPException(422, "; ".join(faults)))
    except Exception as error:
        if not is_passing(error):
            raise
        return error_page(request, HTTPException(503, Said("The store is unavailable.", "ติดต่อฐานข้อมูลไม่ได้")))


class PageRoute(APIRoute):
    """Answers a person with a page where a program would get a problem document."""

    def get_route_handler(self) -> Callable[[Request], Coroutine[Any, Any, Response]]:
        handler = super().get_route_handler()

        async def answer(request: Request) -> Response:
            return await _answer(request, handler)

        return answer
