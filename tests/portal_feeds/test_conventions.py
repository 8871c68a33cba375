"""What any HTTP client may expect of every route."""

import importlib
import sys
from collections import Counter

import pytest

from tests.harness.filings import geared


@pytest.fixture(scope="module")
def document(system):
    return system.api.json("/openapi.json")


def operations(document):
    return [(method, path, each) for path, methods in document["paths"].items() for method, each in methods.items()]


def test_head_answers_as_get_does_without_the_body(system):
    system.api.file(geared("HEAD1", 1, "TOURISM", "2003-12-31"))
    cohort = "/v1/benchmarks/general/TOURISM/2003"
    for path in ("/", "/healthz", "/readyz", cohort, f"{cohort}/export", "/v1/filings", "/v1/issuers/NOBODY"):
        got, head = system.api.get(path), system.api.head(path)
        assert (head.status_code, head.content) == (got.status_code, b""), path
        assert head.headers["content-type"] == got.headers["content-type"]
    assert system.api.head(cohort).headers["etag"] == system.api.get(cohort).headers["etag"]


def test_head_of_the_event_feed_ends_and_leaves_its_connection_usable(system):
    assert system.api.head("/v1/events").headers["content-type"].startswith("text/event-stream")
    assert system.api.json("/healthz") == {"status": "ok"}


def test_a_parameter_of_one_value_is_refused_when_given_two(system):
    for path in ("/v1/issuers?group=bank&group=general", "/v1/events?period=2023&period=2024"):
        reply = system.api.get(path)
        assert reply.status_code == 422
        assert "takes one value" in reply.json()["detail"]
    assert system.api.get("/v1/issuers?group=bank&group=bank").status_code == 200


def test_schemas_and_operations_have_names_of_their_own(document):
    titles = Counter(schema["title"] for schema in document["components"]["schemas"].values() if "title" in schema)
    names = Counter(operation["operationId"] for _, _, operation in operations(document))
    assert [name for name, count in (titles + names).items() if count > 1] == []


def test_writes_name_their_keys_and_every_route_its_problems(document):
    for method, path, operation in operations(document):
        schemes = {name for choice in operation.get("security", ()) for name in choice}
        assert schemes == ({"bearer", "apiKey"} if method != "get" or path == "/v1/filings" else set()), path
        assert schemes <= set(document["components"]["securitySchemes"])
        for status in {"4XX", "5XX"} | {"422"} & set(operation["responses"]):
            assert "application/problem+json" in operation["responses"][status]["content"], (path, status)


def test_a_generated_client_files_reads_and_understands_a_problem(system, document, tmp_path, monkeypatch):
    generator = pytest.importorskip("openapi_python_client")
    settings = importlib.import_module("openapi_python_client.config")
    source, folder = tmp_path / "openapi.json", tmp_path / "generated"
    source.write_bytes(system.api.get("/openapi.json").content)
    config = settings.Config.from_sources(
        settings.ConfigFile(post_hooks=[]), settings.MetaType.NONE, source, "utf-8", False, folder
    )
    [warning] = generator.generate(config=config)
    assert "POST /v1/filings" in warning.header  # it sends JSON there, and no files
    monkeypatch.syspath_prepend(tmp_path)
    monkeypatch.setattr(sys, "dont_write_bytecode", True)
    models = importlib.import_module("generated.models")
    client = importlib.import_module("generated").Client(system.url, httpx_args={"trust_env": False})

    def call(method, path, *arguments, **options):
        operation = document["paths"][path][method]
        name = "_".join(filter(None, operation["operationId"].split("_")))
        module = importlib.import_module(f"generated.api.{operation['tags'][0]}.{name}")
        return module.sync(*arguments, client=client, **options)

    filing = models.Filing.from_dict(geared("GEN1", 2, "PAPER", "2004-12-31"))
    assert call("post", "/v1/filings", body=filing).accepted == 1
    assert "no filings" in call("post", "/v1/filings", body=[]).detail
    filing.months = 99
    assert call("post", "/v1/filings", body=[filing]).rejected == 1
    system.api.settle()
    assert [each.issuer for each in call("get", "/v1/issuers", q="GEN1").items] == ["GEN1"]
    assert call("get", "/v1/ratios").items[0].id
    ratios = call("get", "/v1/issuers/{issuer}/ratios/{period}", "GEN1", "2004").ratios
    assert ratios["sec.debt_to_equity"].value == 2
    assert call("get", "/v1/issuers/{issuer}", "NOBODY").status == 404
