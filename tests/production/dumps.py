"""A whole store as text: one Redis command a line, as a JSON array. It loads on any server that has streams."""

import json
from base64 import b64decode, b64encode


def _flat(mapping):
    return [part for pair in sorted(mapping.items()) for part in pair]


def _stream(client, name):
    for entry_id, fields in client.xrange(name):
        yield "XADD", name, entry_id, *_flat(fields)
    groups, info = client.xinfo_groups(name), client.xinfo_stream(name)
    for group in groups:
        yield "XGROUP", "CREATE", name, group["name"], "0", "MKSTREAM"
    # New ids must pass the groups' positions, whatever the clock of the machine that loads this.
    yield "XSETID", name, info["last-generated-id"], "ENTRIESADDED", info["entries-added"]
    for group in groups:
        read = -1 if group["entries-read"] is None else group["entries-read"]
        yield "XGROUP", "SETID", name, group["name"], group["last-delivered-id"], "ENTRIESREAD", read
        for entry in client.xpending_range(name, group["name"], "-", "+", 1000):
            yield "XCLAIM", name, group["name"], entry["consumer"], "0", entry["message_id"], "FORCE"


def _commands(client, name):
    match client.type(name):
        case b"string":
            yield "SET", name, client.get(name)
        case b"list":
            yield from (("RPUSH", name, element) for element in client.lrange(name, 0, -1))
        case b"set":
            yield "SADD", name, *sorted(client.smembers(name))
        case b"hash":
            yield from (("HSET", name, *pair) for pair in sorted(client.hgetall(name).items()))
        case b"stream":
            yield from _stream(client, name)
        case kind:
            raise ValueError(f"{name} is a {kind}, which a dump cannot hold yet")


def _as_json(value):
    try:
        return value.decode()
    except UnicodeDecodeError:
        return {"base64": b64encode(value).decode()}


def dump(client, path):
    commands = (command for name in sorted(client.scan_iter()) for command in _commands(client, name))
    path.write_text("".join(json.dumps(command, default=_as_json) + "\n" for command in commands))


def load(client, path):
    """Replaces all that the server holds, in one step."""
    transaction = client.pipeline().flushall()
    for line in path.read_text().splitlines():
        transaction.execute_command(*json.loads(line, object_hook=lambda binary: b64decode(binary["base64"])))
    transaction.execute()
