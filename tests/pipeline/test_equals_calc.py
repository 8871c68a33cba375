"""Rule 1: order, repeats, batching and the number of workers never change a result."""

from concurrent.futures import ThreadPoolExecutor
from random import Random

import pytest

from tests.harness.filings import assert_equals_calc, eventful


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
        "format": 1,
    }


def test_one_filing_at_a_time_recalculates_every_period_that_leans_on_it(services):
    """Each filing is calculated alone here, so no neighbour in its batch can cover for a window that is too narrow."""
    services.start()
    filings = eventful(Random(3), issuers=5, quarters=24)
    for each in filings:
        services.api.file(each)
    assert_equals_calc(services.api, filings)
