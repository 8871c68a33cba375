"""Files and folders on disk, as drafts."""

import io
import sys
import zipfile
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from pathlib import Path

from peerline.filings.drafts import Draft
from peerline.readers import read
from peerline.readers.base import MAX_BODY_BYTES, UnreadableError
from peerline.readers.dispatch import check_body
from peerline.readers.formats import NoFilingsError

STANDARD_INPUT = Path("-")

# Notes and taxonomies mean something only beside their statements, so their folder is read as the ZIP that it was.
_COMPANIONS = (".doc", ".docx", ".xsd")
_ALWAYS_FILINGS = (".csv", ".tsv", ".xls", ".xlsx", ".xlsm", ".ods", ".parquet", ".jsonl", ".ndjson", ".xbrl", ".gz")


@dataclass(slots=True)
class Found:
    """What one file gave: drafts, or an error, or neither if it is something else that lay in a folder."""

    path: Path
    drafts: list[Draft] = field(default_factory=list)
    error: str | None = None


def content(path: Path) -> bytes:
    """One byte more than the limit is enough for a reader to refuse the file."""
    try:
        if path == STANDARD_INPUT:
            return sys.stdin.buffer.read(MAX_BODY_BYTES + 1)
        if path.is_dir():
            return _zipped(path)
        with path.open("rb") as file:
            return file.read(MAX_BODY_BYTES + 1)
    except OSError as error:
        raise UnreadableError(error.strerror) from None


def _listed(folder: Path) -> list[Path]:
    """Without hidden files, or the locks that Office keeps beside open ones."""
    return sorted(path for path in folder.iterdir() if not path.name.startswith((".", "~$", "__MACOSX")))


def _zipped(folder: Path) -> bytes:
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w", strict_timestamps=False) as archive:
        for path in filter(Path.is_file, _listed(folder)):
            archive.writestr(path.name.encode(errors="replace").decode(), content(path))
            if packed.tell() > MAX_BODY_BYTES:
                check_body(packed.getvalue())
    return packed.getvalue()


def _read(path: Path, in_folder: bool) -> Found:
    try:
        return Found(path, read(content(path)))
    except UnreadableError as error:
        is_other = isinstance(error, NoFilingsError) or path.suffix.lower() in (".md", ".txt", ".log")
        if in_folder and is_other and path.suffix.lower() not in _ALWAYS_FILINGS:
            return Found(path)
        return Found(path, error=str(error))


def _read_folder(folder: Path, visited: set[Path]) -> Iterator[Found]:
    if folder.resolve() in visited:
        return
    visited.add(folder.resolve())
    try:
        paths = _listed(folder)
    except OSError as error:
        yield Found(folder, error=error.strerror)
        return
    files = [path for path in paths if path.is_file() or not path.exists()]
    if any(path.suffix.lower() in _COMPANIONS for path in files):
        files = [folder]
    yield from (_read(path, in_folder=True) for path in files)
    for inner in filter(Path.is_dir, paths):
        yield from _read_folder(inner, visited)


def read_files(paths: Iterable[Path]) -> Iterator[Found]:
    """A folder stands for all the files under it, in the order of their names."""
    for path in paths:
        if path == STANDARD_INPUT or not path.is_dir():
            yield _read(path, in_folder=False)
            continue
        is_empty = True
        for found in _read_folder(path, set()):
            is_empty &= not (found.drafts or found.error)
            yield found
        if is_empty:
            yield Found(path, error="the folder holds no filings")
