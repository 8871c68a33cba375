"""Writes a store and a backup of the current format, from invented filings: python -m tests.production.fixture

Those in format_*/ stand for the stores that users have. Once a format is released, a test that fails on its files
calls for a new format, never for writing them again.
"""

import json
import tempfile
from pathlib import Path

from peerline.filings.entries import FORMAT_VERSION
from peerline.store import keys
from tests.harness.filings import filing, geared
from tests.harness.processes import until
from tests.production.dumps import dump
from tests.production.support import add_key, own_system, partition_of, run

FOLDER = Path(__file__).parent / f"format_{FORMAT_VERSION}"
SECRET, REVOKED_SECRET = "an-invented-key-for-the-fixture", "an-invented-key-that-is-revoked"

_FIRST = {"filed_at": "2025-02-20T17:00:00+07:00"}
_COVENANT = {"name": "Gearing", "formula": "sec.debt_to_equity", "max": 2.5}
_BETA = {"total_liabilities": 100, "total_equity": 100, "total_assets": 200, "interest_bearing_debt": 80}
_BETA |= {"cash": 30, "short_term_investments": 0}

COUNTED = [
    geared("ALPHA", 2, "FOOD", name="Invented Alpha", covenants=[_COVENANT], filing_id="first", **_FIRST),
    geared("ALPHA", 3, "FOOD", covenants=[_COVENANT], filing_id="corrected", filed_at="2025-03-10T17:00:00+07:00"),
    filing("BETA", "FOOD", fields={"adjustments": {"guarantees": 50}, **_FIRST}, **_BETA),
    geared("GAMMA", 9, "FOOD", filing_id="mistake", **_FIRST),
]
BEFORE_THE_BENCHMARKS = geared("DELTA", 2, "FOOD", **_FIRST)
BEFORE_THE_RATIOS = geared("EPSILON", 4, "FOOD", **_FIRST)
INBOUND = geared("ZETA", 5, "FOOD", **_FIRST)

# Since format 2: a filing under an id that becomes an alias, a covenant that lasts, and a supplement.
_LASTING = _COVENANT | {"until": "2030-12-31", "bond": "ETA30A"}
UNDER_AN_ALIAS = geared("SET:ETA", 3, "ICT", "2023-12-31", covenants=[_LASTING], filing_id="moved", **_FIRST)
A_YEAR_LATER = geared("ETA", 2, "ICT", **_FIRST)
SUPPLEMENT = filing("ETA", "ICT", fields={"supplement": True, "reason": "An invented note"}, total_liabilities=400)


def write(system):
    api, url, redis = system.api, system.server.url, system.redis
    add_key(url, "exchange", SECRET)
    run(url, "keys", "revoke", add_key(url, "exchange", REVOKED_SECRET))
    api.headers["X-API-Key"] = SECRET
    api.post("/v1/directory", json=[{"issuer": "ALPHA", "name_th": "อัลฟาสมมติ", "sector": "FOOD"}]).raise_for_status()
    redis.xadd(keys.INBOUND.stream, {"json": "{not JSON"})
    api.file(*COUNTED)
    api.delete("/v1/issuers/GAMMA/filings/mistake").raise_for_status()
    api.file(UNDER_AN_ALIAS, A_YEAR_LATER, SUPPLEMENT)
    api.post("/v1/directory", json=[{"issuer": "ETA", "aliases": ["SET:ETA"], "year_end": 12}]).raise_for_status()
    api.settle()

    # One filing is left at each stage, and one of them in the hands of a worker that is gone.
    system.named["benchmark"].kill()
    api.submit(BEFORE_THE_BENCHMARKS)
    queue = partition_of("DELTA").ratios
    until(lambda: redis.xreadgroup(queue.group, "gone", {queue.stream: ">"}), "the ratios")
    system.named["ratio"].kill()
    api.submit(BEFORE_THE_RATIOS)
    system.named["ingestion"].kill()
    redis.xadd(keys.INBOUND.stream, {"json": json.dumps(INBOUND)})

    dump(redis, FOLDER / "store.ndjson")
    run(url, "backup", FOLDER / "backup.ndjson")


if __name__ == "__main__":
    FOLDER.mkdir()
    with tempfile.TemporaryDirectory() as scratch, own_system(Path(scratch), partitions=2) as started:
        write(started)
