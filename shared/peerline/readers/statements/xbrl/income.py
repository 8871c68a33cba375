"""Checks the flows against the report's own subtotals, and keeps one-off gains out of recurring profit."""

from collections import defaultdict

from peerline.catalogue.items import ITEMS
from peerline.catalogue.wording import amount
from peerline.readers.statements.xbrl.cash_flow import settle_cash_flow
from peerline.readers.statements.xbrl.columns import NOTHING, Column, Figure, Line, listed, total
from peerline.readers.statements.xbrl.concepts import income_role, says
from peerline.readers.statements.xbrl.sums import adds_up, lines_between, search

# Other income that the report does not explain is recurring up to this share of revenue.
_SMALL_INCOME = 0.01
# Beside an amount, another matters from this share of it.
_MATERIAL = 0.1
_EITHER_SIGN = ("associates", "finance", "mixed_income", "exchange", "one_off", "current_impairment")

# The lines between operating profit and profit before tax, and what each adds to profit.
Below = dict[str, float]


def _ways(line: Line) -> list[Line]:
    """What a line may do to profit, the likelier first. Issuers often tag gains and losses with the wrong sign."""
    role = income_role(line.concept)
    cost = line._replace(value=-line.value)
    if role not in _EITHER_SIGN and not says(line.concept, "income"):
        return [cost]
    return [line, cost] if says(line.concept, "income") else [cost, line]


def _steps(column: Column, first: Figure, last: Figure, gap: Figure, roles: set[str]) -> list[Line] | None:
    """The lines that lead from one subtotal to the next, each signed by its effect on profit."""

    def usable(line: Line) -> bool:
        return line.concept not in gap.concepts and not says(line.concept, "subtotal")

    printed = [_ways(line) for line in lines_between(column, first, last) if usable(line)]
    if printed and adds_up([ways[0] for ways in printed], gap.value, gap.rounding):
        return [ways[0] for ways in printed]
    if printed and (found := search(printed, gap)) is not None:
        return found
    possible = [
        _ways(line)
        for line in column.whole_lines()
        if usable(line) and income_role(line.concept) in roles and not says(line.concept, "not_in_profit")
    ]
    return search(possible, gap)


def _below_operating_profit(column: Column) -> Below:
    operating, before_tax = column.figure("operating_profit"), column.items.get("profit_before_tax")
    if not operating or not before_tax:
        return {}
    gap = before_tax.plus(operating, -1)
    steps = _steps(column, operating, before_tax, gap, {"finance", "associates", "exchange"})
    return {line.concept: line.value for line in steps or ()}


def _settle_revenue(column: Column) -> bool:
    """True if gross profit confirms revenue and cost of sales."""
    revenue, gross = column.items.get("revenue"), column.figure("gross_profit")
    if not revenue:
        return False
    if (part := column.figure("kinds_of_revenue")) and part.value > revenue.value:
        column.drop("revenue", f"{revenue.source} is less than {part.source}, so it is only a part")
        return False
    if not gross:
        return False
    for sales in [revenue, *column.candidates(column.taxonomy.flows["revenue"])]:
        for cost in column.candidates(column.taxonomy.flows["cost_of_sales"]):
            if gross.equals(sales.plus(cost, -1 if cost.value > 0 else 1)):
                column.items |= {"revenue": sales, "cost_of_sales": cost._replace(value=abs(cost.value))}
                if sales.value < revenue.value:
                    column.put("total_revenue", revenue)
                return True
    if gross.value > revenue.value:
        column.drop("revenue", f"{revenue.source} is less than {gross.source}, so it is only a part")
        return False
    if tagged := column.items.get("cost_of_sales"):
        column.warn(f"{tagged.source} does not lead to {gross.source}, so cost_of_sales is revenue less gross profit")
    column.put("cost_of_sales", revenue.plus(gross, -1))
    return True


def _costs(lines: list[Line]) -> Figure:
    return total(line._replace(value=-line.value) for line in lines)


