"""JSON routes for an analyst's questions: the summary, the screen, the what-if and the watchlist."""

from typing import Annotated, Literal

from fastapi import APIRouter, Query, Request, Response

from peerline.catalogue.periods import LATEST
from peerline.catalogue.sectors import ALL
from peerline.catalogue.wording import Language
from peerline.reports.atom import as_atom
from peerline.reports.export.formats import MEDIA_TYPES, file_name, screen_file, screen_question
from peerline.reports.parameters import GroupCode, Period, SectorCode, issuers_in
from peerline.reports.screen.question import ScreenQuestion, Show
from peerline.reports.screen.screening import Screen
from peerline.reports.summary import Summary
from peerline.reports.watch import Watch
from peerline.reports.what_if.report import WhatIf
from peerline.reports.what_if.scenario import Scenario
from peerline.service.queries import Issuers
from peerline.service.routes import Issuer
from peerline_portal.export_routes import FILES, JsonOrFile
from peerline_portal.lookups import Lookups
from peerline_portal.parameters import Cursor, Limit, Timed, refusing
from peerline_portal.replies import as_file, as_json, tagged

_ATOM = "application/atom+xml"


def analyst_routes(lookups: Lookups) -> APIRouter:
    router = APIRouter(prefix="/v1", tags=["analysis"])

    @router.get("/issuers/{issuer}/summary/{period}", response_model=Summary)
    async def summary(request: Request, issuer: Issuer, period: Period, when: Timed, lang: Language = "en") -> Response:
        """The flags, the key ratios among their peers, the covenants, and the filings that they came from."""
        return as_json(request, await lookups.summary(issuer, period, when, lang), lookups.damaged())

    @router.get("/screen", response_model=Screen, responses=FILES)
    async def screen(
        request: Request,
        when: Timed,
        period: Period = LATEST,
        group: GroupCode = "general",
        sector: SectorCode = ALL,
        issuer: Issuers = None,
        where: Annotated[str | None, Query(description="Such as `sec.icr < 2 and cash < debt_due`")] = None,
        column: Annotated[list[str] | None, Query(description="A ratio's id or a formula")] = None,
        sort: Annotated[str | None, Query(description="As a column; with `-` in front, the highest first")] = None,
        currency: Annotated[str | None, Query(description="That of the amounts which are compared and pooled")] = None,
        show: Show = "passed",
        form: JsonOrFile = "json",
        lang: Language = "en",
        cursor: Cursor = None,
        limit: Limit = 100,
    ) -> Response:
        """The issuers of a cohort that meet a condition. A file holds them all, and then the undecided."""
        with refusing(lang):
            question = ScreenQuestion.of(period, group, sector, issuer or (), where, column or (), sort, currency, show)
        if form == "json":
            return as_json(request, await lookups.screen(question, when, lang, cursor, limit), lookups.damaged())
        found = await lookups.screen(question.in_full(), when, lang)
        about = screen_question(question, when, lookups.damaged())
        content = screen_file(about, question.where_text, found, form, lang)
        return as_file(request, content, MEDIA_TYPES[form], file_name(about, form, "screen"))

    @router.get("/issuers/{issuer}/what-if/{period}", response_model=WhatIf)
    async def what_if(
        request: Request,
        issuer: Issuer,
        period: Period,
        when: Timed,
        borrow: Annotated[float, Query(description="New long-term debt, in whole units of the currency")] = 0,
        repay: Annotated[float, Query(description="The part of it that retires debt due within a year")] = 0,
        rate: Annotated[float, Query(description="Per cent a year, on `borrow` less `repay`")] = 0,
        earnings: Annotated[float, Query(description="A change, in per cent of the size of EBITDA")] = 0,
        lang: Language = "en",
    ) -> Response:
        """The issuer's ratios before and after, and how much it could borrow within its covenants."""
        with refusing(lang):
            scenario = Scenario(borrow, repay, rate, earnings)
        return as_json(request, await lookups.what_if(issuer, period, scenario, when, lang), lookups.damaged())

    @router.get("/watch", response_model=Watch, responses={200: {"content": {_ATOM: {}}}})
    async def watch(
        request: Request,
        when: Timed,
        issuer: Issuers = None,
        form: Annotated[Literal["json", "atom"], Query(alias="format")] = "json",
        lang: Language = "en",
        cursor: Cursor = None,
        limit: Limit = 100,
    ) -> Response:
        """What happened to these issuers, the newest first: filings, corrections, flags, breaches and cures."""
        issuers = issuers_in(issuer or ())
        found = await lookups.watch(issuers, when, lang, cursor, limit)
        if form == "json":
            return as_json(request, found, lookups.damaged())
        kept = [(name, value) for name, value in request.query_params.multi_items() if name != "cursor"]
        site = str(request.base_url).rstrip("/")
        return tagged(request, as_atom(found, issuers, lang, lookups.damaged(), site, kept), _ATOM)

    return router
