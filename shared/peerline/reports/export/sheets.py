"""What every XLSX workbook shares. It holds values only, never a formula."""

import io
import os
from collections.abc import Iterable, Iterator, Sequence
from contextlib import nullcontext
from datetime import date, datetime
from tempfile import TemporaryDirectory
from typing import Any

import xlsxwriter

from peerline.benchmarks.statistics import Statistics
from peerline.catalogue.periods import BANGKOK
from peerline.catalogue.status import MARKERS
from peerline.catalogue.wording import Language, amount, day_label, period_label
from peerline.reports.export.extract import FIGURES, Question
from peerline.reports.export.formats import folder_prefix
from peerline.reports.export.words import say
from peerline.reports.screen.screening import ColumnStatistics

Cell = tuple[str | float | date | None, str]  # a value and the name of its style
Heading = tuple[str, str, int]  # with its style and its column's width

_ROWS_IN_MEMORY = 1000  # at 12 KB each; more go through temporary files
_LONGEST_CELL = 32_767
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


def _moment_in_words(moment: datetime, language: Language) -> str:
    try:
        local = moment.astimezone(BANGKOK)
    except OverflowError:  # the first or last day of the calendar
        return moment.isoformat()
    return say("moment", language, day_label(local.date().isoformat(), language), f"{local:%H:%M:%S}")


def cautions(question: Question, absent: Sequence[str], language: Language) -> Iterator[str]:
    """How a file differs from the whole cohort as it stands today."""
    when, chosen = question.when, question.selection
    for key, moment in (("as_of", when.as_of), ("known_at", when.known_at)):
        if moment:
            yield say(key, language, _moment_in_words(moment, language))
    for key, limit in (("min_assets", chosen.min_assets), ("max_assets", chosen.max_assets)):
        if limit is not None:
            yield say(key, language, amount(limit), chosen.currency)
    if chosen.peers is not None:
        yield say("peers", language)
    if question.same_as:
        yield say("same_as", language, ", ".join(period_label(period, language) for period in question.same_as))
    for key, issuers in (("absent", absent), ("damaged", question.damaged)):
        if issuers:
            yield say(key, language, ", ".join(issuers))
    if chosen.rule == "exclusive":
        yield say("exclusive", language)


def statistics_headings(language: Language) -> list[Heading]:
    return [
        ("n", "number_head", 7),
        *((say(figure, language) if figure == "mean" else figure.upper(), "number_head", 11) for figure in FIGURES),
        (say("outliers", language), "number_head", 11),
        *((say("excluded", language, say(status, language)), "number_head", 14) for status in MARKERS),
        (say("sample", language), "number_head", 13),
    ]


def statistics_cells(statistics: Statistics | ColumnStatistics, language: Language) -> list[Cell]:
    return [
        (statistics["n"], "count"),
        *((statistics[figure], "median" if figure == "p50" else "figure") for figure in FIGURES),
        (statistics["outliers"], "seldom"),
        *((statistics["excluded"].get(status, 0), "seldom") for status in MARKERS),
        (say("small_sample", language) if statistics["small_sample"] and statistics["n"] else None, "flag"),
    ]


class Sheet:
    """Is written from the top, a row at a time."""

    def __init__(self, page: Any, styles: dict[str, Any]) -> None:
        self.page, self._styles, self.row = page, styles, 0

    def add(self, *cells: Cell) -> None:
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
            self.page.write_string(self.row, column, value[:_LONGEST_CELL], style)

    def head(self, columns: Sequence[Heading], height: int, frozen: int) -> None:
        """The headings stay in view, and on each printed page."""
        for column, (_, _, width) in enumerate(columns):
            self.page.set_column(column, column, width)
        self.page.set_row(self.row, height)
        self.page.repeat_rows(self.row)
        self.add(*((heading, style) for heading, style, _ in columns))
        self.page.freeze_panes(self.row, frozen)

    def section(self, title: str, width: int) -> None:
        self.add((title, "section"), *[(None, "section")] * (width - 1))


class Workbook:
    def __init__(self, language: Language, now: datetime, rows: int = 0) -> None:
        self._file, self._language, self._now = io.BytesIO(), language, now
        self._folder = TemporaryDirectory(prefix=folder_prefix(os.getpid())) if rows > _ROWS_IN_MEMORY else None
        options = {"constant_memory": True, "tmpdir": self._folder.name} if self._folder else {"in_memory": True}
        self._book = xlsxwriter.Workbook(self._file, options)
        self._styles = {name: self._book.add_format(_FONT | style) for name, style in _STYLES.items()}

    def sheet(self, name: str, title: str, group: str, issuers: int, said: Iterable[str], wide: bool = False) -> Sheet:
        """Every sheet says what it is of, since it may be copied or printed alone."""
        sheet = Sheet(self._book.add_worksheet(name), self._styles)
        sheet.page.hide_gridlines(1)
        sheet.page.set_landscape()
        sheet.page.set_paper(9)  # A4
        if not wide:
            sheet.page.fit_to_pages(1, 0)
        sheet.add((title, "title"))
        sheet.add((say("about", self._language, group, issuers, _moment_in_words(self._now, self._language)), "quiet"))
        for caution in said:
            sheet.add((caution, "caution"))
        sheet.add()
        return sheet

    def content(self) -> bytes:
        with self._folder or nullcontext():
            self._book.close()
        return self._file.getvalue()
