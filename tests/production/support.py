"""What the tests of running in production share."""

import json
import signal
from contextlib import contextmanager

from peerline.store import keys
from tests.harness.processes import peerline
from tests.harness.servers import RedisServer
from tests.harness.systems import SERVICES, Services


@contextmanager
def own_system(folder, **settings):
    server = RedisServer(folder / "redis")
    try:
        with Services(folder, server.url, reclaim_after=1, **settings) as system:
            system.server, system.redis = server, server.client
            system.named = dict(zip(SERVICES, system.start(), strict=True))
            yield system
    finally:
        server.kill()


def run(url, *arguments, **settings):
    """What a command on the store prints, given that it succeeds."""
    done = peerline(*arguments, "--redis", url, **settings)
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


def refused(*arguments, **settings):
    """All that a command prints, given that it fails with a message of its own."""
    done = peerline(*arguments, **settings)
    assert done.returncode == 1, done.stdout + done.stderr
    assert "Traceback" not in done.stderr
    assert done.stderr.splitlines()[-1].startswith("peerline: ")
    return done.stdout + done.stderr


def letters(url):
    return json.loads(run(url, "dead-letters", "--format", "json"))


def partition_of(issuer, partitions=2):
    return keys.Partition(keys.partition_number(issuer, partitions))


def contents(client):
    return {name: client.dump(name) for name in client.scan_iter()}


@contextmanager
def paused(process):
    process.signal(signal.SIGSTOP)
    try:
        yield
    finally:
        process.signal(signal.SIGCONT)
