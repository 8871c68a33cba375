"""One table as CSV. Headers and codes are the API's in either language, so that a program can rely on them."""

import csv
import io
from collections.abc import Iterator
from urllib.parse import urlencode

from peerline.catalogue import RATIOS, ratios_for
from peerline.catalogue.periods import last_day
from peerline.catalogue.status import MARKERS
from peerline.catalogue.wording import Language, inert
from peerline.engine.phrases import label
from peerline.reports.export.extract import FIGURES, Extract, Table

_Row = dict[str, str | float | None]


def _benchmark(found: Extract, language: Language) -> Iterator[_Row]:
    benchmark = found.benchmark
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


def _issuers(found: Extract, language: Language) -> Iterator[_Row]:
    for peer in found.peers:
        member = peer.member
        yield {
            "group": member.group,
            "sector": member.sector,
            "period": found.question.period,
            "issuer": member.issuer,
            "name": peer.name(language),
            "month_end": last_day(member.end).isoformat(),
            "filing_id": member.filing_id,
            "currency": member.currency,
            "total_assets": member.total_assets,
            **{ratio: peer.ratios.get(ratio) for ratio in ratios_for(member.group)},
        }


def as_csv(found: Extract, table: Table, language: Language) -> bytes:
    query = urlencode(found.question.narrowing(), safe=",:")
    rows = [row | {"query": query} for row in (_benchmark if table == "benchmark" else _issuers)(found, language)]
    text = io.StringIO()
    writer = csv.writer(text)
    writer.writerow(rows[0])
    writer.writerows([inert(cell) if isinstance(cell, str) else cell for cell in row.values()] for row in rows)
    return text.getvalue().encode("utf-8-sig")  # without the byte order mark, Excel garbles Thai
