"""Current tax, from the table that splits the tax expense into current and deferred."""

from collections.abc import Iterator

from peerline.readers.statements.notes.columns import Column, Line
from peerline.readers.statements.notes.face import Face, Figure
from peerline.readers.statements.notes.headings import words

_TAX = words("ภาษี|tax")
_DEFERRED = words("รอ(การ)?ตัด|แตกต่างชั่วคราว", "deferred|temporary differen|origination")
_CURRENT = words("ปัจจุบัน", "current")
# Current, unless it stands under deferred tax.
_CHARGE = words(
    "ภาษีเงินได้(นิติบุคคล|ปิโตรเลียม)?(สำหรับ|ระหว่าง|ประจำ|ของ)(ปี|งวด|กาล)|^ภาษีเงินได้นิติบุคคล$|(ปี|งวด)ก่อน|ภาษี(เงินได้)?ส่วนเพิ่ม|หักณที่จ่าย",
    "(corporate |interim )income tax|tax (charge|expense)? for the|(prior|previous) (year|period)",
    "top up tax|withholding",
)
# The reconciliation with the tax rate ends in the same total, and holds some of the same lines.
_RECONCILING = words(
    "กำไร.{0,25}ก่อน|คูณอัตรา|ตามอัตรา|ยกเว้น|ต้องห้าม",
    "profit.{0,20} before|tax (calculated )?at|using the|exempt|deductible exp",
)


def _is_current(line: Line, total: Line) -> bool | None:
    if _DEFERRED.search(line.text):
        return False
    for text in (line.key, *line.above):
        if _DEFERRED.search(text) or (text is not line.key and _CURRENT.search(text)):
            return not _DEFERRED.search(text)
    if _CURRENT.search(total.key) or _DEFERRED.search(total.key):
        return not _DEFERRED.search(total.key)
    return True if _CURRENT.search(line.text) or _CHARGE.search(line.text) else None


def _classed(total: Line) -> Iterator[tuple[Line, bool | None]]:
    deferred_under = None
    for part in total.parts:
        if part.parts:
            yield from _classed(part)
        elif _CURRENT.search(part.key) and _TAX.search(part.key) and not _DEFERRED.search(part.text):
            yield part, True
        elif part.above == deferred_under and not (_DEFERRED.search(part.text) or _CHARGE.search(part.text)):
            # A deferred line has ended any heading of current tax.
            yield part, False if _is_current(part, total) is False else None
        else:
            yield part, _is_current(part, total)
        if _DEFERRED.search(part.key):
            deferred_under = part.above


def _about_the_expense(columns: list[Column]) -> Iterator[Column]:
    for column in columns:
        texts = [line.text for line in column.lines]
        if any(map(_TAX.search, texts)) and not any(map(_RECONCILING.search, texts[:3])):
            yield column


def figures(columns: list[Column]) -> Iterator[Figure]:
    for column in _about_the_expense(columns):
        lines = [line for line in column.lines if not line.parts and _TAX.search(line.text)]
        kinds = [_is_current(line, line) for line in lines]
        if _TAX.search(column.note.title.lower()) and True in kinds and False in kinds:
            current = [line for line, kind in zip(lines[: kinds.index(False)], kinds, strict=False) if kind]
            if current:
                yield Figure("current_tax", sum(line.amount for line in current), column)


def add(face: Face, columns: list[Column]) -> None:
    expense = face.items.get("income_tax")
    if expense is None or "current_tax" in face.items:
        return
    found: dict[float, str] = {}
    for column in _about_the_expense(face.own(columns)):
        for total in column.totals():
            # Some notes print the expense in brackets, as their income statement does.
            sign = next((sign for sign in (1, -1) if face.ties(sign * total.amount, total, column, expense)), 0)
            classed = list(_classed(total))
            current = [line for line, kind in classed if kind]
            is_clear = all(kind is not None or not line.amount for line, kind in classed)
            if sign and is_clear and (current if expense else any(line.amount for line in current)):
                value = face.scaled(sign * sum(line.amount for line in current), column)
                found.setdefault(value, face.source((column, current)))
    if len(found) == 1:
        face.state("current_tax", *found.popitem())
