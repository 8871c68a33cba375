"""Adds, lists and revokes API keys."""

import re
import sys

from pydantic import TypeAdapter, ValidationError

from peerline.catalogue.wording import printable
from peerline.filings.filing import IssuerId
from peerline.store.client import Store
from peerline.store.senders import INBOUND_SENDER, MIN_KEY_LENGTH, Key, add_key, all_keys, new_secret, revoke_key
from peerline_cli.commands.options import CommandError, Form
from peerline_cli.terminal.text import print_json


def checked_sender(name: str) -> str:
    if not 0 < len(name) <= 64 or name != name.strip() or not name.isprintable():
        raise CommandError("a sender's name has 1 to 64 printable characters, with no space at either end")
    if name == INBOUND_SENDER:
        raise CommandError(f"{INBOUND_SENDER} is the sender of filings from the inbound stream; choose another name")
    return name


def checked_issuers(issuers: list[str], read_only: bool) -> list[str] | None:
    if read_only and issuers:
        raise CommandError("--issuer limits writes, so it does not go with --read-only")
    issuers = [each.replace("\\,", ",") for given in issuers for each in re.split(r"(?<!\\),", given)]
    try:
        return sorted(set(TypeAdapter(list[IssuerId]).validate_python(issuers))) if issuers or read_only else None
    except ValidationError as invalid:
        fault = invalid.errors()[0]
        raise CommandError(f"--issuer {fault['input']!r}: {fault['msg'].removeprefix('Value error, ')}") from None


def checked_secret(given: str | None) -> str | None:
    if not given:
        return None
    if len(given) < MIN_KEY_LENGTH or not re.fullmatch(r"[!-~]+", given):
        raise CommandError(f"PEERLINE_NEW_KEY must have at least {MIN_KEY_LENGTH} ASCII characters and no spaces")
    return given


def _quoted(issuer: str) -> str:
    return f'"{issuer}"' if re.search(r"[\s,;]", issuer) else issuer


def _rights(key: Key) -> str:
    if key.revoked_at:
        return f"revoked {key.revoked_at}"
    if key.issuers is None:
        return "writes for all issuers"
    return f"writes for {', '.join(map(_quoted, key.issuers))}" if key.issuers else "reads only"


async def add(store: Store, sender: str, issuers: list[str] | None, given: str | None) -> None:
    secret = given or new_secret()
    key = await add_key(store, sender, secret, issuers)
    if key.revoked_at or (key.sender, key.issuers) != (sender, issuers):
        raise CommandError(
            f"PEERLINE_NEW_KEY is already key {key.id} of {key.sender} ({_rights(key)}). "
            "Nothing was changed: give a new secret"
        )
    if not given:
        print(secret)
    shown = "" if given else " It is shown only this once."
    print(f"Key {key.id} of {sender} {_rights(key)}.{shown}", file=sys.stderr)


async def show(store: Store, form: Form) -> None:
    found = await all_keys(store)
    if form == Form.json:
        fields = ("id", "sender", "issuers", "created_at", "revoked_at")
        print_json([{name: getattr(key, name) for name in fields} for key in found])
    elif not found:
        print("No keys: only programs on ingestion's own machine may write.")
    else:
        width = max(len(key.sender) for key in found)
        for key in found:
            print(printable(f"{key.id}  {key.sender:{width}}  added {key.created_at}  {_rights(key)}"))


async def revoke(store: Store, key_id: str) -> None:
    # What was typed is not repeated, as it may be the secret itself.
    key = await revoke_key(store, key_id) if key_id.isascii() else None
    if key is None:
        raise CommandError("no key has this id; `peerline keys list` shows the ids")
    print(f"Key {key.id} of {key.sender} is revoked.")
