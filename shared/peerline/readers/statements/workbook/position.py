"""The statement of financial position."""

from collections import defaultdict
from dataclasses import replace

from peerline.catalogue.wording import amount
from peerline.readers.statements.workbook.debt import Part, read_debt
from peerline.readers.statements.workbook.labels import Labels
from peerline.readers.statements.workbook.lines import Line, Reading, adds_up, agrees, meaning, sums_a_tail, total

_PARTS = ("current_assets", "noncurrent_assets", "current_liabilities", "noncurrent_liabilities")
# A current asset that is not understood matters above this share of them all.
_LARGE = 0.1


def read_position(lines: list[Line], labels: Labels) -> Reading:
    reading = Reading()
    parts, totals = _divide(lines, labels)
    for name, part in parts.items():
        parts[name] = part if name == "equity" else _leaves(part, name.rpartition("_")[2], labels)
    _read_equity(reading, parts["equity"], totals, labels)
    for side in ("assets", "liabilities"):
        current = Part(parts[f"current_{side}"], totals.get(f"current_{side}"))
        whole = Part([*current.lines, *parts[f"noncurrent_{side}"], *parts[side]], totals.get(side))
        rest = Part(whole.lines[len(current.lines) :], whole.total)
        _check(reading, side, current, rest, whole)
        reading.pass_over(meaning(whole.lines, None))
        if side == "assets":
            _read_assets(reading, current, rest, labels)
        else:
            reading.put("trade_payables", meaning(current.lines, "trade_payables"))
            reading.put("insurance_reserves", meaning(whole.lines, "insurance_reserves"))
            read_debt(reading, current, rest, labels)
    if "insurance_reserves" in reading.items and not parts["current_assets"]:
        reading.put("investment_assets", meaning(parts["assets"], "investments", "loans", "investment_property"))
    for item, value in list(reading.items.items()):
        if value < 0 and item != "total_equity":
            reading.warnings.append(f"{item} is unknown, since {reading.sources[item]} is {amount(value)}")
            reading.drop(item)
    return reading


def _divide(lines: list[Line], labels: Labels) -> tuple[dict[str, list[Line]], dict[str, Line]]:
    """The lines and the total of each part. A part is known by its caption or, failing that, by its total."""
    parts: dict[str, list[Line]] = defaultdict(list)
    totals: dict[str, Line] = {}
    part = "assets"
    for line in lines:
        name = (labels.meaning("position", *line.wordings) or "").removeprefix("total_")
        # Some issuers label a total with its caption alone.
        if not name and not line.caption and labels.meaning("caption", line.label) == part and parts[part]:
            name = part
        if line.caption:
            if line.caption == "current_liabilities":  # sums jotted under the total of assets
                parts["liabilities"] = [other for other in parts["liabilities"] if other.own]
            part = line.caption if line.caption in (*_PARTS, "assets", "liabilities", "equity") else part
        elif not name or name == "equity":
            line.meaning = name or None
            parts["equity" if name else part].append(line)
        else:
            if not line.blank:
                totals[name] = line
            if name == "liabilities_and_equity":
                break
            if name in _PARTS:
                side = name.rpartition("_")[2]
                if part != name:
                    parts[name] += parts.pop(part, []) if part == side else []
                part = side
            else:
                part = "liabilities" if name == "assets" else "equity"
    for name in _PARTS:
        last = parts[name][-1] if parts[name] else None
        if (
            name not in totals
            and last
            and _is_bare(last, labels)
            and adds_up(_leaves(parts[name][:-1], "", labels), last)
        ):
            totals[name] = last
    return parts, totals


def _is_bare(line: Line, labels: Labels) -> bool:
    return not line.own or labels.says("bare_total", line.own)


def _leaves(lines: list[Line], table: str, labels: Labels) -> list[Line]:
    """The lines that are not subtotals, each with its meaning. A deduction belongs to the line above it."""
    leaves: list[Line] = []
    after_deduction = False
    for line in lines:
        may_be_sum = _is_bare(line, labels) or labels.says("total", line.own)
        if (may_be_sum or after_deduction) and sums_a_tail(leaves, line, 1 if may_be_sum else 2):
            after_deduction = False
            continue
        # Among liabilities, an allowance is a provision in its own right.
        is_provision = table == "liabilities" and labels.says("allowance", line.own)
        after_deduction = bool(leaves) and labels.says("less", line.own) and not is_provision
        if after_deduction:
            leaves.append(replace(leaves[-1], value=-abs(line.value), cell=line.cell, own=line.own))
        else:
            leaves.append(replace(line, meaning=labels.meaning(table, *line.wordings) if table else None))
    return leaves


