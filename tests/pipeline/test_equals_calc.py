"""Rule 1: order, repeats, batching and the number of workers never change a result."""

from concurrent.futures import ThreadPoolExecutor
from datetime import UTC, datetime
from random import Random

import pytest

from peerline import Results
from peerline.filings.entries import known_by
from peerline.filings.filing import Listing
from tests.harness.filings import assert_equals_calc, assert_serves, eventful, geared, turbulent
from tests.harness.processes import peerline
from tests.pipeline.in_memory import Pipeline


@pytest.mark.parametrize(("seed", "partitions"), [(1, 1), (2, 3)])
def test_live_results_equal_calc(services, seed, partitions):
    luck, api = Random(seed), services.api
    services.settings["partitions"] = partitions
    services.start("ingestion", "portal", "ratio", "ratio", "benchmark", "benchmark")
    filings = eventful(luck, issuers=14, quarters=16)
    leaving = [each for each in filings if each["issuer"] == "T0" or luck.random() < 0.12]
    stream = filings + luck.sample(filings, len(filings) // 3)
    luck.shuffle(stream)

    def send(batch):
        api.submit(*batch)
        for each in batch:
            if each in leaving:
                assert api.delete(f"/v1/issuers/{each['issuer']}/filings/{each['filing_id']}").status_code == 202

    batches = []
    while stream:
        size = luck.choice([1, 1, 1, 2, 7, 25])
        batches.append(stream[:size])
        del stream[:size]
    with ThreadPoolExecutor(3) as senders:
        list(senders.map(send, batches))
    api.settle()

    assert_equals_calc(api, filings, [(each["issuer"], each["filing_id"]) for each in leaving])
    assert api.json("/v1/status") | {"groups": None} == {
        "caught_up": True,
        "filings": len(filings),
        "withdrawals": len(leaving),
        "backlog": 0,
        "dead_letters": 0,
        "groups": None,
        "partitions": partitions,
        "format": 2,
    }


def assert_past(api, expected, **moment):
    for each in expected.all_benchmarks():
        if each["sector"] == "ALL" and "Q" not in each["period"]:
            assert api.json("/v1/benchmarks/{group}/{sector}/{period}".format(**each), **moment) == each
    for each in expected.all_ratios():
        if "Q" not in each["period"]:
            assert api.json("/v1/issuers/{issuer}/ratios/{period}".format(**each), **moment) == each


def test_any_log_equals_calc_now_and_in_the_past_and_after_a_rebuild(services):
    """With ties, supplements, lasting covenants, withdrawals, and an id that becomes an alias half way."""
    luck, api = Random(4), services.api
    services.settings["partitions"] = 3
    services.start()
    filings = turbulent(luck, issuers=5, quarters=14)
    named = [each | {"issuer": "OLD"} if each["issuer"] == "T1" and luck.random() < 0.5 else each for each in filings]
    listing, half = {"issuer": "T1", "aliases": ["OLD"]}, len(named) // 2
    apart, joined = Pipeline(), Pipeline([Listing(**listing)])

    def send(some, *mirrors):
        while some:
            size = luck.choice([1, 1, 1, 2, 9])
            batch, some = some[:size], some[size:]
            receipts = api.post("/v1/filings", json=batch).json()["receipts"]
            mirrored = [[mirror.take(each) for each in batch] for mirror in mirrors]
            for key in ("filing_id", "status", "effect", "replaces", "dropped"):
                assert [receipt[key] for receipt in receipts] == [receipt[key] for receipt in mirrored[0]]
            if luck.random() < 0.15:
                issuer = batch[0]["issuer"]
                assert api.delete(f"/v1/issuers/{issuer}/filings/{receipts[0]['filing_id']}").status_code == 202
                for mirror, (receipt, *_) in zip(mirrors, mirrored, strict=True):
                    mirror.log.withdraw(issuer, receipt["filing_id"])
            if luck.random() < 0.3:
                api.settle()

    send(named[:half], apart, joined)
    before_the_move = datetime.now(UTC).isoformat()
    assert api.post("/v1/directory", json=[listing]).json()["moved"]
    send(named[half:], joined)
    api.settle()
    assert_serves(api, Results(joined.log.entries))
    assert_past(api, Results(apart.log.entries), known_at=before_the_move)
    day = datetime.fromisoformat("2025-07-03T09:00:00+07:00")
    assert_past(api, Results(known_by(joined.log.entries, day, None)), as_of=day.isoformat())
    for command in ("verify", "rebuild"):
        done = peerline(command, "--redis", services.settings["redis_url"])
        assert done.returncode == 0, done.stdout + done.stderr
    assert_serves(api, Results(joined.log.entries))


def test_a_backlog_of_long_histories_is_calculated_in_parts(services):
    """The first batch names all 40 issuers, whose 3,200 filings are more than a worker reads at once."""
    services.start("ingestion", "portal")
    years = range(1945, 2025)
    services.api.submit(*(geared(f"OLD{n}", n + year, period_end=f"{year}-12-31") for year in years for n in range(40)))
    services.start("ratio", "benchmark")
    services.api.settle()
    for year in years:
        found = services.api.json(f"/v1/benchmarks/general/PROP/{year}")["ratios"]["sec.debt_to_equity"]
        assert (found["n"], found["p50"]) == (40, year + 19.5)
