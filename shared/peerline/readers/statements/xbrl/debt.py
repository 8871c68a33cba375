"""Debt. Its concepts overlap, so it is read from the lines of the balance sheet wherever those add up."""

from collections.abc import Callable, Mapping, Sequence

from peerline.catalogue.wording import amount
from peerline.readers.statements.xbrl.columns import NOTHING, Column, Figure, Line, listed, total
from peerline.readers.statements.xbrl.concepts import is_standard, liability_role, says
from peerline.readers.statements.xbrl.leases import Leases, lease_lines
from peerline.readers.statements.xbrl.sums import adds_up, lines_beside, search

_DUE = ("short_term_debt", "current_long_term_debt")
_LATER = ("long_term_debt",)
_ALL = ("interest_bearing_debt",)
_LEASES = ("current_lease_liabilities", "noncurrent_lease_liabilities")
_ADDS_UP = Figure(0, "none: the liabilities add up without it")
# Notes state debt before its discounts and issue costs, so a little above the balance sheet.
_NOTE_MARGIN = 1.1


def _with_role(lines: Sequence[Line], *roles: str) -> list[Line]:
    return [line for line in lines if liability_role(line.concept) in roles]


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


def _sum_of(column: Column, items: Sequence[str]) -> Figure:
    figure = NOTHING
    for item in items:
        if item in column.items and column.items[item].value:
            figure = figure.plus(column.items[item])
    return figure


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


def _noncurrent_section(column: Column, current: Figure) -> list[Line] | None:
    liabilities, stated = column.items.get("total_liabilities"), column.figure("noncurrent_liabilities")
    rest = liabilities.plus(current, -1) if liabilities else stated
    if not rest:
        return None
    anchors = (stated, -1), (current, 1), (liabilities, -1), (stated, 1), (column.items.get("total_equity"), 1)
    lines = _section(column, rest, _is_noncurrent, *anchors)
    # Liabilities held for sale may stand outside both subtotals.
    for_sale = [line for line in column.whole_lines() if says(line.concept, "held_for_sale")]
    if lines is None and stated and any(rest.equals(stated.plus(total([line]))) for line in for_sale):
        return _section(column, stated, _is_noncurrent, *anchors)
    return lines


def _doubtful(lines: list[Line]) -> list[Line]:
    """The lines that may hold more debt than can be passed over."""
    debt, unclear = _with_role(lines, "debt"), _with_role(lines, "unclear")
    # Beside a line for borrowings, "other financial liabilities" are by their name something else.
    if any(says(line.concept, "borrowings") for line in debt):
        unclear = [line for line in unclear if not says(line.concept, "other")]
    return _with_role(lines, "mixed") + (unclear if total(unclear).value > total(debt).value else [])


def _from_lines(column: Column, lines: list[Line], items: Sequence[str]) -> None:
    debt = _with_role(lines, "debt")
    if deposits := [line for line in debt if says(line.concept, "deposit")]:
        column.warn(f"deposits of {amount(total(deposits).value)} are counted as interest-bearing debt")
    if items != _DUE:
        column.put(items[0], total(debt))
        return
    portions = [line for line in debt if says(line.concept, "was_long_term") and not says(line.concept, "short_term")]
    short = [line for line in debt if line not in portions]
    for item, its_lines in zip(_DUE, (short, portions), strict=True):
        column.put(item, total(its_lines) if its_lines else Figure(0, f"no line apart from {total(debt).source}"))


def _by_concept(column: Column, items: Sequence[str]) -> dict[str, Figure]:
    """Debt by its usual concepts alone, a total before its parts."""
    found = {item: figure for item in items if (figure := column.figure(item))}
    whole = column.figure("current_debt") if items == _DUE else None
    if not whole or (len(found) == 2 and whole.equals(found[_DUE[0]].plus(found[_DUE[1]]))):
        return found
    if (part := found.get(_DUE[1])) and part.value <= whole.value:
        return {_DUE[0]: whole.plus(part, -1), _DUE[1]: part}
    return {_DUE[0]: whole, _DUE[1]: Figure(0, f"within {whole.source}")}


