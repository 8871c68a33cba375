"""What an export holds, whatever its format. No I/O."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Literal

from peerline.benchmarks.cohorts import Book, Member
from peerline.benchmarks.selection import EVERYONE, Selection
from peerline.benchmarks.statistics import Benchmark
from peerline.catalogue.sectors import Group
from peerline.catalogue.status import Status
from peerline.catalogue.wording import Language, amount
from peerline.filings.filing import Listing
from peerline.reports.names import issuer_name
from peerline.reports.parameters import When

Table = Literal["benchmark", "issuers"]

FIGURES: tuple[Literal["mean", "sd", "p10", "p25", "p50", "p75", "p90"], ...]
FIGURES = ("mean", "sd", "p10", "p25", "p50", "p75", "p90")


@dataclass(frozen=True, slots=True)
class Question:
    group: Group
    sector: str
    period: str
    when: When
    selection: Selection = EVERYONE
    same_as: Sequence[str] = ()
    damaged: Sequence[str] = ()  # issuers that had to be left out

    def narrowing(self) -> dict[str, str]:
        """The query parameters that set this apart from the live benchmark. A file must not pass for that one."""
        chosen = self.selection
        moments = {"as_of": self.when.as_of, "known_at": self.when.known_at}
        found = {name: moment.isoformat() for name, moment in moments.items() if moment}
        if chosen.peers is not None:
            found["peers"] = ",".join(sorted(chosen.peers))
        limits = {"min_assets": chosen.min_assets, "max_assets": chosen.max_assets}
        if band := {name: amount(limit).replace(",", "") for name, limit in limits.items() if limit is not None}:
            found |= band | {"currency": chosen.currency}
        if self.same_as:
            found["same_as"] = ",".join(self.same_as)
        if chosen.rule != "inclusive":
            found["percentile"] = chosen.rule
        return found


@dataclass(frozen=True, slots=True)
class Peer:
    member: Member
    name: str | None
    ratios: dict[str, float | Status]  # a value only if it is counted, so that a spreadsheet's formulas agree with us
    doubts: Sequence[str]


@dataclass(frozen=True, slots=True)
class Extract:
    question: Question
    benchmark: Benchmark
    peers: list[Peer]

    def absent(self) -> list[str]:
        """The issuers that were asked for and are not in it."""
        return sorted((self.question.selection.peers or frozenset()) - {peer.member.issuer for peer in self.peers})


def extract(
    question: Question,
    chosen: Book,
    doubts: Mapping[str, Sequence[str]],
    listings: Mapping[str, Listing],
    language: Language,
) -> Extract | None:
    """Statistics and rows come from one book, so they agree even while filings arrive. None if it is empty."""
    benchmark = chosen.benchmark(question.group, question.sector, rule=question.selection.rule)
    peers = [
        Peer(
            member,
            issuer_name(member.name, listings.get(member.issuer), language),
            chosen.values(member.issuer),
            doubts.get(member.issuer, ()),
        )
        for member in sorted(chosen, key=lambda member: member.issuer)
    ]
    return benchmark and Extract(question, benchmark, peers)
