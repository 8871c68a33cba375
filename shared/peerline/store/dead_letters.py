"""Entries that could not be processed, kept with their cause."""

import logging
from collections.abc import AsyncIterator
from dataclasses import dataclass
from datetime import UTC, datetime

import orjson

from peerline.store import keys
from peerline.store.client import Store
from peerline.store.keys import Queue

log = logging.getLogger(__name__)


@dataclass(frozen=True, slots=True)
class DeadLetter:
    queue: Queue
    entry_id: str
    cause: str
    failed_at: str
    body: bytes
    stuck: bool

    @property
    def id(self) -> str:
        return f"{self.queue.name}:{self.queue.tag}:{self.entry_id}"

    @property
    def issuer(self) -> str | None:
        try:
            issuer = orjson.loads(self.body)["issuer"]
        except (ValueError, KeyError, TypeError):
            return None
        return issuer if isinstance(issuer, str) else None


def _names(queue: Queue) -> tuple[str, str, str]:
    return queue.stream, queue.dead_letters, queue.stuck


async def bury(store: Store, queue: Queue, entry_id: bytes, body: bytes, cause: str, *, stuck: bool) -> None:
    """`stuck` says that an accepted filing stays out of the benchmarks until the letter is retried."""
    try:
        text, encoding = body.decode(), "utf-8"
    except UnicodeDecodeError:
        text, encoding = body.decode("latin-1"), "latin-1"
    cause = cause[:2000].encode(errors="backslashreplace").decode()
    letter = {"v": 1, "type": "dead_letter", "cause": cause, "failed_at": datetime.now(UTC)}
    encoded = orjson.dumps({**letter, "entry_id": entry_id.decode(), "body": text, "encoding": encoding})
    if await store.run("bury", _names(queue), (queue.group, entry_id, encoded, int(stuck))):
        log.error("dead letter", extra={"stream": queue.stream, "entry_id": entry_id.decode(), "cause": cause})


def _opened(fields: dict[bytes, bytes]) -> tuple[str, str, bytes]:
    """The cause, the time and the body."""
    try:
        letter = orjson.loads(fields[keys.FIELD])
        return str(letter["cause"]), str(letter["failed_at"]), letter["body"].encode(letter["encoding"])
    except (ValueError, LookupError, TypeError, AttributeError):
        return "the dead letter itself is damaged", "", repr(fields).encode()


async def dead_letters(store: Store) -> AsyncIterator[DeadLetter]:
    for queue in (keys.INBOUND, *(queue for p in store.partitions for queue in (p.filings, p.ratios))):
        stuck, start = await store.redis.smembers(queue.stuck), b"-"
        while entries := await store.redis.xrange(queue.dead_letters, start, count=500):
            for entry_id, fields in entries:
                yield DeadLetter(queue, entry_id.decode(), *_opened(fields), entry_id in stuck)
            start = b"(" + entries[-1][0]


async def stuck_letters(store: Store) -> list[DeadLetter]:
    return [letter async for letter in dead_letters(store) if letter.stuck]


async def retry(store: Store, letter: DeadLetter) -> None:
    await store.run("revive", _names(letter.queue), (letter.entry_id, letter.body))


async def drop(store: Store, letter: DeadLetter) -> None:
    await store.run("revive", _names(letter.queue), (letter.entry_id,))
