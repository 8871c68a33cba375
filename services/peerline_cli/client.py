"""Talks to a Peerline server, patiently."""

import sys
import time
from collections.abc import Collection
from typing import Any
from urllib.parse import quote

import httpx

from peerline.catalogue.wording import printable
from peerline_cli.commands.options import CommandError

_PASSING = (429, 502, 503, 504)
_LONGEST_PAUSE = 8.0


def path_of(*parts: str) -> str:
    return "/v1/" + "/".join(quote(part, safe="") for part in parts)


def _detail(reply: httpx.Response) -> str:
    try:
        return printable(reply.json()["detail"])
    except (ValueError, KeyError, TypeError):
        return f"the server answered {reply.status_code} {reply.reason_phrase}; is it Peerline?"


class Server:
    def __init__(self, url: str, key: str | None = None, patience: float = 0) -> None:
        """`patience` is how many seconds to keep trying one request."""
        if key and not (key.isascii() and key.isprintable()):
            raise CommandError("the API key holds characters that no key has")
        try:
            address = httpx.URL(url if "://" in url else f"http://{url}")
        except httpx.InvalidURL as error:
            raise CommandError(f"--url: {error}") from None
        if address.scheme not in ("http", "https") or not address.host:
            raise CommandError("--url must look like http://127.0.0.1:8000")
        self._shown, self._patience = address.copy_with(userinfo=b""), patience
        self._client = httpx.Client(
            base_url=address,
            headers={"Authorization": f"Bearer {key.strip()}"} if key else {},
            timeout=httpx.Timeout(120, connect=5),
            verify=address.scheme == "https",  # loading the certificates takes longer than most requests
            trust_env=address.host not in ("127.0.0.1", "localhost", "::1"),
        )

    def request(self, method: str, path: str, also: Collection[int] = (), **options: Any) -> httpx.Response:
        """The reply, if it is a success or has a status in `also`. Every request of ours is safe to repeat."""
        deadline, pause = time.monotonic() + self._patience, 0.25
        while True:
            try:
                reply = self._client.request(method, path, **options)
            except httpx.TransportError as error:
                trouble, asked = f"cannot reach {self._shown}: {error or type(error).__name__}", ""
            else:
                is_problem = reply.headers.get("content-type") == "application/problem+json"
                if reply.is_success or (reply.status_code in also and not is_problem):
                    return reply
                trouble, asked = _detail(reply), reply.headers.get("retry-after", "")
                if reply.status_code not in _PASSING:
                    raise CommandError(trouble)
            wait = float(asked) if asked.isdecimal() else pause
            if time.monotonic() + wait > deadline:
                raise CommandError(trouble)
            print(f"{trouble} (trying again in {wait:g} s)", file=sys.stderr)
            time.sleep(wait)
            pause = min(pause * 2, _LONGEST_PAUSE)

    def json(self, method: str, path: str, also: Collection[int] = (), **options: Any) -> Any:
        reply = self.request(method, path, also, **options)
        try:
            return reply.json()
        except ValueError:
            raise CommandError(f"{self._shown} did not answer with JSON; is it Peerline?") from None
