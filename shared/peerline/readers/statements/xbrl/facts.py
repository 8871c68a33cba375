"""The contexts, units and facts of an instance or an inline report."""

import math
import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from datetime import date, timedelta
from functools import lru_cache
from typing import NamedTuple

from lxml import etree

from peerline.readers.base import UnreadableError
from peerline.readers.statements.xbrl.markup import parse
from peerline.readers.statements.xbrl.numbers import number

_XBRLI = "{http://www.xbrl.org/2003/instance}"
_NIL = "{http://www.w3.org/2001/XMLSchema-instance}nil"
_SCHEMA_REF = "{http://www.xbrl.org/2003/linkbase}schemaRef"
_IX = ("{http://www.xbrl.org/2013/inlineXBRL}", "{http://www.xbrl.org/2008/inlineXBRL}")
# Issuers choose their own prefixes, and a taxonomy's namespace changes every year.
_TAXONOMIES = (
    ("us-gaap", re.compile(r"https?://(?:fasb\.org|xbrl\.us)/us-gaap/[-0-9]+")),
    ("ifrs-full", re.compile(r"https?://xbrl\.(?:ifrs|iasb)\.org/taxonomy/[-0-9]+/ifrs(?:-full)?/?")),
    ("dei", re.compile(r"https?://(?:xbrl\.sec\.gov|xbrl\.us)/dei/[-0-9]+")),
    ("mx", re.compile(r"https?://.*(?:bmv\.com|cnbv\.gob)\.mx/.*ifrs_mx.*")),
)
_LONGEST_TEXT = 500


class Period(NamedTuple):
    start: date | None  # None for an instant
    end: date


class Context(NamedTuple):
    entity: str
    period: Period
    dimensions: tuple[tuple[str, str], ...]  # (axis, member), without prefixes


class Fact(NamedTuple):
    concept: str  # such as us-gaap:Assets
    context: str
    unit: str | None  # None for text
    value: float | str  # with a unit, a string says why there is no number
    decimals: float = math.inf
    element: etree._Element | None = None  # where an inline report prints it


@dataclass(slots=True)
class Document:
    inline: bool
    names_schema: bool = False
    namespaces: frozenset[str] = frozenset()
    contexts: dict[str, Context | None] = field(default_factory=dict)  # None where it has no usable dates
    currencies: dict[str, str | None] = field(default_factory=dict)  # by unit; None for shares and ratios
    facts: list[Fact] = field(default_factory=list)

    def undefined(self) -> set[str]:
        """Contexts that another document of the same report must define."""
        return {fact.context for fact in self.facts} - self.contexts.keys()


def local(name: str) -> str:
    return name.rpartition(":")[2].strip()


@lru_cache(maxsize=512)
def _prefix(namespace: str | None, written: str | None) -> str:
    for prefix, pattern in _TAXONOMIES:
        if pattern.fullmatch(namespace or ""):
            return prefix
    return f"own-{written}" if any(written == prefix for prefix, _ in _TAXONOMIES) else written or "own"


def _day(text: str | None, *, closing: bool) -> date:
    text = (text or "").strip()
    year = int(text[:4])
    day = date.fromisoformat(f"{year - 543 if year >= 2400 else year:04}{text[4:10]}")
    if not 1900 <= day.year < 2200:
        raise ValueError(text)
    # A date alone means the end of that day, but midnight is its start.
    return day - timedelta(days=1) if closing and text[10:19] == "T00:00:00" else day


def _context(element: etree._Element) -> Context | None:
    found: dict[str, str | None] = {}
    dimensions = []
    for child in element.iter(etree.Element):
        if child.tag in (f"{_XBRLI}segment", f"{_XBRLI}scenario"):
            dimensions += [(local(part.get("dimension") or str(part.tag)), local(text_of(part))) for part in child]
        else:
            found[str(child.tag).removeprefix(_XBRLI)] = child.text
    try:
        if "instant" in found:
            period = Period(None, _day(found["instant"], closing=True))
        else:
            period = Period(_day(found.get("startDate"), closing=False), _day(found.get("endDate"), closing=True))
    except ValueError:
        return None
    return Context((found.get("identifier") or "").strip(), period, tuple(sorted(dimensions)))


def _currency(unit: etree._Element) -> str | None:
    if len(unit) != 1 or unit[0].tag != f"{_XBRLI}measure":
        return None
    prefix, _, code = (unit[0].text or "").strip().rpartition(":")
    is_money = "iso4217" in (unit[0].nsmap.get(prefix or None) or prefix).lower()
    return code.upper() if is_money and re.fullmatch("[A-Za-z]{3}", code) else None


