"""What the pages say, and how people move between them."""

import re
from urllib.parse import quote

import pytest
from playwright.sync_api import expect

from tests.pages.market import MARKUP, ODD_ID

FOOD = "/sectors/general/FOOD/2024"
GEARING = "[id='sec.debt_to_equity']"


def test_the_sector_page_has_thaibmas_table_and_says_who_is_left_out(page):
    page.goto(FOOD)
    row = page.locator(GEARING)
    expect(row.locator(".n, .figure")).to_have_text(["8", "4.00", "2.16", "1.70", "2.75", "4.50", "6.25", "8.80"])
    for said in ("1 excluded: not meaningful", "1 excluded: missing input", "1 outlier"):
        expect(row).to_contain_text(said)
    for said in ("Outliers: F13 13.00", "not meaningful: SUNK", "missing input: BLANK"):
        expect(page.locator("#focus")).to_contain_text(said)
    expect(page.locator("[id='sec.icr']")).to_contain_text("No issuer has a usable value")

    expect(page.locator("circle.dot")).to_have_count(8)
    expect(page.locator("a:has(circle.outlier)")).to_have_id("dot-F13")
    x = {n: float(page.locator(f"#dot-F{n} circle").get_attribute("cx")[:-1]) for n in (1, 4, 7, 13)}
    assert x[4] == pytest.approx((x[1] + x[7]) / 2, abs=0.01)
    assert x[7] - x[1] > 50, "on a scale that reached 13, the others would share less than half the width"
    assert x[7] < x[13] < 100

    # 2023 has 2, 3, 4, 5 and 7. The one issuer of 2022 is no sample.
    expect(page.locator(".chart .tip")).to_have_text(["2023 · 4.00 · n 5", "2024 · 4.50 · n 8"])
    expect(page.locator("#focus")).to_contain_text("Earlier small samples are left out")


def test_sorting_method_and_point_in_time_are_all_in_the_address(page):
    page.goto(FOOD)
    for _ in range(2):
        page.locator("#issuers thead").get_by_text("Debt to equity").click()
    expect(page).to_have_url(re.compile(r"sort=-sec\.debt_to_equity"))
    expect(page.locator("#issuers tbody th a")).to_have_text(
        ["F13", "F7", "F6", "F5", "F4", "F3", "F2", "F1", re.compile("SUNK|BLANK"), re.compile("SUNK|BLANK")]
    )
    page.get_by_role("link", name="Textbook").click()
    page.get_by_text("Refine").click()
    page.get_by_label("Filed by").fill("2025-03-01")
    page.get_by_role("button", name="Show").click()
    expect(page).to_have_url(f"{FOOD}?method=textbook&as_of=2025-03-01")
    expect(page.locator("#narrowed")).to_contain_text("Only what had been filed by 2025-03-01")
    # Then there were 1, 2, 3, 4, 5, 7 and F6's first figure of 9: P90 is 7 + 0.4 × 2.
    expect(page.locator("[id='textbook.debt_to_equity'] .p90")).to_have_text("7.80")


def test_a_number_opens_its_explanation_by_keyboard_and_gives_the_focus_back(page):
    page.goto(FOOD)
    page.keyboard.press("Tab")
    expect(page.get_by_text("Skip to the content")).to_be_focused()
    number, dialog = page.locator("#issuer-F6").get_by_text("6.00"), page.get_by_role("dialog")
    page.locator("#issuer-F6 th a").focus()
    page.keyboard.press("Tab")
    page.keyboard.press("Enter")
    expect(dialog).to_contain_text("Total liabilities / Total equity")
    expect(dialog.locator(".trace > li")).to_have_text([re.compile(r"liabilities\s+as filed\s+600"), re.compile("100")])
    expect(page).to_have_url("/issuers/F6/2024/sec.debt_to_equity")

    page.keyboard.press("Escape")
    expect(page).to_have_url(FOOD)
    expect(number).to_be_focused()
    page.go_forward()
    expect(dialog).to_be_visible()
    page.reload()
    expect(page.locator("main .result b")).to_have_text("6.00")
    page.go_back()
    expect(page.locator("main h1")).to_contain_text("Food & Beverage")


