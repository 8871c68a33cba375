"""Finds damage to what cannot be calculated again, and keeps the record of it that alerts and `status` read."""

import asyncio
import contextlib
import logging
from collections.abc import AsyncIterator, Callable, Sequence
from typing import Generic, TypeVar

from redis.exceptions import RedisClusterException, RedisError

from peerline.catalogue.wording import printable
from peerline.filings.filing import Listing
from peerline.store import keys
from peerline.store.client import Store
from peerline.store.dead_letters import retry, stuck_letters
from peerline.store.maintenance import LOST_END
from peerline.store.maintenance.recalculation import request_recalculation
from peerline.store.maintenance.stored_logs import StoredLog, stored_logs
from peerline.store.senders import decode_key

log = logging.getLogger(__name__)

T = TypeVar("T")

_LOG = "log "  # + issuer: a field of the record
# The patrol reads one log at a time, so that a filing never waits long behind it.
_LOGS_A_SECOND, _BETWEEN_ROUNDS = 5, 10


class Records(Generic[T]):
    """A hash of JSON records."""

    def __init__(self, name: str, what: str, decode: Callable[[bytes], T]) -> None:
        self.name, self.what, self._decode = name, what, decode

    async def read(self, store: Store) -> tuple[list[T], list[bytes]]:
        """The sound records, and the fields of the others."""
        sound, damaged = [], []
        for field, stored in sorted((await store.redis.hgetall(self.name)).items()):
            try:
                sound.append(self._decode(stored))
            except ValueError:
                damaged.append(field)
        return sound, damaged


KEYS = Records(keys.SENDERS, "key", decode_key)
LISTINGS = Records(keys.DIRECTORY, "listing", Listing.model_validate_json)


async def recorded_damage(store: Store) -> dict[str, str]:
    """As last found. Each value is a sentence."""
    found = {name.decode(): text.decode() for name, text in (await store.redis.hgetall(keys.DAMAGE)).items()}
    if LOST_END in found:
        found[LOST_END] = f"the store has lost its end, with {found[LOST_END]} filings and withdrawals"
    return found


class Audit:
    """Each check brings the record up to date."""

    def __init__(self, store: Store, recorded: dict[str, str], records: bool) -> None:
        self._store, self._recorded, self._may_write = store, recorded, records
        self.damaged: dict[str, StoredLog] = {}  # by issuer

    @classmethod
    async def begin(cls, store: Store, *, records: bool = True) -> "Audit":
        """Without `records` it writes nothing, so that a Redis that takes no writes can still be backed up."""
        return cls(store, await recorded_damage(store), records)

    @property
    def findings(self) -> list[str]:
        return [text for _, text in sorted(self._recorded.items())]

    @property
    def suspects(self) -> list[str]:
        """The issuers whose logs were damaged when last checked."""
        return [name.removeprefix(_LOG) for name in self._recorded if name.startswith(_LOG)]

    async def _record(self, name: str, text: str | None) -> None:
        if text and self._recorded.get(name) != text:
            self._recorded[name] = text
            if self._may_write:
                log.error("damage found", extra={"cause": text})
                await self._store.redis.hset(keys.DAMAGE, name, text)
        elif not text and name in self._recorded:
            del self._recorded[name]
            if self._may_write:
                await self._store.redis.hdel(keys.DAMAGE, name)

    async def _tell_the_services(self, stored: StoredLog, marked: bool) -> None:
        store, issuer, p = self._store, stored.issuer, self._store.partition_of(stored.issuer)
        if stored.is_hidden and not marked:
            await store.redis.hset(p.damaged, issuer, f"{stored.damage}; `peerline restore` puts it back")
        elif marked and not stored.is_hidden:
            await store.redis.hdel(p.damaged, issuer)
        if not stored.damage and _LOG + issuer in self._recorded:
            for letter in await stuck_letters(store):
                if letter.issuer == issuer:
                    await retry(store, letter)
            await request_recalculation(store, [issuer])

    async def logs(self, issuers: Sequence[str]) -> AsyncIterator[list[StoredLog]]:
        store = self._store
        marked = {name for p in store.by_partition(issuers) for name in await store.redis.hkeys(p.damaged)}
        async for logs in stored_logs(store, issuers):
            for each in logs:
                if self._may_write:
                    await self._tell_the_services(each, each.issuer.encode() in marked)
                self.damaged.pop(each.issuer, None)
                self.damaged |= {each.issuer: each} if each.damage else {}
                await self._record(_LOG + each.issuer, each.damage)
            yield logs

    async def check_logs(self, issuers: Sequence[str]) -> None:
        async for _ in self.logs(issuers):
            pass

    async def records(self, kind: Records[T]) -> list[T]:
        """The sound ones."""
        sound, damaged = await kind.read(self._store)
        names = {printable(f"{kind.what} {field.decode(errors='replace')}") for field in damaged}
        for name in names | {name for name in self._recorded if name.startswith(f"{kind.what} ")}:
            await self._record(name, f"{name} is damaged (it cannot be read)" if name in names else None)
        return sound

    async def check_records(self) -> None:
        await self.records(KEYS)
        await self.records(LISTINGS)


async def _listed_issuers(store: Store) -> list[str]:
    return [name.decode(errors="replace") for p in store.partitions for name in await store.redis.smembers(p.issuers)]


async def patrol(store: Store) -> None:
    """Checks every log in turn, for ever, so that damage is known before anybody needs the entry."""
    left: list[str] = []
    while True:
        await asyncio.sleep(1 / _LOGS_A_SECOND if left else _BETWEEN_ROUNDS)
        with contextlib.suppress(RedisError, RedisClusterException, OSError):  # readiness reports outages
            if store.refusal or store.stamped.stage:
                continue
            audit = await Audit.begin(store)
            if not left:
                await audit.records(KEYS)
                left = list(dict.fromkeys([*await _listed_issuers(store), *audit.suspects]))
            await audit.check_logs([left.pop()] if left else [])
