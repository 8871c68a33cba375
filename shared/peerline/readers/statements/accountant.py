"""Makes a filing of printed statements, whatever format they came in."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field
from datetime import date
from typing import Any

from peerline.catalogue.items import ITEMS
from peerline.catalogue.wording import Said, amount
from peerline.filings.drafts import Draft, ShownLine, ShownStatement
from peerline.readers.statements.cash_flow import read_cash_flow
from peerline.readers.statements.debt import DEBTS, read_debt
from peerline.readers.statements.income import read_income
from peerline.readers.statements.position import read_position
from peerline.readers.statements.printed import Line, Notes, Statement, meaning, total
from peerline.readers.statements.reading import SLIGHT, Reading, listed, mismatch, named, say

# A note's figure for one of these may be only a part of what the statement would show.
_SUMMED = ("revenue", "cost_of_sales", "depreciation_amortization", "capex", "intangible_assets", "insurance_reserves")
_OF_FINANCIAL_ISSUERS = (
    "gross_loans",
    "loan_loss_allowance",
    "non_performing_loans",
    "investment_assets",
    "insurance_reserves",
)


@dataclass(slots=True)
class Accounts:
    """The statements of one date, in one unit. Of two of a kind, as in two languages, the first counts."""

    end: date
    months: int
    statements: list[Statement]
    notes: Notes = field(default_factory=dict)
    faults: dict[str, Said] = field(default_factory=dict)  # why a figure of the notes cannot be had


def account(draft: Draft, own: Accounts, earlier: Sequence[Accounts]) -> None:
    """Fills a draft with the figures of its own period and of its comparatives."""
    said: set[str] = set()
    for period in (own, *earlier):
        reading = _read(period)
        if period is not own and not reading.items:
            continue
        names = [name for name in ITEMS if name in reading.items]
        body: dict[str, Any] = draft.fields if period is own else {}
        body |= {"period_end": period.end.isoformat(), "months": period.months}
        body |= {"items": {x: reading.items[x] for x in names}, "sources": {x: reading.sources[x] for x in names}}
        for text, items in reading.doubts:
            # A comparative keeps its own doubts, but one that its filing shares is not worth a second warning.
            gist, count = re.sub(r"\S*[0-9]\S*", "", text), len(draft.warnings)
            draft.doubt(text, items, body)
            if period is not own:
                draft.warnings[count:] = [] if gist in said else [say("comparative", day=period.end, text=text)]
            said.add(gist)
        if period is own:
            # These bear on no item, but a reader should know that the statement is not sound.
            lines = [line for statement in period.statements for line in statement.lines]
            draft.warnings += [mismatch(x) for x in lines if x.adds_up is False and x not in reading.checked]
            draft.warnings += reading.remarks
            draft.unread += [f"{line}: {amount(line.value)}" for line in dict.fromkeys(reading.unread)]
        else:
            draft.fields.setdefault("comparatives", []).append(body)
    draft.statements = _shown([statement for period in (own, *earlier) for statement in period.statements])


def _read(period: Accounts) -> Reading:
    chosen = {statement.kind: statement for statement in reversed(period.statements)}
    reading = _read_together(list(chosen.values()), period.notes)
    for item, fault in period.faults.items():
        if item in ITEMS and item not in reading.items:
            reading.withhold([item], fault)
    for statement in period.statements:
        if (used := chosen[statement.kind]) is not statement:
            other = _read_together([statement], {})
            shared = [
                item
                for item in other.items
                if other.lines[item] and item in reading.items and item != "recurring_other_income"
            ]
            if items := [item for item in shared if abs(other.items[item] - reading.items[item]) > used.rounding]:
                kind = say(statement.kind)
                reading.doubt(
                    items, "differs", statement=kind, place=statement.place, items=named(items), used=used.place
                )
    for item, lines in reading.lines.items():
        for line in lines:
            line.items.append(item)
    for line in (line for statement in chosen.values() for line in statement.lines):
        if line not in reading.checked:
            reading.check([line], list(dict.fromkeys(item for part in (*line.parts, line) for item in part.items)))
    return reading


def _read_together(statements: list[Statement], notes: Notes) -> Reading:
    reading = Reading()
    of_kind = {statement.kind: statement for statement in statements}
    if position := of_kind.get("position"):
        read_debt(reading, *read_position(position, reading), notes)
    income = read_income(of_kind["income"], reading) if "income" in of_kind else []
    adjustments = read_cash_flow(of_kind["cash_flow"], reading) if "cash_flow" in of_kind else []
    _add_notes(reading, notes)
    _compare(reading, income, adjustments)
    for item, value in list(reading.items.items()):
        if value < 0 and ITEMS[item].negative == "refused":
            reading.withhold([item], say("negative", source=reading.sources[item], amount=value))
    return reading


def _add_notes(reading: Reading, notes: Notes) -> None:
    """The statements go first, and the notes add only what those lack."""
    # These may stand, whole or in part, inside a line of something else.
    fuller = [
        item
        for item in ("interest_expense", "inventory", "intangible_assets")
        if item in reading.items and item in notes and abs(notes[item].amount) > reading.items[item]
        if all(line.place in notes[item].place.split() and item != "interest_expense" for line in reading.lines[item])
    ]
    reading.drop(*fuller)
    splits_other_income = "recurring_other_income" in notes or "interest_expense" in notes.keys() - reading.items.keys()
    if splits_other_income and all(
        x.meaning == "nonoperating" for x in reading.lines.get("recurring_other_income", ())
    ):
        reading.drop("recurring_other_income")
    barred = {*reading.items, *reading.withheld, *DEBTS}
    if "current_assets" in notes or "total_assets" not in notes:
        barred.update(_OF_FINANCIAL_ISSUERS)
    if reading.items.keys() & {"sga_expenses", "other_operating_expenses"}:
        barred.add("cost_of_sales")  # those lines hold it
    lacking = [item for item in notes if item in ITEMS and item not in barred]
    for item in lacking:
        reading.put(item, [notes[item]], -1 if ITEMS[item].negative == "size" and notes[item].amount < 0 else 1)
    if unchecked := [item for item in lacking if item in _SUMMED and item not in fuller]:
        reading.doubt(unchecked, "unchecked", items=named(unchecked))


def _compare(reading: Reading, income: list[Line], adjustments: list[Line]) -> None:
    """What the income statement and the cash flows say of each other."""
    items = reading.items
    # Dividends stand in for a share of profit. Where they are income already, they would count twice.
    dividends = [line for line in meaning(income, "dividend_income") if line.amount and line.says("associates")]
    if dividends or not items.get("share_of_associates_profit"):
        reading.drop("dividends_from_associates")
    if "depreciation_amortization" not in items and (charged := meaning(income, "depreciation")):
        reading.put("depreciation_amortization", charged, -1)
        if meaning(income, "cost_of_sales", "sga_expenses"):
            reading.doubt(["depreciation_amortization"], "depreciation_in_part", lines=listed(charged))
    # Cash flows that start from the profit after tax, and add back only deferred tax, leave the current tax in.
    deferred = meaning(adjustments, "deferred_tax")
    if deferred and "current_tax" not in items and "income_tax" in items and not meaning(adjustments, "tax_charge"):
        source = f"{reading.sources['income_tax']}, less deferred tax in {' + '.join(x.place for x in deferred)}"
        reading.state("current_tax", items["income_tax"] - total(deferred), source, deferred)
    if income:
        _take_out_gains(reading, income, [line for line in meaning(adjustments, "one_off") if line.amount < 0])
        _take_out_impairment(reading, income, [line for line in meaning(adjustments, "impairment") if line.amount > 0])


def _take_out_gains(reading: Reading, income: list[Line], gains: list[Line]) -> None:
    counted = reading.lines.get("recurring_other_income", ())
    left_out = [line for line in meaning(income, "one_off", "nonoperating") if line.amount > 0 and line not in counted]
    hidden = -total(gains) - total(left_out)
    in_income = max(0, min(hidden, total(meaning(counted, "other_income", "nonoperating"))))
    limit, places = SLIGHT * abs(reading.items.get("profit_before_tax", 0)), " + ".join(line.place for line in gains)
    if in_income > limit:
        item = "recurring_other_income"
        source = f"{reading.sources[item]}, less one-off gains in {places}"
        reading.state(item, reading.items[item] - in_income, source, counted)
        reading.doubt([item], "hidden_gains", places=places, amount=in_income)
    if hidden - in_income > limit and "sga_expenses" in reading.items:
        reading.doubt(["sga_expenses"], "gains_in_costs", places=places, amount=hidden - in_income)


def _take_out_impairment(reading: Reading, income: list[Line], losses: list[Line]) -> None:
    item = "other_operating_expenses"
    hidden = total(losses) + total(line for line in meaning(income, "one_off") if line.says("impairment"))
    room = -total(line for line in reading.lines.get(item, ()) if line.says("unexplained"))
    if SLIGHT * abs(reading.items.get("profit_before_tax", 0)) < hidden <= room:
        source = f"{reading.sources[item]}, less impairment in {' + '.join(line.place for line in losses)}"
        reading.state(item, reading.items[item] - hidden, source, reading.lines[item])
        reading.doubt([item], "hidden_impairment", lines=listed(losses))


def _shown(statements: list[Statement]) -> list[ShownStatement]:
    """Columns that were printed side by side are shown so."""
    tables: dict[tuple[str, str], list[Statement]] = {}
    for statement in statements:
        tables.setdefault((statement.kind, statement.place), []).append(statement)
    shown = []
    for (kind, _), columns in tables.items():
        by_row = [{line.row: line for line in column.lines} for column in columns]
        lines = []
        for line in columns[0].lines:
            cells = [column.get(line.row) for column in by_row]
            ticks = [cell.adds_up for cell in cells if cell and cell.adds_up is not None]
            lines.append(
                ShownLine(
                    label=line.label,
                    place=line.place,
                    amounts=[None if not cell or cell.blank else cell.value for cell in cells],
                    meaning=line.meaning,
                    items=line.items,
                    adds_up=all(ticks) if ticks else None,
                )
            )
        heads = [f"{one.end}, {one.months} months" if one.months else str(one.end) for one in columns]
        title = say(kind)
        shown.append(ShownStatement(title=type(title)(title.capitalize(), title.th), columns=heads, lines=lines))
    return shown
