"""A worker process: the portal's reading routes, asked one request at a time over its standard input."""

import asyncio
import contextlib
import gc
import os
import signal
import socket
import sys

from starlette.types import Message

from peerline.service.logs import configure_logs
from peerline.service.shell import Service
from peerline_portal.lookups import Lookups
from peerline_portal.main import add_calculations
from peerline_portal.workers import Answer, Channel, Question

# So that plain reads and the other services get the processor first.
_NICENESS = 5


async def _answer(service: Service, question: Question) -> Answer:
    scope, body = question
    sent: list[Message] = []

    async def receive() -> Message:
        return {"type": "http.request", "body": body}

    async def send(message: Message) -> None:
        sent.append(message)

    with contextlib.suppress(Exception):  # the application has logged it, and has answered with a problem
        await service.app(scope, receive, send)
    return sent[0]["status"], sent[0]["headers"], b"".join(message.get("body", b"") for message in sent[1:])


async def _serve() -> None:
    channel = await Channel.over(socket.socket(fileno=sys.stdin.fileno()))
    settings = await channel.receive()
    if settings is None:
        return
    configure_logs("portal", settings.log_level)
    service = Service("portal", settings)
    add_calculations(service, Lookups(service.store, in_worker=True))
    await service.store.open(create=False)
    gc.freeze()
    gc.set_threshold(50_000, 10, 10)
    os.nice(_NICENESS)
    channel.send(True)

    def reply(done: asyncio.Task[Answer]) -> None:
        channel.send(False if done.cancelled() else done.result())

    work: asyncio.Task[Answer] | None = None
    # False stands for a request that has been dropped, in both directions.
    while (question := await channel.receive()) is not None:
        if question:
            work = asyncio.create_task(_answer(service, question))
            work.add_done_callback(reply)
        elif work:
            work.cancel()


if __name__ == "__main__":
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl-C reaches the whole process group; the portal ends its workers
    asyncio.run(_serve())
