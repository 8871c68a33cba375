"""An open store: its connection, its format stamp and its scripts."""

import contextlib
import logging
from collections.abc import Iterable, Sequence
from functools import cache
from hashlib import sha1
from importlib.resources import files
from typing import Any

from redis import exceptions
from redis.asyncio import RedisCluster

from peerline.store import keys
from peerline.store.connection import Client, UnavailableError, UnusableStoreError, connect
from peerline.store.sentinels import Sentinels
from peerline.store.stamp import CONVERTING, Stamp, own_fields

log = logging.getLogger(__name__)

CLUSTER_PARTITIONS = 16
_REPLICA_WAIT_MS = 3000

Argument = str | bytes | int


@cache
def _script(name: str) -> tuple[bytes, str]:
    source = files(__package__).joinpath("lua", f"{name}.lua").read_bytes()
    return source, sha1(source, usedforsecurity=False).hexdigest()


class Store:
    def __init__(
        self,
        url: str,
        *,
        partitions: int | None = None,
        replicas: int = 0,
        allow_unsafe: bool = False,
        allow_no_aof: bool = False,
    ) -> None:
        self._url = url
        self._wanted_partitions = partitions
        self._replicas = replicas
        self._allow_unsafe = allow_unsafe
        self._allow_no_aof = allow_no_aof
        self._client: Client = None
        self._sentinels: Sentinels | None = None
        self._partitions: list[keys.Partition] = []
        self._takes_over = False
        self._own_generation: int | None = None  # the last in which the store was this release's
        self.stamped = Stamp()  # as last read
        self.refusal: str | None = None  # why the stamp, when last read, ruled this release out

    @property
    def redis(self) -> Client:
        if self._client is None:
            raise UnavailableError("not yet connected to Redis")
        return self._client

    @property
    def partitions(self) -> list[keys.Partition]:
        if not self._partitions:
            raise UnavailableError("not yet connected to Redis")
        return self._partitions

    def partition_of(self, issuer: str) -> keys.Partition:
        return self.partitions[keys.partition_number(issuer, len(self.partitions))]

    def by_partition(self, issuers: Iterable[str]) -> dict[keys.Partition, list[int]]:
        """The positions of the issuers that each partition holds."""
        positions: dict[keys.Partition, list[int]] = {}
        for position, issuer in enumerate(issuers):
            positions.setdefault(self.partition_of(issuer), []).append(position)
        return positions

    async def open(self, *, create: bool = True, take_over: bool = False) -> None:
        """Without `create`, opens only a store that exists, even on an unsafe Redis, so that it can be backed up.

        `take_over`, which is for services, begins the upgrade of a store that another release has written.
        """
        self._takes_over = take_over
        try:
            self._client, self._sentinels = await connect(self._url)
            if not create and not await self.redis.exists(keys.META):
                raise UnusableStoreError("this Redis holds no Peerline store")
            if create and not self._allow_unsafe:
                await self._check_safety()
            await self.stamp()
        except BaseException as error:
            await self.close()
            refusal = error.__cause__ if isinstance(error, exceptions.RedisClusterException) else error
            if isinstance(refusal, exceptions.AuthenticationError | exceptions.NoPermissionError):
                raise UnusableStoreError(f"Redis refused this user: {refusal}") from None
            raise

    async def close(self) -> None:
        client, self._client = self._client, None
        if client is not None:
            await (self._sentinels or client).aclose()

    async def _stamp_from(self, script: str, arguments: Iterable[Argument]) -> Stamp:
        fields = await self.run(script, [keys.META], arguments)
        return Stamp.of(dict(zip(fields[::2], fields[1::2], strict=True)))

    async def stamp(self) -> None:
        """Stamps an empty store, and refuses one that this release cannot use without touching it."""
        default = CLUSTER_PARTITIONS if isinstance(self.redis, RedisCluster) else 1
        wanted = self._wanted_partitions or len(self._partitions)
        fields = (*own_fields(), "partitions", wanted or default, "generation", self._own_generation or 0)
        found = await self._stamp_from("stamp", fields)
        while not (refusal := found.objection(wanted)) and self._takes_over and not found.is_own:
            # Of two releases, the one that started last keeps the store. Each would otherwise take it back for ever.
            if self._own_generation is not None and found.generation > self._own_generation:
                refusal = "a release with other rules has taken the store over; replace this copy with that release"
                break
            found = await self._stamp_from(
                "take_over", (found.format, found.generation, *own_fields(), "stage", CONVERTING)
            )
        self.stamped, self.refusal = found, refusal
        if refusal:
            raise UnusableStoreError(refusal)
        self._own_generation = found.generation
        self._partitions = self._partitions or [keys.Partition(number) for number in range(found.partitions)]

    async def watch_stamp(self) -> None:
        """Reads the stamp again, and puts back a lost one. It raises nothing: readiness reports the faults."""
        with contextlib.suppress(UnusableStoreError, exceptions.RedisError, exceptions.RedisClusterException, OSError):
            if self._sentinels:
                await self._sentinels.objection()  # after a planned failover, the old master answers for a while
            await self.stamp()

    async def on_each_server(self, *command: str) -> list[dict[str, Any]]:
        if not isinstance(self.redis, RedisCluster):
            return [await self.redis.execute_command(*command)]
        primaries = self.redis.get_primaries()
        return [await self.redis.execute_command(*command, target_nodes=node) for node in primaries]

    async def _check_safety(self) -> None:
        for info in await self.on_each_server("INFO"):
            if info.get("loading"):  # until it has finished, it says that it keeps no append-only file
                raise UnavailableError("Redis is loading its data")
            # The volatile policies evict only keys that expire, and no filing does.
            if (policy := info.get("maxmemory_policy", "")).startswith("allkeys"):
                raise UnusableStoreError(
                    f"this Redis may evict filings (maxmemory-policy is {policy}); set it to noeviction, "
                    "or accept the risk with PEERLINE_ALLOW_UNSAFE_REDIS=true"
                )
            if not info.get("aof_enabled") and not self._allow_no_aof:
                raise UnusableStoreError(
                    "this Redis does not persist every write; set appendonly yes and appendfsync always, "
                    "or rely on replicas with PEERLINE_ALLOW_NO_AOF=true and PEERLINE_WAIT_FOR_REPLICAS=1"
                )
            if not info.get("aof_enabled"):
                held = "in a replica's memory" if self._replicas else "in one server's memory"
                log.warning("Redis keeps no append-only file: an acknowledged filing is only %s", held)
                return
        try:
            configs = await self.on_each_server("CONFIG GET", "appendfsync")
        except exceptions.ResponseError:
            configs = [{}]  # hosted servers often hide their configuration
        if any(config.get("appendfsync") != "always" for config in configs):
            log.warning("appendfsync is not known to be 'always': a power cut can lose acknowledged filings")

    async def run(self, script: str, names: Sequence[str], arguments: Iterable[Argument] = ()) -> Any:
        """Runs a script. `names` are keys or key prefixes of one slot."""
        if self.refusal and script not in ("stamp", "take_over", "answer"):
            raise UnavailableError(self.refusal)
        source, digest = _script(script)
        tail = (len(names), *names, *arguments)
        try:
            return await self.redis.execute_command("EVALSHA", digest, *tail)
        except exceptions.NoScriptError:
            return await self.redis.execute_command("EVAL", source, *tail)

    async def _refuse_in_a_failover(self, written_to: tuple[str, int] | None = None) -> None:
        if self._sentinels and (objection := await self._sentinels.objection(written_to)):
            raise UnavailableError(objection)

    async def run_replicated(self, script: str, names: Sequence[str], arguments: Iterable[Argument]) -> Any:
        """Runs a script whose writes must last: they are on the master, and on as many replicas as the settings ask."""
        if not (self._replicas or self._sentinels) or self.refusal:
            return await self.run(script, names, arguments)
        # Before as well as after, so that workers do not calculate from what the next master will lack.
        await self._refuse_in_a_failover()
        # WAIT speaks only for its own connection, so both commands go down one pipeline to one node.
        node = {}
        if isinstance(self.redis, RedisCluster):
            await self.redis.exists(names[0])  # finds the slot's owner after a failover
            node = {"target_nodes": self.redis.get_node_from_key(names[0])}
        pipeline = self.redis.pipeline(transaction=False)
        pipeline.execute_command("EVAL", _script(script)[0], len(names), *names, *arguments, **node)
        if self._replicas:
            pipeline.execute_command("WAIT", self._replicas, _REPLICA_WAIT_MS, **node)
        written_to = None
        if self._sentinels:
            pipeline.connection = await self.redis.connection_pool.get_connection()  # the pipeline releases it
            written_to = pipeline.connection.host, pipeline.connection.port
        # Raised by the pipeline, an error would quote the whole command.
        answers = await pipeline.execute(raise_on_error=False)
        for answer in answers:
            if isinstance(answer, Exception):
                raise answer
        if self._replicas and answers[1] < self._replicas:
            raise UnavailableError(f"{answers[1]} of {self._replicas} replicas confirmed the write")
        await self._refuse_in_a_failover(written_to)
        return answers[0]
