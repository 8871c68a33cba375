"""Finds and opens the store for one command, and turns its faults into messages."""

import asyncio
import logging
import os
from collections.abc import Awaitable, Callable
from pathlib import Path
from typing import TypeVar

from redis.exceptions import RedisClusterException, RedisError

from peerline.service.logs import without_secrets
from peerline.service.settings import store_for
from peerline.store.client import Store
from peerline.store.connection import UnusableStoreError, is_passing
from peerline.store.maintenance import MaintenanceError
from peerline_cli.commands.options import DEFAULT_DATA, CommandError
from peerline_cli.launcher import witness
from peerline_cli.launcher.embedded import running_server
from peerline_cli.launcher.one_service import read_settings

T = TypeVar("T")


def embedded_folder(redis: str | None, data: Path | None) -> Path | None:
    """None if the command is for an outside Redis."""
    if data is None:
        return None if redis else DEFAULT_DATA
    if redis and redis != os.environ.get("PEERLINE_REDIS_URL"):
        raise CommandError("give --redis or --data, not both")
    return data


def patience() -> float:
    """How long the workers may stand still: time enough for a dead one's entries to be reclaimed."""
    return max(10, 6 * read_settings().reclaim_after)


def on_store(redis: str | None, data: Path | None, work: Callable[[Store], Awaitable[T]], *, create: bool = False) -> T:
    """`create` lets the command start a store on an empty Redis."""
    folder = embedded_folder(redis, data)
    url = running_server(folder) if folder else redis
    store = store_for(read_settings(redis_url=url))
    logging.getLogger("redis").setLevel(logging.CRITICAL)  # it logs the tracebacks of errors that it then raises
    logging.getLogger(MaintenanceError.__module__).setLevel(logging.CRITICAL)  # its findings are printed instead

    async def run() -> T:
        await store.open(create=create)
        try:
            return await work(store)
        finally:
            await store.close()
            if folder and url:
                witness.renew(folder, url)

    try:
        return asyncio.run(run())
    except (UnusableStoreError, MaintenanceError) as error:
        raise CommandError(str(error)) from None
    except (RedisError, RedisClusterException) as error:
        trouble = "Redis is unavailable" if is_passing(error) else "Redis refused a command"
        raise CommandError(f"{trouble}: {without_secrets(str(error))}") from None
