"""A rebuild's or an upgrade's own writes to the books. They commit as a worker does, so workers go on meanwhile."""

from collections.abc import Collection
from contextlib import suppress

from pydantic import TypeAdapter, ValidationError
from typing_extensions import TypedDict

from peerline.benchmarks.cohorts import Cohort
from peerline.store import keys
from peerline.store.book_changes import Changes
from peerline.store.book_commit import commit
from peerline.store.books import StoredBook
from peerline.store.client import Store
from peerline.store.maintenance.inventory import Inventory
from peerline.store.maintenance.stored_rows import Count, blanked, book_names, is_period, sound_row, stored_cohorts


class _Versioned(TypedDict):
    version: Count


class _Note(_Versioned):
    token: str


_EVENT, _NOTE = TypeAdapter(_Versioned), TypeAdapter(_Note)


async def _announced_version(store: Store, period: str, cohorts: Collection[Cohort]) -> int:
    fields = [keys.cohort_field(*cohort, period) for cohort in cohorts]
    versions = [0]
    for name in (keys.BENCHMARKS, keys.COHORTS) if fields else ():
        for stored in await store.redis.hmget(name, fields):
            with suppress(ValidationError):
                versions.append(_EVENT.validate_json(stored or b"")["version"])
    return max(versions)


async def _newest_note(store: Store, period: str) -> _Note:
    if (newest := await store.redis.lindex(keys.CHANGES_OF + period, 0)) is not None:
        with suppress(ValidationError):
            return _NOTE.validate_json(newest)
        await store.redis.delete(keys.CHANGES_OF + period)
    return {"token": "", "version": 0}


async def _mend(store: Store, period: str, cohorts: Collection[Cohort], blank_before: int) -> tuple[list[str], int]:
    """Makes a book readable, and has every cache load it afresh. Gives the rows dropped, and the highest epoch."""
    announced, first_try = await _announced_version(store, period, cohorts), True
    while True:
        stored, note = StoredBook(period), await _newest_note(store, period)
        # Clients tell a newer benchmark by its version, so that must not start again with a lost list of changes.
        stored.token, stored.version = note["token"], max(note["version"], announced)
        changes = Changes({period: stored})
        changes.books[period].forget_changes = True
        # Rows that are written back must be read after the token. Else once is enough, and fits between commits.
        if first_try or blank_before:
            held = await store.redis.hgetall(keys.BOOK_OF + period)
            old = held.items() if blank_before else ()
            blanks = {issuer: blank for issuer, row in old if (blank := blanked(issuer, row, blank_before))}
            rows = {issuer: sound_row(issuer, row) for issuer, row in (held | blanks).items()}
            if unsound := [issuer for issuer, row in rows.items() if row is None]:
                await store.redis.hdel(keys.BOOK_OF + period, *unsound)
            changes.books[period].rows = {issuer.decode(): row for issuer, row in blanks.items()}
        if await commit(store, changes):
            epoch = max((row[0][0] for row in rows.values() if row), default=0)
            return [issuer.decode(errors="replace") for issuer in unsound], epoch
        first_try = False


async def mend_books(inventory: Inventory, blank_before: int = 0) -> tuple[list[str], int]:
    """Gives what it repaired, and the highest epoch. Rows of epochs before `blank_before` lose their values."""
    store, repaired, highest = inventory.store, [], 0
    cohorts, strays = await stored_cohorts(store)
    for field in strays:
        await store.redis.hdel(keys.BENCHMARKS, field)
        await store.redis.hdel(keys.COHORTS, field)
        repaired.append(f"the benchmarks, which had a stray {field.decode(errors='replace')}")
    for period in sorted(await book_names(inventory) | cohorts.keys()):
        if is_period(period):
            dropped, epoch = await _mend(store, period, cohorts.get(period, ()), blank_before)
            highest = max(highest, epoch)
            repaired += [f"the row of {issuer} for {period}" for issuer in dropped]
        else:
            await store.redis.delete(keys.BOOK_OF + period, keys.CHANGES_OF + period)
            await store.redis.srem(keys.PERIODS, period)
            repaired.append(f"the periods, which had a stray {period}")
    return repaired, highest


async def _sweep(store: Store, period: str, cohorts: set[Cohort], epoch: int, spared: Collection[str]) -> list[str]:
    """Drops the rows that the rebuild did not write, and recalculates every cohort. Gives the members dropped."""
    stored = StoredBook(period)
    await stored.sync(store)
    left = sorted(cohorts | stored.book.cohorts())
    at_once, dropped = len(left), []
    while True:
        changes = Changes({period: stored})
        change = changes.books[period]
        change.cohorts.update(left[:at_once])
        stale = [issuer for issuer, held in stored.versions.items() if held[0] < epoch and issuer not in spared]
        members = [member for issuer in stale if (member := stored.book.get(issuer))]
        change.cohorts.update(cohort for member in members for cohort in member.cohorts)
        for issuer in stale:
            stored.unsaved.add(issuer)
            stored.forget(issuer)
            change.rows[issuer] = b""
        change.forget_changes = True  # also what raises the version where no row changes
        if await commit(store, changes):
            dropped += [member.issuer for member in members]
            if not (left := left[at_once:]):
                return dropped
        else:
            at_once = max(1, at_once // 2)  # a smaller step fits between a busy worker's commits
        await stored.sync(store)


async def sweep_books(store: Store, epoch: int, spared: Collection[str]) -> list[str]:
    """Gives what it repaired."""
    cohorts, _ = await stored_cohorts(store)
    return [
        f"{period}, for which {issuer} has no statement"
        for period in sorted(filter(is_period, await book_names(await Inventory.of(store))))
        for issuer in await _sweep(store, period, cohorts.get(period, set()), epoch, spared)
    ]
