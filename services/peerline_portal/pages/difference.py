"""An issuer's results before and after a change that has not been made. No I/O."""

import math
from typing import NamedTuple

from peerline.catalogue import RATIOS
from peerline.engine.result_types import Change, CovenantResult, Flag, IssuerRatios, RatioResult


class Row(NamedTuple):
    ratio: str
    before: RatioResult
    after: RatioResult
    change: Change | None


def _alike(before: RatioResult, after: RatioResult) -> bool:
    old, new = before["value"], after["value"]
    same_value = old == new or (old is not None and new is not None and math.isclose(old, new, rel_tol=1e-9))
    return same_value and before["status"] == after["status"]


def _change(ratio: str, before: RatioResult, after: RatioResult) -> Change | None:
    old, new, direction = before["value"], after["value"], RATIOS[ratio].direction
    comparable = before["status"] == after["status"] == "ok" and direction in ("higher", "lower")
    if not comparable or old is None or new is None or "negative_denominator" in before["notes"] + after["notes"]:
        return None
    return "same" if _alike(before, after) else "better" if (new > old) == (direction == "higher") else "worse"


def _only_in(document: IssuerRatios, other: IssuerRatios) -> list[Flag]:
    codes = {flag["code"] for flag in other["flags"]}
    return [flag for flag in document["flags"] if flag["code"] not in codes]


class Difference:
    def __init__(self, before: IssuerRatios, after: IssuerRatios) -> None:
        self.after = after
        self.raised, self.lifted = _only_in(after, before), _only_in(before, after)
        pairs = [(ratio, before["ratios"][ratio], result) for ratio, result in after["ratios"].items()]
        rows = [Row(*pair, _change(*pair)) for pair in pairs]
        self.changed = [row for row in rows if not _alike(row.before, row.after)]
        self.unchanged = [row for row in rows if _alike(row.before, row.after)]
        old, new = ({covenant["name"]: covenant for covenant in each["covenants"]} for each in (before, after))
        self.covenants: list[tuple[CovenantResult | None, CovenantResult | None]] = [
            (old.get(name), new.get(name)) for name in old | new
        ]
        self.changed_covenants = [(was, now) for was, now in self.covenants if was != now]
