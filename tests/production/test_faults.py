"""Seeded faults under load. PEERLINE_TEST_FAULTS sets how many, and PEERLINE_TEST_SEED which."""

import os
import time
from collections import Counter
from random import Random

import pytest

from tests.production.load import Load
from tests.production.support import all_queues, letters, paused, run

FAULTS = int(os.environ.get("PEERLINE_TEST_FAULTS", "8"))
SEED = int(os.environ.get("PEERLINE_TEST_SEED", "1"))
PARTITIONS, RECLAIM_AFTER = 3, 0.5
QUEUES = all_queues(PARTITIONS)


class Harm:
    def __init__(self, luck, server, services):
        self.luck, self.server, self.garbage = luck, server, set()
        names = ("ingestion", "portal", "ratio", "ratio", "benchmark", "benchmark")
        self.ingestion, _, *workers = services.start(*names)
        self.ratio, self.benchmark = workers[:2], workers[2:]

    def _kill(self, process):
        if self.luck.random() < 0.5:
            with paused(process):  # a stopped reader is still handed entries, and so dies holding some
                time.sleep(0.3)
                process.kill()
        process.kill()
        process.start()
        process.ready()

    def kill_ingestion(self):
        self._kill(self.ingestion)

    def kill_ratio_worker(self):
        self._kill(self.luck.choice(self.ratio))

    def kill_benchmark_worker(self):
        self._kill(self.luck.choice(self.benchmark))

    def kill_server(self):
        self.server.kill()
        time.sleep(self.luck.uniform(0, 0.5))
        self.server.start()

    def pause_worker(self):
        with paused(self.luck.choice(self.ratio + self.benchmark)):
            time.sleep(RECLAIM_AFTER + 2)  # others look for abandoned entries about once a second

    def cut_connections(self):
        for _ in range(5):
            self.server.client.client_kill_filter(_type="normal", skipme=True)
            time.sleep(self.luck.uniform(0, 0.1))

    def add_garbage(self):
        for queue in self.luck.sample(QUEUES, 3):
            body = self.luck.choice(['{"v": %d', "[%d]", '{"v": 1, "issuer": %d}', "\0%d"]) % len(self.garbage)
            self.server.client.xadd(queue.stream, {"json": body})
            self.garbage.add(body)

    def destroy_group(self):
        queue = self.luck.choice(QUEUES)
        self.server.client.xgroup_destroy(queue.stream, queue.group)

    def plan(self):
        """Every kind once before any comes again."""
        kinds = [self.kill_ingestion, self.kill_ratio_worker, self.kill_benchmark_worker, self.kill_server]
        kinds += [self.pause_worker, self.cut_connections, self.add_garbage, self.destroy_group]
        return [kind for _ in range(FAULTS) for kind in self.luck.sample(kinds, len(kinds))][:FAULTS]


@pytest.mark.timeout(180 + 15 * FAULTS)
def test_no_acknowledged_filing_is_lost_and_results_equal_calc(new_server, new_services):
    server = new_server()
    services = new_services(server.url, partitions=PARTITIONS, reclaim_after=RECLAIM_AFTER)
    harm = Harm(Random(SEED), server, services)
    plan = harm.plan()
    with Load(services.url, SEED, inbound=server.client, pause=0.15) as load:
        for fault in plan:
            load.goes_on(5)
            fault()

    load.assert_all_counted()
    assert all(process.running for process in services.processes)
    assert {letter["body"] for letter in letters(server.url)} == harm.garbage
    assert "No differences" in run(server.url, "verify")
    print(f"\n{len(load.filings)} filings, {len(load.withdrawn)} withdrawals, {len(harm.garbage)} garbage entries")
    print(dict(Counter(fault.__name__ for fault in plan)))
