"""A formatted XLSX workbook. It holds values only, never a formula."""

import io
from collections.abc import Iterator, Sequence
from datetime import date, datetime
from itertools import groupby
from typing import Any

import xlsxwriter

from peerline.benchmarks.statistics import SMALL_SAMPLE, Statistics, fences
from peerline.catalogue import RATIOS
from peerline.catalogue.periods import BANGKOK, last_day
from peerline.catalogue.sectors import ALL, GROUPS, SECTORS
from peerline.catalogue.status import MARKERS, Status
from peerline.catalogue.wording import Language, amount, day_label, period_label
from peerline.engine.phrases import formula_in_words, label, phrase
from peerline.reports.export.extract import FIGURES, Extract, Table
from peerline.reports.export.words import say

_Cell = tuple[str | float | date | None, str]  # a value and the name of its style

_PROSE_WIDTH = 60
_FONT = {"font_name": "Tahoma", "font_size": 10}  # has Thai letters on Windows and macOS
_HEAD = {"bold": True, "font_color": "#FFFFFF", "bg_color": "#1F3A5F", "text_wrap": True, "valign": "bottom"}
_FIGURE = {"num_format": "#,##0.00"}
_STYLES: dict[str, dict[str, Any]] = {
    "title": {"bold": True, "font_size": 14},
    "text": {"num_format": "@"},  # stays text even when someone edits the cell
    "prose": {"text_wrap": True, "valign": "top"},
    "quiet": {"font_color": "#5F6B7A"},
    "caution": {"bold": True, "font_color": "#9A4A00"},
    "flag": {"font_color": "#9A4A00", "align": "right"},
    "id": {"font_color": "#5F6B7A", "num_format": "@", "indent": 1},
    "head": _HEAD,
    "id_head": _HEAD | {"indent": 1},
    "number_head": _HEAD | {"align": "right"},
    "section": {"bold": True, "bg_color": "#E6ECF4"},
    "count": {"num_format": "#,##0"},
    "seldom": {"num_format": '#,##0;;"–"', "align": "right"},
    "figure": _FIGURE,
    "median": _FIGURE | {"bold": True},
    "outlier": _FIGURE | {"bg_color": "#FDEBC8"},
    "reason": {"font_color": "#5F6B7A", "italic": True, "align": "right", "shrink": True},
    "day": {"num_format": "yyyy-mm-dd", "align": "left"},
}


def _moment(moment: datetime, language: Language) -> str:
    try:
        local = moment.astimezone(BANGKOK)
    except OverflowError:  # the first or last day of the calendar
        return moment.isoformat()
    return say("moment", language, day_label(local.date().isoformat(), language), f"{local:%H:%M:%S}")


def _title(found: Extract, language: Language) -> str:
    code = found.question.sector
    if sector := SECTORS.get(code):
        code = f"{sector.th if language == 'th' else sector.en} ({code})"
    return f"{say(ALL, language) if code == ALL else code} · {period_label(found.question.period, language)}"


def _cautions(found: Extract, language: Language) -> Iterator[str]:
    when, chosen = found.question.when, found.question.selection
    for key, moment in (("as_of", when.as_of), ("known_at", when.known_at)):
        if moment:
            yield say(key, language, _moment(moment, language))
    for key, limit in (("min_assets", chosen.min_assets), ("max_assets", chosen.max_assets)):
        if limit is not None:
            yield say(key, language, amount(limit), chosen.currency)
    if chosen.peers is not None:
        yield say("peers", language)
    if absent := found.absent():
        yield say("absent", language, ", ".join(absent))
    if chosen.rule == "exclusive":
        yield say("exclusive", language)


def _usual_range(statistics: Statistics) -> tuple[float, float]:
    if statistics["p25"] is None or statistics["p75"] is None:
        return -float("inf"), float("inf")
    low, high = fences(statistics["p25"], statistics["p75"])
    return float(low), float(high)


class _Sheet:
    """Is written from the top, a row at a time."""

    def __init__(self, page: Any, styles: dict[str, Any]) -> None:
        self.page, self._styles, self.row = page, styles, 0

    def add(self, *cells: _Cell) -> None:
        for column, (value, style) in enumerate(cells):
            self._put(column, value, self._styles[style])
        self.row += 1

    def _put(self, column: int, value: str | float | date | None, style: Any) -> None:
        # Never by `write`, which would turn a name into a formula or a link.
        if value is None:
            self.page.write_blank(self.row, column, None, style)
        elif isinstance(value, date):
            self.page.write_datetime(self.row, column, value, style)
        elif not isinstance(value, str):
            self.page.write_number(self.row, column, value, style)
        else:
            self.page.write_string(self.row, column, value, style)

    def head(self, columns: Sequence[tuple[str, str, int]], height: int, frozen: int) -> None:
        """Each column is a heading, its style and a width. The headings stay in view, and on each printed page."""
        for column, (_, _, width) in enumerate(columns):
            self.page.set_column(column, column, width)
        self.page.set_row(self.row, height)
        self.page.repeat_rows(self.row)
        self.add(*((heading, style) for heading, style, _ in columns))
        self.page.freeze_panes(self.row, frozen)


