"""A rebuild's own writes to the books. They commit as a worker does, so workers and readers go on meanwhile."""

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
from peerline.store.maintenance.stored_rows import Count, sound_row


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


async def mend(store: Store, period: str, cohorts: Collection[Cohort]) -> tuple[list[str], int]:
    """Makes a book readable, and has every cache load it afresh. Gives the rows dropped, and the highest epoch."""
    name = keys.BOOK_OF + period
    rows = {issuer: sound_row(issuer, row) for issuer, row in (await store.redis.hgetall(name)).items()}
    if unsound := [issuer for issuer, row in rows.items() if row is None]:
        await store.redis.hdel(name, *unsound)
    announced = await _announced_version(store, period, cohorts)
    while True:
        stored, note = StoredBook(period), await _newest_note(store, period)
        # Clients tell a newer benchmark by its version, so that must not start again with a lost list of changes.
        stored.token, stored.version = note["token"], max(note["version"], announced)
        changes = Changes({period: stored})
        changes.books[period].forget_changes = True
        if await commit(store, changes):
            break
    epoch = max((row[0][0] for row in rows.values() if row), default=0)
    return [issuer.decode(errors="replace") for issuer in unsound], epoch


async def sweep(store: Store, period: str, cohorts: set[Cohort], epoch: int, spared: Collection[str]) -> list[str]:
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
