"""Benchmarks over several periods: every sector of a group by year, and one cohort on a constant sample."""

from collections.abc import Iterable, Sequence

from peerline.benchmarks.cohorts import Book
from peerline.benchmarks.statistics import Benchmark
from peerline.catalogue.sectors import ALL, SECTORS, Group
from peerline.reports.parameters import periods_of

_USUAL_YEARS = 5


def years_of(texts: Iterable[str]) -> list[str]:
    years = periods_of("years", texts)
    if not all(map(str.isdigit, years)):
        raise ValueError("years: a yearbook has whole years, such as 2024")
    return years


def usual_years(periods: Iterable[str]) -> list[str]:
    """The last few years among a group's periods."""
    return sorted(set(filter(str.isdigit, periods)))[-_USUAL_YEARS:]


def span_of(benchmarks: Sequence[Benchmark]) -> str:
    return "-".join(dict.fromkeys((benchmarks[0]["period"], benchmarks[-1]["period"])))


def _order(sector: str) -> tuple[bool, bool, str, bool, str]:
    """The whole group, then each industry followed by its sectors, then the sectors that SET does not have."""
    known = SECTORS.get(sector)
    industry = known and known.industry
    return sector != ALL, known is None, industry or sector, bool(industry), sector


def year_of(group: Group, book: Book) -> list[Benchmark]:
    """One year of a yearbook."""
    sectors = sorted((sector for its_group, sector in book.cohorts() if its_group == group), key=_order)
    return [found for sector in sectors if (found := book.benchmark(group, sector))]


def constant_trend(group: Group, sector: str, cohorts: Sequence[Book]) -> list[Benchmark | None]:
    """For each ratio, only the issuers that have an `ok` value in every one of the periods."""
    samples = (cohort.same_as(*(other for other in cohorts if other is not cohort)) for cohort in cohorts)
    return [sample.benchmark(group, sector) for sample in samples]
