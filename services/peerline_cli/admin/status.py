"""One screen for whoever is on call: whether all is well, and if not, what to do."""

import time
from collections.abc import Iterator
from dataclasses import dataclass, field
from pathlib import Path

from prometheus_client.parser import text_string_to_metric_families

from peerline.catalogue.wording import printable
from peerline.service.disk import disk_fault
from peerline.store.client import Store
from peerline.store.maintenance.audit import Audit
from peerline.store.maintenance.inventory import Inventory
from peerline.store.progress import Backlog, Progress, memory_use, read_progress
from peerline.store.roll_call import call_the_roll
from peerline_cli.admin.connection import embedded_folder, on_store
from peerline_cli.admin.maintenance import WAY_BACK
from peerline_cli.client import Server
from peerline_cli.commands.options import CommandError, Form
from peerline_cli.terminal.text import print_json

SERVICES = ("ingestion", "ratio", "benchmark", "portal")
# As in the alerts.
_OLDEST_SECONDS, _MEMORY_RATIO, _DISK_RATIO = 60, 0.7, 0.9
_SECONDS_FOR_LOGS = 3
_NAMED = 3
# By a sign in the error.
_WITHOUT_A_STORE = {
    "maxmemory": "Raise Redis's maxmemory: it takes no writes",
    "MISCONF": "Free space on Redis's disk, or mend it: Redis takes no writes",
    "read only": "Give the master's address, or promote this replica",
    "loading": "Wait until Redis has loaded its data",
    "release": "Run this with the release that the services run. To upgrade, start the new release's services",
    "": "Check the address. Then start Redis, or `peerline up`; if that fails, the end of its log says why",
}


@dataclass(frozen=True, slots=True)
class Check:
    name: str
    state: str
    remedy: str | None = None  # None if all is well


@dataclass
class Readings:
    progress: Progress
    faults: dict[str, list[str | None]]  # by service, of each copy that answered
    memory_bytes: float
    memory_ratio: float
    disk_ratio: float
    damage: list[str] = field(default_factory=list)
    logs_checked: str = "no damage is known"


async def _from_store(store: Store) -> Readings:
    """It checks as many logs as there is time for, and asks the services."""
    if not store.stamped.is_own:
        raise CommandError("it was last used by another release, whose services may not answer this one")
    audit, deadline, checked = await Audit.begin(store), time.monotonic() + _SECONDS_FOR_LOGS, 0
    issuers = await (await Inventory.of(store)).traces(audit.suspects)
    await audit.check_records()
    async for logs in audit.logs(list(dict.fromkeys([*audit.suspects, *issuers]))):
        checked += len(logs)
        if time.monotonic() > deadline:
            break
    answers = (await call_the_roll(store, SERVICES)).values()
    memory = await memory_use(store)
    return Readings(
        await read_progress(store),
        {name: [each.fault for each in answers if each.service == name] for name in SERVICES},
        sum(used for used, _ in memory),
        max(used / limit if limit else 0 for used, limit in memory),
        max((each.disk_ratio for each in answers), default=0),
        audit.findings,
        f"no damage in the {checked:,} of {len(issuers):,} issuers checked now",
    )


def _from_metrics(server: Server) -> Readings:
    """Only `peerline up` answers for all services. Of a single one, the others' health shows in their backlog."""
    fault = None
    try:
        server.request("GET", "/readyz")
    except CommandError as error:
        fault = str(error)
    text = server.request("GET", "/metrics").content.decode(errors="replace")
    samples = [sample for family in text_string_to_metric_families(text) for sample in family.samples]

    def highest(name: str, **labels: str) -> float:
        found = (s.value for s in samples if s.name == f"peerline_{name}" and labels.items() <= s.labels.items())
        return max(found, default=0)

    if not any(sample.name == "peerline_caught_up" for sample in samples):
        raise CommandError(fault or "the server has no metrics of a store; is it Peerline?")
    progress = Progress(int(highest("filings_stored")), 0, int(highest("stuck_entries")), bool(highest("upgrading")))
    for group in SERVICES[:3]:
        lag, pending, oldest = (highest(f"stream_{n}", group=group) for n in ("lag", "pending", "oldest_age_seconds"))
        progress.groups[group] = Backlog(int(lag), int(pending), oldest, int(highest("dead_letters", group=group)))
    faults: dict[str, list[str | None]] = {s.labels["service"]: [None] for s in samples if s.name == "peerline_ready"}
    if fault:
        name, _, cause = fault.partition(": ")
        faults |= {name: [cause]} if name in SERVICES else {next(iter(faults)): [fault]}
    damaged = int(highest("damaged_records"))
    damage = [f"damaged logs, keys or listings: {damaged:,}; `peerline verify` names them"] if damaged else []
    sizes = (highest(f"redis_{name}") for name in ("memory_bytes", "memory_ratio", "disk_ratio"))
    return Readings(progress, faults, next(sizes), next(sizes), next(sizes), damage)


