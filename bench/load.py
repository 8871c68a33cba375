"""The invented load, and the check that a live system made the same of it as `calc`."""

import csv
from functools import cached_property
from pathlib import Path
from typing import Any

import orjson

from peerline import Results, calculate
from peerline.catalogue.sectors import SECTORS
from peerline_cli.demo.invented import company

BATCH = 500
NEWEST = 2025 * 12 + 11
SECTOR_CODES = [code for code, sector in SECTORS.items() if sector.industry]


class Load:
    """Quarter by quarter, as a market files: no batch holds two filings of one issuer, which is the costly order."""

    def __init__(self, issuers: int, quarters: int) -> None:
        sectors = (SECTOR_CODES[number % len(SECTOR_CODES)] for number in range(issuers))
        companies = [company(f"B{n}", f"Invented company {n}", "general", sector) for n, sector in enumerate(sectors)]
        ends = range(NEWEST - 3 * (quarters - 1), NEWEST + 1, 3)
        self.issuers = [each.issuer for each in companies]
        self._companies = companies
        self.filings = [each.filing(end) for end in ends for each in companies]
        self.bodies = [orjson.dumps(self.filings[at : at + BATCH]) for at in range(0, len(self.filings), BATCH)]

    @cached_property
    def results(self) -> Results:
        return calculate(self.filings)

    def write_csv(self, path: Path) -> None:
        rows = ({name: value for name, value in f.items() if name != "items"} | f["items"] for f in self.filings)
        with path.open("w", newline="") as file:
            first = next(rows)
            writer = csv.DictWriter(file, first)
            writer.writeheader()
            writer.writerows([first, *rows])

    def next_quarter(self, number: int) -> dict[str, Any]:
        """As in a filing season: each issuer in turn joins three cohorts of a new quarter."""
        quarters, issuer = divmod(number, len(self.issuers))
        return self._companies[issuer].filing(NEWEST + 3 + 3 * quarters) | {"filing_id": f"timed-{number}"}

    def restatement(self, number: int) -> dict[str, Any]:
        """Every item changes, and so do six full cohorts, since the newest quarter ends a year."""
        filing = self.filings[-1 - number % len(self.issuers)]
        step = (number + 1) * 1e-10
        items = {name: amount * (1 + step * at) for at, (name, amount) in enumerate(filing["items"].items(), 1)}
        return filing | {"filing_id": f"timed-{number}", "items": items}


def check(api: Any, expected: Results, issuers: list[str]) -> None:
    """Every benchmark, which every ratio enters, and the whole documents of some issuers."""
    for benchmark in expected.all_benchmarks():
        path = "/v1/benchmarks/{group}/{sector}/{period}".format(**benchmark)
        if api.json(path) | {"version": 0} != benchmark:
            raise SystemExit(f"{path} differs from calc")
    for issuer in issuers[:: max(1, len(issuers) // 20)]:
        if api.json(f"/v1/issuers/{issuer}/ratios/2025") != expected.ratios(issuer, "2025"):
            raise SystemExit(f"the ratios of {issuer} differ from calc")
