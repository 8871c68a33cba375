"""The measures that need a running `peerline up`. Each checks what the system holds against `calc`."""

import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import uvloop

from bench import footprint, release
from bench.events import delays
from bench.load import Load, check
from bench.reads import read_rate
from bench.throughput import rate, relay_rate
from peerline import calculate
from tests.harness.processes import PEERLINE
from tests.harness.systems import Up

Figures = dict[str, float]

FILINGS_A_SECOND = 50
CLIENTS = 1000


@contextmanager
def _folder() -> Iterator[Path]:
    # Beside the checkout's own files: the system's temporary folder may be in memory, where a sync costs nothing.
    with TemporaryDirectory(prefix=".bench-", dir=".") as name:
        yield Path(name).resolve()


@contextmanager
def _loaded(load: Load) -> Iterator[tuple[Up, Figures]]:
    with _folder() as folder, Up(folder) as system:
        before = footprint.processor_seconds(system)
        figures = {"filings/s": uvloop.run(rate(system.port, load))}
        for name, seconds in footprint.processor_seconds(system).items():
            figures[f"{name} µs/filing"] = (seconds - before[name]) / len(load.filings) * 1e6
        check(system.api, load.results, load.issuers)
        yield system, figures


class _Trickle:
    """Single filings on top of the load."""

    def __init__(self, system: Up, load: Load) -> None:
        self._system, self._load = system, load
        self._sent: list[dict[str, Any]] = []

    def delays(self, make: Callable[[int], dict[str, Any]], clients: int, seconds: float) -> tuple[float, float]:
        filings = [make(len(self._sent) + turn) for turn in range(round(FILINGS_A_SECOND * seconds))]
        self._sent += filings
        return uvloop.run(delays(self._system.port, filings, clients, FILINGS_A_SECOND))

    def check(self) -> None:
        self._system.api.settle()
        check(self._system.api, calculate([*self._load.filings, *self._sent]), self._load.issuers)


def _paths(load: Load) -> list[str]:
    return ["/v1/benchmarks/{group}/{sector}/{period}".format(**each) for each in load.results.all_benchmarks()]


def floor(load: Load) -> Figures:
    with _folder() as folder:
        return {"relay filings/s": relay_rate(folder, load)}


def microseconds_a_filing(load: Load) -> float:
    with _loaded(load) as (_, figures):
        return 1e6 / figures["filings/s"]


def pipeline(load: Load, seconds: float) -> Figures:
    with _loaded(load) as (system, figures):
        used, figures["entries left on work streams"], _ = footprint.store(system)
        figures["Redis bytes/filing"] = used / len(load.filings)
        for name, paths in (("empty route", ["/healthz"]), ("benchmark", _paths(load))):
            figures[f"{name} reads/s"] = uvloop.run(read_rate(system.port, paths, seconds / 4))
        trickle = _Trickle(system, load)
        for name, make, clients in (
            ("new filing", load.next_quarter, 1),
            ("fan-out", load.next_quarter, CLIENTS),
            ("restatement", load.restatement, 1),
        ):
            figures[f"{name} p50 ms"], figures[f"{name} p99 ms"] = trickle.delays(make, clients, seconds)
        figures |= {f"{name} peak MB": size for name, size in footprint.megabytes(system, "VmHWM").items()}
        trickle.check()
        return figures


def restatements(load: Load, seconds: float) -> Figures:
    """Beside the last release, each on a store of its own."""
    figures: Figures = {}
    for prefix, program in (("", PEERLINE), ("release: ", release.command())):
        with _folder() as folder, Up(folder, program=program) as system:
            size = f"{len(load.issuers):,} issuers"
            figures[f"{prefix}filings/s, {size}"] = uvloop.run(rate(system.port, load))
            trickle = _Trickle(system, load)
            figures[f"{prefix}restatement p50 ms, {size}"], _ = trickle.delays(load.restatement, 1, seconds)
    return figures


def soak(load: Load, seconds: float) -> Figures:
    """Ten rounds of restatements with clients that come and go, and reads. The first two fill the caches."""
    with _loaded(load) as (system, _):
        trickle, sizes = _Trickle(system, load), []
        paths = [*_paths(load)[-50:], *(f"/v1/issuers/{issuer}/ratios/2025" for issuer in load.issuers[:50])]
        for _round in range(10):
            start = time.monotonic()
            uvloop.run(read_rate(system.port, paths, seconds / 200))
            trickle.delays(load.restatement, 100, seconds / 10 - time.monotonic() + start)
            sizes.append(footprint.megabytes(system))
        figures = {
            f"soak: {name} MB at {when}": sizes[at][name]
            for name in sizes[0]
            for at, when in ((1, "a fifth"), (-1, "the end"))
        }
        _, figures["soak: entries left on work streams"], figures["soak: entries on the feed"] = footprint.store(system)
        trickle.check()
        return figures
