"""Who may write and read: before the first key, and after it."""

import json
import re

import pytest

from peerline.store import keys
from tests.harness.filings import geared
from tests.harness.systems import Api
from tests.production.support import add_key, command, emptied, refused, refused_alone, run

OWN_SECRET = "a-secret-of-the-operators-own"
WRITES = [("POST", "/v1/filings"), ("POST", "/v1/directory"), ("DELETE", "/v1/issuers/A/filings/1")]


def body(method, issuer):
    return geared(issuer, 1) if method == "POST" else None


def bearer(secret):
    return {"Authorization": f"Bearer {secret}"}


@pytest.mark.parametrize("door", ["ingestion", "portal"])
@pytest.mark.parametrize(
    ("headers", "words"),
    [
        ({"Host": "filings.example"}, "Host header"),
        ({"Host": "localhost.example:8000"}, "Host header"),
        ({"Origin": "https://news.example"}, "other sites"),
        ({"Origin": "http://127.0.0.1:1"}, "other sites"),
        ({"Origin": "null"}, "other sites"),
        ({"Sec-Fetch-Site": "cross-site"}, "other sites"),
        ({"X-Forwarded-For": "192.0.2.7"}, "only this machine"),
    ],
)
def test_without_keys_outsiders_cannot_write(system, door, headers, words):
    api = system.named[door].api
    for method, path in (*WRITES, ("GET", "/v1/filings")):
        reply = api.request(method, path, headers=headers, json=body(method, "OUTSIDER"))
        assert (reply.status_code, words in reply.json()["detail"]) == (403, True)
    assert system.api.get("/v1/issuers/OUTSIDER").status_code == 404


def test_without_keys_the_portals_own_pages_may_write(system):
    headers = {"Origin": system.url, "Sec-Fetch-Site": "same-origin"}
    assert system.api.post("/v1/filings", headers=headers, json=geared("LOCAL", 1)).status_code == 202


def test_without_keys_ingestion_listens_only_on_loopback(system):
    # An address for documentation, which no machine has: nothing is exposed even if the guard fails.
    said = refused_alone("serve", "ingestion", "--host", "192.0.2.1", "--redis", system.server.url)
    assert "only on loopback" in said


def on_keys(system, *arguments, **settings):
    done = command("keys", *arguments, "--redis", system.server.url, **settings)
    assert not done.exit_code, done.exception
    return done


def new_sender(system, *arguments):
    """A client with a new key, and that key's id."""
    done = on_keys(system, "add", *arguments)
    return Api(system.url, headers=bearer(done.stdout.strip())), done.stderr.split()[1]


@pytest.fixture(scope="module")
def keyed(system):
    """The same system after its first key, so the tests without keys come first."""
    assert not on_keys(system, "add", "exchange", new_key=OWN_SECRET).stdout
    return system


def test_writes_need_a_key_and_record_their_sender_while_reads_are_public(keyed):
    for method, path in WRITES:
        for options in ({}, {"headers": bearer(OWN_SECRET[:-1])}, {"auth": ("exchange", OWN_SECRET)}):
            reply = keyed.api.request(method, path, json=body(method, "A"), **options)
            assert (reply.status_code, reply.headers["www-authenticate"]) == (401, "Bearer")
    for headers in (bearer(OWN_SECRET), {"X-API-Key": OWN_SECRET, "Host": "filings.example"}):
        assert keyed.api.post("/v1/filings", headers=headers, json=geared("A", 1, filing_id="1")).status_code == 202
    assert keyed.api.json("/v1/issuers/A/filings/1")["sender"] == "exchange"


def test_a_key_is_rotated_with_no_gap_and_its_sender_sees_what_we_hold_from_it(keyed):
    (old, old_id), (new, _) = new_sender(keyed, "rotating"), new_sender(keyed, "rotating")
    old.submit(*(geared(f"R{number}", 1, filing_id="old") for number in range(9)))
    new.submit(geared("R0", 2, filing_id="new"))
    assert new.delete("/v1/issuers/R3/filings/old").status_code == 202

    on_keys(keyed, "revoke", old_id)
    assert old.post("/v1/filings", json=geared("R0", 3)).status_code == 401
    held = [(each["issuer"], each["filing_id"], each["withdrawn"]) for each in new.listed("/v1/filings", limit=2)]
    assert sorted(held) == [("R0", "new", False), *((f"R{number}", "old", number == 3) for number in range(9))]
    every = json.loads(on_keys(keyed, "list", "--format", "json").stdout)
    listed = [key for key in every if key["sender"] == "rotating"]
    assert sorted((key["id"] == old_id, bool(key["revoked_at"])) for key in listed) == [(False, False), (True, True)]


