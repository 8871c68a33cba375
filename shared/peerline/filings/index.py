"""An issuer's index: one record of fixed width for each log entry, which tells what need not be read."""

import struct
from collections.abc import Iterable
from datetime import UTC, datetime, timedelta

import numpy as np

from peerline.filings.checks import OUTLINE_ITEMS, Outline, outline_of
from peerline.filings.entries import Entry

SUPPLEMENT = 1
LASTING = 2  # lists a covenant that is tested in later periods too
MOVED_OUT = 4  # closes a filing that has moved to another issuer

RECORD = np.dtype(
    [
        ("end", "<u2"),  # 0 for a withdrawal
        ("flags", "u1"),
        ("months", "u1"),
        ("quarter", "u1"),
        ("currency", "S3"),
        ("amounts", "<f4", len(OUTLINE_ITEMS)),
        ("filed_at", "<i8"),  # in microseconds since 1970
        ("logged_at", "<i8"),
    ]
)
WIDTH = RECORD.itemsize

_PACKED = struct.Struct(f"<HBBB3s{len(OUTLINE_ITEMS)}fqq")
_NOTHING = Outline(0, 0, 0, "", (0.0,) * len(OUTLINE_ITEMS))
_EPOCH, _MICROSECOND = datetime(1970, 1, 1, tzinfo=UTC), timedelta(microseconds=1)


def microseconds(moment: datetime) -> int:
    return (moment - _EPOCH) // _MICROSECOND


def _flags(entry: Entry) -> int:
    if not (filing := entry.filing):
        return MOVED_OUT if entry.moved_to else 0
    lasting = "covenants" in filing and any("until" in covenant for covenant in filing["covenants"])
    return SUPPLEMENT * ("supplement" in filing) + LASTING * lasting


def record_of(entry: Entry) -> bytes:
    end, months, quarter, currency, amounts = outline_of(entry.filing) if entry.filing else _NOTHING
    times = microseconds(entry.filed_at), microseconds(entry.logged_at)
    return _PACKED.pack(end, _flags(entry), months, quarter, currency.encode(), *amounts, *times)


def index_of(entries: Iterable[Entry]) -> bytes:
    return b"".join(map(record_of, entries))


def ends_in(index: bytes) -> list[int]:
    return memoryview(index).cast("H")[:: WIDTH // 2].tolist()


def flags_in(index: bytes) -> bytes:
    return index[2::WIDTH]


def year_ends_in(index: bytes) -> list[int]:
    return [end for end, quarter in zip(ends_in(index), index[4::WIDTH], strict=True) if quarter == 4]


def statement_ends(index: bytes) -> list[int]:
    """As `ends_in`, but 0 for a supplement too."""
    ends, flags = ends_in(index), flags_in(index)
    return [0 if flag & SUPPLEMENT else end for end, flag in zip(ends, flags, strict=True)] if any(flags) else ends


def outline_at(index: bytes | bytearray, position: int) -> Outline:
    fields = _PACKED.unpack_from(index, position * WIDTH)
    return Outline(fields[0], fields[2], fields[3], fields[4].decode(), fields[5:-2])
