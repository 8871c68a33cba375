"""A client of the event feed, and a portal whose stream the tests write themselves."""

import json
import sys
from contextlib import contextmanager
from typing import NamedTuple

import httpx

from peerline.store import keys
from tests.harness.processes import Process, free_port
from tests.harness.systems import Api

# The real command, with waits short enough to test.
_IMPATIENT = (
    "from peerline_portal.feed import clients; clients.HEARTBEAT_SECONDS = 0.3; clients.STALL_SECONDS = {stall};"
    "from peerline_cli.main import main; main()"
)


class Block(NamedTuple):
    id: str | None
    name: str | None
    data: dict | None


class Listener:
    def __init__(self, reply):
        self.reply = reply
        self.blocks = self._blocks()
        self.opening = next(self.blocks)

    def _blocks(self):
        fields = {}
        for line in self.reply.iter_lines():
            if line:
                name, _, value = line.partition(": ")
                assert name not in fields
                fields[name] = value
            else:
                yield Block(fields.get("id"), fields.get("event"), json.loads(fields.get("data", "null")))
                fields = {}

    def take(self, count=1):
        """The next events, without heartbeats."""
        events = (block for block in self.blocks if block.name)
        return [next(events) for _ in range(count)]

    def ids(self, count):
        return [event.id for event in self.take(count)]


@contextmanager
def listening(url, last_id=None, headers=None, **filters):
    headers = (headers or {}) | ({"Last-Event-ID": last_id} if last_id else {})
    with Api(url) as api, api.stream("GET", "/v1/events", params=filters, headers=headers) as reply:
        assert reply.status_code == httpx.codes.OK
        yield Listener(reply)


class Portal(Process):
    def __init__(self, folder, redis_url, stall=60, **settings):
        self.port = free_port()
        self.url = f"http://127.0.0.1:{self.port}"
        self.api = Api(self.url)
        command = [sys.executable, "-c", _IMPATIENT.format(stall=stall), "serve", "portal", "--port", self.port]
        super().__init__(command, folder / f"{self.port}.log", redis_url=redis_url, **settings)

    def ready(self):
        self.until(lambda: self.api.is_ok("/readyz"), "readiness")
        return self

    def metric(self, name):
        [line] = [line for line in self.api.get("/metrics").text.splitlines() if line.startswith(name + "{")]
        return float(line.split()[-1])


def announce(client, count=1, **fields):
    """Adds benchmark events to the stream, and gives their ids."""
    event = {"v": 1, "type": "benchmark", "group": "general", "sector": "PROP", "period": "2024", "issuers": 1}
    script = (
        "local ids = {} for n = 1, ARGV[1] do ids[n] = redis.call('XADD', KEYS[1], '*', 'json', ARGV[2]) end return ids"
    )
    return [each.decode() for each in client.eval(script, 1, keys.FEED, count, json.dumps(event | fields))]