def test_a_limited_key_writes_only_for_its_issuers(keyed):
    api, _ = new_sender(keyed, "one issuer", "--issuer", " mine ")
    Api(keyed.url, headers=bearer(OWN_SECRET)).submit(geared("THEIRS", 1, filing_id="1"))
    reply = api.post("/v1/filings", json=[geared("MINE", 1), geared("THEIRS", 2)])
    assert [receipt["status"] for receipt in reply.json()["receipts"]] == ["accepted", "rejected"]
    assert "may not file for THEIRS" in reply.text
    assert api.delete("/v1/issuers/theirs/filings/1").status_code == 403
    assert api.post("/v1/directory", json=[{"issuer": "MINE"}, {"issuer": "THEIRS"}]).status_code == 403
    assert [held["issuer"] for held in api.listed("/v1/filings")] == ["MINE"]
    assert api.json("/v1/issuers/THEIRS/filings/1")["withdrawn_at"] is None


def test_commas_separate_a_keys_issuers(keyed):
    api, _ = new_sender(keyed, "broker", "--issuer", "LH, ap", "--issuer", r"ACME\, INC")
    reply = api.post("/v1/filings", json=[geared(issuer, 1) for issuer in ("LH", "AP", "ACME, INC", "ACME")])
    assert [receipt["status"] for receipt in reply.json()["receipts"]] == ["accepted"] * 3 + ["rejected"]
    assert "--issuer ''" in refused("keys", "add", "broker", "--issuer", ",", "--redis", keyed.server.url)


def test_no_secret_is_stored_or_logged(keyed):
    secret = on_keys(keyed, "add", "secretive").stdout.strip()
    assert re.fullmatch(r"pl_[\w-]{43}", secret)
    for given in (secret, OWN_SECRET, "a-wrong-secret"):
        keyed.api.post("/v1/filings", headers=bearer(given), json=[geared("S", 1), {}])
    records, logged = keyed.redis.hvals(keys.SENDERS), "".join(process.output for process in keyed.processes)
    seen = logged + on_keys(keyed, "list").stdout + str(records)
    assert all("secretive" in place for place in (logged, str(records)))
    assert not any(given in seen for given in (secret, OWN_SECRET, "a-wrong-secret"))


def test_a_given_secret_is_stored_once_and_never_revived_and_the_last_revocation_opens_nothing(system):
    server = emptied(system).server
    add = ("keys", "add", "exchange", "--redis", server.url)
    assert "at least 24" in refused(*add, new_key="short")
    key_id = add_key(server.url, "exchange", OWN_SECRET)
    before = server.client.hgetall(keys.SENDERS)
    assert add_key(server.url, "exchange", OWN_SECRET) == key_id
    assert "writes for all issuers" in refused(*add, "--read-only", new_key=OWN_SECRET)
    assert server.client.hgetall(keys.SENDERS) == before

    run(server.url, "keys", "revoke", key_id)
    assert "revoked" in refused(*add, new_key=OWN_SECRET)
    for headers in ({}, bearer(OWN_SECRET)):
        assert system.api.post("/v1/filings", headers=headers, json=geared("A", 1)).status_code == 401


def test_private_reads_need_a_key_on_every_route_and_a_read_only_key_cannot_write(new_server, new_services):
    server = new_server()
    secret = run(server.url, "keys", "add", "analyst", "--read-only").strip()
    services = new_services(server.url, private_reads=True)
    ingestion, portal = services.start("ingestion", "portal")

    server.client.hset(keys.BENCHMARKS, "x/x/x", "{}")  # a stored benchmark is served by a short cut
    described = portal.api.json("/openapi.json")["paths"]
    paths = {re.sub(r"\{.*?\}", "x", path) for path, methods in described.items() if "get" in methods} | {"/"}
    assert len(paths) > 15
    assert {path for path in paths if portal.api.get(path).status_code != 401} == {"/healthz", "/readyz", "/metrics"}
    assert ingestion.api.get("/v1/issuers/x/filings/x").status_code == 401
    assert portal.api.get("/v1/issuers", headers=bearer(secret)).status_code == 200
    assert portal.api.get("/", auth=("anyone", secret)).status_code == 200
    for method, path in WRITES:
        assert portal.api.request(method, path, headers=bearer(secret), json=body(method, "A")).status_code == 403
