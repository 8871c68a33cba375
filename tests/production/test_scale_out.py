"""The same code on a cluster and under Sentinel, through the loss of a primary."""

from concurrent.futures import ThreadPoolExecutor
from itertools import combinations, count
from threading import Event

import pytest

from tests.harness.filings import geared
from tests.harness.processes import until
from tests.harness.servers import QUICK_SYNC, Sentinel, in_step, sentinel_url
from tests.production.load import Load
from tests.production.support import paused, run

WORKERS = ("ingestion", "portal", "ratio", "ratio", "benchmark", "benchmark")


def under_sentinel(new_server, sentinels=1):
    master = new_server(*QUICK_SYNC)
    replicas = [new_server(*QUICK_SYNC, "--replicaof", "127.0.0.1", master.port) for _ in range(2)]
    until(lambda: all(map(in_step, replicas)), "the replicas")
    watching = [new_server(master.port, kind=Sentinel) for _ in range(sentinels)]
    until(lambda: all(len(each.client.sentinel_slaves("filings")) == 2 for each in watching), "the sentinels")
    return master, replicas, watching


def test_a_sentinel_failover_under_load_loses_nothing_that_a_replica_confirmed(new_server, new_services):
    master, replicas, sentinels = under_sentinel(new_server)
    url = sentinel_url(sentinels)
    services = new_services(url, partitions=2, wait_for_replicas=1)
    services.start()

    with Load(services.url, 1) as load:
        load.goes_on(30)
        master.kill()
        load.goes_on(40)

    load.assert_all_counted()
    assert sorted(replica.client.info("replication")["role"] for replica in replicas) == ["master", "slave"]
    assert "No differences" in run(url, "verify")
    assert not any("watchword" in process.output for process in services.processes)


def test_a_planned_failover_loses_only_what_is_in_flight_and_nothing_that_waited(new_server, new_services):
    _, replicas, sentinels = under_sentinel(new_server, sentinels=2)
    doors = [new_services(sentinel_url(sentinels), wait_for_replicas=n).start("ingestion")[0] for n in (0, 1)]
    acknowledged, stop = ([], []), Event()

    def send(waits):
        for issuer in (f"W{waits}N{number}" for number in count()):
            if stop.wait(0.02):
                return
            if doors[waits].api.post("/v1/filings", json=geared(issuer, 1)).status_code == 202:
                acknowledged[waits].append(issuer)

    def ten_more():
        wanted = [len(each) + 10 for each in acknowledged]
        until(lambda: all(len(each) >= n for each, n in zip(acknowledged, wanted, strict=True)), "filings")

    with ThreadPoolExecutor(2) as senders:
        sending = senders.map(send, (0, 1))
        try:
            ten_more()
            port = sentinels[1].fail_over()  # not the sentinel that the URL names first
            ten_more()
        finally:
            stop.set()
        list(sending)

    [new] = [replica.client for replica in replicas if replica.port == port]
    lost = [[issuer for issuer in each if not new.exists(f"peerline:{{p0}}:log:{issuer}")] for each in acknowledged]
    assert (len(lost[0]) <= 1, lost[1]) == (True, []), lost


def test_a_filing_that_no_replica_has_is_not_acknowledged(new_server, new_services):
    master = new_server(*QUICK_SYNC)
    replica = new_server("--replicaof", "127.0.0.1", master.port)
    until(lambda: in_step(replica), "the replica")
    [ingestion] = new_services(master.url, wait_for_replicas=1).start("ingestion")
    with paused(replica), ThreadPoolExecutor(2) as senders:
        # One of the two is a duplicate, which the replica lacks just the same.
        replies = list(senders.map(lambda _: ingestion.api.post("/v1/filings", json=geared("A", 1)), range(2)))
    assert [(reply.status_code, reply.headers["retry-after"]) for reply in replies] == [(503, "1")] * 2
    until(lambda: ingestion.api.post("/v1/filings", json=geared("A", 1)).status_code == 202, "the replica's word")
    assert replica.client.llen("peerline:{p0}:log:A") == 1


@pytest.fixture
def cluster(new_server):
    """Three primaries with a third of the slots each, then their replicas. The third, with the benchmarks, has two."""
    options = ("--cluster-enabled", "yes", "--cluster-node-timeout", "3000", *QUICK_SYNC)
    nodes = [new_server(*options) for _ in range(7)]
    for number, node in enumerate(nodes):
        node.client.execute_command("CLUSTER SET-CONFIG-EPOCH", number + 1)
        if number < 3:
            node.client.execute_command("CLUSTER ADDSLOTSRANGE", 16384 * number // 3, 16384 * (number + 1) // 3 - 1)
    for node, other in combinations(nodes, 2):
        node.client.execute_command("CLUSTER MEET", "127.0.0.1", other.port)

    def all_know(replicas):
        views = [node.client.cluster("NODES").values() for node in nodes]
        roles = [sorted(known["flags"].removeprefix("myself,") for known in view) for view in views]
        settled = all(node.client.cluster("INFO")["cluster_state"] == "ok" for node in nodes)
        return settled and roles == [["master"] * (7 - replicas) + ["slave"] * replicas] * 7

    until(lambda: all_know(replicas=0), "the cluster")
    for replica, primary in zip(nodes[3:], (*nodes[:3], nodes[2]), strict=True):
        replica.client.execute_command("CLUSTER REPLICATE", primary.client.execute_command("CLUSTER MYID"))
    until(lambda: all(map(in_step, nodes[3:])) and all_know(replicas=4), "the replicas")
    return nodes


def test_a_cluster_with_several_partitions_and_workers_outlives_a_primary(cluster, new_services, tmp_path):
    url = cluster[0].url
    services = new_services(url, partitions=8, wait_for_replicas=1)
    services.start(*WORKERS)

    with Load(services.url, 2, pause=0.05) as load:
        load.goes_on(100)
        assert all(node.client.keys("peerline:*:log:*") for node in cluster[:3])
        assert cluster[2].client.keys("peerline:{main}:book:*")
        cluster[2].kill()
        load.goes_on(60)

    load.assert_all_counted()
    assert sorted(node.client.info("replication")["role"] for node in cluster[5:]) == ["master", "slave"]
    assert all(process.ready() for process in services.processes)
    assert run(url, "status").startswith("All is well")
    assert run(url, "rebuild").startswith("Rebuilt")
    assert "No differences" in run(url, "verify")
    assert f"Backed up {len(load.filings)} filings" in run(url, "backup", tmp_path / "backup.ndjson")
    assert f"{len(load.filings) + len(load.withdrawn)} were there" in run(url, "restore", tmp_path / "backup.ndjson")
