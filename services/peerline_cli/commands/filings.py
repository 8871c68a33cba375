"""The commands that take files."""

from pathlib import Path
from typing import Annotated

import typer

from peerline_cli.commands.options import (
    DEFAULT_URL,
    ApiKey,
    CommandError,
    DefaultGroup,
    DefaultIssuer,
    DefaultSector,
    Form,
    Format,
    Lang,
    Language,
    Url,
)

commands = typer.Typer()
_PANEL = "Filings"

Files = Annotated[list[Path], typer.Argument(metavar="FILE...", help="Files or folders; - is standard input.")]
Supplement = Annotated[
    bool, typer.Option("--supplement", help="Lay the figures over the statement in force, and replace nothing.")
]
Reason = Annotated[str | None, typer.Option(help="Why they are sent, where a file does not say.")]
DryRun = Annotated[bool, typer.Option("--dry-run", help="Show what it would do, and change nothing.")]


@commands.command(rich_help_panel=_PANEL)
def push(
    files: Files,
    url: Url = DEFAULT_URL,
    key: ApiKey = None,
    issuer: DefaultIssuer = None,
    group: DefaultGroup = None,
    sector: DefaultSector = None,
    supplement: Supplement = False,
    reason: Reason = None,
    dry_run: DryRun = False,
    wait: Annotated[bool, typer.Option("--wait", help="Return once the filings are in the benchmarks.")] = False,
    retry_for: Annotated[float, typer.Option(min=0, help="Seconds to keep trying a busy or absent server.")] = 30,
    language: Language = Lang.en,
    form: Format = Form.table,
) -> None:
    """Send files to a server. Exits with 1 if any filing is refused; the others are kept."""
    from peerline.filings.receipts import tally
    from peerline_cli import push as pushing
    from peerline_cli.client import Server
    from peerline_cli.files import Defaults, Report
    from peerline_cli.terminal.text import print_json

    server, report = Server(url, key, retry_for), Report(language.code)
    sender = pushing.Sender(server, language.code, dry_run)
    receipts = pushing.push(sender, files, Defaults(issuer, group, sector, supplement, reason), report)
    if form == Form.json:
        print_json(tally(receipts))
    else:
        print(report.summary() + ("; a dry run, so nothing was stored" if dry_run else ""))
    if wait and not dry_run:
        pushing.wait_until_caught_up(server, max(retry_for, 10))
    raise typer.Exit(report.failed)


@commands.command(rich_help_panel=_PANEL)
def inspect(
    file: Path,
    issuer: DefaultIssuer = None,
    group: DefaultGroup = None,
    sector: DefaultSector = None,
    language: Language = Lang.en,
) -> None:
    """Show what is read from where in a file, and what is not understood."""
    from peerline_cli.terminal.inspect_file import inspect_file

    raise typer.Exit(not inspect_file(file, issuer, group, sector, language=language.code))


@commands.command(rich_help_panel=_PANEL)
def template(
    file: Annotated[Path, typer.Argument(help="Ends in .csv or .xlsx.")] = Path("filings.csv"),
    group: Annotated[str | None, typer.Option(help="Only the columns that this group needs.")] = None,
    language: Language = Lang.en,
) -> None:
    """Write a table to fill in."""
    from peerline.reports.template import write_template

    if file.exists():
        raise CommandError(f"{file} exists already; name another file")
    try:
        write_template(file, group, language.code)
    except (ValueError, OSError) as error:
        raise CommandError(f"{file}: {error}") from None
    print(f"Wrote {file}. Fill in one filing a row, then check it with `peerline inspect`.")


@commands.command(rich_help_panel=_PANEL)
def directory(file: Path, url: Url = DEFAULT_URL, key: ApiKey = None, language: Language = Lang.en) -> None:
    """Load issuers' names, groups, sectors, aliases and year ends, so that their files need only --issuer."""
    import sys

    from peerline.catalogue.wording import printable
    from peerline_cli.client import Server
    from peerline_cli.files import read_listings

    listings = [listing.model_dump(exclude_unset=True) for listing in read_listings(file)]
    query = {"lang": "th"} if language == Lang.th else {}
    loaded = Server(url, key, 10).json("POST", "/v1/directory", json=listings, params=query)
    for warning in loaded.get("warnings", ()):
        print(printable(f"warning: {warning}"), file=sys.stderr)
    moved = f"; filings moved from an alias to its issuer: {loaded['moved']:,}" if "moved" in loaded else ""
    print(f"{loaded['issuers']:,} issuers loaded{moved}")


@commands.command(rich_help_panel=_PANEL)
def withdraw(
    issuer: str,
    filing_id: str,
    url: Url = DEFAULT_URL,
    key: ApiKey = None,
    dry_run: DryRun = False,
    language: Language = Lang.en,
    form: Format = Form.table,
) -> None:
    """Stop a filing from counting, for good, and show what counts instead. It stays readable."""
    from peerline_cli.client import Server, path_of
    from peerline_cli.terminal.text import print_json
    from peerline_cli.terminal.withdrawal import print_withdrawal

    server, path = Server(url, key, 10), path_of("issuers", issuer, "filings", filing_id)
    preview = server.json("DELETE", path, params={"dry_run": "true"})
    done = {} if dry_run else server.json("DELETE", path)
    if form == Form.json:
        print_json(preview | done)
    else:
        print_withdrawal(preview, not dry_run, language.code)
