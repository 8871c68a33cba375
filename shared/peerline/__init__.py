"""Financial ratios and industry benchmarks from company filings, with no server.

The names below are the supported interface. The package's modules are internal.
"""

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
