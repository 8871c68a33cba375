"""What a running `peerline up` takes in memory and processor time. Linux only."""

import os
import time
from pathlib import Path

import redis

from peerline.store import keys
from tests.harness.systems import SERVICES, Up


def _processes(system: Up) -> dict[str, Path]:
    children = Path(f"/proc/{system.popen.pid}/task/{system.popen.pid}/children").read_text().split()
    folders = [Path("/proc", child) for child in children]
    return {next((n for n in SERVICES if n in (f / "cmdline").read_text().split("\0")), "valkey"): f for f in folders}


def megabytes(system: Up, field: str = "VmRSS") -> dict[str, float]:
    """Each service's resident memory; `VmHWM` gives its peak."""
    found = {name: (folder / "status").read_text() for name, folder in _processes(system).items()}
    return {name: int(found[name].partition(f"{field}:")[2].split()[0]) / 1024 for name in SERVICES}


def processor_seconds(system: Up) -> dict[str, float]:
    fields = {
        name: (folder / "stat").read_text().rpartition(")")[2].split() for name, folder in _processes(system).items()
    }
    return {name: (int(stat[11]) + int(stat[12])) / os.sysconf("SC_CLK_TCK") for name, stat in fields.items()}


def store(system: Up) -> tuple[int, int, int]:
    """Redis's bytes, the entries left on the two work streams, and those on the feed."""
    time.sleep(2.5)  # streams are trimmed once a second
    with redis.from_url((system.data / "redis.url").read_text()) as client:
        partition = keys.Partition(0)
        left = client.xlen(partition.filings.stream) + client.xlen(partition.ratios.stream)
        return client.info("memory")["used_memory"], left, client.xlen(keys.FEED)


def machine_ticks() -> tuple[int, int]:
    """Processor time that the machine's host kept from it, and all of it."""
    ticks = [int(field) for field in Path("/proc/stat").read_text().split()[1:9]]
    return ticks[7], sum(ticks)
