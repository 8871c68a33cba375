"""The entries that a view picks from an index give the same values as the whole log."""

from datetime import UTC, datetime, timedelta
from random import Random

import pytest

from peerline.benchmarks.members import fill_books
from peerline.catalogue.periods import last_day
from peerline.filings.entries import known_by
from peerline.filings.index import index_of
from peerline.filings.intake import MemoryLog, draft_of
from peerline.reports.log_view import views_of
from peerline.reports.parameters import When
from tests.reports.market import BALANCES, FLOWS, GEARING, borrower

START = datetime(2025, 1, 1, tzinfo=UTC)
PERIODS = ("latest", "2023", "2024", "2023Q4", "2024Q1", "2024Q2", "2024Q3", "2024Q4")


def span(luck, end):
    """Mostly the year to date; also single quarters, halves, and whole years that end at odd times."""
    quarter = end % 12 // 3 + 1
    months = luck.choice([3 * quarter, 3 * quarter, 3, 6, 12])
    items = {
        name: amount * luck.uniform(0.8, 1.2) for name, amount in (BALANCES | FLOWS).items() if luck.random() < 0.93
    }
    return {"period_end": last_day(end).isoformat(), "months": months, "items": items}, quarter


def random_log(luck, issuer):
    log = MemoryLog()
    for _ in range(luck.randint(1, 16)):
        end = 2024 * 12 + 11 - 3 * luck.randrange(14)
        filing, quarter = span(luck, end)
        filing |= {"issuer": issuer, "group": "general", "sector": "FOOD"}
        filing["filed_at"] = (START + timedelta(days=luck.randrange(20))).isoformat()
        for chance, more in (
            (0.8, {"quarter": quarter}),
            (0.1, {"supplement": True}),
            (0.05, {"basis": "separate"}),
            (0.05, {"covenants": [GEARING | {"max": 0.6, "until": "2030-01-01"}]}),
            (0.3, {"comparatives": [span(luck, end - 3 * back)[0] for back in luck.sample(range(1, 8), 2)]}),
        ):
            filing |= more if luck.random() < chance else {}
        receipt = log.take(draft_of(filing, "")).receipt
        if receipt["status"] == "accepted" and luck.random() < 0.04:
            log.withdraw(issuer, receipt["filing_id"])
    return log.entries


def joined_by_a_comparative():
    """Its year is a half, a quarter that only a comparative gives, and the last quarter."""
    third = {"period_end": "2024-09-30", "months": 3, "items": FLOWS}
    last = borrower("JOINED", months=3, fields={"quarter": 4, "comparatives": [third], "filed_at": START})
    log = MemoryLog()
    for filing in (borrower("JOINED", period_end="2024-06-30", months=6, fields={"filed_at": START}), last):
        assert log.take(draft_of(filing, "")).receipt["status"] == "accepted"
    return log.entries


def rows(logs, period):
    fill_books(books := {}, logs, [period])
    book = books.get(period, ())
    return {m.issuer: (m.filing_id, m.breaches, book.row(m.issuer).tolist()) for m in book}


@pytest.mark.parametrize("when", [When(START + timedelta(days=14)), When()])
def test_what_a_view_leaves_out_changes_nothing(when):
    luck = Random(7)
    logs = [log for number in range(100) if (log := random_log(luck, f"R{number}"))]
    logs.append(joined_by_a_comparative())
    known = [known_by(log, when.as_of, None) for log in logs]
    left_out = reused = 0
    for period in PERIODS:
        expected, picked, stored = rows(known, period), [], {}
        views = views_of(list(map(index_of, logs)), list(map(len, logs)), period, when)
        for log, view in zip(logs, views, strict=True):
            used = view.used(log[at] for at in view.own)
            picked.append([log[at] for at in used])
            left_out += len(view.window) - len(used)
            if view.period and view.is_first(length := luck.randint(len(log) // 2, len(log))):
                stored.setdefault(view.period, []).append(log[:length])
        assert rows(picked, period) == expected
        for stored_period, firsts in stored.items():
            issuers, reused = [log[0].issuer for log in firsts], reused + len(firsts)
            assert rows(firsts, stored_period) == {each: expected[each] for each in issuers if each in expected}
    assert min(left_out, reused) > 10
