"""Capitalized interest, from the note on finance costs or else from the movements of assets."""

import re
from collections.abc import Iterator
from dataclasses import replace

from peerline.catalogue.wording import amount
from peerline.readers.statements.notes.columns import Column, Line, Note
from peerline.readers.statements.notes.face import Face, Figure
from peerline.readers.statements.notes.headings import Heading, heading_of, squeezed, words

_ITEM = "capitalized_interest"
_INTEREST = words("ต้นทุน(ใน)?การกู้ยืม|ต้นทุนทางการเงิน|ดอกเบี้ย(?!รับ)", "borrowings? costs?|finance costs?|interest(?! income)")
_CAPITALIZED = words(
    "(บันทึก|ถือ|รวม|โอน|ตั้ง|รับรู้).{0,12}(เป็น|ใน|เข้า).{0,16}(ต้นทุน|ราคาทุน|สินทรัพย์|ทุน|งานระหว่าง)",
    "capitali[sz]ed|included in (the )?costs? of",
)
_BORROWING_COSTS = words(
    "ต้นทุน(ใน)?การกู้ยืม|ดอกเบี้ย.{0,60}เป็น.{0,16}(ต้นทุน|ราคาทุน)",
    "borrowings? costs?|capitali[sz]ed interest|interest.{0,60}capitali[sz]ed",
)
# Alone, these words may as well be the unwinding of a liability's discount.
_PLAIN_INTEREST = words("^(บวก|add)?(ดอกเบี้ยจ่าย|ต้นทุนทางการเงิน|interest( expenses?)?|finance costs?)$")
_OWED = words("หนี้|ประมาณการ|สัญญาเช่า|ค้างจ่าย", "liabilit|provision|payable|receivable|lease")
_EARNED = words("รายได้|กำไร|ดอกเบี้ยรับ|อัตราแลกเปลี่ยน", "income|gain|exchange")
_NOT_ADDED = words(
    "อัตรา|ตัดจำหน่าย|ตัดจ่าย|ต้นทุนขาย|ค้างจ่าย|รอตัด", "rate|amorti[sz]|cost of (sales|.{0,20}sold)|accrued|deferred"
)
_OPENING = words(
    r"ต้น(ปี|งวด)|ยกมา|วันที่[0-9]|^ณ[0-9]|(มกราคม|ธันวาคม)(พ.ศ.)?25",
    "beginning|opening|brought forward|(^|balance|value|cost)(as )?at[0-9a-z]|(january|december)[0-9]{0,2}20",
)
_ASSETS = words(
    "ที่ดิน|อาคาร|อสังหาริมทรัพย์|โครงการ|ก่อสร้าง|สินค้าคงเหลือ|สินทรัพย์(?!ทางการเงิน|ภาษี)|โรงไฟฟ้า|สัมปทาน",
    "propert|plant|real estate|project|construction|inventor|intangible|concession|right of use|exploration",
)
_TOTAL_COLUMN = words("(?<!การเงิน)รวม|total")
_AMOUNT = re.compile(
    r"[0-9][0-9,.]* ?(?:ล้าน|พัน)?บาท|baht [0-9][0-9,.]*(?: million)?|[0-9][0-9,.]* (?:million )?baht", re.I
)


def _is_capitalized(line: Line) -> bool:
    return bool(_INTEREST.search(line.text) and _CAPITALIZED.search(line.text) and not _NOT_ADDED.search(line.key))


def _about_assets(columns: list[Column]) -> Iterator[Column]:
    """Of a table by class of asset, only the total."""
    for column in columns:
        beside = column.beside()
        is_whole = len(beside) == 1 or (column is beside[-1] and _TOTAL_COLUMN.search(column.header))
        if is_whole and _ASSETS.search(squeezed(column.note.title) + column.intro):
            yield column


def _added(line: Line, column: Column) -> bool:
    if line.amount < 0 or line.parts or _NOT_ADDED.search(line.key):
        return False
    if _BORROWING_COSTS.search(line.text) or _is_capitalized(line):
        return True
    return bool(_PLAIN_INTEREST.search(line.key) and not _OWED.search(squeezed(column.note.title) + column.intro))


def _movements(columns: list[Column]) -> Iterator[tuple[Column, Line, Heading]]:
    """Interest in a run from an opening balance to a closing one. In a list of costs it is that of all years."""
    for column in _about_assets(columns):
        for closing in column.totals():
            opening = next((part for part in closing.parts if part.amount), closing.parts[0])
            if _OPENING.search(opening.text) or _OPENING.search(closing.parts[0].text):
                dated = heading_of(closing.label, first_date=True)
                heading = replace(column.heading, year=dated.year, month=dated.month) if dated.year else column.heading
                yield from ((column, line, heading) for line in closing.parts if _added(line, column))


