"""The compose file's services, watched by a real Prometheus."""

import json
import math
import re
import secrets
import subprocess
from functools import partial

import pytest
import yaml

from tests.deploy.compose import DEPLOY, ROOT, Stack, load, need
from tests.harness.filings import geared
from tests.harness.processes import free_port, until
from tests.harness.systems import SERVICES, Up

KEY = secrets.token_hex(24)
VARIABLES = {"PEERLINE_API_KEY": KEY, "REDIS_PASSWORD": secrets.token_hex(24), "GRAFANA_PASSWORD": "unused"}


def configure_prometheus(stack):
    """The real files, with addresses in place of DNS names, and with waits of a second where they have minutes."""
    config, rules = load(DEPLOY / "prometheus/prometheus.yml"), load(DEPLOY / "prometheus/alerts.yml")
    config["global"] = {"scrape_interval": "1s", "evaluation_interval": "250ms"}
    for job in config["scrape_configs"]:
        targets = [stack.address(name, found["port"]) for found in job.pop("dns_sd_configs") for name in found["names"]]
        job["static_configs"] = [{"targets": targets}]
    [lag] = [rule for rule in rules["groups"][0]["rules"] if rule["alert"] == "PeerlineLagging"]
    lag |= {"for": "500ms", "expr": lag["expr"].replace("> 60", "> 1")}
    folder = stack.volume("prometheus", "/etc/prometheus")
    folder.mkdir(parents=True)
    (folder / "prometheus.yml").write_text(yaml.safe_dump(config))
    (folder / "alerts.yml").write_text(yaml.safe_dump(rules))


@pytest.fixture(scope="module")
def stack(tmp_path_factory):
    need("prometheus", "promtool", "redis-server", "redis-cli", "wget")
    stack = Stack(tmp_path_factory.mktemp("compose"), VARIABLES | {"PEERLINE_LOG_LEVEL": "DEBUG"})
    try:
        configure_prometheus(stack)
        for name in ("prometheus", "ratio", "benchmark", "portal", "ingestion"):
            stack.start(name)
        for name, path in {**dict.fromkeys(SERVICES, "/readyz"), "prometheus": "/-/ready"}.items():
            stack.processes[name].until(partial(stack.api(name).is_ok, path), name)
        yield stack
    finally:
        stack.kill()


@pytest.fixture(scope="module")
def sender(stack):
    return stack.api("portal", headers={"Authorization": f"Bearer {KEY}"})


@pytest.fixture(scope="module")
def query(stack):
    api = stack.api("prometheus")

    def results(expression):
        found = api.json("/api/v1/query", query=expression)["data"]["result"]
        return [(each["metric"], float(each["value"][1])) for each in found]

    until(lambda: len(results("peerline_ready == 1")) == len(SERVICES), "a scrape of every service")
    return results


def test_every_health_check_passes_even_where_a_proxy_is_set(stack, monkeypatch):
    for name in ("no_proxy", "NO_PROXY"):
        monkeypatch.delenv(name, raising=False)
    monkeypatch.setenv("http_proxy", f"http://127.0.0.1:{free_port()}")
    assert [name for name in (*SERVICES, "redis", "prometheus") if not stack.is_healthy(name)] == []


def test_filings_need_the_key_and_redis_its_password(stack, sender):
    filing = geared("D1", 2, "ICT")
    assert [stack.api(name).post("/v1/filings", json=filing).status_code for name in ("portal", "ingestion")] == [
        401
    ] * 2
    sender.file(filing)
    assert stack.api("portal").json("/v1/benchmarks/general/ICT/2024")["ratios"]["sec.debt_to_equity"]["p50"] == 2
    anonymous = stack.run("redis", "sh", "-c", "env -u REDISCLI_AUTH redis-cli -h 127.0.0.1 -p 6379 ping")
    assert "NOAUTH" in anonymous.stdout


