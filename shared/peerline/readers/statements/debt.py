"""Interest-bearing debt: the lines of liabilities, and what only the notes show."""

from peerline.readers.statements.position import Side, leaves, subtotals
from peerline.readers.statements.printed import Line, Notes, meaning, total
from peerline.readers.statements.reading import SLIGHT, Reading, listed, named, say
from peerline.readers.statements.sums import agrees

_BORROWED = ("loans", "bonds", "long_term_liabilities")
_UNCLEAR = ("unclear_debt", "like_debt", "financial_liabilities", None)
# Lines that come to less than this share of all liabilities never make debt unknown, however little debt there is.
_TRIFLING = 0.01
# Notes state debt before its discounts and issue costs, so a little above the balance sheet.
_NOTE_MARGIN = 1.1
_ITEMS = {
    "current": ("short_term_debt", "current_long_term_debt", "current_lease_liabilities"),
    "noncurrent": ("long_term_debt", "noncurrent_lease_liabilities"),
    "all": ("interest_bearing_debt",),
}
DEBTS = [item for items in _ITEMS.values() for item in items]


def read_debt(reading: Reading, assets: Side, liabilities: Side, notes: Notes) -> None:
    lines = liabilities.leaves()
    lends = 4 * total(meaning(assets.leaves(), "loans")) > total(assets.leaves()) or 2 * total(
        meaning(lines, "deposits")
    ) > total(lines)
    _settle(reading, lines, is_lender=lends and not liabilities.is_classified)
    limit = max(SLIGHT * total(meaning(lines, *_BORROWED, "leases")), _TRIFLING * total(lines))
    # Banks, brokers and insurers do not say when their debt falls due.
    parts = {"current": liabilities.current, "noncurrent": liabilities.rest}
    parts = parts if liabilities.is_classified else {"all": liabilities.rest}
    for name, part in parts.items():
        if not part:
            _read_notes(reading, name, notes)
            continue
        *debts, lease_item = items = _ITEMS[name]
        borrowed = meaning(leaves(part), *_BORROWED)
        leases, unplaced = _leases_in_notes(reading, name, part, lines, notes)
        leases = meaning(leaves(part), "leases") + leases
        if name == "current":
            # Commercial paper may be classed as long-term.
            noted = [line for line in _noted_due(notes) if line.amount > 0 and not line.says("rolled")]
            if noted and not borrowed:
                reading.doubt(debts, "debt_in_notes", lines=listed(borrowed := noted))
            reading.put("current_long_term_debt", [line for line in borrowed if _was_long_term(line)])
            borrowed = [line for line in borrowed if not _was_long_term(line)]
        reading.put(lease_item, leases)
        reading.put(items[0], borrowed + leases if name == "all" else borrowed)
        unclear = meaning(leaves(part), *_UNCLEAR) + [line for line in leaves(part) if line.is_hollow()]
        reading.pass_over(line for line in unclear if line.meaning)
        reading.unclear(debts or items, unclear, "may_be_debt", limit)
        reading.unclear(debts or items, unplaced, "leases_unplaced", limit)
        reading.check(subtotals(part), [], items, limit)
        for item in debts or items:
            reading.nil(item, part)
    _check_against_notes(reading, [item for name in parts for item in _ITEMS[name]], notes)
    if liabilities.rest and all(parts.values()) and all(_ITEMS[name][0] in reading.items for name in parts):
        _read_bank_loans(reading, meaning(lines, *_BORROWED), liabilities.rest)


def _noted_due(notes: Notes) -> list[Line]:
    """A total goes before its parts, unless they make it."""
    parts = [notes[item] for item in _ITEMS["current"][:2] if item in notes]
    whole = notes.get("current_debt")
    return [whole] if whole and not agrees([line.amount for line in parts], whole.amount, 0) else parts


def _read_notes(reading: Reading, name: str, notes: Notes) -> None:
    """Where no lines add up to the liabilities, debt is as its usual concepts tag it. What they lack is unknown."""
    *debts, lease_item = items = _ITEMS[name]
    leases = [notes[key] for kind in ("operating", "finance") if (key := f"{kind}_leases_{name}") in notes]
    found = _noted_due(notes) if name == "current" else [notes[items[0]]] if items[0] in notes else []
    if any(line.says("holds_leases") for line in found):
        leases = [line for line in leases if line.says("operating_lease")]
    if not found:
        if "total_liabilities" in reading.items:
            reading.withhold(debts or items, say("no_lines"))
        return
    reading.put(lease_item, leases)
    for item in debts or items:
        reading.put(item, [line for line in found if line is notes.get(item)] + (leases if name == "all" else []))
    if found == [notes.get("current_debt")]:
        reading.put("short_term_debt", found)
        reading.state("current_long_term_debt", 0, f"within {found[0].place}")
    reading.doubt(stated := [item for item in items if item in reading.items], "unchecked", items=named(stated))


