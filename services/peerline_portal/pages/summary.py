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
_FRAME, _SOURCE, _LINE = 25.3, 1.3, 1.4
_AROUND_FLAG, _AROUND_RATIO, _AROUND_COVENANT, _BESIDE_NAME = 0.4, 0.35, 1.9, 38.0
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
    def lines(most: int, *texts: str, beside: float = 0) -> int:
        return min(most, math.ceil(len(" · ".join(texts)) * _LETTER / (_WIDTH / size - beside)))

    flags = [(each, lines(_FLAG_LINES, view.say(f"flag_{each['code']}"), each["text"])) for each in summary["flags"]]
    sources, covenants = min(len(summary["sources"]), _SOURCES), sorted(summary["covenants"], key=_urgency)
    room = _HEIGHT / size - _FRAME - _SOURCE * sources
    for ratio, result in summary["ratios"].items():
        count = 2 if result["missing"] else lines(2, view.label(ratio), "%", beside=_BESIDE_NAME)
        room -= _AROUND_RATIO + _LINE * count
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