def figures(columns: list[Column]) -> Iterator[Figure]:
    yield from (Figure(_ITEM, line.amount, replace(column, heading=at)) for column, line, at in _movements(columns))
    of_assets = set(_about_assets(columns))
    for column in columns:
        is_movement = column in of_assets and any(_OPENING.search(line.text) for line in column.lines)
        summed = {part for total in column.totals() for part in total.parts}
        for line in column.lines:
            unproved = is_movement and line not in summed and _added(line, column)
            is_balance = line in summed and line.amount > 0
            if line.amount and not line.is_percent and (unproved or (_is_capitalized(line) and not is_balance)):
                yield Figure(_ITEM, abs(line.amount), column)


def add(face: Face, columns: list[Column]) -> None:
    if _ITEM not in face.items and "interest_expense" in face.items and not _from_finance_costs(face, columns):
        _from_movements(face, columns)


def _says_capitalized(text: str) -> bool | None:
    if _CAPITALIZED.search(text) and not _NOT_ADDED.search(text):
        return True
    return False if _EARNED.search(text) or _NOT_ADDED.search(text) else None


def _from_finance_costs(face: Face, columns: list[Column]) -> bool:
    for column in face.own(columns):
        for total in column.totals():
            lines = [
                line for line, is_so in total.classed(_says_capitalized) if is_so and line.amount * total.amount < 0
            ]
            if lines and face.ties(abs(total.amount), total, column, abs(face.items["interest_expense"])):
                value = abs(sum(line.amount for line in lines))
                face.state(_ITEM, face.scaled(value, column), face.source((column, lines)))
                return True
    return False


def _from_movements(face: Face, columns: list[Column]) -> None:
    tables: dict[Note, dict[Column, list[Line]]] = {}
    for column, line, heading in _movements(columns):
        is_dated = heading.year is not None or not face.is_comparative
        is_own = is_dated and face.fits(heading) and heading.months in (None, face.body["months"])
        if is_own and _note_ties(face, column):
            tables.setdefault(column.note, {}).setdefault(column, []).append(line)
    values = [
        {face.scaled(sum(line.amount for line in lines), column) for column, lines in shown.items()}
        for shown in tables.values()
    ]
    # A note may show one movement twice, at cost and at book value. Two that differ may be of two bases.
    if not values or any(len(each) > 1 for each in values):
        return
    face.state(_ITEM, sum(map(sum, values)), face.source(*(next(iter(shown.items())) for shown in tables.values())))
    face.summed_from = set(tables)
    for figure in figures(columns):
        note, value = figure.column.note, amount(figure.amount)
        is_other = face.scaled(figure.amount, figure.column) not in (0, face.items[_ITEM]) and note not in tables
        if is_other and face.fits(figure.column.heading):
            face.doubt(
                f"capitalized interest leaves out {value} in note {note.name}, whose table does not tie",
                f"ดอกเบี้ยที่บันทึกเป็นต้นทุนสินทรัพย์ไม่รวมจำนวน {value} ในหมายเหตุ {note.name} ซึ่งกระทบยอดไม่ได้",
                _ITEM,
            )


def _note_ties(face: Face, column: Column) -> bool:
    """The book value stands somewhere in the note, though maybe not in the table of costs."""
    items: dict[str, float] = face.items if "total_assets" in face.items else face.draft.fields["items"]
    amounts = {line.amount for line in face.balances}
    amounts |= {items.get(name, 0) for name in ("fixed_assets", "intangible_assets", "inventory")}
    return any(
        face.ties(line.amount, line, other, value)
        for other in column.note.columns
        if other.heading.basis == column.heading.basis
        for line in other.lines
        for value in amounts
        if value
    )


def doubt_prose(face: Face, notes: list[Note]) -> None:
    """An absent amount counts as none, so one that only a sentence gives must not pass unsaid."""
    is_whole = _ITEM in face.items and not face.summed_from
    if is_whole or any(doubt["items"] == [_ITEM] for doubt in face.body.get("doubts", ())):
        return
    for note, text in ((one, text) for one in notes if one not in face.summed_from for text in one.paragraphs):
        key = squeezed(text)
        if _BORROWING_COSTS.search(key) and _CAPITALIZED.search(key) and (amounts := _AMOUNT.findall(text)):
            named = ", ".join(amounts[:4])
            face.doubt(
                f"note {note.name} speaks of capitalized interest in a sentence ({named}), which is not read, "
                "so interest may be understated; send capitalized_interest as a supplement",
                f"หมายเหตุ {note.name} กล่าวถึงดอกเบี้ยที่บันทึกเป็นต้นทุนสินทรัพย์ไว้ในข้อความ ({named}) ซึ่งระบบไม่ได้อ่าน "
                "ดอกเบี้ยจึงอาจต่ำไป โปรดส่ง capitalized_interest เป็นข้อมูลเพิ่มเติม",
                _ITEM,
            )
            return
