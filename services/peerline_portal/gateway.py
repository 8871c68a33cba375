"""Makes the portal's port the only one that people and senders need."""

import asyncio
import time
from collections.abc import AsyncIterator
from typing import Any, NamedTuple

import aiohttp
import orjson
from fastapi import APIRouter, HTTPException, Request, Response
from prometheus_client.core import Metric
from prometheus_client.parser import text_string_to_metric_families
from starlette.requests import ClientDisconnect
from yarl import URL

from peerline.service.problems import unavailable
from peerline.service.settings import Settings

# Host and Origin go along, because ingestion judges by them where there are no keys.
_SENT_ON = {"host", "origin", "sec-fetch-site", "authorization", "x-api-key", "x-forwarded-for"}
_SENT_ON |= {"content-type", "content-length", "content-encoding"}
_SENT_BACK = ("content-type", "retry-after", "www-authenticate")
_SMALL_BODY = 2**16
_START_PATIENCE = 60
_FAILURES = (aiohttp.ClientError, TimeoutError)


class Reply(NamedTuple):
    status: int
    headers: dict[str, str]
    body: bytes


class _Neighbour:
    """Another service. This is on every filing's way."""

    def __init__(self, address: str) -> None:
        """`address` is a URL, or the path of a socket."""
        self._socket = address if address.startswith("/") else None
        self._url = "http://localhost" if self._socket else address.rstrip("/")
        self._session: aiohttp.ClientSession | None = None

    async def ask(self, method: str, target: str, seconds: float, **message: Any) -> Reply:
        """`target` is sent exactly as it is."""
        if self._session is None:  # it needs the running loop
            connector = aiohttp.UnixConnector(self._socket) if self._socket else None
            self._session = aiohttp.ClientSession(connector=connector, cookie_jar=aiohttp.DummyCookieJar())
        url, timeout = URL(self._url + target, encoded=True), aiohttp.ClientTimeout(connect=seconds, sock_read=seconds)
        async with self._session.request(method, url, timeout=timeout, allow_redirects=False, **message) as reply:
            kept = {name: reply.headers[name] for name in _SENT_BACK if name in reply.headers}
            return Reply(reply.status, kept, await reply.read())

    async def get(self, path: str) -> Reply | None:
        try:
            return await self.ask("GET", path, 5)
        except _FAILURES:
            return None

    async def close(self) -> None:
        if self._session:
            await self._session.close()


async def _body(request: Request) -> bytes | AsyncIterator[bytes] | None:
    """A small body goes on with its headers in one write. A large one is never held here."""
    if request.method != "POST":
        return None
    is_small = int(request.headers.get("content-length", _SMALL_BODY + 1)) <= _SMALL_BODY
    return await request.body() if is_small else request.stream()


class Gateway:
    """Passes senders' requests to ingestion and, under `peerline up`, answers for the other services too."""

    def __init__(self, settings: Settings) -> None:
        self._ingestion = _Neighbour(settings.ingestion_url) if settings.ingestion_url else None
        self._siblings = {socket.rpartition("/")[2]: _Neighbour(socket) for socket in settings.up_siblings}

    def routes(self) -> APIRouter:
        """Plain routes, which spare each filing FastAPI's solving of parameters."""
        router = APIRouter()
        router.add_route("/v1/filings", self._forward, methods=["GET", "POST"])
        router.add_route("/v1/directory", self._forward, methods=["POST"])
        router.add_route("/v1/issuers/{issuer}/filings/{filing_id:path}", self._forward, methods=["DELETE"])
        return router

    async def _forward(self, request: Request) -> Response:
        if self._ingestion is None:
            raise HTTPException(
                404, "This portal takes no filings: send them to ingestion, or set PEERLINE_INGESTION_URL."
            )
        headers = [header for header in request.headers.items() if header[0] in _SENT_ON]
        headers += [("x-forwarded-for", request.client.host)] if request.client else []
        target = b"?".join(filter(None, (request.scope["raw_path"], request.scope["query_string"]))).decode("latin-1")
        try:
            body = await _body(request)
            reply = await self._ingestion.ask(request.method, target, 600, headers=headers, data=body)
        except ClientDisconnect:
            raise HTTPException(400, "The connection closed before the body's end. Nothing was stored.") from None
        except _FAILURES:
            raise unavailable("Ingestion did not answer. Sending the same request again is safe.") from None
        return Response(reply.body, reply.status, reply.headers)

    async def close(self) -> None:
        for neighbour in filter(None, (self._ingestion, *self._siblings.values())):
            await neighbour.close()

    async def _ask(self, path: str) -> dict[str, Reply | None]:
        replies = await asyncio.gather(*(sibling.get(path) for sibling in self._siblings.values()))
        return dict(zip(self._siblings, replies, strict=True))

    async def fault(self) -> str | None:
        for name, reply in (await self._ask("/readyz")).items():
            if reply is None or reply.status != 200:
                return f"{name}: {'not running' if reply is None else orjson.loads(reply.body)['detail']}"
        return None

    async def wait_for_siblings(self) -> None:
        """So that whoever finds the port open can use all of it."""
        deadline = time.monotonic() + _START_PATIENCE
        while None in (await self._ask("/healthz")).values() and time.monotonic() < deadline:  # noqa: ASYNC110
            await asyncio.sleep(0.03)

    async def metrics(self) -> list[Metric]:
        texts = [r.body.decode() for r in (await self._ask("/metrics")).values() if r and r.status == 200]
        return [family for text in texts for family in text_string_to_metric_families(text)]

    async def described(self, own: dict[str, Any]) -> dict[str, Any]:
        """The portal's OpenAPI document, with ingestion's routes in it."""
        reply = self._ingestion and await self._ingestion.get("/openapi.json")
        if not reply or reply.status != 200:
            return own
        other = orjson.loads(reply.body)
        paths = {
            path: other["paths"].get(path, {}) | own["paths"].get(path, {}) for path in other["paths"] | own["paths"]
        }
        schemas = other["components"]["schemas"] | own["components"]["schemas"]
        return own | {"paths": paths, "components": own["components"] | {"schemas": schemas}}
