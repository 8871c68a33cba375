"""Cuts the embedded server's append-only file back to its last whole write. What is cut off is kept beside it."""

import mmap
import re
import shutil
from dataclasses import dataclass
from datetime import UTC, datetime
from pathlib import Path

_FOLDER = "appendonlydir"
_COUNT, _LENGTH = re.compile(rb"\*([1-9]\d{0,9})\r\n"), re.compile(rb"\$(\d{1,10})\r\n")
_A_COMMAND = re.compile(rb"\*[1-9]\d*\r\n\$\d+\r\n[A-Za-z]+\r\n")


@dataclass(frozen=True, slots=True)
class Break:
    file: Path
    whole: int  # bytes, up to the end of the last whole write
    writes_follow: bool  # if not, it is what a crash leaves, and nothing past it was acknowledged


def _command(data: mmap.mmap, at: int) -> tuple[bytes, int] | None:
    """Its name, and where it ends."""
    if not (count := _COUNT.match(data, at)):
        return None
    name, at = b"", count.end()
    for _ in range(int(count[1])):
        if not (length := _LENGTH.match(data, at)):
            return None
        at = length.end() + int(length[1]) + 2
        if data[at - 2 : at] != b"\r\n":
            return None
        name = name or data[length.end() : at - 2].upper()
    return name, at


def _break_in(file: Path) -> Break | None:
    if not file.stat().st_size:
        return None
    with file.open("rb") as source, mmap.mmap(source.fileno(), 0, access=mmap.ACCESS_READ) as data:
        whole, at, in_transaction = 0, 0, False
        while command := _command(data, at):
            name, at = command
            in_transaction = name == b"MULTI" or (in_transaction and name != b"EXEC")
            whole = whole if in_transaction else at
        return None if whole == len(data) else Break(file, whole, bool(_A_COMMAND.search(data, at + 1)))


def find_break(folder: Path) -> Break | None:
    """In the file that was written last. An earlier one cannot be cut, since later writes rest on its end."""
    files = sorted((folder / _FOLDER).glob("*.incr.aof"), key=lambda file: (len(file.name), file.name))
    return _break_in(files[-1]) if files else None


def _aside(folder: Path) -> Path:
    return folder / f"set-aside-{datetime.now(UTC):%Y%m%dT%H%M%S.%f}"


def cut(folder: Path, found: Break) -> Path:
    """Gives where the rest is kept."""
    with found.file.open("r+b") as source, (kept := _aside(folder)).open("xb") as rest:
        source.seek(found.whole)
        shutil.copyfileobj(source, rest)
        rest.flush()
        source.truncate(found.whole)
    return kept


def set_all_aside(folder: Path) -> Path | None:
    return (folder / _FOLDER).rename(_aside(folder)) if (folder / _FOLDER).exists() else None
