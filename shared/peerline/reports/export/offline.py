"""The export route's work on entries in memory, for `peerline export --file`."""

from collections import defaultdict
from collections.abc import Iterable, Mapping
from typing import Annotated, Self

from pydantic import BaseModel, Field, ValidationError

from peerline.benchmarks.cohorts import Book
from peerline.benchmarks.members import fill_books
from peerline.benchmarks.selection import Selection
from peerline.benchmarks.statistics import PercentileRule
from peerline.catalogue.wording import Language
from peerline.filings.entries import Entry
from peerline.filings.filing import Listing
from peerline.reports.export.extract import Question, Table, extract
from peerline.reports.export.formats import FileFormat, cohort_file
from peerline.reports.names import resolved
from peerline.reports.outcomes import doubts_by_issuer
from peerline.reports.parameters import GroupCode, Period, SectorCode, When, issuers_in, periods_of

Assets = Annotated[float | None, Field(ge=0, allow_inf_nan=False)]


class Order(BaseModel):
    """The route's parameters."""

    group: GroupCode
    sector: SectorCode
    period: Period
    format: FileFormat
    lang: Language
    table: Table | None = None
    peers: str | None = None
    min_assets: Assets = None
    max_assets: Assets = None
    currency: Annotated[str, Field(pattern="^[A-Za-z]{3}$")]
    percentile: PercentileRule
    same_as: str = ""

    @classmethod
    def of(cls, arguments: Mapping[str, str]) -> Self:
        """Raises a `ValueError` that names the parameter at fault, as the route does."""
        try:
            order = cls.model_validate(arguments)
        except ValidationError as invalid:
            faults = (f"{fault['loc'][0]}: {fault['msg'].removeprefix('Value error, ')}" for fault in invalid.errors())
            raise ValueError("; ".join(faults)) from None
        if order.max_assets is not None and (order.min_assets or 0) > order.max_assets:
            raise ValueError("min_assets: is above max_assets")
        return order

    def file_from(self, entries: Iterable[Entry], listings: Mapping[str, Listing], when: When) -> bytes | None:
        """`entries` are those known at the time. None if no issuer matches."""
        logs: dict[str, list[Entry]] = defaultdict(list)
        for entry in entries:
            logs[entry.issuer].append(entry)
        same_as = periods_of("same_as", self.same_as)
        books = {period: Book(period) for period in (self.period, *same_as)}
        fill_books(books, logs.values(), list(books))
        cohorts = {period: book.only(book.members(self.group, self.sector)) for period, book in books.items()}
        peers = frozenset(resolved(issuers_in(self.peers), listings)) if self.peers else None
        selection = Selection(peers, self.min_assets, self.max_assets, self.currency.upper(), self.percentile)
        chosen = selection.of(cohorts[self.period])
        chosen = chosen.same_as(*map(cohorts.__getitem__, same_as)) if same_as else chosen
        doubts = doubts_by_issuer((logs[member.issuer] for member in chosen if member.doubtful), self.period, self.lang)
        question = Question(self.group, self.sector, self.period, when, selection, same_as)
        found = extract(question, chosen, doubts, listings, self.lang)
        return cohort_file(found, self.format, self.table, self.lang) if found else None
