"""The commands that show results, from a server or, with --file, from files."""

from enum import StrEnum
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from peerline_cli.commands.options import (
    DEFAULT_URL,
    ApiKey,
    CommandError,
    DefaultGroup,
    DefaultSector,
    Form,
    Format,
    Lang,
    Language,
    Url,
    period_argument,
)

if TYPE_CHECKING:
    from peerline.engine.result_types import IssuerRatios
    from peerline_cli.sources import Source

commands = typer.Typer()
_PANEL = "Results"

Issuer = Annotated[str, typer.Argument(metavar="ISSUER")]
Period = Annotated[str, typer.Argument(parser=period_argument, metavar="PERIOD", help="2025, 2025Q3 or latest.")]
Periods = Annotated[
    list[str] | None,
    typer.Argument(parser=period_argument, metavar="[PERIOD]...", help="By default three years and any later quarter."),
]
Files = Annotated[list[Path] | None, typer.Option("--file", help="Calculate from files, with no server. Repeatable.")]


class SheetForm(StrEnum):
    markdown = "markdown"
    csv = "csv"


def _source(files: list[Path] | None, url: str, key: str | None, *defaults: str | None) -> "Source":
    from peerline_cli.files import Defaults
    from peerline_cli.sources import source

    return source(files, Defaults(*defaults), url, key)


def _documents(source: "Source", issuer: str, periods: list[str] | None) -> list["IssuerRatios"]:
    from peerline.reports.factsheet import usual_periods

    if not (periods := periods or usual_periods(source.periods(issuer))):
        raise CommandError(f"{issuer} has no statement")
    return [source.ratios(issuer, period) for period in periods]


@commands.command("issuer", rich_help_panel=_PANEL)
def issuer_ratios(
    issuer: Issuer,
    periods: Periods = None,
    files: Files = None,
    group: DefaultGroup = None,
    sector: DefaultSector = None,
    url: Url = DEFAULT_URL,
    key: ApiKey = None,
    language: Language = Lang.en,
) -> None:
    """Show one issuer's ratios, standing, covenants and disclosure gaps."""
    from peerline_cli.terminal.tables import print_ratios

    print_ratios(_documents(_source(files, url, key, issuer, group, sector), issuer, periods), language.code)


@commands.command(rich_help_panel=_PANEL)
def benchmark(
    group: str,
    sector: str,
    period: Period = "latest",
    files: Files = None,
    url: Url = DEFAULT_URL,
    key: ApiKey = None,
    language: Language = Lang.en,
) -> None:
    """Show one cohort's mean, SD and P10 to P90."""
    from peerline.catalogue.sectors import GROUPS, group_code
    from peerline_cli.terminal.tables import print_benchmark

    if not (code := group_code(group)):
        raise CommandError(f"unknown group {group!r}; the groups are {', '.join(GROUPS)}")
    print_benchmark(_source(files, url, key).benchmark(code, sector, period), language.code)


@commands.command(rich_help_panel=_PANEL)
def explain(
    issuer: Issuer,
    period: Period,
    ratio: Annotated[str, typer.Argument(help="Such as sec.dscr.")],
    files: Files = None,
    group: DefaultGroup = None,
    sector: DefaultSector = None,
    url: Url = DEFAULT_URL,
    key: ApiKey = None,
    language: Language = Lang.en,
    form: Format = Form.table,
) -> None:
    """Show a ratio's formula and every input, down to the filed figure."""
    from peerline_cli.terminal.text import print_json
    from peerline_cli.terminal.traces import print_explanation

    found = _source(files, url, key, issuer, group, sector).explain(issuer, period, ratio, language.code)
    print_json(found) if form == Form.json else print_explanation(found, language.code)


@commands.command(rich_help_panel=_PANEL)
def bridge(
    issuer: Issuer,
    period: Period = "latest",
    files: Files = None,
    group: DefaultGroup = None,
    sector: DefaultSector = None,
    url: Url = DEFAULT_URL,
    key: ApiKey = None,
    language: Language = Lang.en,
    form: Format = Form.table,
) -> None:
    """Show the way from reported to TRIS-adjusted debt, equity, EBITDA, interest and FFO."""
    from peerline_cli.terminal.text import print_json
    from peerline_cli.terminal.traces import print_bridge

    found = _source(files, url, key, issuer, group, sector).bridge(issuer, period, language.code)
    print_json(found) if form == Form.json else print_bridge(found, language.code)


@commands.command(rich_help_panel=_PANEL)
def factsheet(
    issuer: Issuer,
    periods: Periods = None,
    files: Files = None,
    group: DefaultGroup = None,
    sector: DefaultSector = None,
    url: Url = DEFAULT_URL,
    key: ApiKey = None,
    language: Language = Lang.en,
    form: Annotated[SheetForm, typer.Option("--format")] = SheetForm.markdown,
) -> None:
    """Write the SEC key-ratio table for a bond factsheet."""
    import sys

    from peerline.reports.factsheet import factsheet

    documents = _documents(_source(files, url, key, issuer, group, sector), issuer, periods)
    if form == SheetForm.csv:  # without the byte order mark, Excel garbles Thai
        sys.stdout.buffer.write(factsheet(documents, "csv", language.code).encode("utf-8-sig"))
    else:
        sys.stdout.buffer.write(factsheet(documents, "markdown", language.code).encode())
