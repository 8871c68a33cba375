"""A narrowed cohort."""

from dataclasses import dataclass

from peerline.benchmarks.cohorts import Book
from peerline.benchmarks.statistics import PercentileRule


@dataclass(frozen=True, slots=True)
class Selection:
    """Which of a cohort's issuers make a benchmark, and by which percentile rule."""

    peers: frozenset[str] | None = None
    min_assets: float | None = None
    max_assets: float | None = None
    currency: str = "THB"  # of the band of assets
    rule: PercentileRule = "inclusive"

    def of(self, cohort: Book) -> Book:
        members = [member for member in cohort if self.peers is None or member.issuer in self.peers]
        if self.min_assets is not None or self.max_assets is not None:
            low, high = self.min_assets or 0, float("inf") if self.max_assets is None else self.max_assets
            comparable = (m for m in members if m.currency == self.currency)
            members = [m for m in comparable if m.total_assets is not None and low <= m.total_assets <= high]
        return cohort.only(members)


EVERYONE = Selection()
