"""Writes grids of cells as real XLSX and XLS files."""

import io
import zipfile
from dataclasses import dataclass, field
from datetime import date

import xlsxwriter
import xlwt


@dataclass
class Grid:
    name: str
    rows: list = field(default_factory=list)  # each maps a column to its value
    hidden: bool = False
    hidden_rows: set = field(default_factory=set)
    hidden_columns: set = field(default_factory=set)

    def cells(self):
        return [(index, at, cell) for index, row in enumerate(self.rows) for at, cell in row.items() if cell != ""]


def xlsx(*grids):
    file = io.BytesIO()
    with xlsxwriter.Workbook(file, {"in_memory": True, "default_date_format": "d mmmm yyyy"}) as book:
        sheets = [book.add_worksheet(grid.name) for grid in grids]
        next(sheet for sheet, grid in zip(sheets, grids, strict=True) if not grid.hidden).activate()
        for sheet, grid in zip(sheets, grids, strict=True):
            if grid.hidden:
                sheet.hide()
            for index in grid.hidden_rows:
                sheet.set_row(index, options={"hidden": True})
            for at in grid.hidden_columns:
                sheet.set_column(at, at, options={"hidden": True})
            for cell in grid.cells():
                sheet.write(*cell)
    return file.getvalue()


def xls(*grids):
    book, file = xlwt.Workbook(), io.BytesIO()
    as_date = xlwt.easyxf(num_format_str="d mmmm yyyy")
    for grid in grids:
        sheet = book.add_sheet(grid.name)
        sheet.visibility = int(grid.hidden)
        for index in grid.hidden_rows:
            sheet.row(index).hidden = True
        for at in grid.hidden_columns:
            sheet.col(at).hidden = True
        for index, at, cell in grid.cells():
            sheet.write(index, at, cell, *[as_date] * isinstance(cell, date))
    book.save(file)
    return file.getvalue()


def zipped(workbook):
    """As the exchange serves it, beside the auditor's report and the notes."""
    file = io.BytesIO()
    with zipfile.ZipFile(file, "w") as archive:
        archive.writestr("AUDITOR_REPORT.DOC", bytes.fromhex("d0cf11e0a1b11ae1") + bytes(600))
        archive.writestr("FINANCIAL_STATEMENTS." + ("XLSX" if workbook.startswith(b"PK") else "XLS"), workbook)
        archive.writestr("NOTES.PDF", b"%PDF-1.4")
    return file.getvalue()


def typed(text, name="FS"):
    """A sheet with a row for each line, and `|` between its cells. Spaces before a label are kept."""

    def cell(text):
        try:
            return float(text)
        except ValueError:
            return text.rstrip()

    lines = (line.split("|") for line in text.strip("\n").splitlines())
    return Grid(name, [dict(enumerate(map(cell, [label, *map(str.strip, rest)]))) for label, *rest in lines])
