"""What every reader takes and gives."""

from dataclasses import dataclass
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


# A cell as a spreadsheet holds it: str, float, int, bool, date, datetime or time. An empty cell is "".
Cell = Any


@dataclass(frozen=True, slots=True)
class Sheet:
    name: str
    rows: list[list[Cell]]  # rows[0][0] is cell A1
    hidden: bool = False
