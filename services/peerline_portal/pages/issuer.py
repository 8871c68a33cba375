"""An issuer's page: its ratios among its peers, their trend, its covenants, the TRIS bridge and its filings."""

from collections import Counter
from typing import Any

from fastapi import APIRouter, Response

from peerline.catalogue import FIGURES, RATIOS, in_families
from peerline.catalogue.formula import Node, names
from peerline.catalogue.periods import LATEST
from peerline.engine.bridge import bridge
from peerline.engine.explain import Tracer
from peerline.engine.frame import Inputs
from peerline.engine.needs import needs_of
from peerline.engine.outcome import Outcome, outcomes_of
from peerline.engine.phrases import remarks
from peerline.engine.result_types import CovenantResult
from peerline.filings.versions import by_period, in_force
from peerline.reports.history import filing_history
from peerline.reports.parameters import Period
from peerline.service.routes import Issuer
from peerline.store.directory import read_listings
from peerline_portal.lookups import Lookups
from peerline_portal.pages.peers import by_method, in_focus
from peerline_portal.pages.plots import Trend
from peerline_portal.pages.rendering import Viewed, render
from peerline_portal.pages.standings import among_peers, opening_ratios
from peerline_portal.pages.timeline import benchmarks_of, leading_to, newest_first, points_of
from peerline_portal.pages.view import Method, View
from peerline_portal.parameters import Timed

_VERSIONS = 60


def _covenant(view: View, outcome: Outcome, covenant: CovenantResult, tree: Node) -> dict[str, Any]:
    tracer = Tracer(outcome, view.lang)
    inputs, used = Inputs(outcome.frame, needs_of(tree)), list(dict.fromkeys(names(tree)))
    return {
        **covenant,
        "remarks": remarks(covenant, view.lang),
        "inputs": [tracer.input(name, inputs) for name in used if name.name not in RATIOS],
        "ratios": {name.name: outcome.result(name.name)["value"] for name in used if name.name in RATIOS},
    }


def _bridge(view: View, outcome: Outcome, period: str) -> dict[str, Any]:
    found, tracer = bridge(outcome, period, view.lang), Tracer(outcome, view.lang)
    lines = [line["name"] for figure in found["figures"].values() for line in figure["lines"]] if found else []
    return {"bridge": found, "parts": {name: tracer.part(name, outcome.statement) for name in lines if name in FIGURES}}


def add_issuer(router: APIRouter, lookups: Lookups) -> None:
    @router.get("/issuers/{issuer}")
    async def newest(
        view: Viewed, issuer: Issuer, when: Timed, method: Method = "sec", ratio: str | None = None
    ) -> Response:
        return await issuer_page(view, issuer, LATEST, when, method, ratio)

    @router.get("/issuers/{issuer}/{period}")
    async def issuer_page(
        view: Viewed, issuer: Issuer, period: Period, when: Timed, method: Method = "sec", ratio: str | None = None
    ) -> Response:
        lookups.heavy()
        entries = await lookups.entries(issuer, when)
        periods = dict.fromkeys(by_period(in_force(entries)), 1)
        steps = leading_to(period, periods)
        outcomes = outcomes_of(entries, dict.fromkeys([period, *steps]))
        frame: dict[str, Any] = {
            "issuer": issuer,
            "period": period,
            "when": when,
            "periods": newest_first([*periods, period]),
            "listings": await read_listings(lookups.store, [issuer]),
            "versions": filing_history(entries, _VERSIONS, view.lang),
            "filings": sum(entry.filing is not None for entry in entries),
        }
        if period not in outcomes:
            return render(view, "issuer", 404, **frame, document=None)
        outcome = outcomes[period]
        methods, shown, ratios = by_method(outcome.ratio_ids, method, ratio)
        key = opening_ratios(outcome)
        document, size, placed = await among_peers(lookups, view, outcome, period, when, [*key, *ratios])
        # The stored benchmarks are today's, so they have no place beside an earlier point in time.
        cohort = document["group"], document["sector"]
        past = dict.fromkeys(steps) if when else await benchmarks_of(lookups, *cohort, steps)
        results = {r: {s: outcomes[s].result(r) for s in steps if r in outcomes[s].ratio_ids} for r in ratios}
        points = {
            r: points_of(r, past, {s: found["value"] for s, found in results[r].items() if found["status"] == "ok"})
            for r in ratios
        }
        focus = in_focus(ratios, ratio, (each for each in ratios if placed[each].result["status"] == "ok"))
        return render(
            view,
            "issuer",
            **frame,
            **_bridge(view, outcome, period),
            document=document,
            size=size,
            methods=methods,
            method=shown,
            key=key,
            placed=placed,
            families=in_families(ratios),
            courses={each: Trend(points[each], 30) for each in ratios},
            readings=Counter(standing["reading"] for each in ratios if (standing := placed[each].result["standing"])),
            focus=focus,
            trend=Trend(points[focus], 250),
            steps=steps[-6:],
            series=results,
            covenants=[
                _covenant(view, outcome, *each)
                for each in zip(document["covenants"], outcome.covenant_formulas(), strict=True)
            ],
            disclosure=outcome.disclosure(),
        )
