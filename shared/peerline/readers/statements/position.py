"""The statement of financial position."""

from dataclasses import dataclass

from peerline.readers.statements.printed import Line, Statement, last, meaning, sum_of, total
from peerline.readers.statements.reading import Reading, say
from peerline.readers.statements.sums import Sums, agrees, inherit, since

_SECTIONS = ("current_assets", "noncurrent_assets", "current_liabilities", "noncurrent_liabilities", "equity")
_TOTALS = tuple(f"total_{name}" for name in (*_SECTIONS, "assets", "liabilities", "liabilities_and_equity"))
_OWNERS = ("capital", "preferred_equity", "perpetual_bonds", "minority", "mezzanine")
# A current asset that is not understood may be inventory, if it is above this share of them all.
_LARGE = 0.1


@dataclass(slots=True)
class Side:
    """Assets or liabilities. A part is None where the statement has no total to hold its lines."""

    current: Line | None
    rest: Line | None  # the non-current lines, or all lines of a side that has no current part
    is_classified: bool

    def leaves(self) -> list[Line]:
        return leaves(self.current) + leaves(self.rest)


def leaves(part: Line | None) -> list[Line]:
    return part.leaves() if part else []


def subtotals(part: Line | None) -> list[Line]:
    return [line for line in part.tree() if line.adds_up is not None] if part else []


def read_position(statement: Statement, reading: Reading) -> tuple[Side, Side]:
    lines = add_up(statement)
    assets, both = last(lines, "total_assets"), last(lines, "total_liabilities_and_equity")
    held = set(assets.tree()) if assets else set(lines[: _start_of_claims(lines)])
    claims = [line for line in lines if line not in held]
    liabilities = _read_equity(statement, reading, claims, both or assets)
    reading.put_total("total_assets", assets or both)
    sides = (
        _side(statement, reading, "assets", [line for line in lines if line in held], assets),
        _side(statement, reading, "liabilities", claims, liabilities),
    )
    _read_assets(reading, *sides)
    return sides


def add_up(statement: Statement) -> list[Line]:
    """The lines down to the last total, each subtotal with its parts."""
    lines = []
    for line in statement.lines:
        # Some issuers label a total with its caption alone.
        caption = line.means("liabilities") != "long_term_liabilities" and line.vocabulary.meaning("caption", line.own)
        line.meaning = None if line.caption else line.means("position") or f"total_{caption}"
        line.meaning = line.meaning if line.meaning in (*_TOTALS, "net_assets") else None
        if line.meaning != "net_assets":
            lines.append(line)
        if line.meaning == "total_liabilities_and_equity" and last(lines, "total_assets"):
            break
    lines = _totals_last(lines, statement.rounding)

    def reach(line: Line, above: list[Line]) -> int | None:
        return len(above) if line.meaning == "total_equity" and not statement.laid_out else _reach(line, above)

    sums = Sums(
        statement.rounding, reach, {line: -1 for line in lines if _is_deduction(line)}, guesses=statement.laid_out
    )
    sums.asides.update(filter(_is_only_authorised, lines))
    sums.add_up(lines)
    _name_bare_totals(lines)
    return lines


def _is_only_authorised(line: Line) -> bool:
    """Authorised capital is printed among the lines of equity, but is no part of it."""
    texts = [line.label, *([line.heading] if line.says("share_class") else [])]
    return any(line.vocabulary.says("authorised", text) for text in texts) and not line.says("issued")


def _is_deduction(line: Line) -> bool:
    return not line.meaning and line.starts("less")


def _totals_last(lines: list[Line], rounding: float) -> list[Line]:
    """Moves a section's total below its lines, where it is printed above them."""
    lines = list(lines)
    for at in reversed(range(len(lines))):
        line = lines[at]
        is_first = at == 0 or lines[at - 1].caption or not lines[at - 1].says("total")
        if line.meaning in _TOTALS[: len(_SECTIONS)] and line.amount and is_first:
            below = lines[at + 1 : at + 40]
            below = below[: next((n for n, other in enumerate(below) if other.meaning or other.caption), len(below))]
            counts = range(2, len(below) + 1)
            if count := next((n for n in counts if agrees([x.amount for x in below[:n]], line.amount, rounding)), 0):
                lines.insert(at + count, lines.pop(at))
    return lines


