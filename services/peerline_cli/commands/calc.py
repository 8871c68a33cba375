"""The command that calculates from files, with no server."""

import sys
from enum import StrEnum
from pathlib import Path
from typing import Annotated

import typer

from peerline_cli.commands.filings import Files, Reason, Supplement
from peerline_cli.commands.options import CommandError, DefaultGroup, DefaultIssuer, DefaultSector, Lang, Language

commands = typer.Typer()


class CalcForm(StrEnum):
    table = "table"
    json = "json"
    csv = "csv"
    parquet = "parquet"


class Table(StrEnum):
    ratios = "ratios"
    benchmarks = "benchmarks"


def _form(form: CalcForm | None, output: Path | None, table: Table | None) -> CalcForm:
    named = output.suffix.lower().removeprefix(".") if output else ""
    form = form or (CalcForm(named) if named in ("json", "csv", "parquet") else CalcForm.table)
    if output and form == CalcForm.table:
        raise CommandError("--output needs --format json, csv or parquet, or a name that ends in one of those")
    if table and form not in (CalcForm.csv, CalcForm.parquet):
        raise CommandError("--table goes with --format csv or parquet")
    if not output and form == CalcForm.parquet and sys.stdout.isatty():
        raise CommandError("Parquet is not for a terminal; name a file or a folder with --output")
    return form


@commands.command(rich_help_panel="Filings")
def calc(
    files: Files,
    issuer: DefaultIssuer = None,
    group: DefaultGroup = None,
    sector: DefaultSector = None,
    directory: Annotated[Path | None, typer.Option(metavar="FILE", help="An issuer directory.")] = None,
    supplement: Supplement = False,
    reason: Reason = None,
    language: Language = Lang.en,
    form: Annotated[
        CalcForm | None, typer.Option("--format", help="By default as --output ends, or else a table for people.")
    ] = None,
    output: Annotated[
        Path | None,
        typer.Option(
            "--output",
            "-o",
            help="NAME.csv gets the ratios and NAME-benchmarks.csv the benchmarks; a folder gets both. So for Parquet.",
        ),
    ] = None,
    table: Annotated[Table | None, typer.Option(help="Write only this one.")] = None,
) -> None:
    """Calculate ratios and benchmarks from files, with no server. Exits with 1 if any filing is refused."""
    import gc

    from peerline.library.results import Results
    from peerline_cli import calc_output
    from peerline_cli.files import Defaults, load_logs
    from peerline_cli.terminal.calc import print_overview

    form = _form(form, output, table)
    targets = calc_output.targets(form, output, table, [*files, *([directory] if directory else ())])
    gc.disable()  # all that is read lives until the end, so searching it for garbage would be wasted
    logs, report = load_logs(files, Defaults(issuer, group, sector, supplement, reason), directory, language.code)
    issuers = len(logs.issuers())
    gc.freeze()
    gc.set_threshold(50_000)
    gc.enable()
    if form == CalcForm.table and issuers:
        print_overview(Results(logs), issuers, language.code)
    elif form != CalcForm.table and (issuers or not output):  # an empty table must not replace a good one
        calc_output.write(logs, form, targets, language.code)
    if report.failed:
        print(f"{report.summary()}; the results leave out what was refused", file=sys.stderr)
    raise typer.Exit(report.failed)
