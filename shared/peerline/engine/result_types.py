"""The shapes of results, the same from the library, from `peerline calc` and over HTTP."""

from typing import Literal, NotRequired

from typing_extensions import TypedDict

from peerline.catalogue.ratio import Direction, Unit
from peerline.catalogue.sectors import Group
from peerline.catalogue.status import Status
from peerline.filings.filing import Basis

Source = Literal["calculated", "reported"]
Reading = Literal["better", "worse", "at_median", "within_range", "outside_range"]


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


class CovenantResult(TypedDict):
    name: str
    formula: str
    min: float | None
    max: float | None
    value: float | None
    status: Status
    headroom: float | None
    met: bool | None
    reason: str | None
    notes: list[str]
    missing: list[str]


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
    ratios: dict[str, RatioResult]
    covenants: list[CovenantResult]


class Part(TypedDict):
    """One amount of one statement: as filed, taken as zero, or worked out from further parts."""

    name: str
    label: str
    value: float | None
    how: Literal["filed", "taken_as_zero", "derived", "adjustment", "unknown"]
    filing_id: NotRequired[str]
    comparative: NotRequired[bool]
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
    remarks: list[str]
    formula: str
    expression: str | None
    rule: str
    currency: str
    scale: float
    span: Span | None
    inputs: list[Input]
    taken_as_zero: list[str]


class BridgeLine(TypedDict):
    name: str
    label: str
    amount: float | None
    reasons: NotRequired[list[str]]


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
