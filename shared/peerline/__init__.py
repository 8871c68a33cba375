"""Financial ratios and industry benchmarks from company filings, with no server.

The names below are the supported interface. The package's modules are internal.
"""

from importlib import import_module
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from peerline.benchmarks.statistics import Benchmark
    from peerline.engine.result_types import Bridge, Disclosure, Explanation, IssuerRatios
    from peerline.filings.filing import Filing
    from peerline.library.calculation import FilingWarning, calculate, read
    from peerline.library.results import Results

__version__ = "0.2.0"
__all__ = [
    "Benchmark",
    "Bridge",
    "Disclosure",
    "Explanation",
    "Filing",
    "FilingWarning",
    "IssuerRatios",
    "Results",
    "calculate",
    "read",
]

_HOMES = ("benchmarks.statistics", "filings.filing", "engine.result_types", "library.calculation")

if not TYPE_CHECKING:

    def __getattr__(name: str) -> object:
        """Loads on first use, since every service and command imports this package, and most need no readers."""
        for home in _HOMES if name in __all__ else ():
            if found := getattr(import_module(f"{__name__}.{home}"), name, None):
                globals()[name] = found
                return found
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")

    def __dir__() -> list[str]:
        return sorted({*globals(), *__all__})
