"""The SEC key-ratio table of one issuer over several periods, for a bond factsheet."""

import csv
import io
import re
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from typing import Literal, NamedTuple

from peerline.catalogue.periods import period_order
from peerline.catalogue.wording import Language, day_label, period_label, rounded
from peerline.engine.phrases import phrase, regulator_name, remarks, unit_name
from peerline.engine.result_types import CovenantResult, IssuerRatios, RatioResult
from peerline.filings.fields import harmless
from peerline.reports.covenant_words import (
    limits_in_words,
    name_with_terms,
    places_for,
    verdict_in_words,
    without_covenants,
)
from peerline.reports.csv_text import csv_text

_WORDS = {
    "title": ("Key financial ratios", "อัตราส่วนทางการเงินที่สำคัญ"),
    "ratio": ("Ratio", "อัตราส่วนทางการเงิน"),
    "unit": ("Unit", "หน่วย"),
    "period_end": ("Period end", "วันสิ้นงวด"),
    "basis": ("Statements", "งบการเงิน"),
    "notes": ("Notes", "หมายเหตุ"),
    "covenants": ("Financial covenants", "ข้อกำหนดในการดำรงอัตราส่วนทางการเงิน"),
    "covenant": ("Covenant", "ข้อกำหนด"),
    "formula": ("Formula", "สูตรการคำนวณ"),
    "limit": ("Limit", "เกณฑ์"),
    "period": ("Period", "งวด"),
    "value": ("Value", "ค่าที่คำนวณได้"),
    "headroom": ("Headroom", "ส่วนต่างจากเกณฑ์"),
    "result": ("Result", "ผล"),
    "flags": ("Flags", "ข้อสังเกต"),
    "doubt": ("Doubtful: {}", "ตัวเลขน่าสงสัย: {}"),
}
_YEARS_SHOWN = 3

_MARKUP = re.compile(r"[\\`*_\[\]<>|&~#$]")


class _Number(NamedTuple):
    value: float | None
    notes: tuple[int, ...] = ()
    places: int = 2


_Row = list[str | _Number]


@dataclass
class _Section:
    title: str
    rows: list[_Row] = field(default_factory=list)  # the first is the header
    lines: list[str] = field(default_factory=list)


class _Sheet:
    """Builds the sections, and numbers each distinct note as it is first met."""

    def __init__(self, documents: Sequence[IssuerRatios], language: Language) -> None:
        self._documents, self._language = documents, language
        self._notes: dict[str, int] = {}

    def _word(self, key: str) -> str:
        return _WORDS[key][self._language == "th"]

    def _number(self, result: RatioResult | CovenantResult, places: int = 2) -> _Number:
        notes = [*remarks(result, self._language), *map(self._word("doubt").format, result["doubts"])]
        marks = [self._notes.setdefault(said, len(self._notes) + 1) for said in notes]
        return _Number(result["value"], tuple(marks), places)

    def _shown(self) -> Iterable[str]:
        """Every required ratio, and the SEC's optional ones where they have a value."""
        shown = [
            (ratio, result["required"])
            for document in reversed(self._documents)
            for ratio, result in document["ratios"].items()
            if ratio.startswith("sec.") and (result["required"] or result["value"] is not None)
        ]
        return dict.fromkeys(ratio for ratio, _ in sorted(shown, key=lambda pair: not pair[1]))

    def _ratios(self) -> _Section:
        documents, language = self._documents, self._language
        rows: list[_Row] = [
            [self._word("ratio"), self._word("unit"), *(period_label(d["period"], language) for d in documents)],
            [self._word("period_end"), "", *(day_label(d["period_end"], language) for d in documents)],
            [self._word("basis"), "", *(phrase(d["basis"], language) for d in documents)],
        ]
        for ratio in self._shown():
            # An issuer that changed its group lacks the ratio in some periods.
            cells: _Row = [self._number(d["ratios"][ratio]) if ratio in d["ratios"] else "" for d in documents]
            rows.append([regulator_name(ratio, language), unit_name(ratio, language), *cells])
        issuer, name = documents[-1]["issuer"], documents[-1]["name"]
        return _Section(f"{self._word('title')}: {f'{name} ({issuer})' if name else issuer}", rows)

    def _covenant(self, covenant: CovenantResult, period: str) -> _Row:
        places = places_for(covenant)
        return [
            name_with_terms(covenant, self._language),
            covenant["formula_in_words"],
            limits_in_words(covenant, self._language),
            period_label(period, self._language),
            self._number(covenant, places),
            _Number(covenant["headroom"], (), places),
            verdict_in_words(covenant, self._language),
        ]

    def _covenants(self) -> _Section:
        section, latest = _Section(self._word("covenants")), self._documents[-1]
        if rows := [self._covenant(c, d["period"]) for d in self._documents for c in d["covenants"]]:
            header = ("covenant", "formula", "limit", "period", "value", "headroom", "result")
            section.rows = [[self._word(key) for key in header], *rows]
        if not latest["covenants"]:
            when = f"{period_label(latest['period'], self._language)}: " if rows else ""
            section.lines = [when + without_covenants(latest, self._language)]
        return section

    def sections(self) -> list[_Section]:
        sections = [self._ratios(), self._covenants()]
        if self._notes:
            sections.append(_Section(self._word("notes"), lines=[f"({n}) {said}" for said, n in self._notes.items()]))
        # The latest period's alone; an earlier one's doubts and breaches stand in the tables.
        latest = self._documents[-1]
        if latest["flags"]:
            title = f"{self._word('flags')}: {period_label(latest['period'], self._language)}"
            sections.append(_Section(title, lines=[flag["text"] for flag in latest["flags"]]))
        return sections


