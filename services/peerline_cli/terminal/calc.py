"""What `peerline calc` prints."""

from collections.abc import Iterable
from typing import BinaryIO

import orjson

from peerline.catalogue.periods import period_order
from peerline.catalogue.sectors import ALL
from peerline.catalogue.wording import Language
from peerline.library.results import Results
from peerline.reports.factsheet import usual_periods
from peerline_cli.terminal.tables import print_benchmark, print_ratios
from peerline_cli.terminal.text import console

_FEW_ISSUERS = 5


def _write_list(documents: Iterable[object], out: BinaryIO) -> None:
    """A document a line, as it is made: the whole can be a gigabyte."""
    separator = b"\n"
    for document in documents:
        out.write(separator + orjson.dumps(document))
        separator = b",\n"


def write_json(results: Results, out: BinaryIO) -> None:
    out.write(b'{"ratios": [')
    _write_list(results.all_ratios(), out)
    out.write(b'], "benchmarks": [')
    _write_list(results.all_benchmarks(), out)
    out.write(b"]}\n")


def print_overview(results: Results, issuers: int, language: Language) -> None:
    """For a few issuers their ratios; for many, each group's newest full benchmark."""
    if issuers <= _FEW_ISSUERS:
        for issuer, its_periods in results.periods().items():
            print_ratios([results.ratios(issuer, period) for period in usual_periods(its_periods)], language)
        return
    benchmarks = list(results.all_benchmarks())
    for group in dict.fromkeys(benchmark["group"] for benchmark in benchmarks):
        whole = [b for b in benchmarks if b["group"] == group and b["sector"] == ALL]
        most = max(benchmark["issuers"] for benchmark in whole)
        full = (benchmark for benchmark in whole if benchmark["issuers"] * 2 > most)
        print_benchmark(max(full, key=lambda benchmark: period_order(benchmark["period"])), language)
    console().print(
        f"{issuers:,} issuers and {len(benchmarks):,} benchmarks in all. For every figure, add --format json.\n"
        "For one table: peerline issuer ID --file FILE, or peerline benchmark GROUP SECTOR PERIOD --file FILE."
    )
