"""The statement of cash flows."""

from peerline.readers.statements.workbook.labels import Labels
from peerline.readers.statements.workbook.lines import Line, Reading, adds_up, meaning, sums_a_tail, total

_ACTIVITIES = ("operating", "investing", "financing")
# Payments that are not understood matter above this share of capital expenditure.
_LARGE = 0.1


def read_cash_flow(lines: list[Line], labels: Labels) -> Reading:
    reading = Reading()
    for line in lines:
        line.meaning = labels.meaning("cash_flow", *line.wordings)
    parts, after = _divide(lines)
    leaves: dict[str, list[Line]] = {}
    proofs: dict[str, Line] = {}
    for name, part in parts.items():
        last = part[-1] if part else None
        is_total = last and (last.meaning == f"{name}_total" or not last.own or labels.says("bare_total", last.own))
        leaves[name] = _leaves(part[:-1] if is_total else part, labels)
        if not last or not is_total or last.blank:
            continue
        if adds_up(leaves[name], last):
            proofs[name] = last
        else:
            reading.mismatch(leaves[name], last, "check the lines")
        if name == "operating" and (name in proofs or (last.meaning and last.value)):
            reading.put("operating_cash_flow", [last])
    _read_operating(reading, leaves["operating"], labels)
    _read_outside(reading, leaves["investing"], leaves["financing"], labels)
    unknown = _paid(meaning(leaves["investing"], None))
    reading.pass_over(unknown)
    if -total(unknown) > _LARGE * reading.items.get("capex", 0):
        largest = min(unknown, key=lambda line: line.value)
        reading.warnings.append(f"{largest} is not understood, so capex is left unknown")
        reading.drop("capex")
    elif "investing" in proofs:
        reading.nil("capex", proofs["investing"])
    if "financing" in proofs:
        reading.nil("dividends_paid", proofs["financing"])
    # The same amount may be shown as paid and again in the notes at the foot.
    capitalized = meaning(after, "capitalized_interest") or _paid(meaning(lines, "capitalized_interest"))
    reading.put("capitalized_interest", capitalized, -1 if total(capitalized) < 0 else 1)
    return reading


def _divide(lines: list[Line]) -> tuple[dict[str, list[Line]], list[Line]]:
    """The lines of each activity, its total last, and the lines after them all."""
    parts: dict[str, list[Line]] = {name: [] for name in _ACTIVITIES}
    after: list[Line] = []
    has_captions = any(line.caption in _ACTIVITIES[1:] for line in lines)
    # Cash generated before tax is often labelled just as the total is.
    last_operating = next(reversed(meaning(lines, "operating_total")), None)
    part = parts["operating"]
    for line in lines:
        if line.caption:
            part = parts.get(line.caption, part) if part is not after else after
            continue
        part.append(line)
        if line is last_operating and not has_captions:
            part = parts["investing"]
        elif line.meaning == "investing_total" and part is not after:
            part = parts["financing"]
        elif line.meaning == "financing_total":
            part = after
    return parts, after


def _leaves(lines: list[Line], labels: Labels) -> list[Line]:
    leaves: list[Line] = []
    for line in lines:
        is_sum = not line.own or labels.says("total", line.own) or line.meaning == "operating_total"
        is_running = len(leaves) > 1 and line.meaning is None and line.value and adds_up(leaves, line)
        if not (is_running or (is_sum and sums_a_tail(leaves, line))):
            leaves.append(line)
    return leaves


def _paid(lines: list[Line]) -> list[Line]:
    return [line for line in lines if line.value < 0]


def _received(lines: list[Line]) -> list[Line]:
    return [line for line in lines if line.value > 0]


def _read_operating(reading: Reading, lines: list[Line], labels: Labels) -> None:
    # Under a heading, a line of depreciation may name only the asset.
    listed = [line for line in meaning(lines, "capex") if labels.meaning("cash_flow", line.label) == "depreciation"]
    depreciation = [line for line in lines if (line.meaning == "depreciation" or line in listed) and line.value >= 0]
    reading.put("depreciation_amortization", depreciation)
    for line in depreciation:
        if line.value and labels.says("impairment", line.label):
            reading.warnings.append(f"{line} is counted as depreciation, though it holds impairment too")
    gains = _paid(meaning(lines, "one_off"))
    reading.hints["one_off_gains"] = -total(gains)
    reading.sources["one_off_gains"] = " + ".join(line.cell for line in gains)


def _read_outside(reading: Reading, investing: list[Line], financing: list[Line], labels: Labels) -> None:
    """The sign of a line says whether cash was paid or received, whatever its words are."""
    outside = investing + financing
    reading.put("capex", _paid(meaning(investing, "capex")), -1)
    reading.put("interest_paid_outside_cfo", _paid(meaning(outside, "interest", "capitalized_interest")), -1)
    reading.put("receipts_outside_cfo", _received(meaning(outside, "interest", "dividends")))
    reading.put("dividends_paid", _paid(meaning(outside, "dividends")), -1)
    reading.put("preferred_dividends", _paid(meaning(outside, "preferred_dividends")), -1)
    dividends = _received(meaning(investing, "dividends"))
    reading.put("dividends_from_associates", [line for line in dividends if labels.says("associates", line.label)])
    loans = meaning(investing, "affiliate_loans")
    lent = loans if total(loans) < 0 else []
    reading.put("affiliate_investments", _paid(meaning(investing, "affiliate_investments")) + lent, -1)
