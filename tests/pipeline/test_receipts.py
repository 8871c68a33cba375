"""What a receipt says that its filing did. `test_corrections` shows that a server says the same."""

from random import Random

import pytest

from peerline import calculate
from peerline.catalogue.wording import in_language
from peerline.filings.effects import states
from peerline.filings.filing import Listing
from peerline.filings.versions import in_force
from peerline.reports.history import filing_history
from peerline.reports.withdrawal import preview_withdrawal
from tests.harness.filings import filing, geared, lasting, turbulent
from tests.pipeline.in_memory import Pipeline

SHEET = {"total_liabilities": 300, "total_equity": 200}


def version(name, day=None, items=SHEET, **fields):
    dated = {"filed_at": f"2025-03-{day:02}T09:00:00+07:00"} if day else {}
    return filing("ACME", fields={"filing_id": name, **dated, **fields}, **items)


def overriding(name, day, *amounts):
    overrides = [{"figure": "debt", "amount": amount, "reason": "Invented"} for amount in amounts]
    return version(name, day, {}, supplement=True, adjustments={"overrides": overrides})


def last_receipt(*filings, listings=()):
    pipeline = Pipeline([Listing(**each) for each in listings])
    return [pipeline.take(each) for each in filings][-1]


TAX, READ = {"current_tax": 5}, {"sources": {"total_equity": "BS!C40"}}
A, NOTE = version("A", 5), version("N", 6, TAX, supplement=True)


@pytest.mark.parametrize(
    ("filings", "effect", "replaces", "dropped", "words"),
    [
        ([A], "new", [], [], None),
        ([A, version("B", 6)], "replaces", ["A"], [], None),
        ([A, version("B", 6, {"total_equity": 1})], "replaces", ["A"], ["total_liabilities"], "as a supplement"),
        ([A, version("B", 6, {"revenue": 1})], "completes", [], [], None),
        ([A, version("B", 4, {"revenue": 1})], "completes", [], [], None),
        ([A, version("B", 6, TAX, currency="USD")], "replaces", ["A"], [*SHEET], "drops total_liabilities"),
        ([A, version("B", 6, TAX), version("C", 7, SHEET | TAX)], "replaces", ["A", "B"], [], None),
        ([A, version("B", 4)], "superseded", [], [], "later filed_at"),
        ([A, version("0", 5)], "superseded", [], [], "wins the tie"),
        ([A, version(None, 5, SHEET | TAX)], "replaces", ["A"], [], None),
        ([A, version("B")], "replaces", ["A"], [], "counts as filed now"),
        ([A, version("B", 6, basis="separate")], "new", [], [], "come from the consolidated statement"),
        ([A | READ, version("B", 5, basis="separate") | READ], "new", [], [], None),
        ([version("A", 5, covenants=[lasting("G", 2)]), version("B", 6)], "replaces", ["A"], [], "had covenants"),
        ([A, NOTE], "supplements", [], [], None),
        ([A, overriding("N", 6, 1), overriding("O", 7, 2)], "supplements", [], [], "repeat them here"),
        ([A, overriding("N", 6, 1), overriding("O", 7, 1, 2)], "supplements", [], [], None),
        ([A, overriding("N", 7, 1), overriding("O", 6, 2)], "superseded", [], [], "later filed_at"),
        ([NOTE], "waiting", [], [], "send that statement"),
        ([A, NOTE | {"months": 9}], "waiting", [], [], "9 months"),
        ([NOTE, A], "new", [], [], None),
        ([A, NOTE, version("B", 7)], "replaces", ["A"], [], None),
        ([A, NOTE, version("B", 7, SHEET | TAX)], "replaces", ["A"], [], "a supplement's current_tax"),
        ([A, version("N", 4, SHEET, supplement=True)], "superseded", [], [], "later filed_at"),
        ([A, version("N", 4, SHEET | TAX, supplement=True)], "supplements", [], [], "not count for total_liabilities"),
    ],
)
def test_a_receipt_says_what_the_filing_did(filings, effect, replaces, dropped, words):
    receipt = last_receipt(*filings)
    assert (receipt["effect"], receipt["replaces"], receipt["dropped"]) == (effect, replaces, dropped)
    assert [words in warning for warning in receipt["warnings"]] == ([True] if words else [])
    assert all(in_language(warning, "th") != warning for warning in receipt["warnings"])


