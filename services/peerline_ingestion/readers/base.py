"""What every reader takes and gives."""

from dataclasses import dataclass, field
from typing import Any

MAX_BODY_BYTES = 128 * 2**20
MAX_UNPACKED_BYTES = 512 * 2**20
MAX_ARCHIVE_MEMBERS = 5_000
MAX_ARCHIVE_NESTING = 3
MAX_ROWS = 250_000
MAX_COLUMNS = 16_384
MAX_JSON_NESTING = 32
MAX_JSON_VALUES = 15_000_000


class UnreadableError(Exception):
    """The file as a whole cannot be read. The message names the place, the cause and, where there is one, the fix."""


class TooLargeError(UnreadableError):
    """The file is past one of the stated limits."""


@dataclass(slots=True)
class Draft:
    """One filing as a reader found it, not yet validated.

    `fields` is the filing in its JSON form (plain dicts, lists, strings and numbers; ISO dates). It leaves out what the
    file does not say, such as the issuer or sector: intake fills those from the defaults and the issuer directory.
    """

    fields: dict[str, Any]
    place: str  # where it stands in the file, such as "row 12"; every error is prefixed with it
    warnings: list[str] = field(default_factory=list)
    errors: list[str] = field(default_factory=list)  # each "field: cause"; any error refuses this filing alone
    unread: list[str] = field(default_factory=list)  # lines that were passed over, for `peerline inspect`
    # The file's own name for the issuer (a CIK, a trading symbol), used only if the sender gives none.
    suggested_issuer: str | None = None


# A cell as a spreadsheet holds it: str, float, int, bool, date, datetime or time. An empty cell is "".
Cell = Any


@dataclass(frozen=True, slots=True)
class Sheet:
    name: str
    rows: list[list[Cell]]  # rows[0][0] is cell A1
    hidden: bool = False
