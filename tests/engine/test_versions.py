"""Versions, supplements and second halves, on invented figures."""

import pytest

from peerline import calculate
from peerline.catalogue.items import ITEMS
from peerline.engine.bridge import bridge
from peerline.engine.explain import explain
from peerline.engine.outcome import outcome_of_filing, outcomes_of
from peerline.filings.intake import MemoryLog, draft_of
from tests.invented import COMPANY, comparative, filing, outcome, quarter, ratios, supplement, without

BALANCES = {name: amount for name, amount in COMPANY.items() if ITEMS[name].kind == "balance"}
FLOWS = {name: amount for name, amount in COMPANY.items() if name not in BALANCES}
NOON = "2025-03-01T12:00:00"


def gearing(liabilities, **fields):
    return filing(items={"total_liabilities": liabilities, "total_equity": 100}, **fields)


def value(ratio, *filings):
    return ratios(*filings)[ratio]["value"]


def log_of(*filings):
    log = MemoryLog()
    for sent in filings:
        log.take(draft_of(sent, "here"))
    return log.entries


@pytest.mark.parametrize("first", range(100, 700, 100))
@pytest.mark.parametrize("ids", [({}, {}), ({"filing_id": "z"}, {}), ({}, {"filing_id": "0"})])
def test_at_a_tie_the_one_received_later_counts(first, ids):
    sent = gearing(first, filed_at=NOON, **ids[0]), gearing(50, filed_at=NOON, **ids[1])
    assert value("sec.debt_to_equity", *sent) == 0.5


def test_at_a_tie_between_stated_ids_the_greater_counts():
    sent = gearing(200, filed_at=NOON, filing_id="b"), gearing(300, filed_at=NOON, filing_id="a")
    assert value("sec.debt_to_equity", *sent) == value("sec.debt_to_equity", *sent[::-1]) == 2


def test_an_income_statement_stands_beside_its_balance_sheet_whatever_their_scales():
    in_thousands = filing(items={name: amount / 1000 for name, amount in FLOWS.items()}, scale=1000)
    whole, apart = ratios(filing()), ratios(filing(items=BALANCES), in_thousands)
    assert {ratio: result["value"] for ratio, result in apart.items()} == {
        ratio: pytest.approx(result["value"]) for ratio, result in whole.items()
    }


@pytest.mark.parametrize("later", [filing(items=FLOWS | {"cash": 1}), filing(items=FLOWS, currency="USD")])
def test_a_version_that_shares_an_item_or_changes_the_currency_replaces_whole(later):
    assert ratios(filing(items=BALANCES), later)["sec.current_ratio"]["status"] == "missing_input"


def test_a_replaced_version_stays_replaced_when_its_successor_is():
    sent = [filing(items=items) for items in ({"current_assets": 2, "cash": 1}, {"cash": 1, "ebit": 1}, {"ebit": 2})]
    assert ratios(*sent)["sec.current_ratio"]["missing"] == ["current_assets", "current_liabilities"]


def test_a_figure_from_the_notes_outlives_a_correction_that_does_not_state_it():
    original, note = filing(items=without("current_tax")), supplement(items={"current_tax": 0.025}, scale=1000)
    corrected = filing(items=without("current_tax") | {"cash": 170})
    assert value("tris.ffo_to_debt", original) is None
    assert value("tris.ffo_to_debt", original, note) == pytest.approx(100 * 200 / 500)
    assert value("tris.ffo_to_debt", original, note, corrected) == pytest.approx(100 * 200 / 400)
    assert value("tris.ffo_to_debt", original, note, filing(items=COMPANY | {"current_tax": 75})) == 100 * 150 / 500


def test_adjustments_are_laid_over_field_by_field_and_only_amounts_are_rescaled():
    own = filing(scale=1000, adjustments={"guarantees": 10, "accrued_interest": 5})
    affiliate = {"debt": 100_000, "share": 0.3, "support": "pro_rata"}
    added = supplement(adjustments={"guarantees": 40_000, "affiliates": [affiliate], "investment_haircut": 0.5})
    debt = 600 + 40 + 5 + 30 - (70 + 0.5 * 40)
    assert value("tris.debt_to_ebitda", own, added) == pytest.approx(debt / 265)


@pytest.mark.parametrize("elsewhere", [{"currency": "USD"}, {"basis": "separate"}, {"period_end": "2025-12-31"}])
def test_a_supplement_waits_for_its_own_statement(elsewhere):
    results = calculate([gearing(200), supplement(items={"total_liabilities": 900}, **elsewhere)])
    assert results.periods() == {"ACME": ["2024Q4", "2024"]}
    assert results.ratios("ACME", "latest")["ratios"]["sec.debt_to_equity"]["value"] == 2


