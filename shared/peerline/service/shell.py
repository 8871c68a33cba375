"""One service's process: its HTTP application, its background work and its health."""

import asyncio
import contextlib
import logging
import signal
from collections.abc import Awaitable, Callable, Coroutine, Iterator
from importlib.metadata import version
from typing import Any, Protocol

import uvicorn
from fastapi import APIRouter, Depends, FastAPI, Request, Response
from prometheus_client import CONTENT_TYPE_PLAIN_0_0_4
from prometheus_client.core import Metric
from redis.exceptions import RedisClusterException, RedisError

from peerline.service.access import authorise_reader
from peerline.service.connections import KEEP_ALIVE, Connections, raise_descriptor_limit
from peerline.service.conventions import Conventions
from peerline.service.disk import Disk, disk_fault
from peerline.service.metrics import collect, exposition
from peerline.service.openapi import completed
from peerline.service.problems import Problem, answer_with_problems, unavailable
from peerline.service.queries import only_known_parameters
from peerline.service.settings import Settings, store_for
from peerline.service.upgrading import UPGRADING, NoResultsWhileUpgrading
from peerline.store import keys
from peerline.store.connection import is_passing
from peerline.store.maintenance.upgrade import keep_upgraded
from peerline.store.queue_reader import back_off
from peerline.store.roll_call import LISTEN_EVERY, Answer, answer
from peerline.store.tasks import end_tasks

log = logging.getLogger(__name__)

PORTS = {"portal": 8000, "ingestion": 8001, "ratio": 8002, "benchmark": 8003}


class _Server(uvicorn.Server):
    @contextlib.contextmanager
    def capture_signals(self) -> Iterator[None]:
        yield  # the service handles them, so that it stops its own work too


class Others(Protocol):
    """The services that are reached through this one's port."""

    async def fault(self) -> str | None: ...
    async def metrics(self) -> list[Metric]: ...
    async def described(self, own: dict[str, Any]) -> dict[str, Any]: ...
    async def close(self) -> None: ...


