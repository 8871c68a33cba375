"""Writes and reads the permanent filing log."""

import re
import struct
from collections.abc import AsyncIterator, Iterable, Sequence
from typing import Literal, NamedTuple

import orjson

from peerline.catalogue.sectors import ALL, SECTORS, Group
from peerline.catalogue.wording import printable
from peerline.filings.checks import Size, size_of
from peerline.filings.entries import DamagedEntryError, Entry, digest, is_sealed
from peerline.live.events import LogChanged
from peerline.store import keys
from peerline.store.client import Argument, Store

Outcome = Literal["accepted", "duplicate", "conflict", "withdrawn", "unknown"]

_SIZE = struct.Struct("<Hd3s")
_DIGEST = re.compile(rb"[->]?([0-9a-f]{24})")
_LOGS_AT_ONCE = 100


class Appended(NamedTuple):
    outcome: Outcome
    nearest_size: Size | None


class Log(NamedTuple):
    issuer: str
    entries: list[Entry]
    calculated: int  # how many of them the published ratios cover
    damage: str | None = None  # what is wrong with it; then it has no entries


def size_record(entry: Entry) -> bytes:
    size = size_of(entry.filing) if entry.filing else Size(0, 0, "")
    return _SIZE.pack(size.end, size.total_assets, size.currency.encode())


def _arguments(entry: Entry, digest: str) -> tuple[Argument, ...]:
    filing = entry.filing
    event: LogChanged = {
        "v": 1,
        "type": "filing_accepted" if filing else "filing_withdrawn",
        "issuer": entry.issuer,
        "filing_id": entry.filing_id,
    }
    return (
        entry.issuer,
        entry.filing_id,
        digest,
        entry.encode(),
        size_record(entry),
        orjson.dumps(event),
        keys.cohort_field(filing["group"], filing["sector"]) if filing else "",
        entry.sender or "",
    )


def _size(packed: bytes) -> Size | None:
    if not packed:
        return None
    end, total_assets, currency = _SIZE.unpack(packed)
    return Size(end, total_assets, currency.decode())


async def append(store: Store, entries: Sequence[tuple[Entry, str]]) -> list[Appended]:
    """Takes each entry with its filing's digest, which is empty for a withdrawal. On return they are on disk."""
    answers: dict[int, Appended] = {}
    for p, positions in store.by_partition(entry.issuer for entry, _ in entries).items():
        names = (p.log_of, p.ids_of, p.sizes_of, p.sent_of, p.issuers_of, p.issuers, p.counts, p.filings.stream)
        arguments = [argument for position in positions for argument in _arguments(*entries[position])]
        reply = await store.run_replicated("accept", names, arguments)
        for position, outcome, size in zip(positions, reply[::2], reply[1::2], strict=True):
            answers[position] = Appended(outcome.decode(), _size(size))
    return [answers[position] for position in range(len(entries))]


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


async def _log(store: Store, issuer: str, stored: list[bytes] | Exception, calculated: bytes | None) -> Log:
    try:
        if isinstance(stored, Exception):
            raise damage(issuer, 0, "the log is not a list") if "WRONGTYPE" in str(stored) else stored
        entries = await sound_entries(store, issuer, list(enumerate(stored)))
    except DamagedEntryError as error:
        return Log(issuer, [], 0, str(error))
    return Log(issuer, entries, int(calculated) if calculated and calculated.isdigit() else 0)


async def read_logs(store: Store, issuers: Sequence[str]) -> AsyncIterator[list[Log]]:
    """A few issuers at a time, to keep the server and our memory free. A damaged log holds up no other."""
    for p, positions in store.by_partition(issuers).items():
        for start in range(0, len(positions), _LOGS_AT_ONCE):
            some = [issuers[position] for position in positions[start : start + _LOGS_AT_ONCE]]
            pipeline = store.redis.pipeline(transaction=False)
            pipeline.hmget(p.calculated, some)  # first, so that no cursor is past the end of its log
            for issuer in some:
                pipeline.lrange(p.log_of + issuer, 0, -1)
            cursors, *logs = await pipeline.execute(raise_on_error=False)
            if isinstance(cursors, Exception):
                if "WRONGTYPE" not in str(cursors):
                    raise cursors
                cursors = [None] * len(some)
            yield [await _log(store, *found) for found in zip(some, logs, cursors, strict=True)]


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


async def sent_by(
    store: Store, sender: str | None, start: tuple[int, int], limit: int
) -> tuple[list[tuple[Entry, bool]], tuple[int, int] | None]:
    """A page of a sender's filings, each with whether it is withdrawn, and the (partition, offset) of the next page."""
    page: list[tuple[Entry, bool]] = []
    first, offset = start
    for p in store.partitions[first:]:
        names = (p.sent_of + (sender or ""), p.log_of, p.ids_of)
        reply = await store.run("sent", names, (offset, offset + limit - len(page) - 1))
        page += [(Entry.decode(entry), bool(withdrawn)) for entry, withdrawn in reply]
        if len(page) == limit:
            return page, (p.number, offset + len(reply))
        offset = 0
    return page, None