def _check_against_notes(reading: Reading, items: list[str], notes: Notes) -> None:
    stated, found = notes.get("least_debt"), sum(reading.items.get(item, 0) for item in items)
    debts = [item for item in items if "lease" not in item]
    if stated and stated.amount > _NOTE_MARGIN * found and all(item in reading.items for item in debts):
        cause = say("more_debt", lines=listed([stated]), found=float(found))
        if any(reading.items[item] for item in debts):
            reading.doubt(debts, "unproved", cause=cause, items=named(debts))
        else:
            reading.withhold(debts, cause)


def _settle(reading: Reading, lines: list[Line], *, is_lender: bool) -> None:
    # Issuers give this name to borrowings and to derivatives. Only borrowings are repaid by instalments.
    vague = meaning(lines, "financial_liabilities")
    if any(line.says("instalments") for line in vague):
        for line in vague:
            line.meaning = "long_term_liabilities"
    deposits = meaning(lines, "deposits")
    for line in deposits:
        line.meaning = "loans" if is_lender else "other"
    if is_lender and (unsplit := [line for line in deposits if line.amount and not line.says("like_interest")]):
        # A bank lives on deposits, and none of its ratios uses debt.
        if 2 * total(deposits) > total(lines):
            reading.remarks.append(say("deposits", lines=listed(unsplit)))
        else:
            reading.doubt(["interest_bearing_debt"], "deposits", lines=listed(unsplit))


def _was_long_term(line: Line) -> bool:
    return line.says("long_term") or (line.meaning == "bonds" and not line.says("short_term"))


def _leases_in_notes(
    reading: Reading, name: str, part: Line, face: list[Line], notes: Notes
) -> tuple[list[Line], list[Line]]:
    """Leases that stand among other liabilities, and those that a line of debt may or may not hold."""
    printed, found, unplaced = meaning(leaves(part), "leases"), list[Line](), list[Line]()
    wholes = [notes[key] for key in ("operating_leases_all", "finance_leases_all") if key in notes]
    if wholes and total(meaning(face, "leases")) >= 0.995 * total(wholes):
        return [], []
    for kind, other in (("operating", "finance"), ("finance", "operating")):
        if any(line.says(f"{kind}_lease") or not line.says(f"{other}_lease") for line in printed):
            continue
        note = notes.get(f"{kind}_leases_{name}")
        if not note and name == "noncurrent" and not any(line.amount for line in meaning(face, "leases")):
            note = None if f"{kind}_leases_current" in notes else notes.get(f"{kind}_leases_all")
            if note and note.amount > 0 and kind == "operating":
                reading.doubt(_ITEMS["current"][-1:], "leases_unsplit", lines=listed([note]))
        if not note or note.amount <= 0:
            continue
        borrowed = meaning(leaves(part), *_BORROWED)
        # A note's heading has the concepts of the lines that the report says hold it.
        home = [line for line in leaves(part) if line.place.split()[0].rpartition(":")[2] in note.heading.split()]
        if meaning(home, *_BORROWED):
            continue
        if kind == "operating":
            found += [] if any(line.says("operating_lease") for line in borrowed) else [note]
        elif not any(line.says("holds_leases") for line in borrowed):
            (unplaced if total(borrowed) > note.amount and not home else found).append(note)
    return found, unplaced


def _read_bank_loans(reading: Reading, borrowed: list[Line], proof: Line) -> None:
    from_banks = []
    for line in borrowed:
        is_bank, is_other = line.says("from_bank"), line.says("from_others")
        if line.meaning == "bonds":
            is_other = is_other or not is_bank
        elif line.says("securities"):  # loans and bonds on one line
            is_bank = is_other = False
        if is_bank == is_other and line.amount:
            return
        if is_bank:
            from_banks.append(line)
    reading.put("financial_institution_loans", from_banks)
    reading.nil("financial_institution_loans", proof)
    for text, items in list(reading.doubts):
        if {"short_term_debt", "long_term_debt", "interest_bearing_debt"}.intersection(items):
            reading.doubts[reading.doubts.index((text, items))] = text, [*items, "financial_institution_loans"]