def _without_one_offs(column: Column, steps: list[Line], below: Below) -> tuple[Figure, Figure]:
    """Other income and other costs, less the one-off amounts that the notes or the cash flows reveal in them."""
    mixed = [line for line in steps if income_role(line.concept) in ("mixed_income", "mixed_cost")]
    income = total(line for line in mixed if line.value > 0)
    costs = _costs([line for line in mixed if line.value < 0])
    placed = below.keys() | {line.concept for line in steps}

    def hidden(figure: Figure | None) -> Figure | None:
        return figure if figure and figure.value > 0 and placed.isdisjoint(figure.concepts) else None

    gains = hidden(column.figure("one_off_gains"))
    for part in (gains, hidden(column.items.get("share_of_associates_profit"))):
        if part and income.value:
            income = income.plus(part, -1) if part.value <= income.value else NOTHING
    impairment = hidden(column.figure("impairment"))
    has_line = any(income_role(line.concept) == "one_off" and line.value < 0 for line in steps)
    if impairment and impairment.value <= costs.value and not has_line:
        costs = costs.plus(impairment, -1)
    return income, costs


def _book(column: Column, steps: list[Line], below: Below, profit: Figure) -> None:
    by_role = defaultdict(list)
    for line in steps:
        by_role[income_role(line.concept)].append(line)
    income, mixed_costs = _without_one_offs(column, steps, below)
    # Income on a line of unknown kind is no more recurring than "other income".
    credits = [line for line in by_role["unnamed"] + by_role["operating"] if line.value > 0]
    income = income.plus(total(credits)) if credits else income
    costs = [line for role in ("operating", "depreciation", "unnamed") for line in by_role[role] if line not in credits]
    if column.figure("operating_profit"):
        # Above operating profit, exchange differences are operating, and so is the interest of a finance arm.
        interest = column.items.get("interest_expense", NOTHING).concepts
        costs += by_role["exchange"]
        costs += [line for line in by_role["finance"] if line.value < 0 and line.concept not in interest]
    other = _costs(costs)
    other = other.plus(mixed_costs) if mixed_costs.source else other
    none = Figure(0, f"none: {profit.source} adds up without it")
    for item, figure in (("sga_expenses", _costs(by_role["selling"])), ("other_operating_expenses", other)):
        column.put(item, figure if figure.source else none)
    if by_role["current_impairment"]:
        column.put("current_asset_impairment", _costs(by_role["current_impairment"]))
    if income.value > _SMALL_INCOME * column.items["revenue"].value:
        column.warn(f"other income of {amount(income.value)} ({income.source}) may be one-off, so TRIS leaves it out")
    elif income.value:
        column.put("recurring_other_income", column.items.get("recurring_other_income", NOTHING).plus(income))
    if one_offs := [line for line in by_role["one_off"] if abs(line.value) > _MATERIAL * abs(profit.value)]:
        column.warn(f"{listed(one_offs)} is one-off: it is in profit_before_tax, but not in the TRIS figures")


def _check_for_netted_gains(column: Column, steps: list[Line], below: Below, profit: Figure) -> None:
    """A large gain that no line of income can hold may have been set against the costs."""
    gains = column.figure("one_off_gains")
    if not gains:
        return
    room = sum(max(0, value) for value in [*below.values(), *(line.value for line in steps)])
    if gains.value - room > _MATERIAL * abs(profit.value):
        column.drop("sga_expenses", f"one-off gains of {amount(gains.value)} ({gains.source}) may be set against costs")


def _book_remainder(column: Column, gap: Figure, below: Below, profit: Figure) -> None:
    """With no lines to explain operating profit, what is left over is a cost, unless it may hide a gain."""
    selling = column.items.get("sga_expenses")
    if not selling:
        return
    rest = NOTHING.plus(gap, -1).plus(selling, -1 if selling.value > 0 else 1)
    gains = column.figure("one_off_gains")
    may_hide = gains and below.keys().isdisjoint(gains.concepts) and gains.value > _MATERIAL * abs(profit.value)
    if rest.value < 0 or may_hide or not column.figure("operating_profit"):
        column.drop("sga_expenses", f"the tagged costs do not lead to {profit.source}, which may hold one-off gains")
    else:
        column.put("other_operating_expenses", rest._replace(source=f"the rest of the costs in {profit.source}"))
        column.warn(f"{amount(rest.value)} of the costs in {profit.source} is not itemised, and is taken as recurring")


