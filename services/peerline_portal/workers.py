"""Keeps long calculations off the portal's event loop, by passing their whole requests to a few processes."""

import asyncio
import contextlib
import logging
import os
import pickle
import shutil
import socket
import struct
import sys
import tempfile
from collections import Counter, deque
from collections.abc import AsyncIterator, Hashable
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from fastapi import Request, Response

from peerline.reports.export.formats import folder_prefix
from peerline.service.problems import unavailable
from peerline.service.settings import Settings
from peerline.store.tasks import end_tasks

log = logging.getLogger(__name__)

_WORKERS = min(4, max(2, os.cpu_count() or 1))
_WAITING_IN_A_LANE, _WAITING_IN_ALL = 32, 256
# In seconds. A worker that has not let go of a dropped request within the grace is killed.
_LONGEST_WAIT, _LONGEST_WORK, _GRACE, _LONGEST_IDLE = 30, 300, 0.5, 900

_LENGTH = struct.Struct("<Q")
_SCOPE = ("type", "http_version", "method", "scheme", "path", "raw_path", "root_path", "query_string", "headers")

Question = tuple[dict[str, Any], bytes]  # an ASGI scope and the body
Answer = tuple[int, list[tuple[bytes, bytes]], bytes]  # the status, the headers and the body


class HeavyWork(Exception):
    """Ends a request's handler in the portal's own process, so that a worker runs it again from its start."""


class Channel:
    """Messages between the portal and one of its workers."""

    def __init__(self, reader: asyncio.StreamReader, writer: asyncio.StreamWriter) -> None:
        self._reader, self._writer = reader, writer

    @classmethod
    async def over(cls, end: socket.socket) -> "Channel":
        return cls(*await asyncio.open_connection(sock=end))

    def send(self, message: object) -> None:
        if not self._writer.is_closing():
            data = pickle.dumps(message)
            self._writer.writelines([_LENGTH.pack(len(data)), data])

    async def receive(self) -> Any:
        """None once the other end has gone."""
        try:
            [length] = _LENGTH.unpack(await self._reader.readexactly(_LENGTH.size))
            return pickle.loads(await self._reader.readexactly(length))
        except (asyncio.IncompleteReadError, ConnectionError):
            return None

    @property
    def has_ended(self) -> bool:
        return self._reader.at_eof()

    def close(self) -> None:
        self._writer.close()


@dataclass(slots=True, eq=False)
class _Job:
    lane: Hashable
    question: Question
    answer: asyncio.Future[Answer | None]  # None if the worker failed; cancelled if the caller has left


async def _until_gone(request: Request) -> None:
    while (await request.receive())["type"] != "http.disconnect":
        pass


