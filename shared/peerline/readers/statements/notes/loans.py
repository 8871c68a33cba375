"""A lender's gross loans, their allowance, and those that do not perform."""

from collections.abc import Iterator
from dataclasses import dataclass

from peerline.catalogue.wording import amount
from peerline.readers.statements.notes.columns import Column, Line
from peerline.readers.statements.notes.face import SLIGHT, Face, FaceLine, Figure, disjoint
from peerline.readers.statements.notes.headings import squeezed, words

_LOANS = words(
    "สินเชื่อ|เงินให้กู้|ลูกหนี้.{0,20}(เช่าซื้อ|สัญญาเช่า|เงินกู้|ผ่อนชำระ|บัตรเครดิต|แฟ[คก]|สิทธิเรียกร้อง|จำนำ)",
    "loans? (to|and accrued|receivable)|^loans(net)?$",
    "(hire purchase|lease|instal+ment|factoring|credit card).{0,25}receivable",
    "receivables? .{0,12}(hire purchase|lease|loan)",
)
_NOT_CUSTOMERS = words(
    "เกี่ยวข้อง|บริษัท(ย่อย|ร่วม|ใหญ่)|พนักงาน|ระหว่างธนาคาร|ค่าเผื่อ|ภาระผูกพัน",
    "related|subsidiar|associate|employee|interbank|allowance",
)
_ALLOWANCE = words("ค่าเผื่อ|ผลขาดทุนด้านเครดิตที่คาด", "allowance|expected credit loss|^(less)?ecl")
_AFTER_ALLOWANCE = words("(หลังหัก|สุทธิจาก)ค่าเผื่อ", "net of allowance")
_IMPAIRED = words(
    "(ขั้น|ชั้น|ระยะ)(ที่)?3|ด้อยค่าด้านเครดิต|ด้อยคุณภาพ|ไม่ก่อให้เกิดรายได้|ต่ำกว่ามาตรฐาน|(?<!หนี้)สงสัย",
    "stage 3|credit impaired|non performing|sub standard|doubtful(?! acc|debt)",
)
_UNIMPAIRED = words("ไม่(มีการ|ได้|เกิดการ)?ด้อยค่า|(ขั้น|ชั้น|ระยะ)(ที่)?[12]", "no[nt] credit impaired|stage [12]")
_PERFORMING = words(
    "นัยสำคัญ|ปกติ|กล่าวถึงเป็นพิเศษ|คาดว่าจะเกิดขึ้น(ใน|ภายใน)12",
    "significant|performing|normal|^pass|special mention|12 month e",
)
# Any company may hold a few loans. A lender's are much of its assets.
_LENDERS_SHARE = 0.1
_TRIFLE = 0.01


@dataclass(frozen=True, slots=True)
class _Book:
    """Loans before and after their allowance."""

    column: Column
    net: Line
    gross: float
    allowance: float
    gross_lines: list[Line]
    allowance_lines: list[Line]


@dataclass(frozen=True, slots=True)
class _Staged:
    """A total, and the part of it that is credit-impaired."""

    column: Column
    total: Line
    impaired: list[Line]


def _is_impaired(text: str) -> bool | None:
    if _IMPAIRED.search(text) or _UNIMPAIRED.search(text):
        return not _UNIMPAIRED.search(text)
    return False if _PERFORMING.search(text) else None


def _staged(column: Column, total: Line, classed: list[tuple[Line, bool | None]]) -> Iterator[_Staged]:
    """A part that is of no known stage could be impaired too."""
    impaired = [line for line, is_impaired in classed if is_impaired]
    unclear = sum(abs(line.amount) for line, is_impaired in classed if is_impaired is None)
    if 0 < len(impaired) < len(classed) and unclear <= _TRIFLE * sum(line.amount for line in impaired):
        yield _Staged(column, total, impaired)


def _is_allowance(text: str) -> bool:
    return bool(_ALLOWANCE.search(text) and not _AFTER_ALLOWANCE.search(text))


def _books(columns: list[Column]) -> Iterator[_Book]:
    for column in columns:
        for total in column.totals():
            less = [part for part in total.parts if part.amount <= 0 and _is_allowance(part.text)]
            rest = [part for part in total.parts if part not in less]
            if less and rest:
                allowance = -sum(line.amount for line in less)
                yield _Book(column, total, total.amount + allowance, allowance, rest, less)
            # Or the allowance has a column beside the loans'.
            for other in column.beside():
                if _is_allowance(other.header) and not _is_allowance(column.header):
                    for line in (line for line in other.lines if line.row == total.row):
                        yield _Book(column, total, total.amount, abs(line.amount), [total], [line])


