"""The face statements of a report, from the tables that print them or the linkbases that list them."""

import re
from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Mapping
from functools import partial
from typing import NamedTuple

from lxml import etree

from peerline.readers.statements.printed import Kind, Line
from peerline.readers.statements.xbrl.columns import Amount, Column
from peerline.readers.statements.xbrl.concepts import is_total, wording
from peerline.readers.statements.xbrl.facts import Period, text_of
from peerline.readers.values import plain_text

# The totals by which each statement is known. It must have one of the first group.
_MARKS: dict[Kind, tuple[set[str], set[str]]] = {
    "position": (
        {"total assets"},
        {"total current assets", "total current liabilities", "total equity", "total liabilities and equity"},
    ),
    "income": (
        {"profit before tax", "operating profit", "income tax", "gross profit", "cost of sales"},
        {"net profit", "net profit attributable to the parent"},
    ),
    "cash_flow": (
        {"net cash from operating activities"},
        {"net cash from investing activities", "net cash from financing activities"},
    ),
}
_MOST_PAGES = 3
_MOST_ROWS = 400
_WORD = re.compile(r"[^\W\d_]{4}")
_NEGATIVE = re.compile(r"[-(−–][\s$€£¥]*$")


class Row(NamedTuple):
    label: str
    amounts: list[Amount]  # signed as printed


class Table(NamedTuple):
    amounts: list[Amount]
    rows: Callable[[Kind], Iterable[Row]]


def html_tables(amounts: Iterable[Amount]) -> list[Table]:
    found: dict[etree._Element, list[Amount]] = {}
    for one in amounts:
        if one.fact.element is not None and (table := _around(one.fact.element, "table")) is not None:
            found.setdefault(table, []).append(one)
    return [Table(within, partial(_html_rows, table, within)) for table, within in found.items()]


def _around(element: etree._Element, *tags: str) -> etree._Element | None:
    return next(element.iterancestors(*(f"{{*}}{tag}" for tag in tags)), None)


def _html_rows(table: etree._Element, amounts: list[Amount], _: Kind) -> Iterator[Row]:
    in_cell: dict[etree._Element | None, list[tuple[Amount, str]]] = {}
    for one in amounts:
        if (element := one.fact.element) is not None:
            in_cell.setdefault(_around(element, "td", "th"), []).append((one, plain_text(text_of(element))))
    for row in table.iter("{*}tr"):
        label, before, printed = "", "", list[Amount]()
        for cell in row:
            text = plain_text(text_of(cell))
            # A label may mention amounts of its own, such as an allowance.
            if _WORD.search(text) or (cell not in in_cell and not printed and not label and text[:1].isalpha()):
                label = label or text
            else:
                for one, digits in in_cell.get(cell, ()):
                    ahead = text.partition(digits)[0] if digits else ""
                    is_negative = _NEGATIVE.search(ahead) or (before.endswith("(") and not ahead)
                    # A loss is often printed without brackets.
                    is_negative = is_negative or (one.value < 0 and is_total(one.concept))
                    printed.append(one._replace(value=(-1 if is_negative else 1) * abs(one.value) + 0.0))
            before = text or before
        yield Row(label, printed)


def _marks(table: Table, period: Period) -> set[str | None]:
    return {wording(one.concept) for one in table.amounts if one.period == period and not one.members}


def face(tables: list[Table], kind: Kind, period: Period) -> list[Row]:
    """The rows of the table that has most of a statement's totals, and of those that go on with it."""
    needed, more = _MARKS[kind]
    marks = [_marks(table, period) for table in tables]
    best: tuple[int, list[Table]] = 0, []
    for at, own in enumerate(marks):
        if kind != "cash_flow" and not own.isdisjoint(_MARKS["cash_flow"][0]):
            continue
        # A company with no sales and no tax prints little but its loss.
        if own.isdisjoint(needed) and (kind != "income" or own.isdisjoint(more) or "total equity" in own):
            continue
        found, pages = own & (needed | more), [tables[at]]
        for table, next_marks in zip(tables[at + 1 : at + _MOST_PAGES], marks[at + 1 :], strict=False):
            if kind == "income" or next_marks.isdisjoint(more - found) or not next_marks.isdisjoint(needed):
                break
            if "total liabilities and equity" in found:
                break
            found, pages = found | (next_marks & more), [*pages, table]
        # The statements come before the notes that repeat them.
        if (rank := min(len(found), 3 if found & more else 2)) > max(best[0], kind == "position"):
            best = rank, pages
    return [row for table in best[1] for row in table.rows(kind) if row.label or row.amounts][:_MOST_ROWS]


def transcribe(rows: list[Row], period: Period, columns: Mapping[Period, Column]) -> tuple[list[Line], float]:
    """One column's lines, and how they are rounded."""
    # Where segments have columns of their own, a row without the whole entity's amount has none.
    has_segments = sum(len([one for one in row.amounts if one.period == period]) > 1 for row in rows) > len(rows) / 4
    cells = [
        {
            one.period: one
            for one in sorted(row.amounts, key=lambda one: not one.members)
            if not (has_segments and one.members)
        }
        for row in rows
    ]
    counts = Counter(other for cell in cells for other in cell)
    if counts[period] * 2 < max(counts.values(), default=1):
        return [], 0
    others = [other for other, count in counts.items() if other != period and count * 2 > counts[period]]
    column, heading = columns[period], ""
    lines: list[Line] = []
    for at, (row, cell) in enumerate(zip(rows, cells, strict=True)):
        if not row.amounts:
            heading = row.label
            if caption := column.vocabulary.meaning("caption", row.label):
                lines.append(Line(row.label, 0, "", column.vocabulary, [], caption=caption, blank=True, row=at))
        elif one := cell.get(period) or next((cell[other].times(0) for other in others if other in cell), None):
            is_wrapped = row.label[:1].islower() and at and not rows[at - 1].amounts
            made = column.lines(one, f"{heading} {row.label}" if is_wrapped else row.label, at + 0.5)
            for line in made:
                line.heading, line.blank = heading, period not in cell
                line.own = row.label if len(made) == 1 and line.place == str(one) else line.own
            # What a note splits off has no amounts in the other columns, so its first part stands in for the row.
            made[0].beside = tuple(cell[other].value if other in cell else 0 for other in others)
            lines += made
    roundings = Counter(cell[period].rounding for cell in cells if period in cell and cell[period].value)
    return lines, next(iter(roundings.most_common(1)), (1,))[0]
