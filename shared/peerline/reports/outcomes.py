"""Many issuers' statements for one period."""

from collections.abc import Iterable, Sequence

from peerline.catalogue.formula import Name
from peerline.catalogue.wording import Language
from peerline.engine.outcome import Outcome, evaluate, with_latest
from peerline.filings.entries import Entry
from peerline.filings.versions import Statement, history, in_force


def histories_in(logs: Iterable[Sequence[Entry]], period: str) -> list[list[Statement]]:
    """Of the issuers that have a statement for the period."""
    chosen = ((with_latest(statements).get(period), statements) for statements in map(in_force, logs))
    return [history(own, statements) for own, statements in chosen if own]


def outcomes_in(logs: Iterable[Sequence[Entry]], period: str) -> dict[str, Outcome]:
    """By issuer."""
    return {outcome.statement.entry.issuer: outcome for outcome in evaluate(histories_in(logs, period))}


def doubts_by_issuer(logs: Iterable[Sequence[Entry]], period: str, language: Language) -> dict[str, list[str]]:
    """What is doubtful in the figures behind any of each one's ratios."""
    return {
        issuer: list(dict.fromkeys(d for ratio in outcome.ratio_ids for d in outcome.doubts_of(Name(ratio), language)))
        for issuer, outcome in outcomes_in(logs, period).items()
    }
