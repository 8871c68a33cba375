"""`make bench`, or with options: `make bench ARGS="--runs 1 --only pipeline"`."""

import argparse
import gc
import os
import resource
import sys
from contextlib import suppress
from pathlib import Path
from statistics import median
from tempfile import TemporaryDirectory

from bench import analyst, live
from bench.batch import batch
from bench.footprint import machine_ticks
from bench.load import Load
from bench.targets import TARGETS, Figures

PARTS = ("pipeline", "release", "batch", "analyst", "scaling", "soak")


def _options() -> argparse.Namespace:
    parser = argparse.ArgumentParser("python -m bench", description="Measures Peerline and its baselines.")
    parser.add_argument("--runs", type=int, default=3)
    parser.add_argument("--issuers", type=int, default=5000, help="each files 20 quarters")
    parser.add_argument("--seconds", type=float, default=20, help="of each measure of latency")
    parser.add_argument("--soak", type=float, default=600, help="seconds; it runs once")
    parser.add_argument("--only", nargs="+", choices=PARTS, default=PARTS)
    return parser.parse_args()


def _measure(options: argparse.Namespace, table: Path) -> list[Figures]:
    load, tenth = Load(options.issuers, 20), options.issuers // 10
    load.write_csv(table)
    others = {"a tenth": (tenth, 20), "10 periods": (tenth, 10), "100 periods": (tenth, 100)}
    smaller = {name: Load(*size) for name, size in others.items()} if "scaling" in options.only else {}
    beside_release = (Load(options.issuers // 5, 20), load) if "release" in options.only else ()
    runs: list[Figures] = []
    gc.disable()  # a search of the load for garbage would stall this process's clients for a second
    for number in range(1, options.runs + 1):
        print(f"run {number} of {options.runs}", file=sys.stderr)
        figures: Figures = {}
        gc.collect()
        before = machine_ticks()
        if "pipeline" in options.only:
            figures |= live.floor(load) | live.pipeline(load, options.seconds)
            figures["µs/filing, whole load"] = 1e6 / figures["filings/s"]
        for each in beside_release:
            figures |= live.restatements(each, options.seconds)
        if "analyst" in options.only:
            figures |= analyst.analyst(options.issuers)
        if "batch" in options.only:
            figures |= batch(load, table)
        figures |= {f"µs/filing, {name}": live.microseconds_a_filing(each) for name, each in smaller.items()}
        stolen, passed = (now - then for now, then in zip(machine_ticks(), before, strict=True))
        runs.append(figures | {"processor time stolen by the host, %": 100 * stolen / max(1, passed)})
    if "soak" in options.only:
        print("soak", file=sys.stderr)
        runs.append(live.soak(load, options.soak))
    return runs


def _cells(values: list[float]) -> str:
    shown = [f"{v:,.0f}" if abs(v) >= 100 else f"{v:.3g}" for v in (median(values), min(values), max(values))]
    return "{} | {} to {}".format(*shown)


def _report(runs: list[Figures]) -> None:
    print("| Measure | Median | Range |\n|---|---|---|")
    for name in dict.fromkeys(name for run in runs for name in run):
        print(f"| {name} | {_cells([run[name] for run in runs if name in run])} |")
    print("\n| Target | Median | Range | Wanted | |\n|---|---|---|---|---|")
    for target in (*TARGETS, *analyst.TARGETS):
        values = []
        for run in runs:
            with suppress(KeyError):  # that part was left out
                values.append(target.of(run))
        if values:
            wanted = f"≥ {target.least:g}" if target.least > 0 else f"≤ {target.most:g}"
            verdict = "met" if target.least <= median(values) <= target.most else "MISSED"
            print(f"| {target.name} | {_cells(values)} | {wanted} | {verdict} |")


if __name__ == "__main__":
    chosen = _options()
    # A thousand clients need more open files than the usual limit, here and in the portal.
    resource.setrlimit(resource.RLIMIT_NOFILE, (4096, resource.getrlimit(resource.RLIMIT_NOFILE)[1]))
    print(f"{chosen.issuers * 20:,} invented filings, {os.cpu_count()} cores, Python {sys.version.split()[0]}\n")
    with TemporaryDirectory() as folder:
        _report(_measure(chosen, Path(folder, "load.csv")))
