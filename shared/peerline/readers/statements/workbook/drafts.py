"""Makes a filing of each basis from its statements."""

import re
from typing import Any

from peerline.catalogue.items import ITEMS
from peerline.catalogue.periods import default_quarter, month_of
from peerline.catalogue.wording import amount
from peerline.filings.drafts import Draft
from peerline.readers.statements.workbook.labels import Labels
from peerline.readers.statements.workbook.lines import Reading
from peerline.readers.statements.workbook.statements import KINDS, Statement

_AND_SUBSIDIARIES = re.compile(r"\s*(?:และบริษัทย่อย|and (?:its )?subsidiar).*", re.IGNORECASE)
# Gains hidden in other income matter above this share of profit before tax.
_SLIGHT = 0.05


def draft_of(statements: list[Statement], company: str | None, labels: Labels) -> Draft:
    """The filing of statements that share one basis. The latest period is its own, and the others are comparatives."""
    in_baht = [one for one in statements if one.unit.currency == "THB"]
    statements = [one for one in statements if one.unit.currency == (in_baht or statements)[0].unit.currency]
    ends = sorted({month_of(one.end) for one in statements}, reverse=True)
    own = [one for one in statements if month_of(one.end) == ends[0]]
    first = min(own, key=lambda one: one.kind != "position")
    months, quarter = _span(statements, ends[0])
    draft = Draft({}, f"{first.basis.replace('_', '-')} statements")
    periods = []
    for end in ends:
        chosen = [one for one in statements if month_of(one.end) == end]
        longest = max(one.months for one in chosen)
        chosen = [one for one in chosen if one.months in (0, longest)]
        if months != 12 and (undated := [one for one in chosen if not one.months and not one.dated]):
            draft.warnings.append(
                f"an earlier balance sheet at {undated[0].place} was not read: it has a year but no day"
            )
            chosen = [one for one in chosen if one.months]
        reading = _read_period(chosen, first.unit.scale, labels)
        if end == ends[0]:
            draft.warnings += [
                f"no {kind.name} was found for the {months} months to {first.end}"
                for name, kind in KINDS.items()
                if name not in {one.kind for one in chosen}
            ]
        draft.warnings += [text if end == ends[0] else f"comparative: {text}" for text in reading.warnings]
        draft.unread += reading.unread
        if reading.items or end == ends[0]:
            day = (chosen[0] if end != ends[0] else first).end.isoformat()
            periods.append(
                {"period_end": day, "months": longest or 12, "items": reading.items, "sources": reading.sources}
            )
    fields: dict[str, Any] = periods[0] | {"months": months, "quarter": quarter, "basis": first.basis}
    fields |= {"currency": first.unit.currency, "scale": first.unit.scale, "origin": draft.place}
    if company:
        fields["name"] = _AND_SUBSIDIARIES.sub("", company)
    if periods[1:]:
        fields["comparatives"] = periods[1:]
    draft.fields = fields
    return draft


def _span(statements: list[Statement], end: int) -> tuple[int, int]:
    """The months of the flows, and the fiscal quarter. An earlier balance sheet is that of the last year end."""
    months = max(one.months for one in statements if month_of(one.end) == end)
    gaps = [end - month_of(one.end) for one in statements if not one.months and one.dated]
    since_year_end = min((gap for gap in gaps if 0 < gap <= 12), default=0)
    months = months or since_year_end or 12
    is_lone_quarter = months == 3 and since_year_end in (6, 9)
    return months, default_quarter(since_year_end if is_lone_quarter else months)


def _read_period(statements: list[Statement], scale: float, labels: Labels) -> Reading:
    whole = Reading()
    readings: dict[str, Reading] = {}
    places: dict[str, str] = {}
    for statement in statements:
        reading = KINDS[statement.kind].read(statement.lines, labels)
        if (factor := statement.unit.scale / scale) != 1:
            for figures in (reading.items, reading.hints):
                figures.update({name: round(value * factor, 6) for name, value in figures.items()})
        earlier = readings.setdefault(statement.kind, reading)
        place = places.setdefault(statement.kind, statement.place)
        if differing := [
            item for item, value in reading.items.items() if abs(earlier.items.get(item, value) - value) > 1
        ]:
            whole.warnings.append(
                f"the {KINDS[statement.kind].name} at {statement.place} differs in {differing[0]} "
                f"from the one at {place}, which was used"
            )
    # Cash flows come last, since their depreciation is the whole of it.
    for kind in ("position", "income", "cash_flow"):
        reading = readings.setdefault(kind, Reading())
        whole.items |= reading.items
        whole.sources |= reading.sources
        whole.warnings += reading.warnings
        whole.unread += reading.unread
    _compare(whole, readings["income"], readings["cash_flow"])
    whole.items = {item: whole.items[item] for item in ITEMS if item in whole.items}
    whole.sources = {item: whole.sources[item] for item in whole.items}
    return whole


def _compare(whole: Reading, income: Reading, cash_flow: Reading) -> None:
    # Dividends stand in for a share of profit. Where they are income already, they would count twice.
    if not income.items.get("share_of_associates_profit") or income.hints.get("associates_dividends"):
        whole.drop("dividends_from_associates")
    hidden = cash_flow.hints.get("one_off_gains", 0) - income.hints.get("one_off_gains", 0)
    hidden = min(hidden, income.hints.get("other_income", 0))
    if hidden > _SLIGHT * abs(income.items.get("profit_before_tax", 0)):
        item, cells = "recurring_other_income", cash_flow.sources["one_off_gains"]
        whole.state(item, income.items[item] - hidden, f"{income.sources[item]}, less one-off gains in {cells}")
        whole.warnings.append(
            f"the cash flows show one-off gains ({cells}) that the income statement does not, so {amount(hidden)} "
            "of other income is taken not to recur"
        )
