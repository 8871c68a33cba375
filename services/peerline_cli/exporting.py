"""Gets an export from a server, or makes the same one from files."""

import sys
from collections.abc import Sequence
from pathlib import Path

from peerline_cli.client import Server, path_of
from peerline_cli.commands.options import CommandError


def from_server(url: str, key: str | None, cohort: dict[str, str], query: dict[str, str]) -> bytes:
    reply = Server(url, key).request("GET", path_of("benchmarks", *cohort.values(), "export"), params=query)
    if "content-disposition" not in reply.headers:
        raise CommandError("the server did not answer with a file; is it Peerline?")
    return reply.content


def from_files(files: Sequence[Path], arguments: dict[str, str]) -> bytes:
    # Here, so that asking a server does not wait for the calculation to load.
    from peerline.reports.export.offline import Order
    from peerline_cli.files import Defaults, load

    try:
        order = Order.of(arguments)
    except ValueError as error:
        raise CommandError(str(error)) from None
    entries, report = load(files, Defaults())
    if report.failed:
        raise CommandError(f"{report.summary()}; nothing was exported, since the table would lack a filing")
    if content := order.file_from(entries):
        return content
    cohort = f"group {order.group} and sector {order.sector}"
    raise CommandError(f"no issuer of {cohort} that matches the options has a statement for {order.period}")


def save(content: bytes, output: Path | None) -> None:
    if output is None or str(output) == "-":
        sys.stdout.buffer.write(content)
        return
    try:
        output.write_bytes(content)
    except OSError as error:
        raise CommandError(f"cannot write {output}: {error.strerror}") from None
