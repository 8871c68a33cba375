"""Debt and leases. Concepts for debt overlap, so they are read as lines of the balance sheet wherever those add up."""

from collections.abc import Callable, Mapping, Sequence

from peerline.wording import amount
from peerline_ingestion.readers.xbrl.columns import NOTHING, Column, Figure, Line, listed, total
from peerline_ingestion.readers.xbrl.concepts import is_standard, liability_role, says
from peerline_ingestion.readers.xbrl.documents import local
from peerline_ingestion.readers.xbrl.sums import adds_up, lines_beside, search

_DUE = ("short_term_debt", "current_long_term_debt")
_DEBT = (*_DUE, "long_term_debt")
_LEASES = ("current_lease_liabilities", "noncurrent_lease_liabilities")
_ADDS_UP = "none: the liabilities add up without it"
# Notes state debt before its discounts and issue costs, so a little above the balance sheet.
_NOTE_MARGIN = 1.1


def _with_role(lines: Sequence[Line], role: str) -> list[Line]:
    return [line for line in lines if liability_role(line.concept) == role]


def _is_current(concept: str) -> bool:
    return says(concept, "current")


def _is_noncurrent(concept: str) -> bool:
    return says(concept, "noncurrent") and not says(concept, "current")


def possible_liabilities(column: Column, belongs: Callable[[str], bool] = bool) -> list[Line]:
    return [
        line
        for line in column.whole_lines()
        if belongs(line.concept)
        and says(line.concept, "liability")
        and not any(says(line.concept, words) for words in ("subtotal", "never_a_line", "not_a_liability"))
    ]


def _in_parts(column: Column, line: Line) -> list[Line]:
    for way in column.taxonomy.parts.get(line.concept, ()):
        parts = [part for part in column.whole_lines() if part.concept in way]
        if adds_up(parts, line.value, line.rounding):
            return parts
    return [line]


def _section(
    column: Column, target: Figure, belongs: Callable[[str], bool], *anchors: tuple[Figure | None, int]
) -> list[Line] | None:
    lines = lines_beside(column, target, *anchors)
    if lines is None:
        choices = [[line] for line in possible_liabilities(column, belongs) if 0 < line.value <= target.value]
        lines = search(choices, target, lambda found: total(_with_role(found, "debt")).value)
    return None if lines is None else [part for line in lines for part in _in_parts(column, line)]


def _debt_lines(column: Column, lines: list[Line], items: Sequence[str]) -> list[Line] | None:
    """The debt among a section's lines, or None if another line may hold more of it than they do."""
    debt, mixed, unclear = (_with_role(lines, role) for role in ("debt", "mixed", "unclear"))
    if mixed or total(unclear).value > total(debt).value:
        column.warn(f"{' and '.join(items)}: not read from the balance sheet, as {listed(mixed + unclear)} may be debt")
        return None
    if unclear:
        column.warn(f"{listed(unclear)} may hold debt, and is not counted as debt")
    if own := [line for line in debt + _with_role(lines, "lease") if not is_standard(line.concept)]:
        column.warn(f"the issuer's own {listed(own)} is counted as debt, going by its name")
    if deposits := [line for line in debt if says(line.concept, "deposit")]:
        column.warn(f"deposits of {amount(total(deposits).value)} are counted as interest-bearing debt")
    return debt


def _from_concepts(column: Column, items: Sequence[str]) -> None:
    """Debt by its usual concepts alone: a total before its parts, and never a zero that is not stated."""
    whole = column.figure("current_debt") if items == _DUE else None
    found = {item: figure for item in items if (figure := column.figure(item))}
    if whole and not (len(found) == 2 and whole.equals(found[_DUE[0]].plus(found[_DUE[1]]))):
        part = found.get(_DUE[1])
        if part and part.value <= whole.value:
            found = {_DUE[0]: whole.plus(part, -1), _DUE[1]: part}
        else:
            found = {_DUE[0]: whole, _DUE[1]: Figure(0, f"within {whole.source}")}
    used = {concept for figure in found.values() for concept in figure.concepts}
    known = sum(figure.value for figure in found.values())
    section = possible_liabilities(column, _is_current if items == _DUE else _is_noncurrent)
    others = [line for line in _with_role(section, "debt") if line.concept not in used]
    others = [line for line in others if not says(line.concept, "both_sections")]
    if larger := [line for line in others if line.value > known * _NOTE_MARGIN]:
        column.warn(f"{' and '.join(items)}: unknown, as {listed(larger)} looks like debt and is not understood")
        return
    if others:
        column.warn(f"{listed(others)} is taken to be part of {' and '.join(found)}, which could not be checked")
    for item, figure in found.items():
        column.put(item, figure)


