"""The income statement, down to the profit for the period."""

from dataclasses import replace
from itertools import islice, product

from peerline.readers.statements.workbook.labels import Labels
from peerline.readers.statements.workbook.lines import Line, Reading, agrees, meaning, total

_PROFITS = ("profit_before_tax", "continuing_profit", "net_profit")
_SUBTOTALS = ("subtotal", "gross_profit", "total_revenue", "ebit", *_PROFITS)
_TAXES = ("income_tax", "current_tax", "deferred_tax")
_SURE_COSTS = ("cost_of_sales", "sga_expenses", "interest_expense", "underwriting_expenses")
_OTHER_COSTS = ("other_expenses", "depreciation", "insurance_costs", "underwriting_expenses")
_COSTS = (*_SURE_COSTS, *_OTHER_COSTS, "current_asset_impairment")
_REVENUES = ("revenue", "lending_revenue", "trading_income", "net_premiums")
_MAX_TRIES = 5_000
# A line that is not understood matters above this share of all income.
_SLIGHT = 0.01


def read_income(lines: list[Line], labels: Labels) -> Reading:
    reading = Reading()
    lines = _down_to_profit(lines, labels)
    stated = {line.meaning: line for line in meaning(lines, *_SUBTOTALS) if not line.blank}
    end = next((line for line in lines if line.meaning in (*_PROFITS, *_TAXES) and not line.blank), None)
    above = lines[: lines.index(end)] if end else lines
    before_tax = end if end and end.meaning in _PROFITS else None
    signed = _signed(above, before_tax.value, labels) if before_tax else None
    # A formula that was never calculated is saved as 0.
    for item in ("total_revenue", "profit_before_tax", "net_profit"):
        if item in stated and (signed or stated[item].value):
            reading.put(item, [stated[item]])
    reading.put("net_premiums", meaning(above, "net_premiums")[:1])
    if before_tax and signed:
        _read_revenue(reading, signed, labels)
        _read_costs(reading, signed, before_tax, labels)
        reading.put("profit_before_tax", [before_tax])
    else:
        _read_unproven(reading, above, before_tax, labels)
    if before_tax and "profit_before_tax" in reading.items:
        _read_tax(reading, before_tax, lines[lines.index(before_tax) + 1 :])
    ebit, items = stated.get("ebit"), reading.items
    # Some issuers strike this line before the share of associates' profit, which belongs in it.
    if (
        ebit
        and agrees([items.get("profit_before_tax", 0), items.get("interest_expense", 0)], ebit.value)
        and ebit.value
    ):
        reading.put("ebit", [ebit])
    return reading


def _down_to_profit(lines: list[Line], labels: Labels) -> list[Line]:
    kept: list[Line] = []
    caption = None
    has_gross_profit = False
    for line in lines:
        if line.caption:
            caption = line.caption
        else:
            line.meaning = labels.meaning("income", *line.wordings)
            is_sum = not line.own or labels.says("total", line.own) or labels.says("bare_total", line.own)
            if is_sum and line.meaning not in (*_SUBTOTALS, "comprehensive"):
                line.meaning = "subtotal"
            elif line.meaning == "revenue" and (has_gross_profit or _is_under_other_income(line, labels)):
                line.meaning = "other_income"
            elif line.meaning == "cost_of_sales" and has_gross_profit:
                line.meaning = "other_expenses"
            elif caption == "costs" and line.meaning in (None, "revenue"):
                line.meaning = "cost_of_sales"
            elif caption == "expenses" and line.meaning == "revenue" and not labels.says("net", line.own):
                line.meaning = None
            if line.meaning in _SUBTOTALS:
                caption = None
            has_gross_profit |= line.meaning == "gross_profit"
        if line.meaning == "comprehensive":
            break
        kept.append(line)
        if line.meaning == "net_profit":
            break
    return kept


def _is_under_other_income(line: Line, labels: Labels) -> bool:
    return labels.meaning("income", line.label.removesuffix(line.own)) == "other_income"


def _is_net_of(earlier: list[Line], line: Line) -> bool:
    """Whether a line, such as net interest income, is the sum or difference of the two or three above it."""
    return any(
        agrees([sign * term.value for sign, term in zip((1, *signs), earlier[-count:], strict=True)], line.value)
        for count in (2, 3)
        if len(earlier) >= count and line.value and earlier[-count].value
        for signs in product((1, -1), repeat=count - 1)
    )


def _blocks(lines: list[Line], *, find_nets: bool) -> list[list[Line]]:
    """Runs of lines between captions and subtotals. The lines of one run follow one rule for their signs."""
    blocks: list[list[Line]] = [[]]
    seen: list[Line] = []
    for line in lines:
        if line.caption or line.meaning in _SUBTOTALS or (find_nets and _is_net_of(seen, line)):
            blocks.append([])
        else:
            blocks[-1].append(line)
        if not line.caption:
            seen.append(line)
    return [block for block in blocks if block]


def _signings(block: list[Line], labels: Labels) -> list[tuple[float, ...]]:
    """The ways in which a run's amounts may bear on profit."""
    printed = tuple(line.value for line in block)
    is_cost = [
        line.meaning in _COSTS or labels.says("loss", line.own) or labels.says("less", line.own) for line in block
    ]
    unknown_too = [cost or line.meaning is None for cost, line in zip(is_cost, block, strict=True)]
    ways = [printed, tuple(-value for value in printed)]
    for costs in (is_cost, unknown_too):
        ways.append(tuple(-value if cost else value for value, cost in zip(printed, costs, strict=True)))
        ways.append(tuple(-abs(value) if cost else value for value, cost in zip(printed, costs, strict=True)))

    def is_possible(way: tuple[float, ...]) -> bool:
        pairs = list(zip(block, way, strict=True))
        costs = sum(value for line, value in pairs if line.meaning in _SURE_COSTS)
        return costs <= 0 <= sum(value for line, value in pairs if line.meaning == "revenue")

    return list(filter(is_possible, dict.fromkeys(ways)))


