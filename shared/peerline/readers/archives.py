"""ZIP archives and gzip, unpacked a piece at a time within the limits. XLSX and DOCX are ZIP archives too."""

import copy
import gzip
import io
import re
import struct
import zipfile
import zlib
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from functools import partial
from typing import IO, Literal

from peerline.readers.base import (
    MAX_ARCHIVE_MEMBERS,
    MAX_ARCHIVE_NESTING,
    MAX_BODY_BYTES,
    MAX_UNPACKED_BYTES,
    TooLargeError,
    UnreadableError,
)
from peerline.readers.formats import sniff
from peerline.readers.gauges import PIECE, WorkbookGauge, gathered, ods_copies

Package = Literal["spreadsheet", "word", "document", "archive"]
_WORD_TEXT = r"word/document[0-9]*\.xml"

# Figures pack to a fiftieth at best. Only bare repetition packs this well, as the empty rows that Excel saves do.
MAX_SWELLING = 250
FREE_BYTES = 64 * 2**20

# What a report package holds beside its figures. It is counted, and only its beginning is kept.
NEVER_FILINGS = (".pdf", ".css", ".js", ".png", ".jpg", ".jpeg", ".gif")
_DAMAGE = (zipfile.BadZipFile, zlib.error, struct.error, EOFError, OSError, ValueError, NotImplementedError)


@dataclass(frozen=True, slots=True)
class Member:
    name: str
    data: bytes


@contextmanager
def _opened(data: bytes) -> Iterator[zipfile.ZipFile]:
    # Counting the marks of directory entries refuses a huge directory without the wait of parsing it.
    if data.count(b"PK\x01\x02") > 2 * MAX_ARCHIVE_MEMBERS:
        raise _too_many_members()
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            yield archive
    except _DAMAGE as error:
        raise UnreadableError(
            f"the ZIP archive, XLSX or DOCX is damaged or cut short ({str(error)[:120]}); get a fresh copy"
        ) from None


def _too_many_members() -> TooLargeError:
    return TooLargeError(f"the archive holds more than {MAX_ARCHIVE_MEMBERS:,} files")


def package_kind(data: bytes) -> Package:
    with _opened(data) as archive:
        names = {name.replace("\\", "/").lower() for name in archive.namelist()}
    if names & {"xl/workbook.xml", "xl/workbook.bin"}:
        return "spreadsheet"
    if any(re.fullmatch(_WORD_TEXT, name) for name in names):
        return "word"
    if {"mimetype", "content.xml"} <= names:
        return "spreadsheet" if b"opendocument.spreadsheet" in data[:200] else "document"
    return "document" if "[content_types].xml" in names else "archive"