class Workers:
    """They start when first needed and end when long idle.

    Requests wait in lanes, one for each caller's address and route, and the lanes take turns. No lane gets every
    worker, so a flood of exports fills its own lane and holds up nobody else.
    """

    def __init__(self, settings: Settings) -> None:
        self._settings = settings
        self._lanes: dict[Hashable, deque[_Job]] = {}
        self._at_work = Counter[Hashable]()
        self._idle: list[asyncio.Event] = []
        self._starting = False
        self._running: set[asyncio.Task[None]] = set()

    async def answer(self, request: Request) -> Response:
        """Raises a 503 if the request finds no room, or waits too long."""
        question = {key: request.scope[key] for key in _SCOPE if key in request.scope}, await request.body()
        lane = request.client and request.client.host, request.scope["endpoint"]
        job = _Job(lane, question, asyncio.get_running_loop().create_future())
        self._admit(lane, job)
        gone = asyncio.create_task(_until_gone(request))
        either: list[asyncio.Future[Any]] = [job.answer, gone]
        try:
            await asyncio.wait(either, timeout=_LONGEST_WAIT, return_when=asyncio.FIRST_COMPLETED)
            if job not in self._lanes.get(lane, ()):
                await asyncio.wait(either, timeout=_LONGEST_WORK, return_when=asyncio.FIRST_COMPLETED)
        finally:
            gone.cancel()
            job.answer.cancel()
            self._dismiss(lane, job)
        if job.answer.cancelled() or not (answer := job.answer.result()):
            raise unavailable("The portal could not finish this calculation. Try again shortly.", retry_after=5)
        reply = Response(answer[2], answer[0])
        reply.raw_headers = answer[1]
        return reply

    def _admit(self, lane: Hashable, job: _Job) -> None:
        waiting = sum(map(len, self._lanes.values()))
        if len(self._lanes.get(lane, ())) >= _WAITING_IN_A_LANE or waiting >= _WAITING_IN_ALL:
            raise unavailable("The portal is busy with other calculations. Try again shortly.", retry_after=2)
        self._lanes.setdefault(lane, deque()).append(job)
        self._find_a_worker()

    def _dismiss(self, lane: Hashable, job: _Job) -> None:
        if job in self._lanes.get(lane, ()):
            self._lanes[lane].remove(job)
            if not self._lanes[lane]:
                del self._lanes[lane]

    def _due(self) -> Hashable:
        """The lane whose turn it is, or None."""
        return next((lane for lane in self._lanes if self._at_work[lane] < _WORKERS - 1), None)

    def _take(self) -> _Job | None:
        if (lane := self._due()) is None:
            return None
        jobs = self._lanes.pop(lane)
        job = jobs.popleft()
        if jobs:
            self._lanes[lane] = jobs
        return job

    def _find_a_worker(self) -> None:
        if self._due() is None:
            return
        if self._idle:
            self._idle.pop().set()  # the one that worked last has the warmest caches
        elif not self._starting and len(self._running) < _WORKERS:
            self._starting = True
            task = asyncio.create_task(self._live())
            self._running.add(task)
            task.add_done_callback(self._ended)

    def _ended(self, task: asyncio.Task[None]) -> None:
        self._running.discard(task)
        if self._lanes and not task.cancelled():
            if error := task.exception():
                log.error("a worker could not start", exc_info=error)
                if job := self._take():  # or it would be tried for ever
                    job.answer.set_result(None)
            self._find_a_worker()

    async def _next(self, channel: Channel) -> _Job | None:
        while self._due() is None:
            self._idle.append(called := asyncio.Event())
            with contextlib.suppress(TimeoutError):
                await asyncio.wait_for(called.wait(), _LONGEST_IDLE)
            if not called.is_set():
                self._idle.remove(called)
                return None
        return None if channel.has_ended else self._take()

    async def _live(self) -> None:
        """One worker, from its start to its end."""
        async with contextlib.AsyncExitStack() as stack:
            try:
                channel = await stack.enter_async_context(_process(self._settings))
            finally:
                self._starting = False
            fit = True
            while fit and (job := await self._next(channel)):
                self._at_work[job.lane] += 1
                self._find_a_worker()
                try:
                    fit = await _do(job, channel)
                finally:
                    self._at_work -= Counter([job.lane])

    async def run(self) -> None:
        """Until cancelled, which ends the workers."""
        try:
            await asyncio.Event().wait()
        finally:
            await end_tasks(self._running)


@contextlib.asynccontextmanager
async def _process(settings: Settings) -> AsyncIterator[Channel]:
    """A worker that is ready. It ends by itself if the portal dies, since its channel then closes."""
    ours, theirs = socket.socketpair()
    with ours, theirs:
        command = sys.executable, "-P", "-m", "peerline_portal.worker"
        process = await asyncio.create_subprocess_exec(*command, stdin=theirs.fileno())
        channel = await Channel.over(ours.dup())
    try:
        channel.send(settings)
        if not await asyncio.wait_for(channel.receive(), _LONGEST_WORK):
            raise ChildProcessError(f"it ended with {await process.wait()}")
        yield channel
    finally:
        channel.close()
        with contextlib.suppress(ProcessLookupError):
            process.kill()
        await process.wait()
        _tidy_after(process.pid)


def _tidy_after(process: int) -> None:
    with contextlib.suppress(OSError):
        for folder in Path(tempfile.gettempdir()).glob(f"{folder_prefix(process)}*"):
            shutil.rmtree(folder)


async def _do(job: _Job, channel: Channel) -> bool:
    """Whether the worker is fit for another job."""
    channel.send(job.question)
    reply = asyncio.create_task(channel.receive())
    try:
        await asyncio.wait([reply, job.answer], return_when=asyncio.FIRST_COMPLETED)
        if job.answer.cancelled():
            channel.send(False)
            await asyncio.wait([reply], timeout=_GRACE)
        else:
            job.answer.set_result(reply.result())
        return reply.done() and reply.result() is not None
    finally:
        reply.cancel()