def test_an_issuer_is_found_by_its_thai_name_and_placed_among_its_peers(page):
    page.goto("/")
    page.get_by_role("searchbox").fill("บะหมี่")
    page.keyboard.press("Enter")
    expect(page.locator("#found tbody th")).to_have_text(["F6"])
    page.get_by_role("link", name="F6", exact=True).click()
    expect(page.locator(GEARING)).to_contain_text(
        "6.00 is between P50 and P75, nearer P75: more debt than most of its peers."
    )
    expect(page.locator("[id='sec.current_ratio']")).to_contain_text(re.compile("Cannot calculate.*Current assets"))
    expect(page.locator("#trend .chosen td")).to_have_text(["7.00", "6.00"])
    expect(page.locator("#covenants")).to_contain_text("No financial covenant was stated")

    expect(page.locator("#filing-first summary")).to_contain_text("Replaced")
    page.locator("#filing-mended summary").click()
    changed = page.locator("#filing-mended").get_by_role("row", name="Total liabilities")
    expect(changed.locator("td")).to_have_text(["900", "600"])


def test_the_overview_counts_issuers_and_leads_to_a_breach(page):
    page.goto("/?period=2024")
    expect(page.locator("#card-general-FOOD")).to_contain_text(re.compile(r"4\.50.*10 of 10 filed", re.S))
    # The industry's median is of FOOD and MAI together, so its count must be too.
    expect(page.locator("#card-general-AGRO")).to_contain_text(re.compile(r"4\.00.*11 of 11 filed", re.S))
    expect(page.locator("#breach-SUNK")).to_contain_text("-5.00 · must be at most 10 · negative denominator")
    page.locator("#breach-F13 a").click()
    expect(page.locator("#covenant-Gearing summary")).to_contain_text(
        re.compile(r"13\.00.*at most 10.*-3\.00.*Breached", re.S)
    )


def test_the_bridge_leads_from_reported_to_adjusted_debt(page):
    page.goto("/issuers/BRIDGE")
    expect(page.locator("#alone")).to_contain_text("nothing to compare with")
    debt = page.locator(".bridges > div").first
    expect(debt.locator(".spaced > :last-child:visible")).to_have_text(["1,050", "1,000", "+200", "-150"])


def test_thai_has_buddhist_years_and_stays_chosen(page):
    page.goto(f"{FOOD}?sort=-issuer")
    page.get_by_role("link", name="ไทย").click()
    expect(page).to_have_url(f"{FOOD}?sort=-issuer&lang=th")
    expect(page.locator("h1")).to_contain_text("อาหารและเครื่องดื่ม")
    expect(page.locator("#periods summary")).to_contain_text("2567")
    page.locator("#issuer-F6 th a").click()
    expect(page.locator("html")).to_have_attribute("lang", "th")
    expect(page.locator("h1")).to_contain_text("บะหมี่ที่หก")
    expect(page.locator("#heading")).to_contain_text("31/12/2567")
    expect(page.locator(GEARING)).to_contain_text("6.00 อยู่ระหว่าง P50 กับ P75")


def test_markup_in_names_is_text_and_every_page_fits_a_phone(page):
    issuer, sector = f"/issuers/{quote(ODD_ID)}", f"/sectors/general/{quote('A<I>&B')}/2024"
    page.set_viewport_size({"width": 340, "height": 700})
    paths = (
        *("/?period=2024", "/issuers?q=onerror", sector, issuer, f"{issuer}/withdraw?filing={quote('<b>id</b>')}"),
        *(f"{issuer}/2024/{name}" for name in ("sec.debt_to_equity", "summary", "what-if?borrow=10")),
        f"{issuer}/2024/supplement?form=covenant",
        *(f"/{name}?issuer={quote(ODD_ID)},PLAIN" for name in ("screen", "watch")),
        f"/screen?where={quote(MARKUP)}",
    )
    for path in paths:
        for language in ("en", "th") if path == issuer else ("th",):  # Thai has the longer words
            page.goto(f"{path}{'&' if '?' in path else '?'}lang={language}")
            expect(page.locator("main")).to_contain_text(MARKUP)
            assert page.locator("main :is(img, script, i)").count() == 0, path
            page.evaluate("document.querySelectorAll('details').forEach(each => each.open = true)")
            assert page.evaluate("document.fonts.ready.then(() => document.documentElement.scrollWidth)") == 340, path
    page.goto(sector)
    page.get_by_role("link", name=ODD_ID, exact=True).click()
    expect(page).to_have_title(f"{MARKUP} · 2024 · Peerline")
