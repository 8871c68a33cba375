"""Connections that send nothing do not keep others out."""

import asyncio
import socket
from contextlib import ExitStack

import pytest
import uvicorn
from starlette.responses import PlainTextResponse

from peerline.service import connections
from tests.harness.processes import PEERLINE
from tests.production.support import without

REQUEST = b"GET /readyz HTTP/1.1\r\nHost: localhost\r\n\r\n"


@pytest.mark.parametrize(("limit", "program", "closes"), [("-Sn", PEERLINE, False), ("-n", without("uvloop"), True)])
def test_more_silent_connections_than_descriptors_do_not_shut_the_port(
    new_server, new_services, limit, program, closes
):
    limited = ["sh", "-c", f'ulimit {limit} 256 && exec "$@"', "sh", *program]
    [service] = new_services(new_server().url, program=limited).start("ratio")
    with ExitStack() as held:
        for _ in range(300):
            held.enter_context(socket.create_connection(("127.0.0.1", service.port)))
        with socket.create_connection(("127.0.0.1", service.port), 30) as caller:
            caller.sendall(REQUEST)
            assert caller.recv(100).startswith(b"HTTP/1.1 200")
        if closes:
            service.until(lambda: "too many connections" in service.output, "the warning")
    service.popen.terminate()
    assert (service.popen.wait(30), "too many connections" in service.output) == (0, closes)


def test_a_connection_without_a_whole_request_is_closed_and_a_slow_answer_is_not(monkeypatch):
    monkeypatch.setattr(connections, "_FIRST_REQUEST_WITHIN", 1)
    monkeypatch.setattr(connections, "KEEP_ALIVE", 0)

    async def answers():
        watch, others_closed = connections.Connections(1000), asyncio.Event()

        async def app(scope, receive, send):
            if scope["path"] == "/slow":
                await others_closed.wait()
            await PlainTextResponse("done", headers={"Connection": "close"} if scope["path"] == "/slow" else {})(
                scope, receive, send
            )

        config, state = uvicorn.Config(app, log_config=None, timeout_keep_alive=999), uvicorn.server.ServerState()
        protocol = watch.protocol()
        server = await asyncio.get_running_loop().create_server(lambda: protocol(config, state, {}), "127.0.0.1", 0)
        tidying = asyncio.create_task(watch.drop_the_silent())

        async def until_closed(sent):
            reader, writer = await asyncio.open_connection(*server.sockets[0].getsockname())
            writer.write(sent)
            return (await reader.read())[-4:]

        slow = asyncio.create_task(until_closed(REQUEST.replace(b"readyz", b"slow")))
        found = await asyncio.gather(*map(until_closed, (b"", REQUEST[:20], REQUEST + REQUEST[:20])))
        others_closed.set()
        found.append(await slow)
        tidying.cancel()
        server.close()
        return found

    assert asyncio.run(asyncio.wait_for(answers(), 30)) == [b"", b"", b"done", b"done"]
