"""Can it carry this new bond? The address has the API's parameters; the form speaks in millions."""

from dataclasses import fields
from typing import Literal

from fastapi import APIRouter, HTTPException, Response
from fastapi.responses import RedirectResponse

from peerline.catalogue.wording import in_language
from peerline.reports.parameters import Period
from peerline.reports.what_if.report import CurvePoint
from peerline.reports.what_if.scenario import Scenario
from peerline.service.routes import Issuer
from peerline.store.directory import read_listings
from peerline_portal.lookups import Lookups
from peerline_portal.pages.difference import Difference
from peerline_portal.pages.forms import plain, typed_number
from peerline_portal.pages.plots import Curve
from peerline_portal.pages.rendering import Viewed, render
from peerline_portal.parameters import Timed

_INPUTS = [field.name for field in fields(Scenario)]
_MILLIONS = {"borrow": 1e6, "repay": 1e6}


def _curves(points: list[CurvePoint]) -> dict[str, Curve]:
    found: dict[str, list[tuple[float, float | None]]] = {}
    for point in points:
        for covenant in point["covenants"]:
            found.setdefault(covenant["name"], []).append((point["borrow"], covenant["headroom"]))
    return {name: curve for name, pairs in found.items() if (curve := Curve(pairs, 170))}


def _fault(error: str) -> dict[str, str]:
    """By the input that it names, or "" for the whole form."""
    name, _, cause = error.partition(": ")
    return {name: cause} if name in _INPUTS else {"": error}


def add_what_if(router: APIRouter, lookups: Lookups) -> None:
    @router.get("/issuers/{issuer}/{period}/what-if")
    async def what_if(
        view: Viewed, issuer: Issuer, period: Period, when: Timed, unit: Literal["millions"] | None = None
    ) -> Response:
        typed, values, faults, found = {name: view.query.get(name, "") for name in _INPUTS}, {}, {}, None
        for name in filter(view.query.__contains__, _INPUTS):
            try:
                values[name] = typed_number(typed[name].removesuffix("%")) * (_MILLIONS.get(name, 1) if unit else 1)
                typed[name] = plain(values[name] / _MILLIONS.get(name, 1))
            except ValueError:
                faults[name] = view.say("fault_not_a_number")
        if unit and not faults:
            whole = {name: plain(value).replace(",", "") for name, value in values.items()}
            return RedirectResponse(view.here(unit=None, **whole), 303)
        try:
            found = None if faults else await lookups.what_if(issuer, period, Scenario(**values), when, view.lang)
        except ValueError as error:
            faults = _fault(in_language(error.args[0], view.lang))
        except HTTPException as error:
            if error.status_code != 422:
                raise
            faults = _fault(in_language(error.detail, view.lang))
        document = found["before"] if found else (await lookups.outcome(issuer, period, when)).document(period)
        return render(
            view,
            "what_if",
            422 if faults else 200,
            document=document,
            period=period,
            when=when,
            listings=await read_listings(lookups.store, [document["issuer"]]),
            typed=typed,
            faults=faults,
            borrow=values.get("borrow", 0),
            found=found,
            difference=found and Difference(found["before"], found["after"]),
            curves=found and _curves(found["curve"]),
        )
