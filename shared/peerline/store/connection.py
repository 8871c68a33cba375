"""From a URL to a client: one server, a cluster, or a master under Sentinel."""

import re
from typing import Any
from urllib.parse import unquote, urlsplit

from redis import exceptions
from redis.asyncio import Redis, RedisCluster
from redis.asyncio.connection import parse_url
from redis.asyncio.retry import Retry
from redis.backoff import NoBackoff

from peerline.store.sentinels import Sentinels

# redis-py types its replies too loosely, and its three clients too differently, for the checker to help here.
Client = Any

_PASSING_ERRORS = (
    OSError,
    exceptions.ConnectionError,
    exceptions.TimeoutError,
    exceptions.ReadOnlyError,
    exceptions.OutOfMemoryError,
    exceptions.ClusterError,
    exceptions.TryAgainError,
    exceptions.AskError,
    exceptions.RedisClusterException,
)
# Only at the start: the rest of a reply may quote an issuer's id.
_PASSING_REPLY = re.compile(r"(BUSY|LOADING|MISCONF|NOREPLICAS|MASTERDOWN|UNBLOCKED|OOM|READONLY)\b")


class UnavailableError(exceptions.ConnectionError):
    """The store cannot serve this just now; the same request may succeed later."""


class UnusableStoreError(Exception):
    """Trying again will not help. The message says what will."""


def is_passing(error: BaseException) -> bool:
    """Whether the fault lies with the server or the network, and not with the request."""
    if isinstance(error, _PASSING_ERRORS):
        return True
    return isinstance(error, exceptions.ResponseError) and bool(_PASSING_REPLY.match(str(error)))


def _options() -> dict[str, Any]:
    return {
        "protocol": 2,
        "socket_timeout": 10,
        "socket_connect_timeout": 3,
        "max_connections": 5000,
        # One more try replaces a connection that died in the pool. Every write here is safe to repeat.
        "retry": Retry(NoBackoff(), 1, (exceptions.ConnectionError,)),
    }


def _sentinels(url: str) -> Sentinels:
    parts = urlsplit(url)
    credentials, _, hosts = parts.netloc.rpartition("@")
    name, _, database = parts.path.strip("/").partition("/")
    if not name:
        raise ValueError("no master name")
    scheme = parts.scheme.removesuffix("+sentinel")
    options: dict[str, Any] = dict(parse_url(f"{scheme}://{credentials}@master/{database or 0}?{parts.query}"))
    del options["host"]
    if options.pop("connection_class", None):
        options["ssl"] = True
    to_sentinels = {name: value for name, value in options.items() if name.startswith("ssl")}
    for credential in ("username", "password"):
        to_sentinels[credential] = options.pop(f"sentinel_{credential}", None)
    addresses = [urlsplit(f"//{host}") for host in hosts.split(",")]
    return Sentinels(
        unquote(name),
        [(address.hostname or "", address.port or 26379) for address in addresses],
        sentinel_kwargs={**_options(), "socket_timeout": 1, "socket_connect_timeout": 1, **to_sentinels},
        **{**_options(), **options},
    )


async def connect(url: str) -> tuple[Client, Sentinels | None]:
    try:
        sentinels = _sentinels(url) if "+sentinel://" in url else None
        client: Client = sentinels.client if sentinels else Redis.from_url(url, **_options())
    except ValueError:
        # The parser's own message may quote the password.
        raise UnusableStoreError(
            "the Redis URL must look like redis://host:6379, rediss://host:6379, unix:///path "
            "or redis+sentinel://host:26379,host:26379/master, with special characters in a password percent-encoded"
        ) from None
    try:
        if not (await client.info("cluster")).get("cluster_enabled"):
            return client, sentinels
    except BaseException as error:
        await (sentinels or client).aclose()
        if isinstance(error, TypeError):
            raise UnusableStoreError("the Redis URL has an unknown option after its `?`") from None
        raise
    await client.aclose()
    cluster = RedisCluster.from_url(url, require_full_coverage=False, **_options())
    return await cluster.initialize(), None
