"""Loans from financial institutions, where the balance sheet does not name its lenders and the notes do."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Literal

from peerline.catalogue.wording import amount
from peerline.readers.statements.notes.columns import Column, Line
from peerline.readers.statements.notes.face import SLIGHT, Face, FaceLine, Figure, disjoint
from peerline.readers.statements.notes.headings import squeezed, words

Lender = Literal["institution", "other", "unsaid"]

_ITEM = "financial_institution_loans"
_DEBT_ITEMS = {
    *("short_term_debt", "current_long_term_debt", "long_term_debt", "interest_bearing_debt"),
    *("current_lease_liabilities", "noncurrent_lease_liabilities"),
}
_BORROWING = words(
    "(?<!ให้)กู้ยืม|เงินกู้|หุ้นกู้|ภาระดอกเบี้ย|เบิกเกินบัญชี",
    "borrowing|loans?(?! to|s to| rec|s rec)|debenture|debt|interest bearing",
)
_INSTITUTION = words(
    "สถาบันการเงิน|ธนาคาร|เบิกเกินบัญชี|ทรัสต์รีซี", "financial institution|bank|overdraft|trust receipt|packing credit"
)
_OTHER = words(
    "หุ้นกู้|สัญญาเช่า|เกี่ยวข้อง|บริษัท(ย่อย|ร่วม|ใหญ่|อื่น)|ร่วมค้า|กรรมการ|ผู้ถือหุ้น|(กิจการ|บุคคล)(อื่น|ภายนอก)|กระทรวง|รัฐบาล|ไม่ใช่สถาบัน",
    "debenture|bond|lease|related|subsidiar|associate|joint venture|parent|director|shareholder",
    "(other|third) (part|compan|entit|person)|ministry|government|non (bank|financial)",
)
_LOAN, _NO_LOAN = words("กู้ยืม|เงินกู้|loan|borrowing"), words("หุ้นกู้|สัญญาเช่า|debenture|bond|lease")
_BILLS = words("ตั๋วแลกเงิน|bills? of exchange")  # sold to investors, unless a bank is named
_UNNAMED = words("อื่น(ๆ|$)", "^others?|and other")
_CURRENT_PART = words("ถึงกำหนด|ครบกำหนด|หนึ่งปี|1ปี|หมุนเวียน", "current|due|one year")
_FEES = words("ค่าธรรมเนียม|รอ(การ)?ตัด|ต้นทุน|ค่าใช้จ่าย|ส่วนลด|จ่ายล่วงหน้า", "fee|deferred|unamorti|cost|discount|prepaid")


@dataclass(frozen=True, slots=True)
class _Split:
    """A total of borrowings, by lender."""

    column: Column
    total: Line
    whole: float
    lines: dict[Lender, list[Line]]

    def part(self, lender: Lender) -> float:
        """Unamortised fees are shared in proportion."""
        gross = sum(line.amount for lines in self.lines.values() for line in lines)
        return sum(line.amount for line in self.lines.get(lender, ())) * self.whole / gross


def _named(text: str) -> Lender | None:
    """A text that names both kinds leaves it open."""
    institution, other = _INSTITUTION.search(text), _OTHER.search(text)
    if institution and other:
        return "other" if other[0].startswith(("ไม่ใช่", "non")) else "unsaid"
    if (_UNNAMED.search(text) and not other) or (_NO_LOAN.search(text) and _LOAN.search(text)):
        return "unsaid"
    return "institution" if institution else "other" if other else None


def _lender_of(line: Line, named: Lender | None, title: str) -> Lender:
    """What seems a heading may be half of the label above, so it does not speak for a loan of another name."""
    is_apart = not (line.is_dashed or _named(line.text)) and _BORROWING.search(line.key)
    if named and not (is_apart and named == _named(line.heading)):
        return named
    return "other" if _BILLS.search(line.key) else _named(title) or "unsaid"


def _splits(columns: list[Column]) -> Iterator[_Split]:
    for column in columns:
        title = squeezed(column.note.title)
        if not _BORROWING.search(title + column.intro):
            continue
        for total in column.totals():
            leaves = [line for line in total.leaves() if not (line.amount < 0 and _CURRENT_PART.search(line.text))]
            if any(line.amount < 0 and not _FEES.search(line.text) for line in leaves):
                continue  # a movement, with its repayments
            lines: dict[Lender, list[Line]] = {}
            named = dict(total.classed(_named))
            for line in (line for line in leaves if line.amount > 0):
                lines.setdefault(_lender_of(line, named[line], title), []).append(line)
            if lines:
                yield _Split(column, total, sum(line.amount for line in leaves), lines)


def figures(columns: list[Column]) -> Iterator[Figure]:
    """Of a table of all debt, its total and the loans that it says are from financial institutions."""
    for split in _splits(columns):
        if split.column.heading.year and split.column.heading.month != 0 and len(split.lines) > 1:
            yield Figure("interest_bearing_debt", split.whole, split.column)
            if "institution" in split.lines:
                yield Figure(_ITEM, split.part("institution"), split.column)


def add(face: Face, columns: list[Column]) -> None:
    if _ITEM in face.items:
        return
    debts = [line for line in face.balances if _DEBT_ITEMS.intersection(line.items)]
    lenders = {line: _named(line.text) or ("other" if _BILLS.search(line.text) else "unsaid") for line in debts}
    unsaid = {line for line in debts if lenders[line] == "unsaid"}
    if not unsaid:
        return
    splits: dict[frozenset[FaceLine], _Split] = {}
    for split in sorted(_splits(face.own(columns)), key=lambda split: split.part("unsaid")):
        cover = face.covered(split.whole, split.total, split.column, debts)
        if cover & unsaid and set(split.lines) != {"unsaid"}:
            splits.setdefault(cover, split)
    # A table that names every lender goes before a wider one that does not.
    covers = disjoint(cover for cover, split in splits.items() if "unsaid" not in split.lines)
    covers += disjoint(cover for cover in splits if all(map(cover.isdisjoint, covers)))
    if not covers:
        if not face.is_comparative:
            face.doubt_untied(figure for figure in figures(columns) if figure.name == _ITEM)
        return
    chosen = [splits[cover] for cover in covers]
    rest = [line for line in debts if not any(line in cover for cover in covers)]

    def owed(lender: Lender) -> float:
        in_notes = sum(face.scaled(split.part(lender), split.column) for split in chosen)
        return in_notes + sum(line.amount for line in rest if lenders[line] == lender)

    known, unclear = owed("institution"), owed("unsaid")
    if unclear <= SLIGHT * known:
        source = face.source(*((one.column, one.lines.get("institution", [one.total])) for one in chosen))
        places = [line.place for line in rest if lenders[line] == "institution"]
        face.state(_ITEM, known, " + ".join([*places, source])[:2000])
    if unclear and (_ITEM in face.items or not face.is_comparative):
        note, known_text, unclear_text = chosen[0].column.note.name, amount(known), amount(unclear)
        face.doubt(
            f"loans from financial institutions are at least {known_text}; "
            f"neither the statements nor note {note} say who lent another {unclear_text}",
            f"เงินกู้ยืมจากสถาบันการเงินมีอย่างน้อย {known_text} งบการเงินและหมายเหตุ {note} ไม่ได้ระบุผู้ให้กู้ของอีก {unclear_text}",
            _ITEM,
        )
