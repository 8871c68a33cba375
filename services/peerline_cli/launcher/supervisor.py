"""Starts the server and the services, restarts any that dies, and stops them in order."""

import http.client
import os
import signal
import socket
import sys
import tempfile
import time
from collections.abc import Iterator, Mapping
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path

from peerline.service.disk import disk_fault
from peerline_cli.commands.options import CommandError
from peerline_cli.launcher import embedded
from peerline_cli.launcher.children import Child, stop
from peerline_cli.launcher.server import EmbeddedServer, say

_HOST = "127.0.0.1"
_BEHIND_THE_PORTAL = ("ingestion", "ratio", "benchmark")
_RESTART_AFTER = 1.0
_SOCKET_PATH_LIMIT = 80


class _StopRequestedError(BaseException):
    pass


class System:
    def __init__(self, port: int) -> None:
        self.port, self.url = port, f"http://{_HOST}:{port}"
        self.server: EmbeddedServer | None = None
        self.folder: Path | None = None  # the embedded server's
        self._disk_is_full = False
        self.services: list[Child] = []

    def _is_ready(self) -> bool:
        connection = http.client.HTTPConnection(_HOST, self.port, timeout=10)
        try:
            connection.request("GET", "/readyz")
            return connection.getresponse().status == 200
        except (OSError, http.client.HTTPException):
            return False
        finally:
            connection.close()

    def wait_until_ready(self) -> None:
        """For as long as it takes: the services' logs say what they wait for."""
        while not self._is_ready():
            if ended := [child.name for child in self.services if child.has_ended]:
                raise CommandError(f"stopping, because {ended[0]} did not start")
            self._tend_server()
            time.sleep(0.05)

    def _tend_server(self) -> None:
        if (full := disk_fault(self.folder)) and not self._disk_is_full:
            say(full)
        self._disk_is_full = bool(full)
        if self.server:
            self.server.tend()

    def tend(self) -> None:
        self._tend_server()
        for child in self.services:
            if child.has_ended and time.monotonic() - child.started_at > _RESTART_AFTER:
                say(f"{child.name} ended with {child.process.returncode}; restarting it")
                child.start()

    def keep_running(self) -> None:
        while True:
            self.tend()
            time.sleep(0.2)

    def stop(self) -> None:
        _on_signals(signal.SIG_IGN)
        stop(self.services, 6)
        if self.server:
            self.server.stop()


def _on_signals(handler: "signal._HANDLER") -> None:
    for number in (signal.SIGTERM, signal.SIGINT, signal.SIGHUP):
        # Under nohup, a hang-up is meant to be ignored.
        if number != signal.SIGHUP or signal.getsignal(number) != signal.SIG_IGN:
            signal.signal(number, handler)


def _request_stop(*_: object) -> None:
    _on_signals(signal.SIG_IGN)
    raise _StopRequestedError


def _check_port(port: int) -> None:
    try:
        socket.create_server((_HOST, port)).close()
    except OSError as error:
        raise CommandError(f"cannot listen on port {port}: {error.strerror}; give another --port") from None


def _socket_folder(data: Path | None, stack: ExitStack) -> Path:
    """Open to this user only. A socket's path has a low limit on its length, so a deep data folder will not do."""
    folder = data and data.resolve() / "sockets"
    if folder is None or len(bytes(folder)) > _SOCKET_PATH_LIMIT or "," in str(folder):
        return Path(stack.enter_context(tempfile.TemporaryDirectory(prefix="peerline-", dir="/tmp")))
    folder.mkdir(exist_ok=True)
    folder.chmod(0o700)
    return folder


def _service(name: str, environment: Mapping[str, str]) -> Child:
    return Child(name, [sys.executable, "-P", "-m", "peerline_cli", "serve", name], environment)


@contextmanager
def running(port: int, data: Path, redis: str | None, quiet: bool = False, salvage: bool = False) -> Iterator[System]:
    """A signal to stop ends the block quietly."""
    if sys.platform == "win32":
        raise CommandError(
            "`up` needs Unix sockets and signals, which Windows lacks. Use WSL or Docker, or `peerline serve` each "
            "service with --redis. The library and `peerline calc` need no server"
        )
    if not redis:
        embedded.server_binary()  # says what is lacking before anything is made
    system = System(port)
    _on_signals(_request_stop)
    with suppress(_StopRequestedError), ExitStack() as stack:
        lock = None if redis else stack.enter_context(embedded.claimed(data))
        _check_port(port)
        sockets = _socket_folder(None if redis else data, stack)
        stack.callback(system.stop)
        if lock is not None:
            system.server = EmbeddedServer(data, sockets / "valkey", lock, salvage=salvage)
            redis, system.folder = system.server.url, data.resolve()

        # By the environment, since every user of a machine can read a command line.
        common = {"PEERLINE_REDIS_URL": str(redis), "PEERLINE_HOST": _HOST}
        if system.folder:
            common["PEERLINE_REDIS_FOLDER"] = str(system.folder)
        if (quiet or sys.stderr.isatty()) and "PEERLINE_LOG_LEVEL" not in os.environ:
            common["PEERLINE_LOG_LEVEL"] = (
                "WARNING"  # someone is watching, and a line for each batch would bury the rest
            )
        for name in _BEHIND_THE_PORTAL:
            system.services.append(_service(name, {**common, "PEERLINE_UP_SOCKET": str(sockets / name)}))
        portal = {
            "PEERLINE_PORT": str(port),
            "PEERLINE_INGESTION_URL": str(sockets / "ingestion"),
            "PEERLINE_UP_SIBLINGS": ",".join(str(sockets / name) for name in _BEHIND_THE_PORTAL),
        }
        if system.server:
            system.server.wait_until_loaded()  # the port stays shut until any lost keys are back
        system.services.append(_service("portal", common | portal))
        system.wait_until_ready()
        yield system
