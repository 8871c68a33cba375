"""The command that calculates from files, with no server."""

import sys
from pathlib import Path
from typing import Annotated

import typer

from peerline_cli.commands.filings import Files
from peerline_cli.commands.options import (
    DefaultGroup,
    DefaultIssuer,
    DefaultSector,
    Form,
    Format,
    Lang,
    Language,
)

commands = typer.Typer()


@commands.command(rich_help_panel="Filings")
def calc(
    files: Files,
    issuer: DefaultIssuer = None,
    group: DefaultGroup = None,
    sector: DefaultSector = None,
    directory: Annotated[Path | None, typer.Option(metavar="FILE", help="An issuer directory.")] = None,
    language: Language = Lang.en,
    form: Format = Form.table,
) -> None:
    """Calculate ratios and benchmarks from files, with no server. Exits with 1 if any filing is refused."""
    import gc

    from peerline.library.results import Results
    from peerline_cli.files import Defaults, load
    from peerline_cli.terminal.calc import print_overview, write_json

    gc.disable()  # all that is made lives until the end, so searching it for garbage would be wasted
    entries, report = load(files, Defaults(issuer, group, sector), directory)
    if form == Form.json:
        write_json(Results(entries), sys.stdout.buffer)
    elif entries:
        print_overview(Results(entries), len({entry.issuer for entry in entries}), language.code)
    if report.failed:
        print(f"{report.summary()}; the results leave out what was refused", file=sys.stderr)
    raise typer.Exit(report.failed)
