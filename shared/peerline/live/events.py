"""What travels on the streams. Each entry has one field, `json`, that holds one of these."""

from datetime import datetime
from typing import Literal, NotRequired

from typing_extensions import TypedDict

from peerline.catalogue.sectors import Group
from peerline.catalogue.status import Status
from peerline.engine.result_types import CovenantResult


class LogChanged(TypedDict):
    """An issuer's log has a new entry, or is to be calculated afresh."""

    v: Literal[1]
    type: Literal["filing_accepted", "filing_withdrawn", "rebuild_requested"]
    issuer: str
    filing_id: str | None


class Breach(TypedDict):
    """A covenant where it was last found breached."""

    period: str
    filing_id: str
    covenant: CovenantResult


class PeriodResult(TypedDict):
    """The statement that stands for an issuer in some periods, and its ratios."""

    periods: list[str]
    """Its quarter; its year, if it ends one; and `latest`, if it is the issuer's newest."""
    name: str | None
    group: Group
    sector: str
    filing_id: str
    month_end: str
    year_end: bool
    currency: str
    total_assets: float | None
    ratios: dict[str, float | Status]
    """The value if it is `ok`, else the status."""
    covenants: list[CovenantResult]
    doubtful: NotRequired[bool]
    """Present if any of its values may have a doubt."""
    carried: NotRequired[list[Breach]]
    """The breaches of lasting covenants that earlier quarters left open."""


class Arrival(TypedDict):
    filing_id: str
    withdrawn: bool
    received_at: datetime
    name: str | None
    group: Group
    sector: str
    period: str


class RatiosCalculated(TypedDict):
    """Replaces what is known of an issuer for these periods, unless that has a higher (`epoch`, `version`)."""

    v: Literal[1]
    type: Literal["ratios_calculated"]
    issuer: str
    epoch: int
    """Grows with each rebuild."""
    version: int
    """The length of the issuer's log."""
    results: list[PeriodResult]
    removed: list[str]
    """Periods for which the issuer has no statement any more."""
    arrivals: list[Arrival]
    """The log entries that led to this."""


class BenchmarkChanged(TypedDict):
    v: Literal[1]
    type: Literal["benchmark"]
    group: Group
    sector: str
    period: str
    version: int
    issuers: int
    """0 once the last issuer has left the cohort."""


class FilingCounted(Arrival):
    """A filing, or its withdrawal, has reached the benchmarks."""

    v: Literal[1]
    type: Literal["filing"]
    issuer: str
    periods: list[str]
    """The issuer's periods that were calculated again."""


class CovenantChanged(TypedDict):
    v: Literal[1]
    type: Literal["covenant"]
    state: Literal["breached", "cured", "lapsed"]
    """`lapsed`: the breach is gone, but not because the covenant is now met."""
    issuer: str
    name: str | None
    group: Group
    sector: str
    period: str
    filing_id: str
    covenant: CovenantResult


FeedEvent = BenchmarkChanged | FilingCounted | CovenantChanged
