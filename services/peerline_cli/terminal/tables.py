"""An issuer's ratios and a benchmark, as terminal tables."""

from collections.abc import Iterable, Mapping, Sequence

from rich import box
from rich.console import Console
from rich.table import Column, Table
from rich.text import Text

from peerline.benchmarks.statistics import Benchmark, Statistics
from peerline.catalogue import RATIOS
from peerline.catalogue.sectors import Group
from peerline.catalogue.wording import Language, day_label, period_label, rounded
from peerline.engine.phrases import label, phrase, remarks, unit_name
from peerline.engine.result_types import CovenantResult, IssuerRatios, RatioResult
from peerline.reports.covenant_words import (
    limits_in_words,
    name_with_terms,
    places_for,
    value_in_words,
    verdict_in_words,
    without_covenants,
)
from peerline.reports.export.extract import FIGURES
from peerline.reports.names import group_name, sector_name
from peerline_cli.terminal.text import console, plain
from peerline_cli.terminal.words import say

MARKS = {"part_year": "†", "not_meaningful": "‡"}
READINGS = {"better": "green", "worse": "red", "outside_range": "red"}
_UNITS = {"times": "×", "percent": "%"}
_VERDICTS = {True: "green", False: "bold red", None: "yellow"}


def table(title: str, *columns: str | Column) -> Table:
    return Table(*columns, title=plain(title, "bold"), title_justify="left", box=box.SIMPLE_HEAD, pad_edge=False)


def numbers(header: str) -> Column:
    """Never cut short or wrapped: part of a number is a wrong number."""
    return Column(plain(header), justify="right", no_wrap=True, overflow="fold")


def shown(value: float | None) -> str:
    return "–" if value is None else rounded(value)


class Doubts:
    """Numbers each doubt where it is first met, and lists them under the tables."""

    def __init__(self) -> None:
        self._numbers: dict[str, int] = {}

    def marks(self, doubts: Iterable[str]) -> str:
        return "".join(f"({self._numbers.setdefault(doubt, len(self._numbers) + 1)})" for doubt in doubts)

    def value(self, result: RatioResult | None) -> str:
        if result is None:
            return ""
        return f"{self.marks(result['doubts'])} {MARKS.get(result['status'], '')}{shown(result['value'])}".lstrip()

    def print(self, out: Console, language: Language) -> None:
        lines = [f"({number}) {doubt}" for doubt, number in self._numbers.items()]
        print_list(out, say("doubts", language), lines, "yellow")


def print_list(out: Console, title: str, lines: Sequence[str], style: str = "") -> None:
    if lines:
        out.print(plain(title, "bold"), *(plain(f"  {line}", style) for line in lines), "", sep="\n")


def by_method(ratios: Iterable[str], language: Language) -> dict[str, list[str]]:
    grouped: dict[str, list[str]] = {}
    for ratio in ratios:
        grouped.setdefault(say(RATIOS[ratio].method, language), []).append(ratio)
    return grouped


def ratio_name(ratio: str, language: Language, required: bool = False) -> Text:
    unit = _UNITS.get(RATIOS[ratio].unit) or unit_name(ratio, language)
    return Text(f"{label(ratio, language)} ({unit}){' *' if required else ''}")


def standing(result: RatioResult, language: Language) -> Text:
    if not (found := result["standing"]):
        return Text()
    reading = found["reading"] or ""
    return Text(f"{found['band']} {reading and say(reading, language)}".strip(), style=READINGS.get(reading, ""))


def notes(result: RatioResult, language: Language) -> str:
    """In English, by the codes that a filing and the API use."""
    if language == "th":
        return " ".join(remarks(result, language))
    if result["missing"]:
        return ", ".join([say("needs", language, ", ".join(result["missing"])), *result["notes"]])
    status = [] if result["status"] == "ok" else [result["status"]]
    return ", ".join(status + (["reported"] if result["source"] == "reported" else []) + result["notes"])


def cohort_names(group: Group, sector: str, language: Language) -> tuple[str, str]:
    return (group_name(group, language), sector_name(sector, language)) if language == "th" else (group, sector)


def print_heading(out: Console, document: IssuerRatios, language: Language) -> None:
    out.print(plain(" ".join(filter(None, (document["issuer"], document["name"]))), "bold"))
    basis = phrase(document["basis"], language) if language == "th" else document["basis"]
    statement = basis, document["months"], day_label(document["period_end"], language), document["filing_id"]
    cohort = cohort_names(document["group"], document["sector"], language)
    out.print(plain(say("about", language, *cohort, *statement)), "\n")


