"""A filing on its way from a reader to its receipt."""

from dataclasses import dataclass, field
from typing import Any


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