def test_logs_are_json_that_follows_a_filing_and_holds_no_secret(stack, sender):
    sender.file(geared("D2", 1, filing_id="follow-me"))
    for name in ("ingestion", "ratio", "benchmark"):
        process = stack.processes[name]
        process.until(lambda process=process: "follow-me" in process.output, "the filing's id")
        assert {json.loads(line)["service"] for line in process.output.splitlines()} == {name}
    for process in stack.processes.values():
        assert KEY not in process.output
        assert VARIABLES["REDIS_PASSWORD"] not in process.output


def test_a_second_start_finds_its_key_and_goes_on(stack):
    stack.start("first-key")
    assert stack.processes["first-key"].popen.wait(120) == 0


def test_a_stopped_worker_fires_the_lag_alert_and_every_panel_has_data(stack, sender, query):
    def lagging():
        return [labels["group"] for labels, _ in query('ALERTS{alertname="PeerlineLagging", alertstate="firing"}')]

    def lacks_data(expression):
        values = [value for _, value in query(expression.replace("$__rate_interval", "5m"))]
        return not values or not all(map(math.isfinite, values))

    sender.file(geared("D3", 1))  # after the first scrape, so that the rates see it
    until(lambda: not lagging(), "a start without the alert")
    stack.processes["ratio"].kill()
    assert not stack.is_healthy("ratio")
    sender.submit(geared("D4", 1))
    until(lambda: lagging() == ["ratio"], "the alert")
    until(lambda: query('max(peerline_stream_lag{group="ratio"})') == [({}, 1)], "a lag of one entry")

    panels = json.loads((DEPLOY / "grafana/dashboards/peerline.json").read_text())["panels"]
    wanted = {target["expr"] for panel in panels if panel["type"] != "row" for target in panel["targets"]}
    assert wanted
    empty = {expression for expression in wanted if lacks_data(expression)}

    stack.start("ratio")
    sender.settle()
    until(lambda: not lagging(), "the alert's end")
    # A rate needs two scrapes, and the worker may have been stopped after its first.
    until(lambda: not any(map(lacks_data, empty)), lambda: f"data for {list(filter(lacks_data, empty))}", 20)


def test_the_rules_and_the_manual_name_the_metrics_that_exist(stack, query):
    def named(path):
        return set(re.findall(r"\bpeerline_\w+", path.read_text()))

    scraped = {labels["__name__"] for labels, _ in query('last_over_time({__name__=~"peerline_.+"}[5m])')}
    assert named(DEPLOY / "prometheus/alerts.yml") <= scraped
    families = {re.sub(r"_(bucket|sum|count)$", "", name) for name in scraped}
    assert named(ROOT / "docs/monitoring.md") == families


def test_one_scrape_of_up_shows_every_service_once_and_does_not_grow(tmp_path):
    need("promtool")

    def series(text):
        return sorted(line.rpartition(" ")[0] for line in text.splitlines() if not line.startswith("#"))

    with Up(tmp_path) as up:
        before = series(up.api.get("/metrics").text)
        covenants = [{"name": "Gearing", "formula": "sec.debt_to_equity", "max": 2}]
        up.api.file(geared("U1", 3, "Space Travel", covenants=covenants))
        assert up.api.post("/v1/filings", json={"issuer": "U2"}).status_code == 422
        counted = 'peerline_covenant_events_total{service="benchmark",state="breached"} 1.0'
        text = until(lambda: counted in (text := up.api.get("/metrics").text) and text, "the breach")
    assert series(text) == before == sorted(set(before))
    for line in (
        *(f'peerline_ready{{service="{name}"}} 1.0' for name in SERVICES),
        'peerline_filings_total{outcome="accepted",service="ingestion"} 1.0',
        'peerline_filings_total{outcome="rejected",service="ingestion"} 1.0',
        'peerline_filing_to_benchmark_seconds_count{service="benchmark"} 1.0',
    ):
        assert line in text
    lint = subprocess.run(["promtool", "check", "metrics"], input=text, capture_output=True, text=True)
    assert (lint.returncode, lint.stderr) == (0, "")
