"""An issuer's ratios and a benchmark, as terminal tables."""

from collections.abc import Iterable, Sequence

from rich import box
from rich.table import Column, Table
from rich.text import Text

from peerline.benchmarks.statistics import Benchmark, Statistics
from peerline.catalogue import RATIOS
from peerline.catalogue.wording import Language, period_label, rounded
from peerline.engine.phrases import label, phrase, remarks
from peerline.engine.result_types import CovenantResult, IssuerRatios, RatioResult
from peerline_cli.terminal.text import console, plain

_METHODS = {"sec": "Thai SEC", "tris": "TRIS Rating", "textbook": "Textbook"}
_UNITS = {"times": "×", "percent": "%", "days": "days"}
_MARKS = {"part_year": "†", "not_meaningful": "‡"}
_READINGS = {"better": "green", "worse": "red", "outside_range": "red"}
_FIGURES = ("mean", "sd", "p10", "p25", "p50", "p75", "p90")


def table(title: str, *columns: str | Column) -> Table:
    return Table(*columns, title=plain(title, "bold"), title_justify="left", box=box.SIMPLE_HEAD, pad_edge=False)


def numbers(header: str) -> Column:
    """Never cut short or wrapped: part of a number is a wrong number."""
    return Column(plain(header), justify="right", no_wrap=True, overflow="fold")


def shown(value: float | None) -> str:
    return "–" if value is None else rounded(value)


def _by_method(ratios: Iterable[str]) -> dict[str, list[str]]:
    grouped: dict[str, list[str]] = {}
    for ratio in ratios:
        grouped.setdefault(_METHODS[RATIOS[ratio].method], []).append(ratio)
    return grouped


def _name(ratio: str, language: Language, required: bool = False) -> Text:
    return Text(f"{label(ratio, language)} ({_UNITS[RATIOS[ratio].unit]}){' *' if required else ''}")


def _value(result: RatioResult | None) -> str:
    return "" if result is None else _MARKS.get(result["status"], "") + shown(result["value"])


def _standing(result: RatioResult) -> Text:
    if not (standing := result["standing"]):
        return Text()
    reading = standing["reading"] or ""
    return Text(f"{standing['band']} {reading.replace('_', ' ')}".strip(), style=_READINGS.get(reading, ""))


def _notes(result: RatioResult) -> str:
    if result["missing"]:
        return ", ".join([f"needs {', '.join(result['missing'])}", *result["notes"]])
    status = [] if result["status"] == "ok" else [result["status"]]
    return ", ".join(status + (["reported"] if result["source"] == "reported" else []) + result["notes"])


def print_ratios(documents: Sequence[IssuerRatios], language: Language) -> None:
    """Standing, notes and covenants are those of the last period."""
    years = {document["filing_id"] for document in documents if "Q" not in document["period"]}
    documents = [d for d in documents if "Q" not in d["period"] or d["filing_id"] not in years]
    last, out = documents[-1], console()
    out.print(plain(" ".join(filter(None, (last["issuer"], last["name"]))), "bold"))
    about = f"{last['group']}, {last['sector']}; {last['basis']}, {last['months']} months to {last['period_end']}"
    out.print(plain(f"{about}; filing {last['filing_id']}"), "\n")
    for method, ratios in _by_method(last["ratios"]).items():
        periods = (numbers(period_label(document["period"], language)) for document in documents)
        rows = table(method, "Ratio", *periods, "In its sector", Column("Notes", style="dim", overflow="fold"))
        for ratio in ratios:
            result, values = last["ratios"][ratio], (_value(document["ratios"].get(ratio)) for document in documents)
            rows.add_row(_name(ratio, language, result["required"]), *values, _standing(result), _notes(result))
        out.print(rows)
    out.print("* required by the SEC   † part of a year, not annualised   ‡ not meaningful   – cannot be calculated\n")
    out.print(_covenants(last["covenants"], language) if last["covenants"] else phrase("no_covenant", language))
    results = last["ratios"].items()
    gaps = [name for name, r in results if r["required"] and r["missing"] and "foreign_exempt" not in r["notes"]]
    out.print(f"Required ratios that are missing: {', '.join(gaps)}.\n" if gaps else "No required ratio is missing.\n")


def _covenants(covenants: Sequence[CovenantResult], language: Language) -> Table:
    rows = table(
        "Covenants", "Name", Column("Formula", overflow="fold"), *map(numbers, ("Limit", "Value", "Headroom")), ""
    )
    for covenant in covenants:
        limits = [
            f"{sign} {rounded(n)}" for sign, n in (("≥", covenant["min"]), ("≤", covenant["max"])) if n is not None
        ]
        verdict = {True: Text("met", "green"), False: Text("BREACHED", "bold red"), None: Text("unknown", "yellow")}
        state = Text(" ").join([verdict[covenant["met"]], *map(Text, remarks(covenant, language))])
        figures = ", ".join(limits), shown(covenant["value"]), shown(covenant["headroom"])
        rows.add_row(plain(covenant["name"]), plain(covenant["formula"]), *figures, state)
    return rows


def _left_out(statistics: Statistics) -> str:
    said = [f"{status}: {count}" for status, count in statistics["excluded"].items()]
    said += [f"outliers: {statistics['outliers']}"] if statistics["outliers"] else []
    return ", ".join(said + (["small sample"] if statistics["small_sample"] and statistics["n"] else []))


def print_benchmark(benchmark: Benchmark, language: Language) -> None:
    out, period = console(), period_label(benchmark["period"], language)
    out.print(
        plain(f"{benchmark['group']}, {benchmark['sector']}, {period}: {benchmark['issuers']:,} issuers", "bold"), "\n"
    )
    for method, ratios in _by_method(benchmark["ratios"]).items():
        heads = map(numbers, ("n", "Mean", "SD", "P10", "P25", "P50", "P75", "P90"))
        rows = table(method, "Ratio", *heads, Column("Left out", style="dim"))
        for ratio in ratios:
            found = benchmark["ratios"][ratio]
            figures = [shown(found[figure]) for figure in _FIGURES]  # type: ignore[literal-required]
            rows.add_row(_name(ratio, language), str(found["n"]), *figures, _left_out(found))
        out.print(rows)
    out.print("Percentiles use all n values; mean and SD leave out the outliers.\n")
