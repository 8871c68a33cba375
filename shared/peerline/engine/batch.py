"""Many statements calculated together. Whatever the books do not need is worked out only when someone reads it."""

from collections.abc import Hashable, Sequence
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from peerline.catalogue import RATIO_INDEX, RATIOS, is_required
from peerline.catalogue.status import STATUSES, Floats, Status, with_nulls
from peerline.catalogue.wording import Language
from peerline.engine.adjust import assumes_equity_content
from peerline.engine.covenants import Covenants
from peerline.engine.doubts import Doubts
from peerline.engine.flags import Flags
from peerline.engine.frame import Frame, Inputs
from peerline.engine.needs import RATIO_NEEDS
from peerline.engine.previous import CHANGES, Previous
from peerline.engine.ratios import Ratios
from peerline.engine.remarks import missing_items, period_notes, restatement_notes, restates
from peerline.engine.result_types import RatioResult, Source
from peerline.filings.statement import Statement

# A reported value differs from ours if by more than this, plus this share of itself.
_TOLERANCE = 0.005
_NO_VALUES, _NO_CHANGES = np.full(len(RATIOS), np.nan), np.full(len(RATIOS), CHANGES.index(None))


class Remarks(NamedTuple):
    """The part of a result that is the same for all statements that are alike."""

    status: Status
    source: Source | None
    required: bool
    notes: list[str]
    missing: list[str]


def cases_of(ratios: Ratios) -> NDArray[np.int16]:
    """Subjects × ratios: a number for the ratio, and for all in its value that its remarks depend on."""
    rows = np.arange(len(RATIOS))[:, None]
    cases = (rows * len(STATUSES) + ratios.status) * 4 + ratios.is_reported * 2 + ratios.negative_denominator
    return np.ascontiguousarray(cases.T, np.int16)


def remarks_on(frame: Frame, subject: int, ratio: str, case: int, sector: str) -> Remarks:
    """On a value of that case, for a statement like this subject in that sector."""
    status, is_reported, is_negative = STATUSES[case // 4 % len(STATUSES)], case & 2, case & 1
    filing, has_value = frame.subjects[subject].filing, status not in ("missing_input", "zero_denominator")
    required = is_required(ratio, filing["group"], sector)
    inputs = Inputs(frame, RATIO_NEEDS[ratio]) if ratio in RATIO_NEEDS else None
    notes = period_notes(inputs, subject, has_value) if inputs and not is_reported else []
    if has_value and is_negative and status != "not_meaningful":
        notes.append("negative_denominator")
    if not has_value and required and filing["foreign"]:
        notes.append("foreign_exempt")
    if status == "missing_input":
        return Remarks(status, None, required, notes, missing_items(inputs, subject) if inputs else [ratio])
    return Remarks(status, "reported" if is_reported else "calculated", required, notes, [])


class Batch:
    def __init__(self, histories: Sequence[Sequence[Statement]]) -> None:
        self.frame = Frame(histories)
        self.ratios = Ratios(self.frame)
        self.doubts = Doubts(self.ratios)
        self.covenants = Covenants(self.ratios, self.doubts)
        self.flags = Flags(self.ratios, self.doubts)
        self._remarks: dict[Hashable, dict[int, Remarks]] = {}

    @cached_property
    def values(self) -> Floats:
        """Subjects × ratios."""
        return np.ascontiguousarray(self.ratios.values.T)

    @cached_property
    def _previous(self) -> Previous:
        return Previous(self.ratios)

    @cached_property
    def _cases(self) -> NDArray[np.int16]:
        return cases_of(self.ratios)

    @cached_property
    def _adjusted(self) -> list[int]:
        """For each place in the frame's histories, how its statement is adjusted."""
        kinds = [("adjustments" in each.body) + 2 * assumes_equity_content(each) for each in self.frame.column_of]
        return np.array(kinds)[self.frame.columns].tolist()  # type: ignore[no-any-return]

    def _alike(self, subject: int) -> Hashable:
        """All in a statement's history that its remarks depend on."""
        own, shape, start = self.frame.subjects[subject], self.frame.shapes[subject], self.frame.starts.item(subject)
        kind = own.filing["group"], own.filing["sector"] == "PROP", own.filing["foreign"]
        return self.frame.plans[subject], own.end, kind, *self._adjusted[start : start + len(shape)]

    def _is_restated(self, subject: int) -> bool:
        history = self.frame.histories[subject]
        return bool(history[0].joined or "comparatives" in history[0].body) and any(map(restates, history))

    def likeness(self, subject: int) -> Hashable | None:
        own = self.frame.subjects[subject]
        if self._is_restated(subject) or "reported" in own.body or self.doubts.by_position(subject):
            return None
        return self._alike(subject), own.filing["special_purpose"], self._cases[subject].tobytes()

    def varying(self, subject: int, annual: bool | None) -> dict[str, NDArray[Any]]:
        if annual is None:
            return {"value": self.values[subject], "previous": _NO_VALUES, "change": _NO_CHANGES}
        previous, changes = self._previous.of(annual)
        return {"value": self.values[subject], "previous": previous[subject], "change": changes[subject]}

    def results(
        self, subject: int, wanted: Sequence[str], annual: bool | None, language: Language
    ) -> dict[str, RatioResult]:
        """Without standings. `annual` says whether the period is a year; None spares last year's."""
        known = self._remarks.setdefault(self._alike(subject), {})
        cases = self._cases[subject].tolist()
        values, previous, changes = map(with_nulls, self.varying(subject, annual).values())
        results: dict[str, RatioResult] = {}
        for ratio in wanted:
            row = RATIO_INDEX[ratio]
            if (case := cases[row]) not in known:
                known[case] = remarks_on(
                    self.frame, subject, ratio, case, self.frame.subjects[subject].filing["sector"]
                )
            status, source, required, notes, missing = known[case]
            results[ratio] = {
                "value": values[row],
                "status": status,
                "source": source,
                "required": required,
                "notes": [*notes] if notes else [],
                "missing": [*missing] if missing else [],
                "reported_value": None,
                "standing": None,
                "previous": previous[row],
                "change": CHANGES[changes[row]],
                "doubts": [],
            }
        self._add_particulars(subject, results, language)
        return results

    def _add_particulars(self, subject: int, results: dict[str, RatioResult], language: Language) -> None:
        own = self.frame.subjects[subject]
        if self._is_restated(subject):
            for ratio, result in results.items():
                if result["source"] == "calculated" and result["value"] is not None:
                    result["notes"] += restatement_notes(Inputs(self.frame, RATIO_NEEDS[ratio]), subject)
        for ratio, reported in own.body.get("reported", {}).items():
            if ratio in results:
                results[ratio]["reported_value"], value = reported, results[ratio]["value"]
                if value is not None and abs(value - reported) > _TOLERANCE + _TOLERANCE * abs(reported):
                    results[ratio]["notes"].append("differs_from_reported")
        if self.doubts.by_position(subject):
            for ratio, result in results.items():
                result["doubts"] = self.doubts.of_ratio(ratio, subject, language)
