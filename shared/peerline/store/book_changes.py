"""Applies updates to books and recalculates the cohorts that changed. No I/O."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import chain

from peerline.benchmarks.cohorts import Cohort, benchmarks_of
from peerline.benchmarks.statistics import Benchmark
from peerline.catalogue.periods import LATEST, period_order
from peerline.live.breaches import NO_TRAIL, Verdicts, changes
from peerline.live.events import Arrival, BenchmarkChanged, CovenantChanged, FilingCounted
from peerline.live.updates import Row, Update
from peerline.store.books import StoredBook, encode_row

_COHORTS_AT_ONCE = 100


@dataclass
class BookChange:
    stored: StoredBook
    rows: dict[str, bytes] = field(default_factory=dict)  # by issuer; empty to delete
    cohorts: set[Cohort] = field(default_factory=set)
    forget_changes: bool = False  # makes every cache of this book load it afresh


class Changes:
    def __init__(self, books: dict[str, StoredBook]) -> None:
        self.books = {period: BookChange(stored) for period, stored in books.items()}
        self.events: list[FilingCounted | CovenantChanged] = []
        self.counted: list[tuple[str, Arrival]] = []

    def benchmarks(self) -> Iterator[tuple[BenchmarkChanged, Benchmark | None]]:
        # Readers draw `latest` from its book on demand; keeping it live would double the sorting for each filing.
        live = [change for period, change in self.books.items() if period != LATEST]
        wanted = [(c.stored.book, cohort, c.stored.version + 1) for c in live for cohort in c.cohorts]
        wanted.sort(key=lambda each: (each[1], period_order(each[0].period)))
        parts = (wanted[at : at + _COHORTS_AT_ONCE] for at in range(0, len(wanted), _COHORTS_AT_ONCE))
        found = chain.from_iterable(map(benchmarks_of, parts))
        for (book, (group, sector), version), benchmark in zip(wanted, found, strict=True):
            event: BenchmarkChanged = {
                "v": 1,
                "type": "benchmark",
                "group": group,
                "sector": sector,
                "period": book.period,
                "version": version,
                "issuers": benchmark["issuers"] if benchmark else 0,
            }
            yield event, benchmark

    def apply(self, update: Update) -> None:
        # Every row is applied; a repeat of an entry finds none of them new, and so announces nothing twice.
        periods = sorted(update.rows)
        if sum([self._apply_row(update, period, update.rows[period]) for period in periods]):
            if periods[-1] == LATEST:
                periods.pop()
            for arrival in update.arrivals:
                self.events.append({"v": 1, "type": "filing", "issuer": update.issuer, "periods": periods, **arrival})
                self.counted.append((update.issuer, arrival))

    def _apply_row(self, update: Update, period: str, row: Row) -> bool:
        change, issuer = self.books[period], update.issuer
        stored = change.stored
        held = stored.versions.get(issuer, (-1, 0))
        if update.version < held:
            return False
        before, old_trail = stored.book.get(issuer), stored.trails.get(issuer, NO_TRAIL)
        # A year's statement is also its last quarter's, so quarters alone announce each breach once.
        announces = "Q" in period
        trail = row.trail if announces else NO_TRAIL
        same = before == row.member and (before is None or stored.book.row(issuer).tobytes() == row.values)
        if same and update.version == held and trail == old_trail:
            return False
        stored.unsaved.add(issuer)
        stored.put(issuer, update.version, row.member, row.values, trail)
        if trail.carried or not row.encoded:
            change.rows[issuer] = encode_row(update.version, row.member, row.values, trail)
            row.encoded = b"" if trail.carried else change.rows[issuer]
        else:
            change.rows[issuer] = row.encoded
        if not same and period != LATEST:
            change.cohorts.update(before.cohorts if before else (), row.member.cohorts if row.member else ())
        if announces and (row.covenants or trail.carried or old_trail.carried or (before and before.breaches)):
            was = Verdicts(before, before.breaches if before else (), old_trail)
            self.events += changes(period, was, Verdicts(row.member, row.covenants, trail), update.still_has)
        return True
