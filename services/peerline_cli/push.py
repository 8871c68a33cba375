"""Sends files to a server. They are read here, so that a large one goes in parts and a retry repeats only one part."""

import json
import math
import sys
import time
from collections.abc import Sequence
from pathlib import Path

from rich.console import Console
from rich.progress import BarColumn, MofNCompleteColumn, Progress, TextColumn

from peerline.catalogue.wording import Language, in_language, printable
from peerline.filings.drafts import Draft
from peerline.filings.entries import Clock
from peerline.filings.receipts import Receipt, examine, translated
from peerline_cli.client import Server, TooLargeError
from peerline_cli.commands.options import CommandError
from peerline_cli.files import Defaults, Report

_BATCH = 500
_JSON = {"Content-Type": "application/json"}


def _as_in_the_file(receipt: Receipt, draft: Draft, language: Language) -> Receipt:
    """The server knows only a filing's place in the batch, and nothing of what the reader doubted."""
    place = receipt["place"] if draft.fields.get("origin") else draft.place
    errors = [place + error.removeprefix(receipt["place"]) for error in receipt["errors"]]
    warnings = [in_language(warning, language) for warning in draft.warnings] + receipt["warnings"]
    return {**receipt, "place": place, "errors": errors, "warnings": list(dict.fromkeys(warnings))}


class Sender:
    def __init__(self, server: Server, language: Language = "en", dry_run: bool = False) -> None:
        self._server, self._language = server, language
        self._query = ({"lang": language} if language != "en" else {}) | ({"dry_run": "true"} if dry_run else {})
        self._too_large = math.inf  # the smallest body that has been refused for its size

    def _post(self, drafts: Sequence[Draft]) -> list[Receipt]:
        # The standard encoder keeps NaN for the server to refuse; orjson would turn it into "not stated".
        body = json.dumps([draft.fields for draft in drafts], separators=(",", ":"))
        if len(body) < self._too_large or len(drafts) == 1:
            try:
                reply = self._server.json(
                    "POST", "/v1/filings", (409, 422), content=body, headers=_JSON, params=self._query
                )
            except TooLargeError as error:
                self._too_large = min(self._too_large, len(body))
                if len(drafts) == 1:
                    return [self._refused(drafts[0], f"it is too large to send by itself: {error}")]
            else:
                if not isinstance(reply, dict) or len(reply.get("receipts", ())) != len(drafts):
                    raise CommandError("the server did not give a receipt for each filing; is it Peerline?")
                return [_as_in_the_file(*pair, self._language) for pair in zip(reply["receipts"], drafts, strict=True)]
        return self._post(drafts[: len(drafts) // 2]) + self._post(drafts[len(drafts) // 2 :])

    def _refused(self, draft: Draft, *causes: str) -> Receipt:
        draft.errors += causes
        return translated(examine(draft, {}, Clock()).receipt, self._language)

    def send(self, drafts: Sequence[Draft]) -> list[Receipt]:
        unreadable = {at: self._refused(draft) for at, draft in enumerate(drafts) if draft.errors}
        readable = [draft for draft in drafts if not draft.errors]
        answers = iter(self._post(readable) if readable else ())
        return [unreadable.get(at) or next(answers) for at in range(len(drafts))]


def push(sender: Sender, paths: Sequence[Path], defaults: Defaults, report: Report) -> list[Receipt]:
    receipts: list[Receipt] = []
    columns = TextColumn("{task.description}", markup=False), BarColumn(), MofNCompleteColumn()
    with Progress(*columns, console=Console(stderr=True), transient=True, disable=not sys.stderr.isatty()) as progress:
        for path, drafts in report.read(paths, defaults):
            task = progress.add_task(printable(path.name), total=len(drafts))
            for start in range(0, len(drafts), _BATCH):
                try:
                    answered = sender.send(drafts[start : start + _BATCH])
                except CommandError as error:
                    report.close()
                    raise CommandError(f"{error}\nSo far: {report.summary()}. Sending it all again is safe.") from None
                report.add(path, answered)
                receipts += answered
                progress.advance(task, len(answered))
            progress.remove_task(task)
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
