"""A frame for issuers that file exactly as a model does, but for their amounts.

The period rules look only at which figures are known, so the model's routes serve them all.
"""

from functools import cached_property

import numpy as np

from peerline.catalogue.status import Floats, Indexes
from peerline.engine.frame import Frame, Routes
from peerline.engine.table import figures_of


def _repeated(places: Indexes, copies: int, step: int) -> Indexes:
    """Along the last axis, each time moved on by `step`."""
    moved = places[..., None, :] + step * np.arange(copies)[:, None]
    return moved.reshape(*places.shape[:-1], -1)


class _CopiedRoutes(Routes):
    def __init__(self, model: Routes, values: Floats, copies: int) -> None:
        self._model, self._values, self._copies = model, values, copies
        self._usual, self._choices, self._amounts = model._usual, {}, {}
        self.part_year, self.months = np.tile(model.part_year, copies), np.tile(model.months, copies)

    def choose(self, needed: int) -> Indexes:
        if needed not in self._choices:
            self._choices[needed] = _repeated(self._model.choose(needed), self._copies, len(self._model.routes))
        return self._choices[needed]

    def _copied(self, columns: Indexes, signs: Floats) -> tuple[Indexes, Floats]:
        width = self._values.shape[1] // self._copies
        return _repeated(columns, self._copies, width), np.tile(signs, self._copies)

    @cached_property
    def _now(self) -> tuple[Indexes, Floats]:
        return self._copied(*self._model._now)

    @cached_property
    def _earlier(self) -> tuple[Indexes, Floats]:
        return self._copied(*self._model._earlier)


class Copies(Frame):
    """It has what `Ratios` reads, and no more. Its arrays have the model's subjects once for each issuer."""

    def __init__(self, model: Frame, stated: Floats) -> None:
        """`stated` has, for each issuer in turn, the items of each statement of the model's table."""
        width = len(model.column_of)
        copies, values = len(stated) // width, figures_of(stated, {})
        self.subjects, self.copies = model.subjects, copies
        self.starts = _repeated(model.starts, copies, len(model.columns))
        self.closing = values[:, _repeated(model.columns[model.starts], copies, width)]
        self.views = {view: _CopiedRoutes(routes, values, copies) for view, routes in model.views.items()}
