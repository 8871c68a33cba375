"""Real filings may not be passed on, so they live outside the project and their tests skip without them."""

import os
from pathlib import Path

import pytest

_FOLDER = Path(os.environ.get("PEERLINE_TEST_DATA") or Path(__file__).parents[2] / "shared")


def real(relative):
    """The path of a file such as `data/nyse/filings.csv` or `examples/company-a.json`."""
    path = _FOLDER / relative
    if not path.exists():
        pytest.skip(f"{relative} is not distributed with the project; set PEERLINE_TEST_DATA to its folder")
    return path
