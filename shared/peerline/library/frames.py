"""Results as long tables: one row for each ratio of each issuer and period, or of each cohort."""

from collections.abc import Callable, Hashable, Iterable, Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np

from peerline.benchmarks.documents import outcomes_by_period
from peerline.benchmarks.statistics import MARKS, Benchmark
from peerline.catalogue import RATIO_INDEX, RATIOS, is_required, ratios_for
from peerline.catalogue.periods import LATEST, period_order
from peerline.catalogue.status import MARKERS, Floats, Indexes
from peerline.catalogue.wording import Language
from peerline.engine.batch import cases_of, remarks_on
from peerline.engine.outcome import Outcome
from peerline.library.alike import Alike
from peerline.library.backends import Backend, Column, frame_of
from peerline.library.logs import Logs

Schema = Mapping[str, type]
Text = Callable[[str], str] | None

_LINE: Schema = dict.fromkeys(("issuer", "period", "group", "sector"), str)
_REMARK: Schema = {
    **dict.fromkeys(("ratio", "status", "source"), str),
    "required": bool,
    **dict.fromkeys(("missing", "notes", "doubts"), str),
}
_FIRST = ("issuer", "period", "ratio", "value", "status")
_FIGURES = (*(f"p{mark}" for mark in MARKS), "mean", "sd")
_BENCHMARK: Schema = {
    **dict.fromkeys(("group", "sector", "period", "ratio"), str),
    "n": int,
    **dict.fromkeys(_FIGURES, float),
    "outliers": int,
    "small_sample": bool,
    **dict.fromkeys(("issuers", *MARKERS), int),
}
_NOT_APPLICABLE = -1


def _columns(
    rows: Sequence[Sequence[Any]], schema: Schema, text: Text, places: Indexes | None = None
) -> dict[str, Column]:
    columns = {}
    for at, (name, kind) in enumerate(schema.items()):
        cells = [row[at] for row in rows]
        if text and kind is str:
            cells = [cell and text(cell) for cell in cells]
        columns[name] = Column(kind, cells, places)
    return columns


class _Part(NamedTuple):
    lines: list[tuple[str, str, str, str]]
    values: Floats  # lines × the catalogue's ratios
    remarks: Indexes  # likewise


class _Remarks(dict[tuple[Any, ...], int]):
    """Numbers all that a row says beside its value. A few hundred of those serve millions of rows."""

    def number(self, ratio: str, status: str, source: str | None, required: bool, *lists: Iterable[str]) -> int:
        key = ratio, status, source, required, *("; ".join(each) or None for each in lists)
        return self.setdefault(key, len(self))


def _of_outcomes(
    outcomes: list[tuple[Outcome, str]], remarks: _Remarks, known: dict[Hashable, list[int]], language: Language
) -> _Part:
    lines, numbers = [], []
    for outcome, period in outcomes:
        likeness, own = outcome.likeness(), outcome.statement
        if likeness is None or (found := known.get(likeness)) is None:
            found = known[likeness] = [_NOT_APPLICABLE] * len(RATIOS)
            for ratio, r in outcome.document(period, language)["ratios"].items():
                said = r["status"], r["source"], r["required"]
                found[RATIO_INDEX[ratio]] = remarks.number(ratio, *said, r["missing"], r["notes"], r["doubts"])
        lines.append((own.entry.issuer, period, own.filing["group"], own.filing["sector"]))
        numbers.append(found)
    values = np.array([outcome.varying(period)["value"] for outcome, period in outcomes], float)
    return _Part(lines, values, np.array(numbers))


def _of_alike(group: Alike, remarks: _Remarks) -> Iterable[_Part]:
    parts = [(each.values.T, cases_of(each)) for each in group.calculated()]
    values, cases = (np.concatenate(part) for part in zip(*parts, strict=True))
    for period, subject in group.subjects.items():
        if period == LATEST:
            continue
        filing, own = group.frame.subjects[subject].filing, slice(subject, None, len(group.filings))
        sectors = [group.identities[who]["sector"] for who in group.who[:, group.filings[subject]].tolist()]
        ids = ratios_for(filing["group"], filing["special_purpose"])
        # Sectors that require the same ratios have the same remarks.
        kinds = {sector: tuple(is_required(ratio, filing["group"], sector) for ratio in ids) for sector in {*sectors}}
        examples = list({kind: sector for sector, kind in kinds.items()}.values())
        places = {sector: [kinds[each] for each in examples].index(kind) for sector, kind in kinds.items()}
        keys = cases[own].astype(np.intp) * len(examples) + np.array([places[sector] for sector in sectors])[:, None]
        numbers = np.full(keys.max() + 1, _NOT_APPLICABLE)
        ratio_of = np.full(len(numbers), -1, np.int16)
        ratio_of[keys] = np.arange(len(RATIOS))
        for key in np.flatnonzero(ratio_of >= 0).tolist():
            if (ratio := [*RATIOS][ratio_of[key]]) in ids:
                case, example = divmod(key, len(examples))
                r = remarks_on(group.frame, subject, ratio, case, examples[example])
                numbers[key] = remarks.number(ratio, r.status, r.source, r.required, r.missing, r.notes, ())
        lines = [
            (issuer, period, filing["group"], sector) for issuer, sector in zip(group.issuers, sectors, strict=True)
        ]
        yield _Part(lines, values[own], numbers[keys])


def ratios_frame(logs: Logs, backend: Backend, language: Language, text: Text = None) -> Any:
    """By issuer, period and the catalogue's order. `text` is applied to each text."""
    remarks, known = _Remarks(), dict[Hashable, list[int]]()
    parts = [_Part([], np.empty((0, len(RATIOS))), np.empty((0, len(RATIOS)), np.intp))]
    parts += [_of_outcomes(some, remarks, known, language) for some in outcomes_by_period(logs.held.values())]
    parts += [part for group in logs.alike for part in _of_alike(group, remarks)]
    lines = [line for part in parts for line in part.lines]
    issuers = {issuer: rank for rank, issuer in enumerate(logs.issuers())}
    periods = {period: rank for rank, period in enumerate(sorted({line[1] for line in lines}, key=period_order))}
    order = np.argsort([issuers[line[0]] * len(periods) + periods[line[1]] for line in lines]).astype(np.intp)

    numbers = np.concatenate([part.remarks for part in parts])[order]
    applies = numbers != _NOT_APPLICABLE
    values = np.concatenate([part.values for part in parts])[order][applies]
    columns = {
        "value": Column(float, values),
        **_columns(lines, _LINE, text, np.repeat(order, applies.sum(axis=1))),
        **_columns(list(remarks), _REMARK, text, numbers[applies]),
    }
    return frame_of({name: columns[name] for name in (*_FIRST, *_LINE, *_REMARK)}, backend)


def benchmarks_frame(benchmarks: Iterable[Benchmark], backend: Backend, text: Text = None) -> Any:
    rows = []
    for benchmark in benchmarks:
        cohort: dict[str, Any] = dict(benchmark)
        for ratio, statistics in benchmark["ratios"].items():
            cells: dict[Any, Any] = {**cohort, "ratio": ratio, **statistics, **statistics["excluded"]}
            rows.append([cells.get(name, 0) for name in _BENCHMARK])
    return frame_of(_columns(rows, _BENCHMARK, text), backend)
