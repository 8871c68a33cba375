"""What a program can be written against, as a set of lines. A later release may add lines and never loses one.

`python -m tests.release.surface` prints them; `released.txt` holds those of the last release.
"""

import inspect
import re
import tempfile
from enum import EnumType
from importlib import import_module
from pathlib import Path
from typing import get_type_hints, is_typeddict

from pydantic import BaseModel
from typer.main import get_command

import peerline
from peerline.service.settings import Settings
from peerline_cli.main import app
from tests.harness.systems import Up

_FILING = {"issuer": "A", "group": "general", "sector": "PROP", "period_end": "2024-12-31", "months": 12}


def _signature(name, function):
    parameters = list(inspect.signature(function).parameters.values())
    yield f"python {name} requires {[p.name for p in parameters if p.default is p.empty]}"
    for position, p in enumerate(parameters):
        place = "by name" if p.kind is p.KEYWORD_ONLY else f"at {position}"
        yield f"python {name} takes {p.name} {place}" + ("" if p.default is p.empty else f", by default {p.default!r}")


def library():
    for name in peerline.__all__:
        thing = getattr(peerline, name)
        yield f"python {name}"
        if inspect.isfunction(thing):
            yield from _signature(name, thing)
        elif is_typeddict(thing) or hasattr(thing, "__required_keys__"):
            yield from (f"python {name} has {key}" for key in get_type_hints(thing))
        elif issubclass(thing, BaseModel):
            yield from (f"python {name} has {field}" for field in thing.model_fields)
        else:
            for method, function in inspect.getmembers(thing, inspect.isfunction):
                if not method.startswith("_"):
                    yield from _signature(f"{name}.{method}", function)
    yield from _signature("peerline_ingestion.readers.read", import_module("peerline_ingestion.readers").read)


def _choices(parameter):
    kind = parameter.type_descriptor.annotation
    return list(kind) if isinstance(kind, EnumType) else []


def commands(command=None, path="peerline"):
    command = command or get_command(app)
    yield f"command {path}"
    arguments = [p for p in command.params if p.param_type_name == "argument"]
    yield f"command {path} requires {sum(p.required for p in command.params)}"
    for p in command.params:
        names = [f"argument {arguments.index(p)}"] if p in arguments else p.opts
        for name in names:
            yield f"command {path} takes {name}"
            yield from (f"command {path} takes {name} {choice}" for choice in _choices(p))
            yield from [f"command {path} takes {name} from {p.envvar}"] if p.envvar else ()
    for name, inner in getattr(command, "commands", {}).items():
        yield from commands(inner, f"{path} {name}")


def settings():
    for name, field in Settings.model_fields.items():
        yield f"setting PEERLINE_{name.upper()}, by default {field.default!r}"


def _keys(schema, document, path="", seen=()):
    """By their place and not by their schema's name, which no program sees."""
    if reference := schema.get("$ref"):
        if reference not in seen:
            target = document
            for step in reference.split("/")[1:]:
                target = target[step]
            yield from _keys(target, document, path, (*seen, reference))
        return
    for key, inner in schema.get("properties", {}).items():
        yield f"{path}.{key}"
        if key not in ("items", "reported", "adjustments") or not path.endswith("comparatives[]"):
            yield from _keys(inner, document, f"{path}.{key}", seen)
    for inner in (*schema.get("anyOf", ()), *schema.get("oneOf", ())):
        yield from _keys(inner, document, path, seen)
    for key, mark in (("items", "[]"), ("additionalProperties", ".*")):
        if isinstance(schema.get(key), dict):
            yield from _keys(schema[key], document, path + mark, seen)


def routes(api):
    document = api.json("/openapi.json")
    for path, methods in document["paths"].items():
        for method, operation in methods.items():
            route, parameters = f"route {method.upper()} {path}", operation.get("parameters", ())
            yield f"{route} requires {sorted(p['name'] for p in parameters if p.get('required'))}"
            yield from (f"{route} takes {p['in']} {p['name']}" for p in parameters)
            for status, reply in operation["responses"].items():
                schema = reply.get("content", {}).get("application/json", {}).get("schema", {})
                yield from (f"{route} gives {key}" for key in _keys(schema, document) if status.startswith("2"))
    yield from (f"filing {key}" for key in _keys(document["components"]["schemas"]["Filing"], document))


def events(api):
    document = api.json("/asyncapi.json")
    yield from (f"stream {channel['address']}" for channel in document["channels"].values())
    for name, message in document["components"]["messages"].items():
        yield from (f"event {name} has {key}" for key in _keys(message["payload"], document))


def metrics(api):
    for name, labels in re.findall(r"^(peerline_\w+)\{(.*)\} ", api.get("/metrics").text, re.MULTILINE):
        yield f"metric {name} by {sorted(re.findall(r'([a-z_]+)=', labels))}"


def default_ids(api):
    covenant = {"name": "Gearing", "formula": "total_liabilities / total_equity", "max": 2}
    earlier = {"period_end": "2023-12-31", "months": 12, "items": {"total_equity": 150}}
    extras = {
        "plain": {},
        "dated": {"filed_at": "2025-02-01T10:00:00", "name": "Invented", "scale": 1000, "origin": "row 2"},
        "with a covenant": {"covenants": [covenant]},
        "with a comparative": {"comparatives": [earlier], "reported": {"sec.icr": 2}},
        "with adjustments": {"adjustments": {"guarantees": 5, "pensions": {"obligation": 3}}},
    }
    filings = [_FILING | {"items": {"total_liabilities": 300, "total_equity": 200}} | more for more in extras.values()]
    yield from (f"id of a filing {name}: {given}" for name, given in zip(extras, api.file(*filings), strict=True))


def surface(api):
    parts = library(), commands(), settings(), routes(api), events(api), default_ids(api), metrics(api)
    return {line for part in parts for line in part}


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder, Up(Path(folder)) as system:
        print(*sorted(surface(system.api)), sep="\n")
