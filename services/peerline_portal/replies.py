"""Replies that a client can revalidate, and pages of lists."""

import re
from bisect import bisect_right
from collections.abc import Callable, Sequence
from hashlib import sha1
from typing import Any, Generic, TypeVar
from urllib.parse import quote

import orjson
from fastapi import Request, Response
from typing_extensions import TypedDict

T = TypeVar("T")


class Page(TypedDict, Generic[T]):
    items: list[T]
    total: int
    next: str | None


def tagged(request: Request, body: bytes, media_type: str = "application/json") -> Response:
    # From the content: after a rebuild or a restore, a version number could stand for other figures.
    tag = f'"{sha1(body, usedforsecurity=False).hexdigest()[:24]}"'
    headers = {"ETag": tag, "Cache-Control": "no-cache", "X-Content-Type-Options": "nosniff"}
    held = request.headers.get("if-none-match", "")
    if tag in held or held == "*":
        return Response(status_code=304, headers=headers)
    return Response(body, 200, headers, media_type)


def as_json(request: Request, document: Any, damaged: Sequence[str] = ()) -> Response:
    """`damaged` are the issuers that it had to leave out."""
    return tagged(request, orjson.dumps({**document, "damaged": damaged} if damaged else document))


def as_file(request: Request, content: bytes, media_type: str, name: str) -> Response:
    reply, plain = tagged(request, content, media_type), re.sub(r"[^A-Za-z0-9_.-]", "_", name)
    reply.headers["Content-Disposition"] = f"attachment; filename=\"{plain}\"; filename*=UTF-8''{quote(name)}"
    return reply


def page_of(ordered: Sequence[T], key: Callable[[T], str], cursor: str | None, limit: int) -> Page[T]:
    """The cursor is the last key seen, so a list that grows between pages repeats and skips nothing."""
    start = bisect_right(ordered, cursor, key=key) if cursor else 0
    items = list(ordered[start : start + limit])
    return {"items": items, "total": len(ordered), "next": key(items[-1]) if start + limit < len(ordered) else None}
