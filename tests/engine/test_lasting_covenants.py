"""Covenants from period to period, on invented figures."""

import pytest

from peerline import calculate
from tests.invented import COMPANY, filing, supplement

GEARING = {"name": "Gearing", "formula": "total_liabilities / total_equity", "max": 1.5, "until": "2024-06-30"}


def year(number, **fields):
    return filing(f"{number}-12-31", **fields)


def by_period(field, *filings):
    documents = calculate(filings).all_ratios()
    return {d["period"]: [each[field] for each in d["covenants"]] for d in documents if "Q" in d["period"]}


def newest(*filings, language="en"):
    return calculate(filings).ratios("ACME", "latest", language=language)


def test_a_covenant_lasts_from_its_filing_until_the_bond_matures():
    filings = [year(2014), year(2015, covenants=[GEARING]), year(2023), filing("2024-06-30", 6), year(2024)]
    assert by_period("met", *filings) == {
        "2014Q4": [],
        "2015Q4": [True],
        "2023Q4": [True],
        "2024Q2": [True],
        "2024Q4": [],
    }


def test_listing_a_name_again_changes_its_terms_from_that_period_on():
    changed = supplement(period_end="2021-12-31", covenants=[GEARING | {"max": 1}])
    once = {name: value for name, value in GEARING.items() if name != "until"} | {"max": 9}
    filings = [year(2020, covenants=[GEARING]), year(2021), year(2022, covenants=[once]), year(2023), changed]
    assert by_period("max", *filings) == {"2020Q4": [1.5], "2021Q4": [1], "2022Q4": [9], "2023Q4": [1]}


def test_a_supplement_needs_no_statement_for_its_lasting_covenants():
    assert by_period("met", supplement(period_end="2019-12-31", covenants=[GEARING]), year(2023)) == {"2023Q4": [True]}


def test_a_yearly_test_shows_its_value_between_year_ends_but_no_verdict():
    listed = year(2022, covenants=[GEARING | {"max": 1, "tested": "yearly"}])
    (between,) = newest(listed, filing("2023-06-30", 6))["covenants"]
    assert (between["value"], between["met"], between["reason"]) == (1100 / 900, None, "it is tested only at year ends")
    assert newest(listed, year(2023))["covenants"][0]["met"] is False


def test_a_waived_breach_is_still_a_breach():
    filings = [year(2021, covenants=[GEARING | {"max": 1, "waived_until": "2022-12-31"}]), year(2022), year(2023)]
    assert list(by_period("met", *filings).values()) == [[False]] * 3
    assert list(by_period("waived", *filings).values()) == [[True], [True], [False]]


@pytest.mark.parametrize(
    ("formula", "limit", "shown", "limit_shown", "value"),
    [
        ("total_equity", 0.07, "total_equity", 70, 900),
        ("total_equity - 0.5", 0, "total_equity - 500", 0, 400),
        ("cash / (total_equity - 0.2)", 0.05, "cash / (total_equity - 200)", 0.05, 0.1),
        ("2 * cash", 0.1, "2 * cash", 100, 140),
        ("sec.icr - 2", 3, "sec.icr - 2", 3, 5.5),
    ],
)
def test_amounts_follow_each_periods_scale(formula, limit, shown, limit_shown, value):
    listed = {"name": "A", "formula": formula, "min": limit, "until": "2030-01-01"}
    millions = year(
        2023, items={name: amount / 1000 for name, amount in COMPANY.items()}, scale=1e6, covenants=[listed]
    )
    (found,) = newest(millions, year(2024, scale=1000))["covenants"]
    assert (found["formula"], found["min"], found["value"], found["met"]) == (shown, limit_shown, value, True)


def test_only_a_covenant_without_amounts_follows_a_change_of_currency():
    worth = {"name": "Worth", "formula": "total_equity", "min": 1, "until": "2030-01-01"}
    gearing, worth = newest(year(2022, covenants=[GEARING, worth]), year(2023, currency="USD"))["covenants"]
    assert (gearing["met"], worth["met"], worth["value"]) == (True, None, None)
    assert worth["reason"] == "cannot calculate; its amounts are in THB, and this statement is in USD"


def test_silence_is_not_a_statement_that_there_are_none():
    assert newest(year(2023))["no_covenants"] is False
    assert newest(year(2023, no_covenants=True))["no_covenants"] is True
    assert newest(year(2024), supplement(no_covenants=True), year(2024, scale=2))["no_covenants"] is True
    contradicted = newest(year(2022, covenants=[GEARING]), year(2023, no_covenants=True))
    assert (contradicted["no_covenants"], len(contradicted["covenants"])) == (False, 1)


def test_the_formula_and_the_reason_are_in_words_of_either_language():
    sent = year(2023, items={"total_liabilities": 5}, covenants=[GEARING])
    assert newest(sent)["covenants"][0]["formula_in_words"] == "Total liabilities / Total equity"
    (thai,) = newest(sent, language="th")["covenants"]
    assert thai["formula_in_words"] == "หนี้สินรวม / ส่วนของผู้ถือหุ้นรวม"
    assert thai["reason"] == "คำนวณไม่ได้ เพราะไม่ทราบค่า: ส่วนของผู้ถือหุ้นรวม"


def test_the_longest_formula_survives_a_change_of_scale():
    listed = {"name": "Long", "formula": "cash" + "+1" * 248, "min": 0, "until": "2030-01-01"}
    (found,) = newest(year(2023, scale=1000, covenants=[listed]), year(2024))["covenants"]
    assert (found["value"], found["met"]) == (70 + 248_000, True)
