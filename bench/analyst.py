"""An analyst's questions, points in time, and plain reads while the workers are full: `python -m bench.analyst`."""

import asyncio
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from datetime import UTC, datetime
from pathlib import Path
from statistics import median
from tempfile import TemporaryDirectory
from typing import Any
from urllib.parse import urlencode

import orjson
import uvloop

from bench import release
from bench.load import BATCH, Load
from bench.targets import Figures, Target
from bench.wire import Connection, request
from peerline import calculate
from tests.harness.processes import PEERLINE
from tests.harness.systems import Up

_QUARTERS = 8
_REPEATS = 9
_FLOOD = 24
_PLAIN = "/v1/benchmarks/general/ALL/2024"
_COVENANTS = [
    {"name": "Gearing", "formula": "sec.ibd_to_equity", "max": 20},
    {"name": "Cover", "formula": "ebitda / interest_expense", "min": 0.5},
]
_SCREENS: dict[str, dict[str, Any]] = {
    "ratios": {"where": "sec.icr < 4 and sec.debt_to_equity > 1", "sort": "-tris.debt_to_ebitda"},
    "own formulas": {
        "where": "(interest_bearing_debt - cash) / ebitda > 3 or cash < debt_due",
        "column": ["(interest_bearing_debt - cash) / ebitda", "ebit / interest_expense", "sec.current_ratio"],
    },
}


def _slower(measure: str, baseline: str) -> Callable[[Figures], float]:
    return lambda figures: figures[f"{measure} ms"] / figures[f"{baseline} ms"]


TARGETS = (
    Target("A screen over ratios, in `latest` benchmarks", _slower("screen over ratios", "latest benchmark"), most=5),
    Target("A screen over own formulas, ms", lambda figures: figures["screen over own formulas ms"], most=1000),
    Target("A what-if, ms", lambda figures: figures["what-if ms"], most=200),
    Target("A plain read with the workers full, in idle ones", _slower("plain read, busy", "plain read, idle"), most=5),
    *(
        Target(
            f"A point in time, {case}, of the release's", _slower(f"past, {case}", f"release: past, {case}"), most=0.2
        )
        for case in ("a tenth restated since", "all restated since")
    ),
    Target("The largest of the portal's processes, MB", lambda figures: figures["portal or worker peak MB"], most=200),
)


@contextmanager
def _running(program: Any = PEERLINE) -> Iterator[Up]:
    with TemporaryDirectory(prefix=".bench-", dir=".") as name, Up(Path(name).resolve(), program=program) as system:
        yield system


def _send(system: Up, filings: list[dict[str, Any]]) -> None:
    async def send() -> None:
        connection = await Connection.to(system.port)
        for at in range(0, len(filings), BATCH):
            await connection.post(orjson.dumps(filings[at : at + BATCH]))
        connection.close()

    uvloop.run(send())
    system.api.settle(600)


async def _timed(port: int, paths: list[str]) -> tuple[list[float], Any]:
    """Milliseconds for each in turn, and the last reply."""
    connection, times = await Connection.to(port), []
    for path in paths:
        start = time.perf_counter()
        status, body = await connection.ask(request(path))
        times.append(1000 * (time.perf_counter() - start))
        if status != 200:
            raise SystemExit(f"{path} was answered with {status}: {body[:300]!r}")
    connection.close()
    return times, orjson.loads(body)


def _measure(system: Up, name: str, path: str, expected: Any, repeats: int = _REPEATS) -> Figures:
    times, reply = uvloop.run(_timed(system.port, [path] * (1 + repeats)))
    if expected is not None and reply != expected:
        raise SystemExit(f"{path} differs from the library's answer")
    return {f"{name} ms": median(times[1:]), f"{name}, first ms": times[0]}


