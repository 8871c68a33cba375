"""The kinds of file, and their names."""

import re
from datetime import datetime
from typing import Literal, get_args

from peerline.catalogue.wording import Language
from peerline.reports.export.delimited import as_csv
from peerline.reports.export.extract import Extract, Question, Table

FileFormat = Literal["csv", "xlsx"]

MEDIA_TYPES: dict[FileFormat, str] = {
    "csv": "text/csv; charset=utf-8",
    "xlsx": "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet",
}


def written(found: Extract, form: FileFormat, table: Table | None, language: Language, now: datetime) -> bytes:
    if form == "csv":
        return as_csv(found, table or "benchmark", language)
    from peerline.reports.export.workbook import as_xlsx  # here, so that the portal starts without XlsxWriter

    return as_xlsx(found, [table] if table else get_args(Table), language, now)


def file_name(question: Question, form: FileFormat, table: Table | None) -> str:
    sector = re.sub(r"[^\w&\u0e00-\u0e7f]+", "-", question.sector)[:40].strip("-")
    parts = ["peerline", question.group, sector, question.period, "custom" if question.narrowing() else None, table]
    return f"{'-'.join(filter(None, parts))}.{form}"
