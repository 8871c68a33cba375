"""Lease liabilities, which may have lines of their own, hide in other liabilities or be part of a line of debt."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Literal

from peerline.readers.statements.xbrl.columns import Column, Figure, Line, total
from peerline.readers.statements.xbrl.concepts import liability_role, says
from peerline.readers.statements.xbrl.facts import local

Side = Literal["current", "noncurrent", "both"]
_OTHER_KIND = {"operating": "finance_lease", "finance": "operating_lease"}


def lease_lines(lines: Sequence[Line] | None) -> list[Line]:
    return [line for line in lines or () if liability_role(line.concept) == "lease"]


@dataclass(slots=True)
class Leases:
    column: Column
    homes: Mapping[str, str]  # the line that a US report says holds each lease concept
    printed: list[Line]  # the lease lines of the whole balance sheet
    all_debt: Figure

    def outside(self, debt: Figure, lines: Sequence[Line] | None, side: Side) -> Figure | None:
        """The leases of a section that its debt does not already hold."""
        own_lines = lease_lines(lines)
        figure = total(own_lines)
        for kind in () if self._all_printed() else self.column.taxonomy.leases:
            if not any(self._covers(line, kind) for line in own_lines):
                note = self._note(kind, side)
                if note and note.value > 0 and not self._is_within(debt, note, kind):
                    figure = figure.plus(note)
        return figure if figure.source else None

    @staticmethod
    def _covers(line: Line, kind: str) -> bool:
        return (
            kind not in _OTHER_KIND or says(line.concept, f"{kind}_lease") or not says(line.concept, _OTHER_KIND[kind])
        )

    def _all_printed(self) -> bool:
        """Lines that are tagged as one kind of lease may hold both, which the totals of the notes then show."""
        stated = Figure(0, "")
        for kind in self.column.taxonomy.leases:
            stated = stated.plus(self._note(kind, "both") or Figure(0, ""))
        return bool(self.printed) and stated.equals(total(self.printed))

    def _note(self, kind: str, side: Side) -> Figure | None:
        current, noncurrent, whole = map(self.column.evaluate, self.column.taxonomy.leases[kind])
        if side == "both":
            return whole or (current.plus(noncurrent) if current and noncurrent else current or noncurrent)
        own, other = (current, noncurrent) if side == "current" else (noncurrent, current)
        if own or not whole:
            return own
        if other:
            return whole.plus(other, -1)
        if side == "current":
            return None
        # What a current line already holds must not come in again with the total.
        due = [line for line in self.printed if self._covers(line, kind)]
        if whole.value and not due:
            self.column.warn(f"{whole.source} is not split by maturity, so it is taken as non-current")
        return whole.plus(total(due), -1) if due else whole

    def _is_within(self, debt: Figure, lease: Figure, kind: str) -> bool:
        names = {local(concept) for concept in debt.concepts}
        if home := self.homes.get(local(lease.concepts[0])):
            return not names.isdisjoint(home.split())
        if lease.value > debt.value:
            return False
        if kind == "operating":
            return any(says(name, "lease") and says(name, "operating_lease") for name in names)
        with_leases = self.column.figure("debt_with_leases")
        if any(says(name, "holds_leases") for name in names) or (with_leases and with_leases.equals(self.all_debt)):
            return True
        self.column.warn(f"{lease.source} is added to debt; the report does not say whether {debt.source} holds it")
        return False
