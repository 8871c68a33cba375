"""Filings from local files, taken by the same rules as a server takes them."""

import sys
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import astuple, dataclass
from pathlib import Path

from peerline.catalogue.wording import Language, Said, in_language, printable
from peerline.filings.directory import listings_of
from peerline.filings.drafts import Draft
from peerline.filings.entries import Entry
from peerline.filings.filing import Listing
from peerline.filings.intake import MemoryLog
from peerline.filings.receipts import Receipt, apply_defaults
from peerline.library.grouping import in_columns
from peerline.library.logs import Logs
from peerline.library.sources import content as content
from peerline.library.sources import read_files
from peerline.readers.base import UnreadableError
from peerline.readers.directory import read_directory
from peerline_cli.commands.options import CommandError

_PASSED_OVER = Said("passed over, since it holds no filings", "ข้ามไป เพราะไม่มีงบ")
_EFFECTS = {
    "replaces": Said("filings that replace an earlier version", "งบที่แทนที่ฉบับก่อน"),
    "completes": Said("filings that complete a statement", "งบที่เติมเต็มงบเดิม"),
    "supplements": Said("supplements laid over a statement", "ข้อมูลเพิ่มเติมที่ใช้ร่วมกับงบ"),
    "waiting": Said("supplements that wait for their statement", "ข้อมูลเพิ่มเติมที่ยังรองบ"),
    "superseded": Said("filings that are kept but do not count", "งบที่เก็บไว้แต่ไม่นับ"),
}


@dataclass(frozen=True, slots=True)
class Defaults:
    issuer: str | None = None
    group: str | None = None
    sector: str | None = None
    supplement: bool = False
    reason: str | None = None


def read_listings(path: Path) -> list[Listing]:
    try:
        return listings_of(read_directory(content(path)))
    except (UnreadableError, ValueError) as error:
        raise CommandError(f"{path}: {error}") from None


class Report:
    """Says on standard error what was refused or doubted, and counts."""

    def __init__(self, language: Language = "en") -> None:
        self.language = language
        self.counts = {"accepted": 0, "duplicate": 0, "rejected": 0}
        self.effects: Counter[str | None] = Counter()
        self.unreadable = 0
        self._warnings: dict[str, list[str]] = {}  # each with the places that it is about

    @property
    def failed(self) -> bool:
        return bool(self.unreadable or self.counts["rejected"])

    def read(self, paths: Sequence[Path], defaults: Defaults) -> Iterator[tuple[Path, list[Draft]]]:
        """Each file's drafts. One that cannot be read does not hold up the others."""
        for found in read_files(paths):
            if found.error:
                self.unreadable += 1
                _say(f"error: {found.path}: {in_language(found.error, self.language)}")
            elif not found.drafts:
                _say(f"note: {found.path}: {in_language(_PASSED_OVER, self.language)}")
            else:
                apply_defaults(found.drafts, *astuple(defaults))
                yield found.path, found.drafts

    def add(self, path: Path, receipts: Iterable[Receipt]) -> None:
        for receipt in receipts:
            self.counts[receipt["status"]] += 1
            self.effects[receipt["effect"]] += 1
            for error in receipt["errors"]:
                _say(f"refused: {path}: {in_language(error, self.language)}")
            for warning in receipt["warnings"]:
                place = f"{path}: {receipt['place']}" + (f" ({receipt['issuer']})" if receipt["issuer"] else "")
                self._warnings.setdefault(in_language(warning, self.language), []).append(place)

    def close(self) -> None:
        for name, words in _EFFECTS.items():
            if count := self.effects[name]:
                _say(f"note: {in_language(words, self.language)}: {count:,}")
        for warning, (first, *others) in self._warnings.items():
            _say(f"warning: {first}{f' and {len(others):,} more' if others else ''}, {warning}")

    def summary(self) -> str:
        counts = self.counts
        said = f"{counts['accepted']:,} accepted, {counts['duplicate']:,} duplicates, {counts['rejected']:,} rejected"
        return said + (f", {self.unreadable} unreadable files" if self.unreadable else "")


def _say(line: str) -> None:
    print(printable(line), file=sys.stderr)


def load_log(
    paths: Sequence[Path], defaults: Defaults, directory: Path | None = None, language: Language = "en"
) -> tuple[MemoryLog, Report]:
    log, report = MemoryLog(read_listings(directory) if directory else ()), Report(language)
    for path, drafts in report.read(paths, defaults):
        drafts.reverse()
        while drafts:  # a draft's memory is free for the next entry as soon as it is examined
            report.add(path, [log.take(drafts.pop()).receipt])
    report.close()
    return log, report


def load(
    paths: Sequence[Path], defaults: Defaults, directory: Path | None = None, language: Language = "en"
) -> tuple[list[Entry], Report]:
    log, report = load_log(paths, defaults, directory, language)
    return log.entries, report


def load_logs(
    paths: Sequence[Path], defaults: Defaults, directory: Path | None, language: Language
) -> tuple[Logs, Report]:
    """As `load_log`, but one plain table stays in columns as far as it can."""

    def prepared(drafts: list[Draft]) -> list[Draft]:
        apply_defaults(drafts, *astuple(defaults))
        return drafts

    if len(paths) > 1 or directory or defaults.supplement or not (grouped := in_columns(paths[0], prepared)):
        log, report = load_log(paths, defaults, directory, language)
        return Logs(log.entries), report
    (alike, rest), log, report = grouped, MemoryLog(), Report(language)
    report.counts["accepted"] += sum(group.rows.size for group in alike)
    report.add(paths[0], (log.take(draft).receipt for draft in rest))
    report.close()
    return Logs(log.entries, alike), report