def _holds(line: Line, *meanings: str) -> bool:
    return any(part.meaning in meanings for part in line.tree())


def _reach(line: Line, above: list[Line]) -> int | None:
    if not line.meaning:
        return None
    name = line.meaning.removeprefix("total_")
    if name == "assets":
        return since(above, lambda other: other.meaning == "total_liabilities_and_equity")
    if name == "equity":
        start = since(above, lambda other: _holds(other, *_TOTALS[:4], "total_assets", "total_liabilities"))
        opens = (at for at in range(start, len(above)) if above[at].caption == name or _is_owners(above[at]))
        return next(opens, start)
    if name in _SECTIONS:
        return since(
            above, lambda other: other.caption == name or (_holds(other, *_TOTALS) and other.meaning != line.meaning)
        )
    outside = (*_TOTALS[:2], "total_assets", *(["total_equity"] if name == "liabilities" else []))
    return since(above, lambda other: _holds(other, *outside) or other.caption == "assets")


def _is_owners(line: Line) -> bool:
    return any(part.meaning == "total_equity" or part.means("equity") in _OWNERS for part in line.tree())


def _name_bare_totals(lines: list[Line]) -> None:
    """A total with no label is known by what it sums."""
    section = None
    names: dict[str, Line] = {}
    for line in lines:
        section = line.caption or section
        if line.caption == "current_liabilities" or line.meaning in _TOTALS:
            section = line.caption
        if line.parts and not line.meaning and line.is_bare():
            if _holds(line, *_TOTALS[:2]):
                section = "assets"
            elif _holds(line, *_TOTALS[2:4], "total_liabilities"):
                is_all = _is_owners(line) or abs(line.amount - names.get("assets", line).amount) < 1
                section = "liabilities_and_equity" if is_all and "assets" in names else "liabilities"
            elif _holds(line, "total_equity"):
                section = "equity"
            names[section or ""] = line
    for name, line in names.items():
        if f"total_{name}" in _TOTALS and not last(lines, f"total_{name}"):
            line.meaning = f"total_{name}"


def _start_of_claims(lines: list[Line]) -> int:
    opens = ("liabilities", "current_liabilities", "noncurrent_liabilities", "equity")
    start = next((at for at, line in enumerate(lines) if line.caption in opens), None)
    return since(lines, lambda line: line.meaning in _TOTALS[:2]) if start is None else start


def _worked_out(like: Line, amount: float, place: str) -> Line:
    return Line("", amount, place, like.vocabulary, [])


