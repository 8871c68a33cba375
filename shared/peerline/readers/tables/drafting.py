"""One filing from its cells. Every shape of table goes through these rules."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Any

from peerline.catalogue import RATIOS
from peerline.catalogue.wording import Said, amount
from peerline.filings.drafts import Draft
from peerline.readers.tables.cells import is_percentage, read_cell
from peerline.readers.tables.columns import AMOUNTS, FIGURES, PERIOD_PARTS, as_per_cent, is_among
from peerline.readers.tables.dating import Period, Periods
from peerline.readers.tables.formatted import Shortened
from peerline.readers.tables.notation import CellError, Numbers, quoted
from peerline.readers.tables.records import Entry, Record
from peerline.readers.tables.strays import Stray
from peerline.readers.tables.titles import Titles
from peerline.readers.tables.units import DOLLAR, DOLLARS, Stated, parse_unit
from peerline.readers.tables.words import spellings
from peerline.readers.values import DayOrder, cell_reference, cell_text, column_name, parse_number

_SIGN = re.compile("[$€£]")
_SIGNS = {"$": DOLLAR, "€": "EUR", "£": "GBP"}
_HEADING = "the table's heading"
_DOLLARS_TAKEN = Said(
    "currency: $ was taken for US dollars; state the currency if it is another",
    "currency: ถือว่า $ คือดอลลาร์สหรัฐ หากเป็นสกุลอื่นให้ระบุ currency",
)


@dataclass(slots=True)
class Piece(Draft):
    """A draft that others from the same file may complete."""

    sheet: str | None = None
    is_crossed: bool = False
    strays: list[Stray] = field(default_factory=list)


@dataclass
class Drafter:
    numbers: Numbers
    order: DayOrder | None
    sheet: str | None  # None for delimited text
    prefix: str = ""  # names the sheet, in a file with several
    _left_out: dict[Said, list[str]] = field(default_factory=dict)  # the places, by the reason
    _periods: dict[tuple[Any, ...], Periods] = field(default_factory=dict)

    def notes(self) -> Iterator[Said]:
        for why, places in self._left_out.items():
            first, *others = dict.fromkeys(places)
            en, th = (f" and {len(others)} more were", f" และอีก {len(others)} แห่ง") if others else (" was", "")
            yield Said(f"{first}{en} left out: {why}", f"ไม่ได้อ่าน {first}{th}: {why.th}")

    def periods(self, names: list[str], titles: Titles) -> Periods:
        key = (id(titles), *names)
        if key not in self._periods:
            self._periods[key] = Periods(names, titles, self.numbers, self.order)
        return self._periods[key]

    def draft(self, record: Record) -> Piece | None:
        """None for an estimate or a trailing year."""
        dating = [entry for entry in record.entries if entry.name in PERIOD_PARTS]
        period = self.periods([entry.name for entry in dating], record.titles)[(*(entry.cell for entry in dating),)]
        place = self.prefix + record.place
        if why := period.left_out:
            self._left_out.setdefault(why, []).append(place)
            return None
        draft = Piece({}, place, errors=record.faults[:1], sheet=self.sheet, is_crossed=record.is_crossed)
        read = self._read_cells(record.entries, draft)
        _date(draft, period, dating)
        fields = draft.fields
        fields.setdefault("origin", f"sheet {self.sheet!r} {record.place}" if self.sheet else place)
        fields["sources"] = {name: self._reference(entry) for name, entry in read.items() if name in FIGURES}
        if "scale" in read and (unit := parse_unit(cell_text(read["scale"].cell))):
            _agree(draft, "currency", unit.currency, "its scale")
        self.complete(draft, record.unit, record.titles, read)
        for entry in record.strays:
            if number := parse_number(entry.cell, self.numbers.mark):
                is_binding = record.is_crossed and not any("_" in other.label for other in read.values())
                draft.strays.append(Stray(entry.name, entry.label, number * fields.get("scale", 1), is_binding))
        return draft

    def _reference(self, entry: Entry) -> str:
        return cell_reference(entry.row, entry.column, self.sheet or None)

    def _read_cells(self, entries: list[Entry], draft: Draft) -> dict[str, Entry]:
        """Gives the entry from which each value came."""
        read: dict[str, Entry] = {}
        for entry in entries:
            name, cell = entry.name, entry.cell
            if name in PERIOD_PARTS:
                continue
            if type(cell) is not float and name in AMOUNTS and is_percentage(cell):
                name = as_per_cent(entry.label) or name
            try:
                value = read_cell(name, cell, self.numbers, self.order, draft.warnings)
            except CellError as error:
                draft.errors.append(f"{name}: {error} (cell {cell_reference(entry.row, entry.column)})")
                continue
            if value is None:
                continue
            part = "items" if name in AMOUNTS else "reported" if name in RATIOS else None
            held = draft.fields.setdefault(part, {}) if part else draft.fields
            first = read.setdefault(name, entry)
            if held.setdefault(name, value) == value:
                continue
            if _gives_way(first, entry, held[name], value):
                held[name], read[name] = value, entry
            elif not _gives_way(entry, first, value, held[name]):
                draft.errors.append(f"{name}: stated twice, {_both(first, entry)}")
        return read

    def complete(self, draft: Draft, unit: Stated, titles: Titles, read: dict[str, Entry]) -> None:
        """Adds what the headings say of the whole filing, and puts its amounts in their scale."""
        fields = draft.fields
        _agree(draft, "scale", unit.scale, _HEADING)
        _agree(draft, "currency", unit.currency, _HEADING)
        if titles.unclear_unit and fields.get("scale", 1) == 1 and "items" in fields:
            draft.doubt(_unit_not_read(titles.unclear_unit))
        for name, cell in titles.fields.items():
            if name not in fields:
                try:
                    if value := read_cell(name, cell, self.numbers, self.order, draft.warnings):
                        fields[name] = value
                except CellError as error:
                    draft.warnings.append(f"{name}: in a title, {error}")
        if titles.bases and "basis" not in fields:
            fields["basis"], *others = sorted(titles.bases)
            if others:
                draft.errors.append(f"basis: the titles say both {fields['basis']} and {others[0]}; add a basis column")
        for name, entry in read.items():
            if name in RATIOS:
                _check_ratio(draft, name, entry)
            elif name in AMOUNTS and type(entry.cell) is not float:
                _settle_amount(draft, name, entry)
        if fields.get("currency") == DOLLAR:
            fields["currency"] = "USD"
            draft.doubt(_DOLLARS_TAKEN)


def _unit_not_read(title: str) -> Said:
    shown = repr(title[:80])
    return Said(
        f"scale: no unit was read from {shown}, so amounts are in units of 1; write one as in 'Unit: THB million'",
        f"scale: อ่านหน่วยจาก {shown} ไม่ได้ จึงถือว่าเป็นหน่วยเต็ม ให้เขียนเช่น 'หน่วย: ล้านบาท'",
    )


def _gives_way(one: Entry, other: Entry, value: Any, other_value: Any) -> bool:
    """As `Receivables` does to a smaller `Trade receivables`, or the line `Sales` to a larger `Revenue`."""
    if is_among(one.label, "wider") and not is_among(other.label, "wider"):
        return bool(value > other_value)
    is_part = is_among(one.label, "narrower") and not is_among(other.label, "narrower") and one.row != other.row
    return is_part and bool(value < other_value)


def _both(first: Entry, second: Entry) -> str:
    one, other = (
        f"column {column_name(entry.column)}" if first.row == second.row else cell_reference(entry.row, entry.column)
        for entry in (first, second)
    )
    return f"as {quoted(first.cell)} in {one} and as {quoted(second.cell)} in {other}"


def _date(draft: Draft, period: Period, dating: list[Entry]) -> None:
    for name, value in period.fields.items():
        _agree(draft, name, value, "its period")
    draft.warnings += period.warnings
    for error, at in period.errors:
        cell = "" if at is None else f" (cell {cell_reference(dating[at].row, dating[at].column)})"
        draft.errors.append(error + cell)


def _agree(draft: Draft, name: str, value: Any, where: str) -> None:
    if value is None or (own := draft.fields.setdefault(name, value)) == value:
        return
    if name == "currency" and own == DOLLAR and value in DOLLARS:
        draft.fields[name] = value
    elif not (name == "currency" and value == DOLLAR and own in DOLLARS):
        draft.errors.append(f"{name}: the row says {cell_text(own)[:40]} but {where} says {cell_text(value)}")


def _settle_amount(draft: Draft, name: str, entry: Entry) -> None:
    items = draft.fields["items"]
    if isinstance(entry.cell, str) and (sign := _SIGN.search(entry.cell)):
        _agree(draft, "currency", _SIGNS[sign[0]], f"cell {cell_reference(entry.row, entry.column)}")
    if isinstance(value := items[name], Shortened):
        try:
            items[name] = value.in_scale(draft.fields.get("scale", 1))
        except CellError as error:
            draft.errors.append(f"{name}: {error} (cell {cell_reference(entry.row, entry.column)})")


def _check_ratio(draft: Draft, name: str, entry: Entry) -> None:
    """A ratio's id promises its unit. Under a mere name, 0.08 is as likely to be 8%, and 50,000 is an amount."""
    value, label = draft.fields["reported"][name], repr(entry.label[:80])
    if RATIOS[name].unit != "percent" or name in entry.label or is_percentage(entry.cell):
        return
    if 0 < abs(value) < 1 and not re.search("%|ร้อยละ|per ?cent", entry.label):
        one, other = amount(value), amount(100 * value)
        en = f"could be {one}% or {other}%, and was not read; write (%) after it if it is per cent"
        th = f"อาจเป็น {one}% หรือ {other}% จึงไม่ได้อ่าน หากเป็นร้อยละให้เติม (%) ท้ายชื่อ"
    elif value > 100 and name in spellings()["per_cent"]:
        en = f"holds {amount(value)}, which is no percentage, and was not read"
        th = f"มีค่า {amount(value)} ซึ่งไม่ใช่ร้อยละ จึงไม่ได้อ่าน"
    else:
        return
    draft.doubt(Said(f"{name}: {label} {en}", f"{name}: {label} {th}"), [name])
    del draft.fields["reported"][name], draft.fields["sources"][name]
