"""Explanations of invented filings. Python's own arithmetic, not the product's parser, recomputes them."""

import re
from collections import Counter, defaultdict
from math import isclose
from random import Random

import pytest

from peerline import calculate
from peerline.catalogue import RATIOS
from tests.engine.histories import history
from tests.invented import COMPANY, EVERY_ADJUSTMENT, comparative, filing, without


def recomputed(expression, values):
    def plain(text):
        return re.sub(r"(average|prior)\((\w+)\)", r"\1_\2", text)

    # An adjustment that nobody made is left out of the parts.
    return eval(plain(expression), {}, defaultdict(int, {plain(name): value for name, value in values.items()}))


def assert_close(ours, theirs):
    assert isclose(ours, theirs, rel_tol=1e-8, abs_tol=1e-7)


def check_part(part, term, sent, scale, seen):
    """Follows an amount down to the filings."""
    seen[part["how"]] += 1
    if part["how"] == "derived":
        assert_close(part["value"], recomputed(part["expression"], {p["name"]: p["value"] for p in part["parts"]}))
        for inner in part["parts"]:
            check_part(inner, term, sent, scale, seen)
    elif part["how"] == "filed":
        source = sent[part["filing_id"]]
        bodies = source["comparatives"] if part["comparative"] else [source]
        assert part["filed_value"] in [b["items"].get(part["name"]) for b in bodies if b["months"] == term["months"]]
        assert_close(part["value"], part["filed_value"] * source["scale"] / scale)
    elif part["how"] == "taken_as_zero":
        assert part["value"] == 0


def body(random):
    items = {name: round(amount * random.uniform(0.5, 2), 2) for name, amount in COMPANY.items()}
    items = {name: amount for name, amount in items.items() if random.random() < 0.97}
    adjustments = {field: given for field, given in EVERY_ADJUSTMENT.items() if random.random() < 0.5}
    return {"items": items, "adjustments": adjustments if random.random() < 0.6 else None}


@pytest.mark.parametrize(("seed", "group"), [*((seed, "general") for seed in range(6)), (6, "leasing"), (7, "leasing")])
def test_each_explanations_inputs_recompute_its_value(seed, group):
    random = Random(seed)
    sent = {found["filing_id"]: found for found in history(random, "ACME", group, body)}
    results, seen = calculate(sent.values()), Counter()
    for document in list(results.all_ratios())[-4:]:
        for ratio, result in document["ratios"].items():
            told = results.explain("ACME", document["period"], ratio, random.choice(["en", "th"]))
            assert all(told[key] == result[key] for key in ("value", "status", "source", "notes", "missing"))
            if told["value"] is None:
                assert told["remarks"]
                continue
            values = {used["name"]: used["value"] for used in told["inputs"]}
            assert_close(told["value"], recomputed(told["expression"], values))
            for used in told["inputs"]:
                assert_close(used["value"], sum(term["weight"] * term["part"]["value"] for term in used["terms"]))
                for term in used["terms"]:
                    check_part(term["part"], term, sent, told["scale"], seen)
    assert {"filed", "derived", "taken_as_zero"} <= seen.keys()
    assert "unknown" not in seen


def nine_months():
    printed = [comparative("2023-09-30", 9, {"ebit": 70, "total_assets": 800})]
    items = {"profit_before_tax": 80, "interest_expense": -10, "total_assets": 1200}
    own = filing("2024-09-30", 9, items, comparatives=printed, filing_id="q3", sources={"total_assets": "BS!C40"})
    return calculate([filing("2023-12-31", 12, {"ebit": 0.1}, scale=1000, filing_id="fy", origin="row 2"), own])


def test_an_explanation_tells_how_twelve_months_were_assembled_and_from_where():
    told = nine_months().explain("ACME", "2024Q3", "sec.roa")
    assert (told["value"], told["formula"]) == (12, "EBIT / Total assets (average) × 100")
    assert "Thai SEC" in told["rule"]
    assert told["span"]["assembly"] == "9 months to 2024-09-30 + 12 months to 2023-12-31 − 9 months to 2023-09-30"
    ebit, assets = (
        [(t["weight"], t["period"], t["filing_id"], t["part"]["value"], t["part"].get("place")) for t in used["terms"]]
        for used in told["inputs"]
    )
    assert ebit == [(1, "2024Q3", "q3", 90, None), (1, "2023Q4", "fy", 100, "row 2"), (-1, "2023Q3", "q3", 70, None)]
    assert assets == [(0.5, "2024Q3", "q3", 1200, "BS!C40"), (0.5, "2023Q3", "q3", 800, None)]


def test_in_thai_years_are_buddhist():
    told = nine_months().explain("ACME", "2024Q3", "sec.roa", "th")
    assert told["formula"] == "กำไรก่อนหักดอกเบี้ยและภาษี / สินทรัพย์รวม (เฉลี่ย) × 100"
    assert told["span"]["assembly"].startswith("9 เดือน สิ้นสุด 30/09/2567 + ")


def test_an_explanation_says_what_was_taken_as_zero_and_what_is_unknown():
    results = calculate([filing(items=without("inventory"))])
    assert results.explain("ACME", "2024", "sec.icr")["taken_as_zero"] == ["capitalized_interest"]
    told = results.explain("ACME", "2024", "sec.quick_ratio")
    assert (told["remarks"], told["taken_as_zero"]) == (["Cannot calculate, because this is unknown: Inventory."], [])


def test_a_reported_value_is_explained_as_reported():
    told = calculate([filing(group="bank", reported={"sec.car": 17})]).explain("ACME", "2024", "sec.car")
    assert (told["value"], told["inputs"], told["remarks"]) == (17, [], ["As the issuer reports it."])


def test_only_an_issuers_own_ratios_are_explained():
    results = calculate([filing(group="bank")])
    for ratio in (next(name for name in RATIOS if name.startswith("tris.")), "no.such"):
        with pytest.raises(KeyError, match="is not a ratio of ACME"):
            results.explain("ACME", "2024", ratio)
