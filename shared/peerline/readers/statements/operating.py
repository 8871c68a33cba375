"""Revenue, costs and interest: the lines of the income statement above tax."""

from peerline.readers.statements.printed import Line, Statement, last, meaning, total
from peerline.readers.statements.reading import Reading, listed, named, say

PROFITS = (
    "gross_profit", "subtotal", "operating_profit", "ebit", "profit_before_tax", "continuing_profit", "net_profit",
    "parent_profit",
)  # fmt: skip
_OTHER_COSTS = ("other_expenses", "function_costs", "depreciation", "insurance_costs", "underwriting_expenses")
COSTS = ("cost_of_sales", "sga_expenses", "interest_expense", "current_asset_impairment", *_OTHER_COSTS)
_FINANCIAL = ("lending_revenue", "trading_income", "net_premiums")
_RECURRING = ("other_income", "interest_income", "dividend_income")
_SALES = ("revenue", "income", "other_revenue")
INCOMES = (*_SALES, "total_revenue", *_FINANCIAL, *_RECURRING)
_COST_ITEMS = ("cost_of_sales", "sga_expenses", "other_operating_expenses")
# A line that is not explained matters above this share of all income.
_TRIFLING = 0.01


def read_operating(
    statement: Statement, reading: Reading, above: list[Line], top: Line | None, associates: list[Line]
) -> list[Line]:
    """`top` sums the lines, and `associates` are shares of profit that stand below tax."""
    sums = [line for line in (top.tree() if top else above) if line.adds_up is not None]
    leaves = top.leaves() if top else [line for line in above if not line.parts and not line.caption]
    leaves = [line for line in leaves if line.meaning not in PROFITS]
    if not leaves:
        return []
    stated = last(above, "total_revenue")
    _place(above, set(leaves))
    _find_revenue(statement, above, leaves, stated)
    if stated and not meaning(stated.leaves(), "interest_expense", "cost_of_sales"):
        reading.put_total("total_revenue", stated)
    reading.put("net_premiums", meaning(above, "net_premiums")[:1])
    if not (statement.thai_form and meaning(leaves, "insurance_costs")):
        reading.put("revenue", meaning(leaves, "revenue", *_FINANCIAL))
    for item in ("cost_of_sales", "sga_expenses", "current_asset_impairment", "underwriting_expenses"):
        reading.put(item, meaning(leaves, item), -1)
    reading.put("share_of_associates_profit", meaning(leaves, "share_of_associates_profit") + associates)
    # Abroad, other income is where gains and losses are netted.
    for line in meaning(leaves, "other_income"):
        line.meaning = "nonoperating" if line.says("unexplained") and not statement.thai_form else line.meaning
    _read_others(reading, leaves)
    _read_interest(reading, leaves, top)
    _read_cost_of_sales(reading, above, leaves, top)
    reached = top or last(above, "operating_profit")
    _check(reading, sums, top, is_whole=bool(reached and reached.parts and not meaning(reached.leaves(), *PROFITS)))
    return leaves


def _place(above: list[Line], leaves: set[Line]) -> None:
    """Settles the meanings that depend on where a line stands, and on which way it moves profit."""
    caption, has_cost, is_below, is_past_gross = None, False, False, False
    operating = last(above, "operating_profit")
    for line in above:
        caption = line.caption or (None if line.meaning in PROFITS else caption)
        is_below, is_past_gross = is_below or line is operating, is_past_gross or line.meaning == "gross_profit"
        if line not in leaves:
            continue
        kind, is_cost = line.meaning, line.amount < 0
        if is_cost and kind in (None, *_SALES) and (line.value > 0 or has_cost or caption):
            kind = _unnamed_cost(line, caption) or ("revenue" if caption == "revenues" and not has_cost else None)
        elif kind in _SALES:
            lead = line.vocabulary.meaning("income", line.label.removesuffix(line.own))
            kind = "other_income" if lead == "other_income" or is_below or is_past_gross else kind
        elif kind in ("interest", "interest_expense") or (kind == "interest_income" and line.says("either_way")):
            kind = (
                "interest_expense" if is_cost or (kind == "interest_expense" and not line.amount) else "interest_income"
            )
        elif kind in ("other_income", "nonoperating") and is_cost and operating and not is_below:
            kind = "other_expenses"
        elif kind == "other" and is_cost:
            kind = "other_expenses" if caption or operating else "nonoperating"
        elif kind == "other":
            kind = "other_income" if has_cost else "other_revenue"
        elif kind in ("other_expenses", "function_costs") and line.amount > 0 and line.says("either_way"):
            kind = "nonoperating"
        if kind == "cost_of_sales" and is_past_gross:
            kind = "other_expenses"
        if is_below and kind in ("other_expenses", "function_costs", None):
            kind = "nonoperating"
        line.meaning = "later_income" if kind == "income" and has_cost else kind
        has_cost |= is_cost and kind in COSTS and kind != "interest_expense"


