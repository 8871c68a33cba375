"""Ending background work."""

import asyncio
from collections.abc import Collection

_TIME_TO_TIDY = 3.0


async def end_tasks(tasks: Collection[asyncio.Task[None]]) -> None:
    """Cancels them until they end: before Python 3.12, `wait_for` loses a cancellation that comes with its result."""
    left = set(tasks)
    ended = asyncio.gather(*left, return_exceptions=True)
    while left:
        for task in left:
            task.cancel()
        _, left = await asyncio.wait(left, timeout=_TIME_TO_TIDY)
    await ended