def _marks(cell: _Number) -> str:
    return "".join(f"({number})" for number in cell.notes)


def _markdown_cell(cell: str | _Number) -> str:
    if isinstance(cell, str):
        return _MARKUP.sub(r"\\\g<0>", harmless(" ".join(cell.split())))
    return f"{'–' if cell.value is None else rounded(cell.value, cell.places)} {_marks(cell)}".rstrip()


def _markdown(sections: list[_Section]) -> str:
    blocks = []
    for index, section in enumerate(sections):
        blocks.append(f"{'###' if index else '##'} {_markdown_cell(section.title)}")
        if section.rows:
            rule = ["---:" if _has_numbers(column) else "---" for column in zip(*section.rows, strict=True)]
            header, *body = ([_markdown_cell(cell) for cell in row] for row in section.rows)
            blocks.append("\n".join(f"| {' | '.join(row)} |" for row in (header, rule, *body)))
        blocks += map(_markdown_cell, section.lines)
    return "\n\n".join(blocks) + "\n"


def _has_numbers(cells: Iterable[str | _Number]) -> bool:
    return any(isinstance(cell, _Number) for cell in cells)


def _csv_cell(cell: str | _Number) -> str:
    if isinstance(cell, str):
        return csv_text(cell)
    return "" if cell.value is None else rounded(cell.value, cell.places).replace(",", "")


def _csv_table(rows: list[_Row], notes: str) -> Iterator[list[str]]:
    """Numbers stay numbers, so the marks of their notes go in a last column, each with its column's name."""
    header = [_csv_cell(cell) for cell in rows[0]]
    yield [*header, notes]
    for row in rows[1:]:
        cells = zip(header, row, strict=True)
        marks = [f"{name}: {_marks(cell)}" for name, cell in cells if isinstance(cell, _Number) and cell.notes]
        yield [*map(_csv_cell, row), "; ".join(marks)]


def _csv(sections: list[_Section], notes: str) -> str:
    rows: list[list[str]] = []
    for section in sections:
        rows.append([csv_text(section.title)])
        rows += _csv_table(section.rows, notes) if section.rows else ()
        rows += [*([csv_text(line)] for line in section.lines), []]
    text = io.StringIO()
    csv.writer(text).writerows(rows[:-1])
    return text.getvalue()


def factsheet(documents: Sequence[IssuerRatios], form: Literal["markdown", "csv"], language: Language = "en") -> str:
    """The table, covenants and notes. A statement given as both a year and a quarter shows once, as the year.

    The documents must be in `language`.
    """
    if len({document["issuer"] for document in documents}) != 1:
        raise ValueError("a factsheet needs at least one period, and all of one issuer")
    ordered = sorted(documents, key=lambda document: (document["period_end"], "Q" not in document["period"]))
    sections = _Sheet(list({d["filing_id"]: d for d in ordered}.values()), language).sections()
    return _markdown(sections) if form == "markdown" else _csv(sections, _WORDS["notes"][language == "th"])


def usual_periods(periods: Iterable[str]) -> list[str]:
    """Of an issuer's periods, the last three years and the latest quarter, which may be the last year's own end."""
    ordered = sorted(periods, key=period_order)
    return [p for p in ordered if "Q" not in p][-_YEARS_SHOWN:] + [p for p in ordered if "Q" in p][-1:]
