"""`peerline calc` and its peers, each as a whole command on the same CSV file."""

import math
import subprocess
import sys
import time
from pathlib import Path

import polars as pl

from bench import polars_peer
from bench.load import Load
from peerline import Results
from peerline_cli import files
from tests.harness.processes import PEERLINE


def _seconds(*command: object) -> float:
    start = time.perf_counter()
    subprocess.run([str(part) for part in command], stdout=subprocess.DEVNULL, check=True)
    return time.perf_counter() - start


def _calculation_seconds(table: Path) -> float:
    entries, _ = files.load([table], files.Defaults())
    start = time.perf_counter()
    list(Results(entries).all_benchmarks())
    return time.perf_counter() - start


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
    return figures | {
        "calc s": _seconds(*PEERLINE, "calc", table),
        "calc, without reading and validation, s": _calculation_seconds(table),
        "calc --format json s": _seconds(*PEERLINE, "calc", table, "--format", "json"),
        "Polars s": _seconds(sys.executable, "-m", "bench.polars_peer", table),
        "FinanceToolkit s": _seconds(sys.executable, "-m", "bench.toolkit_peer", table),
    }
