"""Talks to a Peerline server, patiently."""

import asyncio
import json as json_text
import sys
import time
import weakref
from collections.abc import Collection, Mapping
from contextlib import suppress
from dataclasses import dataclass
from io import BytesIO
from typing import Any
from urllib.parse import quote, urlencode
from urllib.request import getproxies, proxy_bypass

import aiohttp
from yarl import URL

from peerline.catalogue.wording import printable
from peerline_cli.commands.options import CommandError

_PASSING = (429, 502, 503, 504)
_LONGEST_PAUSE = 8.0
_TIMEOUT = aiohttp.ClientTimeout(connect=5, sock_read=120)


class TooLargeError(CommandError):
    """The server, or a proxy before it, takes no body of this size."""


@dataclass(frozen=True, slots=True)
class Reply:
    status_code: int
    reason: str
    headers: Mapping[str, str]
    content: bytes

    def json(self) -> Any:
        return json_text.loads(self.content)


def path_of(*parts: str) -> str:
    return "/v1/" + "/".join(quote(part, safe="", errors="replace") for part in parts)


def _detail(reply: Reply) -> str:
    with suppress(ValueError, KeyError, TypeError):
        return printable(reply.json()["detail"])
    answered = printable(f"the server answered {reply.status_code} {reply.reason}")
    if reply.status_code == 413:
        return f"{answered}: a proxy limits the size of a request (in nginx, client_max_body_size)"
    if moved := reply.headers.get("location"):
        return f"{answered} and points to {printable(moved)}; check --url"
    return f"{answered}; is it Peerline?"


def _cause(error: Exception) -> str:
    """Without the URL that aiohttp's own messages hold, which may have a password in it."""
    if isinstance(error, aiohttp.ClientResponseError):
        return error.message
    if isinstance(error, TimeoutError):
        return "it did not answer in time"
    if isinstance(error, aiohttp.ClientConnectorError):
        return "connection refused" if isinstance(error.os_error, ConnectionRefusedError) else str(error.os_error)
    return str(error) or type(error).__name__


def _address(url: str, what: str) -> URL:
    with suppress(ValueError):
        address = URL(url if "://" in url else f"http://{url}")
        if address.scheme in ("http", "https") and address.host and address.port and url.isprintable():
            return address
    raise CommandError(f"{what} must look like http://127.0.0.1:8000")


def _proxy_for(address: URL) -> URL | None:
    """Not by aiohttp's `trust_env`, which would also send what ~/.netrc holds."""
    if address.host in ("127.0.0.1", "localhost", "::1"):
        return None
    proxies = getproxies()
    url = proxies.get(address.scheme) or proxies.get("all")
    return _address(url, "the proxy") if url and not proxy_bypass(f"{address.host}:{address.port}") else None


def _query(params: Mapping[str, Any]) -> str:
    """A list is a repeated parameter."""
    stated = {name: str(value).lower() if isinstance(value, bool) else value for name, value in params.items()}
    return urlencode({name: value for name, value in stated.items() if value is not None}, True, errors="replace")


async def _open(proxy: URL | None) -> aiohttp.ClientSession:
    # It trusts SSL_CERT_FILE and SSL_CERT_DIR, or else the system's authorities.
    return aiohttp.ClientSession(timeout=_TIMEOUT, proxy=proxy)


def _close(runner: asyncio.Runner, session: aiohttp.ClientSession) -> None:
    runner.run(session.close())
    runner.close()


class Server:
    def __init__(self, url: str, key: str | None = None, patience: float = 0) -> None:
        """`patience` is how many seconds to keep trying one request."""
        if key and not (key.isascii() and key.isprintable()):
            raise CommandError("the API key holds characters that no key has")
        address = _address(url, "--url").with_query(None).with_fragment(None)
        self._base, self._shown = str(address).rstrip("/"), str(address.with_user(None)).rstrip("/")
        self._patience = patience
        # Credentials in the URL, such as a proxy's, take the Authorization header.
        name, scheme = ("X-API-Key", "") if self._base != self._shown else ("Authorization", "Bearer ")
        self._headers = {name: scheme + key.strip()} if key else {}
        proxy = _proxy_for(address)
        self._runner = asyncio.Runner(loop_factory=asyncio.new_event_loop)
        self._session = self._runner.run(_open(proxy))
        weakref.finalize(self, _close, self._runner, self._session)

    async def _exchange(self, method: str, url: URL, **message: Any) -> Reply:
        await asyncio.sleep(0)  # the loop stood still, and has yet to see a connection that closed meanwhile
        async with self._session.request(method, url, allow_redirects=False, **message) as answer:
            return Reply(answer.status, answer.reason or "", answer.headers, await answer.read())

    def request(
        self,
        method: str,
        path: str,
        also: Collection[int] = (),
        *,
        params: Mapping[str, Any] | None = None,
        json: Any = None,
        content: str | bytes | None = None,
        headers: Mapping[str, str] | None = None,
    ) -> Reply:
        """The reply, if it is a success or has a status in `also`. Every request of ours is safe to repeat."""
        sent = {**self._headers, **(headers or {})}
        if json is not None:
            content, sent["Content-Type"] = json_text.dumps(json, separators=(",", ":")), "application/json"
        body = content.encode() if isinstance(content, str) else content
        url = URL("?".join(filter(None, (self._base + path, _query(params or {})))), encoded=True)
        deadline, pause = time.monotonic() + self._patience, 0.25
        while True:
            try:
                reply = self._runner.run(self._exchange(method, url, data=body and BytesIO(body), headers=sent))
            except aiohttp.ClientConnectorCertificateError as error:
                advice = "name a private authority's file in SSL_CERT_FILE"
                raise CommandError(f"cannot trust {self._shown}: {error.certificate_error}; {advice}") from None
            except (aiohttp.ClientError, TimeoutError, UnicodeError) as error:
                trouble, asked = printable(f"cannot reach {self._shown}: {_cause(error)}"), ""
            else:
                is_problem = reply.headers.get("content-type") == "application/problem+json"
                if reply.status_code // 100 == 2 or (reply.status_code in also and not is_problem):
                    return reply
                trouble, asked = _detail(reply), reply.headers.get("retry-after", "")
                if reply.status_code not in _PASSING:
                    raise (TooLargeError if reply.status_code == 413 else CommandError)(trouble)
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
