"""An issuer's ratios among its peers, and the order in which its page shows them."""

from dataclasses import dataclass

from peerline.benchmarks.statistics import Statistics
from peerline.engine.outcome import Outcome
from peerline.engine.phrases import remarks
from peerline.engine.result_types import IssuerRatios, RatioResult
from peerline.reports.parameters import When
from peerline.reports.summary import key_ratios, place
from peerline_portal.lookups import Lookups
from peerline_portal.pages.peers import Peers
from peerline_portal.pages.plots import Swarm
from peerline_portal.pages.sentences import sentence
from peerline_portal.pages.view import View

# Of a general issuer's key ratios, these say enough to open its page with.
_OPENING = (
    *("tris.debt_to_ebitda", "tris.ffo_to_debt", "tris.ebitda_interest_coverage", "tris.debt_to_capitalization"),
    *("sec.debt_to_equity", "sec.icr", "sec.dscr", "sec.current_ratio"),
)


@dataclass(frozen=True, slots=True)
class Placed:
    """One of an issuer's ratios among its peers."""

    result: RatioResult
    statistics: Statistics | None
    swarm: Swarm | None
    sentence: str | None
    remarks: list[str]


def opening_ratios(outcome: Outcome) -> list[str]:
    filing = outcome.statement.filing
    key = key_ratios(outcome.ratio_ids, filing["group"], filing["sector"])
    return key if len(key) <= len(_OPENING) else [ratio for ratio in _OPENING if ratio in key]


async def among_peers(
    lookups: Lookups, view: View, outcome: Outcome, period: str, when: When, ratios: list[str]
) -> tuple[IssuerRatios, int, dict[str, Placed]]:
    """Also gives the cohort's size, which is 0 for a statement too old to be in `latest`."""
    document = outcome.document(period, view.lang)
    book = await lookups.cohort(document["group"], document["sector"], period, when)
    distributions = place(document, outcome, book)
    members = book.members(document["group"], document["sector"]) if distributions else []
    peers, placed = Peers(members, book), {}
    for ratio in ratios:
        result = document["ratios"][ratio]
        statistics = distributions[ratio].statistics if ratio in distributions else None
        value, standing, said = result["value"], result["standing"], None
        if value is not None and standing and statistics:
            said = sentence(view, ratio, value, standing, statistics)
        elif result["status"] == "ok":
            said = view.say("alone" if members else "too_old")
        swarm = peers.swarm(ratio, statistics) if standing else None
        placed[ratio] = Placed(result, statistics, swarm, said, remarks(result, view.lang))
    return document, len(members), placed
