"""One invented company's statements as a workbook, as inline XBRL, or as an instance with linkbases."""

import io
import zipfile
from html import escape
from random import Random

from tests.statements.workbooks import companies
from tests.statements.workbooks.files import Grid, xlsx
from tests.statements.xbrl.invented import END, YEAR, Fact, inline, instance

TITLES = {"position": "Balance sheet", "income": "Income statement", "cash_flow": "Statement of cash flows"}
PERIODS = {"position": (END, "2023-12-31"), "income": (YEAR, "2023-01-01/2023-12-31")}
PERIODS["cash_flow"] = PERIODS["income"]
# Only the totals have standard concepts. The issuer's own say nothing, so labels must.
CONCEPTS = {
    "total_assets": "Assets",
    "total_liabilities": "Liabilities",
    "total_equity": "Equity",
    "profit_before_tax": "ProfitLossBeforeTax",
    "net_profit": "ProfitLoss",
    "operating_cash_flow": "CashFlowsFromUsedInOperatingActivities",
}


class Company:
    """`rows[kind]` holds each line with its amounts of two years, and `expected` the later year's items."""

    def __init__(self, seed, language="en"):
        self.random, self.rows, self.expected = Random(seed), {}, {}
        self.group, self.has_brackets = self.random.choice(companies.GROUPS), self.random.random() < 0.5
        for kind, lines in companies.entries(self.random, self.group, language).items():
            years = [companies.amounts(self.random, lines) for _ in range(2)]
            self.expected |= companies.items(lines, years[0])
            self.rows[kind] = [
                (line, amounts) for line, *amounts in zip(lines, *years, strict=True) if line.sign != "!"
            ]

    def printed(self, kind):
        """Each row's label, concept, amounts as printed, and the sign with which they bear on their total."""
        for at, (line, amounts) in enumerate(self.rows[kind]):
            sign = -1 if kind == "income" and line.sign[0] == "-" and not self.has_brackets else 1
            concept = next(
                (CONCEPTS[tag] for tag in line.tags if tag in CONCEPTS), f"own:X{list(TITLES).index(kind)}x{at}"
            )
            yield line.label.replace("/", ""), concept, [sign * one for one in amounts if one is not None], sign

    def workbook(self):
        grids = []
        for kind, title in TITLES.items():
            rows = [{0: title}, {0: "For the year ended 31 December 2024"}, {0: "(Unit: Baht)", 1: 2024, 2: 2023}]
            grids.append(Grid(kind, rows + [dict(enumerate([row[0], *row[2]])) for row in self.printed(kind)]))
        return xlsx(*grids)

    def _facts(self, kind, concept, amounts):
        return [Fact(concept, one, period) for one, period in zip(amounts, PERIODS[kind], strict=False)]

    def inline(self):
        tagged, tables = [], ""
        for kind in TITLES:
            tables += "<table>"
            for label, concept, amounts, _ in self.printed(kind):
                tagged += (facts := self._facts(kind, concept, amounts))
                cells = [_cell(fact) for fact in facts]
                tables += f"<tr><td><span>{escape(label)}</span></td>{''.join(cells)}</tr>"
            tables += "</table>"
        return inline([], "ifrs", defines=tagged).replace(b"</body>", f"{tables}</body>".encode())

    def linked(self):
        """The facts are in no order, so only the linkbases can lay them out."""
        tagged, links = [], ""
        for kind in TITLES:
            presented = summed = labels = ""
            for at, (label, concept, amounts, sign) in enumerate(self.printed(kind)):
                tagged += self._facts(kind, concept, amounts)
                name = concept.removeprefix("own:")
                place = f'<loc xlink:href="a.xsd#own_{name}" xlink:label="{name}"/>'
                presented += f'{place}<presentationArc xlink:from="top" xlink:to="{name}" order="{at}"/>'
                summed += f'{place}<calculationArc xlink:from="top" xlink:to="{name}" weight="{sign}"/>'
                labels += f'{place}<labelArc xlink:from="{name}" xlink:to="L{name}"/>'
                labels += f'<label xlink:label="L{name}">{escape(label)}</label>'
            top = '<loc xlink:href="a.xsd#own_StatementTable" xlink:label="top"/>'
            for tag, body in (("presentation", presented), ("calculation", summed), ("label", labels)):
                links += f'<{tag}Link xlink:role="{kind}">{top}{body}</{tag}Link>'
        self.random.shuffle(tagged)
        names = 'xmlns="http://www.xbrl.org/2003/linkbase" xmlns:xlink="http://www.w3.org/1999/xlink"'
        file = io.BytesIO()
        with zipfile.ZipFile(file, "w") as archive:
            archive.writestr("a.xml", instance(tagged, "ifrs"))
            archive.writestr("a_links.xml", f"<linkbase {names}>{links}</linkbase>")
        return file.getvalue()


def _cell(fact):
    tag = inline([fact], defines=[]).decode().partition("<p>")[2].partition("</p>")[0]
    return f"<td>$</td><td>({tag}</td><td>)</td>" if fact.value < 0 else f"<td>$</td><td>{tag}</td><td/>"
