"""Who is at risk? The address has the API's parameters, and the form's own are turned into those."""

import re
from collections import Counter
from contextlib import suppress
from typing import Annotated, Any

from fastapi import APIRouter, HTTPException, Query, Response
from fastapi.responses import RedirectResponse

from peerline.catalogue import ratios_for
from peerline.catalogue.periods import LATEST
from peerline.catalogue.sectors import ALL, GROUPS
from peerline.reports.parameters import GroupCode, Period, SectorCode, When, issuers_in
from peerline.reports.screen.conditions import FormulaError, condition_of, sides
from peerline.reports.screen.question import ScreenQuestion
from peerline.reports.summary import key_ratios
from peerline_portal.lookups import Lookups
from peerline_portal.pages.conditions import COMPARISONS, Conditions, Join, Row
from peerline_portal.pages.paging import PAGE_SIZE, Paged, PageNumber, last_page
from peerline_portal.pages.rendering import Viewed, render
from peerline_portal.pages.timeline import cohort_sizes, newest_first
from peerline_portal.pages.view import View
from peerline_portal.parameters import Timed

_SIDE_BY_SIDE = 8  # more issuers than this are listed
_UNDECIDED_IN_FULL = 50

Texts = Annotated[list[str], Query(default_factory=list)]


def _compared(where: str) -> list[str]:
    with suppress(ValueError):  # the screen's page points at the fault
        return [side.text for side in sides(condition_of(where))]
    return []


def _pointed(fault: FormulaError) -> tuple[str, str, str]:
    """The word or sign at fault, between what stands before and after it."""
    at = fault.position - 1
    word = re.match(r"[\w.]+|.", fault.text[at:])
    end = at + (word.end() if word else 0)
    return fault.text[:at], fault.text[at:end], fault.text[end:]


def _address_of_form(view: View, join: Join, columns: list[str]) -> str:
    """Whatever a condition compares becomes a column, so that the list shows why each issuer is in it."""
    given = view.query
    numbers = [name.removeprefix("measure.") for name in given if name.startswith("measure.")]
    rows = [Row(*(given.get(f"{part}.{number}", "") for part in Row._fields)) for number in numbers]
    where = Conditions(rows, join, given.get("own", "")).written()
    return view.link(
        "screen",
        **{name: given.get(name) for name in ("period", "group", "sector", "issuer", "currency", "sort")},
        where=where,
        column=list(dict.fromkeys([*_compared(where), *(column.strip() for column in columns)])),
    )


async def _results(lookups: Lookups, view: View, question: ScreenQuestion, when: When, page: int) -> dict[str, Any]:
    found = await lookups.screen(question, when, view.lang, limit=PAGE_SIZE, offset=(page - 1) * PAGE_SIZE)
    if page > 1 and not found["items"]:  # the list has shrunk under the reader
        return await _results(lookups, view, question, when, last_page(found["total"]))
    undecided = None
    if ids := found["undecided"][:_UNDECIDED_IN_FULL]:
        why = ScreenQuestion.of(
            question.period,
            question.group,
            question.sector,
            issuers=ids,
            columns=_compared(question.where_text),
            currency=found["currency"],
        )
        undecided = await lookups.screen(why, when, view.lang, limit=len(ids))
    return {
        "found": found,
        "listed": Paged(found["items"], page, found["total"]),
        "undecided": undecided,
        "versus": 0 < len(question.issuers) <= _SIDE_BY_SIDE,
    }


async def _group_of(lookups: Lookups, issuers: list[str]) -> GroupCode:
    """So that naming two banks is enough to compare them."""
    book = await lookups.book(LATEST) if issuers else None
    groups = Counter(member.group for issuer in issuers if book and (member := book.get(issuer)))
    return max(groups, key=groups.__getitem__, default="general")


def add_screen(router: APIRouter, lookups: Lookups) -> None:
    @router.get("/screen")
    async def screen(
        view: Viewed,
        when: Timed,
        issuer: Texts,
        column: Texts,
        added: Texts,
        period: Period = LATEST,
        group: GroupCode | None = None,
        sector: SectorCode = ALL,
        where: str = "",
        sort: str = "issuer",
        currency: str | None = None,
        join: Join | None = None,
        page: PageNumber = 1,
    ) -> Response:
        if join:
            return RedirectResponse(_address_of_form(view, join, column + added), 303)
        results: dict[str, Any] = {"found": None, "fault": None}
        try:
            issuers = list(issuers_in(issuer))
            cohort = group or await _group_of(lookups, issuers)
            if issuers and not (column or where):  # the SEC's ratios alone would hide one-off gains
                column = key_ratios(ratios_for(cohort), cohort, sector)
            question = ScreenQuestion.of(period, cohort, sector, issuers, where, column, sort, currency)
            results |= await _results(lookups, view, question, when, page)
        except FormulaError as fault:
            results |= {"fault": fault, "pointed": _pointed(fault)}
        except ValueError as error:
            raise HTTPException(422, error.args[0]) from None
        except HTTPException as error:
            if error.status_code != 404:
                raise
        sizes = await cohort_sizes(lookups)
        asked: dict[str, Any] = {"period": period, "group": cohort, "sector": sector}
        return render(
            view,
            "screen",
            422 if results["fault"] else 200 if results["found"] else 404,
            **asked,
            **results,
            asked=asked | {"issuer": issuer, "where": where, "column": column, "sort": sort, "currency": currency},
            when=when,
            chosen_group=group,
            issuers=issuers,
            sort=sort,
            conditions=Conditions.read(where),
            periods=newest_first([period, *(each for code in GROUPS for each in sizes[code, ALL])]),
            groups=GROUPS,
            sectors=sorted({sector, *(code for _, code in sizes)} - {ALL}, key=view.sector),
            COMPARISONS=COMPARISONS,
        )
