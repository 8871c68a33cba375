"""The Redis behind a test. PEERLINE_TEST_REDIS chooses: unset, the name of a binary, `container`, or a URL."""

import os
import shutil
from contextlib import contextmanager, suppress

import pytest
import redis

from peerline_cli.launcher.embedded import server_binary
from tests.harness.processes import Process, free_port, until

CHOICE = os.environ.get("PEERLINE_TEST_REDIS", "")
_DURABLE = ["--appendonly", "yes", "--appendfsync", "always", "--save", ""]
QUICK_SYNC = ("--repl-diskless-sync-delay", "0")


def binary():
    if not CHOICE or CHOICE == "container" or "://" in CHOICE:
        return server_binary()
    return shutil.which(CHOICE) or pytest.fail(f"PEERLINE_TEST_REDIS: there is no program {CHOICE}")


def answers(client):
    try:
        return client.ping()
    except redis.AuthenticationError:
        return True
    except redis.RedisError:
        return False


class RedisServer(Process):
    """A server of the test's own, which it may kill and start again."""

    def __init__(self, folder, *options):
        folder.mkdir(parents=True, exist_ok=True)
        self.port = free_port()
        self.url = f"redis://127.0.0.1:{self.port}"
        self.client = redis.Redis("127.0.0.1", self.port, protocol=2, retry=None, socket_timeout=10)
        listening = ["--bind", "127.0.0.1", "--port", self.port, "--dir", folder]
        super().__init__([binary(), *listening, *_DURABLE, *options], folder / "redis.log")

    def start(self):
        super().start()
        self.until(lambda: answers(self.client), "Redis")


def in_step(replica):
    return replica.client.info("replication").get("master_link_status") == "up"


class Sentinel(Process):
    def __init__(self, folder, master_port, down_after=2000):
        folder.mkdir()
        self.port = free_port()
        settings = [
            f"port {self.port}",
            "bind 127.0.0.1",
            "requirepass watchword",
            f"sentinel monitor filings 127.0.0.1 {master_port} 1",
            f"sentinel down-after-milliseconds filings {down_after}",
            "sentinel failover-timeout filings 5000",
        ]
        (folder / "sentinel.conf").write_text("\n".join(settings))
        super().__init__([binary(), folder / "sentinel.conf", "--sentinel", "--dir", folder], folder / "sentinel.log")
        self.client = redis.Redis("127.0.0.1", self.port, password="watchword", protocol=2, retry=None)
        self.until(lambda: answers(self.client), "Sentinel")

    def fail_over(self):
        """By plan. Gives the new master's port."""
        old = self.client.sentinel_master("filings")["port"]

        def has_moved():
            view = self.client.sentinel_master("filings")
            if view["port"] == old and "failover_in_progress" not in view["flags"]:
                with suppress(redis.ResponseError):  # it knows of no fit replica yet
                    self.client.execute_command("SENTINEL", "FAILOVER", "filings")
            return view["port"] != old and view["port"]

        return until(has_moved, "the failover")


def sentinel_url(sentinels):
    hosts = ",".join(f"127.0.0.1:{sentinel.port}" for sentinel in sentinels)
    return f"redis+sentinel://{hosts}/filings?sentinel_password=watchword"


@contextmanager
def _borrowed(url):
    client = redis.Redis.from_url(url)
    if next(client.scan_iter("peerline:*"), None):
        pytest.exit("PEERLINE_TEST_REDIS holds a Peerline store, which the tests would delete; give an empty server")
    try:
        yield url
    finally:
        for key in client.scan_iter("peerline:*", 1000):
            client.delete(key)


@contextmanager
def _container():
    if not (os.environ.get("DOCKER_HOST") or shutil.which("docker")):
        pytest.exit("PEERLINE_TEST_REDIS=container needs a Docker engine, and there is none")
    from testcontainers.community.redis import RedisContainer

    with RedisContainer("redis:7.4").with_command(["redis-server", *_DURABLE]) as container:
        yield f"redis://{container.get_container_host_ip()}:{container.get_exposed_port(6379)}"


@contextmanager
def empty_redis(folder):
    """The URL of an empty server of the chosen kind. A given URL can serve only one test or module at a time."""
    if CHOICE == "container" or "://" in CHOICE:
        with _container() if CHOICE == "container" else _borrowed(CHOICE) as url:
            yield url
        return
    server = RedisServer(folder / "redis")
    try:
        yield server.url
    finally:
        server.kill()
