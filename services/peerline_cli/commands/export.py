"""The commands that write benchmarks to spreadsheet files."""

from enum import StrEnum
from typing import Annotated

import typer

from peerline_cli.commands.asking import PANEL, AsOf, Directory, Files, KnownAt, Output, Period, SameAs, form_of, save
from peerline_cli.commands.options import DEFAULT_URL, ApiKey, Lang, Language, Url
from peerline_cli.sources import Origin, source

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


FileFormat = Annotated[FileForm | None, typer.Option("--format", help="By default as --output ends, else csv.")]


def _narrows(meaning: str, metavar: str | None = None) -> object:
    return typer.Option(help=meaning, metavar=metavar, rich_help_panel=_NARROW)


@commands.command(rich_help_panel=PANEL)
def export(
    group: str,
    sector: str,
    period: Period = "latest",
    output: Output = None,
    form: FileFormat = None,
    table: Annotated[TableName | None, typer.Option(help="By default CSV has the benchmark, and XLSX both.")] = None,
    files: Files = None,
    directory: Directory = None,
    url: Url = DEFAULT_URL,
    key: ApiKey = None,
    as_of: AsOf = None,
    known_at: KnownAt = None,
    language: Language = Lang.en,
    same_as: SameAs = None,
    peers: Annotated[list[str] | None, _narrows("Only these issuers, repeated or separated by commas.", "IDS")] = None,
    min_assets: Annotated[float | None, _narrows("The least total assets, in units of --currency.")] = None,
    max_assets: Annotated[float | None, _narrows("The most total assets.")] = None,
    currency: Annotated[str, _narrows("The currency of those two.")] = "THB",
    percentile: Annotated[Rule, _narrows("Excel's PERCENTILE.INC or PERCENTILE.EXC.")] = Rule.inclusive,
) -> None:
    """Write one cohort's benchmark and its issuers' ratios as CSV or XLSX."""
    given = {
        "format": form_of(form, output, FileForm.csv, files),
        "table": table,
        "same_as": ",".join(same_as) if same_as else None,
        "peers": ",".join(peers) if peers else None,
        "min_assets": min_assets,
        "max_assets": max_assets,
        "currency": currency,
        "percentile": percentile,
    }
    query = {name: str(value) for name, value in given.items() if value is not None}
    with source(Origin(files, directory, url, key, as_of, known_at, language.code)) as results:
        content = results.cohort_file(group, sector, period, query)
    save(content, output)


@commands.command(rich_help_panel=PANEL)
def yearbook(
    group: Annotated[str, typer.Argument()] = "general",
    years: Annotated[list[str] | None, typer.Argument(metavar="[YEAR]...", help="By default the last five.")] = None,
    output: Output = None,
    form: FileFormat = None,
    files: Files = None,
    directory: Directory = None,
    url: Url = DEFAULT_URL,
    key: ApiKey = None,
    as_of: AsOf = None,
    known_at: KnownAt = None,
    language: Language = Lang.en,
) -> None:
    """Write the benchmark of every sector of a group, for several years, as CSV or XLSX."""
    form = form_of(form, output, FileForm.csv, files)
    with source(Origin(files, directory, url, key, as_of, known_at, language.code)) as results:
        content = results.yearbook_file(group, years or (), "xlsx" if form == FileForm.xlsx else "csv")
    save(content, output)
