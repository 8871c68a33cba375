"""The items of one period, each with its lines, and what is in doubt about them."""

import tomllib
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from functools import cache
from importlib.resources import files

from peerline.catalogue.items import ITEMS
from peerline.catalogue.wording import Said, amount, in_language
from peerline.readers.statements.printed import Line, total

# What could move an item by less than this share leaves it known, with a doubt.
SLIGHT = 0.05
_MOST_NAMED = 5


@cache
def _messages() -> dict[str, list[str]]:
    return tomllib.loads(files(__package__).joinpath("messages.toml").read_text(encoding="utf-8"))


def say(message: str, **values: object) -> Said:
    """A message of `messages.toml`, in both languages."""
    texts = {name: amount(value) if isinstance(value, float) else value for name, value in values.items()}
    thai = {name: in_language(text, "th") if isinstance(text, str) else text for name, text in texts.items()}
    en, th = _messages()[message]
    return Said(en.format(**texts), th.format(**thai))


def named(items: Sequence[str]) -> Said:
    return Said(", ".join(items), ", ".join(ITEMS[item].th for item in items))


def listed(lines: Sequence[Line]) -> str:
    more = ", …" if len(lines) > _MOST_NAMED else ""
    return ", ".join(f"{line} ({amount(abs(line.amount))})" for line in lines[:_MOST_NAMED]) + more


def mismatch(line: Line) -> Said:
    return say(
        "mismatch" if line.parts else "no_parts", line=line, stated=abs(line.amount), found=abs(total(line.parts))
    )


@dataclass(slots=True)
class Reading:
    items: dict[str, float] = field(default_factory=dict)
    sources: dict[str, str] = field(default_factory=dict)
    lines: dict[str, Sequence[Line]] = field(default_factory=dict)
    doubts: list[tuple[Said, Sequence[str]]] = field(default_factory=list)
    remarks: list[Said] = field(default_factory=list)  # warnings that bear on no ratio
    withheld: set[str] = field(default_factory=set)  # items that are too doubtful for a note to supply
    checked: set[Line] = field(default_factory=set)  # subtotals that are not met, and are the cause of a doubt
    unread: list[Line] = field(default_factory=list)

    def put(self, item: str, lines: Sequence[Line], sign: int = 1) -> None:
        """States an item as the sum of some lines, if there are any."""
        if lines:
            self.state(item, sign * total(lines), " + ".join(line.place for line in lines), lines)

    def state(self, item: str, value: float, source: str, lines: Sequence[Line] = ()) -> None:
        self.items[item], self.sources[item], self.lines[item] = round(value, 6) + 0.0, source[:2000], lines

    def nil(self, item: str, proof: Line) -> None:
        """An item that has no line is zero, given a total that leaves no room for it."""
        is_proved = all(line.adds_up is not False and not line.is_hollow() for line in proof.tree())
        if item not in self.items and item not in self.withheld and is_proved:
            self.state(item, 0, f"no such line, and the lines add up to {proof.place}")

    def drop(self, *items: str) -> None:
        for item in items:
            for kept in (self.items, self.sources, self.lines):
                kept.pop(item, None)

    def doubt(self, items: Sequence[str], message: str, /, **values: object) -> None:
        self.doubts.append((say(message, **values), items))

    def withhold(self, items: Sequence[str], cause: Said) -> None:
        self.drop(*items)
        self.withheld.update(items)
        self.doubt(items, "unknown", cause=cause, items=named(items))

    def weigh(self, items: Sequence[str], cause: Said, at_stake: float, limit: float) -> None:
        if at_stake < limit:
            self.doubt(items, "slight", cause=cause, items=named(items), amount=float(at_stake))
        else:
            self.withhold(items, cause)

    def limit(self, items: Iterable[str]) -> float:
        return SLIGHT * sum(abs(self.items.get(item, 0)) for item in items)

    def unclear(self, items: Sequence[str], lines: Sequence[Line], message: str, limit: float | None = None) -> None:
        """Lines that were left out of some items, but may belong in them."""
        if lines := [line for line in lines if line.amount]:
            at_stake = sum(abs(line.amount) for line in lines)
            self.weigh(items, say(message, lines=listed(lines)), at_stake, limit or self.limit(items))

    def check(
        self, sums: Iterable[Line], printed: Sequence[str], summed: Sequence[str] = (), limit: float | None = None
    ) -> None:
        """Where a subtotal is not met, a `printed` item stands with a doubt, but a `summed` one may lack a line."""
        for line in sums:
            if line.adds_up is False:
                cause, count = mismatch(line), len(self.doubts)
                if stated := [item for item in printed if item in self.items]:
                    self.doubt(stated, "unproved", cause=cause, items=named(stated))
                if summed := [item for item in summed if item not in self.withheld]:
                    self.weigh(
                        summed,
                        cause,
                        0 if line.wordings and not line.parts else line.gap(),
                        limit or self.limit(summed),
                    )
                self.checked.update([line] if len(self.doubts) > count else [])

    def put_total(self, item: str, line: Line | None) -> None:
        # A formula that was never calculated is saved as 0.
        if line and (line.amount or line.adds_up is not False):
            self.put(item, [line])

    def pass_over(self, lines: Iterable[Line]) -> None:
        self.unread += [line for line in lines if line.amount]
