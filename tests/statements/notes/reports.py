"""Invented reports: a statement workbook and its notes, in one of several auditors' manners.

A label is "Thai|English". A row is a label and a formula of the report's figures, or a label alone.
"""

from collections import defaultdict
from random import Random

from tests.readers.saving import grid, zipped
from tests.statements.notes.word import Numbered, docx
from tests.statements.workbooks import files

YEARS = (2025, 2024)
_DAYS = {3: "31 มีนาคม|31 March", 6: "30 มิถุนายน|30 June", 9: "30 กันยายน|30 September", 12: "31 ธันวาคม|31 December"}
_SPANS = {3: "งวดสามเดือน|three-month period", 6: "งวดหกเดือน|six-month period", 9: "งวดเก้าเดือน|nine-month period"}
_UNITS = {1: "บาท|Baht", 1000: "พันบาท|Thousand Baht", 10**6: "ล้านบาท|Million Baht"}
_BASES = [
    ("งบการเงินรวม|Consolidated financial statements", "งบการเงินเฉพาะกิจการ|Separate financial statements"),
    ("ข้อมูลทางการเงินรวม|Consolidated financial information", "ข้อมูลทางการเงินเฉพาะกิจการ|Separate financial information"),
    ("งบการเงินรวม|Consolidated", "งบการเงินเฉพาะบริษัท|The Company"),
]


class Report:
    def __init__(self, seed, manner=(), **fixed):
        """`manner` sets attributes, and `fixed` figures, that the seed would choose."""
        self.luck = luck = Random(seed)
        self.fixed = fixed
        self.is_thai, self.months = luck.random() < 0.6, luck.choice([12, 12, 12, 3, 6, 9])
        self.bases = luck.choice([("consolidated", "separate"), ("consolidated", "separate"), ("separate",)])
        self.unit, self.note_unit = luck.choice([(1, 1), (1, 1000), (1000, 1000), (1000, 1000), (1000, 10**6)])
        self.unit_place = luck.choice(["top", "paragraph", "below", "each"])
        self.title_form = luck.choice(["{}. {}", "{} {}", "numbered", "boxed"])
        self.basis_names = dict(zip(("consolidated", "separate"), luck.choice(_BASES), strict=True))
        self.era, self.shift = luck.choice(["", "พ.ศ. "]), 0  # the printed years may be others
        vars(self).update(manner)
        self.figures = defaultdict(dict)
        self.blocks, self.sheets, self.number = (
            [self.say("หมายเหตุประกอบงบการเงิน|Notes to the financial statements")],
            [],
            3,
        )
        self.expected = {}  # for an item or a reported ratio, its formula

    def say(self, label):
        thai, _, english = label.partition("|")
        return thai if self.is_thai else english or thai

    def one_of(self, *choices):
        return self.luck.choice(choices)

    def draw(self, **ranges):
        """Each figure is a range or a formula of earlier ones. The years and bases differ."""
        for key in ((basis, year) for basis in self.bases for year in YEARS):
            for name, rule in ranges.items():
                drawn = self.value(rule, *key) if isinstance(rule, str) else self.luck.randint(*rule)
                self.figures[key][name] = self.fixed.get(name, drawn)

    def value(self, formula, basis, year):
        return eval(formula, {}, self.figures[basis, year])

    def year(self, year):
        return f"{self.era}{year + self.shift + 543}" if self.is_thai else str(year + self.shift)

    def day(self, year, months=None):
        return f"{self.say(_DAYS[months or self.months])} {self.year(year)}"

    def balance_day(self, year):
        return self.day(year, self.months if year == YEARS[0] else 12)

    def span(self, months=None):
        span = self.say(_SPANS.get(months or self.months, "ปี|year"))
        return self.say(f"สำหรับ{span}สิ้นสุดวันที่|For the {span} ended") + " " + self.say(_DAYS[self.months])

    def statement(self, title, is_balance, rows):
        keys = [(basis, year) for basis in self.bases for year in YEARS]
        when = self.say("ณ วันที่ |As at ") + self.day(2025) if is_balance else f"{self.span()} {self.year(2025)}"
        names = [self.say(_BASES[0][basis == "separate"]) if year == 2025 else "" for basis, year in keys]
        top = [[self.say("บริษัท สมมติ จำกัด (มหาชน)|Invented Public Company Limited")], [self.say(title)], [when]]
        top += [["", self.say("(หน่วย: {})|(Unit: {})").format(self.say(_UNITS[self.unit]))]]
        top += [["", *names]] * (len(self.bases) > 1)
        top += [["", *(self.balance_day(year) if is_balance else self.year(year) for _, year in keys)]]
        factor = self.note_unit // self.unit
        body = [
            [self.say(label), *(self.value(formula, *key) * factor for key in keys if formula)]
            for label, formula in map(_row, rows)
        ]
        self.sheets.append(grid(top + body, "BS" if is_balance else "PL"))

    def note(self, title, *paragraphs):
        self.number += self.luck.randint(1, 3)
        title = self.say(title)
        forms = {"numbered": Numbered(title), "boxed": [[f"{self.number} {title}"]]}
        self.blocks += [forms.get(self.title_form) or self.title_form.format(self.number, title)]
        self.blocks += map(self.say, paragraphs)

    def grid(self, headers, rows, unit=None):
        """Adds a table. Headers leave out the labels' column, and a row is a label and its amounts."""
        width, unit = max(map(len, rows)) - 1, self.say(unit or _UNITS[self.note_unit])
        named = self.say("(หน่วย: {})|(Unit: {})").format(unit)
        headers = {
            "top": [[(named, width)], *headers],
            "below": [*headers, [(self.say("({})|(in {})").format(unit), width)]],
            "each": [*headers, [unit] * width],
        }.get(self.unit_place, headers)
        self.blocks += [named] * (self.unit_place == "paragraph")
        body = [[self.say(label), *map(_printed, amounts)] for label, *amounts in rows]
        self.blocks.append([["", *header] for header in headers] + body)

    def table(self, rows, *, is_balance=False, under=(), span=None, unit=None):
        """A column for each basis and year. `under` splits each into named parts, as (label, change of formula)."""
        parts = under or [("", "{}")]
        for bases in [[basis] for basis in self.bases] if under else [self.bases]:
            keys, size = [(basis, year) for basis in bases for year in YEARS], len(parts)
            headers = [[(self.say(self.basis_names[basis]), 2 * size) for basis in bases]] * (len(self.bases) > 1)
            if not is_balance and self.months < 12:
                headers.insert(self.luck.randint(0, len(headers)), [(self.span(span), len(keys) * size)])
            is_dated = is_balance and (self.months < 12 or self.luck.random() < 0.3)
            headers.append([(self.balance_day(year) if is_dated else self.year(year), size) for _, year in keys])
            headers += [[self.say(name) for _ in keys for name, _ in parts]] * bool(under)
            body = [
                [label, *(self.value(change.format(formula), *key) for key in keys for _, change in parts if formula)]
                for label, formula in map(_row, rows)
            ]
            self.grid(headers, body, unit)

    def workbook(self):
        return files.xlsx(*self.sheets)

    def filed(self):
        return zipped({"FINANCIAL_STATEMENTS.XLSX": self.workbook(), "NOTES.DOC": docx(self.blocks, self.luck)})


def _row(row):
    return (row, None) if isinstance(row, str) else row


def _printed(amount):
    if isinstance(amount, str):
        return amount
    text = f"{abs(amount):,.2f}" if isinstance(amount, float) else f"{abs(amount):,}"
    return "-" if not amount else f"({text})" if amount < 0 else text
