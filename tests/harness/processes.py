"""Starting, finding and waiting for local processes."""

import os
import signal
import socket
import subprocess
import sys
import time
from contextlib import suppress
from random import SystemRandom

PEERLINE = [sys.executable, "-m", "peerline_cli"]


def free_port():
    """Below the ephemeral range, so that no outgoing connection takes it meanwhile, and with room for a cluster bus."""
    while True:
        port = SystemRandom().randrange(10_000, 21_000)
        with (
            suppress(OSError),
            socket.create_server(("127.0.0.1", port)),
            socket.create_server(("127.0.0.1", port + 10_000)),
        ):
            return port


def until(condition, what, seconds=60):
    """The first true result of `condition`."""
    deadline = time.monotonic() + seconds
    while not (result := condition()):
        assert time.monotonic() < deadline, f"gave up waiting for {what() if callable(what) else what}"
        time.sleep(0.03)
    return result


def environment(**settings):
    """The tester's own PEERLINE_* variables must not reach the product."""
    inherited = {name: value for name, value in os.environ.items() if not name.startswith("PEERLINE_")}
    return inherited | {f"PEERLINE_{name.upper()}": str(value) for name, value in settings.items()}


def peerline(*arguments, stdin=None, **settings):
    """Runs a command to its end."""
    command = [*PEERLINE, *map(str, arguments)]
    return subprocess.run(
        command, input=stdin, capture_output=True, text=True, env=environment(**settings), timeout=120
    )


class Process:
    """Leads a process group of its own, so that it can be killed with all its children."""

    def __init__(self, command, log, **settings):
        self.command, self.log, self.settings = [str(part) for part in command], log, settings
        self.start()

    def start(self):
        with self.log.open("ab") as log:
            env = environment(**self.settings)
            self.popen = subprocess.Popen(self.command, stdout=log, stderr=log, env=env, start_new_session=True)

    @property
    def output(self):
        return self.log.read_text(errors="replace")

    @property
    def running(self):
        return self.popen.poll() is None

    def signal(self, number):
        with suppress(ProcessLookupError):
            os.killpg(self.popen.pid, number)

    def kill(self):
        self.signal(signal.SIGKILL)
        self.popen.wait()

    def until(self, condition, what):
        def holds():
            assert self.running, f"{self.command} ended:\n{self.output[-3000:]}"
            return condition()

        return until(holds, lambda: f"{what}:\n{self.output[-3000:]}")
