"""Options of the commands that show results, and the writing of their files."""

import sys
from collections.abc import Sequence
from enum import StrEnum
from pathlib import Path
from typing import Annotated, TypeVar

import typer

from peerline_cli.commands.options import CommandError, period_argument

PANEL = "Results"
_TIME = "A point in time"

Issuer = Annotated[str, typer.Argument(metavar="ISSUER")]
Period = Annotated[str, typer.Argument(parser=period_argument, metavar="PERIOD", help="2025, 2025Q3 or latest.")]
Files = Annotated[list[Path] | None, typer.Option("--file", help="Calculate from files, with no server. Repeatable.")]
Directory = Annotated[
    Path | None, typer.Option("--directory", metavar="FILE", help="With --file: issuers' names, sectors and aliases.")
]
AsOf = Annotated[
    str | None, typer.Option(metavar="TIME", help="Only what had been filed by then.", rich_help_panel=_TIME)
]
KnownAt = Annotated[
    str | None, typer.Option(metavar="TIME", help="Only what the server had received by then.", rich_help_panel=_TIME)
]
SameAs = Annotated[
    list[str] | None,
    typer.Option(metavar="PERIOD", help="For each ratio, only issuers that have a value in this period too."),
]
Output = Annotated[Path | None, typer.Option("--output", "-o", help="By default standard output.")]

F = TypeVar("F", bound=StrEnum)


def form_of(asked: F | None, output: Path | None, default: F, files: Sequence[Path] | None) -> F:
    """As asked, or as the output's name ends. Refuses an output that cannot be meant, before any work is done."""
    by_name = type(default).__members__.get(output.suffix[1:].lower()) if output else None
    if asked and by_name and asked != by_name:
        raise CommandError(f"--format {asked} does not go with a file named {output}")
    form = asked or by_name or default
    if form == "xlsx" and output is None and sys.stdout.isatty():
        raise CommandError("a workbook cannot be shown on a terminal; give --output FILE.xlsx")
    if output and output.resolve() in {file.resolve() for file in files or ()}:
        raise CommandError(f"--output would overwrite {output}, which is one of the files to read")
    return form


def save(content: bytes, output: Path | None) -> None:
    if output is None or str(output) == "-":
        sys.stdout.buffer.write(content)
        return
    try:
        output.write_bytes(content)
    except OSError as error:
        raise CommandError(f"cannot write {output}: {error.strerror}") from None