def _read_section(column: Column, lines: list[Line] | None, items: Sequence[str]) -> None:
    debt = None if lines is None else _debt_lines(column, lines, items)
    if not debt:
        # Debt that has no line of its own may still be stated in a note, as part of other liabilities.
        if debt is None or any(column.figure(name) for name in (("current_debt", _DUE[1]) if items == _DUE else items)):
            _from_concepts(column, items)
        if debt is not None:
            column.items |= {item: Figure(0, _ADDS_UP) for item in items if item not in column.items}
        return
    if items != _DUE:
        column.put(items[0], total(debt))
        return
    portions = [line for line in debt if says(line.concept, "was_long_term") and not says(line.concept, "short_term")]
    short = [line for line in debt if line not in portions]
    for item, its_lines in zip(_DUE, (short, portions), strict=True):
        column.put(item, total(its_lines) if its_lines else Figure(0, f"no line apart from {total(debt).source}"))


def _lease_note(column: Column, kind: str, side: int | None) -> Figure | None:
    """One kind of lease: current (0), non-current (1) or both (None). A total with no split is non-current."""
    current, noncurrent, whole = (column.evaluate(rule) for rule in column.taxonomy.leases[kind])
    if side is None:
        return whole or ((current or NOTHING).plus(noncurrent or NOTHING) if current and noncurrent else noncurrent)
    own, other = (current, noncurrent)[side], (current, noncurrent)[1 - side]
    if own or not whole:
        return own
    if other:
        return whole.plus(other, -1)
    if side and whole.value:
        column.warn(f"{whole.source} is not split by maturity, so all of it is taken as non-current")
    return whole if side else None


def _is_within_debt(column: Column, kind: str, lease: Figure, debt: Figure, homes: Mapping[str, str]) -> bool:
    names = {local(concept) for concept in debt.concepts}
    # A US report names the line of the balance sheet that holds each lease liability.
    if stated := [homes[local(concept)] for concept in lease.concepts if local(concept) in homes]:
        return any(name in home.split() for home in stated for name in names)
    if lease.value > debt.value:
        return False
    if kind == "operating":
        return any(says(name, "lease") and says(name, "operating_lease") for name in names)
    with_leases = column.figure("debt_with_leases")
    borrowed = sum(column.items[item].value for item in _DEBT if item in column.items)
    if with_leases and with_leases.equals(Figure(borrowed, "")):
        return True
    if any(says(name, "holds_leases") for name in names):
        return True
    column.warn(f"{lease.source} is added to debt; the report does not say whether {debt.source} already holds it")
    return False


def _leases(
    column: Column, lines: list[Line] | None, side: int | None, debt: Figure, homes: Mapping[str, str]
) -> Figure:
    """Leases that have lines of their own, and those that a note finds among other liabilities."""
    printed = _with_role(lines or [], "lease")
    figure = total(printed)
    for kind in column.taxonomy.leases:
        other_kind = {"operating": "finance_lease", "finance": "operating_lease"}.get(kind)
        same = [
            line
            for line in printed
            # A line of one kind that equals the sum of both kinds holds both.
            if not other_kind or not says(line.concept, other_kind) or _holds_both(column, line, side)
        ]
        note = None if same else _lease_note(column, kind, side)
        if note and note.value > 0 and not _is_within_debt(column, kind, note, debt, homes):
            figure = figure.plus(note)
    return figure


