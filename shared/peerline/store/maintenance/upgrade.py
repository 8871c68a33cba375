"""Brings a store to this release's format and rules, in place.

A service that starts on another release's store stamps it as its own. One service then leads the work, under a lease
that another takes up if it stops. Every step is safe to repeat, and safe beside a leader that only seemed to be dead.
"""

import asyncio
import logging
import math
import secrets

import orjson

from peerline.filings.entries import is_sealed
from peerline.store import keys
from peerline.store.client import Argument, Store
from peerline.store.connection import is_passing
from peerline.store.dead_letters import DeadLetter, dead_letters, drop, stuck_letters
from peerline.store.maintenance import book_repair
from peerline.store.maintenance.audit import Audit
from peerline.store.maintenance.indexes import damaged_indexes
from peerline.store.maintenance.inventory import Inventory
from peerline.store.maintenance.recalculation import left_behind, raise_epoch, recalculate
from peerline.store.maintenance.worker_progress import wait_for_workers
from peerline.store.roll_call import LISTEN_EVERY, process_name
from peerline.store.stamp import CALCULATING, CONVERTING
from peerline.store.tasks import end_tasks

log = logging.getLogger(__name__)


class _NotLeadingError(Exception):
    pass


def _is_outdated(letter: DeadLetter, epoch: int) -> bool:
    """Whether it holds results that the other release left on their way, and that this one could not read."""
    try:
        event = orjson.loads(letter.body)
        return bool(event["type"] == "ratios_calculated" and event["epoch"] < epoch)
    except (ValueError, KeyError, TypeError):
        return False


class _Upgrade:
    def __init__(self, store: Store, name: str, lease: float) -> None:
        self._store, self._lease = store, lease
        self._claim: tuple[Argument, ...] = store.stamped.generation, name, int(lease * 1000)

    async def _lead(self, *fields: Argument) -> None:
        if not await self._store.run_replicated("lead", [keys.META], (*self._claim, *fields)):
            raise _NotLeadingError

    async def _keep_leading(self) -> None:
        while True:
            await asyncio.sleep(self._lease / 4)
            await self._lead()

    async def _seal_logs(self, inventory: Inventory) -> None:
        """An entry of format 1 gets its checksum only once its digest has vouched for it."""
        audit = await Audit.begin(self._store)
        async for logs in audit.logs(await inventory.traces(audit.suspects)):
            for each in logs:
                if not each.damage and not all(map(is_sealed, each.stored)):
                    await each.replace(self._store, each.slots)

    async def _convert(self) -> None:
        store = self._store
        await asyncio.sleep(1.5 * LISTEN_EVERY)  # the other release's services see the stamp, and stop
        inventory = await Inventory.of(store)
        await inventory.drop_those_of_wrong_type()
        await self._seal_logs(inventory)
        async for _ in damaged_indexes(store, repair=True):
            pass
        epoch = await raise_epoch(store)
        await self._lead()  # so any later leader's epoch is higher, and its results are safe from the next step
        _, highest = await book_repair.mend_books(inventory, blank_before=epoch)
        if highest >= epoch:
            epoch = await raise_epoch(store, highest)
        for letter in await stuck_letters(store):
            await drop(store, letter)  # whatever still fails will fail again
        await self._lead("stage", CALCULATING, "epoch", epoch, "reached", "")

    async def _calculate(self, epoch: int, reached: str) -> None:
        store = self._store
        await wait_for_workers(store, math.inf)
        issuers = await (await Inventory.of(store)).traces()
        async for issuer in recalculate(store, [issuer for issuer in issuers if issuer > reached], math.inf):
            await self._lead("reached", issuer)
        failed = {letter.issuer for letter in await stuck_letters(store) if letter.issuer}
        if await left_behind(store, (await Inventory.of(store)).issuers(among=issuers), epoch) - failed:
            return await self._lead("stage", CONVERTING)  # a failover has lost the epoch, or some requests
        await book_repair.sweep_books(store, epoch, failed)
        for letter in [letter async for letter in dead_letters(store)]:
            if not letter.stuck and _is_outdated(letter, epoch):
                await drop(store, letter)
        await self._lead("stage", "")
        return log.info("upgraded the store", extra={"issuers": len(issuers), "failed": len(failed)})

    async def _next_stage(self) -> None:
        await self._store.stamp()
        stamped = self._store.stamped
        log.warning("upgrading the store", extra={"stage": stamped.stage})
        await (self._calculate(stamped.epoch, stamped.reached) if stamped.stage == CALCULATING else self._convert())

    async def run(self) -> None:
        await self._lead()
        both = [asyncio.create_task(work) for work in (self._next_stage(), self._keep_leading())]
        try:
            done, _ = await asyncio.wait(both, return_when=asyncio.FIRST_COMPLETED)
            done.pop().result()
        finally:
            await end_tasks(both)
        await self._store.stamp()


async def keep_upgraded(store: Store, lease: float) -> None:
    """For as long as a service runs. `lease` is how many seconds a leader may be silent."""
    name = f"{secrets.token_hex(4)} {process_name()}"
    while True:
        pause = 0.25 if store.stamped.stage else LISTEN_EVERY
        try:
            if store.stamped.stage and not store.refusal:
                await _Upgrade(store, name, lease).run()
                continue
        except _NotLeadingError:
            pass
        except Exception as error:
            if not is_passing(error):
                log.exception("the upgrade failed, and will be tried again")
                pause = lease
        await asyncio.sleep(pause)
