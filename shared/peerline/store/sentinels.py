"""Which server is the master under Sentinel, and whether a failover is under way.

In a planned failover the old master takes writes for some ten seconds after its replica has been promoted, and then
throws them away. It does not know, so only the sentinels can tell whether a write counts.
"""

import asyncio
import time
from typing import Any, cast

from redis import exceptions
from redis.asyncio import Redis, Sentinel
from redis.asyncio.sentinel import MasterNotFoundError

View = dict[str, Any]  # of the master, by one sentinel

# A sentinel that does not answer in time would otherwise hold up every write.
_REST_AFTER_SILENCE = 5.0


class Sentinels(Sentinel):
    def __init__(self, name: str, addresses: list[tuple[str, int]], **options: Any) -> None:
        super().__init__(addresses, **options)
        self._name = name
        self._resting_until: dict[Redis, float] = {}
        self._trouble = ""
        self.client = self.master_for(name)

    async def _view(self, sentinel: Redis) -> View | None:
        try:
            masters = cast(dict[str, View], await sentinel.sentinel_masters())
        except (exceptions.RedisError, OSError) as error:
            self._trouble = f": {error}"
            if isinstance(error, exceptions.TimeoutError):
                self._resting_until[sentinel] = time.monotonic() + _REST_AFTER_SILENCE
            return None
        return masters.get(self._name)

    async def _views(self) -> list[View]:
        """The newest first. All are asked, since at first only the one that leads a failover knows of it."""
        awake = [each for each in self.sentinels if self._resting_until.get(each, 0) < time.monotonic()]
        views = filter(None, await asyncio.gather(*map(self._view, awake or self.sentinels)))
        return sorted(views, key=lambda view: (-int(view["config-epoch"]), _is_moving(view), view["is_sdown"]))

    async def discover_master(self, service_name: str) -> tuple[str, int]:
        views = await self._views()
        if not views or not self.check_master_state(views[0], service_name):
            raise MasterNotFoundError(f"the sentinels know no working master named {service_name!r}{self._trouble}")
        return views[0]["ip"], views[0]["port"]

    async def objection(self, written_to: tuple[str, int] | None = None) -> str | None:
        """Why a write now, or one just made to this address, may not last. Also follows the master.

        With no sentinel in reach there is no objection: their outage alone should not stop the filings.
        """
        if not (views := await self._views()):
            return None
        if any(map(_is_moving, views)):
            return "a failover is under way"
        pool: Any = self.client.connection_pool
        if pool.master_address != (master := (views[0]["ip"], views[0]["port"])):
            await pool.get_master_address()  # which drops the connections to the old one
        if written_to and written_to != master:
            return "the master has just changed"
        return None

    async def aclose(self) -> None:
        await self.client.aclose()
        await super().aclose()


def _is_moving(view: View) -> bool:
    return "failover_in_progress" in view["flags"]
