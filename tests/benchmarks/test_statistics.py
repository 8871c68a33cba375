"""Benchmarks and standings against numpy, the standard library and ThaiBMA's own example."""

import statistics
from random import Random

import numpy as np
import pytest

from peerline import calculate
from peerline.benchmarks.statistics import summarise
from peerline.catalogue.status import MARKERS, NOT_APPLICABLE
from tests.invented import filing

MARKS = (10, 25, 50, 75, 90)
GEARING = "sec.debt_to_equity"


def cohort(values, ratio=GEARING, **fields):
    """Invented issuers I0, I1 and so on, which report these values."""
    return calculate(filing(issuer=f"I{n}", items={}, reported={ratio: v}, **fields) for n, v in enumerate(values))


def summary(values):
    return cohort(values).benchmark("general", "FOOD", "2024")["ratios"][GEARING]


def standing(values, value, ratio=GEARING, **fields):
    return cohort(values, ratio, **fields).ratios(f"I{values.index(value)}", "2024")["ratios"][ratio]["standing"]


def marks(found):
    return [found[f"p{mark}"] for mark in MARKS]


def test_outliers_count_in_the_percentiles_but_not_in_the_mean():
    found = summary([1, 2, 3, 4, 5, 6, 7, 13])
    assert marks(found) == pytest.approx([1.7, 2.75, 4.5, 6.25, 8.8])
    assert (found["n"], found["outliers"], found["mean"], found["sd"]) == (8, 1, 4, pytest.approx(2.1602, abs=5e-5))


@pytest.mark.parametrize(("last", "outliers"), [(0.7, 0), (0.7001, 1)])
def test_a_value_on_a_fence_stays(last, outliers):
    assert summary([0.1, 0.2, 0.3, 0.4, last])["outliers"] == outliers  # 0.4 + 1.5 × (0.4 − 0.2) = 0.7


def test_small_samples():
    one, four, five = summary([2]), summary([0.1] * 4), summary([1, 2, 3, 4, 5])
    assert (marks(one), one["mean"], one["sd"]) == ([2] * 5, 2, None)
    assert (four["small_sample"], four["sd"], five["small_sample"]) == (True, 0, False)


def test_a_ratio_that_nobody_has_is_counted_and_has_no_statistics():
    found = cohort([1, 2]).benchmark("general", "FOOD", "2024")["ratios"]["sec.icr"]
    assert (found["n"], found["excluded"], found["outliers"]) == (0, {"missing_input": 2}, 0)
    assert {*marks(found), found["mean"], found["sd"]} == {None}


def sample(random, size):
    draw = random.choice([lambda: random.gauss(0, 5), lambda: random.paretovariate(1), lambda: random.randint(0, 4)])
    return [float(draw()) for _ in range(size)]


@pytest.mark.parametrize(("rule", "method"), [("inclusive", "linear"), ("exclusive", "weibull")])
def test_statistics_match_numpy_and_the_standard_library(rule, method):
    random, width = Random(1), 80
    samples = [sample(random, random.randint(3, width)) for _ in range(300)]
    rows = [values + random.choices([*MARKERS.values(), NOT_APPLICABLE], k=width - len(values)) for values in samples]
    summaries = summarise(np.sort(rows), rule)
    for values, row, found in zip(samples, rows, summaries, strict=True):
        cuts = statistics.quantiles(values, n=100, method=rule)
        for mark, ours in zip(MARKS, marks(found), strict=True):
            if rule == "exclusive" and not 100 <= (len(values) + 1) * mark <= 100 * len(values):
                assert ours is None  # where Excel's PERCENTILE.EXC gives #NUM!
            else:
                assert ours == pytest.approx(cuts[mark - 1])
                assert ours == pytest.approx(np.percentile(values, mark, method=method))
        q1, q3 = cuts[24], cuts[74]
        kept = [value for value in values if q1 - 1.5 * (q3 - q1) <= value <= q3 + 1.5 * (q3 - q1)]
        assert (found["n"], found["outliers"]) == (len(values), len(values) - len(kept))
        assert (found["mean"], found["sd"]) == pytest.approx((statistics.mean(kept), statistics.stdev(kept)))
        assert found["excluded"] == {status: row.count(marker) for status, marker in MARKERS.items() if marker in row}


