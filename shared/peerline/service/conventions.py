"""What clients and proxies expect of every route: HEAD, the scheme that the caller used, and CORS."""

from collections.abc import Sequence

from fastapi import FastAPI
from starlette.middleware.cors import CORSMiddleware
from starlette.types import ASGIApp, Message, Receive, Scope, Send


class Conventions:
    def __init__(self, app: ASGIApp) -> None:
        self._app = app

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        if scope["type"] == "http":
            # Anyone may claim this: it shapes only the links and redirects in their own reply.
            forwarded = next((value for name, value in scope["headers"] if name == b"x-forwarded-proto"), b"")
            if forwarded.partition(b",")[0].strip().lower() == b"https":
                scope["scheme"] = "https"
            if scope["method"] == "HEAD":
                scope, send = {**scope, "method": "GET"}, _headers_only(send)
        await self._app(scope, receive, send)


def _headers_only(send: Send) -> Send:
    """Ends the reply at its headers, which also ends one that would stream for ever."""

    async def sending(message: Message) -> None:
        if message["type"] == "http.response.start":
            await send(message)
            await send({"type": "http.response.body", "body": b""})

    return sending


def allow_origins(app: FastAPI, origins: Sequence[str]) -> None:
    """Lets pages of these origins read."""
    if origins:
        app.add_middleware(
            CORSMiddleware,
            allow_origins=origins,
            allow_methods=["GET", "HEAD"],
            allow_headers=["Authorization", "X-API-Key", "If-None-Match", "Last-Event-ID", "Cache-Control"],
            expose_headers=["ETag", "Retry-After", "Content-Disposition"],
        )
