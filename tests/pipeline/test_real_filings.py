import csv

import pytest

from tests.harness.processes import peerline
from tests.real_data import real


@pytest.mark.parametrize("folder", ["set-annual", "set-quarterly", "nyse"])
def test_pushed_filings_give_the_published_ratios(services, folder):
    filings, published = real(f"data/{folder}/filings.csv"), real(f"data/{folder}/published.csv")
    services.start()
    pushed = peerline("push", filings, "--url", services.url, "--wait")
    assert pushed.returncode == 0, pushed.stderr

    documents = {}
    with published.open(encoding="utf-8") as file:
        rows = list(csv.DictReader(file))
    assert len(rows) > 300
    for row in rows:
        path = f"/v1/issuers/{row['issuer']}/ratios/{row['period']}"
        if path not in documents:
            documents[path] = services.api.json(path)
        expected = float(row["value"])
        found = documents[path]["ratios"][row["ratio"]]["value"]
        assert found == pytest.approx(expected, abs=0.011 + 0.002 * abs(expected)), row

    if folder == "set-annual":
        # From the second implementation that the data's SOURCES.md quotes.
        marks = {"p10": 0.152335, "p25": 0.307102, "p50": 0.555170, "p75": 1.124463, "p90": 1.730337}
        expected = {"n": 56, "outliers": 0, "mean": 0.743665, "sd": 0.568978, **marks}
        found = services.api.json("/v1/benchmarks/general/FOOD/2024")["ratios"]["sec.debt_to_equity"]
        assert {name: found[name] for name in expected} == pytest.approx(expected, abs=1e-6)
