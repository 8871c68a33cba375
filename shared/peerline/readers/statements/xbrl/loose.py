"""The statements of a report that does not lay them out: the facts that add up to its subtotals.

Most reports list their facts as the statements print them, so the lines stand beside their subtotal. In the others,
the lines are searched for, and a match counts only if chance is unlikely to have made it.
"""

import math
from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from itertools import accumulate, pairwise

from peerline.readers.statements.printed import Kind, Line, Notes
from peerline.readers.statements.xbrl.columns import Amount, Column
from peerline.readers.statements.xbrl.concepts import PROFITS, is_standard, is_total, says, spelt_out, wording

_LONGEST = 45
_MOST_REPEATS = 4
_MOST_CANDIDATES = 24
_MOST_MATCHES = 2000
_MOST_CHANCE = 0.05
# A total of this many roundings is seldom met by luck, even if a line is turned or the sum is out by rounding.
_PRECISE = 2000
_AFTER_TAX = ("income_tax", "minority", "discontinued", "preferred_dividends")

_Belongs = Callable[[str], bool]


class _Finder:
    def __init__(self, column: Column, beside: Sequence[Column], kind: Kind) -> None:
        self.column, self.beside, self.kind = column, beside, kind
        sound = [
            one.by_name(kind)
            for one in column.amounts
            if (one.value or is_total(one.concept)) and one.concept not in column.faults
            if is_total(one.concept) or not (says(one.concept, "subtotal") or says(one.concept, "profit"))
        ]
        whole = [one for one in sound if not one.members]
        views = [view for some in (whole, sound) for view in (some, [x for x in some if not says(x.concept, "aside")])]
        self.views = [view for at, view in enumerate(views) if view not in views[:at]]
        self.totals = {one.concept: column.whole[one.concept] for one in whole if is_total(one.concept)}
        self.taken: set[str] = set()

    def named(self, text: str) -> Amount | None:
        """Of equity with and without the minority's, the longer name is the whole."""
        found = [one for concept, one in self.totals.items() if wording(concept) == text]
        is_whole = {one.concept: ("Continuing" not in one.concept, "Available" not in one.concept) for one in found}
        return max(found, key=lambda one: (is_whole[one.concept], len(one.concept)), default=None)

    def parts(self, whole: Amount, base: Amount | None, belongs: _Belongs, depth: int = 0) -> list[Amount] | None:
        """The lines that lead from `base` to `whole`."""
        target = whole.value - (base.value if base else 0)
        if abs(target) < whole.rounding / 2:
            return []
        found = self._beside(target, whole, base) or self._between(target, whole, base)
        found = found or self._searched(target, whole, base, belongs)
        if not found:
            return None
        self.taken.update(one.concept for one in found)
        lines: list[Amount] = []
        for one in found:
            is_aggregate = depth < 2 and says(one.concept, "aggregate")
            lines += (is_aggregate and self.parts(one, None, belongs, depth + 1)) or [one]
        return lines

    def _beside(self, target: float, whole: Amount, base: Amount | None) -> list[Amount] | None:
        """The facts just before the total, just after its base, or just after a total that heads its lines."""
        for view in self.views:
            for anchor, way in ((whole, 1), (base, -1), (whole, -1)):
                ordered = view[::way]
                places = [
                    at for at, x in enumerate(ordered) if anchor and x.concept == anchor.concept and not x.members
                ]
                for at in places[::way][:_MOST_REPEATS]:
                    window = ordered[max(0, at - _LONGEST) : at]
                    window = window[max((n + 1 for n, x in enumerate(window) if is_total(x.concept)), default=0) :]
                    for run in (window, self._once(window), self._once(window[::-1])[::-1]):
                        if found := _tail(run, target, whole.rounding):
                            return found[::way]
        return None

    def _once(self, amounts: list[Amount]) -> list[Amount]:
        """Without the subtotals among them, or without the parts of one that is an asset in its own right."""
        kept: list[Amount] = []
        for one in amounts:
            slack = one.rounding * (abs(one.value) > _PRECISE * one.rounding / 10)
            sums = enumerate(accumulate(other.value for other in reversed(kept)), 1)
            count = next((count for count, found in sums if abs(abs(found) - abs(one.value)) <= slack), 0)
            if not count or (says(one.concept, "whole_asset") and self.kind == "position"):
                kept[len(kept) - count :] = [one]
        return kept

    def _between(self, target: float, whole: Amount, base: Amount | None) -> list[Amount] | None:
        """All the facts from the base to the total, with some turned: an issuer's own names do not give signs."""
        for view in self.views if base else ():
            totals = [at for at, one in enumerate(view) if is_total(one.concept) and not one.members]
            for start, end in pairwise(totals):
                run = self._once(view[start + 1 : end]) if end - start < _LONGEST else []
                if base and (view[start].concept, view[end].concept) == (base.concept, whole.concept):
                    free = sorted(run, key=lambda one: is_standard(one.concept))[:_MOST_CANDIDATES]
                    for turned in _subsets(free, (sum(one.value for one in run) - target) / 2, whole.rounding / 2):
                        found = [one.times(-1) if one in turned else one for one in run]
                        if self._is_no_accident(found, whole, base, _tries(free, turned)):
                            return found
        return None

    def _searched(self, target: float, whole: Amount, base: Amount | None, belongs: _Belongs) -> list[Amount] | None:
        candidates = self._candidates(belongs, whole)
        for found in _subsets(candidates, target, whole.rounding):
            if self._is_no_accident(found, whole, base, _tries(candidates, found)):
                return sorted(found, key=lambda one: (one.value < 0, -abs(one.value)))
        return None

    def _is_no_accident(self, found: Sequence[Amount], whole: Amount, base: Amount | None, tries: int) -> bool:
        luck = whole.rounding / sum(abs(one.value) for one in found)
        if tries * luck < _MOST_CHANCE:
            return True
        terms = [*found, *([base] if base else []), whole.times(-1)]
        # Another period may confirm it, but among enough tries some fit two periods by luck as well.
        is_rare = len(found) == 1 or tries * luck * luck * _PRECISE / 10 < _MOST_CHANCE
        return is_rare and any(_cancel(terms, one) for one in self.beside)

    def _candidates(self, belongs: _Belongs, whole: Amount) -> list[Amount]:
        """The likeliest first. Of two concepts for one amount, one is enough."""
        usual, found = self.column.taxonomy.concepts, dict[float, Amount]()
        pool = [
            one
            for one in self.views[0]
            if one.concept not in self.taken and one.concept != whole.concept and belongs(one.concept)
            if not (is_total(one.concept) or says(one.concept, "aside") or one.rounding > 10 * whole.rounding)
        ]
        for one in sorted(pool, key=lambda x: (x.concept not in usual, not is_standard(x.concept), -abs(x.value))):
            if self.kind != "position" or 0 < one.value <= whole.value:
                found.setdefault(one.value, one)
            # A cost or a payment is often tagged with the sign that it is printed with.
            if self.kind != "position" and float(one.fact.value) < 0:
                found.setdefault(-one.value, one.times(-1))
        return list(found.values())[:_MOST_CANDIDATES]