def _unnamed_cost(line: Line, caption: str | None) -> str | None:
    """A cost may be labelled only with what was sold."""
    if (by_concept := line.vocabulary.meaning("income", *line.wordings[-1:])) in COSTS:
        return by_concept
    if caption == "costs" or line.vocabulary.meaning("income", line.heading) == "cost_of_sales":
        return "cost_of_sales"
    return "other_expenses" if caption == "expenses" or line.meaning == "income" else None


def _find_revenue(statement: Statement, above: list[Line], leaves: list[Line], stated: Line | None) -> None:
    first_cost = next((at for at, line in enumerate(leaves) if line.meaning in COSTS and line.amount), len(leaves))
    within = stated.leaves() if stated else []
    first = next((line for line in leaves if line.amount), leaves[0])
    is_financial = bool(
        first.meaning in ("interest_income", *_FINANCIAL)
        or meaning(leaves[:first_cost], "trading_income")
        or meaning(within, "interest_expense")
        or meaning(leaves, "insurance_costs")
    )
    # Interest is the revenue of a lender or broker, and other income to anyone else.
    is_lender = is_financial and not meaning(leaves, "insurance_costs")
    revenues = meaning(leaves[:first_cost], "interest_income") if is_lender else []
    revenues += meaning(leaves, "income", *(["later_income"] if is_financial else []))
    revenues += [line for line in meaning(within, None) if line.amount >= 0]
    if not statement.thai_form:
        revenues += meaning(leaves, "other_revenue")
        if is_financial:
            groups = [x for x in above if x.parts and x.meaning in ("total_revenue", "revenue", "income")]
            revenues += [leaf for group in groups for leaf in group.leaves() if leaf.meaning not in COSTS]
        elif stated and not stated.says("and_other") and not meaning(within, "one_off", "share_of_associates_profit"):
            revenues += [line for line in within if line.meaning not in COSTS]
    # Returns, discounts and excise taxes stand between gross and net sales.
    for net in meaning(above, "revenue", "total_revenue"):
        if net.adds_up and net.says("net") and not is_financial and not meaning(net.leaves(), *COSTS[:3]):
            revenues += [line for line in net.leaves() if line.amount < 0 and line.meaning != "one_off"]
    for line in revenues:
        line.meaning = line.meaning if line.meaning in _FINANCIAL else "revenue"
    for line in meaning(leaves, "other_revenue", "later_income"):
        line.meaning = "other_income"


def _read_others(reading: Reading, leaves: list[Line]) -> None:
    """Lines that are not understood, or that net several things, count only against the issuer or where trifling."""
    trifle = _TRIFLING * sum(line.amount for line in leaves if line.amount > 0)
    first_cost = next((at for at, line in enumerate(leaves) if line.meaning in COSTS), len(leaves))
    unknown = meaning(leaves, None)
    reading.pass_over(unknown)
    costs = [line for line in unknown if line.amount < 0]
    reading.put("other_operating_expenses", meaning(leaves, *_OTHER_COSTS) + costs, -1)
    if large := [line for line in costs if -line.amount > trifle]:
        reading.doubt(["other_operating_expenses"], "taken_as_cost", lines=listed(large))
    gains = [line for line in unknown if line.amount > 0]
    reading.unclear(["revenue"], [line for line in gains if line in leaves[:first_cost]], "not_understood")
    mixed = meaning(leaves, "nonoperating")
    large = [line for line in mixed + gains if abs(line.amount) > trifle and line not in leaves[:first_cost]]
    reading.put("recurring_other_income", meaning(leaves, *_RECURRING) + [x for x in mixed if abs(x.amount) <= trifle])
    if large:
        reading.doubt(["recurring_other_income"], "not_recurring", lines=listed(large))


