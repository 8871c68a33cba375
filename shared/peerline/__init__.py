"""Financial ratios and industry benchmarks from company filings, with no server.

The names below are the supported interface. The package's modules are internal.
"""

from peerline.documents import Benchmark, Bridge, Disclosure, Explanation, IssuerRatios
from peerline.filing import Filing
from peerline.results import Results, calculate

__all__ = ["Benchmark", "Bridge", "Disclosure", "Explanation", "Filing", "IssuerRatios", "Results", "calculate"]
