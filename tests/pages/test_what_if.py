"""Can BOND carry a new bond? Its net debt is 700 and its equity 1,000; EBITDA of 250 covers interest of 40."""

import re

import pytest
from lxml import html
from playwright.sync_api import expect

from tests.pages.keyboard import press, type_into
from tests.pages.plain import fetched, words


def test_a_bond_that_is_too_large_names_the_covenant_that_stops_it(page):
    page.goto("/issuers/BOND/2024")
    press(page, page.get_by_role("link", name="What if"))
    type_into(page, page.get_by_label("New debt"), "600")
    type_into(page, page.get_by_label("Interest, % a year"), "5\n")
    expect(page).to_have_url("/issuers/BOND/2024/what-if?borrow=600000000&rate=5")
    # Net gearing reaches 1.2 at 500. Cover would last until 250 / (40 + 5% × 866.67) = 3.
    expect(page.locator("#capacity .result")).to_contain_text(re.compile(r"500 in million baht\s+600 is too much"))
    expect(page.locator("#capacity .padded")).to_contain_text("Net gearing")
    expect(page.locator("[id='sec.icr'] .figure")).to_have_text(["6.25", "3.57"])  # 250 / 70
    expect(page.locator("[id='sec.debt_to_equity'] td")).to_have_text(
        ["1.00", "1.60", "▲ worse", re.compile("better than most"), re.compile("median")]
    )
    expect(page.get_by_role("row", name="Net gearing").locator("td")).to_have_text(
        [re.compile(r"0\.70 Met"), re.compile(r"1\.30 Breached")]
    )
    expect(page.locator("#assumptions")).to_contain_text("no tax effect")

    plot = page.get_by_role("img", name="Net gearing")
    limit, asked = plot.locator("circle"), plot.locator(".asked")
    assert float(limit.get_attribute("cx")[:-1]) / float(asked.get_attribute("x1")[:-1]) == pytest.approx(5 / 6, 1e-3)
    line = [
        tuple(map(float, each)) for each in re.findall(r"[ML](\S+) ([\d.]+)", plot.locator("path").get_attribute("d"))
    ]
    assert (float(limit.get_attribute("cx")[:-1]), float(limit.get_attribute("cy"))) in line


def test_at_a_higher_rate_another_covenant_binds(system):
    capacity = words(fetched(system, "/issuers/BOND/2024/what-if?rate=10"), "capacity")
    assert "433.33 in million baht" in capacity  # (250 / 3 − 40) / 10%
    assert "breaches Cover" in capacity


@pytest.mark.parametrize(
    ("query", "box", "said"),
    [
        ("unit=millions&borrow=1,5", "New debt", "Write a number"),
        ("unit=millions&borrow=500&repay=200", "Of which repays", "more than the debt due"),
        ("rate=500&lang=th", "อัตราดอกเบี้ย", "ต้องอยู่ระหว่าง"),
    ],
)
def test_a_wrong_input_is_marked_where_it_stands(system, query, box, said):
    reply = system.api.get(f"/issuers/BOND/2024/what-if?{query}", follow_redirects=True)
    [label] = html.fromstring(reply.text).xpath("//label[*[@aria-invalid='true']]")
    assert label.text.startswith(box)
    assert said in label.text_content()
