"""Assembles the command. Each part imports what it needs when it runs, to keep start-up quick."""

import gc
import sys
from importlib.metadata import version
from typing import Annotated

import typer

from peerline_cli.commands import analysis, calc, export, filings, results, run, store
from peerline_cli.commands.options import CommandError

app = typer.Typer(no_args_is_help=True, add_completion=False, pretty_exceptions_enable=False)
for part in (run, filings, calc, analysis, results, export, store):
    app.add_typer(part.commands)


@app.callback(invoke_without_command=True)
def _root(show_version: Annotated[bool, typer.Option("--version", help="Print the version.")] = False) -> None:
    """Financial ratios and live industry benchmarks from company filings."""
    if show_version:
        print(f"peerline {version('peerline')}")
        raise typer.Exit


def main() -> None:
    try:
        app(prog_name="peerline")
    except CommandError as error:
        print(f"peerline: {error}", file=sys.stderr)
        sys.exit(1)
    finally:
        gc.freeze()  # spares a last search on the way out
