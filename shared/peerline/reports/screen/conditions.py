"""A screen's formulas, and the conditions that compare them. They are parsed into trees, never passed to `eval`."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Literal, NamedTuple

import numpy as np

from peerline.catalogue import COVENANT_NAMES, FIGURES
from peerline.catalogue.formula import MAX_DEPTH, MAX_LENGTH, Name, Node, Number, Product, Sum, names, parse
from peerline.catalogue.wording import Language, Said, in_language, nearest, printable, unknown
from peerline.engine.arithmetic import Arithmetic

MAX_COMPARISONS = 20
LARGEST = 1e150  # whose square, in a standard deviation, is still finite

_SIGNS = {"<": "<", "<=": "<=", "≤": "<=", ">": ">", ">=": ">=", "≥": ">="}
_TOKEN = re.compile(r"[<>]=|[A-Za-z0-9_.]+|\S")
_PLACE = re.compile(r" at character ([0-9]+)")
_THAI = {
    "a name, a number or": "ชื่อ ตัวเลข หรือ",
    "expected": "ต้องเป็น",
    ", found": " แต่พบ",
    "the end": "จุดสิ้นสุด",
    " or /": " หรือ /",
    "nested more than": "วงเล็บซ้อนกันเกิน",
    " deep": " ชั้น",
}


def _in_thai(cause: str) -> str:
    """One of the formula parser's few messages."""
    return re.sub("|".join(_THAI), lambda words: _THAI[words[0]], cause)


class FormulaError(ValueError):
    """`position` counts the characters of `text` from 1."""

    def __init__(self, parameter: str, text: str, position: int, cause: Said) -> None:
        self.parameter, self.text, self.position, self.cause = parameter, text, position, cause
        super().__init__(Said(self.message("en"), self.message("th")))

    def message(self, language: Language) -> str:
        before, after = self.text[: self.position - 1], self.text[self.position - 1 :]
        place = "ที่อักขระที่" if language == "th" else "at character"
        around = printable(f"{before[-40:]}▶{after[:40]}")
        return f"{self.parameter}: {place} {self.position}, {in_language(self.cause, language)}: {around}"


@dataclass(frozen=True, slots=True)
class Formula:
    text: str
    tree: Node
    constant: float | None = None  # its value, if it names nothing


@dataclass(frozen=True, slots=True)
class Comparison:
    left: Formula
    sign: str
    right: Formula


@dataclass(frozen=True, slots=True)
class Junction:
    word: Literal["and", "or"]
    parts: tuple["Condition", ...]


Condition = Comparison | Junction


class _Token(NamedTuple):
    text: str
    start: int