def _read_equity(statement: Statement, reading: Reading, claims: list[Line], whole: Line | None) -> Line | None:
    """Also gives total liabilities, as printed or as what equity leaves of the whole."""
    for line in reversed(meaning(claims, *_TOTALS[2:4], "total_liabilities")):
        if line.amount < 0:  # some print liabilities as deductions from net assets
            line.turn()
    liabilities, stated = last(claims, "total_liabilities"), last(claims, "total_equity")
    owed = {part for line in meaning(claims, *_TOTALS[2:4], "total_liabilities") for part in line.tree()}
    within = set(stated.tree()) if stated else set()
    others = [line for line in claims if line not in owed and not line.parts and not line.meaning and not line.caption]
    for line in others:
        kind = line.means("equity")
        # Preferred shares that stand outside total equity can be redeemed.
        kind = "mezzanine" if kind == "preferred_equity" and stated and line.amount and line not in within else kind
        line.meaning = kind if kind in _OWNERS else "capital" if line in within or liabilities else None
    between = [line for line in meaning(others, "mezzanine") if line not in within]
    equity = (
        [stated, *(line for line in meaning(others, "minority", "perpetual_bonds") if line not in within)]
        if stated
        else []
    )
    owed_totals = [liabilities] if liabilities else meaning(claims, *_TOTALS[2:4])
    if stated and (stated.amount or stated.adds_up is not False):
        reading.put("total_equity", equity)
    elif whole and (liabilities or len(owed_totals) == 2):
        less = [*owed_totals, *between]
        reading.state("total_equity", whole.amount - total(less), " - ".join(x.place for x in (whole, *less)))
    for item, kind in (("preferred_equity", "preferred_equity"), ("perpetual_debentures", "perpetual_bonds")):
        reading.put(item, [line for line in meaning(others, kind) if line in within or line in equity or not stated])
    reading.check([stated] if stated else [], ["preferred_equity", "total_equity", "perpetual_debentures"])
    if not whole or "total_equity" not in reading.items:
        return liabilities
    if not liabilities:
        if not equity:
            return sum_of(owed_totals)
        place = " - ".join(line.place for line in (whole, *equity, *between))
        return _worked_out(whole, whole.amount - total(equity) - total(between), place)
    amounts = [liabilities.amount, reading.items["total_equity"], *(line.amount for line in between)]
    for stated_whole in {whole, last(statement.lines, "total_assets") or whole}:
        # What lies between liabilities and equity has many names.
        unnamed = total(line for line in meaning(others, "capital") if stated and line not in within)
        if not any(agrees([*amounts, more], stated_whole.amount, 2 * statement.rounding) for more in (0, unnamed)):
            items = ["total_assets", "total_liabilities", "total_equity"]
            reading.doubt(items, "unbalanced", assets=stated_whole.amount, claims=sum(amounts))
            break
    return liabilities


def _side(statement: Statement, reading: Reading, name: str, lines: list[Line], whole: Line | None) -> Side:
    current = last(lines, f"total_current_{name}")
    is_classified = bool(current) or any(line.caption == f"current_{name}" for line in lines)
    if whole and not whole.parts and whole not in lines:
        summed = {part for line in lines if not _is_owners(line) for part in line.parts}
        whole.parts = [
            x
            for x in lines
            if not (x in summed or x.caption or x.meaning in _TOTALS[4:] or (x.is_bare() and not x.parts))
        ]
        whole.parts = [x for x in whole.parts if x.meaning not in _OWNERS and not (x.parts and _is_owners(x))]
        whole.adds_up = agrees([x.amount for x in whole.parts], whole.amount, 2 * statement.rounding)
    if not current and is_classified and whole and whole.adds_up:
        current = _without_a_total(lines, whole, f"current_{name}")
    rest = None
    if whole and not statement.laid_out and not whole.adds_up:
        whole.parts, whole.adds_up = [], None
    if whole and whole.parts and (current or not is_classified):
        inside = set(current.tree()) if current else set()
        rest = _worked_out(whole, whole.amount - total([current] if current else []), whole.place)
        rest.label, rest.adds_up = whole.label, whole.adds_up
        rest.parts = _apart_from(whole, inside)
        if (
            current
            and current.adds_up is False
            and agrees([x.amount for x in whole.leaves()], whole.amount, 2 * statement.rounding)
        ):
            rest.amount, rest.adds_up = total(rest.parts), True
    elif not whole and (rest := last(lines, f"total_noncurrent_{name}")) is None and lines and statement.laid_out:
        reading.doubt([f"total_{name}"], "no_total", statement=say("position"))
    if name == "liabilities":
        reading.put_total("total_liabilities", whole)
    reading.put_total(f"current_{name}", current)
    reading.check([whole] if whole else [], [f"total_{name}"])
    side = Side(current if current and current.adds_up is not None else None, rest, is_classified)
    _give_meanings([line for line in lines if line in {*leaves(current), *leaves(rest)} or line.parts], name)
    reading.pass_over(meaning(side.leaves(), None))
    return side


def _apart_from(whole: Line, inside: set[Line]) -> list[Line]:
    parts = []
    for part in whole.parts:
        if part not in inside:
            parts += [part] if inside.isdisjoint(part.tree()) else _apart_from(part, inside)
    return parts