class Unpacker:
    """Unpacks one file, and counts all that comes out of it, at any depth, against the limits."""

    def __init__(self, packed_size: int = MAX_BODY_BYTES) -> None:
        self._plausible_bytes = max(FREE_BYTES, MAX_SWELLING * packed_size)
        self._bytes = 0
        self._members = 0

    def count(self, size: int) -> None:
        self._check_size(size)
        self._bytes += size

    def unwrapped(self, data: bytes, depth: int = 1) -> bytes:
        """What gzip holds. Any other file is given back as it is."""
        if sniff(data) != "gzip":
            return data
        _check_depth(depth)
        try:
            with gzip.GzipFile(fileobj=io.BytesIO(data)) as stream:
                inner = gathered(self._counted(stream))
        except _DAMAGE as error:
            cause = str(error)[:120]
            raise UnreadableError(f"the gzip file is damaged or cut short ({cause}); get a fresh copy") from None
        return self.unwrapped(inner, depth + 1)

    def members(self, data: bytes, depth: int = 1) -> list[Member]:
        """The files in an archive and in the archives inside it."""
        _check_depth(depth)
        with _opened(data) as archive:
            files = [self._member(archive, entry) for entry in self._entries(archive) if not entry.is_dir()]
        members = []
        for file in files:
            if _is_litter(file.name):
                continue
            content = self._unwrapped_if_sound(file.data, depth + 1)
            if _is_archive(content):
                members += [Member(f"{file.name}/{m.name}", m.data) for m in self.members(content, depth + 1)]
            elif content:
                members.append(Member(file.name, content))
        return members

    def measure(self, data: bytes) -> None:
        """Counts a workbook's parts, since the spreadsheet library would unpack any amount."""
        gauge = WorkbookGauge()
        with _opened(data) as archive:
            for entry in sorted(self._entries(archive), key=lambda entry: not gauge.is_strings(entry.filename)):
                if entry.filename.lower() == "content.xml":
                    for size in ods_copies(self._pieces(archive, entry)):
                        self.count(size)
                else:
                    gauge.measure(entry.filename, self._pieces(archive, entry))

    def word_text(self, data: bytes) -> Iterator[bytes]:
        """The XML of a DOCX's text, a piece at a time. Its pictures are never unpacked."""
        with _opened(data) as archive:
            for entry in archive.infolist():
                if re.fullmatch(_WORD_TEXT, entry.filename.replace("\\", "/").lower()):
                    self._check_size(entry.file_size)
                    yield from self._pieces(archive, entry)
                    return

    def _member(self, archive: zipfile.ZipFile, entry: zipfile.ZipInfo) -> Member:
        pieces = self._pieces(archive, entry)
        keep = _first if entry.filename.lower().endswith(NEVER_FILINGS) else gathered
        return Member(entry.filename, keep(pieces))

    def _unwrapped_if_sound(self, data: bytes, depth: int) -> bytes:
        try:
            return self.unwrapped(data, depth)
        except TooLargeError:
            raise
        except UnreadableError:
            return data  # Reading it reports the damage, under its own name.

    def _entries(self, archive: zipfile.ZipFile) -> list[zipfile.ZipInfo]:
        entries = archive.infolist()
        self._members += len(entries)
        if self._members > MAX_ARCHIVE_MEMBERS:
            raise _too_many_members()
        self._check_size(sum(entry.file_size for entry in entries))
        return entries

    def _check_size(self, more: int) -> None:
        if self._bytes + more > MAX_UNPACKED_BYTES:
            raise TooLargeError(f"the file unpacks to more than {MAX_UNPACKED_BYTES // 2**20} MB")
        if self._bytes + more > self._plausible_bytes:
            raise TooLargeError(
                f"the file unpacks to more than {MAX_SWELLING} times its size, and to over {FREE_BYTES // 2**20} MB, "
                "so it is mostly repetition; remove the padding, or split it"
            )

    def _pieces(self, archive: zipfile.ZipFile, entry: zipfile.ZipInfo) -> Iterator[bytes]:
        name = entry.filename[:120]
        if entry.flag_bits & 1:
            raise UnreadableError(f"{name!r} in the archive is protected by a password; send it without one")
        # The other methods cannot be unpacked a bounded piece at a time.
        if entry.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
            raise UnreadableError(f"{name!r} is packed by a method other than Deflate; make an ordinary ZIP of it")
        # zipfile would stop at the declared size, and so hide a false one.
        unbounded = copy.copy(entry)
        unbounded.file_size = 2**62
        with archive.open(unbounded) as stream:
            yield from self._counted(stream)

    def _counted(self, stream: io.BufferedIOBase | IO[bytes]) -> Iterator[bytes]:
        for piece in iter(partial(stream.read, PIECE), b""):
            self.count(len(piece))
            yield piece


def _first(pieces: Iterable[bytes]) -> bytes:
    head = b""
    for piece in pieces:
        head = head or piece[:4096]
    return head


def _check_depth(depth: int) -> None:
    if depth > MAX_ARCHIVE_NESTING:
        raise TooLargeError(f"archives are nested more than {MAX_ARCHIVE_NESTING} deep")


def _is_archive(data: bytes) -> bool:
    try:
        return sniff(data) == "zip" and package_kind(data) == "archive"
    except TooLargeError:
        raise
    except UnreadableError:
        return False  # Reading it reports the damage, under its own name.


def _is_litter(name: str) -> bool:
    """What macOS, Windows and Office leave beside people's files."""
    base = name.rpartition("/")[2]
    return name.startswith("__MACOSX/") or base.startswith((".", "~$")) or base.lower() == "thumbs.db"