def _pieces(element: etree._Element) -> Iterator[str]:
    pending: list[etree._Element | str] = [element]
    while pending:
        node = pending.pop()
        if isinstance(node, str):
            yield node
        elif not str(node.tag).endswith("inlineXBRL}exclude"):
            yield node.text or ""
            for child in reversed(node):
                pending += child.tail or "", child


def text_of(element: etree._Element) -> str:
    """Its text, or the start of it: whole notes are tagged as one fact."""
    if not len(element):
        return element.text or ""
    text = ""
    for count, piece in enumerate(_pieces(element)):
        text += piece
        if len(text.strip()) > _LONGEST_TEXT or count > _LONGEST_TEXT:
            break
    return text


def _decimals(element: etree._Element, value: float) -> float:
    try:
        if precision := element.get("precision"):
            decimals = int(precision) - 1 - math.floor(math.log10(abs(value)))
        else:
            decimals = int(element.get("decimals", ""))
    except ValueError:
        return math.inf
    return max(-18, min(18, decimals))


def _fact(concept: str, element: etree._Element, *, inline: bool = False) -> Fact:
    context, unit = element.get("contextRef", "").strip(), element.get("unitRef")
    if unit is None:
        return Fact(concept, context, None, " ".join(text_of(element)[: 4 * _LONGEST_TEXT].split())[:_LONGEST_TEXT])
    try:
        value = number(text_of(element), element.get("format"), element.get("scale"), element.get("sign"))
    except ValueError as error:
        return Fact(concept, context, unit.strip(), str(error))
    return Fact(concept, context, unit.strip(), value, _decimals(element, value), element if inline else None)


def _has_value(element: etree._Element) -> bool:
    return element.get("contextRef") is not None and element.get(_NIL, "").strip() not in ("true", "1")


def _instance_facts(root: etree._Element) -> Iterator[Fact]:
    # Facts inside tuples are details of a note, never lines of a statement.
    for element in filter(_has_value, root.iterchildren(etree.Element)):
        namespace, _, name = str(element.tag).lstrip("{").rpartition("}")
        yield _fact(f"{_prefix(namespace, element.prefix)}:{name[:300]}", element)


def _inline_facts(root: etree._Element) -> Iterator[Fact]:
    namespaces = root.nsmap
    for element in filter(_has_value, root.iter(*(ix + tag for ix in _IX for tag in ("nonFraction", "nonNumeric")))):
        written, _, name = element.get("name", "").strip().rpartition(":")
        namespace = namespaces.get(written) or element.nsmap.get(written or None)
        yield _fact(f"{_prefix(namespace, written[:60])}:{name[:300]}", element, inline=True)


def load(data: bytes) -> Document:
    root = parse(data)
    document = Document(inline=root.tag != f"{_XBRLI}xbrl", namespaces=frozenset(root.nsmap.values()))
    for element in root.iter(f"{_XBRLI}context", f"{_XBRLI}unit", _SCHEMA_REF):
        if element.tag == _SCHEMA_REF:
            document.names_schema = True
        elif element.tag == f"{_XBRLI}unit":
            document.currencies[element.get("id", "")] = _currency(element)
        else:
            document.contexts[element.get("id", "")] = _context(element)
    document.facts = list(_inline_facts(root) if document.inline else _instance_facts(root))
    return document


def _partner(part: Document, documents: list[Document]) -> Document | None:
    """The document of the same inline set that defines this one's contexts, or else names its schema."""
    wanted = part.undefined()
    if not part.inline or (part.names_schema and not wanted):
        return None
    others = [other for other in documents if other.inline and other is not part]
    if wanted:
        others = [other for other in others if not wanted.isdisjoint(other.contexts)]
    else:
        entities = {context.entity for context in part.contexts.values() if context}
        others = [
            other
            for other in others
            if other.names_schema
            and other.contexts.keys().isdisjoint(part.contexts)
            and any(context and context.entity in entities for context in other.contexts.values())
        ]
    ranks = [(len(wanted & other.contexts.keys()), len(part.namespaces & other.namespaces)) for other in others]
    top = max(ranks, default=None)
    best = [other for other, rank in zip(others, ranks, strict=True) if rank == top]
    if part.facts and any(other.contexts != best[0].contexts for other in best):
        raise UnreadableError("an inline document could belong to more than one report; send each report on its own")
    return best[0] if best else None


def reports(documents: list[Document]) -> list[Document]:
    """Joins the documents of each inline set into one."""
    sets = {id(document): [document] for document in documents}
    for part in documents:
        partner = _partner(part, documents)
        if partner and sets[id(partner)] is not sets[id(part)]:
            joined = sets[id(partner)] + sets[id(part)]
            sets.update((id(member), joined) for member in joined)
    whole = []
    for first, *rest in {id(members): members for members in sets.values()}.values():
        for part in rest:
            first.contexts |= part.contexts
            first.currencies |= part.currencies
            first.facts += part.facts
        whole.append(first)
    return whole