def _tries(candidates: Sequence[Amount], chosen: Sequence[Amount]) -> int:
    return sum(math.comb(len(candidates), size) for size in range(1, len(chosen) + 1))


def _cancel(terms: list[Amount], other: Column) -> bool:
    """Whether the same concepts, with the same signs, come to nothing in another period."""
    theirs = [
        other.whole[one.concept].value * (-1 if one.value * float(one.fact.value) < 0 else 1)
        for one in terms
        if one.concept in other.whole
    ]
    return terms[-1].concept in other.whole and len(theirs) > 2 and abs(sum(theirs)) <= terms[-1].rounding


def _tail(amounts: list[Amount], target: float, rounding: float) -> list[Amount] | None:
    is_precise = abs(target) > _PRECISE * rounding
    gaps = list(accumulate((one.value for one in reversed(amounts)), initial=-target))[1:]
    for count, gap in enumerate(gaps, 1):
        if abs(gap) <= rounding * (math.sqrt(count) if is_precise else 0.5):
            return amounts[-count:]
    for count, gap in enumerate(gaps if is_precise else (), 1):
        for turned in amounts[-count:]:
            if abs(gap - 2 * turned.value) < rounding / 2:
                return [one.times(-1) if one is turned else one for one in amounts[-count:]]
    return None


def _subsets(candidates: list[Amount], target: float, rounding: float) -> list[tuple[Amount, ...]]:
    """Those that give the target exactly, the smallest first."""

    def sums(some: list[Amount]) -> list[tuple[int, tuple[Amount, ...]]]:
        found: list[tuple[int, tuple[Amount, ...]]] = [(0, ())]
        for one in some:
            units = round(one.value / rounding)
            found += [(value + units, (*chosen, one)) for value, chosen in found]
        return found

    left, wanted = defaultdict(list), round(target / rounding)
    for value, chosen in sums(candidates[::2]):
        left[value].append(chosen)
    matches = [
        others + chosen for value, chosen in sums(candidates[1::2]) for others in left.get(wanted - value, ())[:9]
    ]
    return sorted(filter(None, matches), key=len)[:_MOST_MATCHES]


