"""The statement of cash flows."""

from itertools import pairwise

from peerline.readers.statements.printed import Line, Statement, last, meaning, total
from peerline.readers.statements.reading import Reading, listed
from peerline.readers.statements.sums import Sums, inherit, since

_ACTIVITIES = ("operating", "investing", "financing")
_TOTALS = tuple(f"{name}_total" for name in _ACTIVITIES)
_OUTSIDE = ("interest_paid_outside_cfo", "receipts_outside_cfo", "dividends_paid", "preferred_dividends")


def read_cash_flow(statement: Statement, reading: Reading) -> list[Line]:
    """Gives the lines of operating activities."""
    lines = add_up(statement)
    operating, investing, financing = (last(lines, name) for name in _TOTALS)
    summed = {line for top in (operating, investing, financing) if top for line in top.tree()}
    apart = [line for line in lines if line not in summed and not line.parts and not line.caption]
    adjustments, bought, funded = (top.leaves() if top else [] for top in (operating, investing, financing))
    reading.put_total("operating_cash_flow", operating)
    # Under the direct method, the reconciliation to profit stands apart.
    adjustments = adjustments if meaning(adjustments, "depreciation") else adjustments + apart
    _read_depreciation(reading, adjustments)
    _read_outside(reading, bought, funded)
    # The same amount may be shown as paid and again in the notes at the foot.
    capitalized = meaning(apart, "capitalized_interest")[:1] or _paid(meaning(lines, "capitalized_interest"))
    if "capitalized_interest" not in reading.items:
        reading.put("capitalized_interest", capitalized, -1 if total(capitalized) < 0 else 1)
    unknown = _paid(meaning(bought, None))
    reading.pass_over(unknown)
    reading.unclear(["capex"], unknown, "not_understood")
    for top, printed, item in (
        (operating, ["operating_cash_flow", "depreciation_amortization"], None),
        (investing, ["affiliate_investments", "dividends_from_associates", *_OUTSIDE[:2]], "capex"),
        (financing, _OUTSIDE, "dividends_paid"),
    ):
        reading.check(top.tree() if top else [], printed, [item] if item == "capex" else [])
        if top and item and (top.parts or not top.amount):
            reading.nil(item, top)
    return adjustments


def add_up(statement: Statement) -> list[Line]:
    lines = statement.lines
    for line in lines:
        line.meaning = None if line.caption else line.means("cash_flow")
    # Issuers may leave an activity's total without a label.
    starts = [at for at, line in enumerate(lines) if line.caption in _ACTIVITIES]
    for start, end in pairwise(starts):
        name = f"{lines[start].caption}_total"
        if lines[end - 1].is_bare() and lines[end].caption != lines[start].caption:
            lines[end - 1].meaning = name
    # The reconciliation at the foot of a direct statement ends with the same total again.
    for name in _TOTALS:
        others = [at for at, line in enumerate(lines) if line.meaning in _TOTALS and line.meaning != name]
        own = [at for at, line in enumerate(lines) if line.meaning == name]
        for at in own[1:]:
            if any(own[0] < other < at for other in others):
                lines[at].meaning = None
    closing = [last(lines, name) for name in _TOTALS]

    def reach(line: Line, above: list[Line]) -> int | None:
        if line not in closing:
            return None
        start = since(above, lambda other: other in closing)
        own = (at for at in range(start, len(above)) if f"{above[at].caption}_total" == line.meaning)
        return next(own, start)

    sums = Sums(statement.rounding, reach, guesses=statement.laid_out)
    # Cash generated before tax is often labelled just as the total is.
    sums.unmet.update(line for line in meaning(lines, *_TOTALS) if line not in closing)
    sums.asides.update(sums.unmet)
    sums.carries = lambda line, head: line is closing[0] and head.meaning != "depreciation"
    sums.add_up(lines)
    inherit(
        lines, "cash_flow", lambda leaf, subtotal: subtotal.meaning in ("depreciation", "capex") and not leaf.meaning
    )
    return lines


def _paid(lines: list[Line]) -> list[Line]:
    return [line for line in lines if line.amount < 0]


def _received(lines: list[Line]) -> list[Line]:
    return [line for line in lines if line.amount > 0]


def _read_depreciation(reading: Reading, lines: list[Line]) -> None:
    # Under a heading, a line of depreciation may name only the asset.
    for line in meaning(lines, "capex"):
        if line.vocabulary.meaning("cash_flow", line.label) == "depreciation":
            line.meaning = "depreciation"
    depreciation = [line for line in meaning(lines, "depreciation") if line.amount >= 0]
    reading.put("depreciation_amortization", depreciation)
    if mixed := [line for line in depreciation if line.amount and line.says("impairment")]:
        reading.doubt(["depreciation_amortization"], "with_impairment", lines=listed(mixed))


def _read_outside(reading: Reading, investing: list[Line], financing: list[Line]) -> None:
    """The sign of a line says whether cash was paid or received, whatever its words are."""
    for line in meaning(investing, None):
        line.meaning = "financial" if line.standard else None
    outside = investing + financing
    reading.put("capex", _paid(meaning(investing, "capex")), -1)
    reading.put("interest_paid_outside_cfo", _paid(meaning(outside, "interest", "capitalized_interest")), -1)
    reading.put("receipts_outside_cfo", _received(meaning(outside, "interest", "dividends")))
    reading.put("dividends_paid", _paid(meaning(outside, "dividends") + meaning(financing, "distributions")), -1)
    reading.put("preferred_dividends", _paid(meaning(outside, "preferred_dividends")), -1)
    dividends = _received(meaning(investing, "dividends"))
    reading.put("dividends_from_associates", [line for line in dividends if line.says("associates")])
    loans = meaning(investing, "affiliate_loans")
    lent = loans if total(loans) < 0 else []
    reading.put("affiliate_investments", _paid(meaning(investing, "affiliate_investments")) + lent, -1)
