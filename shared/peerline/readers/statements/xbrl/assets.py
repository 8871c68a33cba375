"""Current assets that an issuer may simply not have."""

from peerline.readers.statements.xbrl.columns import Column, Figure, Line, listed, total
from peerline.readers.statements.xbrl.concepts import is_standard, says
from peerline.readers.statements.xbrl.sums import lines_beside, search

_ADDS_UP = Figure(0, "none: the current assets add up without it")


def _lines(column: Column, current: Figure) -> list[Line] | None:
    if (lines := lines_beside(column, current, (current, -1), (current, 1))) is not None:
        return lines
    possible = [
        [line]
        for line in column.whole_lines()
        if all(says(line.concept, words) for words in ("asset", "current"))
        and not any(says(line.concept, words) for words in ("subtotal", "never_a_line"))
    ]
    return search(possible, current)


def read_current_assets(column: Column) -> None:
    current = column.items.get("current_assets")
    lines = _lines(column, current) if current else None
    if not lines:
        return
    understood = all(is_standard(line.concept) or says(line.concept, "asset") for line in lines)
    held = [line for line in lines if says(line.concept, "investments") and not says(line.concept, "not_investments")]
    if held:
        column.put("short_term_investments", total(held))
        if shares := [line for line in held if says(line.concept, "shares")]:
            column.put("short_term_equity_investments", total(shares))
    elif understood and "short_term_investments" not in column.items:
        column.put("short_term_investments", _ADDS_UP)
        if financial := [line for line in lines if says(line.concept, "financial_assets")]:
            column.warn(f"{listed(financial)} is not counted in short_term_investments, as it may not be liquid")
    if "inventory" not in column.items:
        stock = [line for line in lines if says(line.concept, "stock")]
        if stock and all(says(line.concept, "inventory") for line in stock):
            column.put("inventory", total(stock))
        elif understood and not stock:
            column.put("inventory", _ADDS_UP)
