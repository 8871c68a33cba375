"""What `concepts.toml` says of a concept, and the figures that its formulas give."""

import re
import tomllib
from collections.abc import Mapping
from dataclasses import dataclass
from functools import lru_cache
from importlib.resources import files
from typing import Any, NamedTuple

from peerline.readers.statements.xbrl.facts import local


class Term(NamedTuple):
    sign: int
    names: tuple[str, ...]  # the first that is tagged
    optional: bool


class Figure(NamedTuple):
    value: float | None  # None if it rests on a fact that cannot be trusted
    source: str


Formula = tuple[Term, ...]
# Tried in turn; of the formulas in one step, the largest is taken.
Rule = list[list[Formula]]


@dataclass(frozen=True, slots=True)
class Taxonomy:
    prefix: str
    rules: dict[str, Rule]
    parts: dict[str, list[list[str]]]
    concepts: frozenset[str]  # all that a figure can come from

    def figures(self, values: Mapping[str, float | None]) -> dict[str, Figure]:
        known = {concept: Figure(values[concept], concept) for concept in self.concepts & values.keys()}
        for name, rule in self.rules.items():
            for step in rule:
                if found := [figure for formula in step if (figure := _worked_out(formula, known))]:
                    known[name] = max(found, key=lambda figure: (figure.value is None, abs(figure.value or 0)))
                    break
        return {name: known[name] for name in self.rules if name in known}


def _worked_out(formula: Formula, known: dict[str, Figure]) -> Figure | None:
    value: float | None = 0
    source = ""
    for term in formula:
        if found := next((known[name] for name in term.names if name in known), None):
            value = None if value is None or found.value is None else value + term.sign * found.value
            text = f"({found.source})" if term.sign < 0 and " " in found.source else found.source
            source += f" {'+' if term.sign > 0 else '-'} {text}" if term.sign else ""
        elif not term.optional:
            return None
    return Figure(value, source.removeprefix(" + ").strip()) if source else None


def _qualified(name: str, prefix: str) -> str:
    return name if ":" in name or name.islower() else f"{prefix}:{name}"


def _formula(text: str, prefix: str) -> Formula:
    return tuple(
        Term({"-": -1, "&": 0}.get(sign, 1), tuple(_qualified(name, prefix) for name in names.split("|")), bool(mark))
        for sign, names, mark in re.findall(r"([-+&]?) ?([\w:|]+)(\??)", text)
    )


def _taxonomy(prefix: str, tables: dict[str, Any]) -> Taxonomy:
    rules = {
        name: [[_formula(text, prefix) for text in ([step] if isinstance(step, str) else step)] for step in steps]
        for name, steps in tables["figures"].items()
    }
    terms = [term for rule in rules.values() for step in rule for formula in step for term in formula]
    parts = {
        _qualified(line, prefix): [[_qualified(name, prefix) for name in way.split()] for way in ways]
        for line, ways in tables["parts"].items()
    }
    return Taxonomy(prefix, rules, parts, frozenset(name for term in terms for name in term.names if ":" in name))


_MAP = tomllib.loads(files(__package__).joinpath("concepts.toml").read_text(encoding="utf-8"))
TAXONOMIES = [_taxonomy(prefix, _MAP[prefix]) for prefix in ("us-gaap", "ifrs-full")]
COVER: dict[str, list[str]] = _MAP["cover"]
PROFITS = (
    "gross profit", "operating profit", "profit before tax", "profit from continuing operations", "net profit",
    "net profit attributable to the parent",
)  # fmt: skip
_PATTERNS = {
    table: {name: re.compile(text, re.VERBOSE) for name, text in _MAP[table].items()}
    for table in ("wordings", "words", "candidates")
}


@lru_cache(maxsize=16384)
def says(concept: str, words: str, table: str = "words") -> bool:
    return _PATTERNS[table][words].search(local(concept)) is not None


def is_standard(concept: str) -> bool:
    return concept.startswith(("us-gaap:", "ifrs-full:", "mx:"))


@lru_cache(maxsize=4096)
def wording(concept: str) -> str | None:
    """How it would be printed, if the map says."""
    patterns = _PATTERNS["wordings"].items() if is_standard(concept) else ()
    return next((text for text, pattern in patterns if pattern.fullmatch(local(concept))), None)


def is_total(concept: str) -> bool:
    text = wording(concept) or ""
    return text in PROFITS or text.startswith(("total", "net cash"))


def spelt_out(concept: str) -> str:
    return re.sub(r"(?<=[a-z])(?=[A-Z])", " ", local(concept)).capitalize()
