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

from peerline_cli.commands.options import CommandError
from peerline_cli.launcher import embedded
from peerline_cli.launcher.children import Child, stop

_HOST = "127.0.0.1"
_BEHIND_THE_PORTAL = ("ingestion", "ratio", "benchmark")
_RESTART_AFTER = 1.0
_SOCKET_PATH_LIMIT = 80


class _StopRequestedError(BaseException):
    pass


class System:
    def __init__(self, port: int) -> None:
        self.port, self.url = port, f"http://{_HOST}:{port}"
        self.server: list[Child] = []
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

    def wait_until_ready(self, data: Path) -> None:
        """For as long as it takes: a large store loads for minutes, and the services' logs say what they wait for."""
        while not self._is_ready():
            if any(child.has_ended for child in self.server):
                raise CommandError(f"the embedded server did not start; see {data / 'valkey.log'}")
            if ended := [child.name for child in self.services if child.has_ended]:
                raise CommandError(f"stopping, because {ended[0]} did not start")
            time.sleep(0.05)

    def tend(self) -> None:
        for child in (*self.server, *self.services):
            if child.has_ended and time.monotonic() - child.started_at > _RESTART_AFTER:
                print(f"peerline: {child.name} ended with {child.process.returncode}; restarting it", file=sys.stderr)
                child.start()

    def keep_running(self) -> None:
        while True:
            self.tend()
            time.sleep(0.2)

    def stop(self) -> None:
        _on_signals(signal.SIG_IGN)
        stop(self.services, 6)
        stop(self.server, 30)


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
def running(port: int, data: Path, redis: str | None, quiet: bool = False) -> Iterator[System]:
    """A signal to stop ends the block quietly."""
    system = System(port)
    _on_signals(_request_stop)
    with suppress(_StopRequestedError), ExitStack() as stack:
        lock = None if redis else stack.enter_context(embedded.claimed(data))
        _check_port(port)
        sockets = _socket_folder(None if redis else data, stack)
        stack.callback(system.stop)
        if lock is not None:
            redis = embedded.socket_url(sockets / "valkey")
            system.server.append(Child("valkey", embedded.server_command(data, sockets / "valkey"), inherits=[lock]))
            embedded.address_file(data).write_text(redis)
            stack.callback(embedded.address_file(data).unlink, missing_ok=True)

        # By the environment, since every user of a machine can read a command line.
        common = {"PEERLINE_REDIS_URL": str(redis), "PEERLINE_HOST": _HOST}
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
        system.services.append(_service("portal", common | portal))
        system.wait_until_ready(data)
        yield system