def _holds_both(column: Column, line: Line, side: int | None) -> bool:
    """Whether a line that is named for one kind of lease is larger than that kind, so that it must hold both."""
    kind = "operating" if says(line.concept, "operating_lease") else "finance"
    if says(line.concept, "operating_lease") and says(line.concept, "finance_lease"):
        return True
    stated = column.values.get(line.concept)
    if stated or not line.members or side is None:
        return False
    other = column.evaluate(column.taxonomy.leases[kind][2])
    parts = [known.value for known in column.lines if known.concept == line.concept and known.value != line.value]
    return bool(other and parts and max(parts) < line.value)


def _sum_of(column: Column, items: Sequence[str]) -> Figure:
    figure = NOTHING
    for item in items:
        if item in column.items and column.items[item].value:
            figure = figure.plus(column.items[item])
    return figure


def _check_against_notes(column: Column, items: Sequence[str]) -> None:
    stated, found = column.figure("least_debt"), _sum_of(column, [*items, *_LEASES])
    if stated and stated.value > found.value * _NOTE_MARGIN and all(item in column.items for item in items):
        cause = f"{stated.source} is {amount(stated.value)}, but the debt found is {amount(found.value)}"
        column.warn(cause)
        for item in items:
            if not column.items[item].value and not column.items[item].concepts:
                del column.items[item]


def _read_unclassified(column: Column, liabilities: Figure, homes: Mapping[str, str]) -> bool:
    """A balance sheet in order of liquidity gives all debt, but not when it falls due."""
    lines = _section(column, liabilities, bool, (liabilities, -1), (liabilities, 1))
    debt = None if lines is None else _debt_lines(column, lines, ["interest_bearing_debt"])
    if debt is not None:
        figure = total(debt)
        leases = _leases(column, lines, None, figure, homes)
        figure = figure.plus(leases) if leases.source else figure
        column.put("interest_bearing_debt", figure if figure.source else Figure(0, _ADDS_UP))
        _check_against_notes(column, ["interest_bearing_debt"])
    return lines is not None


def read_debt(column: Column, homes: Mapping[str, str]) -> None:
    liabilities, current = column.items.get("total_liabilities"), column.items.get("current_liabilities")
    if liabilities and not current and _read_unclassified(column, liabilities, homes):
        return
    due = later = None
    if current:
        due = _section(column, current, _is_current, (current, -1), (current, 1))
        stated = column.figure("noncurrent_liabilities")
        if rest := liabilities.plus(current, -1) if liabilities else stated:
            anchors = (stated, -1), (current, 1), (liabilities, -1), (stated, 1)
            later = _section(column, rest, _is_noncurrent, *anchors)
            # Liabilities held for sale may stand outside both subtotals.
            if later is None and stated and rest.value - stated.value <= _held_for_sale(column):
                later = _section(column, stated, _is_noncurrent, *anchors)
    sections = (due, _DUE), (later, _DEBT[2:])
    for lines, items in sections:
        _read_section(column, lines, items)
    for side, (lines, items) in enumerate(sections):
        leases = _leases(column, lines, side, _sum_of(column, items if side == 0 else _DEBT[2:]), homes)
        column.put(_LEASES[side], leases if leases.source else None)
    _check_against_notes(column, _DEBT)
    _finish(column, [items for lines, items in sections if lines is None], homes)


def _held_for_sale(column: Column) -> float:
    return sum(line.value for line in possible_liabilities(column) if says(line.concept, "held_for_sale"))


def _finish(column: Column, unchecked: list[Sequence[str]], homes: Mapping[str, str]) -> None:
    missing = [item for item in _DEBT if item not in column.items]
    if missing and (whole := column.figure("all_debt")) and whole.value >= _sum_of(column, _DEBT).value:
        leases = _leases(column, None, None, whole, homes)
        column.put("interest_bearing_debt", whole.plus(leases) if leases.source else whole)
    if unchecked and "total_liabilities" in column.items:
        items = [item for items in unchecked for item in items]
        outcome = ", ".join(f"{item} is {'unknown' if item in missing else 'as tagged'}" for item in items)
        column.warn(f"the tagged liabilities do not add up to their subtotal, so debt is unchecked: {outcome}")
