"""Puts issuers into the books of their periods."""

from collections.abc import Collection, Iterable, Sequence

from peerline.benchmarks.cohorts import Book, Member
from peerline.engine.outcome import Outcome, evaluate, with_latest
from peerline.filings.entries import Entry
from peerline.filings.versions import Statement, history, in_force


def member_of(outcome: Outcome) -> Member:
    own = outcome.statement
    return Member(
        own.entry.issuer,
        own.name,
        own.filing["group"],
        own.filing["sector"],
        own.entry.filing_id,
        own.end,
        own.filing["quarter"] == 4,
        own.filing["currency"],
        outcome.total_assets,
        tuple(c for c in outcome.covenants() if c["met"] is False) if own.covenants else (),
        outcome.doubtful,
    )


def fill_books(books: dict[str, Book], logs: Iterable[Sequence[Entry]], periods: Collection[str] | None = None) -> None:
    """Puts each issuer, given as its log, into the books of its periods (`latest` too), or of those asked for."""
    histories: list[list[Statement]] = []
    placed: list[list[str]] = []
    for log in logs:
        statements = in_force(log)
        stands_for: dict[Statement, list[str]] = {}
        for period, statement in with_latest(statements).items():
            if periods is None or period in periods:
                stands_for.setdefault(statement, []).append(period)
        histories += [history(statement, statements) for statement in stands_for]
        placed += stands_for.values()
    for outcome, its_periods in zip(evaluate(histories), placed, strict=True):
        member = member_of(outcome)
        for period in its_periods:
            if period not in books:
                books[period] = Book(period)
            books[period].put(member, outcome.row)
