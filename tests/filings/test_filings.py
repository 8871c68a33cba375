"""Refusals, warnings and ids, on invented filings."""

from datetime import UTC, datetime, timedelta

import pytest

from peerline import Filing, calculate
from peerline.filings.checks import future_dates
from tests.invented import COMPANY, EVERY_ADJUSTMENT, HYBRID, comparative, filing, quarter

LIMIT = {"name": "Cash", "formula": "cash", "min": 1}
AFFILIATE = {"debt": 1, "share": 0.5, "support": "full"}
OVERRIDE = {"figure": "debt", "amount": 1}
DISPOSAL = {"amount": 1, "kind": "disposal", "booked_in": "elsewhere"}


def refusal(**fields):
    with pytest.raises(ValueError, match=r"^filing 2, ") as raised:
        calculate([filing(issuer="GOOD"), filing(**fields)])
    return str(raised.value).removeprefix("filing 2, ")


@pytest.mark.parametrize(
    ("fields", "fault"),
    [
        ({"items": {"inventry": 1}}, "items.inventry: unknown item 'inventry'; the nearest known one is 'inventory'"),
        ({"reported": {"sec.irc": 1}}, "reported.sec.irc: unknown ratio 'sec.irc'; the nearest known one is 'sec.icr'"),
        ({"curency": "THB"}, "curency: unknown field 'curency'; the nearest known one is 'currency'"),
        ({"cash": 1}, "cash: an item belongs inside 'items'"),
        ({"items": {"cash": float("nan")}}, "items.cash: must be a finite number"),
        ({"items": {"revenue": float("inf")}}, "items.revenue: must be a finite number"),
        ({"items": {"revenue": 1e19}}, "items.revenue: input should be less than or equal to"),
        ({"items": {"cash": "12"}}, "items.cash: input should be a valid number, not '12'"),
        ({"items": {"cash": True}}, "items.cash: input should be a valid number, not True"),
        ({"items": {"total_assets": -1}}, "items.total_assets: must not be negative, but is -1"),
        ({"items": {"long_term_debt": -1}}, "items.long_term_debt: must not be negative"),
        ({"items": {"cash": None}}, "state at least one figure"),
        ({"months": 0}, "months: input should be greater than or equal to 1"),
        ({"months": 19}, "months: input should be less than or equal to 18"),
        ({"months": 11.5}, "months: input should be a valid integer, not 11.5"),
        ({"months": True}, "months: input should be a valid integer, not True"),
        ({"issuer": "A／B"}, "issuer: must not hold a slash"),
        ({"quarter": 5}, "quarter: input should be less than or equal to 4"),
        ({"scale": 0}, "scale: input should be greater than"),
        ({"currency": "baht"}, "currency: string should match"),
        ({"basis": "solo"}, "basis: input should be 'consolidated', 'equity_method' or 'separate'"),
        ({"group": "banking"}, "group: unknown group 'banking'; the nearest known one is 'bank'"),
        ({"issuer": "A/B"}, "issuer: must not hold a slash"),
        ({"issuer": "A\u200bB"}, "issuer: must not hold control or invisible characters"),
        ({"filing_id": ".."}, "filing_id: must be more than dots"),
        ({"period_end": 20241231}, "period_end: '20241231' is not an ISO date"),
        ({"period_end": "2024-02-30"}, "period_end: input should be a valid date"),
        ({"period_end": "2567-12-31"}, "period_end: 2567-12-31 is in the future; for a Buddhist year, write 2024"),
        ({"filed_at": "2399-01-01"}, "filed_at: 2399-01-01T00:00:00+07:00 is in the future"),
        ({"comparatives": [comparative("2025-03-31", 3, {})]}, "comparatives[0].period_end: ends after the filing"),
        ({"comparatives": [comparative("2024-12-28", 12, {})]}, "comparatives[0]: this filing already states"),
        ({"comparatives": [comparative("2023-12-31", 12, {"cash": -1})]}, "comparatives[0].items.cash: must not be"),
        ({"covenants": [{"name": "Cash", "formula": "cash"}]}, "covenants[0]: state a min or a max"),
        ({"covenants": [LIMIT | {"max": 0}]}, "covenants[0]: min is above max"),
        ({"covenants": [LIMIT, LIMIT]}, "covenants: two have the same name"),
    ],
)
def test_a_bad_filing_is_refused_with_its_field_and_cause(fields, fault):
    assert refusal(**fields).startswith(fault)


@pytest.mark.parametrize(
    ("adjustments", "fault"),
    [
        ({"investment_haircut": 0.24}, "investment_haircut: input should be greater than or equal to 0.25"),
        ({"investment_haircut": 25}, "investment_haircut: input should be less than or equal to 1"),
        ({"affiliates": [AFFILIATE | {"share": 1.01}]}, "affiliates[0].share: input should be less than or equal to 1"),
        ({"affiliates": [AFFILIATE | {"booked_share_of_profit": 1}]}, "affiliates[0]: state the affiliate's ebit"),
        ({"overrides": [OVERRIDE]}, "overrides[0].reason: required"),
        ({"overrides": [OVERRIDE | {"reason": "  "}]}, "overrides[0].reason: string should have at least 1 character"),
        ({"overrides": [OVERRIDE | {"reason": "x", "figure": "cash"}]}, "overrides[0].figure: input should be"),
        ({"hybrids": [HYBRID | {"equity_content": "half"}]}, "hybrids[0].equity_content: input should be 'high'"),
        ({"guarantees": -1}, "guarantees: must not be negative"),
        ({"leases": {"payments": [1, -1]}}, "leases.payments[1]: must not be negative"),
        ({"asset_retirement": {"obligation": 1}}, "asset_retirement.tax_rate: required"),
        ({"pensions": {"obligation": 1, "fund": 1}}, "pensions.fund: unknown field 'fund'; the nearest known one is"),
        ({"extraordinary_items": [DISPOSAL | {"counted_in": True}]}, "extraordinary_items[0]: only a fund_sale"),
    ],
)
def test_a_bad_adjustment_is_refused(adjustments, fault):
    assert refusal(adjustments=adjustments).startswith(f"adjustments.{fault}")


