"""What Peerline asks of Redis, and what it says when it does not get it."""

import json
import re
import shutil
import subprocess
from contextlib import suppress
from pathlib import Path

import pytest
import redis

from tests.harness.filings import geared
from tests.harness.processes import Process, free_port
from tests.harness.servers import RedisServer
from tests.production.support import refused, refused_alone, run

PASSWORD, IN_A_URL = "hunter/2@secret", "hunter%2F2%40secret"
MANUAL = (Path(__file__).parents[2] / "docs/operations.md").read_text()
RULES, FEED_RULES = (
    re.search(f"user {name} on >PASSWORD ([^`\n]+)", MANUAL)[1].split() for name in ("peerline", "feed")
)


class SystemsRedis(RedisServer):
    def start(self):
        self.command[0] = "redis-server"
        super().start()


@pytest.fixture
def certificate(tmp_path):
    if not shutil.which("openssl"):
        pytest.skip("needs openssl to make a certificate")
    files = tmp_path / "certificate.pem", tmp_path / "key.pem"
    command = "openssl req -x509 -newkey ec -pkeyopt ec_paramgen_curve:prime256v1 -nodes -days 1 -subj /CN=test"
    options = ["-addext", "subjectAltName=IP:127.0.0.1", "-out", files[0], "-keyout", files[1]]
    subprocess.run([*command.split(), *options], check=True, capture_output=True)
    return files


def test_an_acl_user_over_tls_can_do_everything_and_its_password_is_never_shown(
    new_server, new_services, certificate, tmp_path
):
    if not shutil.which("redis-server"):
        pytest.skip("needs redis-server, as the embedded server is built without TLS")
    port, (public, private) = free_port(), certificate
    tls = ("--tls-port", port, "--tls-cert-file", public, "--tls-key-file", private, "--tls-auth-clients", "no")
    options = (*tls, "--requirepass", "another", "--user", "peerline", "on", f">{PASSWORD}", *RULES)
    server = new_server(*options, "--user", "feed", "on", ">for-the-feed", *FEED_RULES, kind=SystemsRedis)
    untrusted = f"rediss://peerline:{IN_A_URL}@127.0.0.1:{port}"
    url = f"{untrusted}?ssl_ca_certs={public}"
    services = new_services(url, log_level="debug")
    services.start()
    feed = redis.Redis("127.0.0.1", server.port, username="feed", password="for-the-feed", protocol=2)
    feed.xadd("peerline:{main}:inbound", {"json": json.dumps(geared("FED", 3))})
    assert (feed.wait(0, 1), feed.ping()) == (0, True)
    with pytest.raises(redis.ResponseError, match="cluster support disabled"):  # and so not NOPERM
        feed.execute_command("CLUSTER", "SLOTS")
    services.api.file(geared("A", 1))
    assert services.api.json("/v1/benchmarks/general/PROP/2024")["ratios"]["sec.debt_to_equity"]["p50"] == 2
    for command in (["rebuild"], ["verify"], ["backup", tmp_path / "backup"]):
        run(url, *command)
    denied = redis.Redis("127.0.0.1", server.port, password="another", protocol=2).acl_log()
    assert {entry["object"] for entry in denied} == {"config|get"}  # which costs only a warning

    said = refused("verify", "--redis", untrusted)
    assert "certificate verify failed" in said
    server.kill()
    assert services.api.post("/v1/filings", json=geared("B", 2)).status_code == 503
    assert "hunter" not in said + "".join(process.output for process in services.processes)


def test_a_password_works_and_a_wrong_one_is_an_error_that_does_not_quote_it(new_server):
    address = new_server("--requirepass", PASSWORD).url.removeprefix("redis://")
    assert run(f"redis://:{IN_A_URL}@{address}", "keys", "add", "exchange").startswith("pl_")
    wrong = f"redis://:hunter3@{address}"
    for said, words in [
        (refused_alone("serve", "ratio", "--port", free_port(), redis_url=wrong), "Redis refused this user"),
        (refused("keys", "list", redis_url=f"redis://:{PASSWORD}@{address}"), "percent-encoded"),
        (refused("keys", "list", redis_url=f"redis://{address}?pasword=hunter3"), "unknown option"),
    ]:
        assert words in said
        assert "hunter" not in said


def test_a_redis_that_can_lose_filings_is_refused_unless_allowed(new_server, new_services):
    server = new_server("--appendonly", "no")
    assert "does not persist" in refused_alone("serve", "ratio", "--port", free_port(), "--redis", server.url)
    server.client.config_set("maxmemory-policy", "allkeys-lru")
    assert "may evict" in refused("keys", "add", "exchange", "--redis", server.url)
    assert "may evict" in refused("keys", "add", "exchange", "--redis", server.url, allow_no_aof="true")
    assert not server.client.dbsize()
    [allowed] = new_services(server.url, allow_unsafe_redis="true").start("ratio")
    assert allowed.api.json("/readyz") == {"status": "ready"}


@pytest.mark.parametrize(
    ("options", "settings"),
    [
        *((("--maxmemory-policy", f"volatile-{kind}"), {}) for kind in ("lru", "ttl")),
        (("--appendonly", "no"), {"allow_no_aof": "true"}),
        ((), {"port": "tcp://192.0.2.1:8000"}),  # as Kubernetes sets it; nothing connects to it
    ],
)
def test_what_cannot_lose_a_filing_or_has_been_allowed_is_accepted(new_server, options, settings):
    assert run(new_server(*options).url, "keys", "add", "exchange", **settings).startswith("pl_")


def test_a_redis_that_is_still_loading_is_not_mistaken_for_one_that_does_not_persist(new_server):
    server = new_server()
    server.client.eval("for _ = 1, 200000 do redis.call('INCR', 'ballast') end", 0)
    server.kill()
    server.command += ["--key-load-delay", "20"]  # microseconds for each command
    Process.start(server)

    def is_loading():
        with suppress(redis.ConnectionError):
            return server.client.info("persistence")["loading"]

    server.until(is_loading, "the load")
    assert "Redis is unavailable" in refused("keys", "add", "exchange", "--redis", server.url)


def test_commands_say_so_when_there_is_no_store(new_server, tmp_path):
    server = new_server()
    assert "holds no Peerline store" in refused("backup", tmp_path / "backup", "--redis", server.url)
    assert not server.client.dbsize()
    server.kill()
    assert "Redis is unavailable" in refused("dead-letters", "--redis", server.url)
    said = refused_alone(
        "rebuild", "--redis", f"redis+sentinel://:hunter3@127.0.0.1:{server.port}/m?sentinel_password=hunter4"
    )
    assert "Redis is unavailable" in said
    assert "hunter" not in said
    assert "no `peerline up` is running" in refused("verify", "--data", tmp_path, redis_url=server.url)