def _signed(lines: list[Line], profit: float, labels: Labels) -> list[Line] | None:
    """The lines, each signed as it bears on profit; None if no usual way of printing costs makes them add up."""
    for find_nets in (False, True):
        blocks = _blocks(lines, find_nets=find_nets)
        leaves = [line for block in blocks for line in block]
        for ways in islice(product(*(_signings(block, labels) for block in blocks)), _MAX_TRIES):
            values = [value for way in ways for value in way]
            if leaves and agrees(values, profit):
                return [replace(line, value=value) for line, value in zip(leaves, values, strict=True)]
    return None


def _read_revenue(reading: Reading, signed: list[Line], labels: Labels) -> None:
    first_cost = next((at for at, line in enumerate(signed) if line.meaning in _COSTS), len(signed))
    # Interest is the revenue of a lender or broker, and other income to anyone else.
    if signed[0].meaning in ("interest_income", "lending_revenue") or meaning(signed, "trading_income"):
        for line in meaning(signed[:first_cost], "interest_income"):
            line.meaning = "revenue"
    income = sum(line.value for line in signed if line.value > 0)
    unknown = meaning(signed, None)
    reading.pass_over(unknown)
    is_known = not meaning(signed, "insurance_costs")
    for line in unknown:
        if abs(line.value) <= _SLIGHT * income:
            continue
        if line.value < 0:
            outcome = "it is counted as an operating expense"
        elif signed.index(line) < first_cost:
            outcome, is_known = "revenue is left unknown", False
        else:
            outcome = "it is left out of recurring income"
        reading.warnings.append(f"{line} is not understood, so {outcome}")
    if is_known:
        reading.put("revenue", meaning(signed, *_REVENUES))


def _read_costs(reading: Reading, signed: list[Line], proof: Line, labels: Labels) -> None:
    unknown_costs = [line for line in meaning(signed, None) if line.value < 0]
    for item in (*_SURE_COSTS, "current_asset_impairment"):
        reading.put(item, meaning(signed, item), -1)
    reading.put("other_operating_expenses", meaning(signed, *_OTHER_COSTS) + unknown_costs, -1)
    reading.put("recurring_other_income", meaning(signed, "other_income", "interest_income", "dividend_income"))
    reading.put("share_of_associates_profit", meaning(signed, "share_of_associates_profit"))
    costs = meaning(signed, None, "cost_of_sales", "sga_expenses", "other_expenses")
    doubts = [line for line in costs if line.value < 0 and labels.says("like_interest", line.label)]
    for line in doubts:
        reading.warnings.append(f"{line} may hold interest, so interest_expense is left unknown")
        reading.drop("interest_expense")
    if not unknown_costs and not doubts:
        reading.nil("interest_expense", proof)
    if "cost_of_sales" in reading.items:
        reading.nil("sga_expenses", proof)
    else:
        # Costs are shown by nature, so none of them hides more depreciation.
        by_nature = meaning(signed, "depreciation") if "sga_expenses" not in reading.items else []
        reading.put("depreciation_amortization", by_nature, -1)
    dividends = meaning(signed, "dividend_income")
    reading.hints["associates_dividends"] = total(line for line in dividends if labels.says("associates", line.label))
    reading.hints["other_income"] = total(meaning(signed, "other_income"))
    reading.hints["one_off_gains"] = total(line for line in meaning(signed, "one_off") if line.value > 0)


def _read_unproven(reading: Reading, lines: list[Line], before_tax: Line | None, labels: Labels) -> None:
    """Keeps what an earlier subtotal proves, and the finance costs."""
    reading.warnings.append(
        (f"the lines above {before_tax} do not add up to it" if before_tax else "no profit before tax was found")
        + "; operating costs and other income are left unknown"
    )
    reading.pass_over(meaning(lines, None))
    reading.put("interest_expense", [replace(x, value=abs(x.value)) for x in meaning(lines, "interest_expense")])
    for subtotal in meaning(lines, "total_revenue", "gross_profit")[:2]:
        if signed := _signed(lines[: lines.index(subtotal)], subtotal.value, labels):
            if not any(line.value for line in meaning(signed, None, "interest_income", "insurance_costs")):
                reading.put("revenue", meaning(signed, *_REVENUES))
            if subtotal.meaning == "gross_profit":
                reading.put("cost_of_sales", meaning(signed, "cost_of_sales"), -1)


def _read_tax(reading: Reading, before_tax: Line, below: list[Line]) -> None:
    """Tax may be a charge or a credit, and either may be printed in brackets, so the profits tell which it is."""
    after_tax = next(iter(meaning(below, "continuing_profit", "net_profit")), None)
    if before_tax.meaning != "profit_before_tax":
        reading.nil("income_tax", before_tax)
    if not after_tax or before_tax.meaning != "profit_before_tax":
        return
    between = below[: below.index(after_tax)]
    taxes = meaning(between, "current_tax", "deferred_tax") or meaning(between, "income_tax")
    others = [line.value for line in meaning(between, "discontinued", "share_of_associates_profit")]
    for sign in (1, -1):
        if agrees([before_tax.value, -sign * total(taxes), *others], after_tax.value):
            reading.put("income_tax", taxes, sign)
            reading.nil("income_tax", after_tax)
            reading.put("current_tax", meaning(taxes, "current_tax"), sign)
            return
    reading.warnings.append(f"tax does not lead from {before_tax} to {after_tax}, so it is left unknown")
