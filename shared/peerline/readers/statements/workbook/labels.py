"""What a label means, by the patterns in `labels.toml` and in the user's own file."""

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

_Table = list[tuple[str, re.Pattern[str]]]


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
    return re.compile("|".join(_squashed(one, brackets=table == "trait").translate(_SYNTAX) for one in patterns))


class Labels:
    """The user's patterns are tried before the built-in ones."""

    def __init__(self, *documents: dict[str, dict[str, list[str]]]) -> None:
        self._tables: dict[str, _Table] = {}
        for document in documents:
            for table, meanings in document.items():
                rules = [(name, _compiled(patterns, table)) for name, patterns in meanings.items() if patterns]
                self._tables.setdefault(table, []).extend(rules)

    def meaning(self, table: str, *labels: str) -> str | None:
        """The meaning of the first of these wordings that has one."""
        keys = filter(None, (_key(label, False) for label in labels))
        return next((name for key in keys for name, rule in self._tables[table] if rule.fullmatch(key)), None)

    def says(self, trait: str, label: str) -> bool:
        key = _key(label, True)
        return any(name == trait and rule.fullmatch(key) for name, rule in self._tables["trait"])


def current_labels() -> Labels:
    path = os.environ.get("PEERLINE_LABELS")
    try:
        return _labels(Path(path).read_text(encoding="utf-8-sig") if path else "")
    except (OSError, ValueError, re.error) as error:
        raise UnreadableError(f"the label file that PEERLINE_LABELS names cannot be used: {error}") from None


@lru_cache(maxsize=2)
def _labels(extra: str) -> Labels:
    built_in = tomllib.loads(files(__package__).joinpath("labels.toml").read_text(encoding="utf-8"))
    own = tomllib.loads(extra)
    _check(own, built_in)
    return Labels(own, built_in)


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
