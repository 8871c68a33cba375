"""The XLSX workbooks: of a cohort, of a group's years, and of a screen."""

from collections.abc import Iterable, Sequence
from datetime import datetime
from itertools import groupby

from peerline.benchmarks.statistics import SMALL_SAMPLE, Benchmark, PercentileRule, Statistics, fences
from peerline.catalogue import RATIOS, is_required
from peerline.catalogue.periods import last_day
from peerline.catalogue.status import Status
from peerline.catalogue.wording import Language, period_label
from peerline.engine.phrases import formula_in_words, label, unit_name
from peerline.reports.export.extract import Extract, Question, Table
from peerline.reports.export.sheets import (
    Cell,
    Heading,
    Sheet,
    Workbook,
    cautions,
    statistics_cells,
    statistics_headings,
)
from peerline.reports.export.words import say
from peerline.reports.names import group_name, sector_name
from peerline.reports.screen.screening import ColumnStatistics, Screen, ScreenColumn, by_result

_PROSE_WIDTH = 60


def _title(question: Question, language: Language) -> str:
    return f"{sector_name(question.sector, language)} · {period_label(question.period, language)}"


def _full_name(ratio: str, language: Language) -> str:
    """With its set, since the sets share names such as debt to equity."""
    return f"{say(RATIOS[ratio].method, language)}: {label(ratio, language)} ({unit_name(ratio, language)})"


def _benchmark(sheet: Sheet, sections: Iterable[tuple[str, dict[str, Statistics]]], language: Language) -> None:
    columns = [
        (say("ratio", language), "head", 56),
        (say("unit", language), "head", 8),
        *statistics_headings(language),
        (say("ratio_id", language), "id_head", 36),
    ]
    sheet.head(columns, 42, 1)
    for title, ratios in sections:
        sheet.section(title, len(columns))
        for ratio, statistics in ratios.items():
            named = (label(ratio, language), "text"), (unit_name(ratio, language), "quiet")
            sheet.add(*named, *statistics_cells(statistics, language), (ratio, "id"))


