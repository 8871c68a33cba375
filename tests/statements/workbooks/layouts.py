"""A seeded generator of statement workbooks: an invented company, laid out in one of the ways that issuers use."""

from calendar import monthrange
from collections import defaultdict
from dataclasses import dataclass
from datetime import date
from random import Random

from tests.statements.workbooks import companies
from tests.statements.workbooks.files import Grid, xls, xlsx, zipped

THAI_MONTHS = {3: "มีนาคม", 6: "มิถุนายน", 9: "กันยายน", 12: "ธันวาคม"}
WORDS = {
    "company": ("บริษัท สมมติ จำกัด (มหาชน)", "Invented Public Company Limited"),
    "position": ("งบฐานะการเงิน;งบแสดงฐานะการเงิน;งบดุล", "Statement of financial position;BALANCE SHEETS"),
    "income": ("งบกำไรขาดทุนเบ็ดเสร็จ;งบกำไรขาดทุน", "Statements of comprehensive income;Income statement"),
    "cash_flow": ("งบกระแสเงินสด", "Statement of cash flows;Cash flow statements"),
    "continued": (" (ต่อ)", " (continued); (Cont'd)"),
    "consolidated": ("งบการเงินรวม;ข้อมูลทางการเงินรวม", "Consolidated financial statements;Consolidated"),
    "equity_method": ("งบการเงินที่แสดงเงินลงทุนตามวิธีส่วนได้เสีย",
                      "Financial statements in which the equity method is applied"),
    "separate": ("งบการเงินเฉพาะกิจการ;งบการเงินเฉพาะบริษัท", "Separate financial information;The Company only"),
    "note": ("หมายเหตุ", "Note;Notes"),
    "unaudited": ("(ยังไม่ได้ตรวจสอบ แต่สอบทานแล้ว)", "(Unaudited but reviewed)"),
    "footer": ("หมายเหตุประกอบงบการเงินเป็นส่วนหนึ่งของงบการเงินนี้", "The notes are an integral part of these."),
    0: ("ณ วันที่", "As at;As of"),
    3: ("สำหรับงวดสามเดือนสิ้นสุดวันที่;สำหรับงวด 3 เดือน สิ้นสุดวันที่", "For the three-month period ended;Three months ended"),
    6: ("สำหรับงวดหกเดือนสิ้นสุดวันที่;สำหรับรอบระยะเวลาหกเดือนสิ้นสุดวันที่", "For the six-month periods ended"),
    9: ("สำหรับงวดเก้าเดือนสิ้นสุดวันที่", "For the nine-month period ended;For the 9 months ended"),
    12: ("สำหรับปีสิ้นสุดวันที่", "For the year ended;Year ended"),
    1.0: ("(หน่วย: บาท);บาท", "(Unit: Baht);Baht"),
    1e3: ("(หน่วย : พันบาท);พันบาท", "(in thousand Baht);Baht'000"),
    1e6: ("หน่วย: ล้านบาท", "(Unit: Million Baht)"),
}  # fmt: skip


@dataclass(frozen=True)
class Column:
    basis: str
    months: int
    end: date
    amounts: list


def _before(end, months):
    year, month = divmod(end.year * 12 + end.month - 1 - months, 12)
    return date(year, month + 1, monthrange(year, month + 1)[1])


