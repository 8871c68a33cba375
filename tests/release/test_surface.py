"""A program written against the last release keeps working."""

from pathlib import Path

from tests.release.surface import surface


def test_all_that_was_released_is_still_offered(live):
    released = set(Path(__file__).with_name("released.txt").read_text(encoding="utf-8").splitlines())
    assert len(released) > 500
    assert sorted(released - surface(live.api)) == []


def test_released_pages_still_answer(live):
    filing = {"issuer": "PAGE", "group": "general", "sector": "FOOD", "period_end": "2024-12-31", "months": 12}
    live.api.file(filing | {"items": {"total_liabilities": 300, "total_equity": 200}})
    pages = ["/", "/upload", "/issuers?q=PAGE", "/issuers/PAGE", "/issuers/PAGE/2024", "/sectors/general/FOOD/2024"]
    assert [page for page in pages if not live.api.get(page, follow_redirects=True).is_success] == []
