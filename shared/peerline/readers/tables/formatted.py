"""Cells that say more than their value."""

from datetime import date
from typing import Self

from peerline.catalogue.wording import amount
from peerline.readers.tables.notation import CellError


class Percentage(float):
    """A number that its spreadsheet shows multiplied by 100."""


class Month(date):
    """The first of a month, shown without its day, as when `Jan-25` was typed."""

    # It must not be taken for that day where cells are remembered.
    def __eq__(self, other: object) -> bool:
        return isinstance(other, Month) and super().__eq__(other)

    def __hash__(self) -> int:
        return ~super().__hash__()


class UnsavedFormula(str):
    """A formula that a program wrote and no spreadsheet has calculated."""


class Padded(float):
    """A whole number shown with zeros before it."""

    text: str

    def __new__(cls, value: float, width: int) -> Self:
        padded = super().__new__(cls, value)
        padded.text = f"{value:0{width}.0f}"
        return padded


class Shortened(float):
    """An amount shown in thousands or more: by its format, or as `1.26 B`."""

    divisor: float
    has_suffix: bool

    def __new__(cls, value: float, divisor: float, has_suffix: bool) -> Self:
        shortened = super().__new__(cls, value)
        shortened.divisor, shortened.has_suffix = divisor, has_suffix
        return shortened

    def in_scale(self, scale: float) -> float:
        """A table's unit describes what its reader sees."""
        if scale == 1:
            return float(self)
        if scale == self.divisor or (scale > self.divisor and not self.has_suffix):
            return self / self.divisor
        raise CellError(
            f"it is shown in units of {amount(self.divisor)} and the table in units of {amount(scale)}, so it could "
            f"be {amount(self)} or {amount(self * scale)}; write every amount plainly, in the table's unit"
        )
