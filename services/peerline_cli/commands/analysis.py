"""The commands for an analyst's questions, from a server or, with --file, from files."""

from enum import StrEnum
from typing import Annotated

import typer

from peerline_cli.commands.asking import PANEL, AsOf, Directory, Files, Issuer, KnownAt, Output, Period, form_of, save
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
)
from peerline_cli.sources import Origin, source

commands = typer.Typer()


class ScreenForm(StrEnum):
    table = "table"
    json = "json"
    csv = "csv"
    xlsx = "xlsx"


class Show(StrEnum):
    passed = "passed"
    undecided = "undecided"
    both = "both"


class WatchForm(StrEnum):
    table = "table"
    json = "json"
    atom = "atom"


@commands.command(rich_help_panel=PANEL)
def summary(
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
    """Is this issuer sound? Its flags, key ratios against last year and its peers, and its covenants."""
    from peerline_cli.terminal.analysis import print_summary
    from peerline_cli.terminal.text import print_json

    with source(Origin(files, directory, url, key, as_of, known_at, language.code), issuer, group, sector) as results:
        found = results.summary(issuer, period)
    print_json(found) if form == Form.json else print_summary(found, language.code)


@commands.command(rich_help_panel=PANEL)
def screen(
    period: Period = "latest",
    where: Annotated[str | None, typer.Option(help="Such as 'sec.icr < 2 and cash < debt_due'.")] = None,
    column: Annotated[list[str] | None, typer.Option(help="A ratio's id or a formula. Repeatable.")] = None,
    sort: Annotated[str | None, typer.Option(help="As a column; with - in front, the highest first.")] = None,
    group: Annotated[str, typer.Option(help="The SEC group.")] = "general",
    sector: Annotated[str, typer.Option(help="A sector, an industry or ALL.")] = "ALL",
    issuer: Annotated[list[str] | None, typer.Option(help="Only these, repeated or separated by commas.")] = None,
    currency: Annotated[str | None, typer.Option(help="That of the amounts which are compared and pooled.")] = None,
    show: Annotated[Show, typer.Option(help="Which rows to list.")] = Show.passed,
    output: Output = None,
    form: Annotated[
        ScreenForm | None, typer.Option("--format", help="By default as --output ends, else table.")
    ] = None,
    files: Files = None,
    directory: Directory = None,
    url: Url = DEFAULT_URL,
    key: ApiKey = None,
    as_of: AsOf = None,
    known_at: KnownAt = None,
    language: Language = Lang.en,
) -> None:
    """Who is at risk? The issuers that meet a condition over ratios and your own formulas."""
    from peerline_cli.terminal.analysis import print_screen
    from peerline_cli.terminal.text import as_json

    form = form_of(form, output, ScreenForm.csv if output else ScreenForm.table, files)
    if output and form == ScreenForm.table:
        raise CommandError("--output takes csv, xlsx or json, and not a table")
    query = {"period": period, "group": group, "sector": sector, "issuer": issuer or [], "where": where}
    query |= {"column": column or [], "sort": sort, "currency": currency, "show": show.value}
    with source(Origin(files, directory, url, key, as_of, known_at, language.code)) as results:
        if form == ScreenForm.table:
            print_screen(results.screen(query), language.code)
        elif form == ScreenForm.json:
            save(as_json(results.screen(query)), output)
        else:
            save(results.screen_file(query, "xlsx" if form == ScreenForm.xlsx else "csv"), output)


@commands.command(rich_help_panel=PANEL)
def what_if(
    issuer: Issuer,
    period: Period = "latest",
    borrow: Annotated[float, typer.Option(help="New long-term debt, in whole units of the currency: 2e9.")] = 0,
    repay: Annotated[float, typer.Option(help="The part of it that retires debt due within a year.")] = 0,
    rate: Annotated[float, typer.Option(help="Per cent a year, on --borrow less --repay.")] = 0,
    earnings: Annotated[float, typer.Option(help="A change, in per cent of the size of EBITDA.")] = 0,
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
    """Can it carry this new bond? Ratios and covenants before and after, and how much it could borrow."""
    from peerline_cli.terminal.analysis import print_what_if
    from peerline_cli.terminal.text import print_json

    with source(Origin(files, directory, url, key, as_of, known_at, language.code), issuer, group, sector) as results:
        found = results.what_if(issuer, period, {"borrow": borrow, "repay": repay, "rate": rate, "earnings": earnings})
    print_json(found) if form == Form.json else print_what_if(found, language.code)


@commands.command(rich_help_panel=PANEL)
def watch(
    issuers: Annotated[list[str], typer.Argument(metavar="ISSUER...")],
    limit: Annotated[int, typer.Option(min=1, help="How many to show.")] = 100,
    files: Files = None,
    directory: Directory = None,
    url: Url = DEFAULT_URL,
    key: ApiKey = None,
    as_of: AsOf = None,
    known_at: KnownAt = None,
    language: Language = Lang.en,
    form: Annotated[WatchForm, typer.Option("--format")] = WatchForm.table,
) -> None:
    """What changed for these issuers? Filings, corrections, flags, breaches and cures, the newest first."""
    from peerline_cli.terminal.analysis import print_watch
    from peerline_cli.terminal.text import print_json

    with source(Origin(files, directory, url, key, as_of, known_at, language.code)) as results:
        if form == WatchForm.atom:
            save(results.feed(issuers, limit), None)
            return
        found = results.watch(issuers, limit)
    print_json(found) if form == WatchForm.json else print_watch(found, language.code)
