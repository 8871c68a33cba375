"""Filings from local files, taken by the same rules as a server takes them."""

import sys
from collections import deque
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from pathlib import Path

from peerline.catalogue.wording import printable
from peerline.filings.drafts import Draft
from peerline.filings.entries import Clock, Entry
from peerline.filings.filing import Listing
from peerline.filings.receipts import MemoryLog, Receipt, apply_defaults, examine, listings_of
from peerline.readers import read
from peerline.readers.base import MAX_BODY_BYTES, UnreadableError
from peerline.readers.directory import read_directory
from peerline_cli.commands.options import CommandError


@dataclass(frozen=True, slots=True)
class Defaults:
    issuer: str | None = None
    group: str | None = None
    sector: str | None = None


def content(path: Path) -> bytes:
    """One byte more than the limit is enough for a reader to refuse the file."""
    try:
        if str(path) == "-":
            return sys.stdin.buffer.read(MAX_BODY_BYTES + 1)
        with path.open("rb") as file:
            return file.read(MAX_BODY_BYTES + 1)
    except OSError as error:
        raise UnreadableError(error.strerror) from None


def read_listings(path: Path) -> list[Listing]:
    try:
        return listings_of(read_directory(content(path)))
    except (UnreadableError, ValueError) as error:
        raise CommandError(f"{path}: {error}") from None


class Report:
    """Says on standard error what was refused or doubted, and counts."""

    def __init__(self) -> None:
        self.counts = {"accepted": 0, "duplicate": 0, "rejected": 0}
        self.unreadable = 0
        self._warnings: dict[str, list[str]] = {}  # each with the places that it is about

    @property
    def failed(self) -> bool:
        return bool(self.unreadable or self.counts["rejected"])

    def drafts(self, path: Path, defaults: Defaults) -> list[Draft]:
        """A file that cannot be read does not hold up the others."""
        try:
            drafts = read(content(path))
        except UnreadableError as error:
            self.unreadable += 1
            _say(f"error: {path}: {error}")
            return []
        apply_defaults(drafts, defaults.issuer, defaults.group, defaults.sector)
        return drafts

    def add(self, path: Path, receipts: Iterable[Receipt]) -> None:
        for receipt in receipts:
            self.counts[receipt["status"]] += 1
            for error in receipt["errors"]:
                _say(f"refused: {path}: {error}")
            for warning in receipt["warnings"]:
                place = f"{path}: {receipt['place']}" + (f" ({receipt['issuer']})" if receipt["issuer"] else "")
                self._warnings.setdefault(warning, []).append(place)

    def close(self) -> None:
        for warning, (first, *others) in self._warnings.items():
            _say(f"warning: {first}{f' and {len(others):,} more' if others else ''}, {warning}")

    def summary(self) -> str:
        counts = self.counts
        said = f"{counts['accepted']:,} accepted, {counts['duplicate']:,} duplicates, {counts['rejected']:,} rejected"
        return said + (f", {self.unreadable} unreadable files" if self.unreadable else "")


def _say(line: str) -> None:
    print(printable(line), file=sys.stderr)


def load(paths: Sequence[Path], defaults: Defaults, directory: Path | None = None) -> tuple[list[Entry], Report]:
    listings = {listing.issuer: listing for listing in read_listings(directory)} if directory else {}
    log, clock, report = MemoryLog(), Clock(), Report()
    for path in paths:
        waiting = deque(report.drafts(path, defaults))
        while waiting:  # a draft's memory is free for the next entry as soon as it is examined
            candidate = examine(waiting.popleft(), listings, clock)
            log.append(candidate)
            report.add(path, [candidate.receipt])
    report.close()
    return log.entries, report
