"""The store's stamp: its format, and the rules by which its results were calculated."""

import re
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cache
from hashlib import sha256
from pathlib import Path

import peerline
from peerline.catalogue import RATIOS
from peerline.filings.entries import FORMAT_VERSION
from peerline.store import keys

# An upgrade's stages. In the first, stored results have another release's layout, and workers must keep off them.
CONVERTING, CALCULATING = "converting", "calculating"

_CALCULATION = ("catalogue", "filings", "engine", "benchmarks", "live")


@cache
def own_rules() -> str:
    """A hash of all the code that results depend on. Unlike a version number, nobody can forget to change it."""
    root, content = Path(peerline.__file__).parent, sha256()
    for file in sorted(file for package in _CALCULATION for file in (root / package).rglob("*")):
        if file.suffix in (".py", ".toml"):
            content.update(file.read_bytes().replace(b"\r\n", b"\n"))
    return content.hexdigest()[:16]


def own_fields() -> tuple[str | int, ...]:
    return "format", FORMAT_VERSION, "ratios", ",".join(RATIOS), "rules", own_rules()


@dataclass(frozen=True, slots=True)
class Stamp:
    format: int = FORMAT_VERSION
    partitions: int = 0
    is_own: bool = True  # whether its format and rules are this release's
    generation: int = 0  # how many times a release has taken the store over
    stage: str = ""  # of an upgrade, if one is under way
    epoch: int = 0  # that the upgrade's results carry
    reached: str = ""  # the last issuer that it has had calculated

    @classmethod
    def of(cls, stored: Mapping[bytes, bytes]) -> "Stamp":
        fields = {name.decode(errors="replace"): value.decode(errors="replace") for name, value in stored.items()}

        def number(name: str) -> int:
            return int(fields[name]) if re.fullmatch("[0-9]{1,12}", fields.get(name, "")) else 0

        own = own_fields()
        is_own = all(fields.get(str(name)) == str(value) for name, value in zip(own[::2], own[1::2], strict=True))
        stage, reached = fields.get("stage", ""), fields.get("reached", "")
        return cls(
            number("format"), number("partitions"), is_own, number("generation"), stage, number("epoch"), reached
        )

    def objection(self, partitions: int) -> str | None:
        """Why this release must not touch the store. `partitions` is the number that it was told to expect, if any."""
        if self.format > FORMAT_VERSION:
            return (
                f"the store has format {self.format} and was written by a newer release; "
                f"this one reads format {FORMAT_VERSION}. Nothing was changed: upgrade Peerline"
            )
        if not self.format or not self.partitions:
            return f"the store's stamp, {keys.META}, is damaged. Nothing was changed"
        if partitions and partitions != self.partitions:
            return (
                f"the store has {self.partitions} partitions, not {partitions}; "
                "to change that, restore a backup into a new store"
            )
        return None
