"""Sends files to a server. They are read here, so that a large one goes in parts and a retry repeats only one part."""

import json
import sys
import time
from collections.abc import Sequence
from pathlib import Path

from rich.console import Console
from rich.progress import BarColumn, MofNCompleteColumn, Progress, TextColumn

from peerline.catalogue.wording import printable
from peerline.filings.drafts import Draft
from peerline.filings.entries import Clock
from peerline.filings.receipts import Receipt, examine
from peerline_cli.client import Server
from peerline_cli.commands.options import CommandError
from peerline_cli.files import Defaults, Report

_BATCH = 500


def _as_in_the_file(receipt: Receipt, draft: Draft) -> Receipt:
    """The server knows only a filing's place in the batch, and nothing of what the reader doubted."""
    place = receipt["place"] if draft.fields.get("origin") else draft.place
    errors = [place + error.removeprefix(receipt["place"]) for error in receipt["errors"]]
    return {**receipt, "place": place, "errors": errors, "warnings": draft.warnings + receipt["warnings"]}


def send(server: Server, drafts: Sequence[Draft]) -> list[Receipt]:
    answers = iter(())
    if readable := [draft.fields for draft in drafts if not draft.errors]:
        # The standard encoder keeps NaN for the server to refuse; orjson would turn it into "not stated".
        body = json.dumps(readable, separators=(",", ":"))
        reply = server.json(
            "POST", "/v1/filings", (409, 422), content=body, headers={"Content-Type": "application/json"}
        )
        if not isinstance(reply, dict) or len(reply.get("receipts", ())) != len(readable):
            raise CommandError("the server did not give a receipt for each filing; is it Peerline?")
        answers = iter(reply["receipts"])
    return [examine(d, {}, Clock()).receipt if d.errors else _as_in_the_file(next(answers), d) for d in drafts]


def push(server: Server, paths: Sequence[Path], defaults: Defaults, report: Report) -> list[Receipt]:
    receipts: list[Receipt] = []
    columns = TextColumn("{task.description}", markup=False), BarColumn(), MofNCompleteColumn()
    with Progress(*columns, console=Console(stderr=True), transient=True, disable=not sys.stderr.isatty()) as progress:
        for path in paths:
            drafts = report.drafts(path, defaults)
            task = progress.add_task(printable(path.name), total=len(drafts))
            for start in range(0, len(drafts), _BATCH):
                try:
                    answered = send(server, drafts[start : start + _BATCH])
                except CommandError as error:
                    raise CommandError(f"{error}\nSo far: {report.summary()}. Sending it all again is safe.") from None
                report.add(path, answered)
                receipts += answered
                progress.advance(task, len(answered))
    report.close()
    return receipts


def wait_until_caught_up(server: Server, patience: float) -> None:
    """Gives up only when the backlog has not moved for that long."""
    backlog, moved_at = None, time.monotonic()
    while not (status := server.json("GET", "/v1/status"))["caught_up"]:
        if status["backlog"] != backlog:
            backlog, moved_at = status["backlog"], time.monotonic()
        if time.monotonic() - moved_at > patience:
            raise CommandError("the filings are stored, but the workers are not catching up; see /v1/status")
        time.sleep(0.05)
