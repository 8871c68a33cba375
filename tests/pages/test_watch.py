"""What changed for my holdings?"""

import re

from lxml import etree
from playwright.sync_api import expect

from tests.pages.keyboard import press, type_into
from tests.pages.market import NET_GEARING, whole


def test_the_list_is_kept_in_the_browser_and_shows_what_happened_while_away(page, system):
    system.api.file(whole("HELD", "HOLDINGS", fields={"covenants": [NET_GEARING | {"until": "2030-12-31"}]}))
    page.goto("/issuers/HELD")
    press(page, page.get_by_role("button", name="Watch"))
    expect(page.get_by_role("button", name="Watch")).to_have_attribute("aria-pressed", "true")
    system.api.file(whole("HELD", "HOLDINGS", "2025-12-31", long_term_debt=1500))  # (1,600 − 100) / 1,000

    page.get_by_role("link", name="Watchlist").click()
    expect(page).to_have_url("/watch?issuer=HELD")
    expect(page.locator(".news .breach")).to_contain_text(re.compile(r"Net gearing.*1\.50"))
    expect(page.locator("#connection")).to_have_text("Live")
    system.api.submit(whole("HELD", "HOLDINGS", "2025-12-31"))
    expect(page.locator(".news .cure")).to_contain_text("0.70")
    expect(page.locator(".news .correction")).to_have_count(1)

    feed = etree.fromstring(system.api.get(page.locator("#atom").get_attribute("href")).content)
    assert len(feed.findall("{*}entry")) == page.locator(".news li").count()

    type_into(page, page.get_by_label("Add issuers"), "oldbond\n")
    expect(page.locator("#holdings li > a:first-child")).to_have_text(["HELD", "Bond Hospital"])
    press(page, page.get_by_label("Remove HELD"))
    expect(page).to_have_url("/watch?issuer=BOND")
    page.goto("/watch")
    expect(page).to_have_url("/watch?issuer=BOND")
    page.get_by_label("Remove BOND").click()
    expect(page.locator("#empty")).to_contain_text("Your watchlist is empty")


def test_a_colleagues_link_does_not_replace_the_readers_list(page):
    page.goto("/watch?issuer=BOND")
    page.goto("/watch?issuer=GAINS,NOBODY")
    expect(page.locator("#holding-NOBODY")).to_contain_text("No statement yet")
    page.get_by_role("button", name="Add it to mine").click()
    expect(page).to_have_url("/watch?issuer=BOND,GAINS,NOBODY")
    expect(page.locator("#other-list")).to_be_hidden()
