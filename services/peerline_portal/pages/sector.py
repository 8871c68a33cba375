"""A cohort's page, and its table for other sites to frame."""

from typing import Annotated, Any, Literal

from fastapi import APIRouter, Query, Response

from peerline.benchmarks.selection import EVERYONE
from peerline.benchmarks.statistics import Benchmark, Statistics
from peerline.catalogue.sectors import Group, counted_in
from peerline.reports.parameters import GroupCode, Period, SectorCode
from peerline.store.directory import read_listings
from peerline_portal.benchmark_routes import Chosen
from peerline_portal.lookups import Lookups
from peerline_portal.pages.paging import PageNumber, paged
from peerline_portal.pages.peers import Peers, by_method, in_focus
from peerline_portal.pages.plots import Trend, outlying
from peerline_portal.pages.rendering import Viewed, render
from peerline_portal.pages.timeline import Sizes, benchmarks_of, cohort_sizes, leading_to, newest_first, points_of
from peerline_portal.pages.view import Method, View
from peerline_portal.parameters import Timed

# The parameters that the benchmark's own routes take.
_NARROWING = ("as_of", "known_at", "peers", "min_assets", "max_assets", "currency", "percentile")
# With more dots than this, none can be pointed at, so they are drawn as one shape.
_LINKED_DOTS = 300
_SOUND = 5

Sort = Annotated[str, Query(max_length=100)]


def _narrowing(view: View) -> dict[str, str]:
    return {name: view.query[name] for name in _NARROWING if name in view.query}


def _focus(peers: Peers, ratio: str, statistics: Statistics) -> dict[str, Any]:
    swarm = peers.swarm(ratio, statistics, 132, 11)
    dots = list(zip(peers.counted(ratio), swarm.dots(), strict=True)) if swarm else []
    outliers = [(member, value) for member, (value, _, _, outlier) in dots if outlier]
    return {
        "ratio": ratio,
        "statistics": statistics,
        "swarm": swarm,
        "dots": dots if len(dots) <= _LINKED_DOTS else [],
        "outliers": sorted(outliers, key=lambda pair: -abs(pair[1] - (statistics["p50"] or 0))),
        "excluded": {status: peers.excluded(ratio, status) for status in statistics["excluded"]},
    }


def _columns(benchmark: Benchmark, ratios: list[str]) -> list[str]:
    """A ratio for which nobody has the inputs would be a column of dashes."""
    found = benchmark["ratios"]
    return [r for r in ratios if found[r]["n"] or found[r]["excluded"].keys() - {"missing_input"}]


def _outliers(peers: Peers, benchmark: Benchmark, ratios: list[str]) -> dict[str, set[str]]:
    flags = {ratio: outlying(peers.column(ratio), benchmark["ratios"][ratio]).nonzero()[0] for ratio in ratios}
    return {ratio: {peers.members[at].issuer for at in found} for ratio, found in flags.items()}


async def _past(
    lookups: Lookups, group: Group, sector: str, periods: list[str], sizes: Sizes, constant: bool
) -> dict[str, Benchmark | None]:
    if not constant:
        return await benchmarks_of(lookups, group, sector, periods)
    lookups.heavy()
    # A period with a few early filers would leave only them in the sample.
    sound = [period for period in periods if sizes[period] >= _SOUND]
    periods = sound if len(sound) > 1 else periods
    return dict(zip(periods, await lookups.trend(group, sector, periods), strict=True))


def add_sector(router: APIRouter, lookups: Lookups) -> None:
    @router.get("/sectors/{group}/{sector}/{period}")
    async def sector_page(
        view: Viewed,
        group: GroupCode,
        sector: SectorCode,
        period: Period,
        when: Timed,
        chosen: Chosen,
        method: Method = "sec",
        ratio: str | None = None,
        sort: Sort = "issuer",
        page: PageNumber = 1,
        sample: Literal["constant"] | None = None,
    ) -> Response:
        sizes = (await cohort_sizes(lookups))[group, sector]
        book = chosen.of(await lookups.cohort(group, sector, period, when))
        benchmark = book.benchmark(group, sector, rule=chosen.rule)
        narrowed = bool(when) or chosen != EVERYONE
        frame: dict[str, Any] = {
            "group": group,
            "sector": sector,
            "period": period,
            "when": when,
            "narrowed": narrowed,
            "narrowing": _narrowing(view),
            "periods": newest_first([*sizes, period]),
            "wider": counted_in(sector)[:0:-1],
            "benchmark": benchmark,
        }
        if benchmark is None:
            return render(view, "sector", 404, **frame)
        methods, shown, ratios = by_method(benchmark["ratios"], method, ratio)
        peers, found = Peers(book, book), benchmark["ratios"]
        past = {} if narrowed else await _past(lookups, group, sector, leading_to(period, sizes), sizes, bool(sample))
        focus = in_focus(ratios, ratio, (each for each in ratios if found[each]["n"]))
        listed, columns = paged(peers.ordered(sort), page), _columns(benchmark, ratios)
        named = peers.members if len(book) <= _LINKED_DOTS else listed.items
        trend = Trend(points_of(focus, past), 164)
        cut = [each["ratios"] for step, each in past.items() if each and step < trend.points[0].period]
        return render(
            view,
            "sector",
            **frame,
            methods=methods,
            method=shown,
            rows=[(r, found[r], peers.swarm(r, found[r]), Trend(points_of(r, past), 30)) for r in ratios],
            focus=_focus(peers, focus, found[focus]),
            constant=bool(sample),
            trend=trend,
            trend_cut=any(focus in each and each[focus]["n"] for each in cut),
            listed=listed,
            sort=sort,
            columns=columns,
            outliers=_outliers(peers, benchmark, columns),
            values=book.values,
            listings=await read_listings(lookups.store, [member.issuer for member in named]),
        )

    @router.get("/embed/{group}/{sector}/{period}")
    async def embed(
        view: Viewed,
        group: GroupCode,
        sector: SectorCode,
        period: Period,
        when: Timed,
        chosen: Chosen,
        method: Method = "sec",
    ) -> Response:
        book = chosen.of(await lookups.cohort(group, sector, period, when))
        benchmark = book.benchmark(group, sector, rule=chosen.rule)
        found = benchmark["ratios"] if benchmark else {}
        _, shown, ratios = by_method(found, method, None)
        return render(
            view,
            "embed",
            200 if benchmark else 404,
            framed=True,
            group=group,
            sector=sector,
            period=period,
            when=when,
            narrowed=bool(when) or chosen != EVERYONE,
            narrowing=_narrowing(view),
            benchmark=benchmark,
            method=shown,
            rows=[(ratio, found[ratio], None, None) for ratio in ratios],
        )
