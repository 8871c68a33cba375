"""Is this issuer sound? Its flags, the few ratios that matter, its covenants, and where the figures came from."""

from collections.abc import Iterable, Iterator, Sequence

from typing_extensions import TypedDict

from peerline.benchmarks.cohorts import Book, add_standings
from peerline.benchmarks.members import member_of
from peerline.benchmarks.standing import Distribution
from peerline.benchmarks.statistics import Statistics
from peerline.catalogue import is_required
from peerline.catalogue.periods import BANGKOK
from peerline.catalogue.sectors import Group
from peerline.catalogue.wording import Language
from peerline.engine.explain import explain
from peerline.engine.outcome import Outcome
from peerline.engine.result_types import IssuerRatios, Part
from peerline.filings.entries import Entry

# TRIS Rating's core measures of leverage and profitability. Unlike the SEC's, they leave one-off gains out.
_FROM_TRIS = (
    "tris.debt_to_ebitda",
    "tris.ffo_to_debt",
    "tris.ebitda_interest_coverage",
    "tris.debt_to_capitalization",
    "tris.ebitda_margin",
    "tris.return_on_permanent_capital",
)


class SourceFiling(TypedDict):
    """A filing that gave a figure to the summary."""

    filing_id: str
    period_end: str
    months: int
    supplement: bool
    filed_at: str | None
    """Null if the filing does not say."""
    received_at: str | None
    """Null without a server."""
    sender: str | None
    reason: str | None
    origin: str | None


class Summary(IssuerRatios):
    """An issuer's ratios, of which it keeps only the key ones."""

    peers: int
    """The issuers of its sector, itself among them. 0 for a statement too old to be in `latest`."""
    statistics: dict[str, Statistics]
    sources: list[SourceFiling]
    """The statement's own filing first."""


def key_ratios(ratios: Sequence[str], group: Group, sector: str) -> list[str]:
    """Of an issuer's ratios, TRIS Rating's core ones and then those that the SEC requires."""
    return [r for r in _FROM_TRIS if r in ratios] + [r for r in ratios if is_required(r, group, sector)]


def place(document: IssuerRatios, outcome: Outcome, cohort: Book) -> dict[str, Distribution]:
    """Gives the document its standings, and returns what they are measured against. It changes the cohort."""
    member = member_of(outcome)
    cohort.put(member, outcome.row)  # a stored book may be a moment behind
    if member not in cohort.members(member.group, member.sector):
        return {}
    distributions = cohort.distributions(member.group, member.sector)
    add_standings(document, distributions)
    return distributions


def _filing_ids(parts: Iterable[Part]) -> Iterator[str]:
    for part in parts:
        yield from [part["filing_id"]] if "filing_id" in part else ()
        yield from _filing_ids(part.get("parts", ()))


def _sources(
    outcome: Outcome, entries: Sequence[Entry], period: str, ratios: Iterable[str], served: bool
) -> list[SourceFiling]:
    inputs = (used for ratio in ratios for used in explain(outcome, period, ratio)["inputs"])
    drawn_on = _filing_ids(term["part"] for used in inputs for term in used["terms"])
    own = outcome.statement
    ids = dict.fromkeys([own.entry.filing_id, *(layer.entry.filing_id for layer in own.layers), *drawn_on])
    filed = {entry.filing_id: (entry, entry.filing) for entry in entries if entry.filing and entry.filing_id in ids}
    return [
        {
            "filing_id": entry.filing_id,
            "period_end": filing["period_end"],
            "months": filing["months"],
            "supplement": "supplement" in filing,
            "filed_at": entry.filed_at.astimezone(BANGKOK).isoformat() if "filed_at" in filing else None,
            "received_at": entry.received_at.astimezone(BANGKOK).isoformat() if served else None,
            "sender": entry.sender,
            "reason": filing.get("reason"),
            "origin": filing.get("origin"),
        }
        for entry, filing in map(filed.__getitem__, ids)
    ]


def summary(
    outcome: Outcome, entries: Sequence[Entry], period: str, cohort: Book, language: Language, served: bool = False
) -> Summary:
    """`entries` are the issuer's, and `cohort` is its sector's, which this changes."""
    document = outcome.document(period, language)
    distributions = place(document, outcome, cohort)
    ratios = key_ratios(outcome.ratio_ids, document["group"], document["sector"])
    return {
        **document,
        "ratios": {ratio: document["ratios"][ratio] for ratio in ratios},
        "peers": len(cohort.members(document["group"], document["sector"])) if distributions else 0,
        "statistics": {ratio: distributions[ratio].statistics for ratio in ratios if ratio in distributions},
        "sources": _sources(outcome, entries, period, ratios, served),
    }
