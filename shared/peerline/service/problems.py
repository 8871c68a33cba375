"""Errors as RFC 9457 problem documents."""

import logging
from collections.abc import Mapping, Sequence
from http import HTTPStatus

import orjson
from fastapi import FastAPI, Request, Response
from fastapi.exceptions import RequestValidationError
from redis.exceptions import RedisClusterException, RedisError
from starlette.exceptions import HTTPException
from typing_extensions import TypedDict

from peerline.filings.entries import DamagedEntryError
from peerline.store.connection import UnavailableError, is_passing

log = logging.getLogger(__name__)


class Problem(TypedDict):
    type: str
    title: str
    status: int
    detail: str


def problem(status: int, detail: str, headers: Mapping[str, str] | None = None) -> Response:
    detail = detail.encode(errors="backslashreplace").decode()
    body: Problem = {"type": "about:blank", "title": HTTPStatus(status).phrase, "status": status, "detail": detail}
    return Response(orjson.dumps(body), status, headers, "application/problem+json")


def unavailable(detail: str, status: int = 503, retry_after: int = 1) -> HTTPException:
    return HTTPException(status, detail, {"Retry-After": str(retry_after)})


def _named(location: Sequence[str | int]) -> str | int:
    """The parameter, and not the position among its values."""
    return next((part for part in reversed(location) if isinstance(part, str)), location[-1])


async def _as_problem(request: Request, error: Exception) -> Response:
    if isinstance(error, HTTPException):
        return problem(error.status_code, error.detail, error.headers)
    if isinstance(error, RequestValidationError):
        faults = (f"{_named(fault['loc'])}: {fault['msg'].removeprefix('Value error, ')}" for fault in error.errors())
        return problem(422, "; ".join(faults))
    if isinstance(error, DamagedEntryError):  # no Retry-After: it lasts until an operator restores the entry
        log.error("a filing log is damaged", extra={"cause": str(error)})
        return problem(503, str(error))
    if is_passing(error):
        log.warning("Redis is unavailable", extra={"cause": f"{type(error).__name__}: {error}"})
        why = f": {str(error).rstrip('.')}" if isinstance(error, UnavailableError) else ""
        return problem(
            503, f"The store is unavailable{why}. Sending the same request again is safe.", {"Retry-After": "1"}
        )
    log.error("a request failed", exc_info=error, extra={"path": request.url.path})
    # The server drops the connection after an unexpected error. Unwarned, the client would send its next request on it.
    return problem(500, "An internal error, which has been logged.", {"Connection": "close"})


def answer_with_problems(app: FastAPI) -> None:
    expected = (HTTPException, RequestValidationError, DamagedEntryError, RedisError, RedisClusterException, OSError)
    for kind in (*expected, Exception):
        app.add_exception_handler(kind, _as_problem)
