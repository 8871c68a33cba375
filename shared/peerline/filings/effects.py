"""What a filing does to the versions of its statement that are there already. No I/O."""

from collections.abc import Iterable, Sequence
from datetime import timedelta
from typing import Literal, NamedTuple, get_args

from peerline.filings.entries import Document, Entry
from peerline.filings.filing import Basis
from peerline.filings.statement import Layer
from peerline.filings.versions import applies_to, in_order, replaces, standing

EffectName = Literal["new", "replaces", "completes", "supplements", "waiting", "superseded"]
State = Literal["in_force", "replaced", "withdrawn", "waiting", "moved"]

_BASES: tuple[str, ...] = get_args(Basis)
_PARTS = ("covenants", "adjustments", "comparatives")
_MOST_RIVALS = 16
_ONE_UPLOAD = timedelta(seconds=10)


class Effect(NamedTuple):
    effect: EffectName
    replaces: Sequence[Entry] = ()
    dropped: Sequence[str] = ()  # figures that those had, and this lacks
    dropped_parts: Sequence[str] = ()
    later: Entry | None = None  # what keeps it, or some of it, from counting
    overruled: Sequence[str] = ()  # a supplement's figures that a later filing states too
    overrules: Sequence[str] = ()  # the figures of supplements that a version takes the place of
    hides: Sequence[str] = ()  # the lists of adjustments that a supplement takes the place of
    behind: Entry | None = None  # a statement on a basis that goes first


NEW = Effect("new")


def figures(filing: Document | None) -> list[str]:
    return [*filing.get("items", ()), *filing.get("reported", ())] if filing else []


def _adjustments(entry: Entry) -> Document:
    return Layer(entry, entry.filing, entry.filing).adjustments if entry.filing else {}


def _stated(entry: Entry) -> list[str]:
    """All that a supplement decides one by one."""
    return [*figures(entry.filing), *(f"adjustments.{name}" for name in _adjustments(entry))]


def _hidden(entry: Entry, earlier: Sequence[Entry]) -> list[str]:
    """Its sender may well have meant to add to these lists."""
    before = {name: value for other in in_order(earlier) for name, value in _adjustments(other).items()}
    lists = {name: value for name, value in _adjustments(entry).items() if isinstance(value, list)}
    return [name for name, value in lists.items() if any(each not in value for each in before.get(name, ()))]


def by_statement(entries: Iterable[Entry]) -> dict[tuple[int, str, int], list[Entry]]:
    """The filings among these entries, by end, basis and months."""
    found: dict[tuple[int, str, int], list[Entry]] = {}
    for entry in entries:
        if filing := entry.filing:
            found.setdefault((entry.end, filing["basis"], filing["months"]), []).append(entry)
    return found


def _split(entries: Iterable[Entry]) -> tuple[list[Entry], list[Entry]]:
    """Versions, and supplements."""
    found: tuple[list[Entry], list[Entry]] = [], []
    for entry in entries:
        found["supplement" in (entry.filing or {})].append(entry)
    return found


def _standing(versions: Iterable[Entry]) -> list[Entry]:
    return [entry for same in by_statement(versions).values() for entry in standing(same)]


def states(entries: Sequence[Entry]) -> dict[str, State]:
    """Of each of one issuer's filings, by id."""
    closed: dict[str, State] = {e.filing_id: "moved" if e.moved_to else "withdrawn" for e in entries if not e.filing}
    versions, supplements = _split(entry for entry in entries if entry.filing_id not in closed)
    found: dict[str, State] = dict.fromkeys([entry.filing_id for entry in versions], "replaced")
    at_end: dict[int, list[Entry]] = {}
    for entry in _standing(versions):
        found[entry.filing_id] = "in_force"
        at_end.setdefault(entry.end, []).append(entry)
    for entry in supplements:
        applies = any(applies_to(entry, statement) for statement in at_end.get(entry.end, ()))
        found[entry.filing_id] = "in_force" if applies else "waiting"
    return found | closed


def _after(entry: Entry, others: Sequence[Entry]) -> list[Entry]:
    """Those of `others`, which were received before it, that count as later."""
    ordered = in_order([*others, entry])
    return ordered[next(at for at, each in enumerate(ordered) if each is entry) + 1 :]


