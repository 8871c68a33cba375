"""An issuer on one A4 page, for a credit committee."""

import math
from dataclasses import dataclass
from datetime import UTC, datetime

from fastapi import APIRouter, Response

from peerline.engine.result_types import CovenantResult, Flag
from peerline.reports.parameters import Period
from peerline.reports.summary import Summary
from peerline.service.routes import Issuer
from peerline.store.directory import read_listings
from peerline_portal.lookups import Lookups
from peerline_portal.pages.rendering import Viewed, render
from peerline_portal.pages.view import View
from peerline_portal.parameters import Timed

# The most that each part can take, in ems. summary.css cuts a text off after the lines that it is given here.
_FRAME, _RATIO, _SOURCE, _LINE, _AROUND_FLAG, _AROUND_COVENANT = 25.0, 1.75, 1.3, 1.4, 0.4, 1.9
_LETTER = 0.52  # a little wider than the average, in either script
_WIDTH, _HEIGHT = 703, 1024  # A4 less its margins, in CSS pixels
_TYPE_SIZES = (12, 11, 10, 9, 8)  # in pixels, each a class in summary.css
_FLAG_LINES, _COVENANT_LINES, _SOURCES = 6, 3, 8


@dataclass(frozen=True, slots=True)
class Sheet:
    """What fits the page in one size of type. Each flag and covenant comes with the lines for its text."""

    type_size: int
    flags: list[tuple[Flag, int]]
    covenants: list[tuple[CovenantResult, int]]
    others: list[CovenantResult]
    sources: int
    fits: bool


def _urgency(covenant: CovenantResult) -> tuple[int, float]:
    limit = max(abs(covenant["min"] or 0), abs(covenant["max"] or 0)) or 1
    return (False, None, True).index(covenant["met"]), (covenant["headroom"] or 0) / limit


def _sheet(view: View, summary: Summary, size: int) -> Sheet:
    def lines(most: int, *texts: str) -> int:
        return min(most, math.ceil(len(" · ".join(texts)) * _LETTER * size / _WIDTH))

    flags = [(each, lines(_FLAG_LINES, view.say(f"flag_{each['code']}"), each["text"])) for each in summary["flags"]]
    sources, covenants = min(len(summary["sources"]), _SOURCES), sorted(summary["covenants"], key=_urgency)
    room = _HEIGHT / size - _FRAME - _RATIO * len(summary["ratios"]) - _SOURCE * sources
    room -= sum(_AROUND_FLAG + _LINE * count for _, count in flags)
    shown = []
    for covenant in covenants:
        count = lines(_COVENANT_LINES, covenant["formula_in_words"], view.terms(covenant))
        if (room := room - _AROUND_COVENANT - _LINE * count) >= 0:
            shown.append((covenant, count))
    return Sheet(size, flags, shown, covenants[len(shown) :], sources, room >= 0)


def _fitted(view: View, summary: Summary) -> Sheet:
    """In the largest type that holds everything, or else without the safest covenants."""
    sheets = [_sheet(view, summary, size) for size in _TYPE_SIZES]
    return next((sheet for sheet in sheets if sheet.fits), sheets[-1])


def add_summary(router: APIRouter, lookups: Lookups) -> None:
    @router.get("/issuers/{issuer}/{period}/summary")
    async def summary_page(view: Viewed, issuer: Issuer, period: Period, when: Timed) -> Response:
        summary = await lookups.summary(issuer, period, when, view.lang)
        return render(
            view,
            "summary",
            document=summary,
            sheet=_fitted(view, summary),
            period=period,
            when=when,
            now=datetime.now(UTC),
            listings=await read_listings(lookups.store, [summary["issuer"]]),
        )
