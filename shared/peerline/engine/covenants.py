"""Tests the covenants that apply to a statement."""

import math
from functools import cached_property

import numpy as np

from peerline.catalogue import RATIO_INDEX
from peerline.catalogue.formula import Node
from peerline.catalogue.status import MISSING_INPUT, STATUSES, Floats, Status
from peerline.catalogue.wording import Language
from peerline.engine.covenant_terms import Terms, terms_for
from peerline.engine.doubts import Doubts
from peerline.engine.formulas import Evaluated, evaluate_formula
from peerline.engine.frame import Inputs
from peerline.engine.needs import RATIO_NEEDS
from peerline.engine.phrases import EXCHANGE_RATE, in_words, label, phrase
from peerline.engine.ratios import Ratios
from peerline.engine.remarks import missing_items, period_notes, restatement_notes
from peerline.engine.result_types import CovenantResult
from peerline.filings.fields import harmless
from peerline.filings.lasting import ends_by
from peerline.filings.statement import Listed

# A value on its limit in decimals meets it, whatever binary rounding says.
_ROUNDING = 1e-12

# Whether it is met, the headroom, and the reason where a plain comparison does not decide it.
Verdict = tuple[bool | None, float | None, str | None]


class Covenants:
    def __init__(self, ratios: Ratios, doubts: Doubts) -> None:
        self._ratios, self._doubts = ratios, doubts
        self._evaluated: dict[Node, Evaluated] = {}

    @cached_property
    def _scales(self) -> Floats:
        return np.array([subject.filing["scale"] for subject in self._ratios.frame.subjects])

    def of(self, subject: int, language: Language) -> list[CovenantResult]:
        return [self._test(listed, subject, language) for listed in self._ratios.frame.subjects[subject].covenants]

    def _evaluate(self, tree: Node) -> Evaluated:
        if (found := self._evaluated.get(tree)) is None:
            found = self._evaluated[tree] = evaluate_formula(tree, self._ratios.frame, self._ratios, self._scales)
        return found

    def _test(self, listed: Listed, subject: int, language: Language) -> CovenantResult:
        own, covenant = self._ratios.frame.subjects[subject], listed.terms
        currency = listed.filing["currency"]
        is_foreign = currency != own.filing["currency"]
        terms = terms_for(listed, own)
        found = self._evaluate(terms.tree)
        number, status = found.values.item(subject), STATUSES[found.status.item(subject)]
        value = None if math.isnan(number) else number
        missing, notes = self._remarks(found.inputs, subject, value is not None)

        verdict: Verdict
        if is_foreign and terms.has_amounts:
            value, status, missing, notes = None, "missing_input", [EXCHANGE_RATE], []
            verdict = None, None, phrase("other_currency", language, currency, own.filing["currency"])
        elif covenant.get("tested") == "yearly" and own.filing["quarter"] != 4:
            verdict = None, None, phrase("tested_yearly", language)
        elif value is None:
            verdict = None, None, _without_value(status, missing, found.too_large.item(subject), language)
        else:
            # One quarter's loss says nothing of twelve months, so too short a span goes before a negative denominator.
            verdict = _verdict("part_year" if found.part_year[subject] else status, value, terms, language)
        met, headroom, reason = verdict
        waiver, bond = covenant.get("waived_until"), covenant.get("bond")
        return {
            "name": harmless(covenant["name"], keep_lines=True),
            "formula": terms.formula,
            "formula_in_words": in_words(terms.tree, language),
            "min": terms.low,
            "max": terms.high,
            "value": value,
            "status": status,
            "headroom": headroom,
            "met": met,
            "waived": met is False and waiver is not None and ends_by(own, waiver),
            "reason": reason,
            "notes": notes,
            "missing": missing,
            "doubts": self._doubts.of_formula(terms.tree, subject, language),
            "bond": bond and harmless(bond),
            "until": covenant.get("until"),
            "tested": covenant.get("tested", "quarterly"),
            "waived_until": waiver,
        }

    def _remarks(self, own: Inputs, subject: int, has_value: bool) -> tuple[list[str], list[str]]:
        missing, calculated = [] if has_value else missing_items(own, subject), [own]
        for ratio in own.needs.ratios:
            inputs = Inputs(own.frame, RATIO_NEEDS[ratio]) if ratio in RATIO_NEEDS else None
            if self._ratios.status[RATIO_INDEX[ratio], subject] == MISSING_INPUT:
                missing += missing_items(inputs, subject) if inputs else [ratio]
            elif inputs and not self._ratios.is_reported[RATIO_INDEX[ratio], subject]:
                calculated.append(inputs)
        notes = [note for inputs in calculated for note in period_notes(inputs, subject, has_value)]
        notes += [note for inputs in calculated if has_value for note in restatement_notes(inputs, subject)]
        return list(dict.fromkeys(missing)), list(dict.fromkeys(notes))


def _without_value(status: Status, missing: list[str], too_large: bool, language: Language) -> str:
    if status == "missing_input":
        named = missing if language == "en" else [label(name, language) for name in missing]
        return phrase("unknown_inputs", language, ", ".join(named))
    return phrase("too_large" if too_large else "divides_by_zero", language)


def _verdict(status: Status, value: float, terms: Terms, language: Language) -> Verdict:
    if status == "not_meaningful":
        if terms.high is not None and value < 0:
            return False, None, phrase("no_upper_limit_met", language)
        return None, None, phrase("incomparable", language)
    if status == "part_year":
        return None, None, phrase("span_too_short", language)
    margins = [value - terms.low] if terms.low is not None else []
    margins += [terms.high - value] if terms.high is not None else []
    headroom = 0.0 if abs(min(margins)) <= _ROUNDING * abs(value) else min(margins)
    return headroom >= 0, headroom, None
