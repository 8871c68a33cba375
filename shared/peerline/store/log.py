"""Writes and reads the permanent filing log."""

import struct
from collections.abc import AsyncIterator, Iterable, Sequence
from typing import Literal, NamedTuple

import orjson

from peerline.catalogue.sectors import ALL, SECTORS, Group
from peerline.filings.checks import Size, size_of
from peerline.filings.entries import Entry
from peerline.live.events import LogChanged
from peerline.store import keys
from peerline.store.client import Argument, Store

Outcome = Literal["accepted", "duplicate", "conflict", "withdrawn", "unknown"]

_SIZE = struct.Struct("<Hd3s")
_LOGS_AT_ONCE = 100


class Appended(NamedTuple):
    outcome: Outcome
    nearest_size: Size | None


class Log(NamedTuple):
    entries: list[Entry]
    calculated: int  # how many of them the published ratios cover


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


async def read_logs(store: Store, issuers: Sequence[str]) -> AsyncIterator[list[Log]]:
    """A few issuers at a time, to keep the server and our memory free."""
    for partition, positions in store.by_partition(issuers).items():
        for start in range(0, len(positions), _LOGS_AT_ONCE):
            some = [issuers[position] for position in positions[start : start + _LOGS_AT_ONCE]]
            reply = await store.run("logs", (partition.log_of, partition.calculated), some)
            yield [Log([Entry.decode(entry) for entry in entries], calculated) for calculated, entries in reply]


async def read_log(store: Store, issuer: str) -> Log:
    return [logs async for logs in read_logs(store, [issuer])][0][0]  # noqa: RUF015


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
