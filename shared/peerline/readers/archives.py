"""ZIP archives, opened within the limits. XLSX and DOCX are ZIP archives too."""

import copy
import io
import struct
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Literal

from peerline.readers.base import (
    MAX_ARCHIVE_MEMBERS,
    MAX_ARCHIVE_NESTING,
    MAX_UNPACKED_BYTES,
    TooLargeError,
    UnreadableError,
)
from peerline.readers.formats import sniff

Package = Literal["spreadsheet", "document", "archive"]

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
            f"the ZIP archive or XLSX workbook is damaged or cut short ({str(error)[:120]}); get a fresh copy"
        ) from None


def _too_many_members() -> TooLargeError:
    return TooLargeError(f"the archive holds more than {MAX_ARCHIVE_MEMBERS:,} files")


def package_kind(data: bytes) -> Package:
    with _opened(data) as archive:
        names = {name.replace("\\", "/").lower() for name in archive.namelist()}
    if names & {"xl/workbook.xml", "xl/workbook.bin"}:
        return "spreadsheet"
    if {"mimetype", "content.xml"} <= names:
        return "spreadsheet" if b"opendocument.spreadsheet" in data[:200] else "document"
    return "document" if "[content_types].xml" in names else "archive"


class Unpacker:
    """Unpacks one file, and counts all that comes out of it, at any depth, against the limits."""

    def __init__(self) -> None:
        self.bytes_left = MAX_UNPACKED_BYTES
        self.members_left = MAX_ARCHIVE_MEMBERS

    def members(self, data: bytes, depth: int = 1) -> list[Member]:
        """The files in an archive and in the archives inside it."""
        if depth > MAX_ARCHIVE_NESTING:
            raise TooLargeError(f"archives are nested more than {MAX_ARCHIVE_NESTING} deep")
        with _opened(data) as archive:
            files = [Member(entry.filename, b"".join(self._chunks(archive, entry))) for entry in self._entries(archive)]
        members = []
        for file in files:
            if _is_archive(file.data):
                members += [Member(f"{file.name}/{m.name}", m.data) for m in self.members(file.data, depth + 1)]
            elif file.data and not _is_litter(file.name):
                members.append(file)
        return members

    def measure(self, data: bytes) -> None:
        """Counts a workbook's parts, since the spreadsheet library would unpack any amount."""
        with _opened(data) as archive:
            for entry in self._entries(archive):
                for _ in self._chunks(archive, entry):
                    pass

    def _entries(self, archive: zipfile.ZipFile) -> list[zipfile.ZipInfo]:
        entries = archive.infolist()
        self.members_left -= len(entries)
        if self.members_left < 0:
            raise _too_many_members()
        self._check_size(sum(entry.file_size for entry in entries))
        return entries

    def _check_size(self, size: int) -> None:
        if size > self.bytes_left:
            raise TooLargeError(f"the file unpacks to more than {MAX_UNPACKED_BYTES // 2**20} MB")

    def _chunks(self, archive: zipfile.ZipFile, entry: zipfile.ZipInfo) -> Iterator[bytes]:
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
            while chunk := stream.read(2**20):
                self._check_size(len(chunk))
                self.bytes_left -= len(chunk)
                yield chunk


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
