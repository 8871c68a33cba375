"""The export route's work on entries in memory, for `peerline export --file`."""

from collections import defaultdict
from collections.abc import Iterable, Mapping
from datetime import UTC, datetime
from typing import Annotated, Self

from pydantic import BaseModel, Field, ValidationError

from peerline.benchmarks.cohorts import Book
from peerline.benchmarks.members import fill_books
from peerline.benchmarks.selection import Selection
from peerline.benchmarks.statistics import PercentileRule
from peerline.catalogue.wording import Language
from peerline.filings.entries import Entry, known_by
from peerline.filings.filing import issuer_id
from peerline.reports.export.extract import Question, Table, extract
from peerline.reports.export.formats import FileFormat, written
from peerline.reports.parameters import GroupCode, Moment, Period, SectorCode, When

Assets = Annotated[float | None, Field(ge=0, allow_inf_nan=False)]


class Order(BaseModel):
    """The route's parameters."""

    group: GroupCode
    sector: SectorCode
    period: Period
    format: FileFormat
    lang: Language
    table: Table | None = None
    as_of: Moment | None = None
    peers: str | None = None
    min_assets: Assets = None
    max_assets: Assets = None
    currency: Annotated[str, Field(pattern="^[A-Za-z]{3}$")]
    percentile: PercentileRule

    @classmethod
    def of(cls, arguments: Mapping[str, str]) -> Self:
        """Raises a `ValueError` that names the parameter at fault, as the route does."""
        if "known_at" in arguments:
            raise ValueError("known_at: only a server knows when it received a filing; with files, use as_of")
        try:
            order = cls.model_validate(arguments)
        except ValidationError as invalid:
            faults = (f"{fault['loc'][0]}: {fault['msg'].removeprefix('Value error, ')}" for fault in invalid.errors())
            raise ValueError("; ".join(faults)) from None
        if order.max_assets is not None and (order.min_assets or 0) > order.max_assets:
            raise ValueError("min_assets: is above max_assets")
        return order

    def file_from(self, entries: Iterable[Entry]) -> bytes | None:
        """None if no issuer matches."""
        logs: dict[str, list[Entry]] = defaultdict(list)
        for entry in known_by(entries, self.as_of, None):
            logs[entry.issuer].append(entry)
        books = {self.period: Book(self.period)}
        fill_books(books, logs.values(), [self.period])
        peers = frozenset(filter(None, map(issuer_id, self.peers.split(",")))) if self.peers else None
        selection = Selection(peers, self.min_assets, self.max_assets, self.currency.upper(), self.percentile)
        question = Question(self.group, self.sector, self.period, When(self.as_of), selection)
        found = extract(question, books[self.period], {})
        return written(found, self.format, self.table, self.lang, datetime.now(UTC)) if found else None
