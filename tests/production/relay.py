"""A TCP relay on loopback, in front of a server of the test's own, whose connections can go silent one way."""

import socket
from contextlib import suppress
from dataclasses import dataclass
from threading import Thread

from tests.harness.processes import free_port


@dataclass(eq=False)
class Link:
    ends: tuple  # the caller's socket, and the server's
    greeting: bytes = b""  # the first that the caller sent
    silent_from: int | None = None  # the end whose bytes are dropped, with nobody told

    def close(self):
        for end in self.ends:
            with suppress(OSError):
                end.shutdown(socket.SHUT_RDWR)


class Relay:
    def __init__(self):
        self.port, self.target, self._links = free_port(), None, set()
        self._listener = socket.create_server(("127.0.0.1", self.port))
        Thread(target=self._accept, daemon=True).start()

    def _accept(self):
        with suppress(OSError):
            while True:
                caller, _ = self._listener.accept()
                try:
                    link = Link((caller, socket.create_connection(("127.0.0.1", self.target))))
                except OSError:
                    caller.close()
                    continue
                self._links.add(link)
                for source in (0, 1):
                    link.ends[source].setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
                    Thread(target=self._pump, args=(link, source), daemon=True).start()

    def _pump(self, link, source):
        with suppress(OSError):
            while data := link.ends[source].recv(2**18):
                if source == 0 and len(link.greeting) < 300:
                    link.greeting += data[:300]
                if link.silent_from != source:
                    link.ends[1 - source].sendall(data)
        link.close()
        self._links.discard(link)

    def links(self, greeting):
        return [link for link in self._links.copy() if greeting in link.greeting]

    def close(self):
        with suppress(OSError):
            self._listener.shutdown(socket.SHUT_RDWR)
        self._listener.close()
        for link in self._links.copy():
            link.close()
