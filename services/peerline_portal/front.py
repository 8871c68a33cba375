"""Makes the portal's port the only one that people and senders need."""

import asyncio
import time
from typing import Any

import httpx
from fastapi import APIRouter, HTTPException, Request, Response
from prometheus_client.core import Metric
from prometheus_client.parser import text_string_to_metric_families
from starlette.requests import ClientDisconnect

from peerline.limits import BODY_TOO_LARGE, MAX_BODY_BYTES
from peerline.service.problems import unavailable
from peerline.service.settings import Settings

# Host and Origin go along, because ingestion judges by them where there are no keys.
_SENT_ON = {b"host", b"origin", b"sec-fetch-site", b"authorization", b"x-api-key", b"x-forwarded-for"}
_SENT_ON |= {b"content-type", b"content-length", b"content-encoding"}
_SENT_BACK = ("content-type", "retry-after", "www-authenticate")
_START_PATIENCE = 60


def _client(address: str, timeout: float) -> httpx.AsyncClient:
    """`address` is a URL, or the path of a socket."""
    is_socket = address.startswith("/")
    # Loading the certificates takes longer than the rest of the portal's start.
    transport = httpx.AsyncHTTPTransport(uds=address if is_socket else None, verify=address.startswith("https"))
    return httpx.AsyncClient(
        base_url="http://localhost" if is_socket else address, transport=transport, timeout=timeout, trust_env=False
    )


class Front:
    """Passes senders' requests to ingestion and, under `peerline up`, answers for the other services too."""

    def __init__(self, settings: Settings) -> None:
        self._ingestion = _client(settings.ingestion_url, 600) if settings.ingestion_url else None
        self._siblings = {socket.rpartition("/")[2]: _client(socket, 5) for socket in settings.up_siblings}

    def routes(self) -> APIRouter:
        router = APIRouter(include_in_schema=False)
        router.add_api_route("/v1/filings", self._forward, methods=["GET", "POST"])
        router.add_api_route("/v1/directory", self._forward, methods=["POST"])
        router.add_api_route("/v1/issuers/{issuer}/filings/{filing_id:path}", self._forward, methods=["DELETE"])
        return router

    async def _forward(self, request: Request) -> Response:
        if self._ingestion is None:
            raise HTTPException(
                404, "This portal takes no filings: send them to ingestion, or set PEERLINE_INGESTION_URL."
            )
        # Ingestion's own refusal would be heard only after the whole body had been passed on.
        if int(request.headers.get("content-length", 0)) > MAX_BODY_BYTES:
            raise HTTPException(413, BODY_TOO_LARGE)
        headers = [header for header in request.headers.raw if header[0] in _SENT_ON]
        headers += [(b"x-forwarded-for", request.client.host.encode())] if request.client else []
        target = httpx.URL(raw_path=b"?".join(filter(None, (request.scope["raw_path"], request.scope["query_string"]))))
        body = request.stream() if request.method == "POST" else None
        try:
            reply = await self._ingestion.request(request.method, target, headers=headers, content=body)
        except (httpx.TransportError, ClientDisconnect):
            raise unavailable("Ingestion did not answer. Sending the same request again is safe.") from None
        kept = {name: reply.headers[name] for name in _SENT_BACK if name in reply.headers}
        return Response(reply.content, reply.status_code, kept)

    async def _ask(self, path: str) -> dict[str, httpx.Response | None]:
        async def ask(client: httpx.AsyncClient) -> httpx.Response | None:
            try:
                return await client.get(path)
            except httpx.TransportError:
                return None

        return dict(zip(self._siblings, await asyncio.gather(*map(ask, self._siblings.values())), strict=True))

    async def fault(self) -> str | None:
        for name, reply in (await self._ask("/readyz")).items():
            if reply is None or reply.is_error:
                return f"{name}: {'not running' if reply is None else reply.json()['detail']}"
        return None

    async def wait_for_siblings(self) -> None:
        """So that whoever finds the port open can use all of it."""
        deadline = time.monotonic() + _START_PATIENCE
        while None in (await self._ask("/healthz")).values() and time.monotonic() < deadline:  # noqa: ASYNC110
            await asyncio.sleep(0.03)

    async def metrics(self) -> list[Metric]:
        texts = [reply.text for reply in (await self._ask("/metrics")).values() if reply and reply.is_success]
        return [family for text in texts for family in text_string_to_metric_families(text)]

    async def described(self, own: dict[str, Any]) -> dict[str, Any]:
        """The portal's OpenAPI document, with ingestion's routes in it."""
        if self._ingestion is None:
            return own
        try:
            other = (await self._ingestion.get("/openapi.json", timeout=5)).raise_for_status().json()
        except httpx.HTTPError:
            return own
        paths = {
            path: other["paths"].get(path, {}) | own["paths"].get(path, {}) for path in other["paths"] | own["paths"]
        }
        schemas = other["components"]["schemas"] | own["components"]["schemas"]
        return own | {"paths": paths, "components": own["components"] | {"schemas": schemas}}