def _without_a_total(lines: list[Line], whole: Line, caption: str) -> Line | None:
    """The lines from a caption to the next, in a side that adds up."""
    start = next(at for at, line in enumerate(lines) if line.caption == caption) + 1
    end = next((at for at in range(start, len(lines)) if lines[at].caption in _SECTIONS), None)
    parts = [line for line in lines[start:end] if line in whole.parts]
    if end is None or not parts:
        return None
    return sum_of(parts)


def _give_meanings(lines: list[Line], table: str) -> None:
    lines = [line for line in lines if line.meaning not in _TOTALS]
    for line in lines:
        line.meaning = line.means(table)

    def takes(leaf: Line, subtotal: Line) -> bool:
        is_overruled = table == "assets" and leaf.meaning not in (
            "intangible_assets",
            "affiliates",
            "cash",
            "restricted",
        )
        return subtotal.meaning != "other" and (leaf.meaning in (None, "other") or is_overruled)

    inherit(lines, table, takes)
    above = None
    for line in lines:
        if above and line.amount < 0 and _is_a_contra(line):
            line.meaning, line.wordings = above.meaning, above.wordings
        elif not line.meaning and line.standard and not line.parts:
            line.meaning = "other"
        above = line


def _is_a_contra(line: Line) -> bool:
    return line.starts("less") or line.starts("contra")


def _read_assets(reading: Reading, assets: Side, liabilities: Side) -> None:
    current, rest = leaves(assets.current), leaves(assets.rest)
    liquid = current if assets.is_classified else rest
    investments = meaning(current, "investments")
    for line in meaning(rest if assets.is_classified else (), "inventory"):
        line.meaning = "fixed_assets" if line.says("unbuilt") else line.meaning
    reading.put("cash", meaning(liquid, "cash"))
    reading.put("short_term_investments", investments)
    reading.put("short_term_equity_investments", [line for line in investments if line.says("shares")])
    for item, lines in (
        ("trade_receivables", liquid),
        ("inventory", liquid),
        ("fixed_assets", rest),
        ("intangible_assets", rest),
    ):
        reading.put(item, meaning(lines, item))
    unknown = [line for line in meaning(current, None) if line.amount > _LARGE * total(current) > 0]
    reading.unclear(["inventory"], unknown, "not_understood")
    for part, items in (
        (assets.current, ("short_term_investments", "inventory")),
        (assets.rest, ("intangible_assets",)),
    ):
        if part and not any(line.amount for line in meaning(part.leaves(), None)):
            for item in items:
                reading.nil(item, part)
    _read_loans(reading, meaning([*current, *rest], "loans"))
    reading.put("trade_payables", meaning(leaves(liabilities.current), "trade_payables"))
    reading.put("employee_benefit_obligations", meaning(liabilities.leaves(), "employee_benefits"))
    if not assets.is_classified and (reserves := meaning(liabilities.leaves(), "insurance_reserves")):
        reading.put("insurance_reserves", reserves)
        stated = [line for line in subtotals(assets.rest) if line.meaning == "investments"]
        kinds = ("investments", "loans", "investment_property")
        reading.put("investment_assets", stated[-1].leaves() if stated else meaning(rest, *kinds))
    parts = (assets.current, assets.rest, liabilities.current, liabilities.rest)
    for part, own in zip(parts, ("current_assets", "", "current_liabilities", ""), strict=True):
        inside = set(part.tree()) if part else set()
        reading.check(
            subtotals(part), [item for item, lines in reading.lines.items() if item == own or inside & {*lines}]
        )


def _read_loans(reading: Reading, loans: list[Line]) -> None:
    """Most lenders show loans net, which says nothing of the gross amount. Each must show its allowance."""
    allowances = [line for line in loans if line.amount <= 0 and line.starts("less") and line.starts("allowance")]
    gross = [line for line in loans if line not in allowances]
    if allowances and all(any(x.wordings == line.wordings for x in allowances) for line in gross if line.amount):
        reading.put("gross_loans", gross)
        reading.put("loan_loss_allowance", allowances, -1)
