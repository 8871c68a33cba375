"""Benchmarks as files to take away: one cohort's with its issuers, and a group's yearbook."""

from typing import Annotated, Any, Literal

from fastapi import APIRouter, HTTPException, Query, Request, Response

from peerline.benchmarks.selection import EVERYONE
from peerline.benchmarks.statistics import Benchmark
from peerline.catalogue.sectors import ALL
from peerline.catalogue.wording import Language
from peerline.reports.export.extract import Question, Table, extract
from peerline.reports.export.formats import MEDIA_TYPES, FileFormat, cohort_file, file_name, yearbook_file
from peerline.reports.parameters import GroupCode, Period, SectorCode
from peerline.reports.yearbook import span_of, years_of
from peerline.store.directory import read_listings
from peerline_portal.benchmark_routes import Chosen, SameAs
from peerline_portal.lookups import Lookups, no_cohort
from peerline_portal.parameters import Timed, refusing
from peerline_portal.replies import Page, as_file, as_json

FILES: dict[int | str, dict[str, Any]] = {200: {"content": {media_type: {} for media_type in MEDIA_TYPES.values()}}}
JsonOrFile = Annotated[Literal["json", "csv", "xlsx"], Query(alias="format")]


def export_routes(lookups: Lookups) -> APIRouter:
    router = APIRouter(prefix="/v1", tags=["benchmarks"])

    @router.get("/benchmarks/{group}/{sector}/{period}/export", response_class=Response, responses=FILES)
    async def export(
        request: Request,
        group: GroupCode,
        sector: SectorCode,
        period: Period,
        chosen: Chosen,
        same_as: SameAs,
        when: Timed,
        form: Annotated[FileFormat, Query(alias="format")] = "csv",
        lang: Language = "en",
        table: Annotated[Table | None, Query(description="By default CSV has `benchmark`, and XLSX both")] = None,
    ) -> Response:
        """A cohort's statistics, and the issuers' ratios behind them, for a spreadsheet."""
        lookups.heavy()
        book = await lookups.chosen(group, sector, period, when, chosen, same_as)
        doubts = await lookups.doubts([member.issuer for member in book if member.doubtful], period, when, lang)
        listings = await read_listings(lookups.store, [member.issuer for member in book])
        question = Question(group, sector, period, when, chosen, same_as, lookups.damaged())
        if not (found := extract(question, book, doubts, listings, lang)):
            raise no_cohort(group, sector, period, bool(when or same_as) or chosen != EVERYONE)
        content = cohort_file(found, form, table, lang)
        return as_file(request, content, MEDIA_TYPES[form], file_name(question, form, table))

    @router.get("/yearbook/{group}", response_model=Page[Benchmark], responses=FILES)
    async def yearbook(
        request: Request,
        group: GroupCode,
        when: Timed,
        years: Annotated[list[str] | None, Query(description="By default the last five")] = None,
        form: JsonOrFile = "json",
        lang: Language = "en",
    ) -> Response:
        """The benchmark of every sector of a group, for several years."""
        with refusing():
            asked = years_of(years or ())
        found = await lookups.yearbook(group, asked, when)
        if not found:
            raise HTTPException(
                404, f"No issuer of group {group} has a statement for {', '.join(asked) or 'any year'}."
            )
        if form == "json":
            return as_json(request, {"items": found, "total": len(found), "next": None}, lookups.damaged())
        question = Question(group, ALL, span_of(found), when, damaged=lookups.damaged())
        content = yearbook_file(question, found, form, lang)
        return as_file(request, content, MEDIA_TYPES[form], file_name(question, form, "yearbook"))

    return router
