"""One table as CSV. Headers and codes are the API's in either language, so that a program can rely on them."""

import csv
import io
from collections.abc import Iterable, Iterator
from itertools import chain
from typing import Literal
from urllib.parse import urlencode

from peerline.benchmarks.statistics import Benchmark
from peerline.catalogue import RATIOS, ratios_for
from peerline.catalogue.periods import last_day
from peerline.catalogue.status import MARKERS
from peerline.catalogue.wording import Language
from peerline.engine.phrases import label
from peerline.reports.csv_text import csv_text
from peerline.reports.export.extract import FIGURES, Extract, Question
from peerline.reports.screen.screening import Screen, by_result

_Row = dict[str, str | float | None]


def _benchmark(benchmark: Benchmark, language: Language) -> Iterator[_Row]:
    for ratio, statistics in benchmark["ratios"].items():
        yield {
            "group": benchmark["group"],
            "sector": benchmark["sector"],
            "period": benchmark["period"],
            "ratio": ratio,
            "name": label(ratio, language),
            "unit": RATIOS[ratio].unit,
            "n": statistics["n"],
            **{figure: statistics[figure] for figure in FIGURES},
            "outliers": statistics["outliers"],
            **{f"excluded_{status}": statistics["excluded"].get(status, 0) for status in MARKERS},
            "small_sample": str(statistics["small_sample"]).lower(),
        }


def _issuers(found: Extract, query: str) -> Iterator[_Row]:
    for peer in found.peers:
        member = peer.member
        yield {
            "group": member.group,
            "sector": member.sector,
            "period": found.question.period,
            "issuer": member.issuer,
            "name": peer.name,
            "month_end": last_day(member.end).isoformat(),
            "filing_id": member.filing_id,
            "currency": member.currency,
            "total_assets": member.total_assets,
            **{ratio: peer.ratios.get(ratio) for ratio in ratios_for(member.group)},
            "query": query,
            "doubts": " ".join(peer.doubts),
        }


def _file(header: Iterable[str], rows: Iterable[Iterable[str | float | None]]) -> bytes:
    text = io.TextIOWrapper(io.BytesIO(), "utf-8-sig", newline="")  # without the byte order mark, Excel garbles Thai
    csv.writer(text).writerows([csv_text(c) if isinstance(c, str) else c for c in row] for row in chain([header], rows))
    return text.detach().getvalue()


def _query(question: Question, **more: str) -> str:
    stated = question.narrowing() | more | {"damaged": ",".join(question.damaged)}
    return urlencode({name: value for name, value in stated.items() if value or name == "peers"}, safe=",:")


def benchmarks_csv(question: Question, benchmarks: Iterable[Benchmark], language: Language) -> bytes:
    query = _query(question)
    rows = [row | {"query": query} for benchmark in benchmarks for row in _benchmark(benchmark, language)]
    return _file(rows[0], (row.values() for row in rows))


def issuers_csv(found: Extract) -> bytes:
    rows = _issuers(found, _query(found.question))
    first = next(rows)
    return _file(first, (row.values() for row in chain([first], rows)))


def screen_csv(question: Question, where: str, found: Screen) -> bytes:
    """A value that is not `ok` shows its status in place of a number, as in the table of issuers."""
    keys: tuple[Literal["issuer", "name", "sector", "period", "currency"], ...]
    keys = ("issuer", "name", "sector", "period", "currency")
    query = _query(question, where=where)
    rows = (
        [
            *(row[key] for key in keys),
            result,
            *(cell["value"] if cell["status"] == "ok" else cell["status"] for cell in row["values"].values()),
            query,
            " ".join(row["doubts"]),
        ]
        for result, row in by_result(found)
    )
    return _file([*keys, "result", *(column["id"] for column in found["columns"]), "query", "doubts"], rows)
