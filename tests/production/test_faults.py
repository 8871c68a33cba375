"""Seeded faults under load. PEERLINE_TEST_FAULTS sets how many, and PEERLINE_TEST_SEED which."""

import json
import os
import time
from collections import Counter
from random import Random
from threading import Lock

import pytest

from peerline.store import keys
from tests.harness.processes import until
from tests.harness.servers import QUICK_SYNC, Sentinel, in_step, sentinel_url
from tests.production.load import Load
from tests.production.relay import Relay
from tests.production.support import all_queues, letters, partition_of, paused, run

FAULTS = int(os.environ.get("PEERLINE_TEST_FAULTS", "11"))
SEED = int(os.environ.get("PEERLINE_TEST_SEED", "1"))
PARTITIONS, RECLAIM_AFTER = 3, 0.5
QUEUES = all_queues(PARTITIONS)


class Pair:
    """A master and a replica under Sentinel. Each is known by its relay, so that the services' connections pass one."""

    def __init__(self, new_server):
        self.master, self.replica = servers = [self._behind_a_relay(new_server) for _ in range(2)]
        self.relays = [server.relay for server in servers]
        self._follow()
        until(lambda: in_step(self.replica), "the replica")
        # A killed master is back before this, so the only failovers are planned ones.
        self.sentinel = new_server(self.master.relay.port, 120_000, kind=Sentinel)
        self.url = f"{sentinel_url([self.sentinel])}&client_name=a-service&socket_timeout=2"
        self._settled = Lock()

    @staticmethod
    def _behind_a_relay(new_server):
        relay = Relay()
        server = new_server(*QUICK_SYNC, "--replica-announce-port", relay.port)
        server.relay, relay.target = relay, server.port
        return server

    def _follow(self):
        self.replica.client.execute_command("REPLICAOF", "127.0.0.1", self.master.relay.port)

    def _replica_is_fit(self):
        state = self.replica.client.info("persistence")
        return in_step(self.replica) and not state["aof_rewrite_in_progress"] + state["aof_rewrite_scheduled"]

    def xadd(self, stream, fields):
        """As the manual has a writer do: not during a failover."""
        with self._settled:
            return self.master.client.xadd(stream, fields)

    def fail_over(self):
        with self._settled:
            until(self._replica_is_fit, "the replica")
            until(lambda: self.master.client.pipeline(False).incr("beat").wait(1, 500).execute()[1], "all to be copied")
            self.sentinel.fail_over()
            self.master, self.replica = self.replica, self.master
        time.sleep(0.3)  # the old master still takes writes; Sentinel would leave it so for ten seconds
        self._follow()


