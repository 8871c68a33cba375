"""Who is at risk? Net debt to EBITDA is 2.8 for BOND, 3 for GAINS, 2.4 for UNSURE and 5.1 for WAIVED."""

import csv
import re
from urllib.parse import parse_qs, urlsplit

import pytest
from playwright.sync_api import expect

from peerline_portal.pages.conditions import Conditions
from tests.pages.keyboard import press, type_into
from tests.pages.plain import fetched, words

HOSPITALS = "/screen?period=2024&sector=HELTH"


def test_a_screen_needs_no_formula_and_lives_in_its_address(page, system):
    page.goto(HOSPITALS)
    first = page.get_by_role("group", name="Condition 1")
    type_into(page, first.get_by_label("Measure"), "Debt to EBITDA (TRIS")
    type_into(page, first.get_by_label("Comparison"), "at least")
    type_into(page, first.get_by_label("Limit"), "3\n")
    listed = page.locator("#results tbody th > a:first-child")
    expect(listed).to_have_text(["GAINS", "WAIVED"])
    assert parse_qs(urlsplit(page.url).query)["where"] == ["tris.debt_to_ebitda >= 3"]
    expect(page.locator("#undecided tbody tr")).to_have_text([re.compile("LOSS.*not meaningful", re.S)])

    for order in ("ascending", "descending"):
        press(page, page.locator("#results thead a", has_text="TRIS"))
        expect(page.locator("#results [aria-sort]")).to_have_attribute("aria-sort", order)
    page.goto(page.url.partition("#")[0])
    expect(listed).to_have_text(["WAIVED", "GAINS"])
    expect(first.get_by_label("Limit")).to_have_value("3")

    exported = system.api.get(page.get_by_role("link", name="CSV").get_attribute("href")).text
    assert [row[0] for row in csv.reader(exported.splitlines())][1:3] == ["WAIVED", "GAINS"]
    assert system.api.get(page.get_by_role("link", name="Excel").get_attribute("href")).content.startswith(b"PK")


def test_an_own_formula_gets_its_percentiles_and_sorts(page):
    page.goto(HOSPITALS)
    page.get_by_label("Or write a formula").fill("cash / debt_due")
    page.keyboard.press("Enter")
    # Of 0.25, 0.5, 1, 2 and 3: P10 is 0.25 + 0.4 × 0.25, and P90 is 2 + 0.6 × 1.
    expect(page.locator("#results .cohort td:last-child")).to_have_text(["5", "0.35", "0.50", "1.00", "2.00", "2.60"])
    page.locator("#results thead a").last.click()
    expect(page.locator("#results tbody th > a:first-child")).to_have_text(
        ["WAIVED", "GAINS", "BOND", "UNSURE", "LOSS"]
    )
    expect(page.locator("#results thead th").last).to_have_attribute("aria-sort", "ascending")


def test_named_issuers_stand_side_by_side(page):
    page.goto(f"{HOSPITALS}&issuer=oldbond,UNSURE,NOBODY&column=sec.ibd_to_equity")
    expect(page.locator(".versus thead a:first-child")).to_have_text(["BOND", "UNSURE"])
    expect(page.locator(".versus td:not(.mark)")).to_have_text(["0.80", "1.60"])
    expect(page.locator("#results")).to_contain_text("The line 'Other' may be debt.")
    expect(page.locator("#absent")).to_contain_text("NOBODY")


def test_side_by_side_starts_with_both_measures_of_interest_cover(system):
    compared = words(fetched(system, f"{HOSPITALS}&issuer=BOND,GAINS"), "results")
    assert "EBITDA interest coverage TRIS · times 6.25 6.25" in compared
    assert "Interest coverage ratio SEC · times 6.25 18.75" in compared


def test_a_bad_formula_is_pointed_at_and_kept_for_mending(page):
    page.goto(HOSPITALS)
    own = page.get_by_label("Or write a condition")
    own.fill("cash < dept_due*2")
    page.keyboard.press("Enter")
    expect(page.locator("#results mark")).to_have_text("dept_due")
    expect(page.locator("#results")).to_contain_text("debt_due")
    expect(own).to_have_value("cash < dept_due*2")


@pytest.mark.parametrize(
    ("where", "rows", "own"),
    [
        ("sec.icr < 2 and cash > -1.5", 2, ""),
        ("sec.icr < 2 or sec.dscr <= 1 and cash < debt_due", 1, "sec.dscr <= 1 and cash < debt_due"),
        ("sec.icr < 2 and (sec.dscr < 1 or cash < 5)", 1, "(sec.dscr < 1 or cash < 5)"),
        ("(interest_bearing_debt - cash) / ebitda > 4", 1, ""),
    ],
)
def test_the_form_holds_any_condition_without_changing_it(where, rows, own):
    form = Conditions.read(where)
    assert (len(form.rows), form.own, form.written()) == (rows, own, where)
