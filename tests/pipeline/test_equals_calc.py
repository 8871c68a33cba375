"""Rule 1: order, repeats, batching and the number of workers never change a result."""

from concurrent.futures import ThreadPoolExecutor
from random import Random

import pytest

from tests.harness.filings import assert_equals_calc, eventful, geared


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


def test_one_filing_at_a_time_recalculates_every_period_that_leans_on_it(services):
    """Each filing is calculated alone here, so no neighbour in its batch can cover for a window that is too narrow."""
    services.start()
    filings = eventful(Random(3), issuers=5, quarters=24)
    for each in filings:
        services.api.file(each)
    assert_equals_calc(services.api, filings)


def test_a_revision_gives_a_year_back_to_an_earlier_year_end(services):
    services.start()
    filings = [geared("MOVED", 1, period_end="2024-03-31"), geared("MOVED", 2, months=9, quarter=4)]
    filings.append(geared("MOVED", 2, months=9, quarter=3))
    for each, median in zip(filings, (1, 2, 1), strict=True):
        services.api.file(each)
        assert services.api.json("/v1/benchmarks/general/PROP/2024")["ratios"]["sec.debt_to_equity"]["p50"] == median
    assert_equals_calc(services.api, filings)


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