def _of_supplement(entry: Entry, filing: Document, rivals: Sequence[Entry]) -> Effect:
    versions, supplements = _split(rivals)
    under = [statement for statement in _standing(versions) if applies_to(entry, statement)]
    if not under:
        return Effect("waiting")
    own = _stated(entry)
    beside = [other for other in supplements if applies_to(other, under[-1])]
    after = _after(entry, under + beside)
    stated = {other.filing_id: {*own} & {*_stated(other)} for other in after}
    later = [other for other in after if stated[other.filing_id]]
    overruled = [name for name in own if any(name in names for names in stated.values())]
    adds = len(overruled) < len(own) or any(part in filing for part in ("covenants", "no_covenants", "comparatives"))
    return Effect(
        "supplements" if adds else "superseded",
        later=later[-1] if later else None,
        overruled=overruled,
        hides=_hidden(entry, [other for other in under + beside if other.filing_id not in stated]),
    )


def _in_one_file(earlier: Entry, later: Entry) -> bool:
    """As far as the log can tell. A statement workbook has each basis, and nobody takes one for a correction."""
    read = all("sources" in (each.filing or {}) for each in (earlier, later))
    return read and earlier.sender == later.sender and later.received_at - earlier.received_at < _ONE_UPLOAD


def _of_version(entry: Entry, filing: Document, rivals: Sequence[Entry]) -> Effect:
    versions, supplements = _split(rivals)
    same = by_statement(versions).get((entry.end, filing["basis"], filing["months"]), [])
    before, after = standing(same), {each.filing_id for each in standing([*same, entry])}
    gone, own = [each for each in before if each.filing_id not in after], figures(filing)
    had = dict.fromkeys(name for each in gone for name in figures(each.filing))
    dropped = [name for name in had if name not in own]
    if entry.filing_id not in after:
        later = [other for other in _after(entry, same) if replaces(other.filing or {}, filing)]
        return Effect("superseded", gone, dropped, later=later[-1])
    parts = [part for part in _PARTS if part not in filing and any(part in (each.filing or {}) for each in gone)]
    if "no_covenants" in filing and "covenants" in parts:
        parts.remove("covenants")
    beside = [other for other in supplements if applies_to(other, entry)]
    # Not those that a version had taken the place of already.
    last_word = {name: each for each in in_order(before + beside) for name in _stated(each)} if beside else {}
    earlier = {each.filing_id for each in beside} - {each.filing_id for each in _after(entry, beside)}
    overrules = [name for name in _stated(entry) if name in last_word and last_word[name].filing_id in earlier]
    first = _BASES[: _BASES.index(filing["basis"])]
    ahead = _standing(other for other in versions if (other.filing or {})["basis"] in first)
    behind = ahead[-1] if ahead and not _in_one_file(ahead[-1], entry) else None
    effect: EffectName = "replaces" if gone else "completes" if before else "new"
    return Effect(effect, gone, dropped, parts, overrules=overrules, behind=behind)


def _relevant(rivals: Sequence[Entry]) -> list[Entry]:
    """Without those whose every figure a later one of the same kind states. They can decide nothing more."""
    kept, stated = set(), set[tuple[object, ...]]()
    for entry in reversed(in_order(rivals)):
        filing = entry.filing or {}
        kind = filing["basis"], filing["months"], filing["currency"], "supplement" in filing
        if not stated >= (own := {(kind, name) for name in _stated(entry)}):
            kept.add(entry.filing_id)
            stated |= own
    return [entry for entry in rivals if entry.filing_id in kept]


class Effects:
    """Takes one issuer's entries in the order of its log."""

    __slots__ = ("_at_end", "_relevant")

    def __init__(self) -> None:
        self._at_end: dict[int, list[Entry]] = {}
        self._relevant: dict[int, list[Entry]] = {}  # for the ends that have many

    def of(self, entry: Entry, filing: Document, end: int) -> Effect:
        """What adding this one would do."""
        rivals = self._relevant.get(end) or self._at_end.get(end, [])
        if len(rivals) > _MOST_RIVALS:
            rivals = self._relevant[end] = _relevant(rivals)
        if "supplement" in filing:
            return _of_supplement(entry, filing, rivals)
        return _of_version(entry, filing, rivals) if rivals else NEW

    def add(self, entry: Entry, end: int) -> None:
        if entry.filing:
            self._at_end.setdefault(end, []).append(entry)
            if relevant := self._relevant.get(end):
                relevant.append(entry)
        else:
            self._relevant.clear()
            for rivals in self._at_end.values():
                rivals[:] = [each for each in rivals if each.filing_id != entry.filing_id]
