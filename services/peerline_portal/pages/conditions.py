"""A screen's `where` as rows of a form, and back, so that people who write no formulas need not see one. No I/O."""

import re
from contextlib import suppress
from dataclasses import dataclass
from typing import Literal, NamedTuple, Self

from peerline_portal.pages.forms import typed_number
from peerline_portal.pages.measures import OFFERED

Join = Literal["and", "or"]

COMPARISONS = (">", ">=", "<", "<=")

_SIMPLE = re.compile(r"(?P<measure>[^<>]+?)\s*(?P<comparison>[<>]=?)\s*(?P<limit>-?[0-9]+(\.[0-9]+)?)")


class Row(NamedTuple):
    measure: str = ""
    comparison: str = ">"
    limit: str = ""

    def written(self) -> str:
        """A limit that is no number goes in as it is, so that the screen's own error points at it."""
        limit = self.limit.strip().removesuffix("%")
        with suppress(ValueError):
            limit = f"{typed_number(limit):.10f}".rstrip("0").rstrip(".")
        return f"{self.measure} {self.comparison} {limit}".strip()


def _split(text: str, word: Join) -> list[str]:
    """At each such word outside brackets."""
    parts, start, depth = [], 0, 0
    for token in re.finditer(rf"[()]|(?<![\w.]){word}(?![\w.])", text, re.IGNORECASE):
        depth += {"(": 1, ")": -1}.get(token[0], 0)
        if not depth and token[0] != ")":
            parts.append(text[start : token.start()].strip())
            start = token.end()
    return [*parts, text[start:].strip()]


@dataclass(frozen=True, slots=True)
class Conditions:
    """`own` is whatever the rows cannot say."""

    rows: list[Row]
    join: Join
    own: str

    @classmethod
    def read(cls, where: str) -> Self:
        join: Join = "or" if len(_split(where, "or")) > 1 else "and"
        rows, rest = [], []
        for part in _split(where, join):
            if (simple := _SIMPLE.fullmatch(part)) and simple["measure"] in OFFERED:
                rows.append(Row(simple["measure"], simple["comparison"], simple["limit"]))
            else:
                rest.append(part)
        return cls(rows, join, f" {join} ".join(rest))

    def written(self) -> str:
        parts, own = [row.written() for row in self.rows if row.measure], self.own.strip()
        if own:
            parts.append(f"({own})" if parts and self.join == "and" and len(_split(own, "or")) > 1 else own)
        return f" {self.join} ".join(parts)
