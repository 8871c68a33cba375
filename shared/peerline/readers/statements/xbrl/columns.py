"""The amounts that a report tags for one date or one span."""

from collections.abc import Hashable
from dataclasses import dataclass, field
from typing import NamedTuple

from peerline.catalogue.wording import amount
from peerline.readers.statements.printed import Kind, Line
from peerline.readers.statements.sums import agrees
from peerline.readers.statements.vocabulary import Vocabulary
from peerline.readers.statements.xbrl.concepts import Taxonomy, is_standard, is_total, says, spelt_out, wording
from peerline.readers.statements.xbrl.facts import Fact, Period


class Amount(NamedTuple):
    concept: str
    value: float
    rounding: float  # 1000 for an amount given in thousands
    period: Period
    members: tuple[str, ...]  # its dimensions, where it has any
    fact: Fact

    def __str__(self) -> str:
        return f"{self.concept} [{', '.join(self.members)}]" if self.members else self.concept

    def times(self, sign: float) -> "Amount":
        return self._replace(value=sign * self.value + 0.0)

    def by_name(self, kind: Kind) -> "Amount":
        """Signed as its name says that it bears on its total."""
        lowers = says(self.concept, kind) or (kind == "income" and (wording(self.concept) or "").endswith("tax"))
        return self.times(-1) if lowers and not is_total(self.concept) else self


@dataclass(slots=True)
class Column:
    taxonomy: Taxonomy
    vocabulary: Vocabulary
    amounts: list[Amount] = field(default_factory=list)  # in the report's order, with repeats and dimensions
    whole: dict[str, Amount] = field(default_factory=dict)  # for the whole entity, at their most precise
    faults: dict[str, str] = field(default_factory=dict)

    def add(self, one: Amount) -> None:
        self.amounts.append(one)
        if one.members:
            return
        known = self.whole.setdefault(one.concept, one)
        # A note may repeat 250,587 as "251 billion".
        if abs(known.value - one.value) >= max(known.rounding, one.rounding):
            self.faults[one.concept] = f"is tagged as both {amount(known.value)} and {amount(one.value)}"
        elif one.rounding < known.rounding:
            self.whole[one.concept] = one

    def weight(self) -> int:
        """How much of a statement this is."""
        return len(self.taxonomy.concepts & self.whole.keys())

    def lines(self, one: Amount, label: str = "", row: Hashable = None) -> list[Line]:
        """An amount as a line, or as the lines into which a note splits it."""
        for way in self.taxonomy.parts.get(one.concept, ()) if one.value and not one.members else ():
            parts = [self.whole[name] for name in way if name in self.whole and self.whole[name].value]
            if agrees([part.value for part in parts], tagged := float(one.fact.value), one.rounding):
                sign = one.value / tagged
                return [self.line(part.times(sign), "", (row, part.concept)) for part in parts]
        return [self.line(one, label, row)]

    def line(self, one: Amount, label: str, row: Hashable) -> Line:
        known, name = wording(one.concept), spelt_out(one.concept)
        known = None if one.members and is_total(one.concept) else known
        wordings = [known, label or known] if known else [label, name] if label else [name]
        label = label or (known or name).capitalize()
        made = Line(label, one.value, str(one), self.vocabulary, wordings, label, row=row or str(one))
        made.standard = is_standard(one.concept)
        return made
