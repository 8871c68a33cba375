"""Makes a filing of the statements of one basis."""

import re

from peerline.catalogue.periods import default_quarter, month_of
from peerline.filings.drafts import Draft
from peerline.readers.statements.accountant import Accounts, account
from peerline.readers.statements.printed import KINDS, Statement
from peerline.readers.statements.reading import say
from peerline.readers.statements.workbook.statements import Headed

_AND_SUBSIDIARIES = re.compile(r"\s*(?:และบริษัทย่อย|and (?:its )?subsidiar).*", re.IGNORECASE)


def draft_of(found: list[Headed], company: str | None, doubts: list[str]) -> Draft:
    """The latest period is its own, and the others are comparatives."""
    in_baht = [one for one in found if one.unit.currency == "THB"]
    found = [one for one in found if one.unit.currency == (in_baht or found)[0].unit.currency]
    ends = sorted({month_of(one.statement.end) for one in found}, reverse=True)
    by_end = [[one for one in found if month_of(one.statement.end) == end] for end in ends]
    first = min(by_end[0], key=lambda one: one.statement.kind != "position")
    months, quarter = _span(found, ends[0])
    place = f"{first.basis.replace('_', '-')} statements"
    fields = {"quarter": quarter, "basis": first.basis, "currency": first.unit.currency, "scale": first.unit.scale}
    draft = Draft(fields | {"origin": place}, place)
    if company:
        draft.fields["name"] = _AND_SUBSIDIARIES.sub("", company)
    for text in doubts:
        draft.doubt(text)
    periods: list[Accounts] = []
    for chosen in by_end:
        longest = max(one.statement.months for one in chosen)
        chosen = [one for one in chosen if one.statement.months in (0, longest)]
        if months != 12 and (undated := [one for one in chosen if not one.statement.months and not one.dated]):
            draft.warnings.append(say("undated", place=undated[0].statement.place))
            chosen = [one for one in chosen if one.statement.months]
        statements = [_in_scale(one.statement, one.unit.scale / first.unit.scale) for one in chosen]
        if not periods:
            periods.append(Accounts(first.statement.end, months, statements))
        elif statements:
            periods.append(Accounts(statements[0].end, longest or 12, statements))
    for kind in KINDS:
        if all(one.kind != kind for one in periods[0].statements):
            draft.warnings.append(say("absent", statement=say(kind), months=months, day=periods[0].end))
    account(draft, periods[0], periods[1:])
    return draft


def _in_scale(statement: Statement, factor: float) -> Statement:
    values = [line.value for line in statement.lines if line.value]
    has_decimals = 2 * sum(value != round(value) for value in values) > len(values)
    in_tenths = all(abs(value * 10 - round(value * 10)) < 1e-6 for value in values)
    statement.rounding = factor * (1 if not has_decimals else 0.1 if in_tenths else 0.01)
    for line in statement.lines:
        line.value = line.amount = round(line.value * factor, 6)
        line.beside = tuple(amount * factor for amount in line.beside)
    return statement


def _span(found: list[Headed], end: int) -> tuple[int, int]:
    """The months of the flows, and the fiscal quarter. An earlier balance sheet is that of the last year end."""
    months = max(one.statement.months for one in found if month_of(one.statement.end) == end)
    gaps = [end - month_of(one.statement.end) for one in found if not one.statement.months and one.dated]
    since_year_end = min((gap for gap in gaps if 0 < gap <= 12), default=0)
    months = months or since_year_end or 12
    is_lone_quarter = months == 3 and since_year_end in (6, 9)
    return months, default_quarter(since_year_end if is_lone_quarter else months)
