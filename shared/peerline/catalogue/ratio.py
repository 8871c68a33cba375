"""What it takes to declare a ratio."""

from dataclasses import dataclass
from functools import cached_property
from typing import Literal

from peerline.catalogue.formula import Node, parse

Unit = Literal["times", "percent", "days"]
Direction = Literal["higher", "lower", "range"]
Family = Literal["profitability", "leverage", "efficiency"]


@dataclass(frozen=True)
class Ratio:
    """A ratio's one declaration. A `percent` formula is written as a fraction; the unit multiplies it by 100."""

    id: str
    en: str
    th: str
    formula: str | None  # None where only the issuer can report it
    unit: Unit
    direction: Direction | None
    source: str
    good_range: tuple[float, float] | None = None
    # The value is `not_meaningful` when this is negative.
    meaningless_if_negative: Literal["value", "denominator", "either"] | None = None
    family: Family | None = None
    core: bool = False  # among its family's main ratios, not the supplementary ones
    counts_turns: bool = False  # Thai has one word for so many times as large, and another for so many times a year

    @cached_property
    def tree(self) -> Node | None:
        return parse(self.formula, timings=True) if self.formula else None

    @property
    def method(self) -> str:
        return self.id.partition(".")[0]