def test_a_supplement_that_waited_counts_once_its_statement_comes():
    assert (
        value("sec.debt_to_equity", supplement(items={"total_equity": 50}), filing(items={"total_liabilities": 100}))
        == 2
    )


def test_a_supplements_figure_shows_as_its_senders_entry():
    note = supplement(items={"current_tax": 25}, adjustments={"guarantees": 60}, filing_id="n", reason="Note 31")
    entries = log_of(filing(items=without("current_tax")), note)
    entries[1].sender = "analyst"
    found = outcomes_of(entries)["2024"]

    def from_supplements(part):
        yield from [(part["name"], part["filing_id"], part["sender"], part["reason"])] if "supplement" in part else []
        for inner in part.get("parts", ()):
            yield from from_supplements(inner)

    parts = [used["terms"][0]["part"] for used in explain(found, "2024", "tris.ffo_to_debt")["inputs"]]
    assert [each for part in parts for each in from_supplements(part)] == [
        (name, "n", "analyst", "Note 31") for name in ("current_tax", "guarantees")
    ]
    lines = [line for figure in bridge(found, "2024")["figures"].values() for line in figure["lines"]]
    assert {
        line["name"]: (line["supplements"], line["reasons"]) for line in lines if "supplements" in line
    } == dict.fromkeys(
        ("guarantees", "current_tax"), ([{"filing_id": "n", "sender": "analyst", "reason": "Note 31"}], ["Note 31"])
    )


def test_a_replaced_version_can_still_be_calculated_and_a_waiting_supplement_cannot():
    entries = log_of(gearing(200), gearing(300), supplement(items={"cash": 1}, months=6))
    assert [outcome_of_filing(entry, entries).value("sec.debt_to_equity") for entry in entries[:2]] == [2, 3]
    with pytest.raises(KeyError, match="no statement"):
        outcome_of_filing(entries[2], entries)


def test_a_balance_belongs_to_its_date_and_a_flow_to_its_span():
    found = ratios(filing("2024-09-30", 9, {"ebitda": 90}), quarter("2024Q3", COMPANY))
    assert found["sec.debt_to_equity"]["value"] == 1100 / 900
    assert (found["tris.net_margin"]["value"], found["tris.net_margin"]["missing"]) == (None, ["net_profit", "revenue"])


def test_a_second_half_finishes_its_year():
    first = filing("2024-06-30", 6, {"net_profit": 10, "revenue": 100})
    second = filing("2024-12-31", 6, {"net_profit": 50, "revenue": 200}, quarter=4)
    assert outcome("tris.net_margin", first, second) == (pytest.approx(20), "ok", [])
    # After a year's end, the same six months are a short year.
    assert outcome("tris.net_margin", first | {"quarter": 4}, second) == (25, "ok", [])
    assert outcome("tris.net_margin", first | {"basis": "separate"}, second)[:2] == (25, "part_year")


@pytest.mark.parametrize("ratio", ["tris.days_inventory", "textbook.inventory_days"])
def test_a_part_years_days_are_those_of_its_span(ratio):
    results = calculate([filing("2024-03-31", 3, {"inventory": 100, "cost_of_sales": 100})])
    told = results.explain("ACME", "latest", ratio)
    assert (told["value"], told["status"]) == (91.25, "part_year")
    assert "(365 × 3 / 12)" in told["formula"]


@pytest.mark.parametrize(
    ("printed", "notes"),
    [
        ({6: 102}, ["restated_comparative"]),
        ({6: 101}, []),
        ({6: 102, 12: 200}, ["restated_comparative"]),
        ({6: 102, 12: 204}, []),
    ],
)
def test_a_trailing_year_says_when_it_joins_restated_and_unrestated_flows(printed, notes):
    ends = {6: "2023-06-30", 12: "2023-12-31"}
    earlier = [filing(ends[6], 6, {"ebitda": 100}), filing(ends[12], 12, {"ebitda": 200})]
    comparatives = [comparative(ends[months], months, {"ebitda": ebitda}) for months, ebitda in printed.items()]
    own = filing("2024-06-30", 6, {"ebitda": 150, "interest_bearing_debt": 500}, comparatives=comparatives)
    assert outcome("sec.ibd_to_ebitda", *earlier, own) == (500 / (150 + printed.get(12, 200) - printed[6]), "ok", notes)


def test_a_comparatives_adjustments_come_whole_but_a_supplements_stay():
    earlier = filing("2023-12-31", adjustments={"guarantees": 1000})
    own = filing(comparatives=[comparative("2023-12-31", 12, COMPANY, adjustments={"accrued_interest": 100})])
    note = supplement(period_end="2023-12-31", adjustments={"guarantees": 300})
    assert value("tris.return_on_permanent_capital", earlier, own) == pytest.approx(100 * 230 / 1550)
    assert value("tris.return_on_permanent_capital", earlier, own, note) == pytest.approx(100 * 230 / 1700)
