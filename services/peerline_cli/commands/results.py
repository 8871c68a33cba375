"""The commands that show results, from a server or, with --file, from files."""

from enum import StrEnum
from typing import TYPE_CHECKING, Annotated

import typer

from peerline_cli.commands.asking import PANEL, AsOf, Directory, Files, Issuer, KnownAt, Period, SameAs, save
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
from peerline_cli.sources import Origin, Source, source

if TYPE_CHECKING:
    from peerline.engine.result_types import IssuerRatios

commands = typer.Typer()

Periods = Annotated[
    list[str] | None,
    typer.Argument(parser=period_argument, metavar="[PERIOD]...", help="By default three years and any later quarter."),
]


class SheetForm(StrEnum):
    markdown = "markdown"
    csv = "csv"


def _documents(results: Source, issuer: str, periods: list[str] | None) -> list["IssuerRatios"]:
    from peerline.reports.factsheet import usual_periods

    if not (periods := periods or usual_periods(results.periods(issuer))):
        raise CommandError(f"{issuer} has no statement")
    return [results.ratios(issuer, period) for period in periods]


@commands.command("issuer", rich_help_panel=PANEL)
def issuer_ratios(
    issuer: Issuer,
    periods: Periods = None,
    group: DefaultGroup = None,
    sector: DefaultSector = None,
    files: Files = None,
    directory: Directory = None,
    url: Url = DEFAULT_URL,
    key: ApiKey = None,
    as_of: AsOf = None,
    known_at: KnownAt = None,
    language: Language = Lang.en,
) -> None:
    """Show one issuer's flags, ratios, standing, covenants and disclosure gaps."""
    from peerline_cli.terminal.tables import print_ratios

    with source(Origin(files, directory, url, key, as_of, known_at, language.code), issuer, group, sector) as results:
        documents = _documents(results, issuer, periods)
    print_ratios(documents, language.code)


@commands.command(rich_help_panel=PANEL)
def benchmark(
    group: str,
    sector: str,
    period: Period = "latest",
    same_as: SameAs = None,
    files: Files = None,
    directory: Directory = None,
    url: Url = DEFAULT_URL,
    key: ApiKey = None,
    as_of: AsOf = None,
    known_at: KnownAt = None,
    language: Language = Lang.en,
) -> None:
    """Show one cohort's mean, SD and P10 to P90."""
    from peerline.catalogue.sectors import GROUPS, group_code
    from peerline_cli.terminal.tables import print_benchmark

    if not (code := group_code(group)):
        raise CommandError(f"unknown group {group!r}; the groups are {', '.join(GROUPS)}")
    with source(Origin(files, directory, url, key, as_of, known_at, language.code)) as results:
        found = results.benchmark(code, sector, period, same_as or ())
    print_benchmark(found, language.code)


@commands.command(rich_help_panel=PANEL)
def explain(
    issuer: Issuer,
    period: Period,
    ratio: Annotated[str, typer.Argument(help="Such as sec.dscr.")],
    group: DefaultGroup = None,
    sector: DefaultSector = None,
    files: Files = None,
    directory: Directory = None,
    url: Url = DEFAULT_URL,
    key: ApiKey = None,
    as_of: AsOf = None,
    known_at: KnownAt = None,
    language: Language = Lang.en,
    form: Format = Form.table,
) -> None:
    """Show a ratio's formula and every input, down to the filed figure."""
    from peerline_cli.terminal.text import print_json
    from peerline_cli.terminal.traces import print_explanation

    with source(Origin(files, directory, url, key, as_of, known_at, language.code), issuer, group, sector) as results:
        found = results.explain(issuer, period, ratio)
    print_json(found) if form == Form.json else print_explanation(found, language.code)


@commands.command(rich_help_panel=PANEL)
def bridge(
    issuer: Issuer,
    period: Period = "latest",
    group: DefaultGroup = None,
    sector: DefaultSector = None,
    files: Files = None,
    directory: Directory = None,
    url: Url = DEFAULT_URL,
    key: ApiKey = None,
    as_of: AsOf = None,
    known_at: KnownAt = None,
    language: Language = Lang.en,
    form: Format = Form.table,
) -> None:
    """Show the way from reported to TRIS-adjusted debt, equity, EBITDA, interest and FFO."""
    from peerline_cli.terminal.text import print_json
    from peerline_cli.terminal.traces import print_bridge

    with source(Origin(files, directory, url, key, as_of, known_at, language.code), issuer, group, sector) as results:
        found = results.bridge(issuer, period)
    print_json(found) if form == Form.json else print_bridge(found, language.code)


@commands.command(rich_help_panel=PANEL)
def factsheet(
    issuer: Issuer,
    periods: Periods = None,
    group: DefaultGroup = None,
    sector: DefaultSector = None,
    files: Files = None,
    directory: Directory = None,
    url: Url = DEFAULT_URL,
    key: ApiKey = None,
    as_of: AsOf = None,
    known_at: KnownAt = None,
    language: Language = Lang.en,
    form: Annotated[SheetForm, typer.Option("--format")] = SheetForm.markdown,
) -> None:
    """Write the SEC key-ratio table for a bond factsheet."""
    from peerline.reports.factsheet import factsheet

    with source(Origin(files, directory, url, key, as_of, known_at, language.code), issuer, group, sector) as results:
        documents = _documents(results, issuer, periods)
    if form == SheetForm.csv:  # without the byte order mark, Excel garbles Thai
        save(factsheet(documents, "csv", language.code).encode("utf-8-sig"), None)
    else:
        save(factsheet(documents, "markdown", language.code).encode(), None)
