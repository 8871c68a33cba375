"""Issuers of a plain table that file alike: their ratios straight from its columns, and their entries on demand."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from datetime import timedelta
from functools import cached_property

import numpy as np

from peerline.benchmarks.cohorts import Book, Member
from peerline.benchmarks.members import member_of
from peerline.catalogue.items import ITEMS
from peerline.catalogue.status import Floats, Indexes, or_null
from peerline.engine.copies import Copies
from peerline.engine.frame import BATCH, Frame
from peerline.engine.outcome import evaluate, with_latest
from peerline.engine.ratios import Ratios
from peerline.engine.table import ROW
from peerline.filings.entries import Document, Entry, digest
from peerline.filings.fields import harmless
from peerline.filings.versions import Statement, history, in_force

_TICK = timedelta(microseconds=1)


@dataclass
class Alike:
    model: list[Entry]
    rows: Indexes  # issuers × the model's filings
    items: dict[str, Floats]  # the whole table's columns
    who: Indexes  # for each of `rows`, its place in `identities`
    identities: Sequence[Document]  # each an issuer, its sector and perhaps its name

    @cached_property
    def issuers(self) -> list[str]:
        return [self.identities[who]["issuer"] for who in self.who[:, 0].tolist()]

    @cached_property
    def _statements(self) -> list[Statement]:
        return in_force(self.model)

    @cached_property
    def frame(self) -> Frame:
        """The model's."""
        return Frame([history(own, self._statements) for own in self._statements])

    @cached_property
    def subjects(self) -> dict[str, int]:
        """For each period, `latest` among them, its subject in `frame`."""
        return {period: self._statements.index(own) for period, own in with_latest(self._statements).items()}

    def _places(self, statements: Sequence[Statement]) -> list[int]:
        places = {entry.filing_id: at for at, entry in enumerate(self.model)}
        return [places[statement.entry.filing_id] for statement in statements]

    @cached_property
    def filings(self) -> list[int]:
        """For each subject, its place in `model`."""
        return self._places(self._statements)

    def calculated(self) -> Iterator[Ratios]:
        """Some issuers at a time, and for each of them every subject."""
        columns = list(self.frame.column_of)
        rows, scales = self.rows[:, self._places(columns)], [each.filing["scale"] for each in columns]
        for some in np.array_split(rows, min(len(rows), -(-rows.size // BATCH))):
            stated = np.full((len(ITEMS), some.size), np.nan)
            for at, name in enumerate(ITEMS):
                if name in self.items:
                    stated[at] = (self.items[name][some] * scales).ravel()
            yield Ratios(Copies(self.frame, stated.T))

    def fill(self, books: dict[str, Book]) -> None:
        """Its members have no `filing_id`, since that is a digest and costs more than all the ratios."""
        parts = [(each.rows(), each.frame.closing[ROW["total_assets"]].copy()) for each in self.calculated()]
        values, assets = (np.concatenate(part) for part in zip(*parts, strict=True))
        models = [member_of(outcome) for outcome in evaluate(self.frame.histories)]
        names = np.array([harmless(each["name"]) if "name" in each else None for each in self.identities], object)
        sectors = np.array([each.get("sector") for each in self.identities], object)
        members: dict[int, list[Member]] = {}
        for period, subject in self.subjects.items():
            model, who, own = models[subject], self.who[:, self.filings[subject]], slice(subject, None, len(models))
            if subject not in members:
                each = zip(self.issuers, names[who], sectors[who], or_null(assets[own]), strict=True)
                members[subject] = [
                    Member(issuer, name, model.group, sector, "", model.end, model.year_end, model.currency, size, ())
                    for issuer, name, sector, size in each
                ]
            books.setdefault(period, Book(period)).extend(members[subject], values[own])

    def entries(self, issuer: int, filings: Sequence[int] | None = None) -> list[Entry]:
        """What the ordinary intake would have made of these of an issuer's rows, or of all."""
        rows, start, entries = self.rows[issuer], self.model[0].received_at, []
        amounts = {name: column[rows].tolist() for name, column in self.items.items()}
        for at in np.argsort(rows).tolist() if filings is None else filings:
            row, model = rows.item(at), self.model[at].filing or {}
            filing = model.copy()
            filing.pop("name", None)
            filing |= self.identities[self.who.item(issuer, at)]
            filing["origin"], filing["items"] = f"row {row + 2}", {name: amounts[name][at] for name in model["items"]}
            entries.append(Entry(filing["issuer"], digest(filing), start + row * _TICK, filing))
        return entries