@pytest.mark.parametrize(
    ("period_end", "seconds_ahead", "refused"),
    [("2025-01-01", 30, []), ("2025-01-01", 31, ["filed_at"]), ("2025-01-02", 0, ["period_end"])],
)
def test_clocks_and_time_zones_may_run_a_little_ahead(period_end, seconds_ahead, refused):
    now = datetime(2024, 12, 31, 12, tzinfo=UTC)
    sent = Filing.model_validate(filing(period_end, filed_at=now + timedelta(seconds=seconds_ahead)))
    assert [fault.partition(":")[0] for fault in future_dates(sent, now)] == refused


def test_other_spellings_of_an_id_and_of_whole_numbers_are_the_same_filing():
    results = calculate([filing(issuer="ACME", months=12), filing(issuer="ａｃｍｅ", months=12.0, quarter=4.0)])
    assert list(results.periods()) == ["ACME"]
    assert len(results.warnings("ACME")) == 1
    assert list(calculate([filing(issuer="น้ำ")]).periods()) == ["น้ำ"]


def warnings(*filings):
    return list(calculate(filings).warnings("ACME").values())[-1]


@pytest.mark.parametrize(
    ("fields", "warning"),
    [
        (
            {"items": COMPANY | {"total_equity": 897}},
            "items: the balance sheet does not balance; total_assets is 2,000",
        ),
        (
            {"items": {"current_assets": 5, "cash": 4, "inventory": 2}},
            "items.current_assets: 5 is less than cash + inv",
        ),
        ({"items": {"revenue": -5}}, "items.revenue: -5 is negative, and is used as it stands"),
        ({"items": {"affiliate_investments": -5}}, "items.affiliate_investments: -5 is negative"),
        ({"comparatives": [comparative("2023-12-31", 12, {"capex": -1})]}, "comparatives[0].items.capex: a cost is"),
        ({"comparatives": [comparative("2023-12-31", 12, {"total_assets": 2})]}, "items.total_assets: 1,000 times"),
        ({"sector": "Space travel"}, "sector: SPACE-TRAVEL is an unknown sector"),
        ({"filed_at": "2024-12-30"}, "filed_at: earlier than the end of the period"),
        ({"reported": {"sec.car": 12}}, "reported.sec.car: not a ratio of this kind of issuer"),
        ({"months": 9, "quarter": 1}, "months: 9 is more than the year to date at fiscal quarter 1"),
        ({"group": "bank", "adjustments": {"guarantees": 1}}, "adjustments: this kind of issuer has no TRIS ratios"),
    ],
)
def test_a_doubtful_filing_is_accepted_with_one_warning(fields, warning):
    (found,) = warnings(filing(**fields))
    assert found.startswith(warning)


def test_rounding_losses_and_negative_equity_are_no_cause_for_doubt():
    assert warnings(filing(items=COMPANY | {"total_equity": 899}, adjustments=EVERY_ADJUSTMENT)) == []
    assert warnings(filing(items={"total_assets": 4, "total_liabilities": 5, "total_equity": -1, "ebit": -1})) == []


@pytest.mark.parametrize(
    ("assets", "fields", "count"), [(199_000, {}, 0), (200_000, {}, 1), (5, {}, 1), (5, {"currency": "USD"}, 0)]
)
def test_a_jump_is_two_hundredfold_either_way_in_one_currency(assets, fields, count):
    before, after = quarter("2024Q1", {"total_assets": 1000}), quarter("2024Q2", {"total_assets": assets}, **fields)
    assert len(warnings(before, after)) == count


@pytest.mark.parametrize(
    ("fields", "same"),
    [
        ({"origin": "row 9", "sources": {"cash": "B2"}}, True),
        ({"issuer": " acme ", "sector": "Food & Beverage", "currency": "thb"}, True),
        ({"quarter": 4, "scale": 1, "basis": "consolidated", "adjustments": {}, "covenants": []}, True),
        ({"items": {name: float(COMPANY[name]) for name in reversed(COMPANY)} | {"ebit": None}}, True),
        ({"filed_at": "2025-02-01"}, False),
        ({"items": COMPANY | {"cash": 70.01}}, False),
    ],
)
def test_the_default_id_is_a_hash_of_what_a_filing_says(fields, same):
    assert len(calculate([filing(), filing(**fields)]).warnings("ACME")) == (1 if same else 2)


def test_an_id_is_unique_within_its_issuer():
    first = filing(filing_id="a")
    assert list(calculate([first, first, filing(filing_id="a", issuer="B")]).periods()) == ["ACME", "B"]
    with pytest.raises(ValueError, match="filing 2, filing_id: 'a' is taken by other content"):
        calculate([first, filing(filing_id="a", months=6)])
