"""What a label or a concept means, by the patterns in `vocabulary.toml` and in the user's own file."""

import os
import re
import tomllib
from functools import lru_cache
from importlib.resources import files
from pathlib import Path
from typing import Any

from peerline.catalogue.wording import unknown
from peerline.readers.base import UnreadableError
from peerline.readers.values import plain_text

MAX_LABEL = 300

_BRACKETS = re.compile(r"\([^()]*\)")
_NUMBERING = re.compile(r"^[0-9]{1,2}(?:\.[0-9]{1,2})*[.)]? ")
_NOISE = re.compile(r"[^a-z0-9ก-ฮะ-ฺเ-์*{|}]")
_DOUBLED_MARK = re.compile(r"([\u0e31\u0e34-\u0e39\u0e47-\u0e4c])\1+")
_TONE_FIRST = re.compile(r"([\u0e48-\u0e4c])([\u0e31\u0e34-\u0e39])")
_SYNTAX = str.maketrans({"*": ".*", "{": "(?:", "}": ")"})
_NO_SYNTAX = str.maketrans("", "", "*{|}")
# English labels run on with what a line is net of, or holds.
_REMARK = re.compile(
    r"(?:[,;:]| -) ?(?:net of|less|includ|inclusive|exclud|exclusive|at (?:cost|fair|amort)|\$|par value)(?![^(]*\)).*"
    r"| net of (?:accumulated|allowance|unamorti|reserve)(?![^(]*\)).*|(?<=[a-z]{3})[0-9]$"
)
_TOTAL = re.compile("^(?:(?:sub)?total(?:de)?|(?:ยอด)?รวม)")
_OF_LINES = ("assets", "liabilities", "income", "cash_flow")
_VAGUE = ("other", "like_debt", "financial_liabilities", "other_expenses", "income", "financial", "interest")

_Document = dict[str, dict[str, list[str]]]


def tidy(text: str) -> str:
    """Lower case, with one spelling of the Thai marks that look the same however they are typed."""
    text = _TONE_FIRST.sub(r"\2\1", _DOUBLED_MARK.sub(r"\1", plain_text(text).lower()))
    return text.replace("\u0e4d\u0e32", "\u0e33").replace("เเ", "แ").replace("&", " and ")


def _squashed(text: str, *, brackets: bool) -> str:
    text = _NUMBERING.sub("", tidy(text))
    return _NOISE.sub("", text if brackets else _BRACKETS.sub("", text))


@lru_cache(maxsize=8192)
def _key(label: str, brackets: bool) -> str:
    return _squashed(label[:MAX_LABEL], brackets=brackets).translate(_NO_SYNTAX)


def _compiled(patterns: list[str], table: str) -> re.Pattern[str]:
    def either(texts: list[str]) -> str:
        return "|".join(_squashed(text, brackets=table == "trait").translate(_SYNTAX) for text in texts)

    barred = either([text for text in patterns if text.startswith("!")])
    wanted = either([text for text in patterns if not text.startswith("!")])
    return re.compile(f"(?!(?:{barred})$)(?:{wanted})" if barred else wanted)


class Vocabulary:
    """The user's patterns are tried before the built-in ones."""

    def __init__(self, own: _Document, built_in: _Document) -> None:
        self._own, self._built_in = (
            {
                table: {name: _compiled(patterns, table) for name, patterns in meanings.items() if patterns}
                for table, meanings in document.items()
            }
            for document in (own, built_in)
        )
        self.says = lru_cache(maxsize=65536)(self._says)
        self._meaning = lru_cache(maxsize=16384)(self._find)

    def meaning(self, table: str, *wordings: str) -> str | None:
        """The meaning of the first wording that has a definite one, or else of the first that has any."""
        if own := self._own.get(table):
            for wording in wordings:
                if found := _first(own, _key(wording, False)):
                    return found
        meanings = [found for wording in wordings if (found := self._meaning(table, wording))]
        return next(
            (found for found in meanings if is_definite(found) or (table, found) == ("cash_flow", "other")),
            next(iter(meanings), None),
        )

    def _find(self, table: str, wording: str) -> str | None:
        rules, head = self._built_in[table], _REMARK.sub("", tidy(wording[:MAX_LABEL]))
        key = _key(head, False)
        found = _first(rules, key)
        # A subtotal means what it is the total of.
        if "total" not in (found or "") and table in _OF_LINES and (rest := _TOTAL.sub("", key)) != key:
            return _first(rules, rest)
        return found or _first(rules, _key(head, True))

    def _says(self, trait: str, wording: str) -> bool:
        rules = self._own.get("trait", {}).get(trait), self._built_in["trait"][trait]
        return any(rule and rule.fullmatch(_key(wording, True)) for rule in rules)


def is_definite(meaning: str | None) -> bool:
    return meaning is not None and meaning not in _VAGUE


def _first(rules: dict[str, re.Pattern[str]], key: str) -> str | None:
    return next((name for name, rule in rules.items() if rule.fullmatch(key)), None) if key else None


def current_vocabulary() -> Vocabulary:
    path = os.environ.get("PEERLINE_LABELS")
    try:
        return _vocabulary(Path(path).read_text(encoding="utf-8-sig") if path else "")
    except (OSError, ValueError, re.error) as error:
        raise UnreadableError(f"the label file that PEERLINE_LABELS names cannot be used: {error}") from None


@lru_cache(maxsize=2)
def _vocabulary(extra: str) -> Vocabulary:
    built_in = tomllib.loads(files(__package__).joinpath("vocabulary.toml").read_text(encoding="utf-8"))
    own = tomllib.loads(extra)
    _check(own, built_in)
    return Vocabulary(own, built_in)


def _check(own: dict[str, Any], built_in: dict[str, Any]) -> None:
    for table, meanings in own.items():
        if table not in built_in or not isinstance(meanings, dict):
            raise ValueError(unknown("table", table, built_in))
        for name, patterns in meanings.items():
            if name not in built_in[table]:
                raise ValueError(f"[{table}]: {unknown('meaning', name, built_in[table])}")
            if not isinstance(patterns, list) or not all(isinstance(one, str) and _key(one, True) for one in patterns):
                raise ValueError(f"[{table}] {name}: must be a list of labels in Thai or English")
            if any(one.count("{") != one.count("}") for one in patterns):
                raise ValueError(f"[{table}] {name}: a curly bracket has no partner")
