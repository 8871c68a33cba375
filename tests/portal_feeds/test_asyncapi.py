"""The AsyncAPI document describes what is really on the streams."""

import json

import pytest
from jsonschema import Draft7Validator

from tests.harness.filings import geared
from tests.harness.processes import until
from tests.portal_feeds.listening import listening


@pytest.fixture(scope="module")
def document(system):
    return system.api.json("/asyncapi.json")


def key_of(channel):
    tag = channel["parameters"]["tag"]
    return channel["address"].format(tag=(tag.get("enum") or tag["examples"])[0])


def messages_that_fit(document, channel, payload):
    return [
        name
        for name in document["channels"][channel]["messages"]
        if Draft7Validator({"$ref": f"#/components/messages/{name}/payload", **document}).is_valid(payload)
    ]


def test_every_real_entry_fits_one_message_of_its_channel(system, document):
    redis, api = system.redis, system.api
    streams = {name: key_of(channel) for name, channel in document["channels"].items() if name != "events"}
    for key in streams.values():
        redis.xgroup_create(key, "audit", "$", mkstream=True)  # a stream is trimmed only behind its slowest group
    covenants = [{"name": "Gearing", "formula": "sec.debt_to_equity", "max": 2}]
    one = geared("AS1", 3, "ICT", "2015-12-31", filing_id="as-1", covenants=covenants)
    for payload in (one, [geared("AS2", 1, "ICT", "2015-12-31"), geared("AS3", 2, "ICT", "2015-12-31")]):
        redis.xadd(streams["inbound"], {"json": json.dumps(payload)})
    api.settle()
    assert api.delete("/v1/issuers/AS1/filings/as-1").status_code == 202
    api.settle()

    def fitting(name):
        entries = [entry for _, found in redis.xreadgroup("audit", "test", {streams[name]: ">"}) for entry in found]
        fits = [messages_that_fit(document, name, json.loads(fields[b"json"])) for _, fields in entries]
        assert all(len(names) == 1 for names in fits), (name, fits)
        return {names[0] for names in fits}

    for name in ("inbound", "filings", "ratios", "benchmarks"):
        assert fitting(name) == set(document["channels"][name]["messages"])
    for name in ("inbound", "filings", "ratios"):
        redis.xadd(streams[name], {"json": b"\xff not JSON"})
        assert until(lambda name=name: fitting(f"{name}_dead_letters"), "a dead letter") == {"dead_letter"}
    assert {key.decode() for key in redis.scan_iter(_type="stream")} == set(streams.values())
    for key in streams.values():
        redis.xgroup_destroy(key, "audit")


def test_a_reset_fits_its_message(system, document):
    with listening(system.url, "1-1") as feed:
        assert messages_that_fit(document, "events", feed.take()[0].data) == ["reset"]


@pytest.mark.parametrize("change", [{"months": 19}, {"items": {"cassh": 1}}, {"items": {"cash": "1"}}, {"colour": 1}])
def test_the_inbound_schema_refuses_what_ingestion_refuses(system, document, change):
    bad = geared("AS4", 1) | change
    assert system.api.post("/v1/filings", json=bad).status_code == 422
    assert not messages_that_fit(document, "inbound", bad)


def test_every_reference_resolves(document):
    def references(node):
        if isinstance(node, dict) and "$ref" in node:
            yield node["$ref"]
        for child in node.values() if isinstance(node, dict) else node if isinstance(node, list) else ():
            yield from references(child)

    for reference in set(references(document)):
        node = document
        for step in reference.split("/")[1:]:
            assert step in node, reference
            node = node[step]
