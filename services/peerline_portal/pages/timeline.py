"""Which periods each cohort has, and its benchmarks through them."""

import asyncio
from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence

import orjson

from peerline.benchmarks.cohorts import Cohort
from peerline.benchmarks.statistics import Benchmark
from peerline.catalogue.periods import LATEST, period_order
from peerline.catalogue.sectors import Group
from peerline_portal.lookups import Lookups
from peerline_portal.pages.plots import Point

_TREND_LENGTH = 13

Sizes = Mapping[str, int]  # issuers by period


async def cohort_sizes(lookups: Lookups) -> dict[Cohort, dict[str, int]]:
    sizes: dict[Cohort, dict[str, int]] = defaultdict(dict)
    for cohort in await lookups.cohorts():
        sizes[cohort["group"], cohort["sector"]][cohort["period"]] = cohort["issuers"]
    return sizes


def files_yearly(sizes: Sizes) -> bool:
    """True where nearly every statement ends a year. Quarters would then only sort issuers by their year end."""
    quarters = sum(size for period, size in sizes.items() if "Q" in period)
    return quarters <= 1.25 * (sum(sizes.values()) - quarters)


def newest_first(periods: Iterable[str]) -> list[str]:
    return sorted(set(periods) - {LATEST}, key=period_order, reverse=True)


def leading_to(period: str, sizes: Sizes) -> list[str]:
    """The periods of a trend that ends with this one, the oldest first: all years or all quarters."""
    yearly = files_yearly(sizes) if period == LATEST else "Q" not in period
    alike = [each for each in newest_first(sizes) if ("Q" not in each) == yearly]
    earlier = [each for each in alike if period == LATEST or period_order(each) <= period_order(period)]
    return earlier[:_TREND_LENGTH][::-1]


async def benchmarks_of(
    lookups: Lookups, group: Group, sector: str, periods: Sequence[str]
) -> dict[str, Benchmark | None]:
    stored = await asyncio.gather(*(lookups.stored_benchmarks.get(group, sector, period) for period in periods))
    return {period: orjson.loads(document or b"null") for period, document in zip(periods, stored, strict=True)}


def points_of(
    ratio: str, benchmarks: Mapping[str, Benchmark | None], own: Mapping[str, float | None] | None = None
) -> list[Point]:
    """A sector's line starts with its first sound sample: a few early filers would look like a change in the sector."""
    points = [
        Point(period, benchmark["ratios"].get(ratio) if benchmark else None, own.get(period) if own else None)
        for period, benchmark in benchmarks.items()
    ]
    sound = [at for at, point in enumerate(points) if point.statistics and not point.statistics["small_sample"]]
    return points[sound[0] :] if own is None and len(sound) > 1 else points
