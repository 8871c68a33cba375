"""A file is shown first, and stored only on Submit."""

import json
import re

import xlsxwriter
from playwright.sync_api import expect

from tests.pages.keyboard import press
from tests.pages.market import whole
from tests.real_data import real


def test_a_workbook_is_previewed_with_its_warnings_and_then_submitted(page, system, tmp_path):
    with xlsxwriter.Workbook(tmp_path / "filings.xlsx") as workbook:
        sheet = workbook.add_worksheet()
        sheet.write_row(0, 0, ["issuer", "name", "period_end", "months", "ebitda", "interest_expense"])
        sheet.write_row(1, 0, ["UP", "<i>Up</i>", "2024-12-31", 12, 100, -20])
    page.goto("/upload")
    page.locator("#file").set_input_files(tmp_path / "filings.xlsx")
    expect(page.locator("#receipts .alarm", has_text="sector").first).to_be_visible()
    expect(page.locator("#submit")).to_be_disabled()

    page.get_by_label("Sector", exact=True).fill("Uploads")
    page.get_by_label("Business group").select_option("general")
    expect(page.locator("#verdict")).to_contain_text("Ready: 1.")
    expect(page.locator("#receipts .warning", has_text="interest_expense")).to_be_visible()
    expect(page.get_by_role("row", name="Interest expense").locator("td")).to_have_text("-20")
    expect(page.locator("#receipts")).to_contain_text("<i>Up</i>")
    assert system.api.get("/v1/issuers/UP").status_code == 404

    page.locator("#submit").click()
    expect(page.locator("#verdict")).to_contain_text("Accepted: 1.")
    page.get_by_text("Open the issuer's page").click()
    expect(page.locator("[id='sec.icr'] .value")).to_have_text("5.00")


def test_a_dropped_file_that_cannot_be_read_says_so(page):
    page.goto("/upload")
    dropped = page.evaluate_handle(
        "() => { const data = new DataTransfer(); data.items.add(new File(['[{'], 'cut.json')); return data }"
    )
    page.dispatch_event("#drop", "drop", {"dataTransfer": dropped})
    expect(page.locator("#chosen")).to_have_text("cut.json")
    expect(page.locator("#preview")).to_contain_text(re.compile("(not taken|Refused).*JSON", re.S))
    expect(page.locator("#submit")).to_be_disabled()


def test_a_real_statement_workbook_gives_the_ratio_that_set_publishes(page):
    page.goto("/upload")
    page.get_by_label("Issuer id").fill("ITD")
    page.get_by_label("Sector", exact=True).fill("CONS")
    page.get_by_label("Business group").select_option("general")
    page.locator("#file").set_input_files(real("data/workbooks/ITD_FY2025.XLSX"))
    page.locator("#submit").click()
    page.get_by_text("Open the issuer's page").first.click()
    expect(page.locator("[id='sec.debt_to_equity'] .value a")).to_have_text("23.31")


def test_a_real_statement_is_shown_line_by_line_before_it_is_submitted(page):
    page.goto("/upload?lang=th")
    page.locator("[name=issuer]").fill("LINES")
    page.locator("[name=sector]").fill("CONS")
    page.locator("[name=group]").select_option("general")
    page.set_viewport_size({"width": 340, "height": 700})
    page.locator("#file").set_input_files(real("data/workbooks/ITD_FY2025.XLSX"))
    position = page.locator(".statement").first
    press(page, position.locator("summary"))
    expect(position.locator("tr.total", has_text="✓").first).to_be_visible()
    expect(position.locator(".meaning", has_text="เงินสดและรายการเทียบเท่าเงินสด")).to_have_count(1)
    assert page.evaluate("document.documentElement.scrollWidth") == 340


def test_a_correction_says_what_it_would_replace_and_drop_and_the_history_agrees(page, system):
    system.api.file(whole("MENDED", "Uploads", fields={"filing_id": "original"}))
    content = json.dumps(whole("MENDED", "Uploads", cash=None)).encode()
    page.goto("/upload")
    page.locator("#file").set_input_files({"name": "new.json", "mimeType": "application/json", "buffer": content})
    expect(page.locator("#receipts .effect")).to_contain_text(re.compile("A correction.*replaces original"))
    expect(page.locator("#receipts .dropped")).to_contain_text("Cash")
    press(page, page.locator("#submit"))
    page.get_by_text("Open the issuer's page").click()
    expect(page.locator("#flags")).to_contain_text("Figures dropped")
    expect(page.locator("#filings details").first).to_contain_text(re.compile("replaces original.*Cash", re.S))
