"""Regulatory ratios of banks, brokers and insurers. No statement holds them, so each must tie to its own amounts."""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import pairwise

from peerline.readers.statements.notes.columns import Column, Line, Note
from peerline.readers.statements.notes.face import Face, Figure
from peerline.readers.statements.notes.headings import squeezed, words

_TIER_1, _TOTAL, _INSURERS = "sec.tier1", "sec.car", "sec.insurer_car"
# A ratio and its numerator have the same subject. The first that matches counts.
_SUBJECTS = {
    "": words(
        "ส่วนของเจ้าของ|ตราสารทางการเงิน|ชั้นที่2|หลังหัก|ส่วนเพิ่ม|ส่วนเกิน|^หัก",
        "common equity|cet 1|additional|tier (2|ii)|after deduct|add on|buffer|surplus|^less",
    ),
    "sec.ncr": words("เงินกองทุนสภาพคล่อง", "net (liquid )?capital|ncr"),
    "sec.lcr": words("สินทรัพย์สภาพคล่อง", "liquidity coverage|high quality liquid|lcr"),
    "sec.nsfr": words("แหล่งเงินที่มีความมั่นคง", "stable funding|nsfr"),
    _TIER_1: words("กองทุนชั้นที่1", "tier (1|i)"),
    _TOTAL: words(
        "กองทุน(ทั้งสิ้น|ทั้งหมด|รวม|ที่สามารถ|ต่อ)|ความเพียงพอของเงินกองทุน|^รวมเงินกองทุน|^อัตราส่วนเงินกองทุน",
        r"total (regulatory |available )?capital(?! req)|capital (adequacy|available)|^car(\(|$)",
    ),
}
_RATIO = words("อัตราส่วน|ร้อยละ|%|ต่อ(สินทรัพย์|หนี้สิน|เงิน)", "ratio|per cent|to risk|^(car|ncr|lcr|nsfr)")
_LEGAL_MINIMUM = words(
    "ขั้นต่ำ|(ตาม)?เกณฑ์(ที่|ธปท|ของ|$)|ข้อกำหนด|กำหนด(ไว้|โดย)?$|ไม่(ต่ำ|น้อย)กว่า", "minimum|requirement|not less than"
)
_RISK_ASSETS = words("(รวม)?สินทรัพย์เสี่ยง", "(total )?risk (weighted )?assets")
_BANKING = words("สินทรัพย์เสี่ยง|ธนาคารแห่งประเทศไทย|ธปท|ธนาคาร", "risk weighted|risk assets|bank|basel")
_INSURING = words("คปภ|ประกัน(ภัย|ชีวิต)|สามารถนำมาใช้", "insur|capital (available|required)|available capital")


@dataclass(frozen=True, slots=True)
class _Ratio:
    name: str
    column: Column
    line: Line


def _subject(line: Line) -> str:
    """The row's own words go first, since the row above may be a heading and not the start of its label."""
    for text in (line.key, line.text):
        if (name := next((name for name, subject in _SUBJECTS.items() if subject.search(text)), None)) is not None:
            return "" if name == _TIER_1 and text is line.key and _SUBJECTS[""].search(line.text[-70:]) else name
    return ""


def _is_ratio(line: Line) -> bool:
    return line.is_percent or bool(_RATIO.search(line.key)) or (line.step < 1 and bool(_RATIO.search(line.text)))


def _is_insurers(note: Note) -> bool:
    labels = (line.text for column in note.columns for line in column.lines)
    text = squeezed(note.title + "".join(note.paragraphs)) + "".join(labels)
    return len(_INSURING.findall(text)) > len(_BANKING.findall(text))


def _ratios(columns: list[Column]) -> Iterator[_Ratio]:
    for column in columns:
        if _LEGAL_MINIMUM.search(column.header):
            continue
        for line in column.lines:
            if line.amount and _is_ratio(line) and (name := _subject(line)) and not _LEGAL_MINIMUM.search(line.key):
                yield _Ratio(name, column, line)


def _reported_as(ratio: _Ratio) -> str | None:
    if ratio.name in (_TIER_1, _TOTAL) and _is_insurers(ratio.column.note):
        return _INSURERS if ratio.name == _TOTAL else None
    return ratio.name


def figures(columns: list[Column]) -> Iterator[Figure]:
    for ratio in _ratios(columns):
        if name := _reported_as(ratio):
            yield Figure(name, ratio.line.amount, ratio.column)


def add(face: Face, columns: list[Column]) -> None:
    if face.is_comparative:  # which has no place for a reported ratio
        return
    own = face.own(columns)
    ratios = list(_ratios(own))
    is_of_a_group = "consolidated" in (face.draft.fields.get("basis"), *(column.heading.basis for column in columns))
    found: dict[str, list[_Ratio]] = {}
    for ratio in ratios:
        if (name := _reported_as(ratio)) and _agrees(ratio, ratios, own):
            found.setdefault(name, []).append(ratio)
    for name, tied in found.items():
        best = [ratio for ratio in tied if ratio.column.heading.basis] or tied
        if name in face.body.get("reported", ()) or len({ratio.line.amount for ratio in best}) > 1:
            continue
        column, line = best[0].column, best[0].line
        face.state(name, line.amount, face.source((column, [line])))
        if column.heading.basis is None and is_of_a_group:
            face.doubt(
                f"note {column.note.name} does not say whether its capital ratios are the group's or the company's",
                f"หมายเหตุ {column.note.name} ไม่ได้ระบุว่าอัตราส่วนเงินกองทุนเป็นของกลุ่มหรือเฉพาะกิจการ",
                name,
            )


def _agrees(ratio: _Ratio, ratios: list[_Ratio], columns: list[Column]) -> bool:
    note = ratio.column.note
    amounts = [line for one in columns if one.note is note for line in one.lines if line.amount and not _is_ratio(line)]
    tops = [line for line in amounts if _subject(line) == ratio.name]
    bottoms = [(line.amount, line.step) for line in amounts]
    if ratio.name == "sec.ncr":  # general liabilities, and the assets pledged for them
        bottoms += [(one.amount + other.amount, one.step) for one, other in pairwise(amounts)]
    elif ratio.name in (_TIER_1, _TOTAL) and not any(_RISK_ASSETS.match(line.key) for line in amounts):
        # Many banks do not print their risk-weighted assets, but both ratios must imply the same.
        bottoms += [
            (100 * line.amount / other.line.amount, 100 * line.amount * other.line.step / other.line.amount**2)
            for other in ratios
            if other.column is ratio.column and other.name != ratio.name
            for line in amounts
            if _subject(line) == other.name
        ]
    value = ratio.line.amount
    return any(
        abs(100 * top.amount / bottom - value)
        <= 0.51 * (ratio.line.step + abs(value) * (top.step / abs(top.amount) + step / abs(bottom)))
        for top in tops[:20]
        for bottom, step in bottoms
        if bottom and bottom != top.amount
    )
