"""One invented table, the ways to save it, and what comes of reading a file."""

import csv
import io
import zipfile

from typer.testing import CliRunner

from peerline.filings.entries import Clock
from peerline.filings.receipts import apply_defaults, examine
from peerline.readers import read
from peerline_cli.main import app
from tests.statements.workbooks import files

FIELDS = ["issuer", "name", "group", "sector", "period_end", "months"]
HEADER = [*FIELDS, "current_assets", "interest_expense", "net_profit"]
ROWS = [
    ["ACME", "บริษัท สมมติ จำกัด", "general", "PROP", "2024-12-31", 12, 1234.5, 20, -300],
    ["LEND", "Invented, Lending", "leasing", "FIN", "2024-02-29", 6, 2500000, 0, 45.25],
]
DEFAULTS = {"foreign": False, "special_purpose": False, "basis": "consolidated", "currency": "THB", "scale": 1}
CLEAN = [
    DEFAULTS
    | dict(zip(FIELDS, row, strict=False))
    | {"quarter": quarter, "items": dict(zip(HEADER[6:], row[6:], strict=True))}
    for row, quarter in zip(ROWS, (4, 2), strict=True)
]


def respelt(**columns):
    """The table with other cells in some columns."""
    rows = [
        [columns[name][index] if name in columns else cell for name, cell in zip(HEADER, row, strict=True)]
        for index, row in enumerate(ROWS)
    ]
    return [HEADER, *rows]


def with_columns(**columns):
    return [[*row, *more] for row, *more in zip(respelt(), *([k, *v] for k, v in columns.items()), strict=True)]


def text(rows, separator=",", encoding="utf-8", **dialect):
    out = io.StringIO()
    csv.writer(out, delimiter=separator, **dialect).writerows(rows)
    return out.getvalue().encode(encoding)


def grid(rows, name="Data", **options):
    return files.Grid(name, [dict(enumerate(row)) for row in rows], **options)


def xlsx(rows):
    return files.xlsx(grid(rows))


def xls(rows):
    return files.xls(grid(rows))


def zipped(members, method=zipfile.ZIP_DEFLATED):
    out = io.BytesIO()
    with zipfile.ZipFile(out, "w", method) as archive:
        for name, data in members.items():
            archive.writestr(name, data)
    return out.getvalue()


def run(*arguments):
    """A command, without the second that a new process takes."""
    return CliRunner().invoke(app, list(map(str, arguments)))


def examined(data, issuer=None, group=None, sector=None):
    drafts = read(data)
    apply_defaults(drafts, issuer, group, sector)
    return [examine(draft, {}, Clock()) for draft in drafts]


def said(filing):
    """A filing without its places in the file."""
    return {name: value for name, value in filing.items() if name not in ("origin", "sources")}


def filings(data, **defaults):
    assert errors(data, **defaults) == []
    return [said(candidate.entry.filing) for candidate in examined(data, **defaults)]


def errors(data, **defaults):
    return [error for candidate in examined(data, **defaults) for error in candidate.receipt["errors"]]


def warnings(data):
    return "\n".join(warning for candidate in examined(data) for warning in candidate.receipt["warnings"])