def _stagings(columns: list[Column]) -> Iterator[_Staged]:
    for column in columns:
        for total in column.totals():
            if all(line.amount >= 0 for line in total.leaves()):
                yield from _staged(column, total, list(total.classed(_is_impaired)))
        # Or the stages run across, and this column is their total.
        *stages, last = column.beside()
        if column is last and any(_is_impaired(stage.header) for stage in stages):
            for total in column.lines:
                across = [(stage, line) for stage in stages for line in stage.lines if line.row == total.row]
                if abs(sum(line.amount for _, line in across) - total.amount) <= total.step:
                    yield from _staged(column, total, [(line, _is_impaired(stage.header)) for stage, line in across])


def figures(columns: list[Column]) -> Iterator[Figure]:
    of_loans = [column for column in columns if _LOANS.search(squeezed(column.note.title))]
    for book in _books(of_loans):
        yield Figure("gross_loans", book.gross, book.column)
    for staged in _stagings([column for column in of_loans if not _is_allowance(column.header + column.intro[:30])]):
        yield Figure("non_performing_loans", sum(line.amount for line in staged.impaired), staged.column)


def add(face: Face, columns: list[Column]) -> None:
    lent = [
        line
        for line in face.balances
        if line.amount > 0 and _LOANS.search(line.text) and not _NOT_CUSTOMERS.search(line.text)
    ]
    whole = sum(line.amount for line in lent)
    if whole <= _LENDERS_SHARE * face.items.get("total_assets", 0):
        return
    own = face.own(columns)
    stagings = list(_stagings(own))
    if "gross_loans" in face.items:
        if staged := _staging_of(face, face.items["gross_loans"], stagings):
            _state_impaired(face, [staged])
    else:
        _add_books(face, lent, own, stagings)
    face.doubt_untied(figures(columns))


def _add_books(face: Face, lent: list[FaceLine], columns: list[Column], stagings: list[_Staged]) -> None:
    """A lender may have a note for each product, and a line for the part of each that is due within a year."""
    books: dict[frozenset[FaceLine], _Book] = {}
    for book in _books(columns):
        books.setdefault(face.covered(book.gross - book.allowance, book.net, book.column, lent), book)
    covers = disjoint(books)
    left_out = sum(line.amount for line in lent if not any(line in cover for cover in covers))
    if left_out > SLIGHT * sum(line.amount for line in lent):
        return
    chosen = [books[cover] for cover in covers]
    gross = sum(face.scaled(book.gross, book.column) for book in chosen)
    source = face.source(*((book.column, book.gross_lines) for book in chosen))
    each = [_staging_of_book(face, book, stagings) for book in chosen]
    together = _staging_of(face, gross, stagings)
    if staged := [together] if together else list(filter(None, each)) if all(each) else []:
        # A bank's stages may leave out accrued interest. The ratio's two sides must be measured alike.
        gross = sum(face.scaled(one.total.amount, one.column) for one in staged)
        source = face.source(*((one.column, [one.total]) for one in staged))
        _state_impaired(face, staged)
    face.state("gross_loans", gross, source)
    if "loan_loss_allowance" not in face.items:
        allowance = sum(face.scaled(book.allowance, book.column) for book in chosen)
        face.state(
            "loan_loss_allowance", allowance, face.source(*((one.column, one.allowance_lines) for one in chosen))
        )
    if left_out:
        face.doubt(
            f"gross loans leave out {amount(left_out)} on the balance sheet, to which no note ties",
            f"สินเชื่อรวมไม่รวมจำนวน {amount(left_out)} ในงบฐานะการเงิน ซึ่งไม่มีหมายเหตุใดกระทบยอดได้",
            *("gross_loans", "non_performing_loans", "loan_loss_allowance"),
        )


def _staging_of_book(face: Face, book: _Book, stagings: list[_Staged]) -> _Staged | None:
    subtotals = [line.amount for line in book.column.lines if line.row < book.net.row]
    near = [value for value in subtotals if 0 < book.gross - value <= SLIGHT * book.gross]
    found = (_staging_of(face, face.scaled(value, book.column), stagings) for value in (book.gross, *near[::-1]))
    return next(filter(None, found), None)


def _staging_of(face: Face, gross: float, stagings: list[_Staged]) -> _Staged | None:
    return next((one for one in stagings if face.ties(one.total.amount, one.total, one.column, gross)), None)


def _state_impaired(face: Face, staged: list[_Staged]) -> None:
    if "non_performing_loans" not in face.items:
        value = sum(face.scaled(line.amount, one.column) for one in staged for line in one.impaired)
        face.state("non_performing_loans", value, face.source(*((one.column, one.impaired) for one in staged)))
