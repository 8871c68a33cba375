"""Results from a server or from files, behind one interface."""

from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Any, Protocol, TypeVar

from peerline.benchmarks.statistics import Benchmark
from peerline.catalogue.sectors import Group
from peerline.catalogue.wording import Language
from peerline.engine.result_types import Bridge, Explanation, IssuerRatios
from peerline.filings.filing import issuer_id
from peerline.library.results import Results
from peerline_cli.client import Server, path_of
from peerline_cli.commands.options import CommandError
from peerline_cli.files import Defaults, load

T = TypeVar("T")


class Source(Protocol):
    def periods(self, issuer: str) -> list[str]: ...
    def ratios(self, issuer: str, period: str) -> IssuerRatios: ...
    def explain(self, issuer: str, period: str, ratio: str, language: Language) -> Explanation: ...
    def bridge(self, issuer: str, period: str, language: Language) -> Bridge: ...
    def benchmark(self, group: Group, sector: str, period: str) -> Benchmark: ...


def _found(look_up: Callable[..., T], *arguments: Any) -> T:
    try:
        return look_up(*arguments)
    except KeyError as error:
        raise CommandError(error.args[0]) from None


class _Files:
    def __init__(self, results: Results) -> None:
        self._results = results

    def periods(self, issuer: str) -> list[str]:
        return self._results.periods().get(issuer_id(issuer), [])

    def ratios(self, issuer: str, period: str) -> IssuerRatios:
        return _found(self._results.ratios, issuer, period)

    def explain(self, issuer: str, period: str, ratio: str, language: Language) -> Explanation:
        return _found(self._results.explain, issuer, period, ratio, language)

    def bridge(self, issuer: str, period: str, language: Language) -> Bridge:
        return _found(self._results.bridge, issuer, period, language)

    def benchmark(self, group: Group, sector: str, period: str) -> Benchmark:
        return _found(self._results.benchmark, group, sector, period)


class _Live:
    def __init__(self, server: Server) -> None:
        self._server = server

    def _get(self, *parts: str, **query: str) -> Any:
        return self._server.json("GET", path_of(*parts), params=query)

    def periods(self, issuer: str) -> Any:
        return self._get("issuers", issuer)["periods"]

    def ratios(self, issuer: str, period: str) -> Any:
        return self._get("issuers", issuer, "ratios", period)

    def explain(self, issuer: str, period: str, ratio: str, language: Language) -> Any:
        return self._get("issuers", issuer, "ratios", period, ratio, lang=language)

    def bridge(self, issuer: str, period: str, language: Language) -> Any:
        return self._get("issuers", issuer, "bridge", period, lang=language)

    def benchmark(self, group: Group, sector: str, period: str) -> Any:
        return self._get("benchmarks", group, sector, period)


def source(files: Sequence[Path] | None, defaults: Defaults, url: str, key: str | None) -> Source:
    if not files:
        return _Live(Server(url, key))
    entries, report = load(files, defaults)
    if report.failed:
        # A table that silently lacked a filing would look just as plausible as the right one.
        raise CommandError(f"{report.summary()}; correct the files, or use `peerline calc`, which goes on without them")
    return _Files(Results(entries))
