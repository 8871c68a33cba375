"""Is this issuer sound? Its page, and its summary as Chromium prints it."""

import re
import subprocess

import pytest
from playwright.sync_api import expect

from tests.pages.keyboard import press
from tests.pages.market import NET_GEARING, whole
from tests.pages.plain import fetched, words


def test_the_page_opens_with_flags_and_then_the_key_ratios(system):
    page = fetched(system, "/issuers/GAINS")
    assert page.xpath("//main/section/@id")[:2] == ["flags", "key"]
    assert "One-off gains" in words(page, "flags")
    # The SEC's EBITDA is 660 + 40 + 50 = 750. TRIS's leaves out the gain of 500.
    assert " 18.75 times" in words(page, "key-sec.icr")
    assert " 6.25 times" in words(page, "key-tris.ebitda_interest_coverage")


def test_one_filing_gives_last_years_values_and_an_alias_finds_it(system):
    assert "BOND Bond Hospital" in words(fetched(system, "/issuers?q=oldbond"), "found")
    page = fetched(system, "/issuers/oldbond")
    assert "Bond Hospital BOND" in words(page, "heading")
    # 1,000 / 1,000 after 1,200 / 800, among peers at 1, 1.5, 3 and 4; and 250 / 40 after 250 / 25.
    assert "1.00 times ▼ better than last year's 1.50" in words(page, "key-sec.debt_to_equity")
    assert "better than most" in words(page, "key-sec.debt_to_equity")
    assert "6.25 times ▼ worse than last year's 10.00" in words(page, "key-sec.icr")


def test_tris_ratios_stand_in_its_families_with_the_core_ones_first(system):
    families = fetched(system, "/issuers/BOND?method=tris").xpath("//*[@id='ratios']//tbody")
    assert [family.text_content().split()[0] for family in families] == ["Profitability", "Leverage", "Efficiency"]
    assert families[1].xpath("tr/@id")[5:] == ["tris.cfo_to_debt", "tris.focf_to_debt", "tris.dcf_to_debt"]


def test_a_doubt_shows_on_the_ratios_that_rest_on_it_and_no_others(system):
    page = fetched(system, "/issuers/UNSURE")
    assert "Figures in doubt" in words(page, "flags")
    assert "The line 'Other' may be debt." in words(page, "sec.ibd_to_equity")
    assert "in doubt" in words(page, "key-tris.debt_to_ebitda")
    assert "doubt" not in words(page, "sec.debt_to_equity")
    assert "บรรทัดอื่นอาจเป็นหนี้" in words(fetched(system, "/issuers/UNSURE/2024/sec.ibd_to_equity?lang=th"), "main")
    assert "1.60†" in words(fetched(system, "/issuers/UNSURE/2024/summary"), "sec.ibd_to_equity")


@pytest.mark.parametrize(
    ("issuer", "said"),
    [
        ("WAIVED", "waived until 2025-06-30"),
        ("WAIVED", "Breached, waived"),
        ("LOSS", "There is no financial covenant"),
        ("GAINS", "No financial covenant was stated"),
    ],
)
def test_covenants_tell_a_waiver_and_silence_apart_from_none(system, issuer, said):
    for path in ("", "/2024/summary"):
        assert said in words(fetched(system, f"/issuers/{issuer}{path}"), "covenants")


def printed(page):
    """The text of the PDF, which must be one A4 page."""
    page.evaluate("document.fonts.ready")
    pdf = page.pdf(prefer_css_page_size=True)
    about, text = (
        subprocess.run(command, input=pdf, capture_output=True, check=True).stdout.decode()
        for command in (["pdfinfo", "-"], ["pdftotext", "-layout", "-", "-"])
    )
    assert re.search(r"Pages: +1\n", about)
    assert "(A4)" in about
    return text


def test_the_summary_prints_on_one_page_with_its_covenants_dates_and_sources(page):
    page.goto("/issuers/BOND/2024")
    press(page, page.get_by_role("link", name="One-page summary"))
    expect(page).to_have_url("/issuers/BOND/2024/summary")
    text = printed(page)
    assert re.search(r"Debt to equity +1\.50 +1\.00 +▼ better +1\.50", text)
    for said in ("Bond Hospital", "Net gearing", "BOND28A", "2028-06-30", "filed 2025-02-20", "filing annual"):
        assert said in text
    assert "Watchlist" not in text
    page.goto("/issuers/BOND/2024/summary?lang=th")
    assert "20/02/2568" in printed(page)


@pytest.mark.parametrize("count", [6, 40])
def test_the_summary_is_one_page_however_much_is_wrong(page, system, count):
    issuer, long = f"CROWDED{count}", "ชื่อที่ยาวมาก and long " * 4
    terms = {"bond": long[:30], "until": "2030-01-31"}
    covenants = [
        NET_GEARING | terms | {"name": f"C{n} {long}", "formula": "sec.icr", "max": 18 + n} for n in range(count)
    ]
    doubts = [{"text": f"{n} {long * 5}"} for n in range(count)]
    sunk = {"profit_before_tax": 660, "total_liabilities": 2100, "total_equity": -100}
    statement = whole(issuer, "PROP", fields={"name": long * 2, "covenants": covenants, "doubts": doubts}, **sunk)
    supplements = [
        whole(issuer, "PROP", fields={"supplement": True, "reason": f"{n} {long}"}, **sunk) for n in range(9)
    ]
    system.api.file(whole(issuer, "PROP", current_tax=30), statement, *supplements[:count])
    for language in ("th", "en"):
        page.goto(f"/issuers/{issuer}/2024/summary?lang={language}")
        text = printed(page)
    # Interest cover is 18.75, so the first covenant alone is breached.
    for said in ("Negative equity", "One-off gains", "Covenant breached", "Figures in doubt", "C0", "Prepared"):
        assert said in text
    left_off = re.search(r"(\d+) more are on the issuer's page: 0 breached", text)
    assert page.locator("#covenants tbody").count() + int(left_off[1] if left_off else 0) == count
