"""The commands that work on the store itself."""

import os
from pathlib import Path
from typing import Annotated

import typer

from peerline_cli.options import Form, Format, RedisUrl

commands = typer.Typer()
_PANEL = "Store"

keys = typer.Typer(no_args_is_help=True, help="Add, list and revoke senders' API keys.")
commands.add_typer(keys, name="keys", rich_help_panel=_PANEL)

Data = Annotated[
    Path | None, typer.Option(metavar="DIR", help="The folder of a running `peerline up`; peerline-data by default.")
]


@keys.command("add")
def add_key(
    sender: Annotated[str, typer.Argument(help="The name that its filings will record.")],
    issuer: Annotated[list[str] | None, typer.Option(metavar="ID", help="Write only for these issuers.")] = None,
    read_only: Annotated[bool, typer.Option("--read-only", help="For private reads; it cannot write.")] = False,
    redis: RedisUrl = None,
    data: Data = None,
) -> None:
    """Print a new key, once. With PEERLINE_NEW_KEY set, store that secret instead."""
    from peerline_cli.admin import api_keys
    from peerline_cli.admin.opening import on_store

    name, issuers = api_keys.checked_sender(sender), api_keys.checked_issuers(issuer or [], read_only)
    given = api_keys.checked_secret(os.environ.get("PEERLINE_NEW_KEY"))
    on_store(redis, data, lambda store: api_keys.add(store, name, issuers, given), create=True)


@keys.command("list")
def list_keys(redis: RedisUrl = None, data: Data = None, form: Format = Form.table) -> None:
    """Show each key's id, sender and rights."""
    from peerline_cli.admin import api_keys
    from peerline_cli.admin.opening import on_store

    on_store(redis, data, lambda store: api_keys.show(store, form))


@keys.command("revoke")
def revoke_key(
    key_id: Annotated[str, typer.Argument(metavar="ID", help="As `keys list` shows it.")],
    redis: RedisUrl = None,
    data: Data = None,
) -> None:
    """Stop a key from working, at once and for good."""
    from peerline_cli.admin import api_keys
    from peerline_cli.admin.opening import on_store

    on_store(redis, data, lambda store: api_keys.revoke(store, key_id))