@pytest.mark.parametrize("seed", range(3))
def test_receipts_agree_with_what_the_engine_counts(seed):
    def counting():
        return {layer.entry.filing_id for statement in in_force(pipeline.log.entries) for layer in statement.layers}

    luck, pipeline = Random(seed), Pipeline()
    # Many versions of few statements, each with a day of its own.
    filings = [each | {"issuer": "ACME"} for each in turbulent(luck, issuers=20, quarters=2)]
    for each, minute in zip(filings, luck.sample(range(600), len(filings)), strict=True):
        before, receipt = counting(), pipeline.take(each | {"filed_at": f"2025-07-01T0{minute // 60}:{minute % 60:02}"})
        supplements = {entry.filing_id for entry in pipeline.log.entries if "supplement" in (entry.filing or {})}
        assert set(receipt["replaces"]) == before - counting() - supplements
        if receipt["effect"] != "superseded" or "supplement" not in each:
            assert (receipt["filing_id"] in counting()) == (receipt["effect"] not in ("superseded", "waiting"))
        if luck.random() < 0.05:
            pipeline.log.withdraw("ACME", receipt["filing_id"])
    assert {name for name, state in states(pipeline.log.entries).items() if state == "in_force"} == counting()


def test_quarters_that_all_claim_to_be_the_first_are_warned_of_unless_the_year_end_is_known():
    quarters = [filing("ACME", period_end=day, months=3, revenue=10) for day in ("2024-03-31", "2024-06-30")]
    [warning] = last_receipt(*quarters)["warnings"]
    assert "both count as a year's first quarter" in warning
    pipeline = Pipeline([Listing(issuer="ACME", year_end=9)])
    assert [pipeline.take(each)["warnings"] for each in quarters] == [[], []]
    assert [entry.filing["quarter"] for entry in pipeline.log.entries] == [2, 3]


@pytest.mark.parametrize(
    ("first", "second", "alike"),
    [
        (geared("MALI", 1), geared("SET:MALI", 1), True),
        (geared("MALI.BK", 1), geared("MALI TB", 1), True),
        (geared("0000123", 1), geared("CIK0123", 1), True),
        (geared("M1", 1, name="Mali Public Company Limited"), geared("M2", 1, name="MALI PCL."), True),
        (geared("MALI", 1, name="Mali"), geared("NYSE:MALI", 1, name="Malicorne"), False),
        (geared("MALI", 1), geared("MALI2", 1), False),
        (geared("MALI", 1), geared("SET:MALI", 1, group="leasing"), False),
    ],
)
def test_two_ids_that_look_like_one_company_are_warned_of(first, second, alike):
    assert ["look like one company" in each for each in last_receipt(first, second)["warnings"]] == [True] * alike


def test_the_history_repeats_the_receipts_and_says_what_counts_now():
    pipeline = Pipeline()
    filings = [A, NOTE, version("B", 7, {"total_equity": 100}), version("W", 8, TAX, supplement=True, months=9)]
    receipts = {receipt["filing_id"]: receipt for receipt in map(pipeline.take, filings)}
    history = {each["filing_id"]: each for each in filing_history(pipeline.log.entries)}
    assert {name: each["state"] for name, each in history.items()} == {
        "W": "waiting",
        "B": "in_force",
        "N": "in_force",
        "A": "replaced",
    }
    for name, receipt in receipts.items():
        assert all(history[name][key] == receipt[key] for key in ("effect", "replaces", "dropped", "warnings"))
    assert history["N"]["changes"] == [{"kind": "item", "name": "current_tax", "before": None, "after": 5}]
    assert {"kind": "ratio", "name": "sec.debt_to_equity", "before": 1.5, "after": None} in history["B"]["changes"]


def test_the_preview_of_a_withdrawal_is_what_withdrawing_gives():
    filings = [A, version("B", 6, SHEET | {"total_equity": 100}), geared("ACME", 1, period_end="2023-12-31")]
    pipeline = Pipeline()
    pipeline.file(*filings)
    preview = preview_withdrawal(pipeline.log.entries, "B")
    assert (preview["instead"], [each["period"] for each in preview["periods"]]) == (["A"], ["2024Q4", "2024"])
    after = calculate(filings, withdrawn=[("ACME", "B")]).ratios("ACME", "2024")["ratios"]
    changes = {each["name"]: (each["before"], each["after"]) for each in preview["periods"][1]["changes"]}
    assert changes["sec.debt_to_equity"] == (300 / 100, 300 / 200)
    assert all(after[name]["value"] == value for name, (_, value) in changes.items())
