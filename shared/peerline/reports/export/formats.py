"""The kinds of file, and their names. XlsxWriter is imported only when a workbook is wanted."""

import re
from collections.abc import Sequence
from datetime import UTC, datetime
from typing import Literal, get_args

from peerline.benchmarks.selection import Selection
from peerline.benchmarks.statistics import Benchmark
from peerline.catalogue.wording import Language
from peerline.reports.export.delimited import benchmarks_csv, issuers_csv, screen_csv
from peerline.reports.export.extract import Extract, Question, Table
from peerline.reports.parameters import When
from peerline.reports.screen.question import ScreenQuestion
from peerline.reports.screen.screening import Screen

FileFormat = Literal["csv", "xlsx"]

MEDIA_TYPES: dict[FileFormat, str] = {
    "csv": "text/csv; charset=utf-8",
    "xlsx": "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet",
}


def folder_prefix(process: int) -> str:
    """Of the temporary folder in which a process writes a large workbook, so that whoever kills it can tidy up."""
    return f"peerline-workbook-{process}-"


def cohort_file(found: Extract, form: FileFormat, table: Table | None, language: Language) -> bytes:
    if form == "csv":
        return issuers_csv(found) if table == "issuers" else benchmarks_csv(found.question, [found.benchmark], language)
    from peerline.reports.export.workbook import cohort_xlsx

    return cohort_xlsx(found, [table] if table else get_args(Table), language, datetime.now(UTC))


def yearbook_file(question: Question, benchmarks: Sequence[Benchmark], form: FileFormat, language: Language) -> bytes:
    if form == "csv":
        return benchmarks_csv(question, benchmarks, language)
    from peerline.reports.export.workbook import yearbook_xlsx

    return yearbook_xlsx(question, benchmarks, language, datetime.now(UTC))


def screen_question(question: ScreenQuestion, when: When, damaged: Sequence[str] = ()) -> Question:
    """What a screen's file is of."""
    chosen = Selection(frozenset(question.issuers) or None)
    return Question(question.group, question.sector, question.period, when, chosen, damaged=damaged)


def screen_file(question: Question, where: str, found: Screen, form: FileFormat, language: Language) -> bytes:
    if form == "csv":
        return screen_csv(question, where, found)
    from peerline.reports.export.workbook import screen_xlsx

    return screen_xlsx(question, where, found, language, datetime.now(UTC))


def file_name(question: Question, form: FileFormat, kind: str | None) -> str:
    sector = re.sub(r"[^\w&\u0e00-\u0e7f]+", "-", question.sector)[:40].strip("-")
    parts = ["peerline", question.group, sector, question.period, "custom" if question.narrowing() else None, kind]
    return f"{'-'.join(filter(None, parts))}.{form}"
