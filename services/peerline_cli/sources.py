"""Results from a server or from files, behind one interface."""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Any, Protocol

from peerline.catalogue.wording import Language, in_language
from peerline_cli.commands.options import CommandError

if TYPE_CHECKING:
    from peerline.benchmarks.statistics import Benchmark
    from peerline.catalogue.sectors import Group
    from peerline.engine.result_types import Bridge, Explanation, IssuerRatios
    from peerline.reports.export.formats import FileFormat
    from peerline.reports.screen.screening import Screen
    from peerline.reports.summary import Summary
    from peerline.reports.watch import Watch
    from peerline.reports.what_if.report import WhatIf

Query = Mapping[str, Any]  # by the API's names


class Source(Protocol):
    def periods(self, issuer: str) -> list[str]: ...
    def ratios(self, issuer: str, period: str) -> "IssuerRatios": ...
    def explain(self, issuer: str, period: str, ratio: str) -> "Explanation": ...
    def bridge(self, issuer: str, period: str) -> "Bridge": ...
    def benchmark(self, group: "Group", sector: str, period: str, same_as: Sequence[str]) -> "Benchmark": ...
    def summary(self, issuer: str, period: str) -> "Summary": ...
    def screen(self, query: Query) -> "Screen": ...
    def what_if(self, issuer: str, period: str, query: Query) -> "WhatIf": ...
    def watch(self, issuers: Sequence[str], limit: int) -> "Watch": ...
    def feed(self, issuers: Sequence[str], limit: int) -> bytes: ...
    def screen_file(self, query: Query, form: "FileFormat") -> bytes: ...
    def cohort_file(self, group: str, sector: str, period: str, query: Query) -> bytes: ...
    def yearbook_file(self, group: str, years: Sequence[str], form: "FileFormat") -> bytes: ...


@dataclass(frozen=True, slots=True)
class Origin:
    """Where results come from, at what time, and in which language."""

    files: Sequence[Path] | None
    directory: Path | None
    url: str
    key: str | None
    as_of: str | None
    known_at: str | None
    language: Language


@contextmanager
def source(origin: Origin, *defaults: str | None) -> Iterator[Source]:
    """`defaults` are the issuer, group and sector of a file that does not say. Each kind loads only what it needs."""
    if not origin.files:
        from peerline_cli.from_server import FromServer

        if origin.directory:
            raise CommandError("--directory goes with --file; a server has its own, which `peerline directory` loads")
        yield FromServer(origin)
        return
    from peerline_cli.from_files import FromFiles

    try:
        yield FromFiles(origin, *defaults)
    except (KeyError, ValueError) as error:
        raise CommandError(in_language(error.args[0], origin.language)) from None