def _service(name: str, faults: list[str | None]) -> Check:
    if not faults:
        return Check(name, "no copy answers", f"Read the end of its log, and start it: `peerline serve {name}`")
    state = f"{faults.count(None)} of {len(faults)} ready"
    if fault := next(filter(None, faults), None):
        return Check(name, f"{state}: {fault}", "Remove that cause; if it names none, read the service's log")
    return Check(name, state)


def _backlog(progress: Progress) -> Check:
    if progress.upgrading:
        remedy = "Wait, with this release's ratio and benchmark services running. Results are not served until it ends"
        return Check("results", "being calculated again, for an upgrade", remedy)
    if not progress.waiting:
        return Check("results", "nothing is waiting")
    group, slowest = max(progress.groups.items(), key=lambda pair: pair[1].oldest_seconds)
    state = f"{progress.waiting:,} entries waiting, the oldest for {slowest.oldest_seconds:.0f} s"
    remedy = f"Start the {group} service; if it is running and busy, wait or add a copy"
    return Check("results", state, remedy if slowest.oldest_seconds > _OLDEST_SECONDS else None)


def _dead_letters(progress: Progress) -> Check:
    if not (count := sum(backlog.dead_letters for backlog in progress.groups.values())):
        return Check("dead letters", "none")
    stuck = f", of which {progress.stuck:,} keep accepted filings out of the benchmarks" if progress.stuck else ""
    remedy = "`peerline dead-letters` gives the causes; deal with them, then `retry` or `drop` the letters"
    return Check("dead letters", f"{count:,}{stuck}", remedy)


def _checks(readings: Readings) -> Iterator[Check]:
    yield from (_service(name, readings.faults[name]) for name in SERVICES if name in readings.faults)
    if damage := readings.damage:
        more = f"; and {len(damage) - _NAMED:,} more, which `peerline verify` names" if damage[_NAMED:] else ""
        yield Check("log", "; ".join(damage[:_NAMED]) + more, WAY_BACK)
    else:
        yield Check("log", f"{readings.progress.filings:,} filings; {readings.logs_checked}")
    yield _backlog(readings.progress)
    yield _dead_letters(readings.progress)
    share = f", {readings.memory_ratio:.0%} of maxmemory" if readings.memory_ratio else ""
    remedy = (
        "Raise Redis's maxmemory: at 85%, filings are turned away" if readings.memory_ratio > _MEMORY_RATIO else None
    )
    yield Check("memory", f"{readings.memory_bytes / 2**20:,.0f} MB{share}", remedy)
    state = f"{readings.disk_ratio:.0%} used" if readings.disk_ratio else "not watched: set PEERLINE_REDIS_FOLDER"
    remedy = "Free some space, or move Redis's folder: it stops when the disk is full"
    yield Check("disk", state, remedy if readings.disk_ratio > _DISK_RATIO else None)


def _look(url: str | None, redis: str | None, data: Path | None) -> list[Check]:
    folder = None if url else embedded_folder(redis, data)
    try:
        return list(_checks(_from_metrics(Server(url)) if url else on_store(redis, data, _from_store)))
    except CommandError as error:
        name, cause = "server" if url else "store", str(error)
    if full := disk_fault(folder, redis_failed=True):
        return [Check(name, full, "Free space on that disk; the server then comes back")]
    return [Check(name, cause, next(remedy for sign, remedy in _WITHOUT_A_STORE.items() if sign in cause))]


def show_status(url: str | None, redis: str | None, data: Path | None, form: Form) -> bool:
    """Gives whether all is well."""
    checks = _look(url, redis, data)
    troubles = [check.name for check in checks if check.remedy]
    if form == Form.json:
        print_json({"well": not troubles, "checks": checks})
        return not troubles
    print(f"Needs attention: {', '.join(troubles)}.\n" if troubles else "All is well.\n")
    for check in checks:
        print(f"{'FAIL' if check.remedy else 'ok':4}  {check.name:12}  {printable(check.state)}")
        if check.remedy:
            print(f"{'':20}To do: {check.remedy}.")
    return not troubles
