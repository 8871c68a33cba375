"""The shapes of results, the same from the library, from `peerline calc` and over HTTP."""

from typing import Literal, NotRequired

from typing_extensions import TypedDict

from peerline.catalogue.ratio import Direction, Unit
from peerline.catalogue.sectors import Group
from peerline.catalogue.status import Status
from peerline.filings.filing import Basis, Tested

Source = Literal["calculated", "reported"]
Reading = Literal["better", "worse", "at_median", "within_range", "outside_range"]
Change = Literal["better", "worse", "same"]
FlagCode = Literal[
    "negative_equity",
    "one_off_gains",
    "covenant_breached",
    "covenant_near",
    "covenants_not_stated",
    "figures_dropped",
    "doubtful_figures",
    "outside_range",
]


class Standing(TypedDict):
    """Where a value stands among the issuer's sector."""

    percentile: float
    band: str
    nearest: str
    z: float | None
    reading: Reading | None


class RatioResult(TypedDict):
    value: float | None
    status: Status
    source: Source | None
    required: bool
    notes: list[str]
    missing: list[str]
    reported_value: float | None
    standing: Standing | None
    previous: float | None
    """The `ok` value for the same period a year earlier."""
    change: Change | None
    doubts: list[str]
    """What is doubtful in the figures that the value rests on, or lacks."""


class CovenantResult(TypedDict):
    """Amounts, in the formula too, are in the scale of the period's statement."""

    name: str
    formula: str
    formula_in_words: str
    min: float | None
    max: float | None
    value: float | None
    status: Status
    headroom: float | None
    met: bool | None
    waived: bool
    """Whether it is a breach that the holders have waived."""
    reason: str | None
    notes: list[str]
    missing: list[str]
    doubts: list[str]
    bond: str | None
    until: str | None
    tested: Tested
    waived_until: str | None


class Flag(TypedDict):
    """Something to know before reading any ratio."""

    code: FlagCode
    text: str


class IssuerRatios(TypedDict):
    """One issuer's ratios for one period."""

    issuer: str
    name: str | None
    period: str
    group: Group
    sector: str
    filing_id: str
    period_end: str
    months: int
    quarter: int
    basis: Basis
    currency: str
    scale: float
    flags: list[Flag]
    ratios: dict[str, RatioResult]
    covenants: list[CovenantResult]
    no_covenants: bool
    """Whether the filing says that there are none. Otherwise an empty list means only that none was stated."""


class Part(TypedDict):
    """One amount of one statement: as filed, taken as zero, or worked out from further parts."""

    name: str
    label: str
    value: float | None
    how: Literal["filed", "taken_as_zero", "derived", "adjustment", "unknown"]
    filing_id: NotRequired[str]
    comparative: NotRequired[bool]
    supplement: NotRequired[bool]
    sender: NotRequired[str | None]
    reason: NotRequired[str | None]
    """These three are present where a supplement gave the amount."""
    filed_value: NotRequired[float]
    filed_scale: NotRequired[float]
    place: NotRequired[str]
    adjustments: NotRequired[dict[str, object]]
    expression: NotRequired[str]
    parts: NotRequired[list["Part"]]


class Term(TypedDict):
    """One statement's share in an input: added (1), subtracted (-1) or averaged (0.5)."""

    weight: float
    period: str
    period_end: str
    months: int
    filing_id: str
    part: Part


class Input(TypedDict):
    """A name in the formula. Its value is the weighted sum of its terms."""

    name: str
    label: str
    value: float | None
    terms: list[Term]


class Span(TypedDict):
    """The months that a ratio's flows cover."""

    wanted: Literal["year_to_date", "trailing_twelve_months"]
    months: int
    assembly: str
    gap: str | None


class Explanation(TypedDict):
    """Why a ratio has its value. Amounts are in `currency` and `scale`."""

    issuer: str
    period: str
    filing_id: str
    ratio: str
    name: str
    unit: Unit
    direction: Direction | None
    value: float | None
    status: Status
    source: Source | None
    reported_value: float | None
    notes: list[str]
    missing: list[str]
    doubts: list[str]
    remarks: list[str]
    formula: str
    expression: str | None
    rule: str
    currency: str
    scale: float
    span: Span | None
    inputs: list[Input]
    taken_as_zero: list[str]


class Supplement(TypedDict):
    filing_id: str
    sender: str | None
    reason: str | None


class BridgeLine(TypedDict):
    name: str
    label: str
    amount: float | None
    reasons: NotRequired[list[str]]
    """Those of its overrides and supplements."""
    supplements: NotRequired[list[Supplement]]


class BridgeFigure(TypedDict):
    """The first line is the starting point, and the lines add up to `value`."""

    label: str
    lines: list[BridgeLine]
    value: float | None
    missing: list[str]


class Bridge(TypedDict):
    """From reported to TRIS-adjusted figures. Flows cover the filing's own `months`."""

    issuer: str
    period: str
    filing_id: str
    months: int
    currency: str
    scale: float
    figures: dict[str, BridgeFigure]


class Gap(TypedDict):
    ratio: str
    missing: list[str]


class Difference(TypedDict):
    ratio: str
    calculated: float
    reported: float


class Disclosure(TypedDict):
    """How a filing measures up to the ratios that the SEC requires of its group."""

    issuer: str
    filing_id: str
    complete: bool
    gaps: list[Gap]
    exempt: list[Gap]
    differences: list[Difference]
