"""The backup's format: NDJSON with a header, then keys, listings and log entries, then a checksum of all that."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass
from datetime import UTC, datetime
from hashlib import sha256
from typing import IO, Any

import orjson
from pydantic import TypeAdapter

from peerline.filings.entries import FORMAT_VERSION, DamagedEntryError, Entry
from peerline.filings.filing import Listing
from peerline.store.senders import Key

MARK = "peerline_backup"
_KEY = TypeAdapter(Key)


@dataclass(frozen=True, slots=True)
class Incomplete:
    """This issuer's log was damaged, and the backup has only its sound entries."""

    issuer: str


Record = Key | Listing | Entry | Incomplete


class BadBackupError(Exception):
    pass


class Writer:
    def __init__(self, out: IO[bytes]) -> None:
        self._out, self._hash = out, sha256()
        self._line(orjson.dumps({MARK: True, "format": FORMAT_VERSION, "created_at": datetime.now(UTC)}))

    def _line(self, line: bytes) -> None:
        self._hash.update(line + b"\n")
        self._out.write(line + b"\n")

    def add(self, record: Record) -> None:
        if isinstance(record, Entry):
            self._line(record.encode())
        elif isinstance(record, Key):
            self._line(orjson.dumps({"type": "key", "key": record}))
        elif isinstance(record, Incomplete):
            self._line(orjson.dumps({"type": "incomplete", "issuer": record.issuer}))
        else:
            self._line(orjson.dumps({"type": "listing", "listing": record.model_dump(exclude_none=True)}))

    def finish(self) -> None:
        self._line(orjson.dumps({"type": "end", "sha256": self._hash.hexdigest()}))
        self._out.flush()


def _object(line: bytes) -> dict[str, Any]:
    try:
        found = orjson.loads(line)
    except ValueError:
        return {}
    return found if isinstance(found, dict) else {}


def is_backup(source: IO[bytes]) -> bool:
    return MARK in _object(source.readline(1000))


def check(source: IO[bytes]) -> set[str]:
    """Reads it all, so that nothing is restored from a file that is not whole. Gives its incomplete issuers."""
    source.seek(0)
    last = source.readline(1000)
    if MARK not in (header := _object(last)):
        raise BadBackupError("this is not a Peerline backup")
    if header.get("format") not in range(1, FORMAT_VERSION + 1):
        raise BadBackupError(f"it has format {header.get('format')!r}, and this release reads up to {FORMAT_VERSION}")
    content = sha256()
    for line in source:
        content.update(last)
        last = line
    if (end := _object(last)).get("type") != "end":
        raise BadBackupError("it is cut short: its closing line is missing")
    if end.get("sha256") != content.hexdigest():
        raise BadBackupError("it has been changed or damaged: its checksum does not match")
    return {record.issuer for record in records(source) if isinstance(record, Incomplete)}


def _record(line: bytes) -> Iterator[Record]:
    record = orjson.loads(line)
    if record["type"] == "key":
        yield _KEY.validate_python(record["key"])
    elif record["type"] == "listing":
        yield Listing.model_validate(record["listing"])
    elif record["type"] == "incomplete":
        yield Incomplete(str(record["issuer"]))
    elif record["type"] != "end":
        try:
            yield Entry.decode(line)
        except DamagedEntryError:  # a backup of format 1 copied such an entry without a word
            yield Incomplete(str(record["issuer"]))


def records(source: IO[bytes]) -> Iterator[Record]:
    source.seek(0)
    source.readline()
    for number, line in enumerate(source, 2):
        try:
            yield from _record(line)
        except (ValueError, KeyError, TypeError):
            raise BadBackupError(f"line {number} is not a key, a listing or a log entry") from None


def readable_records(source: IO[bytes]) -> Iterator[Record]:
    """Of a file that need not be whole."""
    for line in source:
        with suppress(ValueError, KeyError, TypeError):
            yield from _record(line)
