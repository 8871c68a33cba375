"""The command that writes a benchmark to a spreadsheet file."""

from enum import StrEnum
from pathlib import Path
from typing import Annotated

import typer

from peerline_cli.commands.options import DEFAULT_URL, ApiKey, CommandError, Lang, Language, Url
from peerline_cli.commands.results import Files, Period

commands = typer.Typer()
_NARROW = "Narrow the benchmark"


class FileForm(StrEnum):
    csv = "csv"
    xlsx = "xlsx"


class TableName(StrEnum):
    benchmark = "benchmark"
    issuers = "issuers"


class Rule(StrEnum):
    inclusive = "inclusive"
    exclusive = "exclusive"


def _narrows(meaning: str, metavar: str | None = None) -> object:
    return typer.Option(help=meaning, metavar=metavar, rich_help_panel=_NARROW)


def _form(asked: FileForm | None, output: Path | None) -> FileForm:
    by_name = FileForm.__members__.get(output.suffix[1:].lower()) if output else None
    if asked and by_name and asked != by_name:
        raise CommandError(f"--format {asked} does not go with a file named {output}")
    return asked or by_name or FileForm.csv


@commands.command(rich_help_panel="Results")
def export(
    group: str,
    sector: str,
    period: Period = "latest",
    output: Annotated[Path | None, typer.Option("--output", "-o", help="By default standard output.")] = None,
    form: Annotated[FileForm | None, typer.Option("--format", help="By default as --output ends, else csv.")] = None,
    table: Annotated[TableName | None, typer.Option(help="By default CSV has the benchmark, and XLSX both.")] = None,
    files: Files = None,
    url: Url = DEFAULT_URL,
    key: ApiKey = None,
    language: Language = Lang.en,
    as_of: Annotated[str | None, _narrows("Only what had been filed by then.", "TIME")] = None,
    known_at: Annotated[str | None, _narrows("Only what the server had received by then.", "TIME")] = None,
    peers: Annotated[str | None, _narrows("Only these issuers, separated by commas.", "IDS")] = None,
    min_assets: Annotated[float | None, _narrows("The least total assets, in units of --currency.")] = None,
    max_assets: Annotated[float | None, _narrows("The most total assets.")] = None,
    currency: Annotated[str, _narrows("The currency of those two.")] = "THB",
    percentile: Annotated[Rule, _narrows("Excel's PERCENTILE.INC or PERCENTILE.EXC.")] = Rule.inclusive,
) -> None:
    """Write one cohort's benchmark and its issuers' ratios as CSV or XLSX."""
    import sys

    from peerline_cli.exporting import from_files, from_server, save

    form = _form(form, output)
    if form == FileForm.xlsx and output is None and sys.stdout.isatty():
        raise CommandError("a workbook cannot be shown on a terminal; give --output FILE.xlsx")
    if output and output.resolve() in {file.resolve() for file in files or ()}:
        raise CommandError(f"--output would overwrite {output}, which is one of the files to read")
    given = {
        "format": form,
        "table": table,
        "lang": language,
        "as_of": as_of,
        "known_at": known_at,
        "peers": peers,
        "min_assets": min_assets,
        "max_assets": max_assets,
        "currency": currency,
        "percentile": percentile,
    }
    cohort = {"group": group, "sector": sector, "period": period}
    query = {name: str(value) for name, value in given.items() if value is not None}
    save(from_files(files, cohort | query) if files else from_server(url, key, cohort, query), output)