async def _while_busy(port: int) -> float:
    """The median of plain reads, while others ask for more points in time and workbooks than the workers can make."""

    async def flood(path: str) -> None:
        connection = await Connection.to(port)
        try:
            while True:
                await connection.ask(request(path))
        finally:
            connection.close()

    paths = [f"{_PLAIN}?as_of=2100-01-01", f"{_PLAIN}/export?format=xlsx"]
    floods = [asyncio.create_task(flood(path)) for path in paths for _ in range(_FLOOD)]
    await asyncio.sleep(3)
    times = await _spaced_reads(port)
    for task in floods:
        task.cancel()
    await asyncio.gather(*floods, return_exceptions=True)
    return times


async def _spaced_reads(port: int) -> float:
    times: list[float] = []
    for _ in range(40):
        times += (await _timed(port, [_PLAIN] * 10))[0]
        await asyncio.sleep(0.1)
    return median(times)


def _children(process: int) -> list[int]:
    return [
        int(child)
        for task in Path(f"/proc/{process}/task").iterdir()
        for child in (task / "children").read_text().split()
    ]


def _peak_megabytes(system: Up) -> float:
    [portal] = [
        c for c in _children(system.popen.pid) if "portal" in Path(f"/proc/{c}/cmdline").read_text().split("\0")
    ]
    statuses = (Path(f"/proc/{process}/status").read_text() for process in (portal, *_children(portal)))
    return max(int(status.partition("VmHWM:")[2].split()[0]) for status in statuses) / 1024


def questions(issuers: int = 5000) -> Figures:
    """The newest statement covers nine months, so that twelve take three filings."""
    filings = Load(issuers, _QUARTERS + 1).filings[:-issuers]
    filings[-1] = filings[-1] | {"covenants": _COVENANTS}
    results, borrower = calculate(filings), filings[-1]["issuer"]
    scenario: dict[str, Any] = {"borrow": 2e9, "repay": 1e6, "rate": 5, "earnings": -10}
    with _running() as system:
        _send(system, filings)
        latest = results.benchmark("general", "ALL", "latest")
        figures = _measure(system, "latest benchmark", "/v1/benchmarks/general/ALL/latest", latest)
        for name, query in _SCREENS.items():
            figures |= _measure(system, f"screen over {name}", f"/v1/screen?{urlencode(query, True)}", None)
            if system.api.listed("/v1/screen", **query, limit=1000) != results.screen(**query)["items"]:
                raise SystemExit(f"the screen over {name} differs from the library's")
        path = f"/v1/issuers/{borrower}/what-if/latest?{urlencode(scenario)}"
        figures |= _measure(system, "what-if", path, results.what_if(borrower, **scenario))
        figures["plain read, idle ms"] = uvloop.run(_spaced_reads(system.port))
        figures["plain read, busy ms"] = uvloop.run(_while_busy(system.port))
        return figures | {"portal or worker peak MB": _peak_megabytes(system)}


def past(issuers: int = 10_000, program: Any = PEERLINE, prefix: str = "") -> Figures:
    """A year's benchmark of ALL as it was known before the next quarter's filings, and before restatements of it."""
    load = Load(issuers, _QUARTERS)
    expected = None if prefix else load.results.benchmark("general", "ALL", "2025")
    restated = [load.restatement(number) | {"filing_id": f"restated-{number}"} for number in range(issuers)]
    figures: Figures = {}
    with _running(program) as system:
        _send(system, load.filings)
        path = f"/v1/benchmarks/general/ALL/2025?{urlencode({'known_at': datetime.now(UTC).isoformat()})}"
        _send(system, [*map(load.next_quarter, range(issuers)), *restated[: issuers // 10]])
        figures |= _measure(system, f"{prefix}past, a tenth restated since", path, expected, 3)
        _send(system, restated[issuers // 10 :])
        figures |= _measure(system, f"{prefix}past, all restated since", path, expected, 3)
        return figures | {f"{prefix}past: portal or worker peak MB": _peak_megabytes(system)}


def analyst(issuers: int = 5000) -> Figures:
    """Points in time take twice as many issuers."""
    return questions(issuers) | past(2 * issuers) | past(2 * issuers, release.command(), "release: ")


if __name__ == "__main__":
    for measure, figure in analyst().items():
        print(f"{measure}: {figure:,.2f}")
