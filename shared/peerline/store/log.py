"""Writes and reads the permanent filing log."""

import re
from collections.abc import AsyncIterator, Iterable, Mapping, Sequence
from typing import Any, Literal, NamedTuple

import orjson

from peerline.catalogue.sectors import ALL, SECTORS, Group
from peerline.catalogue.wording import printable
from peerline.filings.entries import DamagedEntryError, Entry, digest, is_sealed
from peerline.filings.index import WIDTH, record_of
from peerline.live.events import LogChanged
from peerline.store import keys
from peerline.store.client import Argument, Store

Outcome = Literal["accepted", "duplicate", "conflict", "withdrawn", "moved", "unknown"]

WITHDRAWN, MOVED = "-", ">"  # before a digest, in the hash of an issuer's ids

_DIGEST = re.compile(rb"[->]?([0-9a-f]{24})")
_LOGS_AT_ONCE = 100
_ENTRIES_AT_ONCE = 1000


class Appended(NamedTuple):
    outcome: Outcome
    position: int  # in the issuer's log, if it was accepted


class Log(NamedTuple):
    issuer: str
    entries: list[Entry]
    calculated: int = 0  # how many of them the published ratios cover
    damage: str | None = None  # what is wrong with it; then it has no entries


def cohort_of(entry: Entry) -> str:
    filing = entry.filing
    return keys.cohort_field(filing["group"], filing["sector"]) if filing and "supplement" not in filing else ""


def filing_ids(entries: Sequence[Entry]) -> dict[str, str]:
    """What the hash of an issuer's ids should hold."""
    closed = {entry.filing_id: MOVED if entry.moved_to else WITHDRAWN for entry in entries if not entry.filing}
    return {e.filing_id: closed.get(e.filing_id, "") + digest(e.filing) for e in entries if e.filing}


def _arguments(entry: Entry, content: str) -> tuple[Argument, ...]:
    event: LogChanged = {
        "v": 1,
        "type": "filing_accepted" if entry.filing else "filing_withdrawn",
        "issuer": entry.issuer,
        "filing_id": entry.filing_id,
    }
    return (
        entry.issuer,
        entry.filing_id,
        content or (MOVED if entry.moved_to else WITHDRAWN),
        entry.encode(),
        record_of(entry),
        orjson.dumps(event),
        cohort_of(entry),
        entry.sender or "",
    )


async def append(store: Store, entries: Sequence[tuple[Entry, str]]) -> list[Appended]:
    """Takes each entry with its filing's digest, which is empty for a withdrawal. On return they are on disk."""
    answers: dict[int, Appended] = {}
    for p, positions in store.by_partition(entry.issuer for entry, _ in entries).items():
        names = (p.log_of, p.ids_of, p.index_of, p.sent_of, p.issuers_of, p.issuers, p.counts, p.filings.stream)
        for start in range(0, len(positions), _ENTRIES_AT_ONCE):
            some = positions[start : start + _ENTRIES_AT_ONCE]
            arguments = [argument for at in some for argument in _arguments(*entries[at])]
            for at, answer in zip(some, await store.run_replicated("accept", names, arguments), strict=True):
                answers[at] = Appended("accepted", answer) if isinstance(answer, int) else Appended(answer.decode(), -1)
    return [answers[at] for at in range(len(entries))]


async def was_moved(store: Store, alias: str, filing_id: str, content: str) -> bool:
    return bool(
        await store.redis.hget(store.partition_of(alias).ids_of + alias, filing_id) == (MOVED + content).encode()
    )


def damage(issuer: str, position: int, cause: object) -> DamagedEntryError:
    return DamagedEntryError(
        f"entry {position + 1} in the log of {printable(issuer)} is damaged ({cause}); `peerline restore` puts it back"
    )


def decode_log(issuer: str, stored: Iterable[tuple[int, bytes]]) -> list[Entry]:
    """Takes entries with their positions, and raises `DamagedEntryError` naming the first bad one."""
    entries = []
    for position, data in stored:
        try:
            entry = Entry.decode(data)
        except DamagedEntryError as cause:
            raise damage(issuer, position, cause) from None
        if entry.issuer != issuer:
            raise damage(issuer, position, "it is another issuer's")
        entries.append(entry)
    return entries


async def sound_entries(store: Store, issuer: str, stored: Sequence[tuple[int, bytes]]) -> list[Entry]:
    """As `decode_log`, and holds entries that have no checksum against the digests that were stored with them."""
    entries = decode_log(issuer, stored)
    unsealed = [
        (position, entry.filing_id, entry.filing)
        for (position, data), entry in zip(stored, entries, strict=True)
        if entry.filing and "filing_id" in entry.filing and not is_sealed(data)
    ]
    if unsealed:
        ids = store.partition_of(issuer).ids_of + issuer
        held = await store.redis.hmget(ids, [filing_id for _, filing_id, _ in unsealed])
        for (position, _, filing), mark in zip(unsealed, held, strict=True):
            if (known := _DIGEST.fullmatch(mark or b"")) and known[1].decode() != digest(filing):
                raise damage(issuer, position, "it does not match its digest")
    return entries