def _among(*words: str, barred: str = "") -> _Belongs:
    return lambda concept: (
        all(says(concept, one, "candidates") for one in words) and not (barred and says(concept, barred, "candidates"))
    )


def _position(finder: _Finder, notes: Notes) -> Iterator[Amount]:
    for side in ("assets", "liabilities"):
        current, later, whole = (finder.named(f"total {part}{side}") for part in ("current ", "non-current ", ""))
        if current:
            yield from (*(finder.parts(current, None, _among(side, "current")) or ()), current)
        belongs, end = _among(side, barred="current" if current else ""), whole
        if current and not whole and f"total_{side}" in notes:
            end = current._replace(concept="", value=notes[f"total_{side}"].amount)
        if later and (found := finder.parts(later, None, belongs)):
            yield from (*found, later)
        elif end:
            yield from finder.parts(end, current, belongs) or ()
        yield from filter(None, [whole])
    if equity := finder.named("total equity"):
        tagged = finder.column.whole.values()
        outside = [one for one in tagged if wording(one.concept) == "redeemable equity" and "Carrying" in one.concept]
        yield from (*sorted(outside, key=lambda one: -one.value)[:1], equity)
        yield from (
            one for one in tagged if one.concept == "us-gaap:MinorityInterest" and "Including" not in equity.concept
        )


def _income(finder: _Finder, notes: Notes) -> Iterator[Amount]:
    """From revenue, each profit is led to from the last that could be. Notes have other ways down, from a segment's."""
    whole = finder.column.whole
    revenues = [whole[name] for name in notes["revenue"].place.split() if name in whole] if "revenue" in notes else []
    base = revenues[-1]._replace(value=sum(one.value for one in revenues)) if revenues else None
    finder.taken.update(one.concept for one in revenues)
    passed: list[str] = []
    skipped = None

    def meaning(concept: str) -> str | None:
        return finder.column.vocabulary.meaning("income", wording(concept) or spelt_out(concept))

    def belongs(concept: str) -> bool:
        if "profit before tax" in passed:
            return meaning(concept) in (*_AFTER_TAX, "share_of_associates_profit")
        barred = ["revenue"] if base else []
        barred += ["cost_of_sales"] if passed else []
        barred += ["sga_expenses", "function_costs"] if "operating profit" in passed or text == "gross profit" else []
        barred += _AFTER_TAX if text in PROFITS[:3] else ()
        barred += ["interest_expense", "interest_income", "nonoperating"] if text in PROFITS[:2] else []
        return meaning(concept) not in barred and says(concept, "income", "candidates")

    for text in PROFITS:
        if not (profit := finder.named(text)):
            continue
        found = finder.parts(profit, base, belongs)
        if found is not None and not passed:
            yield from revenues
        if found is None and skipped and (found := finder.parts(profit, skipped, belongs)) is not None:
            yield skipped
        if found is None and text != "profit before tax":
            skipped = profit
        else:
            yield from (*sorted(found or (), key=lambda one: meaning(one.concept) in _AFTER_TAX), base := profit)
            passed, skipped = [*passed, text], None


def _cash_flow(finder: _Finder, _: Notes) -> Iterator[Amount]:
    for activity in ("operating", "investing", "financing"):
        if not (whole := finder.named(f"net cash from {activity} activities")):
            continue
        if activity != "operating":
            yield from finder.parts(whole, None, _among(activity)) or ()
        for base in filter(None, map(finder.named, PROFITS[:1:-1]) if activity == "operating" else ()):
            if found := finder.parts(whole, base, lambda _: False):
                yield from (base, *found)
                break
        yield whole


def loose_lines(column: Column, beside: Sequence[Column], kind: Kind, notes: Notes) -> tuple[list[Line], float]:
    """The lines that were found, each total after its own, and how they are rounded."""
    find = {"position": _position, "income": _income, "cash_flow": _cash_flow}[kind]
    found = list(find(_Finder(column, beside, kind), notes))
    roundings = sorted(one.rounding for one in found if one.value) or [1]
    lines = [line for one in found for line in column.lines(one)]
    for line in lines if kind == "income" and "revenue" in notes else ():
        if line.place in notes["revenue"].place.split():
            line.wordings = ["revenue"]
        elif line.means("income") in ("revenue", "income", "other_revenue"):
            line.wordings = ["other income" if line.amount > 0 else "other operating expenses"]
    return lines, roundings[len(roundings) // 2]
