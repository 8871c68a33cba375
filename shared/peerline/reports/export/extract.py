"""What an export holds, whatever its format. No I/O."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Literal

from peerline.benchmarks.cohorts import Book, Member
from peerline.benchmarks.selection import Selection
from peerline.benchmarks.statistics import Benchmark
from peerline.catalogue.sectors import Group
from peerline.catalogue.status import Status
from peerline.catalogue.wording import Language, amount
from peerline.filings.filing import Listing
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
    selection: Selection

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
        if chosen.rule != "inclusive":
            found["percentile"] = chosen.rule
        return found


@dataclass(frozen=True, slots=True)
class Peer:
    member: Member
    listing: Listing | None
    ratios: dict[str, float | Status]  # a value only if it is counted, so that a spreadsheet's formulas agree with us

    def name(self, language: Language) -> str | None:
        if self.listing is None:
            return self.member.name
        return (self.listing.name_th if language == "th" else None) or self.listing.name or self.member.name


@dataclass(frozen=True, slots=True)
class Extract:
    question: Question
    benchmark: Benchmark
    peers: list[Peer]

    def absent(self) -> list[str]:
        """The issuers that were asked for and are not in it."""
        return sorted((self.question.selection.peers or frozenset()) - {peer.member.issuer for peer in self.peers})


def extract(question: Question, book: Book, listings: Mapping[str, Listing]) -> Extract | None:
    """Statistics and rows come from one book, so they agree even while filings arrive. None if no issuer matches."""
    chosen = question.selection.of(book.only(book.members(question.group, question.sector)))
    benchmark = chosen.benchmark(question.group, question.sector, rule=question.selection.rule)
    members = sorted(chosen, key=lambda member: member.issuer)
    peers = [Peer(member, listings.get(member.issuer), chosen.values(member.issuer)) for member in members]
    return benchmark and Extract(question, benchmark, peers)
