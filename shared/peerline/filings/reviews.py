"""Completes a receipt with what its filing means beside the issuer's earlier ones. No I/O."""

from collections.abc import Iterable

from peerline.catalogue.periods import last_day
from peerline.catalogue.wording import Said, day_label
from peerline.filings.checks import Outline, against_others
from peerline.filings.effect_warnings import effect_warnings
from peerline.filings.effects import NEW, Effects
from peerline.filings.entries import Document, Entry
from peerline.filings.index import ends_in, outline_at, record_of, statement_ends
from peerline.filings.receipts import Receipt

_COMPARED = 3


class Review:
    """Takes one issuer's entries in the order of its log."""

    __slots__ = ("_effects", "_ends", "_index", "_positions")

    def __init__(self, index: bytes = b"", rivals: Iterable[Entry] = ()) -> None:
        """To start part way, give the index so far, and the entries that `rivals_in` names."""
        self._index = bytearray(index)
        self._ends = statement_ends(index)  # by position; 0 for what is no statement, or is withdrawn
        self._positions: dict[str, int] = {}
        self._effects = Effects()
        for rival in rivals:
            self._effects.add(rival, rival.end)

    def add(self, entry: Entry, receipt: Receipt | None = None, record: bytes = b"") -> None:
        """`record` is the entry's in the index, if that is at hand."""
        filing, position = entry.filing, len(self._ends)
        self._index += record or record_of(entry)
        if not filing:
            self._ends.append(0)
            self._ends[self._positions.get(entry.filing_id, position)] = 0
            self._effects.add(entry, 0)
            return
        own = outline_at(self._index, position)
        if receipt is not None:
            self._complete(receipt, entry, filing, own)
        self._effects.add(entry, own.end)
        self._positions[entry.filing_id] = position
        self._ends.append(0 if "supplement" in filing else own.end)

    def _complete(self, receipt: Receipt, entry: Entry, filing: Document, own: Outline) -> None:
        effect = self._effects.of(entry, filing, own.end)
        receipt["effect"] = effect.effect
        if effect is not NEW:
            receipt["replaces"] = [earlier.filing_id for earlier in effect.replaces]
            receipt["dropped"] = list(effect.dropped)
            receipt["warnings"] += effect_warnings(entry, effect)
        if self._ends:
            receipt["warnings"] += against_others(filing, self._nearest(own), own)
            if own.months == 3 and own.quarter == 1 and "supplement" not in filing:
                receipt["warnings"] += self._first_quarters(own)

    def _last_at(self, end: int) -> Outline:
        return outline_at(self._index, len(self._ends) - 1 - self._ends[::-1].index(end))

    def _nearest(self, own: Outline) -> list[Outline]:
        """The last statement received for each of the nearest ends, the nearest last."""
        ends = self._ends
        if ends[-1] and max(ends) == ends[-1] <= own.end:  # as a market files
            last = outline_at(self._index, len(ends) - 1)
            if last.amounts[0] and own.amounts[0] and last.currency == own.currency:
                return [last]
        nearest = sorted({*ends} - {0}, key=lambda end: (abs(end - own.end), end))[:_COMPARED]
        return [self._last_at(end) for end in reversed(nearest)]

    def _first_quarters(self, own: Outline) -> list[Said]:
        beside = [self._last_at(end) for gap in (9, -9, 6, -6, 3, -3) if (end := own.end + gap) in self._ends]
        if not (firsts := [other.end for other in beside if other.months == 3 and other.quarter == 1]):
            return []
        day = last_day(firsts[-1]).isoformat()
        return [
            Said(
                f"quarter: this and the three months to {day} both count as a year's first quarter; "
                "state each one's quarter, or give the issuer's year_end in the directory, and send them again",
                f"quarter: งบนี้และงวดสามเดือนสิ้นสุด {day_label(day, 'th')} ต่างถูกนับเป็นไตรมาสแรกของปี "
                "ให้ระบุ quarter ของแต่ละงบ หรือระบุ year_end ในรายชื่อผู้ออก แล้วส่งใหม่",
            )
        ]


def rivals_in(index: bytes, ends: set[int]) -> list[int] | None:
    """The positions of the entries that filings with these ends must be held against; None if that is all."""
    earlier = ends_in(index)
    if 0 in earlier:
        return None
    return [] if ends.isdisjoint(earlier) else [at for at, end in enumerate(earlier) if end in ends]
