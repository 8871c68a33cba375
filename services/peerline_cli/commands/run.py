"""The commands that run services."""

from enum import StrEnum
from pathlib import Path
from typing import Annotated

import typer

from peerline_cli.commands.options import DEFAULT_DATA, Data, RedisUrl

commands = typer.Typer()
_PANEL = "Run"

_DEFAULT_PORT = 8000


def _port(text: str) -> int:
    if "://" in str(text):  # as Kubernetes sets PEERLINE_PORT, beside a Service of that name
        return _DEFAULT_PORT
    if not (str(text).isdecimal() and 1 <= int(text) <= 65535):
        raise typer.BadParameter(f"{text!r} is not a number from 1 to 65535")
    return int(text)


Port = Annotated[
    int, typer.Option(envvar="PEERLINE_PORT", parser=_port, metavar="NUMBER", help="The one port for all HTTP.")
]
Salvage = Annotated[bool, typer.Option("--salvage", help="Set damaged files aside, and start with what can be read.")]


class ServiceName(StrEnum):
    ingestion = "ingestion"
    ratio = "ratio"
    benchmark = "benchmark"
    portal = "portal"


@commands.command(rich_help_panel=_PANEL)
def up(port: Port = _DEFAULT_PORT, data: Data = DEFAULT_DATA, redis: RedisUrl = None, salvage: Salvage = False) -> None:
    """Run the embedded server and all four services on one loopback port."""
    from peerline_cli.launcher.supervisor import running

    with running(port, data, redis, salvage=salvage) as system:
        print(f"Peerline is at {system.url}. Stop it with Ctrl-C.", flush=True)
        system.keep_running()


@commands.command(rich_help_panel=_PANEL)
def demo(
    port: Port = _DEFAULT_PORT,
    data: Annotated[Path | None, typer.Option(metavar="DIR", help="Keep the invented filings here.")] = None,
) -> None:
    """The same as `up`, with invented filings arriving."""
    from peerline_cli.demo.show import run_demo

    run_demo(port, data)


@commands.command(rich_help_panel=_PANEL)
def serve(
    name: ServiceName,
    redis: RedisUrl = None,
    host: Annotated[str | None, typer.Option(help="The address to listen on; 127.0.0.1 by default.")] = None,
    port: Annotated[int | None, typer.Option(help="Portal 8000, ingestion 8001, ratio 8002, benchmark 8003.")] = None,
    ingestion_url: Annotated[str | None, typer.Option(help="Where the portal passes uploads.")] = None,
) -> None:
    """Run one service. Further settings come from PEERLINE_* variables."""
    from peerline_cli.launcher.one_service import serve_one

    serve_one(name, redis_url=redis, host=host, port=port, ingestion_url=ingestion_url)
