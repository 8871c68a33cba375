"""Carries what is doubtful in a statement's figures to the values that rest on them."""

from collections.abc import Iterator
from functools import cached_property
from typing import NamedTuple

import numpy as np

from peerline.catalogue import RATIO_INDEX
from peerline.catalogue.formula import Node
from peerline.catalogue.items import ITEMS
from peerline.catalogue.wording import Language, Said, day_label, in_language
from peerline.engine.frame import Inputs
from peerline.engine.needs import RATIO_NEEDS, needs_of
from peerline.engine.phrases import phrase
from peerline.engine.ratios import Ratios
from peerline.engine.reliance import items_used
from peerline.engine.table import ROW
from peerline.filings.checks import SUSPICIOUS_JUMP, figure_doubts, outline_of, scale_doubt
from peerline.filings.fields import harmless
from peerline.filings.packed import SoundItems
from peerline.filings.statement import Layer, Statement


class Doubt(NamedTuple):
    text: Said
    about: frozenset[str]  # items and reported ratios


def _touches(layer: Layer, name: str, statement: Statement, is_named: bool) -> bool:
    """A doubt goes with the figure that its filing gave or lacks, and ends when another filing supplies it."""
    if supplier := statement.supplier(name):
        return supplier.body is layer.body
    return not layer.lent and (is_named or not layer.is_supplement)


def _doubts_in(statement: Statement) -> list[Doubt]:
    body = statement.body
    items, reported = body.get("items", {}), body.get("reported", {})
    checked = () if type(items) is SoundItems and not reported else figure_doubts(items, reported)
    found = [Doubt(text, frozenset(about)) for text, about in checked]
    for layer in statement.layers if statement.joined or "doubts" in body else ():
        for doubt in layer.body.get("doubts", ()):
            named = doubt["items"]
            figures = named or (*ITEMS, *layer.body.get("reported", ()))
            if about := frozenset(name for name in figures if _touches(layer, name, statement, bool(named))):
                found.append(Doubt(Said(harmless(doubt["text"]), harmless(doubt.get("text_th", ""))), about))
    return found


def _dated(text: Said, statement: Statement) -> Said:
    def said(language: Language) -> str:
        day = day_label(statement.body["period_end"], language)
        return phrase(
            "doubt_in", language, phrase("span", language, statement.months, day), in_language(text, language)
        )

    return Said(said("en"), said("th"))


class Doubts:
    """Of the subjects of one frame. Each is worked out when it is first asked for."""

    def __init__(self, ratios: Ratios) -> None:
        self._ratios, self._frame = ratios, ratios.frame
        self._of_statement: dict[Statement, list[Doubt]] = {}
        self._of_subject: dict[int, dict[int, list[Doubt]]] = {}

    @cached_property
    def _steady(self) -> list[bool]:
        """Whether total assets alone show that a history has no slip of scale."""
        assets, starts = self._frame.table.values[ROW["total_assets"], self._frame.columns], self._frame.starts
        steady = np.maximum.reduceat(assets, starts) < SUSPICIOUS_JUMP * np.minimum.reduceat(assets, starts)
        return steady.tolist()  # type: ignore[no-any-return]

    def _slips(self, subject: int) -> Iterator[tuple[int, Said]]:
        """The subject is the odd one if no other statement is of its size; otherwise those are that differ from it."""
        history = self._frame.histories[subject]
        own, *others = (outline_of(statement.filing, statement.body) for statement in history)
        compared = [scale_doubt(history[0].filing["scale"], own, other) for other in others]
        if [] not in compared:
            yield from ((0, text) for text in next(filter(None, compared), ()))
            return
        for position, other in enumerate(others, 1):
            yield from ((position, text) for text in scale_doubt(history[position].filing["scale"], other, own) or ())

    def by_position(self, subject: int) -> dict[int, list[Doubt]]:
        """For the statements in its history that have doubts, and that some period rule uses."""
        if (found := self._of_subject.get(subject)) is not None:
            return found
        history, used, found = self._frame.histories[subject], self._frame.plans[subject].positions, {}
        for position in used:
            if (doubts := self._of_statement.get(statement := history[position])) is None:
                doubts = self._of_statement[statement] = _doubts_in(statement)
            if doubts:
                found[position] = doubts
        if len(history) > 1 and not self._steady[subject]:
            for position, text in self._slips(subject):
                if position in used:
                    found[position] = [*found.get(position, ()), Doubt(text, frozenset(ITEMS))]
        for position in found.keys() - {0}:
            found[position] = [Doubt(_dated(text, history[position]), about) for text, about in found[position]]
        self._of_subject[subject] = found
        return found

    def _on(self, used: dict[int, frozenset[str]], subject: int, language: Language) -> list[str]:
        return [
            in_language(doubt.text, language)
            for position, doubts in self.by_position(subject).items()
            for doubt in doubts
            if not doubt.about.isdisjoint(used.get(position, ()))
        ]

    def of_ratio(self, ratio: str, subject: int, language: Language) -> list[str]:
        if not self.by_position(subject):
            return []
        calculated = ratio in RATIO_NEEDS and not self._ratios.is_reported[RATIO_INDEX[ratio], subject]
        used = items_used(Inputs(self._frame, RATIO_NEEDS[ratio]), subject) if calculated else {}
        used[0] = used.get(0, frozenset()) | {ratio}
        return list(dict.fromkeys(self._on(used, subject, language)))

    def of_formula(self, tree: Node, subject: int, language: Language) -> list[str]:
        if not self.by_position(subject):
            return []
        needs = needs_of(tree)
        found = self._on(items_used(Inputs(self._frame, needs), subject), subject, language)
        found += [doubt for ratio in needs.ratios for doubt in self.of_ratio(ratio, subject, language)]
        return list(dict.fromkeys(found))

    def of_filing(self, subject: int, language: Language) -> list[str]:
        """Those of the subject itself, and of its own comparatives."""
        history = self._frame.histories[subject]
        return list(
            dict.fromkeys(
                in_language(doubt.text, language)
                for position, doubts in self.by_position(subject).items()
                if position == 0 or any(layer.is_comparative for layer in history[position].layers)
                for doubt in doubts
            )
        )
