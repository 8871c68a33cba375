"""Which filings count, for which periods, and what each may lean on."""

from collections.abc import Iterable, Iterator, Sequence
from itertools import groupby
from operator import attrgetter, itemgetter
from typing import get_args

from peerline.catalogue.periods import LOOKBACK_MONTHS, month_of_iso
from peerline.filings.entries import Document, Entry
from peerline.filings.filing import Basis
from peerline.filings.lasting import assign_covenants
from peerline.filings.statement import Layer, Statement, joined_figures, statement_of

__all__ = [
    "Statement",
    "applies_to",
    "as_filed",
    "by_period",
    "history",
    "in_force",
    "in_order",
    "replaces",
    "standing",
    "statement_of",
]

_BASIS_RANK = {basis: -rank for rank, basis in enumerate(get_args(Basis))}

_Key = tuple[int, int, int]  # the end, the rank of the basis, and the months


def _key(filing: Document) -> _Key:
    return month_of_iso(filing["period_end"]), _BASIS_RANK[filing["basis"]], filing["months"]


def _filing(entry: Entry) -> Document:
    return entry.filing or {}


def _figures(filing: Document) -> list[str]:
    return [*filing.get("items", ()), *filing.get("reported", ())]


def in_order(versions: Sequence[Entry]) -> list[Entry]:
    """By `filed_at`, the earliest first. At a tie, stated ids go by id, and any other follows all received before it.

    With three filings the two rules for a tie can contradict each other; the one on stated ids then holds.
    """
    if len(versions) < 2:
        return list(versions)
    ordered: list[Entry] = []
    timed = sorted(((entry.filed_at, entry.received_at, entry) for entry in versions), key=itemgetter(0, 1))
    for _, tied in groupby(timed, itemgetter(0)):
        greatest, ranked = "", []
        for *_, entry in tied:
            stated = _filing(entry).get("filing_id", "")
            greatest = max(greatest, stated)
            ranked.append((stated or greatest, not stated, entry))
        ordered += [entry for *_, entry in sorted(ranked, key=itemgetter(0, 1))]
    return ordered


def replaces(later: Document, earlier: Document) -> bool:
    """Of two versions of one statement. If not, they stand side by side."""
    return later["currency"] != earlier["currency"] or not {*_figures(later)}.isdisjoint(_figures(earlier))


def _unreplaced(ordered: Sequence[Entry]) -> list[Entry]:
    kept, stated = [], set[str]()
    for entry in reversed(ordered):
        if _filing(entry)["currency"] != _filing(ordered[-1])["currency"]:
            break
        if stated.isdisjoint(figures := _figures(_filing(entry))):
            kept.append(entry)
        stated.update(figures)
    return kept[::-1]


def standing(versions: Sequence[Entry]) -> list[Entry]:
    """Of one statement's versions, those that no later one replaces, the earliest first."""
    return _unreplaced(in_order(versions))


def applies_to(supplement: Entry, statement: Entry) -> bool:
    added, under = _filing(supplement), _filing(statement)
    return _key(added) == _key(under) and added["currency"] == under["currency"]


def _join(statement: Statement, layers: Sequence[Layer]) -> None:
    statement.joined = tuple(layers)
    statement.filing = statement.body = statement.filing | joined_figures(layers, statement.filing["scale"])


def _assembled(entries: Sequence[Entry]) -> Statement | None:
    """From the versions and supplements of one statement."""
    ordered = in_order(entries)
    versions = [entry for entry in ordered if "supplement" not in _filing(entry)]
    if not (kept := _unreplaced(versions)):
        return None
    head, ids = kept[-1], {entry.filing_id for entry in kept}
    statement = statement_of(head, _filing(head))
    layers = [
        Layer(entry, _filing(entry), _filing(entry))
        for entry in reversed(ordered)
        if entry.filing_id in ids or ("supplement" in _filing(entry) and applies_to(entry, head))
    ]
    if len(layers) > 1:
        _join(statement, layers)
        for name in (_filing(entry)["name"] for entry in reversed(kept) if "name" in _filing(entry)):
            statement.filing.setdefault("name", name)
    if len(kept) < len(versions):
        statement.dropped = tuple(dict.fromkeys(name for entry in versions for name in _figures(_filing(entry))))
    return statement


def _lend_balances(statements: Sequence[Statement]) -> None:
    """A balance belongs to a date, so statements with one end fill each other's gaps."""
    own = [statement.layers for statement in statements]
    for statement, layers in zip(statements, own, strict=True):
        filing, end = statement.filing, statement.end
        others = [layer for each in own if each is not layers for layer in each]
        others += [layer for layer in statement.comparatives() if month_of_iso(layer.body["period_end"]) == end]
        known, lent = {*filing.get("items", ()), *filing.get("adjustments", ())}, []
        for other in others:
            if (other.filing["basis"], other.filing["currency"]) == (filing["basis"], filing["currency"]):
                layer = other._replace(lent=True)
                if not known >= (offered := {*layer.items, *layer.adjustments}):
                    known |= offered
                    lent.append(layer)
        if lent:
            _join(statement, [*layers, *lent])


def _finishes_a_year(statement: Statement) -> bool:
    """Whether a short span that ends a year follows that year's interim statement."""
    start = statement.end - statement.months
    for other in statement.earlier():
        if other.end < start:
            break
        if (
            other.end == start
            and other.filing["quarter"] < 4
            and 12 - statement.months in (other.months, other.to_date)
        ):
            return True
    return False


