"""A note, beside the embedded server's files, of what they have held: one that has lost its end looks whole."""

import json
import os
import tempfile
from contextlib import suppress
from dataclasses import asdict, dataclass, field
from pathlib import Path

from redis import Redis, RedisError

from peerline.store import keys
from peerline.store.maintenance import LOST_END

_FILE = "witness.json"


@dataclass(frozen=True, slots=True)
class Holdings:
    entries: int = 0  # of the log
    keys: dict[str, str] = field(default_factory=dict)  # each API key's record, by id


def connect(url: str) -> Redis:
    return Redis.from_url(url, protocol=2, retry=None, socket_timeout=2)


def _count(value: bytes | None) -> int:
    return int(value) if value and value.isdigit() else 0


def holdings(server: Redis) -> Holdings:
    pipeline = server.pipeline(transaction=False)
    pipeline.hgetall(keys.SENDERS)
    for number in range(_count(server.hget(keys.META, "partitions"))):  # type: ignore[arg-type]
        pipeline.hmget(keys.Partition(number).counts, ["filings", "withdrawals"])
    records, *counts = pipeline.execute()
    found = {name.decode("latin-1"): record.decode("latin-1") for name, record in records.items()}
    return Holdings(sum(_count(count) for pair in counts for count in pair), found)


def witnessed(folder: Path) -> Holdings:
    try:
        return Holdings(**json.loads((folder / _FILE).read_bytes()))
    except (FileNotFoundError, ValueError, TypeError):
        return Holdings()


def note(folder: Path, held: Holdings) -> None:
    descriptor, partial = tempfile.mkstemp(".partial", _FILE, folder)
    try:
        with open(descriptor, "w") as out:
            json.dump(asdict(held), out)
            out.flush()
            os.fsync(descriptor)
        os.replace(partial, folder / _FILE)
    finally:
        Path(partial).unlink(missing_ok=True)


def renew(folder: Path, url: str) -> None:
    """For a command that may have changed the keys. `up` renews the note too, but a moment later."""
    with suppress(RedisError, OSError), connect(url) as server:
        if (held := holdings(server)) != witnessed(folder):
            note(folder, held)


def make_good(folder: Path, server: Redis) -> str | None:
    """Puts back the keys and revocations that a server has lost, and records lost entries. Says what it had lost."""
    before, now = witnessed(folder), holdings(server)
    entries = max(0, before.entries - now.entries)
    # A record changes only by its revocation.
    records = {
        name: record
        for name, record in before.keys.items()
        if name not in now.keys or ('"revoked_at":"' in record and '"revoked_at":"' not in now.keys[name])
    }
    if not entries and not records:
        return None
    if records:
        server.hset(keys.SENDERS, mapping={name: record.encode("latin-1") for name, record in records.items()})
    if entries:
        server.hincrby(keys.DAMAGE, LOST_END, entries)
    note(folder, holdings(server))
    return (
        f"the store in {folder} has lost its end: {entries:,} of {before.entries:,} filings and withdrawals, and "
        f"{len(records):,} API keys or revocations. The keys are back. For the rest, `peerline restore` a backup, or "
        "have senders send again and then run `peerline rebuild --accept-loss`"
    )
