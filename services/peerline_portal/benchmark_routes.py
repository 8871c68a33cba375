"""JSON routes for benchmarks and the ratio catalogue."""

from collections.abc import Callable, Coroutine
from typing import Annotated, Any

from fastapi import APIRouter, Depends, HTTPException, Query, Request, Response
from fastapi.routing import APIRoute
from typing_extensions import TypedDict

from peerline.benchmarks.selection import EVERYONE, Selection
from peerline.benchmarks.statistics import Benchmark, PercentileRule
from peerline.catalogue import RATIOS, ratios_for
from peerline.catalogue.periods import LATEST
from peerline.catalogue.ratio import Direction, Ratio, Unit
from peerline.catalogue.sec import REQUIRED
from peerline.catalogue.sectors import GROUPS, Group
from peerline.reports.parameters import GroupCode, Period, SectorCode, issuers_in, periods_of
from peerline.store.keys import cohort_field
from peerline.store.stored_benchmarks import StoredBenchmarks
from peerline_portal.lookups import Lookups, no_cohort
from peerline_portal.parameters import Cursor, Limit, Timed, issuers_at, refusing
from peerline_portal.replies import Page, as_json, page_of, tagged

Assets = Annotated[float | None, Query(ge=0, allow_inf_nan=False, description="Total assets, in units of `currency`")]


class ListedBenchmark(TypedDict):
    group: Group
    sector: str
    period: str
    version: int
    issuers: int


class ListedRatio(TypedDict):
    id: str
    name: str
    name_th: str
    formula: str | None
    unit: Unit
    direction: Direction | None
    good_range: tuple[float, float] | None
    source: str
    groups: list[Group]
    required_for: list[Group]


async def selection(
    request: Request,
    when: Timed,
    peers: Annotated[list[str] | None, Query(description="Issuer ids, repeated or separated by commas")] = None,
    min_assets: Assets = None,
    max_assets: Assets = None,
    currency: Annotated[str, Query(pattern="^[A-Za-z]{3}$")] = "THB",
    percentile: PercentileRule = "inclusive",
) -> Selection:
    if min_assets is not None and max_assets is not None and min_assets > max_assets:
        raise HTTPException(422, "min_assets: is above max_assets")
    named = issuers_in(peers or ())
    chosen = frozenset(await issuers_at(request.app.state.store, named, when)) if any(peers or ()) else None
    return Selection(chosen, min_assets, max_assets, currency.upper(), percentile)


async def _same_as(
    same_as: Annotated[
        list[str] | None, Query(description="For each ratio, only issuers that have a value in these periods too")
    ] = None,
) -> list[str]:
    with refusing():
        return periods_of("same_as", same_as or ())


Chosen = Annotated[Selection, Depends(selection)]
SameAs = Annotated[list[str], Depends(_same_as)]


def _listed(ratio: Ratio) -> ListedRatio:
    return {
        "id": ratio.id,
        "name": ratio.en,
        "name_th": ratio.th,
        "formula": ratio.formula,
        "unit": ratio.unit,
        "direction": ratio.direction,
        "good_range": ratio.good_range,
        "source": ratio.source,
        "groups": [group for group in GROUPS if ratio.id in ratios_for(group)],
        "required_for": [group for group in GROUPS if ratio.id in REQUIRED[group]],
    }


def _key(cohort: ListedBenchmark) -> str:
    return cohort_field(cohort["group"], cohort["sector"], cohort["period"])


def _stored_first(documents: StoredBenchmarks) -> type[APIRoute]:
    class StoredFirst(APIRoute):
        """Answers a plain request for a live benchmark at once: parsing its ten parameters would double its cost."""

        def get_route_handler(self) -> Callable[[Request], Coroutine[Any, Any, Response]]:
            in_full = super().get_route_handler()

            async def handle(request: Request) -> Response:
                stored = not request.scope["query_string"] and await documents.get(**request.path_params)
                return tagged(request, stored) if stored else await in_full(request)

            return handle

    return StoredFirst


def benchmark_routes(lookups: Lookups, public: bool) -> APIRouter:
    router = APIRouter(prefix="/v1", tags=["benchmarks"])

    async def benchmark(
        request: Request,
        group: GroupCode,
        sector: SectorCode,
        period: Period,
        chosen: Chosen,
        same_as: SameAs,
        when: Timed,
    ) -> Response:
        """A cohort's statistics: live, at a point in time, or for some of its issuers."""
        if when or same_as or chosen != EVERYONE or period == LATEST:
            found = await lookups.benchmark(group, sector, period, when, chosen, same_as)
            return as_json(request, found, lookups.damaged())
        if stored := await lookups.stored_benchmarks.get(group, sector, period):
            return tagged(request, stored)
        raise no_cohort(group, sector, period)

    # The short cut skips dependencies, and so would skip the check of a reader's key.
    kind = _stored_first(lookups.stored_benchmarks) if public else APIRoute
    path = "/benchmarks/{group}/{sector}/{period}"
    router.add_api_route(path, benchmark, response_model=Benchmark, route_class_override=kind)

    @router.get("/benchmarks", response_model=Page[ListedBenchmark])
    async def benchmarks(
        request: Request,
        group: GroupCode | None = None,
        sector: SectorCode | None = None,
        period: Period | None = None,
        cursor: Cursor = None,
        limit: Limit = 100,
    ) -> Response:
        """The cohorts that have an issuer."""
        found: list[ListedBenchmark] = [
            {
                "group": c["group"],
                "sector": c["sector"],
                "period": c["period"],
                "version": c["version"],
                "issuers": c["issuers"],
            }
            for c in await lookups.cohorts()
            if group in (None, c["group"]) and sector in (None, c["sector"]) and period in (None, c["period"])
        ]
        return as_json(request, page_of(sorted(found, key=_key), _key, cursor, limit))

    @router.get("/ratios", response_model=Page[ListedRatio])
    async def catalogue(request: Request) -> Response:
        """Every ratio's declaration."""
        return as_json(request, {"items": list(map(_listed, RATIOS.values())), "total": len(RATIOS), "next": None})

    return router
