"""Saves changed books with their benchmarks and events, in one step."""

import secrets

import orjson

from peerline.store import keys
from peerline.store.book_changes import Changes
from peerline.store.client import Argument, Store

_NAMES = (keys.BOOK_OF, keys.CHANGES_OF, keys.PERIODS, keys.BENCHMARKS, keys.COHORTS, keys.FEED)


async def commit(store: Store, changes: Changes) -> bool:
    """False, with nothing written, if another worker has changed one of the books since it was read."""
    token = secrets.token_hex(8)
    books: list[dict[str, object]] = []
    rows: list[Argument] = []
    benchmarks: list[Argument] = []
    changed = [change for change in changes.books.values() if change.rows or change.forget_changes]
    for period, change in changes.books.items():
        books.append({"period": period, "token": change.stored.token, "rows": len(change.rows)})
        if change.rows or change.forget_changes:
            note = {"token": token, "version": change.stored.version + 1, "issuers": list(change.rows)}
            books[-1] |= {"change": orjson.dumps(note).decode(), "forget_changes": change.forget_changes}
        for pair in change.rows.items():
            rows += pair
        for event, benchmark in change.benchmarks():
            field = keys.cohort_field(event["group"], event["sector"], period)
            benchmarks += field, orjson.dumps(benchmark) if benchmark else b"", orjson.dumps(event)

    plan = orjson.dumps({"books": books, "benchmarks": len(benchmarks) // 3})
    if not await store.run_replicated("commit", _NAMES, [plan, *rows, *benchmarks, *map(orjson.dumps, changes.events)]):
        return False
    for change in changed:
        change.stored.token = token
        change.stored.version += 1
        change.stored.unsaved.clear()
    return True
