"""A filing as a sender states it."""

import re
from datetime import date, datetime
from functools import lru_cache
from typing import TYPE_CHECKING, Annotated, Any, Literal, Self

from pydantic import (
    AfterValidator,
    BeforeValidator,
    ConfigDict,
    Field,
    StringConstraints,
    ValidationInfo,
    model_validator,
    with_config,
)
from pydantic_core import PydanticKnownError
from typing_extensions import TypedDict

from peerline.catalogue import COVENANT_NAMES, RATIOS
from peerline.catalogue.formula import Node, names, parse
from peerline.catalogue.items import ITEMS
from peerline.catalogue.periods import BANGKOK, month_of
from peerline.catalogue.sectors import GROUPS, Group, group_code, sector_code
from peerline.catalogue.wording import unknown
from peerline.filings.adjustments import Adjustments
from peerline.filings.fields import Amount, Flag, Model, RareFlag, Signed, Text, harmless

Basis = Literal["consolidated", "equity_method", "separate"]
Tested = Literal["quarterly", "yearly"]

MAX_DOUBTS = 200

_ISO_DAY = re.compile(r"(19|2[0-9])[0-9]{2}-[0-9]{2}-[0-9]{2}")
# ＡＣＭＥ is ACME. Not by NFKC, which would also take Thai vowels apart.
_FULL_WIDTH = {code + 0xFEE0: code for code in range(ord("!"), ord("~") + 1)}


def _key(text: str) -> str:
    """Ids travel in URLs, keys and logs."""
    if not text.isprintable():
        raise ValueError("must not hold control or invisible characters")
    if not text.strip("."):
        raise ValueError("must be more than dots")
    return text


def issuer_id(text: str) -> str:
    return (text if text.isascii() else text.translate(_FULL_WIDTH)).strip().upper()


def _issuer(text: str) -> str:
    if "/" in (issuer := issuer_id(text)):
        raise ValueError("must not hold a slash; write a market as in SET:LH")
    return _key(issuer)


def _whole(value: object) -> object:
    # JSON has one kind of number, and data frames write 12 as 12.0.
    return int(value) if isinstance(value, float) and value.is_integer() else value


def _group(value: object) -> object:
    if not isinstance(value, str) or value in GROUPS:
        return value
    if code := group_code(value):
        return code
    raise ValueError(f"{unknown('group', value, GROUPS)} (all: {', '.join(GROUPS)})")


def _unless_supplement(value: str | None, info: ValidationInfo) -> str | None:
    if value is None and not info.data.get("supplement"):
        raise PydanticKnownError("missing")
    return value


def _iso(value: object) -> object:
    # Left alone, pydantic would read 20241231 as seconds since 1970.
    if isinstance(value, date) or (isinstance(value, str) and _ISO_DAY.match(value)):
        return value
    raise ValueError(f"{str(value)[:40]!r} is not an ISO date such as 2025-09-30")


def zoned(moment: datetime) -> datetime:
    return moment.astimezone(BANGKOK) if moment.tzinfo else moment.replace(tzinfo=BANGKOK)


def _without_nulls(value: object) -> object:
    if isinstance(value, dict) and None in value.values():
        return {key: item for key, item in value.items() if item is not None}
    return value


@lru_cache(maxsize=4096)
def covenant_tree(formula: str) -> Node:
    tree = parse(formula)
    used = [name.name for name in names(tree)]
    if not used:
        raise ValueError("must name at least one item, figure or ratio")
    for name in used:
        if name not in COVENANT_NAMES:
            raise ValueError(unknown("name", name, COVENANT_NAMES))
    return tree


def _formula(text: str) -> str:
    covenant_tree(text)
    return text


def _figure(name: str) -> str:
    if name not in ITEMS and name not in RATIOS:
        raise ValueError(unknown("item", name, ITEMS))
    return name


def _keyed(title: str, fields: dict[str, Any]) -> Any:
    """A dict type with only these keys. It validates without Python code and gives the keys one fixed order."""
    typed = with_config(ConfigDict(extra="forbid"))(TypedDict(title, fields, total=False))  # type: ignore[operator]
    return Annotated[typed, BeforeValidator(_without_nulls)]


if TYPE_CHECKING:
    Items = dict[str, float]
    Reported = dict[str, float]
else:
    Items = _keyed("Items", {name: Amount if item.negative == "refused" else Signed for name, item in ITEMS.items()})
    Reported = _keyed("Reported", dict.fromkeys(RATIOS, Signed))

_Short = Annotated[str, StringConstraints(strip_whitespace=True, min_length=1, max_length=128)]
IssuerId = Annotated[_Short, AfterValidator(_issuer)]
GroupName = Annotated[Group, BeforeValidator(_group)]
SectorName = Annotated[_Short, AfterValidator(sector_code), AfterValidator(_key)]
Day = Annotated[date, BeforeValidator(_iso)]
Moment = Annotated[datetime, BeforeValidator(_iso), AfterValidator(zoned)]
Months = Annotated[int, Field(strict=True, ge=1, le=18), BeforeValidator(_whole)]
Sources = Annotated[dict[_Short, Annotated[str, StringConstraints(max_length=2000)]], Field(max_length=200)]


class Covenant(Model):
    """A limit in the terms of a bond. Amounts, in the formula and as the limit, are in the filing's scale."""

    name: Text
    formula: Annotated[str, AfterValidator(_formula)]
    min: Signed | None = None
    max: Signed | None = None
    until: Day | None = None
    """The bond's maturity. With it, the covenant is tested in every period up to that day."""
    tested: Annotated[Tested | None, AfterValidator(lambda tested: None if tested == "quarterly" else tested)] = None
    """`yearly` gives a verdict only at year ends. By default, every period has one."""
    waived_until: Day | None = None
    """A breach in a period that ends by this day is waived."""
    bond: Text | None = None

    @model_validator(mode="after")
    def _has_a_limit(self) -> Self:
        if self.min is None and self.max is None:
            raise ValueError("state a min or a max")
        if self.min is not None and self.max is not None and self.min > self.max:
            raise ValueError("min is above max")
        return self


