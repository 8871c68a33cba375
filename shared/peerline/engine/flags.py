"""What an analyst must see before any ratio, each in a sentence that gives its figures."""

from collections.abc import Iterator
from functools import cached_property

import numpy as np

from peerline.catalogue import FIGURES, RATIO_INDEX, RATIOS, ratios_for
from peerline.catalogue.formula import parse
from peerline.catalogue.periods import quarter_period, year_period
from peerline.catalogue.status import Floats
from peerline.catalogue.wording import Language, amount, day_label, period_label, rounded
from peerline.engine.doubts import Doubts
from peerline.engine.frame import Inputs
from peerline.engine.needs import needs_of
from peerline.engine.phrases import label, money, phrase
from peerline.engine.ratios import Ratios
from peerline.engine.result_types import CovenantResult, Flag, FlagCode
from peerline.engine.table import ROW
from peerline.filings.fields import harmless
from peerline.filings.statement import Statement

ONE_OFF_SHARE_OF_EBIT = 0.25
ONE_OFF_SHARE_OF_REVENUE = 0.02
NEAR_SHARE_OF_LIMIT = 0.1

# A figure that is on a threshold in decimals has not passed it.
_ROUNDING = 1e-12
_MOST_DOUBTS = 3
_EARNINGS = needs_of(parse("ebit + adjusted_ebit + revenue"))
_RANGED = [(ratio.id, ratio.good_range) for ratio in RATIOS.values() if ratio.good_range]


def _against_limit(covenant: CovenantResult, language: Language) -> tuple[float, str]:
    """The limit that matters, and the value beside it in words."""
    value, low, high, headroom = covenant["value"] or 0.0, covenant["min"], covenant["max"], covenant["headroom"]
    # With no headroom, a negative denominator has broken the upper limit.
    is_low = low is not None and (high is None or (headroom is not None and value - low < high - value))
    limit = (low if is_low else high) or 0.0
    # A narrow breach must not round to the limit itself.
    places = next((n for n in range(2, 13) if not headroom or abs(headroom) >= 10**-n), 12)
    text = phrase(
        "at_least" if is_low else "at_most", language, harmless(covenant["name"]), rounded(value, places), amount(limit)
    )
    if covenant["reason"]:
        text += f" ({covenant['reason']})"
    if covenant["waived"] and covenant["waived_until"]:
        text += phrase("waived_until", language, day_label(covenant["waived_until"], language))
    return limit, text


def _of_covenants(covenants: list[CovenantResult], language: Language) -> Iterator[tuple[FlagCode, str]]:
    breached, near = [], []
    for covenant in covenants:
        if covenant["met"] is not None:
            limit, text = _against_limit(covenant, language)
            if not covenant["met"]:
                breached.append(text)
            elif (covenant["headroom"] or 0) < (NEAR_SHARE_OF_LIMIT - _ROUNDING) * abs(limit):
                near.append(text)
    if breached:
        yield "covenant_breached", phrase("covenant_breached", language, "; ".join(breached))
    if near:
        yield "covenant_near", phrase("covenant_near", language, "; ".join(near))


def _unstated(own: Statement, annual: bool, language: Language) -> Iterator[tuple[FlagCode, str]]:
    length, before = 12 if annual else 3, own.before
    while before and (before.end // length == own.end // length or (annual and before.filing["quarter"] != 4)):
        before = before.before
    if not (before and before.covenants):
        return
    if any("covenants" in each.filing or "no_covenants" in each.filing for each in own.layers if not each.lent):
        return
    tested = {each.terms["name"] for each in own.covenants}
    gone = [terms["name"] for terms, _ in before.covenants if "until" not in terms and terms["name"] not in tested]
    if gone:
        period = period_label(year_period(before.end) if annual else quarter_period(before.end), language)
        yield "covenants_not_stated", phrase("covenants_not_stated", language, period, harmless(", ".join(gone)))


class Flags:
    """Of the subjects of one frame."""

    def __init__(self, ratios: Ratios, doubts: Doubts) -> None:
        self._ratios, self._frame, self._doubts = ratios, ratios.frame, doubts

    @cached_property
    def _one_offs(self) -> dict[int, tuple[int, float, float]]:
        """The months and both EBITs, over the year to date as the interest cover takes it."""
        inputs = Inputs(self._frame, _EARNINGS)
        ebit, adjusted, revenue = map(inputs.read, _EARNINGS.names)
        least: Floats = np.maximum(ONE_OFF_SHARE_OF_EBIT * np.abs(ebit), ONE_OFF_SHARE_OF_REVENUE * np.abs(revenue))
        months, flattered = inputs.months(), np.flatnonzero(ebit - adjusted > least * (1 + _ROUNDING)).tolist()
        return {at: (months.item(at), ebit.item(at), adjusted.item(at)) for at in flattered}

    def _is_worked_out(self, name: str, subject: int) -> bool:
        if name in RATIO_INDEX:
            return not np.isnan(self._ratios.values[RATIO_INDEX[name], subject])
        return bool(FIGURES[name].tree and self._frame.known(subject) >> ROW[name] & 1)

    def _found(
        self, subject: int, covenants: list[CovenantResult], annual: bool, language: Language
    ) -> Iterator[tuple[FlagCode, str]]:
        own = self._frame.subjects[subject]
        currency, applicable = own.filing["currency"], ratios_for(own.filing["group"], own.filing["special_purpose"])
        if (equity := self._frame.closing.item(ROW["total_equity"], subject)) < 0:
            yield "negative_equity", phrase("negative_equity", language, money(equity, currency, language))
        if subject in self._one_offs and "tris.ebit_margin" in applicable:
            months, ebit, adjusted = self._one_offs[subject]
            figures = (money(each, currency, language) for each in (ebit, adjusted, ebit - adjusted))
            yield "one_off_gains", phrase("one_off_gains", language, months, *figures)
        if covenants:
            yield from _of_covenants(covenants, language)
        yield from _unstated(own, annual, language)
        if dropped := [label(name, language) for name in own.dropped if not self._is_worked_out(name, subject)]:
            yield "figures_dropped", phrase("figures_dropped", language, ", ".join(dropped))
        if self._doubts.by_position(subject) and (doubts := self._doubts.of_filing(subject, language)):
            text = phrase("doubtful_figures", language, "; ".join(each.rstrip(".") for each in doubts[:_MOST_DOUBTS]))
            more = len(doubts) - _MOST_DOUBTS
            yield "doubtful_figures", text + (phrase("more_doubts", language, more) if more > 0 else "")
        for ratio, (low, high) in _RANGED:
            value = self._ratios.values.item(RATIO_INDEX[ratio], subject)
            if (value < low or value > high) and ratio in applicable:
                limits = amount(value), amount(low), amount(high)
                yield "outside_range", phrase("outside_range", language, label(ratio, language), *limits)

    def of(self, subject: int, covenants: list[CovenantResult], annual: bool, language: Language) -> list[Flag]:
        return [{"code": code, "text": text} for code, text in self._found(subject, covenants, annual, language)]
