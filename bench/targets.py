"""The targets, each as a figure worked out from one run's measures."""

from collections.abc import Callable
from typing import NamedTuple

from tests.harness.systems import SERVICES

Figures = dict[str, float]


class Target(NamedTuple):
    name: str
    of: Callable[[Figures], float]
    least: float = -float("inf")
    most: float = float("inf")


def _ratio(above: str, below: str) -> Callable[[Figures], float]:
    return lambda figures: figures[above] / figures[below]


def _of_release(name: str) -> Callable[[Figures], float]:
    return _ratio(name, f"release: {name}")


def _growth(figures: Figures) -> float:
    return max(figures[f"soak: {name} MB at the end"] / figures[f"soak: {name} MB at a fifth"] for name in SERVICES)


def _spread(one: str, other: str) -> Callable[[Figures], float]:
    return lambda figures: max(figures[one], figures[other]) / min(figures[one], figures[other])


TARGETS = (
    Target("Throughput / relay", _ratio("filings/s", "relay filings/s"), least=0.25),
    Target("New filing, p99 / Polars in memory", _ratio("new filing p99 ms", "Polars in memory ms"), most=0.2),
    Target("New filing, p50 ms", lambda figures: figures["new filing p50 ms"], most=15),
    Target("Restatement, p99 / Polars in memory", _ratio("restatement p99 ms", "Polars in memory ms"), most=0.2),
    Target("Restatement, p50 ms", lambda figures: figures["restatement p50 ms"], most=15),
    *(
        Target(f"Restatement, p50 / the release's, {size}", _of_release(f"restatement p50 ms, {size}"), most=0.5)
        for size in ("1,000 issuers", "5,000 issuers")
    ),
    Target("calc / Polars", _ratio("calc s", "Polars s"), most=2),
    *(
        Target(f"{kind} frame / Polars", _ratio(f"{kind} frame to ratios_frame ms", "Polars in memory ms"), most=2)
        for kind in ("Polars", "pandas")
    ),
    Target("calc --format json / the release's", _of_release("calc --format json s"), most=1 / 3),
    Target("calc / FinanceToolkit", _ratio("calc s", "FinanceToolkit s"), most=1),
    Target("Benchmark reads / empty route", _ratio("benchmark reads/s", "empty route reads/s"), least=0.5),
    Target("Fan-out p99, ms", lambda figures: figures["fan-out p99 ms"], most=250),
    Target("Cost a filing, whole load and a tenth", _spread("µs/filing, whole load", "µs/filing, a tenth"), most=1.5),
    Target("Cost a filing, 100 and 10 periods", _spread("µs/filing, 100 periods", "µs/filing, 10 periods"), most=1.5),
    Target("Largest service, peak MB", lambda figures: max(figures[f"{name} peak MB"] for name in SERVICES), most=200),
    Target("Redis, bytes a filing", lambda figures: figures["Redis bytes/filing"], most=8000),
    Target("Entries left on work streams", lambda figures: figures["entries left on work streams"], most=0),
    Target("Soak: largest growth of a service", _growth, most=1.1),
)