def _check(reading: Reading, side: str, current: Part, rest: Part, whole: Part) -> None:
    """States the totals of one side, and marks the parts whose lines add up."""
    consequence = "debt is left unknown" if side == "liabilities" else "check the lines"
    if current.total:
        current.proven = adds_up(current.lines, current.total)
    if whole.total:
        known = [current.total] if current.total else current.lines
        rest.proven = adds_up(whole.lines, whole.total) or adds_up([*known, *rest.lines], whole.total)
        if not current.total and current.lines and rest.proven:
            current.total, current.proven = replace(whole.total, value=total(current.lines)), True
            reading.put(f"current_{side}", current.lines)
    for item, part, lines in ((f"current_{side}", current, current.lines), (f"total_{side}", rest, whole.lines)):
        if part.total and not part.proven:
            reading.mismatch(lines, part.total, consequence)
        # A formula that was never calculated is saved as 0.
        if part.total and item not in reading.items and (part.proven or part.total.value):
            reading.put(item, [part.total])
    if not whole.total:
        reading.warnings.append(f"the statement of financial position has no line for total {side}")


def _read_assets(reading: Reading, current: Part, rest: Part, labels: Labels) -> None:
    liquid = current.lines or rest.lines
    reading.put("cash", meaning(liquid, "cash"))
    investments = meaning(current.lines, "investments")
    reading.put("short_term_investments", investments)
    reading.put("short_term_equity_investments", [line for line in investments if labels.says("shares", line.label)])
    for item in ("trade_receivables", "inventory"):
        reading.put(item, meaning(current.lines, item))
    for item in ("fixed_assets", "intangible_assets"):
        reading.put(item, meaning(rest.lines, item))
    for part, items in ((current, ("short_term_investments", "inventory")), (rest, ("intangible_assets",))):
        if part.total and part.proven and not any(line.value for line in meaning(part.lines, None)):
            for item in items:
                reading.nil(item, part.total)
    for line in meaning(current.lines, None):
        if line.value > _LARGE * total(current.lines) > 0:
            reading.warnings.append(f"{line} is not understood, so inventory is left unknown")
            reading.drop("inventory")
    _read_loans(reading, meaning([*current.lines, *rest.lines], "loans"), labels)


def _read_loans(reading: Reading, loans: list[Line], labels: Labels) -> None:
    """Most lenders show loans net, which says nothing of the gross amount. Each must show its allowance."""
    allowances = [line for line in loans if labels.says("less", line.own) and labels.says("allowance", line.own)]
    gross = [line for line in loans if line not in allowances]
    if allowances and {line.label for line in gross if line.value} <= {line.label for line in allowances}:
        reading.put("gross_loans", gross)
        reading.put("loan_loss_allowance", allowances, -1)


def _read_equity(reading: Reading, lines: list[Line], totals: dict[str, Line], labels: Labels) -> None:
    claims, liabilities = totals.get("liabilities_and_equity") or totals.get("assets"), totals.get("liabilities")
    named = [line for line in meaning(lines, "equity") if not line.blank]
    # The parent's share may carry the same label, so the total is the one that balances.
    sums = [line for line in lines if _is_bare(line, labels) or labels.says("total", line.own)]
    balancing = [
        line
        for line in sums + named
        if claims and liabilities and agrees([liabilities.value, line.value], claims.value)
    ]
    equity = next((line for line in reversed(named + balancing) if line.value), None)
    if equity:
        reading.put("total_equity", [equity])
        if claims and not liabilities:
            cell = f"{claims.cell} - {equity.cell}"
            totals["liabilities"] = Line("total liabilities", "", [], claims.value - equity.value, cell)
    preferred, is_issued = [], False
    for line in lines:
        is_issued = labels.says("issued", line.label) or (is_issued and not labels.says("authorised", line.label))
        kind = labels.meaning("equity", line.label)
        if kind == "preferred_equity" and is_issued:
            preferred.append(line)
        elif kind == "perpetual_bonds" and line.value:
            reading.warnings.append(f"{line} is counted as equity; for TRIS ratios, state it in adjustments.hybrids")
    reading.put("preferred_equity", preferred)