def _settle_operating_profit(column: Column, below: Below, *, confirmed: bool) -> None:
    revenue, cost = column.items.get("revenue"), column.items.get("cost_of_sales")
    operating = column.figure("operating_profit")
    profit = operating or column.items.get("profit_before_tax")
    if not revenue or not cost or not profit:
        return
    gap = profit.plus(revenue, -1).plus(cost, 1 if cost.value >= 0 else -1)
    roles = {"selling", "operating", "depreciation", "mixed_cost", "mixed_income", "one_off", "current_impairment"}
    steps = _steps(column, revenue, profit, gap, roles | {"associates"} | (set() if operating else {"finance"}))
    if steps is None:
        _book_remainder(column, gap, below, profit)
        unnamed = column.items.get("other_operating_expenses", NOTHING).value
        if "sga_expenses" not in column.items and operating:
            unnamed = -gap.value
    else:
        _book(column, steps, below, profit)
        _check_for_netted_gains(column, steps, below, profit)
        unnamed = -sum(line.value for line in steps if income_role(line.concept) == "unnamed")
    # Issuers that list costs by nature give the concept for cost of sales to just one of them.
    if not confirmed and unnamed > abs(cost.value) / 2:
        column.drop("cost_of_sales", f"{cost.source} seems to be only a part, beside {amount(unnamed)} of other costs")
        column.items.pop("other_operating_expenses", None)


def _settle_interest(column: Column, below: Below) -> None:
    interest, capitalized = column.items.get("interest_expense"), column.items.get("capitalized_interest")
    if interest and capitalized and capitalized.concepts[0] in below:
        # It has a line of its own in the income statement, so the interest above it is gross.
        column.put("interest_expense", interest.plus(capitalized._replace(value=abs(capitalized.value)), -1))
    costs = column.figure("finance_costs")
    if interest and costs and costs.value - interest.value > _MATERIAL * costs.value:
        column.warn(
            f"interest_expense is {amount(interest.value)}; the rest of {costs.source} ({amount(costs.value)}) is "
            "exchange and fair value losses"
        )
    if (income := column.figure("finance_income")) and income.value and "recurring_other_income" not in column.items:
        column.warn(f"{income.source} may hold one-off gains and no interest income is tagged, so TRIS leaves it out")


def _settle_tax(column: Column) -> None:
    before, tax, net = (column.items.get(item) for item in ("profit_before_tax", "income_tax", "net_profit"))
    if before and tax and net and net.equals(before.plus(tax)) and not net.equals(before.plus(tax, -1)):
        column.put("income_tax", NOTHING.plus(tax, -1))
        column.warn(f"{tax.source} has the wrong sign for the profit before and after it, so its sign is changed")
        column.read({"current_tax": column.taxonomy.flows["current_tax"]})


def read_flows(column: Column) -> None:
    column.read(column.taxonomy.flows)
    _settle_tax(column)
    below = _below_operating_profit(column)
    _settle_interest(column, below)
    _settle_operating_profit(column, below, confirmed=_settle_revenue(column))
    settle_cash_flow(column)
    depreciation = column.items.get("depreciation_amortization")
    if "cost_of_sales" not in column.items and not (
        depreciation and says(depreciation.concepts[0], "with_amortization")
    ):
        # Where costs are listed by nature, this line is all of it.
        column.put("depreciation_amortization", column.figure("depreciation_line"))
    for item, figure in column.items.items():
        if ITEMS[item].negative == "size":
            column.items[item] = figure._replace(value=abs(figure.value))
