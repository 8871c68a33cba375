"""An issuer's page: its ratios among its peers, their trend, its covenants, the TRIS bridge and its filings."""

from collections import Counter
from dataclasses import dataclass
from typing import Any

from fastapi import APIRouter, Response

from peerline.benchmarks.cohorts import add_standings
from peerline.benchmarks.members import member_of
from peerline.benchmarks.statistics import Statistics
from peerline.catalogue import FIGURES, RATIOS
from peerline.catalogue.formula import names, write
from peerline.catalogue.periods import LATEST
from peerline.engine.bridge import bridge
from peerline.engine.explain import Tracer
from peerline.engine.frame import Inputs
from peerline.engine.needs import needs_of
from peerline.engine.outcome import Outcome, outcomes_of
from peerline.engine.phrases import remarks
from peerline.engine.result_types import CovenantResult, IssuerRatios, RatioResult
from peerline.filings.filing import covenant_tree
from peerline.filings.versions import by_period, in_force
from peerline.reports.history import filing_history
from peerline.reports.parameters import Period, When
from peerline.service.routes import Issuer
from peerline.store.directory import read_listings
from peerline_portal.lookups import Lookups
from peerline_portal.pages.peers import Peers, by_method, in_focus
from peerline_portal.pages.plots import Swarm, Trend
from peerline_portal.pages.rendering import Timed, Viewed, render
from peerline_portal.pages.sentences import sentence
from peerline_portal.pages.timeline import benchmarks_of, leading_to, newest_first, points_of
from peerline_portal.pages.view import Method, View

_VERSIONS = 60


@dataclass(frozen=True, slots=True)
class Placed:
    """One of an issuer's ratios among its peers."""

    ratio: str
    result: RatioResult
    statistics: Statistics | None
    swarm: Swarm | None
    sentence: str | None
    remarks: list[str]


async def place(
    lookups: Lookups, view: View, outcome: Outcome, period: str, when: When, ratios: list[str]
) -> tuple[IssuerRatios, int, list[Placed]]:
    """Also gives the cohort's size, which is 0 for a statement too old to be in `latest`."""
    member, document = member_of(outcome), outcome.document(period)
    book = await lookups.cohort(member.group, member.sector, period, when)
    book.put(member, outcome.row)  # the benchmark service may be a moment behind
    members = book.members(member.group, member.sector)
    members = members if member in members else []
    distributions = book.distributions(member.group, member.sector) if members else {}
    add_standings(document, distributions)
    peers, placed = Peers(members, book), []
    for ratio in ratios:
        result = document["ratios"][ratio]
        statistics = distributions[ratio].statistics if ratio in distributions else None
        value, standing, said = result["value"], result["standing"], None
        if value is not None and standing and statistics:
            said = sentence(view, ratio, value, standing, statistics)
        elif result["status"] == "ok":
            said = view.say("alone" if members else "too_old")
        swarm = peers.swarm(ratio, statistics) if standing else None
        placed.append(Placed(ratio, result, statistics, swarm, said, remarks(result, view.lang)))
    return document, len(members), placed


def _covenant(view: View, outcome: Outcome, covenant: CovenantResult) -> dict[str, Any]:
    tree, tracer = covenant_tree(covenant["formula"]), Tracer(outcome, view.lang)
    inputs, used = Inputs(outcome.frame, needs_of(tree)), list(dict.fromkeys(names(tree)))
    return {
        **covenant,
        "in_words": write(tree, lambda name: view.label(name.name)),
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
            "versions": filing_history(entries, _VERSIONS),
            "filings": sum(entry.filing is not None for entry in entries),
        }
        if period not in outcomes:
            return render(view, "issuer", 404, **frame, document=None)
        outcome = outcomes[period]
        methods, shown, ratios = by_method(outcome.ratio_ids, method, ratio)
        document, size, placed = await place(lookups, view, outcome, period, when, ratios)
        # The stored benchmarks are today's, so they have no place beside an earlier point in time.
        cohort = document["group"], document["sector"]
        past = dict.fromkeys(steps) if when else await benchmarks_of(lookups, *cohort, steps)
        results = {r: {s: outcomes[s].result(r) for s in steps if r in outcomes[s].ratio_ids} for r in ratios}
        points = {
            r: points_of(r, past, {s: found["value"] for s, found in results[r].items() if found["status"] == "ok"})
            for r in ratios
        }
        focus = in_focus(ratios, ratio, (each.ratio for each in placed if each.result["status"] == "ok"))
        return render(
            view,
            "issuer",
            **frame,
            **_bridge(view, outcome, period),
            document=document,
            scale=outcome.statement.filing["scale"],
            size=size,
            methods=methods,
            method=shown,
            rows=[(each, Trend(points[each.ratio], 30)) for each in placed],
            readings=Counter(standing["reading"] for each in placed if (standing := each.result["standing"])),
            focus=focus,
            trend=Trend(points[focus], 250),
            steps=steps[-6:],
            results=results,
            covenants=[_covenant(view, outcome, covenant) for covenant in document["covenants"]],
            disclosure=outcome.disclosure(),
        )
