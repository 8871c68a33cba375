"""Reads stored benchmarks, many requests to one round trip."""

import asyncio

from peerline.store import keys
from peerline.store.client import Store


class StoredBenchmarks:
    """A request joins only a read that has not yet been sent, so it is never answered with something older."""

    def __init__(self, store: Store) -> None:
        self._store = store
        self._waiting: dict[str, list[asyncio.Future[bytes | None]]] = {}
        self._reading: asyncio.Task[None] | None = None

    async def get(self, group: str, sector: str, period: str) -> bytes | None:
        answer: asyncio.Future[bytes | None] = asyncio.get_running_loop().create_future()
        self._waiting.setdefault(keys.cohort_field(group, sector, period), []).append(answer)
        if self._reading is None or self._reading.done():
            self._reading = asyncio.create_task(self._read())
        return await answer

    async def _read(self) -> None:
        while self._waiting:
            asked, self._waiting = self._waiting, {}
            try:
                found = await self._store.redis.hmget(keys.BENCHMARKS, list(asked))
            except Exception as error:
                found = [error] * len(asked)
            for answers, document in zip(asked.values(), found, strict=True):
                for answer in answers:
                    if answer.cancelled():
                        continue
                    if isinstance(document, Exception):
                        answer.set_exception(document)
                    else:
                        answer.set_result(document)
