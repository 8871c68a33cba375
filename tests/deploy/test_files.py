"""What can be told from the deployment's files alone."""

import json
import re
import subprocess
import sys
import tomllib
from itertools import combinations

from peerline.service.settings import Settings
from tests.deploy.compose import COMPOSE, DEPLOY, ROOT, VARIABLE, load, need, services_with

SECRETS = {"REDIS_PASSWORD", "GRAFANA_PASSWORD", "PEERLINE_API_KEY"}
FILLED_IN = dict.fromkeys(SECRETS, "secret")
SERVICES = services_with(FILLED_IN)


def succeeds(*command):
    done = subprocess.run(command, capture_output=True, text=True)
    assert done.returncode == 0, done.stdout + done.stderr


def test_the_compose_file_fits_the_compose_specification():
    succeeds(sys.executable, "-m", "check_jsonschema", "--builtin-schema", "vendor.compose-spec", COMPOSE)


def test_prometheus_accepts_its_configuration_and_the_rules_pass_their_tests():
    need("promtool")
    succeeds("promtool", "check", "config", DEPLOY / "prometheus/prometheus.yml")
    succeeds("promtool", "test", "rules", DEPLOY / "prometheus/alerts_test.yml")


def test_every_alert_is_seen_to_fire_and_not_to_fire_and_has_instructions():
    alerts = {rule["alert"] for rule in load(DEPLOY / "prometheus/alerts.yml")["groups"][0]["rules"]}
    cases = [case for test in load(DEPLOY / "prometheus/alerts_test.yml")["tests"] for case in test["alert_rule_test"]]
    assert {case["alertname"] for case in cases if case["exp_alerts"]} == alerts
    assert {case["alertname"] for case in cases if not case["exp_alerts"]} == alerts
    assert set(re.findall(r"^### (Peerline\w+)$", (ROOT / "docs/monitoring.md").read_text(), re.M)) == alerts


def test_no_secret_has_a_default_and_the_example_names_every_variable():
    used = VARIABLE.findall(COMPOSE.read_text())
    assert {name for name, kind, _ in used if kind == "?"} == SECRETS
    assert not SECRETS & {name for name, kind, _ in used if kind == "-"}
    example = (ROOT / ".env.example").read_text()
    assert dict(re.findall(r"^(\w+)=(.*)$", example, re.M)) == dict.fromkeys(SECRETS, "")
    assert set(re.findall(r"^(?:# )?(\w+)=", example, re.M)) == {name for name, _, _ in used}


def test_every_setting_is_one_that_peerline_reads():
    passed = {name for service in SERVICES.values() if "build" in service for name in service["environment"]}
    assert passed - {f"PEERLINE_{field.upper()}" for field in Settings.model_fields} == {"PEERLINE_NEW_KEY"}


def test_ports_are_on_loopback_until_asked_and_never_open_redis_or_prometheus():
    def opened(services):
        return {name for name, s in services.items() for port in s.get("ports", ()) if not port.startswith("127.")}

    assert opened(SERVICES) == set()
    assert opened(services_with(FILLED_IN | {"BIND_ADDRESS": "0.0.0.0"})) == {"portal", "ingestion", "grafana"}


def test_a_published_port_is_the_one_that_the_health_check_tries():
    for service in SERVICES.values():
        for port in service.get("ports", ()):
            assert f":{port.rpartition(':')[2]}/" in service["healthcheck"]["test"][-1]


def test_the_image_is_built_from_all_that_the_package_needs_and_does_not_run_as_root():
    dockerfile = (DEPLOY / "Dockerfile").read_text()
    copied = {name for line in re.findall(r"^COPY (?!--from)(.+) \S+$", dockerfile, re.M) for name in line.split()}
    project = tomllib.loads((ROOT / "pyproject.toml").read_text())
    packages = {path.split("/")[0] for path in project["tool"]["hatch"]["build"]["targets"]["wheel"]["packages"]}
    assert copied == packages | {"pyproject.toml", "constraints.txt", "hatch_build.py", project["project"]["readme"]}
    ignored = (ROOT / ".dockerignore").read_text().splitlines()
    assert "*" in ignored
    assert {line[1:] for line in ignored if line.startswith("!")} == copied
    assert int(re.findall(r"^USER (\d+)", dockerfile.rpartition("\nFROM ")[2], re.M)[-1]) > 0


def test_grafana_finds_its_dashboard_and_prometheus():
    mounts = {mount.split(":")[1]: ROOT / mount.split(":")[0] for mount in SERVICES["grafana"]["volumes"]}
    [source] = load(mounts["/etc/grafana/provisioning/datasources"] / "prometheus.yml")["datasources"]
    [provider] = load(mounts["/etc/grafana/provisioning/dashboards"] / "peerline.yml")["providers"]
    folder, _, name = SERVICES["grafana"]["environment"]["GF_DASHBOARDS_DEFAULT_HOME_DASHBOARD_PATH"].rpartition("/")
    assert folder == provider["options"]["path"]
    dashboard = json.loads((mounts[folder] / name).read_text())
    assert (
        f"--web.listen-address=0.0.0.0:{source['url'].split('//prometheus:')[1]}" in SERVICES["prometheus"]["command"]
    )
    assert dashboard["templating"]["list"][0]["current"]["value"] == source["uid"]

    def cells(panel):
        x, y, w, h = (panel["gridPos"][key] for key in "xywh")
        return {(column, row) for column in range(x, x + w) for row in range(y, y + h)}

    for one, other in combinations(dashboard["panels"], 2):
        assert one["id"] != other["id"]
        assert not cells(one) & cells(other)
