"""Adding what the notes say, and taking it back."""

import re

import pytest
from lxml import html
from playwright.sync_api import expect

from peerline_portal.pages.forms import ADJUSTMENTS, typed_number
from tests.pages.keyboard import press, type_into
from tests.pages.market import MARKUP, whole
from tests.pages.plain import fetched, words

FFO = "[id='key-tris.ffo_to_debt']"


def save(page):
    page.get_by_label("Reason or source").fill("Note 12")
    page.get_by_role("button", name="Preview").click()
    page.get_by_role("button", name="Save the supplement").click()


def test_a_missing_figure_is_previewed_saved_and_withdrawn_by_keyboard(page, system):
    system.api.file(whole("NOTED", "NOTES"))
    page.goto("/issuers/NOTED")
    press(page, page.locator(FFO).get_by_text("Add from the notes"))
    type_into(page, page.get_by_label("Current").first, "35")
    type_into(page, page.get_by_label("Reason or source"), f"{MARKUP}\n")
    # (250 − 40 − 35) / 700
    expect(page.locator("#effect [id='tris.ffo_to_debt'] .figure")).to_have_text(["–", "25.00"])
    expect(page.locator("#confirm")).to_contain_text("Nothing is stored")
    assert system.api.json("/v1/issuers/NOTED/ratios/2024")["ratios"]["tris.ffo_to_debt"]["value"] is None
    press(page, page.get_by_role("button", name="Save the supplement"))
    expect(page.locator(f"{FFO} .value a")).to_have_text("25.00")

    page.locator(f"{FFO} .value a").click()
    expect(page.get_by_role("dialog")).to_contain_text(
        re.compile(f"entered as a supplement.*{re.escape(MARKUP)}", re.S)
    )
    page.keyboard.press("Escape")
    entry = page.locator("#filings details", has_text="Supplement")
    entry.locator("summary").press("Enter")
    press(page, entry.get_by_role("link", name="Withdraw"))
    expect(page.get_by_role("row", name="FFO to debt").first.locator("td")).to_have_text(["25.00", "–"])
    expect(page.locator("#confirm")).to_contain_text("Nothing is stored")
    press(page, page.get_by_role("button", name="Withdraw this filing"))
    expect(page.locator(f"{FFO} .value a")).to_have_text("–")
    expect(page.locator("#filings")).to_contain_text("Withdrawn")


def test_an_adjustment_and_a_covenant_with_its_waiver_need_no_json(page, system):
    system.api.file(whole("TERMS", "NOTES"))
    page.goto("/issuers/TERMS")
    page.locator("#bridge").get_by_role("link", name="Affiliates' debt").click()
    page.get_by_label("Its debt").fill("1,000")
    page.get_by_label("Share held").fill("30")
    page.get_by_label("Expected support").select_option("pro_rata")
    save(page)
    expect(page.locator("[id='key-tris.debt_to_ebitda'] .value a")).to_have_text("4.00")  # (700 + 30% × 1,000) / 250
    expect(page.locator("#bridge")).to_contain_text("Note 12")

    expect(page.locator("#filings .stated").last).to_have_text(
        re.compile(r"^Affiliates' debt: Its debt: 1,000, Share held: 30%, Expected support: Pro rata")
    )

    page.get_by_role("link", name="Add a covenant").click()
    page.get_by_label("Name", exact=True).fill("Leverage")
    page.get_by_label("What it tests").select_option("sec.debt_to_equity")
    page.get_by_label("At most").fill("0.9")
    page.get_by_label("Maturity").fill("2029-06-30")
    save(page)
    covenant = page.locator("#covenant-Leverage summary")
    expect(covenant).to_contain_text(re.compile(r"2029-06-30.*1\.00.*Breached\s*$", re.S))
    covenant.click()
    page.get_by_text("record a waiver").click()
    page.get_by_label("Breach waived until").fill("2025-03-31")
    save(page)
    expect(covenant).to_contain_text(re.compile(r"2029-06-30.*Breached, waived", re.S))


def test_a_preview_keeps_the_adjustments_of_earlier_supplements(system):
    earlier = {"supplement": True, "adjustments": {"affiliates": [{"debt": 300, "share": 1, "support": "full"}]}}
    system.api.file(whole("TWICE", "NOTES"), whole("TWICE", "NOTES", fields=earlier))
    page = fetched(
        system, "/issuers/TWICE/2024/supplement?form=guarantees&adjustments.guarantees=250&reason=r&preview=1"
    )
    assert "4.00 5.00" in words(page, "tris.debt_to_ebitda")  # 1,000 / 250, and then 1,250 / 250


def test_a_ratio_that_cannot_be_calculated_can_be_entered_as_reported(system):
    [link] = fetched(system, "/issuers/BOND").xpath("//*[@id='sec.bank_loan_share']//a[@class='add']/@href")
    page = fetched(system, f"{link}&reported.sec.bank_loan_share=40&reason=r&preview=1")
    assert "– 40.00" in words(page, "sec.bank_loan_share")


def test_what_is_saved_is_what_was_previewed(page):
    page.goto("/issuers/BOND/2024/supplement?item=current_tax&items.current_tax=35&reason=Note&preview=1")
    button = page.get_by_role("button", name="Save the supplement")
    expect(button).to_be_enabled()
    page.locator("[name='items.current_tax']").fill("53")
    expect(button).to_be_disabled()


@pytest.mark.parametrize(
    ("query", "box", "said"),
    [
        ("item=cash&items.cash=1,5&reason=r", "items.cash", "Write a number"),
        ("item=cash&items.cash=15", "reason", "Fill this in"),
        ("form=guarantees&adjustments.guarantees=-5&reason=r", "adjustments.guarantees", "at least 0"),
        (
            "form=covenant&covenants.0.name=C&covenants.0.formula=cash&reason=r",
            "covenants.0.min",
            "lowest or a highest",
        ),
        (
            "form=covenant&covenants.0.name=C&covenants.0.formula.own=csah&covenants.0.min=1&reason=r",
            "covenants.0.formula",
            "'cash'",
        ),
    ],
)
def test_a_wrong_entry_is_marked_and_cannot_be_saved(system, query, box, said):
    page = html.fromstring(system.api.get(f"/issuers/BOND/2024/supplement?preview=1&{query}").text)
    [marked] = page.xpath("//*[@aria-invalid='true']")
    assert marked.name == box
    assert said in marked.getparent().find_class("fault")[0].text
    assert not page.xpath("//*[@id='confirm']")


def test_every_adjustment_has_a_form(system):
    for form in ADJUSTMENTS:
        page = html.fromstring(system.api.get("/issuers/BOND/2024/supplement", params={"form": form}).text)
        assert page.xpath(f"//*[starts-with(@name, 'adjustments.{form}')]"), form


def test_numbers_are_typed_as_statements_print_them():
    assert [typed_number(text) for text in ("1,234.5", "(20)", " −3 ", ".5")] == [1234.5, -20, -3, 0.5]
    for text in ("1,5", "", "-", "1e5", "nan", "9" * 400):
        with pytest.raises(ValueError, match=r"number|float"):
            typed_number(text)


def test_withdrawing_a_correction_shows_what_would_count_instead(system):
    effect = words(fetched(system, "/issuers/F6/withdraw?filing=mended"), "effect")
    assert "Filing first would count instead" in effect
    assert "Debt to equity SEC6.009.00" in effect