def print_flags(out: Console, document: IssuerRatios, language: Language, title: str = "") -> None:
    print_list(out, title or say("flags", language), [f"! {flag['text']}" for flag in document["flags"]], "red")


def print_damage(out: Console, reply: Mapping[str, object], language: Language) -> None:
    if isinstance(damaged := reply.get("damaged"), list):
        out.print(plain(say("damaged", language, ", ".join(damaged)), "bold red"))


def print_ratios(documents: Sequence[IssuerRatios], language: Language) -> None:
    """Flags, standing, notes and covenants are those of the last period."""
    years = {document["filing_id"] for document in documents if "Q" not in document["period"]}
    documents = [d for d in documents if "Q" not in d["period"] or d["filing_id"] not in years]
    last, out, doubts = documents[-1], console(), Doubts()
    print_heading(out, last, language)
    print_flags(out, last, language)
    for method, ratios in by_method(last["ratios"], language).items():
        periods = (numbers(period_label(document["period"], language)) for document in documents)
        said = Column(say("notes", language), style="dim", overflow="fold")
        rows = table(method, say("ratio", language), *periods, say("standing", language), said)
        for ratio in ratios:
            result, values = last["ratios"][ratio], [doubts.value(d["ratios"].get(ratio)) for d in documents]
            name = ratio_name(ratio, language, result["required"])
            rows.add_row(name, *values, standing(result, language), notes(result, language))
        out.print(rows)
    out.print(say("legend", language), "\n")
    print_covenants(out, last, doubts, language)
    doubts.print(out, language)
    print_damage(out, last, language)
    results = last["ratios"].items()
    gaps = [name for name, r in results if r["required"] and r["missing"] and "foreign_exempt" not in r["notes"]]
    named = ", ".join(label(ratio, language) if language == "th" else ratio for ratio in gaps)
    out.print(say("gaps" if gaps else "no_gaps", language, named), "\n")


def _covenant(covenant: CovenantResult, doubts: Doubts, language: Language) -> list[Text]:
    headroom, why = covenant["headroom"], remarks(covenant, language)
    verdict = Text(verdict_in_words(covenant, language).replace("Breached", "BREACHED"), _VERDICTS[covenant["met"]])
    return [
        plain(name_with_terms(covenant, language)),
        plain(covenant["formula_in_words"]),
        plain(limits_in_words(covenant, language)),
        plain(f"{doubts.marks(covenant['doubts'])} {value_in_words(covenant)}".lstrip()),
        plain("–" if headroom is None else rounded(headroom, places_for(covenant))),
        Text(". " if language == "en" else " ").join([verdict, *([plain(" ".join(why))] if why else ())]),
    ]


def print_covenants(out: Console, document: IssuerRatios, doubts: Doubts, language: Language, title: str = "") -> None:
    if not document["covenants"]:
        out.print(without_covenants(document, language), "\n")
        return
    words = [Column(say(key, language), overflow="fold") for key in ("name", "formula", "limit", "result")]
    figures = [numbers(say(key, language)) for key in ("value", "headroom")]
    rows = table(title or say("covenants", language), *words[:3], *figures, words[3])
    for covenant in document["covenants"]:
        rows.add_row(*_covenant(covenant, doubts, language))
    out.print(rows)


def _left_out(statistics: Statistics, language: Language) -> str:
    counts = {
        **{str(status): count for status, count in statistics["excluded"].items()},
        "outliers": statistics["outliers"],
    }
    said = [f"{say(key, language) if language == 'th' else key}: {count}" for key, count in counts.items() if count]
    return ", ".join(said + ([say("few", language)] if statistics["small_sample"] and statistics["n"] else []))


def _statistics(title: str, rows: Iterable[tuple[Text, Statistics]], language: Language) -> Table:
    heads = map(numbers, ("n", say("mean", language), *map(str.upper, FIGURES[1:])))
    found = table(title, say("ratio", language), *heads, Column(say("left_out", language), style="dim"))
    for name, statistics in rows:
        figures = [shown(statistics[figure]) for figure in FIGURES]
        found.add_row(name, str(statistics["n"]), *figures, _left_out(statistics, language))
    return found


def print_benchmark(benchmark: Benchmark, language: Language) -> None:
    out, period = console(), period_label(benchmark["period"], language)
    cohort = cohort_names(benchmark["group"], benchmark["sector"], language)
    out.print(plain(say("issuers_in", language, *cohort, period, benchmark["issuers"]), "bold"), "\n")
    for method, ratios in by_method(benchmark["ratios"], language).items():
        out.print(_statistics(method, ((ratio_name(r, language), benchmark["ratios"][r]) for r in ratios), language))
    print_damage(out, benchmark, language)
    out.print(say("rule", language), "\n")
