"""The AsyncAPI document of the streams, with schemas made from the types that the services use."""

from datetime import datetime
from functools import cache
from importlib.metadata import version
from typing import Any, Literal

from pydantic import ConfigDict, TypeAdapter
from typing_extensions import TypedDict

from peerline.filings.filing import Filing
from peerline.live.events import BenchmarkChanged, CovenantChanged, FilingCounted, LogChanged, RatiosCalculated
from peerline.store import keys
from peerline_portal.feed.frames import Reset

Json = dict[str, Any]


class DeadLetter(TypedDict):
    """An entry that could not be processed."""

    v: Literal[1]
    type: Literal["dead_letter"]
    cause: str
    failed_at: datetime
    entry_id: str
    """Its id on the stream that it came from."""
    body: str
    """Encoded with `encoding`, this gives the entry's bytes."""
    encoding: Literal["utf-8", "latin-1"]


_MESSAGES: dict[str, tuple[Any, str]] = {
    "filings": (Filing | list[Filing], "A filing, or several. The directory can stand in for `group` and `sector`."),
    "log_changed": (LogChanged, "An issuer's log has a new entry, or is to be calculated afresh."),
    "ratios_calculated": (RatiosCalculated, "An issuer's ratios for the periods that changed."),
    "benchmark": (BenchmarkChanged, "A cohort's benchmark has a new version."),
    "filing": (FilingCounted, "A filing, or its withdrawal, has reached the benchmarks."),
    "covenant": (CovenantChanged, "A covenant was breached or cured, or its breach lapsed."),
    "reset": (Reset, "Events were lost to this client."),
    "dead_letter": (DeadLetter, "An entry that could not be processed, with the cause."),
}
_FEED = ("benchmark", "filing", "covenant")
_ABOUT = (
    "Each entry of a Redis stream has one field, `json`, which holds the payload. Delivery is at least once. "
    "Other systems write only to `inbound`. The braces in a key, such as `peerline:{p0}:filings`, are a cluster hash "
    "tag; an address shows them as part of its `tag` parameter."
)
_MAIN: Json = {"enum": ["{main}"]}
_PARTITION: Json = {
    "description": "`{p0}`, `{p1}` and so on: the CRC-32 of the issuer's id, modulo the number of partitions.",
    "examples": ["{p0}"],
}


def _ref(*path: str) -> Json:
    return {"$ref": "/".join(("#", *path))}


def _messages(*names: str) -> Json:
    return {name: _ref("components", "messages", name) for name in names}


def _stream(key: str, description: str, *messages: str) -> Json:
    prefix, tag, name = key.split(":", 2)
    return {
        "address": f"{prefix}:{{tag}}:{name}",
        "description": description,
        "parameters": {"tag": _MAIN if tag == "{main}" else _PARTITION},
        "servers": [_ref("servers", "redis")],
        "messages": _messages(*messages),
    }


def _channels() -> Json:
    partition = keys.Partition(0)
    channels = {
        "inbound": _stream(keys.INBOUND.stream, "Filings from senders that write straight to Redis.", "filings"),
        "filings": _stream(partition.filings.stream, "From ingestion to the ratio service.", "log_changed"),
        "ratios": _stream(partition.ratios.stream, "From the ratio to the benchmark service.", "ratios_calculated"),
        "benchmarks": _stream(keys.FEED, "From the benchmark service to the portals.", *_FEED),
    }
    for queue in (keys.INBOUND, partition.filings, partition.ratios):
        about = f"Entries of `{queue.name}` that were refused or kept failing."
        channels[f"{queue.name}_dead_letters"] = _stream(queue.dead_letters, about, "dead_letter")
    channels["events"] = {
        "address": "/v1/events",
        "description": "The benchmarks stream as server-sent events, each named as its payload's `type`.",
        "servers": [_ref("servers", "portal")],
        "messages": _messages(*_FEED, "reset"),
    }
    return channels


def _components() -> Json:
    # As one type, so that all share their definitions and the setting reaches each TypedDict.
    together: Any = tuple[*(payload for payload, _ in _MESSAGES.values())]  # type: ignore[misc]
    adapter: TypeAdapter[Any] = TypeAdapter(together, config=ConfigDict(use_attribute_docstrings=True))
    schema = adapter.json_schema(ref_template="#/components/schemas/{model}")
    messages = {
        name: {"name": name, "summary": summary, "payload": payload}
        for (name, (_, summary)), payload in zip(_MESSAGES.items(), schema["prefixItems"], strict=True)
    }
    return {"messages": messages, "schemas": schema["$defs"]}


def _server(protocol: str, host: str) -> Json:
    return {"host": "{host}", "protocol": protocol, "variables": {"host": {"default": host}}}


@cache
def document() -> Json:
    channels = _channels()
    actions = [("send", name) for name in channels if name != "inbound"]
    actions += [("receive", name) for name in ("inbound", "filings", "ratios", "benchmarks")]
    return {
        "asyncapi": "3.0.0",
        "info": {"title": "Peerline", "version": version("peerline"), "description": _ABOUT},
        "defaultContentType": "application/json",
        "servers": {"redis": _server("redis", "127.0.0.1:6379"), "portal": _server("http", "127.0.0.1:8000")},
        "channels": channels,
        "operations": {
            f"{action}_{name}": {"action": action, "channel": _ref("channels", name)} for action, name in actions
        },
        "components": _components(),
    }