class Harm:
    def __init__(self, luck, pair, services):
        self.luck, self.pair, self.garbage, self.upgrades = luck, pair, set(), Counter()
        self.processes = services.start("ingestion", "portal", "ratio", "ratio", "benchmark", "benchmark")
        self.ingestion, self.ratio, self.benchmark = self.processes[0], self.processes[2:4], self.processes[4:]

    @property
    def redis(self):
        return self.pair.master.client

    def _kill(self, process):
        process.until(lambda: process.api.is_ok("/healthz"), "its last start")
        if self.luck.random() < 0.5:
            with paused(process):  # a stopped reader is still handed entries, and so dies holding some
                time.sleep(0.3)
                process.kill()
        process.kill()
        process.start()

    def kill_ingestion(self):
        self._kill(self.ingestion)

    def kill_ratio_worker(self):
        self._kill(self.luck.choice(self.ratio))

    def kill_benchmark_worker(self):
        self._kill(self.luck.choice(self.benchmark))

    def kill_server(self):
        self.pair.master.kill()
        time.sleep(self.luck.uniform(0, 0.5))
        self.pair.master.start()

    def pause_worker(self):
        with paused(self.luck.choice(self.ratio + self.benchmark)):
            time.sleep(RECLAIM_AFTER + 1.5)  # others look for abandoned entries about once a second

    def cut_connections(self):
        for _ in range(5):
            self.redis.client_kill_filter(_type="normal", skipme=True)
            time.sleep(self.luck.uniform(0, 0.1))

    def silence_connections(self):
        """Requests vanish, or are carried out and never answered."""
        source = self.luck.randrange(2)
        for link in until(lambda: self.pair.master.relay.links(b"a-service"), "a connection"):
            link.silent_from = source

    def planned_failover(self):
        self.pair.fail_over()

    def add_garbage(self):
        for queue in self.luck.sample(QUEUES, 3):
            body = self.luck.choice(['{"v": %d', "[%d]", '{"v": 1, "issuer": %d}', "\0%d"]) % len(self.garbage)
            self.redis.xadd(queue.stream, {"json": body})
            self.garbage.add(body)

    def destroy_group(self):
        queue = self.luck.choice(QUEUES)
        self.redis.xgroup_destroy(queue.stream, queue.group)

    def _back_to_format_1(self):
        """The stamp, and some issuers' entries and indexes."""
        going_back = self.redis.pipeline()
        for issuer in map(bytes.decode, self.redis.srandmember(keys.Partition(0).issuers, 5)):
            p = partition_of(issuer, PARTITIONS)
            for position, stored in enumerate(self.redis.lrange(p.log_of + issuer, 0, -1)):
                fields = {name: value for name, value in json.loads(stored).items() if name != "crc"}
                going_back.lset(p.log_of + issuer, position, json.dumps(fields | {"v": 1}))
            going_back.delete(p.index_of + issuer)
        going_back.hset(keys.META, "format", 1).hdel(keys.META, "rules").execute()

    def _leader(self):
        """The upgrade's stage, and the living process that leads it."""
        stage, name = self.redis.hmget(keys.META, "stage", "leader")
        leaders = (each for each in self.processes if name and name.endswith(b":%d" % each.popen.pid))
        return stage and stage.decode(), next(leaders, None)

    def stop_an_upgrade(self):
        """Kills the leader of the upgrade that is under way, or else of a new one. Its successor meets other faults."""
        while not all(found := self._leader()):
            if not found[0]:
                self.upgrades["begun"] += 1
                self._back_to_format_1()
                until(lambda: all(self._leader()), "the upgrade")
                # Its work begins after a second and a half. With longer, it may reach its second stage.
                deadline = time.monotonic() + self.luck.choice([self.luck.uniform(1.5, 2), 3])
                while self._leader()[0] == "converting" and time.monotonic() < deadline:
                    time.sleep(0.005)
            time.sleep(0.01)
        stage, leader = found
        leader.kill()
        leader.start()
        self.upgrades[f"stopped while {stage}"] += 1

    def plan(self):
        """Every kind once before any comes again."""
        kinds = [self.kill_ingestion, self.kill_ratio_worker, self.kill_benchmark_worker, self.kill_server]
        kinds += [self.pause_worker, self.cut_connections, self.add_garbage, self.destroy_group]
        kinds += [self.silence_connections, self.planned_failover, self.stop_an_upgrade]
        return [kind for _ in range(FAULTS) for kind in self.luck.sample(kinds, len(kinds))][:FAULTS]


@pytest.fixture
def pair(new_server):
    yield (started := Pair(new_server))
    for relay in started.relays:
        relay.close()


@pytest.mark.timeout(180 + 15 * FAULTS)
def test_no_acknowledged_filing_is_lost_and_results_equal_calc(pair, new_services):
    services = new_services(pair.url, partitions=PARTITIONS, reclaim_after=RECLAIM_AFTER, wait_for_replicas=1)
    harm = Harm(Random(SEED), pair, services)
    plan = harm.plan()
    with Load(services.url, SEED, inbound=pair, pause=0.5) as load:
        for number, fault in enumerate(plan, 1):
            load.goes_on(1)
            print(time.strftime("%X"), number, fault.__name__, len(load.filings), flush=True)
            fault()

    for link in pair.master.relay.links(b"a-service"):
        if link.silent_from is not None:  # and still unused, so that a read below would be the one to find out
            link.close()
    assert all(process.ready() for process in services.processes)
    load.assert_all_counted(300)
    assert {letter["body"] for letter in letters(pair.master.url)} == harm.garbage
    assert "No differences" in run(pair.master.url, "verify")
    print(f"\n{len(load.filings)} filings, {len(load.withdrawn)} withdrawals, {len(harm.garbage)} garbage entries")
    print(dict(Counter(fault.__name__ for fault in plan)), "upgrades:", dict(harm.upgrades))
