"""Options that several commands share."""

import re
from enum import StrEnum
from pathlib import Path
from typing import Annotated, Literal

import typer

DEFAULT_URL = "http://127.0.0.1:8000"
DEFAULT_DATA = Path("peerline-data")


class CommandError(Exception):
    """Ends the command with this message and no traceback."""


class Lang(StrEnum):
    en = "en"
    th = "th"

    @property
    def code(self) -> Literal["en", "th"]:
        return "th" if self == Lang.th else "en"


class Form(StrEnum):
    table = "table"
    json = "json"


def period_argument(text: str) -> str:
    if text.lower() == "latest":
        return "latest"
    if not re.fullmatch(r"[0-9]{4}(Q[1-4])?", text.upper()):
        raise typer.BadParameter(f"{text!r} is not a year such as 2025, a quarter such as 2025Q3, or latest")
    return text.upper()


Url = Annotated[str, typer.Option(envvar="PEERLINE_URL", help="The server's address.")]
ApiKey = Annotated[str | None, typer.Option("--key", envvar="PEERLINE_API_KEY", help="An API key, if one is needed.")]
RedisUrl = Annotated[
    str | None, typer.Option("--redis", envvar="PEERLINE_REDIS_URL", metavar="URL", help="An outside Redis.")
]
Data = Annotated[Path, typer.Option(metavar="DIR", help="The folder of the embedded server.")]
DefaultIssuer = Annotated[str | None, typer.Option("--issuer", help="The issuer, where a file does not say.")]
DefaultGroup = Annotated[str | None, typer.Option("--group", help="The SEC group, where a file does not say.")]
DefaultSector = Annotated[str | None, typer.Option("--sector", help="The sector, where a file does not say.")]
Language = Annotated[Lang, typer.Option("--lang", help="The language of names and notes.")]
Format = Annotated[Form, typer.Option("--format", help="For people or for programs.")]