class _Reader:
    def __init__(self, parameter: str, text: str) -> None:
        self.parameter, self.text = parameter, text
        if len(text) > MAX_LENGTH:
            raise self.error(MAX_LENGTH, f"longer than {MAX_LENGTH} characters", f"ยาวเกิน {MAX_LENGTH} อักขระ")
        self.tokens = [_Token(match[0].lower(), match.start()) for match in _TOKEN.finditer(text)]
        self.tokens.append(_Token("", len(text)))
        self.at = self.comparisons = 0

    def error(self, start: int, en: str, th: str) -> FormulaError:
        return FormulaError(self.parameter, self.text, start + 1, Said(en, th))

    def unexpected(self, en: str, th: str) -> FormulaError:
        token, start = self.tokens[self.at]
        found = Said(repr(token), repr(token)) if token else Said("the end", "จุดสิ้นสุด")
        return self.error(start, f"expected {en}, found {found}", f"ต้องเป็น {th} แต่พบ {found.th}")

    def take(self, *wanted: str) -> str | None:
        if (token := self.tokens[self.at].text) not in wanted:
            return None
        self.at += 1
        return token

    def formula(self, start: int, stop: int) -> Formula:
        try:
            tree = parse(" " * start + self.text[start:stop])  # padded, so that it counts characters as we do
        except ValueError as error:
            place = _PLACE.search(str(error))
            cause = _PLACE.sub("", str(error))
            if following := self.text[stop:].split():
                cause = cause.replace("the end", repr(following[0]))
            raise self.error(int(place[1]) - 1 if place else start, cause, _in_thai(cause)) from None
        for name in (each.name for each in names(tree) if each.name not in COVENANT_NAMES):
            place = re.compile(rf"(?<![\w.]){re.escape(name)}(?![\w.])", re.ASCII).search(self.text, start)
            th = f"ไม่รู้จักชื่อ {name[:80]!r}"
            th += f" ชื่อที่ใกล้เคียงคือ {near!r}" if (near := nearest(name, COVENANT_NAMES)) else ""
            raise self.error(place.start() if place else start, unknown("name", name, COVENANT_NAMES), th)
        return Formula(self.text[start:stop].strip(), tree, None if any(names(tree)) else self._number(tree, start))

    def _number(self, tree: Node, start: int) -> float:
        arithmetic = Arithmetic(lambda _: np.array(np.nan))
        with np.errstate(all="ignore"):
            value = float(arithmetic.value(tree))
        if arithmetic.zero or not abs(value) < LARGEST:
            raise self.error(start, "the number is too large, or divides by zero", "ตัวเลขใหญ่เกินไปหรือหารด้วยศูนย์")
        return value

    def _within_brackets(self) -> Iterator[str]:
        """The tokens from here to the bracket that closes one opened before here, or to the end."""
        depth = 0
        for token, _ in self.tokens[self.at : -1]:
            if (depth := depth + (token == "(") - (token == ")")) < 0:
                return
            yield token

    def side(self) -> Formula:
        start = self.tokens[self.at].start
        for token in self._within_brackets():
            if token in (*_SIGNS, "and", "or", "=", "!"):
                break
            self.at += 1
        return self.formula(start, self.tokens[self.at].start)

    def comparison(self, depth: int) -> Condition:
        start = self.tokens[self.at].start
        if depth > MAX_DEPTH:
            raise self.error(start, f"nested more than {MAX_DEPTH} deep", f"วงเล็บซ้อนกันเกิน {MAX_DEPTH} ชั้น")
        if self.take("("):
            if any(token in _SIGNS for token in self._within_brackets()):
                inner = self.junction("or", depth + 1)
                if not self.take(")"):
                    raise self.unexpected("and, or or ')'", "and, or หรือ ')'")
                return inner
            self.at -= 1  # it belongs to the arithmetic
        left = self.side()
        if not (sign := self.take(*_SIGNS)):
            raise self.unexpected("<, <=, > or >=", "<, <=, > หรือ >=")
        right, self.comparisons = self.side(), self.comparisons + 1
        if self.comparisons > MAX_COMPARISONS:
            raise self.error(start, f"more than {MAX_COMPARISONS} comparisons", f"เกิน {MAX_COMPARISONS} เงื่อนไข")
        if left.constant is not None and right.constant is not None:
            raise self.error(start, "neither side names a figure or a ratio", "ทั้งสองข้างไม่มีชื่อรายการหรืออัตราส่วน")
        return Comparison(left, _SIGNS[sign], right)

    def junction(self, word: Literal["and", "or"], depth: int) -> Condition:
        parts: list[Condition] = []
        while not parts or self.take(word):
            parts.append(self.junction("and", depth) if word == "or" else self.comparison(depth))
        return Junction(word, tuple(parts)) if len(parts) > 1 else parts[0]


def formula_of(parameter: str, text: str) -> Formula:
    reader = _Reader(parameter, text)
    found = reader.formula(0, len(text))
    if found.constant is not None:
        raise reader.error(0, "it names no figure or ratio", "สูตรไม่มีชื่อรายการหรืออัตราส่วน")
    return found


def condition_of(text: str) -> Condition:
    """`and` binds more tightly than `or`."""
    reader = _Reader("where", text)
    found = reader.junction("or", 0)
    if reader.take("") is None:
        raise reader.unexpected("and, or or the end", "and, or หรือจุดสิ้นสุด")
    return found


def sides(condition: Condition) -> Iterator[Formula]:
    """The formulas that it compares, apart from plain numbers."""
    if isinstance(condition, Comparison):
        yield from (side for side in (condition.left, condition.right) if side.constant is None)
    else:
        for part in condition.parts:
            yield from sides(part)


def money_power(tree: Node) -> int | None:
    """1 for an amount and 0 for a pure number. None where an amount meets a number other than 0, as in `cash - 5`."""
    match tree:
        case Number():
            return 0
        case Name(name):
            return int(name in FIGURES)
        case Sum(terms):
            powers = {money_power(term) for _, term in terms if term != Number(0)} or {0}
            return powers.pop() if len(powers) == 1 else None
        case Product(factors):
            known = [sign * power for sign, factor in factors if (power := money_power(factor)) is not None]
            return sum(known) if len(known) == len(factors) else None
