"""The engine against a second implementation, on seeded histories of invented filings."""

from collections import Counter
from dataclasses import dataclass
from itertools import chain, cycle
from math import isclose
from random import Random

import pytest

from peerline import calculate
from peerline.catalogue.status import STATUSES
from tests.engine import reference
from tests.engine.histories import eventful, history

# How often each item is stated.
CHANCES = {
    "total_assets": 0.85,
    "total_liabilities": 0.9,
    "total_equity": 0.9,
    "interest_bearing_debt": 0.9,
    "cash": 0.9,
    "short_term_investments": 0.9,
    "trade_receivables": 0.8,
    "perpetual_debentures": 0.2,
    "employee_benefit_obligations": 0.3,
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
HIGHER_IS_BETTER = {"sec.icr", "sec.roa", "sec.roe", "sec.revenue_growth"}
COMPARED = HIGHER_IS_BETTER | {
    "sec.debt_to_equity",
    "sec.ibd_to_ebitda",
    "tris.days_receivables",
    "tris.debt_to_capitalization",
}
ISSUERS = 100


def body(random):
    """No two statements agree, so a value shows which of them it came from."""
    items = {}
    for name, chance in CHANCES.items():
        if random.random() < chance:
            items[name] = random.randint(-200 if name in SIGNED else 1, 999) * (random.random() > 0.02)
    return {"items": items}


def agrees(result, allowed):
    notes = {note for note in result["notes"] if not note.startswith("gap:")} - {"mixed_adjustments"}
    doubts = {doubt[doubt.index("Doubt ") :] for doubt in result["doubts"] if "Doubt " in doubt}
    if (result["status"], notes) != (allowed["status"], allowed["notes"]) or allowed["doubts"] not in (None, doubts):
        return False
    return same(result["value"], allowed["value"])


def same(ours, theirs):
    return ours is theirs if None in (ours, theirs) else isclose(ours, theirs, rel_tol=1e-9, abs_tol=1e-9)


@dataclass
class Case:
    """One document, and what the second implementation makes of its issuer."""

    document: dict
    own: reference.Span
    chosen: dict
    statements: list
    filings: list

    def ratios(self, own):
        return reference.ratios(own, reference.spans_for(own, self.statements))

    def results(self):
        return [(ratio, result) for ratio, result in self.document["ratios"].items() if ratio in COMPARED]

    def covenants(self, own):
        return reference.covenants(own, self.statements, self.filings)


@pytest.fixture(scope="module")
def cases():
    random = Random(0)
    groups = cycle(["general", "leasing", "general", "asset_management"])
    sent = {f"I{number}": eventful(random, f"I{number}", next(groups), body) for number in range(ISSUERS)}
    withdrawn = [f for filings in sent.values() for f in filings if "filing_id" in f and random.random() < 0.07]
    results = calculate(chain(*sent.values()), withdrawn=[(f["issuer"], f["filing_id"]) for f in withdrawn])
    documents = {(document["issuer"], document["period"]): document for document in results.all_ratios()}
    found = []
    for issuer, filings in sent.items():
        kept = [filing for filing in filings if not any(filing is gone for gone in withdrawn)]
        chosen = reference.by_period(statements := reference.in_force(kept))
        found += [
            Case(documents.pop((issuer, period)), own, chosen, statements, kept) for period, own in chosen.items()
        ]
    assert not documents
    return found


def test_versions_supplements_and_period_rules_match_a_second_implementation(cases):
    seen = Counter()
    for case in cases:
        assert case.document["name"] == case.own.head["name"]
        expected = case.ratios(case.own)
        for ratio, result in case.results():
            place = case.document["issuer"], case.document["period"], ratio
            if allowed := expected.get(ratio):
                assert any(agrees(result, one) for one in allowed), (place, result, allowed)
            assert bool(result["missing"]) == (result["status"] == "missing_input") == (not allowed), place
            if result["status"] == "part_year":
                assert result["notes"][0].startswith("gap:")
            seen.update([result["status"], *result["notes"], *["doubt"] * ("Doubt " in str(result["doubts"]))])
    notes = "restated_comparative", "negative_denominator", "assumed_equity_content", "closing_balance_only", "doubt"
    assert {name: seen[name] for name in (*STATUSES, *notes) if seen[name] < 10} == {}


def test_last_years_values_match(cases):
    seen = Counter()
    for case in cases:
        period = case.document["period"]
        before = case.chosen.get(f"{int(period[:4]) - 1}{period[4:]}")
        filed = case.ratios(before) if before else {}
        printed = reference.from_comparatives(case.own, reference.spans_for(case.own, case.statements)) or [{}]
        for ratio, result in case.results():
            allowed = ok_values(filed, ratio)
            if None in allowed:
                allowed = allowed - {None} | {value for each in printed for value in ok_values(each, ratio)}
                seen["printed"] += result["previous"] is not None
            assert any(same(result["previous"], value) for value in allowed), (case.document["issuer"], period, ratio)
            if result["change"] in ("better", "worse"):
                rose, wanted = result["value"] > result["previous"], ratio in HIGHER_IS_BETTER
                assert (result["status"], result["change"]) == ("ok", "better" if rose == wanted else "worse")
                seen[result["change"]] += 1
    assert min(seen[name] for name in ("printed", "better", "worse")) > 50


def ok_values(found, ratio):
    return {each["value"] if each["status"] == "ok" else None for each in found.get(ratio, ())} or {None}


def test_covenants_match(cases):
    seen = Counter()
    for case in cases:
        expected, found = case.covenants(case.own), {each["name"]: each for each in case.document["covenants"]}
        assert found.keys() == expected.keys()
        for name, (terms, filing) in expected.items():
            met, headroom = reference.verdict(case.own, terms, filing)
            waived = met is False and reference.ends_by(case.own, terms.get("waived_until", "0"))
            assert (found[name]["met"], found[name]["waived"]) == (met, waived)
            assert same(found[name]["headroom"], headroom)
            seen.update([met, "waived" * waived, "rescaled" * (filing["scale"] != case.own.head["scale"])])
            seen["older than any ratio leans"] += case.own.end - reference.month(filing) > 24
    assert len(seen) == 7
    assert min(seen.values()) > 5


def expected_flags(case):
    own, items, annual = case.own, case.own.items(), case.document["period"].isdigit()
    covenants = case.covenants(own)
    for terms, filing in covenants.values():
        met, headroom = reference.verdict(own, terms, filing)
        limit = terms.get("max") or terms["min"] * filing["scale"] / own.head["scale"]
        yield "covenant_breached", met is False
        yield "covenant_near", met and headroom < limit / 10
    yield "negative_equity", items.get("total_equity", 0) < 0
    yield (
        "figures_dropped",
        any(not own.source(name) and name not in (items.keys() - reference.ZEROS) for name in own.replaced),
    )
    earlier = [period for period in case.chosen if period.isdigit() == annual and period < case.document["period"]]
    if earlier and not any("covenants" in filing for filing in own.filings()):
        before = case.covenants(case.chosen[max(earlier)])
        yield (
            "covenants_not_stated",
            any("until" not in terms and name not in covenants for name, (terms, _) in before.items()),
        )


def test_flags_match(cases):
    seen = Counter()
    for case in cases:
        found = {flag["code"] for flag in case.document["flags"]} - {"doubtful_figures"}
        assert found == {code for code, raised in expected_flags(case) if raised}, case.document["issuer"]
        seen.update(found)
    assert len(seen) == 5


def test_dated_filings_give_the_same_results_in_any_order_and_in_any_company():
    random = Random(7)
    sent = [f for number in range(15) for f in history(random, f"I{number}", "leasing", body) if "filed_at" in f]
    together, shuffled = calculate(sent), calculate(random.sample(sent * 2, 2 * len(sent)))
    documents = list(together.all_ratios())
    assert documents == list(shuffled.all_ratios())
    assert list(together.all_benchmarks()) == list(shuffled.all_benchmarks())
    assert documents == [together.ratios(document["issuer"], document["period"]) for document in documents]