class Workbook:
    """`file` is the workbook, and `expected[basis][period_end]` the items that are not zero."""

    def __init__(self, seed):
        random = self.random = Random(seed)
        pick = random.choice
        self.language, self.group = pick(["th", "en"]), pick(companies.GROUPS)
        self.words = {key: pick(both[self.language == "en"].split(";")) for key, both in WORDS.items()}
        self.months, self.scale = pick([3, 6, 9, 12]), pick([1.0, 1e3, 1e6])
        self.end = _before(date(2024, 12, 31), 3 * random.randrange(8))
        self.bases = pick([["consolidated", "separate"]] * 3 + [["separate"], ["equity_method", "separate"]])
        self.indent, self.step = pick(["spaces", "columns", "none"]), pick([1, 2, 2])
        self.first, self.centred = pick([5, 6, 8]), pick([0, 1])
        self.dates = pick(["in title", "stacked", "whole", "cells"])
        self.unit_place, self.costs = pick(["left", "right", "columns"]), pick(["brackets", "plain", "plain in blocks"])
        self.nil, self.as_text = pick([0, "-", " - ", ""]), random.random() < 0.15
        self.has_workings, self.has_leftovers = random.random() < 0.3, random.random() < 0.3
        self.month_first, self.page_rows = pick([False, True]), pick([18, 30, 99])
        self.caption_in_heading = pick([False, True])
        self.expected = {basis: defaultdict(dict) for basis in self.bases}
        self.grids = []
        one_sheet = random.random() < 0.3
        for kind, lines in companies.entries(random, self.group, self.language).items():
            for columns in self._tables(kind, lines):
                if not (one_sheet and self.grids):
                    self.grids.append(Grid(pick(["Sheet", "งบ ", "FS-"]) + str(len(self.grids))))
                self._statement(self.grids[-1], kind, lines, columns)
        if self.has_leftovers:
            self._leave_leftovers()
        self.file = pick([xlsx, xls])(*self.grids)
        if random.random() < 0.2:
            self.file = zipped(self.file)

    def _tables(self, kind, lines):
        """The columns of each table in which a statement is printed."""
        ends = [self.end, _before(self.end, self.months if kind == "position" else 12)]
        spans = [0] if kind == "position" else [3, self.months] if kind == "income" and 3 < self.months < 12 else []
        spans = spans or [self.months]
        columns = [
            Column(basis, months, end, companies.amounts(self.random, lines))
            for basis in self.bases
            for months in spans
            for end in ends
        ]
        for column in columns:
            if column.months == spans[-1]:
                self.expected[column.basis][column.end.isoformat()] |= companies.items(lines, column.amounts)
        split = self.random.choice(["months", "months", "basis", None])
        tables = defaultdict(list)
        for column in columns:
            tables[split and getattr(column, split)].append(column)
        return tables.values()

    def _day(self, day):
        if self.language == "th":
            return f"{day.day} {THAI_MONTHS[day.month]}"
        return f"{day:%B} {day.day}," if self.month_first else f"{day.day} {day:%B}"

    def _year(self, day):
        return day.year + 543 * (self.language == "th")

    def _heading(self, title, columns):
        places = {self.first + turn * self.step: column for turn, column in enumerate(columns)}
        spans = {column.months for column in columns}
        rows = [{0: self.words["company"]}, {0: title}]
        in_title = self.dates == "in title" and len(spans) == 1
        if in_title:
            rows.append({0: f"{self.words[columns[0].months]} {self._day(self.end)} {self._year(self.end)}"})
        if self.months != 12:
            rows.append({max(places): self.words["unaudited"]})
        if self.unit_place != "columns":
            rows.append({0 if self.unit_place == "left" else max(places): self.words[self.scale]})

        def over(key, text):
            runs = defaultdict(list)
            for at, column in places.items():
                runs[key(column)].append(at)
            return {run[0] + self.centred * (run[-1] - run[0]) // 2: text(places[run[0]]) for run in runs.values()}

        if len(self.bases) > 1:
            rows.append(over(lambda one: one.basis, lambda one: self.words[one.basis]))
        if spans != {0} and not in_title:
            rows.append(over(lambda one: (one.basis, one.months), lambda one: self.words[one.months]))
        periods = {at: self._year(one.end) for at, one in places.items()}
        if self.dates == "whole":
            periods = {at: f"{self._day(one.end)} {self._year(one.end)}" for at, one in places.items()}
        elif self.dates == "cells":
            periods = {at: one.end for at, one in places.items()}
        elif not in_title or columns[0].end.month != columns[1].end.month:
            rows.append(over(lambda one: (one.basis, one.months, one.end.month), lambda one: self._day(one.end)))
        rows.append({self.first - 1: self.words["note"], **periods})
        if self.unit_place == "columns":
            rows.append(dict.fromkeys(places, self.words[self.scale]))
        if self.has_workings:
            row, at = self.random.choice(rows[2:]), max(places) + self.step + 3
            row |= {at: "rate", at + 1: 33.5, at + 2: 34.1}
        return rows

    def _statement(self, grid, kind, lines, columns):
        grid.rows += self._heading(self.words[kind], columns)
        top, caption, in_block = len(grid.rows), None, False
        for turn, line in enumerate(lines):
            if line.sign == "!":
                continue
            if len(grid.rows) - top > self.page_rows and caption is None:
                grid.rows += [{}, {0: self.words["footer"], self.first + self.step: turn}, {2: "- 4 -"}]
                grid.rows += self._heading(self.words[kind] + self.words["continued"], columns)
                top = len(grid.rows)
            caption = line if line.sign == "#" else None
            in_block = bool(caption) or (in_block and line.sign != ">")
            is_cost = line.sign[0] == "-" or (line.sign == "=" and lines[turn - 1].sign[0] == "-")
            is_plain = self.costs == "plain" or (self.costs == "plain in blocks" and in_block)
            sign = -1 if kind == "income" and is_cost and is_plain else 1
            if caption and not turn and self.caption_in_heading:
                grid.rows[-1][0] = line.label
                continue
            grid.rows += self._label(line)
            if not caption:
                self._fill(grid.rows[-1], line, [sign * column.amounts[turn] for column in columns])
        grid.rows += [{}, {0: self.words["footer"]}, {}]

    def _label(self, line):
        parts = line.label.split("/") if self.random.random() < 0.6 else [line.label.replace("/", "")]
        depth = int(line.sign[0] in "+-±~" and self.indent != "none")
        hang = self.random.random() < 0.8
        levels = [(depth + (hang and turn > 0), part) for turn, part in enumerate(parts)]
        return [{level: part} if self.indent == "columns" else {0: "   " * level + part} for level, part in levels]

    def _fill(self, row, line, values):
        if line.sign[0] in "+-" and self.random.random() < 0.4:
            row[self.first - 1] = self.random.choice([7, 12.1, "5, 14", "3 และ 9", "21(ก)", "4 (b)"])
        for turn, value in enumerate(values):
            text = f"{value:,}" if value > 0 else f"({-value:,})"
            row[self.first + turn * self.step] = (text if self.as_text else value) if value else self.nil
        if self.has_workings and self.random.random() < 0.5:
            at = self.first + len(values) * self.step + 2
            row |= {at: self.random.choice(["ok", "tie to TB", 0.12]), at + 1: values[0] - values[1]}

    def _leave_leftovers(self):
        """Stale figures in a hidden sheet, in hidden rows and in a hidden column."""
        source = self.grids[0]
        stale = [
            {at: 777 if isinstance(cell, int) and cell > 9999 else cell for at, cell in row.items()}
            for row in source.rows
        ]
        self.grids.insert(0, Grid("old", stale, hidden=True))
        for grid in self.grids[1:]:
            at = self.random.randrange(len(grid.rows))
            grid.rows.insert(at, {0: "Short-term loans", self.first: 55_555, self.first + self.step: 44_444})
            grid.hidden_rows.add(at)
            grid.hidden_columns.add(3)
            for row in grid.rows:
                if self.first in row:
                    row[3] = row[self.first]
