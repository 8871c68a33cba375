"""The values of a screen's own formulas, which no book holds."""

from collections.abc import Iterable, Sequence

import numpy as np

from peerline.benchmarks.cohorts import Book
from peerline.catalogue.formula import Node
from peerline.catalogue.status import MISSING_INPUT, Floats, Indexes
from peerline.engine.formulas import formula_values
from peerline.filings.entries import Entry
from peerline.reports.outcomes import histories_in
from peerline.reports.screen.question import ScreenQuestion


class OwnValues:
    """Is filled a few issuers at a time. One whose log never comes has `missing_input`."""

    def __init__(self, question: ScreenQuestion, cohort: Book) -> None:
        self._period, self._trees = question.period, question.own_trees
        self._slots = {member.issuer: slot for slot, member in enumerate(cohort)} if self._trees else {}
        self._values = np.full((len(self._trees), len(cohort)), np.nan)
        self._codes = np.full(self._values.shape, MISSING_INPUT)

    @property
    def issuers(self) -> list[str]:
        """Those whose logs are wanted."""
        return list(self._slots)

    def add(self, logs: Iterable[Sequence[Entry]]) -> None:
        if histories := histories_in(logs, self._period):
            slots = [self._slots[history[0].entry.issuer] for history in histories]
            for row, (values, codes) in enumerate(formula_values(histories, self._trees)):
                self._values[row, slots], self._codes[row, slots] = values, codes

    def of(self, tree: Node) -> tuple[Floats, Indexes]:
        """Its values and status codes, in the book's order."""
        row = self._trees.index(tree)
        return self._values[row], self._codes[row]