def _from_concepts(column: Column, items: Sequence[str]) -> bool:
    """False if a concept that looks like more debt is not understood."""
    found = _by_concept(column, items)
    used = {concept for figure in found.values() for concept in figure.concepts}
    known = sum(figure.value for figure in found.values())
    section = [] if items == _ALL else possible_liabilities(column, _is_current if items == _DUE else _is_noncurrent)
    others = [line for line in _with_role(section, "debt") if line.concept not in used]
    others = [line for line in others if not says(line.concept, "both_sections")]
    if larger := [line for line in others if line.value > known * _NOTE_MARGIN]:
        column.warn(f"{' and '.join(items)}: unknown, as {listed(larger)} looks like debt and is not understood")
        return False
    if others:
        column.warn(f"{listed(others)} is taken to be part of {' and '.join(found)}, which could not be checked")
    for item, figure in found.items():
        column.put(item, figure)
    return True


def _read_section(column: Column, lines: list[Line] | None, items: Sequence[str]) -> None:
    if lines is None:
        _from_concepts(column, items)
        return
    has_debt = bool(_with_role(lines, "debt"))
    if doubtful := _doubtful(lines):
        if not has_debt:
            _from_concepts(column, items)
        if unknown := [item for item in items if item not in column.items]:
            column.warn(f"{' and '.join(unknown)}: unknown, as {listed(doubtful)} may hold debt")
        return
    if unclear := _with_role(lines, "unclear"):
        column.warn(f"{listed(unclear)} may hold debt, and is not counted as debt")
    if own := [line for line in _with_role(lines, "debt", "lease") if not is_standard(line.concept)]:
        column.warn(f"the issuer's own {listed(own)} is counted as debt, going by its name")
    if has_debt:
        _from_lines(column, lines, items)
        return
    # A note may find debt among other liabilities. Commercial paper alone may be classed as long-term.
    noted = [concept for figure in _by_concept(column, items).values() for concept in figure.concepts]
    if all(says(concept, "may_be_rolled") for concept in noted) or _from_concepts(column, items):
        column.items |= {item: _ADDS_UP for item in items if item not in column.items}


def _check_against_notes(column: Column, items: Sequence[str]) -> None:
    stated, found = column.figure("least_debt"), _sum_of(column, [*items, *_LEASES])
    if stated and stated.value > found.value * _NOTE_MARGIN and all(item in column.items for item in items):
        cause = f"{stated.source} is {amount(stated.value)}, but the debt found is {amount(found.value)}"
        zeros = [item for item in items if column.items[item] == _ADDS_UP]
        for item in zeros:
            column.drop(item, cause)
        if not zeros:
            column.warn(cause)


def _add_leases_to_total(column: Column, lines: list[Line] | None, homes: Mapping[str, str]) -> None:
    if debt := column.items.get(_ALL[0]):
        leases = Leases(column, homes, lease_lines(lines), debt).outside(debt, lines, "both")
        column.put(_ALL[0], leases and (debt.plus(leases) if debt.concepts else leases))


def read_debt(column: Column, homes: Mapping[str, str]) -> None:
    liabilities, current = column.items.get("total_liabilities"), column.items.get("current_liabilities")
    if (
        liabilities
        and not current
        and (lines := _section(column, liabilities, bool, (liabilities, -1), (liabilities, 1)))
    ):
        # A balance sheet in order of liquidity gives all debt, but not when it falls due.
        _read_section(column, lines, _ALL)
        _add_leases_to_total(column, lines, homes)
        _check_against_notes(column, _ALL)
        return
    due = _section(column, current, _is_current, (current, -1), (current, 1)) if current else None
    later = _noncurrent_section(column, current) if current else None
    _read_section(column, due, _DUE)
    _read_section(column, later, _LATER)
    leases = Leases(column, homes, lease_lines(due) + lease_lines(later), _sum_of(column, _DUE + _LATER))
    column.put(_LEASES[0], leases.outside(_sum_of(column, _DUE), due, "current"))
    column.put(_LEASES[1], leases.outside(_sum_of(column, _LATER), later, "noncurrent"))
    _check_against_notes(column, _DUE + _LATER)
    missing = [item for item in _DUE + _LATER if item not in column.items]
    if missing and (whole := column.figure(_ALL[0])) and whole.value >= leases.all_debt.value:
        column.put(_ALL[0], whole)
        _add_leases_to_total(column, (due or []) + (later or []), homes)
    if liabilities and (unchecked := (_DUE if due is None else ()) + (_LATER if later is None else ())):
        outcome = ", ".join(f"{item} is {'unknown' if item in missing else 'as tagged'}" for item in unchecked)
        column.warn(f"no lines were found that add up to the liabilities, so debt is unchecked: {outcome}")
