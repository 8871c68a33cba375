"""The income statement: its structure, and its profits and tax."""

from peerline.readers.statements.operating import COSTS, INCOMES, PROFITS, read_operating
from peerline.readers.statements.printed import Line, Statement, last, meaning, sum_of, total
from peerline.readers.statements.reading import Reading, say
from peerline.readers.statements.sums import Sums, agrees, inherit

_TAXES = ("income_tax", "current_tax", "deferred_tax")
_ALWAYS_COSTS = ("cost_of_sales", "sga_expenses", "interest_expense", "depreciation")


def read_income(statement: Statement, reading: Reading) -> list[Line]:
    """Gives the lines above tax."""
    lines = add_up(statement)
    stated = last(lines, "profit_before_tax")
    taxes = meaning(lines[lines.index(stated) :] if stated else lines, *_TAXES)
    bottom = last(lines, "net_profit") or last(lines, "parent_profit", "continuing_profit")
    bottom = bottom or next(
        (line for line in reversed(lines) if line.adds_up and taxes and taxes[0] in line.parts), None
    )
    above = lines[: lines.index(taxes[0])] if taxes else lines
    if stated and meaning(lines[lines.index(stated) : len(above)], "interest_expense"):
        stated = None
    before_tax = stated or _before_tax(above, taxes, bottom)
    if before_tax:
        reading.put_total("profit_before_tax", before_tax)
        reading.check([before_tax], ["profit_before_tax"])
    elif statement.laid_out and any(line.amount for line in above):
        reading.doubt(["profit_before_tax"], "no_total", statement=say("income"))
    inside = set(before_tax.tree()) if before_tax else set()
    below = [line for line in bottom.leaves() if line not in inside and line is not before_tax] if bottom else []
    if bottom and (bottom.meaning != "parent_profit" or bottom.adds_up):
        _read_net_profit(reading, bottom, below)
    if bottom and before_tax and bottom.parts:
        _read_tax(reading, bottom, below)
    top = before_tax if before_tax and before_tax.parts else None
    leaves = read_operating(statement, reading, above, top, meaning(below, "share_of_associates_profit"))
    ebit, items = last(above, "ebit"), reading.items
    # Some issuers strike this line before the share of associates' profit, which belongs in it.
    amounts = [items.get("profit_before_tax", 0), items.get("interest_expense", 0)]
    if ebit and ebit.amount and (not before_tax or agrees(amounts, ebit.amount, statement.rounding)):
        reading.put("ebit", [ebit])
    return leaves


def add_up(statement: Statement) -> list[Line]:
    """The lines down to the profit for the period, each signed as it bears on that."""
    lines = _down_to_profit(statement.lines)
    first = next((line for line in lines if line.amount and not line.caption), None)
    # Advertising, maintenance or research may be what is sold.
    for line in lines[: next((at for at, line in enumerate(lines) if line.meaning == "total_revenue"), 0)]:
        if line.meaning in ("sga_expenses", "function_costs", "other_expenses") and not line.says("spent"):
            line.meaning = None
    leans: dict[Line, int] = {}
    for line in lines:
        is_cost = line.meaning in (*COSTS, *_TAXES, "minority") or line.starts("loss") or line.starts("less")
        if line.meaning in _ALWAYS_COSTS and not line.says("either_way"):
            if line.amount > 0:
                line.turn()
        elif not (line is first and line.meaning in (*INCOMES, *PROFITS)) and line.meaning not in PROFITS:
            leans[line] = -1 if is_cost else 0 if line.meaning in (None, "other", "interest") else 1

    def may_turn(line: Line) -> bool:
        return line.meaning not in PROFITS or (line.amount > 0 and line.starts("loss"))

    sums = Sums(
        statement.rounding, lambda line, _: 0 if line.meaning in PROFITS else None, leans, may_turn, statement.laid_out
    )
    sums.carries = lambda _, head: head.meaning in (None, "revenue", "income")
    sums.add_up(lines)
    for line in meaning(lines, "total_revenue"):
        line.meaning = "total_revenue" if line.parts or line.adds_up is False else "revenue"
    inherit(lines, "income", _takes)
    return lines


