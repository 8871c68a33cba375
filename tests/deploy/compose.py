"""Runs docker-compose.yml without Docker: its own commands and environment, as local processes on loopback."""

import json
import re
import shutil
import subprocess
import sys
from pathlib import Path

import pytest
import yaml

from tests.harness.processes import PEERLINE, Process, environment, free_port
from tests.harness.systems import Api

ROOT = Path(__file__).parents[2]
DEPLOY = ROOT / "deploy"
COMPOSE = ROOT / "docker-compose.yml"
VARIABLE = re.compile(r"\$\{(\w+):([?-])([^}]*)\}")

_PROGRAMS = {"peerline": PEERLINE, "python": [sys.executable]}


def need(*programs):
    for program in programs:
        if not shutil.which(program):
            pytest.skip(f"{program} is not installed")


def load(path):
    return yaml.safe_load(path.read_text())


def services_with(variables):
    """The services, once Compose has filled in the variables."""

    def fill(match):
        name, kind, default = match.groups()
        return variables[name] if kind == "?" else variables.get(name, default)

    text = VARIABLE.sub(fill, json.dumps(load(COMPOSE)["services"]))
    assert "$" not in text, "a form of variable that this stand-in for Compose does not know"
    return json.loads(text)


def _listens_on(service):
    found = re.search(r"(?:--port |--web.listen-address=\S*:)(\d+)", " ".join(service.get("command", ())))
    return found and found[1]


class Stack:
    def __init__(self, folder, variables):
        self.folder, self.services, self.processes = folder, services_with(variables), {}
        self._inner = {name: port for name, service in self.services.items() if (port := _listens_on(service))}
        self._ports = {name: free_port() for name in self._inner}

    def address(self, host, port):
        """Where a container's port is here. Fails for one on which nothing would listen."""
        assert self._inner[host] == str(port), f"{host} does not listen on {port}"
        return f"127.0.0.1:{self._ports[host]}"

    def api(self, name, **options):
        return Api(f"http://127.0.0.1:{self._ports[name]}", **options)

    def volume(self, name, target):
        return self.folder / name / target.strip("/")

    def _local(self, name, text):
        for mount in self.services[name].get("volumes", ()):
            target = mount.split(":")[1]
            self.volume(name, target).mkdir(parents=True, exist_ok=True)
            text = re.sub(rf"(^|(?<==)){target}\b", str(self.volume(name, target)), text)
        if remote := re.fullmatch(r"(\w+://(?:.*@)?)([a-z]+):(\d+)", text):
            return remote[1] + self.address(remote[2], remote[3])
        if name in self._inner:
            text = re.sub(rf"(^|(?<=[: ])){self._inner[name]}\b", str(self._ports[name]), text)
        return text.replace("0.0.0.0", "127.0.0.1")

    def _command(self, name, words):
        first, *rest = (self._local(name, word) for word in words)
        if first.startswith("--"):  # arguments to the image's entry point
            return [name, first, *rest]
        return [*_PROGRAMS.get(first, [first]), *rest, *(["--bind", "127.0.0.1"] if first == "redis-server" else [])]

    def _variables(self, name):
        return {key: self._local(name, value) for key, value in self.services[name].get("environment", {}).items()}

    def run(self, name, *words):
        """As `docker compose exec` does."""
        env = environment() | self._variables(name)
        return subprocess.run(self._command(name, words), env=env, capture_output=True, text=True, timeout=120)

    def is_healthy(self, name):
        kind, *words = self.services[name]["healthcheck"]["test"]
        return self.run(name, *(["sh", "-c"] if kind == "CMD-SHELL" else []), *words).returncode == 0

    def start(self, name):
        """After what it depends on, and after nothing else."""
        service = self.services[name]
        for other, needed in service.get("depends_on", {}).items():
            if other not in self.processes:
                self.start(other)
            process = self.processes[other]
            if needed["condition"] == "service_healthy":
                process.until(lambda other=other: self.is_healthy(other), f"the health of {other}")
            else:
                assert process.popen.wait(120) == 0, process.output
        variables = [f"{key}={value}" for key, value in self._variables(name).items()]
        command = ["env", *variables, *self._command(name, service["command"])]
        self.processes[name] = Process(command, self.folder / f"{name}.log")

    def kill(self):
        for process in self.processes.values():
            process.kill()
