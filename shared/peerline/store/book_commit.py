"""Saves changed books with their benchmarks and events, in one step."""

import secrets
from collections.abc import Iterator, Sequence
from itertools import chain

import orjson
from redis.asyncio import RedisCluster

from peerline.store import keys
from peerline.store.book_changes import Changes
from peerline.store.client import Argument, Store

_NAMES = (keys.BOOK_OF, keys.CHANGES_OF, keys.PERIODS, keys.BENCHMARKS, keys.COHORTS, keys.FEED)


def _benchmarks(changes: Changes) -> Iterator[Argument]:
    ratios, encoded = None, orjson.Fragment(b"")
    for event, benchmark in changes.benchmarks():
        if benchmark and benchmark["ratios"] is not ratios:
            ratios, encoded = benchmark["ratios"], orjson.Fragment(orjson.dumps(benchmark["ratios"]))
        yield keys.cohort_field(event["group"], event["sector"], event["period"])
        yield orjson.dumps({**benchmark, "ratios": encoded}) if benchmark else b""
        yield orjson.dumps(event)


async def commit(store: Store, changes: Changes, queue: keys.Queue | None = None, done: Sequence[bytes] = ()) -> bool:
    """False, with nothing written, if another worker has changed one of the books since it was read.

    It also acknowledges the entries of `queue` that are `done`.
    """
    token = secrets.token_hex(8)
    books: list[dict[str, object]] = []
    rows: list[Argument] = []
    changed = [change for change in changes.books.values() if change.rows or change.forget_changes]
    for period, change in changes.books.items():
        kept, gone = [pair for pair in change.rows.items() if pair[1]], [i for i, row in change.rows.items() if not row]
        books.append({"period": period, "token": change.stored.token, "rows": len(kept), "gone": len(gone)})
        if change.rows or change.forget_changes:
            note = {"token": token, "version": change.stored.version + 1, "issuers": list(change.rows)}
            books[-1] |= {"change": orjson.dumps(note).decode(), "forget_changes": change.forget_changes}
        rows += chain(*kept, gone)
    benchmarks = list(_benchmarks(changes))

    plan, names = {"books": books, "benchmarks": len(benchmarks) // 3, "events": len(changes.events)}, [*_NAMES]
    arguments = [orjson.dumps(plan), *rows, *benchmarks, *map(orjson.dumps, changes.events)]
    # On a cluster the queue is in another slot. Elsewhere, joining the commit spares a sync to disk.
    joins = queue is not None and not isinstance(store.redis, RedisCluster)
    if queue and joins:
        names.append(queue.stream)
        arguments += queue.group, *done
    if not await store.run_replicated("commit", names, arguments):
        return False
    for change in changed:
        change.stored.token = token
        change.stored.version += 1
        change.stored.unsaved.clear()
    if queue and not joins:
        await store.redis.xack(queue.stream, queue.group, *done)
    return True
