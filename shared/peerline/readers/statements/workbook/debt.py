"""Interest-bearing debt, from the lines of liabilities."""

from dataclasses import dataclass

from peerline.readers.statements.workbook.labels import Labels
from peerline.readers.statements.workbook.lines import Line, Reading, meaning, total

_BORROWED = ("loans", "bonds", "long_term_liabilities")
# Below this share of all liabilities, "other financial liabilities" are taken for derivatives.
_SLIGHT = 0.01
# Above this share, a liability that no pattern knows is too large to be taken for anything.
_LARGE = 0.05


@dataclass(slots=True)
class Part:
    """The lines of one part of a balance sheet, and whether they add up to its total."""

    lines: list[Line]
    total: Line | None
    proven: bool = False


def read_debt(reading: Reading, current: Part, rest: Part, labels: Labels) -> None:
    lines = [*current.lines, *rest.lines]
    is_classified = bool(current.lines or current.total)
    _settle_financial_liabilities(reading, lines, labels)
    doubtful = ("unclear_debt", "like_debt", "financial_liabilities", *(() if is_classified else ("deposits",)))
    doubts = [line for line in meaning(lines, *doubtful) if line.value]
    reading.pass_over(doubts)
    doubts += [line for line in meaning(lines, None) if abs(line.value) > _LARGE * abs(total(lines))]
    for line in doubts:
        reading.warnings.append(
            f"{line} may be debt, so debt is left unknown; say what it is in the file that PEERLINE_LABELS names"
        )
    current_proof, rest_proof = (
        part.total if part.proven and not any(line in doubts for line in part.lines) else None
        for part in (current, rest)
    )
    if current_proof:
        borrowed = meaning(current.lines, *_BORROWED)
        falling_due = [line for line in borrowed if _was_long_term(line, labels)]
        _state(reading, "short_term_debt", [line for line in borrowed if line not in falling_due], current_proof)
        _state(reading, "current_long_term_debt", falling_due, current_proof)
        reading.put("current_lease_liabilities", meaning(current.lines, "leases"))
    if not rest_proof:
        return
    if is_classified:
        _state(reading, "long_term_debt", meaning(rest.lines, *_BORROWED), rest_proof)
        reading.put("noncurrent_lease_liabilities", meaning(rest.lines, "leases"))
    else:
        # Banks, brokers and insurers do not say when their debt falls due.
        _state(reading, "interest_bearing_debt", meaning(lines, *_BORROWED, "leases"), rest_proof)
    if current_proof or not is_classified:
        _read_bank_loans(reading, lines, rest_proof, labels)


def _state(reading: Reading, item: str, lines: list[Line], proof: Line) -> None:
    reading.put(item, lines)
    reading.nil(item, proof)


def _was_long_term(line: Line, labels: Labels) -> bool:
    if labels.says("long_term", line.label):
        return True
    return line.meaning == "bonds" and not labels.says("short_term", line.label)


def _settle_financial_liabilities(reading: Reading, lines: list[Line], labels: Labels) -> None:
    """Issuers give this name to borrowings and to derivatives. Only borrowings are repaid by instalments."""
    vague = meaning(lines, "financial_liabilities")
    if any(labels.says("instalments", line.label) for line in vague):
        for line in vague:
            line.meaning = "long_term_liabilities"
    elif total(vague) < _SLIGHT * total(lines):
        for line in vague:
            line.meaning = "not_debt"
            if line.value:
                reading.warnings.append(f"{line} is under 1% of liabilities, and is not counted as debt")


def _read_bank_loans(reading: Reading, lines: list[Line], proof: Line, labels: Labels) -> None:
    from_banks = []
    for line in meaning(lines, *_BORROWED):
        is_bank, is_other = labels.says("from_bank", line.label), labels.says("from_others", line.label)
        if line.meaning == "bonds":
            is_other = is_other or not is_bank
        elif labels.says("securities", line.label):  # loans and bonds on one line
            is_bank = is_other = False
        if is_bank == is_other and line.value:
            return
        if is_bank:
            from_banks.append(line)
    _state(reading, "financial_institution_loans", from_banks, proof)
