"""A filing on its way from a reader to its receipt."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import Any

from typing_extensions import TypedDict

from peerline.catalogue.wording import in_language
from peerline.filings.filing import MAX_DOUBTS


class ShownLine(TypedDict):
    label: str
    place: str
    amounts: list[float | None]
    """One for each column, as printed."""
    meaning: str | None
    items: list[str]
    """The items that it went into."""
    adds_up: bool | None
    """Null unless it is a subtotal."""


class ShownStatement(TypedDict):
    """A statement as it was printed, with what each line was taken to mean."""

    title: str
    columns: list[str]
    lines: list[ShownLine]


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
    statements: list[ShownStatement] = field(default_factory=list)

    def doubt(self, text: str, items: Iterable[str] = (), body: dict[str, Any] | None = None) -> None:
        """Warns, and keeps the warning with the filing or with `body`, one of its comparatives."""
        if text not in self.warnings:
            self.warnings.append(text)
        doubt = {"text": text[:2000], "items": list(items)}
        if (thai := in_language(text, "th")) != text:
            doubt["text_th"] = thai[:2000]
        kept = (self.fields if body is None else body).setdefault("doubts", [])
        if len(kept) == MAX_DOUBTS:
            kept[-1]["items"] = []  # with no room for more, the last one stands for every figure
        elif doubt not in kept:
            kept.append(doubt)