def in_force(entries: Sequence[Entry]) -> list[Statement]:
    """One issuer's statements after withdrawals, revisions and supplements: the latest end first, then the longer."""
    withdrawn = {entry.filing_id for entry in entries if entry.filing is None}
    by_statement: dict[_Key, list[Entry]] = {}
    listing, has_comparatives = [], False
    for entry in entries:
        if (filing := entry.filing) and entry.filing_id not in withdrawn:
            by_statement.setdefault(_key(filing), []).append(entry)
            has_comparatives = has_comparatives or "comparatives" in filing
            if "covenants" in filing:
                listing.append(entry)

    statements: list[Statement] = []
    before, shared_ends = None, False
    for key in sorted(by_statement):
        first, *rest = same = by_statement[key]
        filing = _filing(first)
        if statement := _assembled(same) if rest or "supplement" in filing else statement_of(first, filing):
            shared_ends = shared_ends or (before is not None and before.end == statement.end)
            statement.before, before = before, statement
            if statement.to_date < 12 and statement.filing["quarter"] == 4 and _finishes_a_year(statement):
                statement.to_date = 12
            statements.append(statement)
    statements.reverse()

    if shared_ends or has_comparatives:
        for _, alike in groupby(statements, attrgetter("end")):
            _lend_balances(list(alike))
    for statement in statements:
        if statement.dropped:
            stated = set(_figures(statement.body))
            statement.dropped = tuple(name for name in statement.dropped if name not in stated)
    if listing:
        # A bond's terms do not depend on a statement, so those in a supplement that waits count too.
        counting = {layer.entry.filing_id for statement in statements for layer in statement.layers}
        listing = [entry for entry in listing if entry.filing_id in counting or "supplement" in _filing(entry)]
        assign_covenants(statements, in_order(listing))
    return statements


def as_filed(wanted: Iterable[Entry], statements: Sequence[Statement]) -> Iterator[Statement]:
    """For each filing, the statement that it is part of. One that no longer counts takes its successors' place."""
    at_key = {_key(statement.filing): statement for statement in statements}
    for entry in wanted:
        filing, current = _filing(entry), at_key.get(_key(_filing(entry)))
        beside = [layer.entry for layer in current.layers if not layer.lent] if current else []
        if current and any(other.filing_id == entry.filing_id for other in beside):
            yield current
            continue
        if "supplement" not in filing:
            beside = [
                other for other in beside if "supplement" in _filing(other) or not replaces(filing, _filing(other))
            ]
        if not (statement := _assembled([*beside, entry])) or not applies_to(entry, statement.entry):
            raise KeyError(f"{entry.filing_id} is a supplement with no statement to lie over")
        if current and current.filing["quarter"] == statement.filing["quarter"]:
            statement.to_date = current.to_date
        yield statement


def by_period(statements: Iterable[Statement]) -> dict[str, Statement]:
    """The statement that stands for each period, given statements as `in_force` orders them."""
    chosen: dict[str, Statement] = {}
    for statement in statements:
        for period in statement.periods:
            chosen.setdefault(period, statement)
    return chosen


def history(own: Statement, statements: Iterable[Statement]) -> list[Statement]:
    """What the ratios of `own` may draw on: itself first, then the others in order of preference."""
    basis, currency, end, oldest = own.filing["basis"], own.filing["currency"], own.end, own.end - LOOKBACK_MONTHS
    others = [
        other
        for other in statements
        if oldest <= other.end <= end
        and other.filing["basis"] == basis
        and other.filing["currency"] == currency
        and (other.end != end or other.months != own.months)
    ]
    if own.joined or "comparatives" in own.body:
        others = _with_comparatives(own, others, oldest)
    return [own, *others]


def _with_comparatives(own: Statement, filed: list[Statement], oldest: int) -> list[Statement]:
    printed: dict[tuple[int, int], list[Layer]] = {}
    for layer in own.comparatives():
        if (end := month_of_iso(layer.body["period_end"])) >= oldest:
            printed.setdefault((end, layer.body["months"]), []).append(layer)
    if not printed:
        return filed
    spans = {(other.end, other.months): other for other in filed}
    found = []
    for (end, months), layers in printed.items():
        if twin := spans.pop((end, months), None):
            # Up to its last layer that was filed later, the twin goes first; it keeps its own order throughout.
            later = (at for at, layer in enumerate(twin.layers, 1) if not layer.lent and _filed_after(layer, layers[0]))
            split = max(later, default=0)
            layers[:] = _adjusted_once([*twin.layers[:split], *layers, *twin.layers[split:]])
        entry, filing, body, *_ = layers[0]
        if len(layers) > 1:
            body = {"period_end": body["period_end"], "months": months, **joined_figures(layers, filing["scale"])}
        found.append(Statement(entry, filing, body, end, months, months, tuple(layers)))
    found.sort(key=attrgetter("months"), reverse=True)
    # A balance belongs to a date whatever the span, so the same precedence holds between different spans.
    ordered = sorted([*found, *spans.values()], key=lambda other: not _filed_after(other, own))
    return sorted(ordered, key=attrgetter("end"), reverse=True)


def _adjusted_once(layers: list[Layer]) -> list[Layer]:
    """Of a comparative and its period's own filing, the first with adjustments gives them whole. Supplements stay."""
    rivals = [layer for layer in layers if not layer.is_supplement and not layer.lent and layer.adjustments]
    losers = [layer for layer in rivals if layer.is_comparative != rivals[0].is_comparative]
    return [layer._replace(adjusts=False) if any(layer is loser for loser in losers) else layer for layer in layers]


def _filed_after(other: Layer | Statement, own: Layer | Statement) -> bool:
    dated = "filed_at" in other.filing and "filed_at" in own.filing
    return dated and other.entry.filed_at > own.entry.filed_at