def _down_to_profit(printed: list[Line]) -> list[Line]:
    lines: list[Line] = []
    for at, line in enumerate(printed):
        line.meaning = None if line.caption else line.means("income")
        if line.meaning == "comprehensive":
            if last(lines, *PROFITS):
                break
            continue
        lines.append(line)
        if line.meaning in ("net_profit", "parent_profit") and not line.blank:
            following = [other.means("income") for other in printed[at + 1 : at + 5] if not other.caption]
            goes_on = following[:1] in (["discontinued"], *([tax] for tax in _TAXES))
            if not (goes_on and {"net_profit", "parent_profit"}.intersection(following)):
                break
            if following[0] in _TAXES:  # whatever it is called, it is struck before tax
                line.meaning = "subtotal"
    return lines


def _takes(leaf: Line, subtotal: Line) -> bool:
    if subtotal.meaning in (*PROFITS, "total_revenue") or leaf.meaning in PROFITS:
        return False
    if leaf.meaning in (None, "other", "interest"):
        return not subtotal.says("net") or leaf.amount * subtotal.amount > 0
    if leaf.meaning in ("other_expenses", "function_costs") and subtotal.meaning in INCOMES:
        return leaf.amount > 0 < subtotal.amount
    is_specific = subtotal.meaning in (*_ALWAYS_COSTS[:3], "interest_income", "current_asset_impairment")
    is_alike = leaf.amount * subtotal.amount > 0 and not subtotal.says("either_way") and not subtotal.says("net")
    is_apart = leaf.meaning in ("one_off", "share_of_associates_profit", "nonoperating", *_ALWAYS_COSTS[:3])
    return is_specific and is_alike and not is_apart


def _before_tax(above: list[Line], taxes: list[Line], bottom: Line | None) -> Line | None:
    """Where no line is named so: the subtotal that tax follows, or else the profit without tax and what follows it."""
    printed = [line for line in above if not line.caption]
    if taxes and printed and printed[-1].meaning in PROFITS:
        return printed[-1]
    if not bottom or not bottom.parts:
        return None
    later = {line for line in bottom.tree() if line not in above or line.meaning in ("discontinued", "minority")}
    if not later:
        return bottom if bottom.adds_up else None
    kept = [line for line in bottom.tree() if later.isdisjoint(line.tree())]
    parts = [line for line in kept if not any(line in other.parts for other in kept)]
    if not parts or any(line.adds_up is False for line in later):
        return None
    return sum_of(parts)


def _read_net_profit(reading: Reading, bottom: Line, below: list[Line]) -> None:
    """An older form strikes its last profit after the minority's share."""
    if shares := [line for line in meaning(below, "minority", "preferred_dividends") if line.amount]:
        if bottom.adds_up:
            source = " - ".join(line.place for line in (bottom, *shares))
            reading.state("net_profit", bottom.amount - total(shares), source, [bottom, *shares])
    else:
        reading.put_total("net_profit", bottom)
    reading.check([bottom], ["net_profit"])


def _read_tax(reading: Reading, bottom: Line, below: list[Line]) -> None:
    """Tax may be a charge or a credit, and either may be printed in brackets, so only the profits tell which it is."""
    taxes = meaning(below, *_TAXES)
    reading.put("income_tax", taxes, -1)
    if not meaning(taxes, "income_tax"):
        reading.put("current_tax", meaning(taxes, "current_tax"), -1)
    items = ["income_tax", *(["current_tax"] if "current_tax" in reading.items else [])]
    reading.unclear(items, meaning(below, None), "not_understood")
    sums = [line for line in bottom.tree() if line is bottom or {*below}.intersection(line.parts)]
    reading.check(sums, [], items, limit=1e-9)
    if all(line.adds_up for line in sums) and not taxes and "income_tax" not in reading.withheld:
        reading.state("income_tax", 0, f"no such line, and the lines add up to {bottom.place}")