def test_thaibmas_property_issuer_at_2_41():
    # Invented values around the five marks that ThaiBMA published for Property 2023.
    values = [0.3, 0.5, 0.78, 0.9, 1.0, 1.18, 1.3, 1.4, 1.5, 1.6, 1.72, 1.8, 1.9, 2.0, 2.41, 2.62, 2.8, 3, 3.17, 3.5, 4]
    assert marks(summary(values)) == pytest.approx([0.78, 1.18, 1.72, 2.62, 3.17])
    assert standing(values, 2.41, sector="PROP") == {
        "percentile": 70,
        "band": "P50-P75",
        "nearest": "P75",
        "z": pytest.approx((2.41 - statistics.mean(values)) / statistics.stdev(values)),
        "reading": "worse",
    }


def test_a_band_includes_its_lower_mark():
    values = list(range(21))  # the marks are 2, 5, 10, 15 and 18
    bands = {1: "<P10", 2: "P10-P25", 5: "P25-P50", 9: "P25-P50", 10: "P50-P75", 15: "P75-P90", 18: "P90+"}
    assert {value: standing(values, value)["band"] for value in bands} == bands


@pytest.mark.parametrize(("value", "nearest"), [(7, "P25"), (15, "P50"), (25, "P50"), (33, "P75"), (34, "P90")])
def test_the_nearest_mark_goes_toward_the_median_at_a_tie(value, nearest):
    assert standing(list(range(41)), value)["nearest"] == nearest  # the marks are 4, 10, 20, 30 and 36


def test_the_percentile_inverts_the_interpolation_and_ties_share_the_middle_rank():
    values = [1, 2, 2, 2, 5, 9]
    assert [standing(values, value)["percentile"] for value in (1, 2, 5, 9)] == [0, 40, 80, 100]


@pytest.mark.parametrize(
    ("ratio", "group", "readings"),
    [
        ("sec.icr", "general", ["worse", "worse", "at_median", "better", "better"]),
        ("tris.cash_cycle", "general", ["better", "better", "at_median", "worse", "worse"]),
        ("sec.bank_loan_share", "general", [None] * 5),
        ("sec.capital_change", "life_insurance", ["outside_range", *["within_range"] * 3, "outside_range"]),
    ],
)
def test_the_reading_follows_the_ratios_direction(ratio, group, readings):
    values = [-11, -10, 20, 50, 51]
    assert [standing(values, value, ratio, group=group)["reading"] for value in values] == readings


def test_an_issuer_alone_has_no_standing_and_equals_have_no_z():
    assert standing([2], 2) is None
    assert standing([0.1, 0.1, 0.1], 0.1)["z"] is None


def test_an_issuer_counts_in_its_sector_its_industry_and_all_of_its_own_group():
    places = [("general", "PROP"), ("general", "CONS"), ("general", "PROPCON"), ("general", "Health Care")]
    results = calculate(
        filing("2024-03-31", 3, issuer=f"I{number}", group=group, sector=sector)
        for number, (group, sector) in enumerate([*places, ("leasing", "FIN")])
    )
    assert {(found["group"], found["sector"]): found["issuers"] for found in results.all_benchmarks()} == {
        **dict.fromkeys([("general", "PROP"), ("general", "CONS"), ("general", "HEALTH-CARE")], 1),
        ("general", "PROPCON"): 3,
        ("general", "ALL"): 4,
        **dict.fromkeys([("leasing", "FIN"), ("leasing", "FINCIAL"), ("leasing", "ALL")], 1),
    }
    with pytest.raises(KeyError, match="no issuer"):
        results.benchmark("bank", "ALL", "2024Q1")
