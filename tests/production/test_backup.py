"""A backup holds all that cannot be calculated, and a restore gives the same answers."""

import json
from random import Random
from types import SimpleNamespace

import pytest

from tests.harness.filings import assert_equals_calc, eventful, geared
from tests.harness.processes import peerline
from tests.harness.systems import Up
from tests.production.support import add_key, command, emptied, refused, run

SECRET, OLD_SECRET = "a-secret-for-the-backup-test", "a-secret-that-has-been-revoked"


@pytest.fixture(scope="module")
def saved(system, tmp_path_factory):
    api, url, file = system.api, system.server.url, tmp_path_factory.mktemp("backup") / "backup.ndjson"
    run(url, "keys", "add", "exchange", new_key=SECRET)
    run(url, "keys", "revoke", add_key(url, "old", OLD_SECRET))
    api.headers["Authorization"] = f"Bearer {SECRET}"
    assert api.post("/v1/directory", json=[{"issuer": "T1", "name_th": "บริษัทสมมติ"}]).status_code == 200
    filings = [*eventful(Random(4), issuers=5, quarters=8), geared("SET:GONE", 1, filing_id="1")]
    api.submit(*filings)
    withdrawn = [(each["issuer"], each["filing_id"]) for each in (*filings[::7], filings[-1])]
    for issuer, filing_id in withdrawn:
        assert api.delete(f"/v1/issuers/{issuer}/filings/{filing_id}").status_code == 202
    api.settle()
    assert run(url, "backup", file).startswith(f"Backed up {len(filings)} filings, {len(set(withdrawn))} withdrawals")
    return SimpleNamespace(file=file, filings=filings, withdrawn=withdrawn)


@pytest.fixture
def embedded(tmp_path):
    with Up(tmp_path, partitions=5) as up:
        yield up


def test_a_restore_into_other_partitions_gives_the_same_answers(system, saved, embedded):
    assert f"Restored {len(saved.filings)} filings" in command("restore", saved.file, "--data", embedded.data).stdout
    again = peerline("restore", "-", "--data", embedded.data, stdin=saved.file.read_text())
    assert (again.returncode, "Restored 0 filings and 0 withdrawals" in again.stdout) == (0, True)
    old, new = system.api, embedded.api
    new.settle()

    assert new.json("/v1/status") == old.json("/v1/status") | {"partitions": 5}
    assert_equals_calc(new, saved.filings, saved.withdrawn)
    assert new.listed("/v1/issuers") == old.listed("/v1/issuers")
    paths = [f"/v1/issuers/{each['issuer']}/filings/{each['filing_id']}" for each in saved.filings]
    stored = [old.json(path) for path in paths]
    assert [new.json(path) for path in paths] == stored
    moments = sorted(filter(None, (each[stamp] for each in stored for stamp in ("received_at", "withdrawn_at"))))
    then = [
        [api.get("/v1/benchmarks/general/ALL/2024Q2", params={"known_at": at}).text for at in moments[::-3]]
        for api in (old, new)
    ]
    assert then[0] == then[1]
    assert len(set(then[0])) > 3

    assert new.get("/v1/filings", headers={"X-API-Key": OLD_SECRET}).status_code == 401
    new.headers["X-API-Key"] = SECRET
    assert sorted(map(str, new.listed("/v1/filings"))) == sorted(map(str, old.listed("/v1/filings")))


def test_a_backup_is_private_ndjson_without_secrets_and_replaces_only_a_backup(system, saved, tmp_path):
    text, url = saved.file.read_text(), system.server.url
    header = json.loads(text.splitlines()[0])
    assert (header["peerline_backup"], header["format"], saved.file.stat().st_mode & 0o777) == (True, 2, 0o600)
    assert SECRET not in text
    assert run(url, "backup", "-").splitlines()[1:-1] == text.splitlines()[1:-1]
    (other := tmp_path / "filings.csv").write_text("issuer\n")
    assert "is not a backup" in refused("backup", other, "--redis", url)
    assert other.read_text() == "issuer\n"


@pytest.mark.parametrize(
    ("spoil", "words"),
    [
        (lambda text: text[: len(text) // 2], "cut short"),
        (lambda text: "".join(text.splitlines(keepends=True)[:-1]), "cut short"),
        (lambda text: text.replace('"months":12', '"months":11', 1), "checksum"),
        (lambda text: text.replace('"format":2', '"format":3', 1), "format 3"),
        (lambda text: "", "not a Peerline backup"),
    ],
)
def test_nothing_is_restored_from_a_spoilt_file(saved, new_server, tmp_path, spoil, words):
    server, file = new_server(), tmp_path / "spoilt"
    file.write_text(spoil(saved.file.read_text()))
    assert words in refused("restore", file, "--redis", server.url)
    assert not server.client.dbsize()


def test_a_restore_takes_nothing_from_a_store_in_use(saved, system):
    url = emptied(system).server.url
    system.api.submit(geared("SET:GONE", 2, filing_id="1"))
    run(url, "keys", "revoke", add_key(url, "exchange", SECRET))

    assert "SET:GONE 1: the store has other content" in refused("restore", saved.file, "--redis", url)
    kept = system.api.json("/v1/issuers/SET:GONE/filings/1")
    assert (kept["items"]["total_liabilities"], kept["withdrawn_at"]) == (200, None)
    assert system.api.json("/v1/status")["filings"] == len(saved.filings)
    assert system.api.get("/v1/filings", headers={"X-API-Key": SECRET}).status_code == 401