class Doubt(Model):
    """What the reader of a file could not prove. It shows on every value that rests on these items."""

    text: Annotated[str, StringConstraints(min_length=1, max_length=2000)]
    text_th: Annotated[str, StringConstraints(min_length=1, max_length=2000)] | None = None
    items: Annotated[list[Annotated[str, AfterValidator(_figure)]], Field(max_length=200)] = []
    """Items or reported ratios. With none, it is about every figure."""


Doubts = Annotated[list[Doubt], Field(max_length=MAX_DOUBTS)]


class Comparative(Model):
    """Earlier figures printed in a filing, in its basis, currency and scale."""

    period_end: Day
    months: Months
    items: Items
    adjustments: Adjustments | None = None
    sources: Sources | None = None
    doubts: Doubts | None = None


class Filing(Model):
    """One statement of one issuer."""

    filing_id: Annotated[_Short, AfterValidator(_key)] | None = None
    """Unique within the issuer. Defaults to a hash of the content."""
    filed_at: Moment | None = None
    """Defaults to the time of receipt. Bangkok time if it has no offset."""
    issuer: IssuerId
    name: Text | None = None
    supplement: RareFlag = None
    """Lays its figures over the statement in force, and replaces nothing."""
    reason: Text | None = None
    """Why it was sent. Explanations show a supplement's."""
    group: Annotated[GroupName | None, AfterValidator(_unless_supplement), Field(validate_default=True)] = None
    """Required, except in a supplement."""
    sector: Annotated[SectorName | None, AfterValidator(_unless_supplement), Field(validate_default=True)] = None
    """Required, except in a supplement."""
    foreign: Flag = False
    special_purpose: Flag = False
    """A project-finance company or special purpose vehicle, which gets no TRIS ratios."""
    period_end: Day
    months: Months
    quarter: Annotated[int, Field(strict=True, ge=1, le=4), BeforeValidator(_whole)] | None = None
    """The fiscal quarter. Defaults to months / 3, rounded up."""
    basis: Basis = "consolidated"
    currency: Annotated[str, StringConstraints(strip_whitespace=True, to_upper=True, pattern="^[A-Za-z]{3}$")] = "THB"
    scale: Annotated[float, Field(strict=True, ge=1e-6, le=1e12)] = 1.0
    items: Items | None = None
    reported: Reported | None = None
    comparatives: Annotated[list[Comparative], Field(max_length=40)] | None = None
    covenants: Annotated[list[Covenant], Field(max_length=50)] | None = None
    no_covenants: RareFlag = None
    """States that the issuer's bonds have no financial covenant."""
    adjustments: Adjustments | None = None
    origin: Text | None = None
    """Where in its file the filing stands, such as `row 12`."""
    sources: Sources | None = None
    """Where each item came from: a sheet and cell, or a concept."""
    doubts: Doubts | None = None

    @model_validator(mode="after")
    def _is_coherent(self) -> Self:
        if not self.items and not self.reported:
            self._check_without_figures()
        if self.covenants and self.no_covenants:
            raise ValueError("no_covenants: is true, but covenants are listed")
        if self.covenants and len({covenant.name for covenant in self.covenants}) < len(self.covenants):
            raise ValueError("covenants: two have the same name")
        if self.comparatives:
            self._check_comparatives(self.comparatives)
        return self

    def _check_without_figures(self) -> None:
        adjusts = self.adjustments and self.adjustments != Adjustments()
        adds = adjusts or self.covenants or self.no_covenants or self.comparatives
        if not self.supplement:
            hint = "; to add only covenants or adjustments to a statement, set supplement to true" if adds else ""
            raise ValueError(f"state at least one figure in items or reported{hint}")
        if not adds:
            raise ValueError("a supplement must state an item, a reported ratio, an adjustment or a covenant")

    def _check_comparatives(self, comparatives: list[Comparative]) -> None:
        end = month_of(self.period_end)
        seen = {(end, self.months)}
        for index, comparative in enumerate(comparatives):
            span = month_of(comparative.period_end), comparative.months
            if span[0] > end:
                raise ValueError(f"comparatives[{index}].period_end: ends after the filing itself")
            if span in seen:
                raise ValueError(f"comparatives[{index}]: this filing already states that period")
            seen.add(span)


def _other_ids(aliases: list[str] | None, info: ValidationInfo) -> list[str] | None:
    return [alias for alias in dict.fromkeys(aliases or ()) if alias != info.data.get("issuer")] or None


def _not_a_flag(month: object) -> object:
    # Not strict, since a table gives its months as text; but pydantic would then take true for January.
    if isinstance(month, bool):
        raise ValueError("must be a month, from 1 to 12")
    return month


class Listing(Model):
    """An issuer in the directory. Its group and sector stand in where a filing gives none."""

    issuer: IssuerId
    name: Annotated[Text, AfterValidator(harmless)] | None = None
    name_th: Annotated[Text, AfterValidator(harmless)] | None = None
    group: GroupName | None = None
    sector: SectorName | None = None
    aliases: Annotated[Annotated[list[IssuerId], Field(max_length=50)] | None, AfterValidator(_other_ids)] = None
    """Other ids of this issuer."""
    year_end: Annotated[int, Field(ge=1, le=12), BeforeValidator(_not_a_flag)] | None = None
    """The month in which its fiscal year ends, which supplies a filing's missing `quarter`."""
