"""The statements of an instance as its linkbases lay them out: order, labels and signs."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from functools import partial

from lxml import etree

from peerline.readers.base import UnreadableError
from peerline.readers.statements.printed import Kind
from peerline.readers.statements.xbrl.columns import Amount
from peerline.readers.statements.xbrl.concepts import is_total, spelt_out
from peerline.readers.statements.xbrl.facts import local
from peerline.readers.statements.xbrl.markup import parse
from peerline.readers.statements.xbrl.tables import Row, Table
from peerline.readers.values import plain_text

_LINK = "{http://www.xbrl.org/2003/linkbase}"
_XLINK = "{http://www.w3.org/1999/xlink}"
_LABEL = "http://www.xbrl.org/2003/role/label"
_MOST_LINES = 1000
_STRUCTURE = ("Axis", "Domain", "Member", "Table", "LineItems")

_Arc = tuple[str, str, etree._Element]


@dataclass(slots=True)
class Linkbases:
    """Concepts are known by their names alone, since a link gives a file and not a namespace."""

    presented: dict[str, list[_Arc]] = field(default_factory=lambda: defaultdict(list))  # by role
    summed: dict[str, list[_Arc]] = field(default_factory=lambda: defaultdict(list))
    labels: dict[tuple[str, str], str] = field(default_factory=dict)  # by concept and role

    def tables(self, amounts: Iterable[Amount]) -> list[Table]:
        by_name = defaultdict(list)
        for one in amounts:
            by_name[local(one.concept)].append(one)
        tables = []
        for role, arcs in self.presented.items():
            names = {name for arc in arcs for name in arc[:2]}
            within = [one for name in names for one in by_name.get(name, ()) if names.issuperset(one.members)]
            tables.append(Table(within, partial(self._rows, role, within)))
        return tables

    def _rows(self, role: str, amounts: list[Amount], kind: Kind) -> Iterator[Row]:
        by_name: dict[str, dict[tuple[str, ...], dict[object, Amount]]] = defaultdict(lambda: defaultdict(dict))
        for one in sorted(amounts, key=lambda one: -one.rounding):
            by_name[local(one.concept)][one.members][one.period] = one
        totals = {child: (parent, arc.get("weight", "1")) for parent, child, arc in self.summed.get(role, ())}
        for name, preferred in _in_order(self.presented[role]):
            label = self.labels.get((name, preferred)) or self.labels.get((name, _LABEL)) or spelt_out(name)
            if name not in by_name and not name.endswith(_STRUCTURE):
                yield Row(label.removesuffix("[Abstract]").removesuffix(" abstract").strip(), [])
            # A line may be tagged only for each product or party, and then those are the lines.
            splits = by_name.get(name, {})
            for cells in [splits[()]] if () in splits else splits.values():
                sign = _sign(name, totals)
                yield Row(label, [_signed(one, sign, kind) for one in cells.values()])


def _signed(one: Amount, sign: int | None, kind: Kind) -> Amount:
    return one.by_name(kind) if sign is None or is_total(one.concept) else one.times(sign)


def _sign(name: str, totals: dict[str, tuple[str, str]]) -> int | None:
    """How a line bears on the last total above it in the calculation."""
    sign, seen = 1, set()
    while name in totals and name not in seen:
        seen.add(name)
        name, weight = totals[name]
        sign *= -1 if weight.startswith("-") else 1
    return sign if seen else None


def _order(arc: _Arc) -> float:
    try:
        return float(arc[2].get("order", 1))
    except ValueError:
        return 1


def _in_order(arcs: list[_Arc]) -> Iterator[tuple[str, str]]:
    """Each concept with the role of its label."""
    children = defaultdict(list)
    for parent, child, arc in sorted(arcs, key=_order, reverse=True):
        children[parent].append((child, arc.get("preferredLabel", _LABEL)))
    below = {child for _, child, _ in arcs}
    pending = [(name, _LABEL) for name in children if name not in below]
    for _ in range(_MOST_LINES):
        if not pending:
            return
        yield (top := pending.pop())
        pending += children.pop(top[0], ())


def _arcs(link: etree._Element, tag: str) -> Iterator[tuple[str, str, etree._Element]]:
    names = {
        loc.get(f"{_XLINK}label"): loc.get(f"{_XLINK}href", "").rpartition("#")[2].rpartition("_")[2]
        for loc in link.iterchildren(f"{_LINK}loc")
    }
    for arc in link.iterchildren(f"{_LINK}{tag}Arc"):
        start, end = arc.get(f"{_XLINK}from", ""), arc.get(f"{_XLINK}to", "")
        if start in names and arc.get("use") != "prohibited":
            yield names[start], end if tag == "label" else names.get(end, ""), arc


def load_linkbases(documents: Sequence[bytes]) -> Linkbases:
    found = Linkbases()
    for data in documents:
        try:
            root = parse(data)
        except UnreadableError:  # the instance can be read without it
            continue
        for tag, kept in (("presentation", found.presented), ("calculation", found.summed)):
            for link in root.iter(f"{_LINK}{tag}Link"):
                kept[link.get(f"{_XLINK}role", "")] += _arcs(link, tag)
        for link in root.iter(f"{_LINK}labelLink"):
            names = {key: name for name, key, _ in _arcs(link, "label")}
            for label in link.iterchildren(f"{_LINK}label"):
                key = names.get(label.get(f"{_XLINK}label", ""), ""), label.get(f"{_XLINK}role", _LABEL)
                if key not in found.labels or label.get("{http://www.w3.org/XML/1998/namespace}lang", "")[:2] == "en":
                    found.labels[key] = plain_text((label.text or "")[:300])
    return found
