"""The concept map, loaded from concepts.toml."""

import re
import tomllib
from dataclasses import dataclass
from functools import lru_cache
from importlib.resources import files
from typing import Any, NamedTuple

from peerline.readers.statements.xbrl.facts import local


class Term(NamedTuple):
    sign: int
    names: tuple[str, ...]  # the first that is tagged
    optional: bool


Formula = tuple[Term, ...]
# Tried in turn; of the formulas in one step, the largest is taken.
Rule = list[list[Formula]]


@dataclass(frozen=True, slots=True)
class Taxonomy:
    prefix: str
    balances: dict[str, Rule]
    financial_balances: dict[str, Rule]
    flows: dict[str, Rule]
    figures: dict[str, Rule]
    leases: dict[str, list[Rule]]  # current, non-current and total
    parts: dict[str, list[list[str]]]
    concepts: frozenset[str]  # all that an item or figure can come from


def _qualified(name: str, prefix: str) -> str:
    return name if ":" in name or name.islower() else f"{prefix}:{name}"


def _formula(text: str, prefix: str) -> Formula:
    return tuple(
        Term(-1 if sign == "-" else 1, tuple(_qualified(name, prefix) for name in names.split("|")), bool(mark))
        for sign, names, mark in re.findall(r"([-+]?) ?([\w:|]+)(\??)", text)
    )


def _rule(steps: list[str | list[str]], prefix: str) -> Rule:
    return [[_formula(text, prefix) for text in ([step] if isinstance(step, str) else step)] for step in steps]


def _taxonomy(prefix: str, tables: dict[str, Any]) -> Taxonomy:
    rules = {
        table: {name: _rule(steps, prefix) for name, steps in tables[table].items()}
        for table in ("balances", "financial_balances", "flows", "figures")
    }
    formulas = [formula for table in rules.values() for rule in table.values() for step in rule for formula in step]
    return Taxonomy(
        prefix,
        **rules,
        leases={kind: [_rule([text], prefix) for text in texts] for kind, texts in tables["leases"].items()},
        parts={
            _qualified(line, prefix): [[_qualified(name, prefix) for name in way.split()] for way in ways]
            for line, ways in tables["parts"].items()
        },
        concepts=frozenset(name for formula in formulas for term in formula for name in term.names if ":" in name),
    )


def _patterns(table: dict[str, str]) -> dict[str, re.Pattern[str]]:
    return {name: re.compile(text, re.IGNORECASE | re.VERBOSE) for name, text in table.items()}


_MAP = tomllib.loads(files(__package__).joinpath("concepts.toml").read_text(encoding="utf-8"))
TAXONOMIES = [_taxonomy(prefix, _MAP[prefix]) for prefix in ("us-gaap", "ifrs-full")]
COVER: dict[str, list[str]] = _MAP["cover"]
_WORDS = _patterns(_MAP["words"])
_ROLES = _patterns(_MAP["roles"])


def says(concept: str, words: str) -> bool:
    """Whether a concept's name has any of a list of words in the map."""
    return _WORDS[words].search(local(concept)) is not None


def is_standard(concept: str) -> bool:
    return concept.startswith(("us-gaap:", "ifrs-full:", "mx:"))


@lru_cache(maxsize=4096)
def income_role(concept: str) -> str:
    return next((role for role, pattern in _ROLES.items() if pattern.search(local(concept))), "unnamed")


@lru_cache(maxsize=4096)
def liability_role(concept: str) -> str:
    """`debt`, `lease`, `other`, `mixed` (debt and something else in one line) or `unclear` (may hold debt)."""
    name = _WORDS["harmless"].sub("_", local(concept))
    if says(name, "debt") or says(name, "lease"):
        return "mixed" if says(name, "not_debt") else "debt" if says(name, "debt") else "lease"
    if says(name, "may_hold_debt") or not (is_standard(concept) or says(concept, "ordinary")):
        return "unclear"
    return "other"
