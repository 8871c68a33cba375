"""The commands that work on the store itself."""

import os
from pathlib import Path
from typing import Annotated

import typer

from peerline_cli.commands.options import DEFAULT_DATA, DEFAULT_URL, CommandError, Form, Format, RedisUrl

commands = typer.Typer()
_PANEL = "Store"

keys = typer.Typer(no_args_is_help=True, help="Add, list and revoke senders' API keys.")
commands.add_typer(keys, name="keys", rich_help_panel=_PANEL)
letters = typer.Typer()
commands.add_typer(letters, name="dead-letters", rich_help_panel=_PANEL)

Data = Annotated[
    Path | None, typer.Option(metavar="DIR", help="The folder of a running `peerline up`; peerline-data by default.")
]
LetterIds = Annotated[list[str] | None, typer.Argument(metavar="[ID]...", help="As `dead-letters` shows them.")]
Every = Annotated[bool, typer.Option("--all", help="Every dead letter.")]


@keys.command("add")
def add_key(
    sender: Annotated[str, typer.Argument(help="The name that its filings will record.")],
    issuer: Annotated[list[str] | None, typer.Option(metavar="ID", help="Write only for these: LH,AP.")] = None,
    read_only: Annotated[bool, typer.Option("--read-only", help="For private reads; it cannot write.")] = False,
    redis: RedisUrl = None,
    data: Data = None,
) -> None:
    """Print a new key, once. With PEERLINE_NEW_KEY set, store that secret instead."""
    from peerline_cli.admin import api_keys
    from peerline_cli.admin.connection import on_store

    name, issuers = api_keys.checked_sender(sender), api_keys.checked_issuers(issuer or [], read_only)
    given = api_keys.checked_secret(os.environ.get("PEERLINE_NEW_KEY"))
    on_store(redis, data, lambda store: api_keys.add(store, name, issuers, given), create=True)


@keys.command("list")
def list_keys(redis: RedisUrl = None, data: Data = None, form: Format = Form.table) -> None:
    """Show each key's id, sender and rights."""
    from peerline_cli.admin import api_keys
    from peerline_cli.admin.connection import on_store

    on_store(redis, data, lambda store: api_keys.show(store, form))


@keys.command("revoke")
def revoke_key(
    key_id: Annotated[str, typer.Argument(metavar="ID", help="As `keys list` shows it.")],
    redis: RedisUrl = None,
    data: Data = None,
) -> None:
    """Stop a key from working, at once and for good."""
    from peerline_cli.admin import api_keys
    from peerline_cli.admin.connection import on_store

    on_store(redis, data, lambda store: api_keys.revoke(store, key_id))


@letters.callback(invoke_without_command=True)
def dead_letters(context: typer.Context, redis: RedisUrl = None, data: Data = None, form: Format = Form.table) -> None:
    """List the entries that could not be processed, each with its cause; retry or drop them."""
    context.obj = redis, data
    if context.invoked_subcommand is None:
        list_letters(context, redis, data, form)


def _place(context: typer.Context, redis: str | None, data: Path | None) -> tuple[str | None, Path | None]:
    """The store may be named before the subcommand or after it."""
    return (redis, data) if data or redis != (os.environ.get("PEERLINE_REDIS_URL") or None) else context.obj


def _named(ids: list[str] | None, every: bool) -> list[str]:
    if bool(ids) == every:
        raise CommandError("give either the ids of dead letters or --all")
    return ids or []


@letters.command("list")
def list_letters(context: typer.Context, redis: RedisUrl = None, data: Data = None, form: Format = Form.table) -> None:
    """The same as with no subcommand."""
    from peerline_cli.admin.connection import on_store
    from peerline_cli.admin.dead_letters import show

    on_store(*_place(context, redis, data), lambda store: show(store, form))


@letters.command()
def retry(
    context: typer.Context, ids: LetterIds = None, every: Every = False, redis: RedisUrl = None, data: Data = None
) -> None:
    """Put entries back on their streams."""
    from peerline_cli.admin.connection import on_store
    from peerline_cli.admin.dead_letters import retry_letters

    chosen = _named(ids, every)
    on_store(*_place(context, redis, data), lambda store: retry_letters(store, chosen))


@letters.command()
def drop(
    context: typer.Context, ids: LetterIds = None, every: Every = False, redis: RedisUrl = None, data: Data = None
) -> None:
    """Delete entries for good, except those that keep an accepted filing out of the benchmarks."""
    from peerline_cli.admin.connection import on_store
    from peerline_cli.admin.dead_letters import drop_letters

    chosen = _named(ids, every)
    on_store(*_place(context, redis, data), lambda store: drop_letters(store, chosen))


@commands.command(rich_help_panel=_PANEL)
def status(
    redis: RedisUrl = None,
    data: Data = None,
    url: Annotated[str | None, typer.Option(help="Ask this server instead, which tells less.")] = None,
    form: Format = Form.table,
) -> None:
    """Say whether all is well, and if not, what to do. Exits with 1 if not."""
    from peerline_cli.admin.status import show_status

    if not (url or redis or data):
        url = os.environ.get("PEERLINE_URL") or (None if DEFAULT_DATA.exists() else DEFAULT_URL)
    if not show_status(url, redis, data, form):
        raise typer.Exit(1)


@commands.command(rich_help_panel=_PANEL)
def backup(
    file: Annotated[Path, typer.Argument(help="- is standard output.")],
    force: Annotated[bool, typer.Option("--force", help="Replace a backup that holds what the store lacks.")] = False,
    redis: RedisUrl = None,
    data: Data = None,
) -> None:
    """Write the filing log, the directory and the keys' hashes to a file, while the services run."""
    from peerline_cli.admin.connection import on_store
    from peerline_cli.admin.maintenance import run_backup

    path = None if str(file) == "-" else file.resolve()
    on_store(redis, data, lambda store: run_backup(store, path, force))


@commands.command(rich_help_panel=_PANEL)
def restore(
    file: Annotated[Path, typer.Argument(help="- is standard input.")],
    incomplete: Annotated[bool, typer.Option("--incomplete", help="Also add logs that it has only in part.")] = False,
    redis: RedisUrl = None,
    data: Data = None,
) -> None:
    """Add a backup to a store, and put its entries in place of damaged ones. Repeating it is safe."""
    from peerline_cli.admin.connection import on_store
    from peerline_cli.admin.maintenance import run_restore, whole_backup

    with whole_backup(file) as source:
        on_store(redis, data, lambda store: run_restore(store, source, incomplete), create=True)


@commands.command(rich_help_panel=_PANEL)
def rebuild(
    accept_loss: Annotated[bool, typer.Option("--accept-loss", help="First give up whatever is damaged.")] = False,
    redis: RedisUrl = None,
    data: Data = None,
) -> None:
    """Calculate everything again from the log, while the services run."""
    from peerline_cli.admin.connection import on_store, patience
    from peerline_cli.admin.maintenance import run_rebuild

    on_store(redis, data, lambda store: run_rebuild(store, patience(), accept_loss))


@commands.command(rich_help_panel=_PANEL)
def verify(redis: RedisUrl = None, data: Data = None) -> None:
    """Check the log, and compare the stored results with a batch calculation from it. Exits with 1 on a fault."""
    from peerline_cli.admin.connection import on_store, patience
    from peerline_cli.admin.maintenance import run_verify

    on_store(redis, data, lambda store: run_verify(store, patience()))
