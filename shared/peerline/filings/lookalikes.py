"""Notices two issuer ids that look like one company, which a benchmark would count twice. No I/O."""

import re
from functools import lru_cache
from typing import NamedTuple

from peerline.catalogue.wording import Said
from peerline.filings.entries import Entry

# SET:MALI, MALI.BK, MALI TB, MALI-R; and a number with zeros in front.
_DECORATION = re.compile(r"^[A-Z]+:\s*|^(?:CIK)?0+(?=[0-9]+$)|(?:\.[A-Z]{1,3}|[ :]TB(?: EQUITY)?|-[FR])$")
_LEGAL_FORM = re.compile(
    r"\b(?:the|public|company|limited|pcl|plc|co|ltd|inc|incorporated|corp|corporation)\b|บริษัท|จำกัด|มหาชน|บมจ"
)
_PUNCTUATION = re.compile(r"[\s.,()&'’\"-]+")


class Look(NamedTuple):
    """How an issuer appears in a filing. Its group's sector ALL holds all its cohorts."""

    issuer: str
    group: str
    name: str  # without its legal form; empty if there is none

    @property
    def marks(self) -> list[str]:
        return [f"{self.group} id {stem(self.issuer)}", *([f"{self.group} name {self.name}"] if self.name else ())]


@lru_cache(maxsize=16384)
def stem(issuer: str) -> str:
    """An id without its market."""
    return _DECORATION.sub("", issuer) or issuer


@lru_cache(maxsize=16384)
def _look(issuer: str, group: str, name: str) -> Look:
    return Look(issuer, group, _PUNCTUATION.sub("", _LEGAL_FORM.sub("", name.casefold())))


def look_of(entry: Entry) -> Look | None:
    filing = entry.filing
    return (
        _look(entry.issuer, filing["group"], filing.get("name", "")) if filing and "supplement" not in filing else None
    )


def lookalike_warnings(look: Look, holders: dict[str, Look]) -> list[Said]:
    """`holders` has the first issuer that showed each mark, and gains this one's."""
    others = [holders.setdefault(mark, look) for mark in look.marks]
    # Two markets may use one symbol, and then the names differ.
    alike = [each.issuer for each in others if each.issuer != look.issuer and each.name in ("", look.name or each.name)]
    return [
        Said(
            f"issuer: {look.issuer} and {other} look like one company, which benchmarks would count twice; "
            f"if they are, list {look.issuer} among the aliases of {other} in the directory",
            f"issuer: {look.issuer} กับ {other} น่าจะเป็นบริษัทเดียวกัน ซึ่งจะถูกนับซ้ำในค่ากลาง "
            f"หากใช่ ให้ระบุ {look.issuer} ใน aliases ของ {other} ในรายชื่อผู้ออก",
        )
        for other in dict.fromkeys(alike)
    ]
