"""While an upgrade calculates the results again, they rest on part of the filings. So none is served."""

from starlette.responses import PlainTextResponse
from starlette.types import ASGIApp, Receive, Scope, Send

from peerline.catalogue.wording import Said, in_language
from peerline.service.problems import problem
from peerline.store.client import Store

UPGRADING = Said(
    "Peerline has been upgraded, and is calculating its results again. Try again shortly.",
    "Peerline ได้รับการอัปเกรดและกำลังคำนวณผลใหม่ โปรดลองอีกครั้งในอีกสักครู่",
)
_NO_RESULTS: tuple[str, ...] = ("/healthz", "/readyz", "/metrics", "/openapi.json", "/asyncapi.json", "/static/")
_NO_RESULTS += ("/v1/status", "/v1/events", "/v1/filings")


class NoResultsWhileUpgrading:
    def __init__(self, app: ASGIApp, store: Store) -> None:
        self._app, self._store = app, store

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        store, app = self._store, self._app
        unsure = store.stamped.stage or store.refusal
        if unsure and scope.get("method") in ("GET", "HEAD") and not scope["path"].startswith(_NO_RESULTS):
            await store.watch_stamp()  # it may have ended within the last second
            headers = {"Retry-After": "2"}
            if store.refusal:
                app = problem(503, f"This copy is out of service: {store.refusal}.", headers)
            elif store.stamped.stage and scope["path"].startswith("/v1/"):
                app = problem(503, UPGRADING, headers)
            elif store.stamped.stage:
                app = PlainTextResponse(
                    f"{in_language(UPGRADING, 'th')}\n{UPGRADING}\n", 503, headers | {"Refresh": "2"}
                )
        await app(scope, receive, send)
