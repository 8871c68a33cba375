"""Against figures that others published. These tests skip where the real data is absent."""

import csv
import json
from functools import cache

import pytest

from peerline import calculate
from peerline.catalogue.wording import rounded
from peerline.readers import read
from tests.real_data import real


@cache
def results_of(folder):
    drafts = read(real(f"data/{folder}/filings.csv").read_bytes())
    assert [draft.errors for draft in drafts if draft.errors] == []
    return calculate(draft.fields for draft in drafts)


def example(name):
    return json.loads(real(f"examples/{name}.json").read_bytes())


@pytest.mark.parametrize(("folder", "count"), [("set-annual", 1263), ("set-quarterly", 331), ("nyse", 1482)])
def test_every_published_ratio_is_matched(folder, count):
    ours = {(found["issuer"], found["period"]): found["ratios"] for found in results_of(folder).all_ratios()}
    published = list(csv.DictReader(real(f"data/{folder}/published.csv").read_text(encoding="utf-8").splitlines()))
    assert len(published) == count
    for row in published:
        result, theirs = ours[row["issuer"], row["period"]][row["ratio"]], float(row["value"])
        assert result["source"] == "calculated", row
        assert abs(result["value"] - theirs) <= 0.011 + 0.002 * abs(theirs), row


def test_the_food_benchmark_matches_a_second_implementation():
    found = results_of("set-annual").benchmark("general", "FOOD", "2024")["ratios"]["sec.debt_to_equity"]
    expected = {"n": 56, "outliers": 0, "mean": 0.743665, "sd": 0.568978}
    expected |= {"p10": 0.152335, "p25": 0.307102, "p50": 0.555170, "p75": 1.124463, "p90": 1.730337}
    assert {name: found[name] for name in expected} == pytest.approx(expected, abs=1e-6)


def test_the_worked_tris_example():
    sent, expected = example("tris-filing"), example("tris-expected")
    # A covenant that names one figure shows its amount; adjustment lines show in the bridge.
    figures = dict(expected["figures_in_millions"])
    lines = {name: figures.pop(name) for name in ("lease_value", "lease_interest", "equity_credit")}
    adjusted = ("debt", "equity", "ebit", "ebitda", "interest")
    sent["covenants"] = [{"name": n, "formula": f"adjusted_{n}" if n in adjusted else n, "min": 0} for n in figures]
    results = calculate([sent])
    document, bridge = results.ratios("EXAMPLE", "2025"), results.bridge("EXAMPLE", "2025")["figures"]

    ratios = {ratio: document["ratios"][ratio]["value"] for ratio in expected["ratios"]}
    assert ratios == pytest.approx(expected["ratios"], abs=1e-4)
    assert {found["name"]: found["value"] for found in document["covenants"]} == pytest.approx(figures, abs=1e-4)
    shown = {line["name"]: abs(line["amount"]) for figure in bridge.values() for line in figure["lines"]}
    assert {name: shown[name] for name in lines} == pytest.approx(lines, abs=1e-4)
    assert {name: found["value"] for name, found in bridge.items()} == pytest.approx(
        {n: figures[n] for n in bridge}, abs=1e-4
    )


@pytest.mark.parametrize(
    ("ratio", "by_year"),
    [
        ("current_ratio", ["1.57", "1.55"]),
        ("quick_ratio", ["1.01", "0.94"]),
        ("receivables_turnover", ["1.36", "1.33"]),
        ("collection_days", ["268.28", "273.75"]),
        ("inventory_turnover", ["6.03"]),
        ("inventory_days", ["60.54"]),
        ("debt_to_equity", ["1.33", "1.40"]),
        ("capitalization_ratio", ["0.64", "0.68"]),
        ("gross_margin", ["26.83"]),
        ("net_margin", ["3.80"]),
        ("return_on_common_equity", ["11.23"]),
        ("return_on_tangible_assets", ["5.26"]),
        ("interest_coverage", ["4.47"]),
    ],
)
def test_the_lectures_company(ratio, by_year):
    results = calculate(example("company-a"))
    values = [results.ratios("COMPANY-A", year)["ratios"][f"textbook.{ratio}"]["value"] for year in ("2018", "2017")]
    assert [rounded(value) for value in values if value is not None] == by_year


def test_the_slides_own_inputs_give_their_return_on_common_equity():
    sent = example("company-a")[1]
    sent["items"] |= {"preferred_dividends": 43, "preferred_equity": 43}
    found = calculate([sent]).ratios("COMPANY-A", "2018")["ratios"]["textbook.return_on_common_equity"]
    assert rounded(found["value"]) == "5.64"