class Service:
    def __init__(self, name: str, settings: Settings) -> None:
        self.name, self.settings, self.store = name, settings, store_for(settings)
        self.app = FastAPI(
            title="Peerline",
            version=version("peerline"),
            openapi_url=None,  # served below; this also drops FastAPI's pages, which load scripts from outside
            responses={"4XX": {"model": Problem, "description": "An RFC 9457 problem document"}},
        )
        self.before_serving: list[Callable[[], Awaitable[None]]] = []  # once the store is open; may refuse to start
        self.tasks: list[Callable[[], Coroutine[None, None, None]]] = []  # run until the service stops
        self.faults: list[Callable[[], str | None]] = []  # each gives a reason why the service is not ready
        self.others: Others | None = None
        self.on_stop: list[Callable[[], None]] = []  # before open requests are waited for
        self.app.state.store = self.store
        answer_with_problems(self.app)
        self.app.add_middleware(NoResultsWhileUpgrading, store=self.store)
        self.app.add_middleware(Conventions)
        self.app.include_router(self._operations())

    def add_reads(self, router: APIRouter) -> None:
        """Routes that are public unless the settings say otherwise."""

        async def has_a_key(request: Request) -> None:
            await authorise_reader(self.store, request)

        guards = [Depends(has_a_key)] if self.settings.private_reads else []
        self.app.include_router(router, dependencies=[*guards, Depends(only_known_parameters)])

    async def fault(self) -> str | None:
        folder = self.settings.redis_folder
        try:
            async with asyncio.timeout(2):
                await self.store.redis.exists(keys.META)
        except Exception as error:
            return disk_fault(folder, redis_failed=True) or f"Redis is unavailable ({type(error).__name__})"
        return self.store.refusal or disk_fault(folder) or next(filter(None, (fault() for fault in self.faults)), None)

    async def _answer(self) -> Answer:
        disk = Disk.of(self.settings.redis_folder)
        return Answer(self.name, await self.fault(), disk.ratio if disk else 0)

    async def _watch_store(self) -> None:
        """Stops this service's work once another release has taken the store over, and answers `peerline status`."""
        while True:
            await asyncio.sleep(LISTEN_EVERY)
            await self.store.watch_stamp()
            with contextlib.suppress(RedisError, RedisClusterException, OSError):
                await answer(self.store, self._answer)

    async def _keep_upgraded(self) -> None:
        await keep_upgraded(self.store, max(3, 2 * self.settings.reclaim_after))

    def _operations(self) -> APIRouter:
        router = APIRouter(tags=["operations"])

        @router.get("/healthz")
        async def health() -> dict[str, str]:
            """The process is alive."""
            return {"status": "ok"}

        @router.get("/readyz")
        async def readiness() -> dict[str, str]:
            """Redis answers and the service's streams are being read."""
            if fault := await self.fault() or (self.others and await self.others.fault()):
                raise unavailable(fault)
            # A single service must not wait for the others, which may be started after it.
            if self.settings.up_siblings and self.store.stamped.stage:
                raise unavailable(UPGRADING)
            return {"status": "ready"}

        @router.get("/metrics", response_class=Response)
        async def metrics() -> Response:
            """In Prometheus's text format."""
            families = await collect(self.store, self.name, await self.fault() is None, self.settings.redis_folder)
            families += await self.others.metrics() if self.others else []
            return Response(exposition(families), media_type=CONTENT_TYPE_PLAIN_0_0_4)

        @router.get("/openapi.json", include_in_schema=False)
        async def openapi() -> dict[str, Any]:
            own = self.app.openapi()
            return completed(await self.others.described(own) if self.others else own, self.settings.private_reads)

        return router

    async def _open(self) -> bool:
        try:
            await self.store.open(take_over=True)
            for step in self.before_serving:
                await step()
        except Exception as error:
            if not is_passing(error):
                raise
            await self.store.close()
            log.warning("waiting for Redis", extra={"cause": f"{type(error).__name__}: {error}"})
            return False
        return True

    async def _work(self, is_open: bool) -> None:
        failures = 0
        while not is_open:
            await back_off(failures := failures + 1)
            is_open = await self._open()
        log.info("started")
        running = [asyncio.create_task(task()) for task in (*self.tasks, self._watch_store, self._keep_upgraded)]
        try:
            await asyncio.gather(*running, asyncio.Event().wait())
        finally:
            await end_tasks(running)

    async def run(self) -> None:
        """Until SIGTERM or SIGINT. Raises if the store cannot be used or the background work dies."""
        connections = Connections(raise_descriptor_limit())
        config = uvicorn.Config(
            self.app,
            http=connections.protocol(),
            host=self.settings.host,
            port=self.settings.port or PORTS[self.name],
            uds=self.settings.up_socket,
            log_config=None,
            access_log=False,
            proxy_headers=False,
            server_header=False,
            timeout_keep_alive=KEEP_ALIVE,
            timeout_graceful_shutdown=3,
        )
        server = _Server(config)

        def stop(*_: object) -> None:
            server.should_exit = True
            for step in self.on_stop:
                step()

        loop = asyncio.get_running_loop()
        for number in (signal.SIGTERM, signal.SIGINT):
            try:
                loop.add_signal_handler(number, stop)
            except NotImplementedError:  # on Windows
                signal.signal(number, lambda *_: loop.call_soon_threadsafe(stop))
        # The first try comes before listening, so that a store that must be refused never looks healthy.
        work = asyncio.create_task(self._work(await self._open()))
        work.add_done_callback(stop)
        tidying = asyncio.create_task(connections.drop_the_silent())
        try:
            await server.serve()
        finally:
            tidying.cancel()
            work.cancel()
            with contextlib.suppress(asyncio.CancelledError):
                await work
            if self.others:
                await self.others.close()
            await self.store.close()
