"""The manual's nginx configuration, on a real nginx, and the commands behind it."""

import os
import re
import shutil
import ssl
import subprocess

import httpx
import pytest

from peerline_cli.client import Server, TooLargeError
from tests.deploy.compose import ROOT, need
from tests.harness.filings import geared
from tests.harness.processes import Process, free_port, peerline
from tests.harness.systems import Api
from tests.portal_feeds.listening import listening

_CERTIFY = "openssl req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -days 1 -subj /CN=localhost"


def _documented(folder, port, upstream):
    [block] = re.findall(r"```nginx\n(.*?)```", (ROOT / "docs/deployment.md").read_text(), re.S)
    block = block.replace("listen 443", f"listen 127.0.0.1:{port}").replace("/etc/ssl/peerline", str(folder))
    return block.replace("http://127.0.0.1:8000", upstream)


@pytest.fixture(scope="module")
def nginx(live, tmp_path_factory):
    """`url` is as the manual has it. `strict` keeps nginx's own limit on size."""
    need("openssl")
    program = shutil.which("nginx", path=f"{os.environ['PATH']}:/usr/sbin") or pytest.skip("nginx is not installed")
    folder, port, strict = tmp_path_factory.mktemp("nginx"), free_port(), free_port()
    outputs = ["-addext", "subjectAltName=DNS:localhost", "-keyout", "key.pem", "-out", "cert.pem"]
    subprocess.run([*_CERTIFY.split(), *outputs], cwd=folder, check=True, capture_output=True)
    kinds = ("client_body", "proxy", "fastcgi", "uwsgi", "scgi")
    (folder / "nginx.conf").write_text(
        "daemon off; master_process off; pid nginx.pid; error_log stderr; events {} http { access_log off;"
        + "".join(f"{kind}_temp_path {kind};" for kind in kinds)
        + _documented(folder, port, live.url)
        + re.sub("client_max_body_size.*", "", _documented(folder, strict, live.url))
        + "}"
    )
    process = Process([program, "-p", folder, "-c", "nginx.conf", "-e", "stderr"], folder / "nginx.log")
    process.url, process.strict = f"https://localhost:{port}", f"https://localhost:{strict}"
    process.api, process.certificate = Api(process.url), folder / "cert.pem"
    try:
        process.until(lambda: process.api.is_ok("/readyz"), "nginx")
        yield process
    finally:
        process.kill()


def test_a_body_over_nginxs_default_limit_is_taken(nginx):
    body = httpx.Request("POST", "/", json=geared("N1", 2)).content + b" " * 2**21
    assert nginx.api.post("/v1/filings", content=body).status_code == 202
    assert Api(nginx.strict).post("/v1/filings", content=body).status_code == 413


def test_redirects_keep_the_scheme_and_the_port(nginx):
    assert nginx.api.get("/v1/ratios/").headers["location"] == f"{nginx.url}/v1/ratios"


def test_events_come_at_once_and_metrics_are_hidden(nginx):
    with listening(nginx.url, issuer="N2") as feed:
        nginx.api.submit(geared("N2", 1))
        assert feed.take()[0].data["issuer"] == "N2"
    assert nginx.api.get("/metrics").status_code == 404


def test_without_keys_a_caller_by_the_public_name_cannot_write(nginx):
    reply = nginx.api.post("/v1/filings", json=geared("N3", 1), headers={"Host": "peerline.example.com"})
    assert reply.status_code == 403


def test_a_private_certificate_is_trusted_only_when_it_is_named(nginx, tmp_path, monkeypatch):
    file = tmp_path / "filing.json"
    file.write_bytes(httpx.Request("POST", "/", json=geared("N4", 1)).content)
    monkeypatch.setenv("https_proxy", f"http://127.0.0.1:{free_port()}")  # never used for this machine
    refused = peerline("push", file, "--url", nginx.url)
    assert refused.returncode == 1
    assert "SSL_CERT_FILE" in refused.stderr
    monkeypatch.setenv("SSL_CERT_FILE", str(nginx.certificate))
    assert peerline("push", file, "--url", nginx.url).returncode == 0
    assert nginx.api.json("/v1/issuers/N4/filings")["filings"]


@pytest.mark.parametrize("megabytes", [2, 30])
def test_a_proxys_refusal_of_a_large_body_is_named(nginx, monkeypatch, megabytes):
    trusting = ssl.create_default_context(cafile=nginx.certificate)
    monkeypatch.setattr("aiohttp.connector._SSL_CONTEXT_VERIFIED", trusting)  # made when aiohttp was imported
    server = Server(nginx.strict)
    with pytest.raises(TooLargeError, match="client_max_body_size"):
        server.request("POST", "/v1/filings", content=b" " * megabytes * 2**20)
    assert server.json("GET", "/healthz") == {"status": "ok"}