def _read_interest(reading: Reading, leaves: list[Line], top: Line | None) -> None:
    interest, capitalized = meaning(leaves, "interest_expense"), meaning(leaves, "capitalized_interest")
    reading.put("interest_expense", interest and interest + capitalized, -1)
    reading.put("capitalized_interest", [line for line in capitalized if line.amount > 0])
    if net := [line for line in interest if line.amount and line.says("net_interest")]:
        reading.doubt(["interest_expense"], "net_interest", lines=listed(net))
    costs = [line for line in meaning(leaves, None, *_OTHER_COSTS[:2], *COSTS[:2]) if line.amount < 0]
    reading.unclear(["interest_expense"], [line for line in costs if line.says("like_interest")], "may_hold_interest")
    may_hold = meaning(leaves, None, "nonoperating") + [x for x in meaning(leaves, "interest_income") if x.says("net")]
    if top and not any(line.amount for line in may_hold):
        reading.nil("interest_expense", top)


def _read_cost_of_sales(reading: Reading, above: list[Line], leaves: list[Line], top: Line | None) -> None:
    of_sales = meaning(leaves, "cost_of_sales")
    gross = last(above, "gross_profit")
    if gross and gross.adds_up:
        # Whatever stands between revenue and gross profit is the cost of sales.
        of_sales = [
            line for line in gross.leaves() if line.meaning in (*COSTS, None) and line.meaning != "interest_expense"
        ]
        others = [line for line in reading.lines.get("other_operating_expenses", ()) if line not in of_sales]
        reading.drop("other_operating_expenses", "sga_expenses")
        reading.put("other_operating_expenses", others, -1)
        reading.put("sga_expenses", [line for line in meaning(leaves, "sga_expenses") if line not in of_sales], -1)
        reading.put("cost_of_sales", of_sales, -1)
        if meaning(gross.leaves(), "revenue"):
            reading.nil("cost_of_sales", gross)
    elif total(meaning(leaves, "other_expenses", None)) < total(of_sales) < 0 and not meaning(leaves, "sga_expenses"):
        reading.withhold(["cost_of_sales"], say("costs_by_nature", lines=listed(of_sales)))
    if top and "cost_of_sales" in reading.items:
        reading.nil("sga_expenses", top)


def _check(reading: Reading, sums: list[Line], top: Line | None, *, is_whole: bool) -> None:
    """Costs rest on every subtotal, since any may lack one. Other items rest on those of their own lines."""
    for line in sums:
        if line.adds_up is False:
            held = {*line.parts, line}
            items = [item for item, lines in reading.lines.items() if held & {*lines} and item != "profit_before_tax"]
            closed = {other.meaning for other in sums if other.adds_up}
            summed = () if "operating_profit" in closed else _COST_ITEMS["gross_profit" in closed :]
            reading.check([line], [item for item in items if item not in summed], summed)
    if not is_whole:
        # A part of the way from revenue to profit is not printed.
        proved = {leaf for line in sums if line.adds_up for leaf in line.leaves()}
        read = [item for item in ("revenue", *_COST_ITEMS, "interest_expense") if item in reading.items]
        if unproved := [item for item in read if not {*reading.lines[item]} <= proved]:
            reading.doubt(unproved, "unproved", cause=say("no_total", statement=say("income")), items=named(unproved))
        reading.drop("sga_expenses", "other_operating_expenses")
        if not reading.items.get("interest_expense"):
            reading.drop("interest_expense")
