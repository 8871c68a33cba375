"""The stylesheet, scripts and fonts, under a path that changes whenever one of them does."""

from hashlib import sha256
from pathlib import Path

from fastapi import APIRouter, HTTPException, Response

_TYPES = {
    ".css": "text/css",
    ".js": "text/javascript",
    ".svg": "image/svg+xml",
    ".txt": "text/plain",
    ".woff2": "font/woff2",
}
_FILES = {
    path.name: (path.read_bytes(), _TYPES[path.suffix])
    for path in sorted(Path(__file__).with_name("static").iterdir())
    if path.suffix in _TYPES
}
_EDITION = sha256(b"".join(content for content, _ in _FILES.values())).hexdigest()[:12]

ASSETS = f"/static/{_EDITION}"


def asset_routes() -> APIRouter:
    router = APIRouter(include_in_schema=False)

    @router.get("/static/{edition}/{name}")
    async def asset(edition: str, name: str) -> Response:
        if name not in _FILES:
            raise HTTPException(404, "There is no such file.")
        content, media_type = _FILES[name]
        # During an upgrade, a page of one release may ask a portal of another.
        caching = "public, max-age=31536000, immutable" if edition == _EDITION else "no-store"
        return Response(content, 200, {"Cache-Control": caching, "X-Content-Type-Options": "nosniff"}, media_type)

    return router