def _unless_wrong_type(reply: Any) -> Any:
    """A pipeline's reply; None if its key holds something else."""
    if isinstance(reply, Exception) and "WRONGTYPE" not in str(reply):
        raise reply
    return None if isinstance(reply, Exception) else reply


async def _log(store: Store, issuer: str, stored: Sequence[tuple[int, bytes]] | None, calculated: int = 0) -> Log:
    try:
        if stored is None:
            raise damage(issuer, 0, "the log is not a list")
        return Log(issuer, await sound_entries(store, issuer, stored), calculated)
    except DamagedEntryError as error:
        return Log(issuer, [], 0, str(error))


async def read_logs(
    store: Store, issuers: Sequence[str], partition: keys.Partition | None = None, *, marked: bool = True
) -> AsyncIterator[list[Log]]:
    """A few issuers at a time, each from its own partition unless one is given. A damaged log holds up no other.

    `marked` takes as damaged, too, the logs that a check of the store has marked so.
    """
    for p, positions in ({partition: range(len(issuers))} if partition else store.by_partition(issuers)).items():
        for start in range(0, len(positions), _LOGS_AT_ONCE):
            some = [issuers[position] for position in positions[start : start + _LOGS_AT_ONCE]]
            pipeline = store.redis.pipeline(transaction=False)
            pipeline.hmget(p.calculated, some)  # first, so that no cursor is past the end of its log
            pipeline.hmget(p.damaged, some)
            for issuer in some:
                pipeline.lrange(p.log_of + issuer, 0, -1)
            cursors, marks, *logs = map(_unless_wrong_type, await pipeline.execute(raise_on_error=False))
            done = [int(cursor) if cursor and cursor.isdigit() else 0 for cursor in cursors or [None] * len(some)]
            known = {issuer: mark.decode() for issuer, mark in zip(some, marks or (), strict=False) if marked and mark}
            yield [
                Log(issuer, [], 0, known[issuer])
                if issuer in known
                else await _log(store, issuer, log and list(enumerate(log)), calculated)
                for issuer, log, calculated in zip(some, logs, done, strict=True)
            ]


async def read_entries(store: Store, wanted: Mapping[str, Sequence[int]]) -> list[Log]:
    """For each issuer in turn, the entries at these positions, which must be in order."""
    pipeline = store.redis.pipeline(transaction=False)
    runs = {issuer: _runs(positions) for issuer, positions in wanted.items()}
    for issuer, its_runs in runs.items():
        for first, last in its_runs:
            pipeline.lrange(store.partition_of(issuer).log_of + issuer, first, last)
    replies = map(_unless_wrong_type, await pipeline.execute(raise_on_error=False))
    logs = []
    for issuer, positions in wanted.items():
        stored = [data for _ in runs[issuer] for data in next(replies) or ()]
        if len(stored) < len(positions):
            logs.append(Log(issuer, [], 0, str(damage(issuer, positions[-1], "it is gone"))))
        else:
            logs.append(await _log(store, issuer, list(zip(positions, stored, strict=True))))
    return logs


def _runs(positions: Sequence[int]) -> list[list[int]]:
    runs: list[list[int]] = []
    for position in positions:
        if runs and runs[-1][1] == position - 1:
            runs[-1][1] = position
        else:
            runs.append([position, position])
    return runs


async def read_indexes(store: Store, issuers: Sequence[str]) -> list[bytes | None]:
    """None where there is none to use, so that the whole log must be read."""
    found: dict[int, bytes | None] = {}
    for p, positions in store.by_partition(issuers).items():
        found |= zip(positions, await store.redis.mget([p.index_of + issuers[at] for at in positions]), strict=True)
    return [index if (index := found[at]) and not len(index) % WIDTH else None for at in range(len(issuers))]


async def read_log(store: Store, issuer: str) -> Log:
    """Raises `DamagedEntryError`."""
    [[log]] = [logs async for logs in read_logs(store, [issuer])]
    if log.damage:
        raise DamagedEntryError(log.damage)
    return log


async def _union(store: Store, sets: Iterable[Sequence[str]]) -> list[str]:
    found: list[bytes] = []
    for names in sets:
        found += await store.redis.sunion(names)
    return sorted(issuer.decode() for issuer in found)


async def all_issuers(store: Store) -> list[str]:
    return await _union(store, ([partition.issuers] for partition in store.partitions))


async def ever_in(store: Store, group: Group, sector: str) -> list[str]:
    """At least every issuer that was in this sector or industry at any time."""
    if sector == ALL:
        return await all_issuers(store)
    sectors = [sector, *(code for code, known in SECTORS.items() if known.industry == sector)]
    fields = [keys.cohort_field(group, code) for code in sectors]
    return await _union(store, ([partition.issuers_of + field for field in fields] for partition in store.partitions))
