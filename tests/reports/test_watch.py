from xml.etree import ElementTree

import pytest

from peerline import calculate
from peerline.reports.atom import as_atom
from tests.reports.market import GEARING, borrower

LASTING = GEARING | {"until": "2030-12-31"}


def story(*filings, withdrawn=()):
    """The oldest first."""
    items = calculate(filings, withdrawn=withdrawn).watch("ACME")["items"]
    return [(each["period"], each["kind"], each["subject"]) for each in items[::-1]]


def test_a_breach_is_news_in_each_period_until_it_is_cured():
    assert story(
        borrower(fields={"covenants": [LASTING]}),
        borrower(period_end="2025-03-31", months=3, long_term_debt=1450),  # 1,600 / 1,000
        borrower(period_end="2025-06-30", months=6, long_term_debt=1550),
        borrower(period_end="2025-09-30", months=9),
    ) == [
        ("2024Q4", "filing", None),
        *[("2025Q1", "filing", None), ("2025Q1", "breach", "Gearing")],
        *[("2025Q2", "filing", None), ("2025Q2", "breach", "Gearing")],
        *[("2025Q3", "filing", None), ("2025Q3", "cure", "Gearing")],
    ]


def test_a_correction_raises_a_flag_and_its_withdrawal_clears_it():
    wrong = borrower(fields={"filing_id": "wrong"}, total_liabilities=2100, total_equity=-100)
    assert [kind[1:] for kind in story(borrower(), wrong, withdrawn=[("ACME", "wrong")])] == [
        ("filing", None),
        *[("correction", None), ("flag", "negative_equity")],
        *[("withdrawal", None), ("flag_cleared", "negative_equity")],
    ]


def test_a_breach_that_is_merely_no_longer_stated_is_not_called_cured():
    breached = borrower(fields={"covenants": [GEARING]}, long_term_debt=1450)
    kinds = [kind for _, kind, _ in story(breached, borrower(period_end="2025-03-31", months=3))]
    assert "lapse" in kinds
    assert "cure" not in kinds


def test_a_supplement_can_breach_a_covenant():
    terms = {"issuer": "ACME", "period_end": "2024-12-31", "months": 12, "supplement": True}
    results = calculate([borrower(), terms | {"covenants": [GEARING | {"max": 0.5}], "reason": "From the prospectus"}])
    assert [each["text"] for each in results.watch(["acme"])["items"][:2]] == [
        "Q4 2024: covenant Gearing is breached: it is 0.60, and must be at most 0.5.",
        "Supplement for Q4 2024. From the prospectus",
    ]


def test_a_feed_keeps_users_text_as_text():
    found = calculate([borrower(fields={"name": "<b>A&B</b>\x1bc\uffff"})]).watch("ACME,NOBODY")
    feed = ElementTree.fromstring(as_atom(found, ["ACME", "NOBODY"], "en"))
    assert feed.findtext("{*}entry/{*}content") == "<b>A&B</b>\\x1bc\ufffd: New filing for Q4 2024."
    assert feed.findtext("{*}subtitle") == "Nothing has been received of NOBODY."


def test_a_watchlist_needs_an_issuer():
    with pytest.raises(ValueError, match="issuer: name from 1 to 200"):
        calculate([borrower()]).watch([])
