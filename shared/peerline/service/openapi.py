"""Completes FastAPI's OpenAPI document, so that a client generated from it works."""

from collections import Counter
from copy import deepcopy
from typing import Any

Json = dict[str, Any]

_PROBLEM = {"$ref": "#/components/schemas/Problem"}
_AS_PROBLEM = {"application/problem+json": {"schema": _PROBLEM}}
_SCHEMES = {
    "bearer": {"type": "http", "scheme": "bearer", "description": "A key from `peerline keys add`"},
    "apiKey": {"type": "apiKey", "in": "header", "name": "X-API-Key", "description": "The same key"},
    "basic": {"type": "http", "scheme": "basic", "description": "For reads only: any name, and the key as password"},
}
_NEVER_PRIVATE = ("/healthz", "/readyz", "/metrics")


def completed(document: Json, private_reads: bool) -> Json:
    document = deepcopy(document)
    document["components"]["securitySchemes"] = _SCHEMES
    _name_apart(document["components"]["schemas"])
    for path, operations in document["paths"].items():
        for method, operation in operations.items():
            _declare_problems(operation["responses"])
            _prefer_json(operation.get("requestBody", {}).get("content", {}))
            if method != "get" or path == "/v1/filings":
                operation["security"] = [{"bearer": []}, {"apiKey": []}]
            elif private_reads and path not in _NEVER_PRIVATE:
                operation["security"] = [{scheme: []} for scheme in _SCHEMES]
    return document


def _name_apart(schemas: Json) -> None:
    """Generators name a class by its title, and each use of a generic type has the same one."""
    titles = Counter(schema.get("title") for schema in schemas.values())
    for name, schema in schemas.items():
        if titles[schema.get("title")] > 1:
            schema["title"] = name.replace("_", "")


def _declare_problems(responses: Json) -> None:
    responses.setdefault("5XX", {"description": "A problem; with `Retry-After`, sending it again is safe"})
    for status, response in responses.items():
        if status[0] not in "45":
            continue
        schema = response.get("content", {}).get("application/json", {}).get("schema", _PROBLEM)
        if _PROBLEM in schema.get("anyOf", ()):
            continue  # ingestion's, and complete already
        if schema == _PROBLEM:
            response["content"] = _AS_PROBLEM
        elif status == "422":
            # Generators read only a status's first media type, so that one must allow for both.
            response["content"] = {"application/json": {"schema": {"anyOf": [schema, _PROBLEM]}}, **_AS_PROBLEM}


def _prefer_json(content: Json) -> None:
    """A file needs no schema. With one beside a JSON array's, openapi-python-client writes code that sends neither."""
    if "application/json" in content and "application/octet-stream" in content:
        content["application/octet-stream"] = {}