def _notes(sheet: Sheet, rule: PercentileRule, ratios: Iterable[str], language: Language) -> None:
    sheet.page.hide_gridlines(2)
    for key in (rule, "note_n", "note_outliers", "note_excluded", "note_small"):
        sheet.add((say(key, language, SMALL_SAMPLE), "text"))
    sheet.add()
    sheet.page.set_column(0, 2, _PROSE_WIDTH)
    sheet.add(*((say(key, language), "head") for key in ("ratio", "formula", "source")))
    for ratio in ratios:
        texts = _full_name(ratio, language), formula_in_words(ratio, language), RATIOS[ratio].source
        # Not every program fits a row to its wrapped text.
        sheet.page.set_row(sheet.row, 15 * (1 + max(map(len, texts)) // _PROSE_WIDTH))
        sheet.add(*((text, "prose") for text in texts))


def _usual_range(statistics: Statistics | ColumnStatistics) -> tuple[float, float]:
    if statistics["p25"] is None or statistics["p75"] is None:
        return -float("inf"), float("inf")
    low, high = fences(statistics["p25"], statistics["p75"])
    return float(low), float(high)


def _value(value: float | Status | str | None, usual: tuple[float, float], language: Language) -> Cell:
    if isinstance(value, str):
        return say(value, language), "reason"
    return value, "figure" if value is None or usual[0] <= value <= usual[1] else "outlier"


def _head_of_issuers(sheet: Sheet, columns: Sequence[Heading], rows: int) -> None:
    sheet.page.repeat_columns(0)
    sheet.page.autofilter(sheet.row, 0, sheet.row + rows, len(columns) - 1)
    sheet.head(columns, 72, 1)


def _issuers(sheet: Sheet, found: Extract, language: Language) -> None:
    usual = {ratio: _usual_range(statistics) for ratio, statistics in found.benchmark["ratios"].items()}
    widths = {"issuer": 14, "name": 52, "sector": 12, "month_end": 12, "currency": 10}
    columns = [(say(key, language), "head", width) for key, width in widths.items()]
    columns += [(say("total_assets", language), "number_head", 22)]
    columns += [(_full_name(ratio, language), "number_head", 18) for ratio in usual]
    columns += [(say("filing_id", language), "id_head", 36), (say("doubts", language), "head", 80)]
    _head_of_issuers(sheet, columns, len(found.peers))
    for peer in found.peers:
        member = peer.member
        sheet.add(
            *((text, "text") for text in (member.issuer, peer.name, member.sector)),
            (last_day(member.end), "day"),
            (member.currency, "text"),
            (member.total_assets, "count"),
            *(_value(peer.ratios.get(ratio), limits, language) for ratio, limits in usual.items()),
            (member.filing_id, "id"),
            (" ".join(peer.doubts) or None, "caution"),
        )


def cohort_xlsx(found: Extract, tables: Sequence[Table], language: Language, now: datetime) -> bytes:
    book, question, ratios = Workbook(language, now, len(found.peers)), found.question, found.benchmark["ratios"]
    said = list(cautions(question, found.absent(), language))
    if doubtful := sum(bool(peer.doubts) for peer in found.peers):
        said.append(say("doubtful", language, doubtful))
    about = _title(question, language), group_name(question.group, language), len(found.peers), said
    if "benchmark" in tables:
        methods = groupby(ratios, lambda ratio: RATIOS[ratio].method)
        sections = ((say(method, language), {ratio: ratios[ratio] for ratio in some}) for method, some in methods)
        _benchmark(book.sheet(say("benchmark", language), *about), sections, language)
    if "issuers" in tables:
        _issuers(book.sheet(say("issuers", language), *about, wide=True), found, language)
    _notes(book.sheet(say("notes", language), *about), question.selection.rule, ratios, language)
    return book.content()


def _required(benchmark: Benchmark, language: Language) -> tuple[str, dict[str, Statistics]]:
    group, sector = benchmark["group"], benchmark["sector"]
    ratios = {ratio: found for ratio, found in benchmark["ratios"].items() if is_required(ratio, group, sector)}
    return say("cohort", language, sector_name(sector, language), benchmark["issuers"]), ratios


def yearbook_xlsx(question: Question, benchmarks: Sequence[Benchmark], language: Language, now: datetime) -> bytes:
    """As ThaiBMA lays it out: a sheet for each year, with a block of the required ratios for each sector."""
    book, said = Workbook(language, now), list(cautions(question, (), language))
    shown: dict[str, Statistics] = {}
    for year, of_year in groupby(benchmarks, lambda benchmark: period_label(benchmark["period"], language)):
        whole, *sectors = of_year
        sections = [_required(benchmark, language) for benchmark in (whole, *sectors)]
        about = say("yearbook", language, year), group_name(question.group, language), whole["issuers"], said
        _benchmark(book.sheet(year, *about), sections, language)
        shown |= {ratio: found for _, ratios in sections for ratio, found in ratios.items()}
    _notes(book.sheet(say("notes", language), *about), "inclusive", shown, language)
    return book.content()


def _column_name(column: ScreenColumn, language: Language) -> str:
    return _full_name(column["id"], language) if column["id"] in RATIOS else column["label"]


def screen_xlsx(question: Question, where: str, found: Screen, language: Language, now: datetime) -> bytes:
    book, said = Workbook(language, now, found["total"]), list(cautions(question, found["absent"], language))
    said += [say("where", language, where)] if where else []
    if any(row["currency"] != found["currency"] for row in found["items"]):
        said.append(say("in_currency", language, found["currency"]))
    about = _title(question, language), group_name(question.group, language), found["total"], said

    sheet = book.sheet(say("screen", language), *about, wide=True)
    widths = {"issuer": 14, "name": 52, "sector": 12, "period": 14, "currency": 10, "result": 14}
    columns = [(say(key, language), "head", width) for key, width in widths.items()]
    columns += [(_column_name(column, language), "number_head", 22) for column in found["columns"]]
    _head_of_issuers(sheet, [*columns, (say("doubts", language), "head", 80)], found["total"])
    usual = {column: _usual_range(statistics) for column, statistics in found["statistics"].items()}
    for result, row in by_result(found):
        texts = row["issuer"], row["name"], row["sector"], period_label(row["period"], language), row["currency"]
        values = {c: cell["value"] if cell["status"] == "ok" else cell["status"] for c, cell in row["values"].items()}
        sheet.add(
            *((text, "text") for text in (*texts, say(result, language))),
            *(_value(value, usual[column], language) for column, value in values.items()),
            (" ".join(row["doubts"]) or None, "caution"),
        )

    sheet = book.sheet(say("statistics", language), *about)
    sheet.head([(say("ratio", language), "head", 70), *statistics_headings(language)], 42, 1)
    for column in found["columns"]:
        if statistics := found["statistics"].get(column["id"]):
            sheet.add((_column_name(column, language), "text"), *statistics_cells(statistics, language))
    return book.content()
