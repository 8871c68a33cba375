"""What `peerline calc` prints."""

from peerline.catalogue.periods import period_order
from peerline.catalogue.sectors import ALL
from peerline.catalogue.wording import Language, Said, in_language
from peerline.library.results import Results
from peerline.reports.factsheet import usual_periods
from peerline_cli.terminal.tables import print_benchmark, print_ratios
from peerline_cli.terminal.text import console

_FEW_ISSUERS = 5
_MORE = Said(
    "{issuers:,} issuers and {benchmarks:,} benchmarks in all. For every figure, add --format json, csv or parquet.\n"
    "For one table: peerline issuer ID --file FILE, or peerline benchmark GROUP SECTOR PERIOD --file FILE.",
    "รวมผู้ออก {issuers:,} ราย และค่ากลาง {benchmarks:,} ชุด หากต้องการตัวเลขทั้งหมด ให้เพิ่ม --format json, csv หรือ parquet\n"
    "ดูทีละตาราง: peerline issuer ID --file FILE หรือ peerline benchmark GROUP SECTOR PERIOD --file FILE",
)


def print_overview(results: Results, issuers: int, language: Language) -> None:
    """For a few issuers their ratios; for many, each group's newest full benchmark."""
    if issuers <= _FEW_ISSUERS:
        for issuer, its_periods in results.periods().items():
            print_ratios([results.ratios(issuer, period, language) for period in usual_periods(its_periods)], language)
        return
    benchmarks = list(results.all_benchmarks())
    for group in dict.fromkeys(benchmark["group"] for benchmark in benchmarks):
        whole = [b for b in benchmarks if b["group"] == group and b["sector"] == ALL]
        most = max(benchmark["issuers"] for benchmark in whole)
        full = (benchmark for benchmark in whole if benchmark["issuers"] * 2 > most)
        print_benchmark(max(full, key=lambda benchmark: period_order(benchmark["period"])), language)
    console().print(in_language(_MORE, language).format(issuers=issuers, benchmarks=len(benchmarks)))
