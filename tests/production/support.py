"""What the tests of running in production share."""

import json
import os
import signal
import sys
from contextlib import contextmanager

from typer.testing import CliRunner

from peerline.store import keys
from peerline_cli.commands.options import CommandError
from peerline_cli.main import app
from tests.harness.processes import environment, peerline, until
from tests.harness.servers import RedisServer
from tests.harness.systems import SERVICES, Services

MAX_BACKLOG, MAX_MEMORY = 200, 60_000_000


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


def all_queues(partitions):
    return [keys.INBOUND, *(q for p in map(keys.Partition, range(partitions)) for q in (p.filings, p.ratios))]


def emptied(system):
    """As if new. The services find that Redis has lost everything, and must start the store again by themselves."""
    for extra in system.processes[len(SERVICES) :]:
        extra.kill()
    del system.processes[len(SERVICES) :]
    system.api.headers.pop("Authorization", None)
    names = [keys.META, *(queue.stream for queue in all_queues(2))]
    for _ in range(2):  # a batch that a worker had in hand is committed after the first
        system.redis.flushall()
        until(lambda: system.redis.exists(*names) == len(names), "the stamp and the streams")
    for process in system.processes:
        process.ready()
    return system


def _chose_to_fail(done):
    return done.exit_code == 1 and isinstance(done.exception, SystemExit)


def command(*arguments, stdin=None, **settings):
    """Runs a command on the store in this process, which spares it a second of imports."""
    variables = dict.fromkeys(os.environ) | environment(**settings)
    done = CliRunner().invoke(app, list(map(str, arguments)), stdin, variables)
    if done.exit_code and not isinstance(done.exception, CommandError) and not _chose_to_fail(done):
        raise AssertionError(done.output) from done.exception
    return done


def run(url, *arguments, **settings):
    """What a command prints, given that it succeeds."""
    done = command(*arguments, "--redis", url, **settings)
    assert not done.exit_code, f"{done.output}{done.exception}"
    return done.stdout


def refused(*arguments, **settings):
    """All that a command prints, given that it fails with a message of its own."""
    done = command(*arguments, **settings)
    assert done.exit_code, done.output
    return f"{done.output}{done.exception}"


def refused_alone(*arguments, **settings):
    """The same in a process of its own, as a service needs."""
    done = peerline(*arguments, **settings)
    assert (done.returncode, done.stderr[:10], done.stderr.count("\n")) == (1, "peerline: ", 1), done.stderr
    return done.stderr


def add_key(url, sender, secret):
    """The key's id."""
    return command("keys", "add", sender, "--redis", url, new_key=secret).stderr.split()[1]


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


def without(*packages):
    """The command, as it runs where these cannot be installed."""
    hide = f"import sys; sys.modules.update(dict.fromkeys({packages})); from peerline_cli.main import main; main()"
    return [sys.executable, "-c", hide]
