"""The measures that need a running `peerline up`. Each checks what the system holds against `calc`."""

import itertools
import time
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from tempfile import TemporaryDirectory

import uvloop

from bench import footprint
from bench.events import delays
from bench.load import Load, check
from bench.reads import read_rate
from bench.throughput import rate, relay_rate
from peerline import calculate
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


def _check_corrected(system: Up, load: Load, numbers: Iterator[int]) -> None:
    system.api.settle()
    check(system.api, calculate([*load.filings, *map(load.correction, range(next(numbers)))]), load.issuers)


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
        numbers = itertools.count()
        for name, clients in (("latency", 1), ("fan-out", CLIENTS)):
            found = uvloop.run(delays(system.port, load, numbers, clients, FILINGS_A_SECOND, seconds))
            figures[f"{name} p50 ms"], figures[f"{name} p99 ms"] = found
        figures |= {f"{name} peak MB": size for name, size in footprint.megabytes(system, "VmHWM").items()}
        _check_corrected(system, load, numbers)
        return figures


def soak(load: Load, seconds: float) -> Figures:
    """Ten rounds of corrections with clients that come and go, and reads. The first two fill the caches."""
    with _loaded(load) as (system, _):
        numbers, sizes = itertools.count(), []
        paths = [*_paths(load)[-50:], *(f"/v1/issuers/{issuer}/ratios/2025" for issuer in load.issuers[:50])]
        for _round in range(10):
            start = time.monotonic()
            uvloop.run(read_rate(system.port, paths, seconds / 200))
            uvloop.run(
                delays(system.port, load, numbers, 100, FILINGS_A_SECOND, seconds / 10 - time.monotonic() + start)
            )
            sizes.append(footprint.megabytes(system))
        figures = {
            f"soak: {name} MB at {when}": sizes[at][name]
            for name in sizes[0]
            for at, when in ((1, "a fifth"), (-1, "the end"))
        }
        _, figures["soak: entries left on work streams"], figures["soak: entries on the feed"] = footprint.store(system)
        _check_corrected(system, load, numbers)
        return figures
