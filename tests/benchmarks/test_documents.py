"""Documents made in bulk equal those made one by one. The figures are invented."""

from random import Random

import orjson

from peerline import calculate
from peerline.benchmarks import documents
from peerline.benchmarks.members import fill_books
from peerline.filings.intake import MemoryLog, draft_of
from tests.engine.histories import eventful
from tests.engine.test_against_reference import body
from tests.invented import COMPANY, filing


def alike(random, issuer):
    """Many file alike, with ties, losses over negative equity, and sectors inside one another."""
    fields = {"issuer": issuer, "name": "100%b, \\0", "sector": random.choice(["PROP", "PROPCON", "ALL", issuer])}
    fields |= random.choices(
        [{}, {"group": "asset_management"}, {"special_purpose": True}, {"foreign": True}], [6, 4, 1, 1]
    )[0]
    for year in (2023, 2024):
        equity = random.choice([900, 900, 450, -100, 0])
        items = {"total_equity": equity, "total_liabilities": 2000 - equity, "net_profit": random.randint(-9, 9)}
        yield filing(f"{year}-12-31", items=COMPANY | items | {"profit_before_tax": random.uniform(-99, 400)}, **fields)


def test_in_bulk_as_json_and_one_by_one_they_are_the_same(monkeypatch):
    monkeypatch.setattr(documents, "_AT_ONCE", 50)
    random = Random(3)
    sent = [each for number in range(120) for each in alike(random, f"A{number:03}")]
    sent += [each for number in range(4) for each in eventful(random, f"B{number}", "general", body)]
    log, logs, books = MemoryLog(), {}, {}
    for each in sent:
        log.take(draft_of(each, "here"))
    for entry in log.entries:
        logs.setdefault(entry.issuer, []).append(entry)
    fill_books(books, logs.values())

    made = list(documents.all_documents(logs.values(), books, "th"))
    assert list(documents.all_documents_json(logs.values(), books, "th")) == list(map(orjson.dumps, made))
    results, some = calculate(sent), random.sample(made, 80)
    assert some == [results.ratios(each["issuer"], each["period"], "th") for each in some]
