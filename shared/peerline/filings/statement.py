"""The figures for one span of months, put together from the filings that give them."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from peerline.catalogue.items import ITEMS
from peerline.catalogue.periods import month_of_iso, quarter_period, year_period, year_to_date
from peerline.filings.adjustments import BALANCE_FIELDS, FRACTIONS, Adjustments
from peerline.filings.entries import Document, Entry
from peerline.filings.fields import harmless

BALANCES = frozenset(name for name, item in ITEMS.items() if item.kind == "balance")

_UNADJUSTED = Adjustments().model_dump(mode="json", exclude_none=True)


class Layer(NamedTuple):
    """One filing's share in a statement."""

    entry: Entry
    filing: Document
    body: Document  # the filing itself, or a comparative in it
    lent: bool = False  # it covers another span with the same end, and so gives only balances
    adjusts: bool = True  # false where another filing's adjustments count in place of its own

    @property
    def is_comparative(self) -> bool:
        return self.body is not self.filing

    @property
    def is_supplement(self) -> bool:
        return "supplement" in self.filing

    @property
    def items(self) -> dict[str, float]:
        items: dict[str, float] = self.body.get("items", {})
        return {name: amount for name, amount in items.items() if name in BALANCES} if self.lent else items

    @property
    def adjustments(self) -> Document:
        """The fields that it states. A stored filing has the others' defaults written out."""
        return {
            name: value
            for name, value in self.body.get("adjustments", {}).items()
            if self.adjusts and value != _UNADJUSTED.get(name) and (name in BALANCE_FIELDS or not self.lent)
        }

    def states(self, name: str) -> bool:
        """An item, or a reported ratio."""
        if self.lent and name not in BALANCES:
            return False
        return name in self.body.get("items", ()) or name in self.body.get("reported", ())


class Listed(NamedTuple):
    """A covenant, and the filing in whose scale and currency it is written."""

    terms: Document
    filing: Document


@dataclass(slots=True, eq=False)
class Statement:
    """`body` has the figures, in the scale of `filing`. Where several filings give them, it joins theirs."""

    entry: Entry
    filing: Document
    body: Document
    end: int
    months: int
    to_date: int  # the months of the fiscal year that have passed
    joined: tuple[Layer, ...] = ()
    covenants: tuple[Listed, ...] = ()  # all that apply, whichever filing listed them
    dropped: tuple[str, ...] = ()  # figures that only replaced versions have
    before: "Statement | None" = field(default=None, repr=False)  # the next of the issuer's, as `in_force` has them

    @property
    def layers(self) -> tuple[Layer, ...]:
        """The first that states a figure supplies it."""
        return self.joined or (Layer(self.entry, self.filing, self.body),)

    @property
    def name(self) -> str | None:
        name = self.filing.get("name")
        return name and harmless(name, keep_lines=True)

    @property
    def periods(self) -> tuple[str, ...]:
        quarter = quarter_period(self.end)
        return (quarter, year_period(self.end)) if self.filing["quarter"] == 4 else (quarter,)

    @property
    def states_no_covenants(self) -> bool:
        if not self.joined:
            return "no_covenants" in self.filing
        return any("no_covenants" in layer.filing and not layer.lent for layer in self.joined)

    def supplier(self, name: str) -> Layer | None:
        return next((layer for layer in self.layers if layer.states(name)), None)

    def adjuster(self, name: str) -> Layer | None:
        """The layer that supplies a field of the adjustments."""
        return next((layer for layer in self.layers if name in layer.adjustments), None)

    def comparatives(self) -> Iterator[Layer]:
        for entry, filing, body, lent, _ in self.layers:
            for comparative in () if lent else body.get("comparatives", ()):
                yield Layer(entry, filing, comparative)

    def earlier(self) -> Iterator["Statement"]:
        statement = self.before
        while statement:
            yield statement
            statement = statement.before


def statement_of(entry: Entry, filing: Document) -> Statement:
    months = filing["months"]
    end, to_date = month_of_iso(filing["period_end"]), year_to_date(months, filing["quarter"])
    return Statement(entry, filing, filing, end, months, to_date)


def rescaled(value: Any, factor: float) -> Any:
    """Adjustments, or a part of them, in another scale."""
    if isinstance(value, dict):
        return {name: each if name in FRACTIONS else rescaled(each, factor) for name, each in value.items()}
    if isinstance(value, list):
        return [rescaled(each, factor) for each in value]
    return value if isinstance(value, str | bool) else value * factor


def joined_figures(layers: Sequence[Layer], scale: float) -> Document:
    """Each item, reported ratio and field of the adjustments, from the first layer that states it."""
    items: Document = {}
    reported: Document = {}
    adjustments: Document = {}
    for layer in reversed(layers):
        factor = layer.filing["scale"] / scale
        items |= layer.items if factor == 1 else {name: amount * factor for name, amount in layer.items.items()}
        if "reported" in layer.body and not layer.lent:
            reported |= layer.body["reported"]
        if "adjustments" in layer.body:
            adjustments |= rescaled(layer.adjustments, factor)
    parts = {"items": items, "reported": reported, "adjustments": adjustments and _UNADJUSTED | adjustments}
    return {name: part for name, part in parts.items() if part}
