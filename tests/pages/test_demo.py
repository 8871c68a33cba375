"""The demo's six stories, followed from its front page, in a store that has a key."""

import re

import pytest
from playwright.sync_api import expect

from peerline import calculate
from peerline_cli.demo.stories import DIRECTORY, stories
from tests.harness.processes import peerline
from tests.harness.servers import empty_redis
from tests.harness.systems import Up
from tests.pages.plain import fetched, words

SEPTEMBER_2025 = 2025 * 12 + 8


def told(newest):
    return stories(range(newest - 36, newest + 1, 3))


@pytest.fixture(scope="module")
def demo(tmp_path_factory):
    folder = tmp_path_factory.mktemp("stories")
    with empty_redis(folder) as url, Up(folder, redis_url=url) as system:
        system.api.post("/v1/directory", json=DIRECTORY).raise_for_status()
        system.api.file(*told(SEPTEMBER_2025))
        system.key = peerline("keys", "add", "analyst", "--redis", url).stdout.strip()
        yield system


@pytest.fixture
def follow(page, demo):
    def story(question):
        page.goto(demo.url)
        expect(page.locator("#stories")).to_contain_text("invented")
        page.locator("#stories").get_by_role("link", name=question).click()

    return story


@pytest.mark.parametrize(
    ("question", "part", "said"),
    [
        ("Is this issuer sound?", "flags", "One-off gains"),
        ("Who is at risk?", "results", "DEMO:GAINS"),
        ("Can it carry a new bond?", "capacity", "3,000 is too much.*Net gearing"),
        ("What changed for my holdings?", "happened", "cured.*breached.*Correction"),
    ],
)
def test_a_story_shows_what_it_promises(demo, question, part, said):
    [link] = fetched(demo, "/").xpath("//*[@id='stories']//a[h3=$question]/@href", question=question)
    assert re.search(said, words(fetched(demo, link), part))


def test_a_supplement_needs_a_key_and_shows_as_its_holders_entry(page, follow, demo):
    follow("Let me add what the notes say")
    page.locator("[name='items.current_tax']").fill("300")
    page.get_by_label("Reason or source").fill("Note 27")
    page.keyboard.press("Enter")
    button = page.get_by_role("button", name="Save the supplement")
    expect(page.locator("#confirm")).to_contain_text("Enter a valid API key")
    expect(button).to_be_disabled()
    page.get_by_label("API key").fill(demo.key)
    button.click()
    page.locator("[id='key-tris.ffo_to_debt'] .value a").click()
    expect(page.get_by_role("dialog")).to_contain_text(re.compile("entered by analyst.*Note 27", re.S))


def test_a_constant_sample_removes_the_jump_that_newcomers_make(page, follow, demo):
    def trend():
        tips = [text.split(" · ") for text in page.locator(".chart .tip").all_text_contents()]
        return float(tips[-1][1]) / float(tips[0][1]), {size for _, _, size in tips}

    follow("Has the sector really changed?")
    expect(page.locator("#focus")).to_contain_text("issuers that filed for each period")
    growth, sizes = trend()
    assert growth > 1.5
    assert sizes == {"n 6", "n 14"}
    page.get_by_role("link", name="Constant sample").press("Enter")
    expect(page.locator("#focus")).to_contain_text("Of the same 6 issuers")
    assert trend() == (pytest.approx(1, abs=0.1), {"n 6"})

    page.locator("#export summary").press("Enter")
    with page.expect_download() as download:
        page.get_by_role("link", name="Yearly book").press("Enter")
    assert download.value.path().read_bytes().startswith(b"PK")


@pytest.mark.parametrize("newest", range(SEPTEMBER_2025 - 9, SEPTEMBER_2025 + 1, 3))
def test_the_stories_hold_in_whichever_quarter_the_demo_is_run(newest):
    results = calculate(told(newest))
    assert "one_off_gains" in [flag["code"] for flag in results.ratios("DEMO:GAINS", "latest")["flags"]]
    assert 1e9 < results.what_if("DEMO:BOND", "latest", rate=5)["capacity"]["amount"] < 3e9
    assert results.ratios("DEMO:NOTES", "latest")["ratios"]["tris.ffo_to_debt"]["missing"] == ["current_tax"]
    assert {"breach", "cure"} <= {each["kind"] for each in results.watch(["DEMO:CURED"])["items"]}
