"""What needs no browser: links, wrong addresses, headers and words."""

import re
from string import Formatter

import pytest
from lxml import html

from peerline_portal.pages.view import WORDS

NARROWED = "as_of=2025-03-01&peers=F1,F2,F6&percentile=exclusive&min_assets=1"


def test_an_empty_store_says_how_to_start(system):
    assert "No filings yet" in system.first_overview
    assert "peerline push" in system.first_overview


@pytest.mark.parametrize(
    "path",
    [
        "/?period=2024",
        f"/sectors/general/FOOD/2024?{NARROWED}&lang=th&utm_source=mail",
        "/issuers/F6?as_of=2025-03-01&lang=th&utm_source=mail",
        "/issuers/BRIDGE/2024/tris.debt_to_capitalization?utm_source=mail",
        "/embed/general/FOOD/latest?method=textbook",
    ],
)
def test_every_link_leads_somewhere(system, path):
    reply = system.api.get(path)
    assert reply.status_code == 200
    links = set(html.fromstring(reply.text).xpath("//@href[starts-with(., '/')] | //@src"))
    # One link of each shape, whatever its issuer's number or its ratio.
    shapes = {re.sub(r"F\d+|sec\.\w+", "", link): link for link in sorted(links)}
    assert len(shapes) > 3
    for link in shapes.values():
        found = system.api.get(link)
        assert found.status_code == 200 or (found.status_code == 404 and 'id="empty"' in found.text), link


def test_an_export_is_of_the_cohort_on_the_screen(system):
    page = html.fromstring(system.api.get(f"/sectors/general/FOOD/2024?{NARROWED}").text)
    [link] = page.xpath("//*[@id='export']//a[.='CSV']/@href")
    assert link == f"/v1/benchmarks/general/FOOD/2024/export?format=csv&lang=en&{link.split('&', 2)[2]}"
    assert set(link.split("&")[2:]) == set(NARROWED.split("&"))
    [each] = page.xpath("//*[@id='export']//a[.='CSV of each issuer']/@href")
    assert each == link.replace("format=csv", "format=csv&table=issuers")


@pytest.mark.parametrize(
    ("path", "status", "said"),
    [
        ("/issuers/NOBODY", 404, "No filing of NOBODY"),
        ("/issuers/F6/2019", 404, "no statement in force"),
        ("/issuers/F6/2024/sec.luck", 404, "no ratio 'sec.luck'"),
        ("/issuers/F2/2023", 200, "3.00 is at P25: less debt than most of its peers."),  # of 2, 3, 4, 5 and 7
        ("/issuers/F13", 200, "13.00 is above P90: more debt"),
        # F6's debt to equity was 9 until it was mended in April.
        ("/issuers/F6/2024/summary?as_of=2025-03-01", 200, "9.00"),
        ("/issuers/F6/2024/what-if?borrow=100&as_of=2025-03-01", 200, "10.00"),
        ("/screen?sector=FOOD&period=2024&where=sec.debt_to_equity>8&as_of=2025-03-01", 200, "Sixth Noodle"),
        ("/watch?issuer=F6&known_at=2020-01-01", 200, "Nothing has been filed"),
        ("/issuers/F6?known_at=9999-12-31T23:59:59Z", 200, "9999-12-31"),
        ("/embed/general/FOOD/2024?as_of=9999-12-31T23:59:59Z", 200, "9999-12-31"),
        ("/issuers/F6/withdraw?filing=none", 404, "no filing 'none'"),
        ("/issuers/F6/2024/supplement?form=guarantee", 422, "'guarantees'"),
        ("/screen?sector=NOWHERE", 404, "No issuer of this sector"),
        ("/screen?issuer=F6&currency=baht", 422, "three letters"),
        ("/issuers?q=nobody", 200, "No issuer matches"),
        ("/sectors/general/FOOD/2024?peers=NOBODY", 404, "No issuer meets these conditions"),
        ("/sectors/genral/FOOD/2024", 422, "'general'"),
        ("/sectors/general/FOOD/2024?as_of=March", 422, "as_of: 'March' is not a day"),
    ],
)
def test_an_address_gets_a_page_that_says_what_there_is(system, path, status, said):
    reply = system.api.get(path)
    assert reply.status_code == status
    assert said in html.fromstring(reply.text).get_element_by_id("main").text_content()


def test_the_browsers_language_holds_until_one_is_chosen(system):
    thai = {"Accept-Language": "th-TH,th;q=0.9,en;q=0.8"}
    assert '<html lang="th">' in system.api.get("/upload", headers=thai).text
    assert '<html lang="en">' in system.api.get("/upload?lang=en", headers=thai).text


def test_only_the_embedded_table_may_be_framed(system):
    assert "frame-ancestors 'none'" in system.api.get("/upload").headers["content-security-policy"]
    table = system.api.get("/embed/general/FOOD/2024")
    assert "frame-ancestors" not in table.headers["content-security-policy"]
    assert system.api.get(table.url, headers={"If-None-Match": table.headers["etag"]}).status_code == 304


def test_every_form_of_a_phrase_takes_the_same_fills():
    for key, forms in WORDS.items():
        fills = {sum(field is not None for _, field, _, _ in Formatter().parse(form)) for form in forms}
        assert len(forms) >= 2, key
        assert len(fills) == 1, key
