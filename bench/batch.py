"""`peerline calc` and its peers, each as a whole command on the same CSV file."""

import math
import subprocess
import sys
import time
from pathlib import Path

import polars as pl

from bench import polars_peer, release
from bench.load import Load
from peerline import calculate
from tests.harness.processes import PEERLINE

_TIMER = """
import resource, subprocess, sys, time
start = time.perf_counter()
subprocess.run(sys.argv[1:], stdout=subprocess.DEVNULL, check=True)
print(time.perf_counter() - start, resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss)
"""


def _run(name: str, *command: object) -> dict[str, float]:
    """Through a small parent, since a child's peak memory starts at its parent's size."""
    done = subprocess.run([sys.executable, "-c", _TIMER, *map(str, command)], stdout=subprocess.PIPE, check=True)
    seconds, kilobytes = map(float, done.stdout.split())
    return {f"{name} s": seconds, f"{name}, peak MB": kilobytes / 1024}


def _frame_milliseconds(frame: object, backend: str) -> float:
    start = time.perf_counter()
    calculate(frame).ratios_frame(backend)
    return 1000 * (time.perf_counter() - start)


def _check_peer(found: pl.DataFrame, load: Load) -> None:
    """A peer that did less work would be no baseline. It is also a second implementation of the whole calculation."""
    rows = {(row["sector"], row["period"]): row for row in found.iter_rows(named=True)}
    for benchmark in load.results.all_benchmarks():
        row = rows.pop((benchmark["sector"], benchmark["period"]))
        for ratio, ours in benchmark["ratios"].items():
            for name in ("n", "mean", "sd", "p10", "p25", "p50", "p75", "p90"):
                a, b = ours[name], row[f"{ratio} {name}"]
                if a != b and (a is None or b is None or not math.isclose(a, b, rel_tol=1e-9, abs_tol=1e-9)):
                    raise SystemExit(f"{benchmark['sector']} {benchmark['period']} {ratio} {name}: {a}, Polars {b}")
    if rows:
        raise SystemExit(f"only Polars has {list(rows)[:3]}")


def batch(load: Load, table: Path) -> dict[str, float]:
    filings, start = pl.read_csv(table), time.perf_counter()
    found = polars_peer.benchmarks(filings)
    figures = {"Polars in memory ms": 1000 * (time.perf_counter() - start)}
    _check_peer(found, load)
    figures["Polars frame to ratios_frame ms"] = _frame_milliseconds(filings, "polars")
    figures["pandas frame to ratios_frame ms"] = _frame_milliseconds(filings.to_pandas(), "pandas")
    # With a second file, every row takes the ordinary way.
    (first_row := table.with_stem("first")).write_text(filings.head(1).write_csv())
    for name, *command in (
        ("calc", *PEERLINE, "calc", table),
        ("calc, row by row", *PEERLINE, "calc", table, first_row),
        ("Polars", sys.executable, "-m", "bench.polars_peer", table),
        ("FinanceToolkit", sys.executable, "-m", "bench.toolkit_peer", table),
        ("calc --format json", *PEERLINE, "calc", table, "--format", "json"),
        ("release: calc --format json", *release.command(), "calc", table, "--format", "json"),
    ):
        figures |= _run(name, *command)
    return figures
