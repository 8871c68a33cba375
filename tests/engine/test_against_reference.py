"""The engine against a second implementation, on seeded histories of invented filings."""

from collections import Counter
from math import isclose
from random import Random

import pytest

from peerline import calculate
from tests.engine import reference
from tests.engine.histories import history

# How often each item is stated.
CHANCES = {
    "total_assets": 0.85,
    "total_liabilities": 0.9,
    "total_equity": 0.9,
    "interest_bearing_debt": 0.9,
    "revenue": 0.8,
    "total_revenue": 0.4,
    "ebit": 0.4,
    "ebitda": 0.3,
    "profit_before_tax": 0.85,
    "interest_expense": 0.9,
    "capitalized_interest": 0.3,
    "depreciation_amortization": 0.85,
}
SIGNED = ("total_equity", "ebit", "ebitda", "profit_before_tax")


def body(random):
    """No two statements agree, so a value shows which of them it came from."""
    items = {"cash": 1}
    for name, chance in CHANCES.items():
        if random.random() < chance:
            items[name] = random.randint(-200 if name in SIGNED else 1, 999) * (random.random() > 0.02)
    return {"items": items}


def agrees(result, allowed):
    value, status, notes = allowed
    if result["status"] != status or tuple(note for note in result["notes"] if not note.startswith("gap:")) != notes:
        return False
    return result["value"] is None if value is None else isclose(result["value"], value, rel_tol=1e-9)


@pytest.mark.parametrize("seed", range(4))
def test_period_rules_match_a_second_implementation(seed):
    random = Random(seed)
    sent = {f"I{number}": history(random, f"I{number}", "leasing", body) for number in range(120)}
    withdrawn = {
        issuer: {f["filing_id"] for f in filings if random.random() < 0.07} for issuer, filings in sent.items()
    }
    results = calculate(
        (filing for filings in sent.values() for filing in filings),
        withdrawn=[(issuer, filing_id) for issuer, ids in withdrawn.items() for filing_id in ids],
    )
    documents = {(document["issuer"], document["period"]): document for document in results.all_ratios()}

    statuses = Counter()
    for issuer, filings in sent.items():
        in_force = reference.in_force(filings, withdrawn[issuer])
        for period, own in reference.by_period(in_force).items():
            document = documents.pop((issuer, period))
            assert document["filing_id"] == own["filing_id"]
            for ratio, allowed in reference.ratios(own, in_force).items():
                result = document["ratios"][ratio]
                assert any(agrees(result, one) for one in allowed), (issuer, period, ratio, result, allowed)
                if result["status"] == "part_year":
                    assert result["notes"][0].startswith("gap:")
                assert bool(result["missing"]) == (result["status"] == "missing_input")
                statuses[result["status"]] += 1
    assert not documents
    assert len(statuses) == 5
    assert min(statuses.values()) > 10


def test_dated_filings_give_the_same_results_in_any_order_and_in_any_company():
    random = Random(7)
    sent = [f for number in range(15) for f in history(random, f"I{number}", "leasing", body) if "filed_at" in f]
    together, shuffled = calculate(sent), calculate(random.sample(sent * 2, 2 * len(sent)))
    documents = list(together.all_ratios())
    assert documents == list(shuffled.all_ratios())
    assert list(together.all_benchmarks()) == list(shuffled.all_benchmarks())
    assert documents == [together.ratios(document["issuer"], document["period"]) for document in documents]