class _Writer:
    def __init__(self, book: Any, found: Extract, language: Language, now: datetime) -> None:
        self._book, self._found, self._language, self._now = book, found, language, now
        self._styles = {name: book.add_format(_FONT | style) for name, style in _STYLES.items()}
        self._ratios = found.benchmark["ratios"]
        self._reasons = {status: self._say(status) for status in MARKERS}

    def _say(self, key: str, *fills: object) -> str:
        return say(key, self._language, *fills)

    def _sheet(self, name: str) -> _Sheet:
        """Every sheet says what it is of, since it may be copied or printed alone."""
        found, language = self._found, self._language
        sheet = _Sheet(self._book.add_worksheet(self._say(name)), self._styles)
        sheet.page.hide_gridlines(2 if name == "notes" else 1)
        sheet.page.set_landscape()
        sheet.page.set_paper(9)  # A4
        if name != "issuers":
            sheet.page.fit_to_pages(1, 0)
        sheet.add((_title(found, language), "title"))
        group = GROUPS[found.question.group][language == "th"]
        sheet.add((self._say("about", group, len(found.peers), _moment(self._now, language)), "quiet"))
        for caution in _cautions(found, language):
            sheet.add((caution, "caution"))
        sheet.add()
        return sheet

    def benchmark(self) -> None:
        sheet = self._sheet("benchmark")
        columns = [
            (self._say("ratio"), "head", 56),
            (self._say("unit"), "head", 8),
            ("n", "number_head", 7),
            *((self._say(figure) if figure == "mean" else figure.upper(), "number_head", 11) for figure in FIGURES),
            (self._say("outliers"), "number_head", 11),
            *((self._say("excluded", reason), "number_head", 14) for reason in self._reasons.values()),
            (self._say("sample"), "number_head", 13),
            (self._say("ratio_id"), "id_head", 36),
        ]
        sheet.head(columns, 42, 1)
        for method, ratios in groupby(self._ratios, lambda ratio: RATIOS[ratio].method):
            sheet.add((self._say(method), "section"), *[(None, "section")] * (len(columns) - 1))
            for ratio in ratios:
                statistics = self._ratios[ratio]
                sheet.add(
                    (label(ratio, self._language), "text"),
                    (phrase(RATIOS[ratio].unit, self._language), "quiet"),
                    (statistics["n"], "count"),
                    *((statistics[figure], "median" if figure == "p50" else "figure") for figure in FIGURES),
                    (statistics["outliers"], "seldom"),
                    *((statistics["excluded"].get(status, 0), "seldom") for status in MARKERS),
                    (self._say("small_sample") if statistics["small_sample"] and statistics["n"] else None, "flag"),
                    (ratio, "id"),
                )

    def _value(self, value: float | Status | None, usual: tuple[float, float]) -> _Cell:
        if isinstance(value, str):
            return self._reasons[value], "reason"
        return value, "figure" if value is None or usual[0] <= value <= usual[1] else "outlier"

    def _heading(self, ratio: str) -> str:
        """With its set, since the sets share names such as debt to equity."""
        unit = phrase(RATIOS[ratio].unit, self._language)
        return f"{self._say(RATIOS[ratio].method)}: {label(ratio, self._language)} ({unit})"

    def issuers(self) -> None:
        sheet = self._sheet("issuers")
        widths = {"issuer": 14, "name": 52, "sector": 12, "month_end": 12, "currency": 10}
        columns = [(self._say(key), "head", width) for key, width in widths.items()]
        columns += [(self._say("total_assets"), "number_head", 22)]
        columns += [(self._heading(ratio), "number_head", 18) for ratio in self._ratios]
        columns += [(self._say("filing_id"), "id_head", 36)]
        sheet.page.repeat_columns(0)
        sheet.page.autofilter(sheet.row, 0, sheet.row + len(self._found.peers), len(columns) - 1)
        sheet.head(columns, 72, 1)
        usual = {ratio: _usual_range(statistics) for ratio, statistics in self._ratios.items()}
        for peer in self._found.peers:
            member = peer.member
            sheet.add(
                *((text, "text") for text in (member.issuer, peer.name(self._language), member.sector)),
                (last_day(member.end), "day"),
                (member.currency, "text"),
                (member.total_assets, "count"),
                *(self._value(peer.ratios.get(ratio), limits) for ratio, limits in usual.items()),
                (member.filing_id, "id"),
            )

    def notes(self) -> None:
        sheet = self._sheet("notes")
        for key in (self._found.question.selection.rule, "note_n", "note_outliers", "note_excluded", "note_small"):
            sheet.add((self._say(key, SMALL_SAMPLE), "text"))
        sheet.add()
        sheet.page.set_column(0, 2, _PROSE_WIDTH)
        sheet.add(*((self._say(key), "head") for key in ("ratio", "formula", "source")))
        for ratio in self._ratios:
            texts = self._heading(ratio), formula_in_words(ratio, self._language), RATIOS[ratio].source
            # Not every program fits a row to its wrapped text.
            sheet.page.set_row(sheet.row, 15 * (1 + max(map(len, texts)) // _PROSE_WIDTH))
            sheet.add(*((text, "prose") for text in texts))


def as_xlsx(found: Extract, tables: Sequence[Table], language: Language, now: datetime) -> bytes:
    file = io.BytesIO()
    with xlsxwriter.Workbook(file, {"in_memory": True}) as book:
        writer = _Writer(book, found, language, now)
        for table in tables:
            writer.benchmark() if table == "benchmark" else writer.issuers()
        writer.notes()
    return file.getvalue()
