"""JSON routes about one issuer, and the list of issuers."""

from operator import itemgetter
from typing import Annotated, Literal

from fastapi import APIRouter, HTTPException, Query, Request, Response
from typing_extensions import TypedDict

from peerline.catalogue import RATIOS
from peerline.catalogue.periods import LATEST, period_order
from peerline.catalogue.wording import Language, unknown
from peerline.engine.bridge import bridge
from peerline.engine.explain import explain
from peerline.engine.outcome import outcome_of_filing, outcomes_of
from peerline.engine.result_types import Bridge, Disclosure, Explanation, IssuerRatios
from peerline.filings.versions import by_period, in_force
from peerline.reports.factsheet import factsheet, usual_periods
from peerline.reports.history import Version, filing_history
from peerline.reports.parameters import GroupCode, Period, SectorCode
from peerline.service.routes import Issuer, find_filing
from peerline_portal.lookups import ListedIssuer, Lookups
from peerline_portal.parameters import Cursor, Limit, Timed, periods_in
from peerline_portal.replies import Page, as_json, page_of, tagged

_LIGHT_HISTORY = 4  # each correction in it is calculated, before and after


class IssuerPeriods(TypedDict):
    issuer: str
    periods: list[str]


class FilingHistory(TypedDict):
    issuer: str
    filings: list[Version]


def issuer_routes(lookups: Lookups) -> APIRouter:
    router = APIRouter(prefix="/v1/issuers", tags=["issuers"])

    @router.get("", response_model=Page[ListedIssuer])
    async def issuers(
        request: Request,
        q: Annotated[str, Query(max_length=200, description="Part of an id, or of a Thai or English name")] = "",
        group: GroupCode | None = None,
        sector: SectorCode | None = None,
        period: Period = LATEST,
        cursor: Cursor = None,
        limit: Limit = 100,
    ) -> Response:
        """The issuers that have a statement, by id."""
        found = await lookups.issuers(period, group, sector, q)
        return as_json(request, page_of(found, itemgetter("issuer"), cursor, limit))

    @router.get("/{issuer}", response_model=IssuerPeriods)
    async def periods(request: Request, issuer: Issuer, when: Timed) -> Response:
        """The periods for which the issuer has ratios, the oldest first."""
        found = by_period(in_force(await lookups.entries(issuer, when)))
        return as_json(request, {"issuer": issuer, "periods": sorted(found, key=period_order)})

    @router.get("/{issuer}/ratios/{period}", response_model=IssuerRatios)
    async def ratios(request: Request, issuer: Issuer, period: Period, when: Timed, lang: Language = "en") -> Response:
        """Each ratio with its standing in the issuer's sector, the flags and the covenants."""
        return as_json(request, await lookups.ratios(issuer, period, when, lang), lookups.damaged())

    @router.get("/{issuer}/ratios/{period}/{ratio}", response_model=Explanation)
    async def explanation(
        request: Request,
        issuer: Issuer,
        period: Period,
        ratio: str,
        when: Timed,
        lang: Language = "en",
    ) -> Response:
        """The formula and every input, down to the filed figure."""
        outcome = await lookups.outcome(issuer, period, when)
        if ratio not in outcome.ratio_ids:
            cause = f"{ratio} does not apply to {issuer}" if ratio in RATIOS else unknown("ratio", ratio, RATIOS)
            raise HTTPException(404, f"{cause}.")
        return as_json(request, explain(outcome, period, ratio, lang))

    @router.get("/{issuer}/bridge/{period}", response_model=Bridge)
    async def tris_bridge(
        request: Request,
        issuer: Issuer,
        period: Period,
        when: Timed,
        lang: Language = "en",
    ) -> Response:
        """From reported to TRIS-adjusted debt, equity, EBITDA, interest and FFO."""
        found = bridge(await lookups.outcome(issuer, period, when), period, lang)
        if found is None:
            raise HTTPException(404, f"TRIS Rating's adjustments do not apply to {issuer}.")
        return as_json(request, found)

    @router.get("/{issuer}/factsheet", response_class=Response)
    async def key_ratios(
        request: Request,
        issuer: Issuer,
        when: Timed,
        periods: Annotated[str | None, Query(max_length=400, description="Separated by commas")] = None,
        form: Annotated[Literal["markdown", "csv"], Query(alias="format")] = "markdown",
        lang: Language = "en",
    ) -> Response:
        """The SEC key-ratio table. By default, the last three years and any later quarter."""
        entries = await lookups.entries(issuer, when)
        wanted = periods_in(periods) if periods else usual_periods(by_period(in_force(entries)))
        found = outcomes_of(entries, wanted)
        if not found or (absent := [period for period in wanted if period not in found]):
            raise HTTPException(
                404, f"{issuer} has no statement for {', '.join(absent if found else wanted) or 'any period'}."
            )
        table = factsheet([outcome.document(period, lang) for period, outcome in found.items()], form, lang)
        return tagged(request, table.encode("utf-8-sig" if form == "csv" else "utf-8"), f"text/{form}")

    @router.get("/{issuer}/filings", response_model=FilingHistory)
    async def filings(request: Request, issuer: Issuer, lang: Language = "en") -> Response:
        """Every version of every statement, with what each correction changed."""
        entries = (await lookups.log(issuer)).entries
        if len(entries) > _LIGHT_HISTORY:
            lookups.heavy()
        return as_json(request, {"issuer": issuer, "filings": filing_history(entries, language=lang)})

    @router.get("/{issuer}/disclosure/{filing_id:path}", response_model=Disclosure)
    async def disclosure(request: Request, issuer: Issuer, filing_id: str) -> Response:
        """The required ratios that a filing lacks, and where its reported ratios differ from ours."""
        entries = (await lookups.log(issuer)).entries
        entry = find_filing(entries, issuer, filing_id)
        try:
            outcome = outcome_of_filing(entry, entries)
        except KeyError:
            raise HTTPException(404, f"{filing_id!r} is a supplement that has no statement to lie over.") from None
        return as_json(request, outcome.disclosure())

    return router
