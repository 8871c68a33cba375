"""Which covenants apply to each of an issuer's statements."""

from collections.abc import Sequence

from peerline.catalogue.periods import last_day
from peerline.filings.entries import Entry
from peerline.filings.statement import Listed, Statement


def ends_by(statement: Statement, day: str) -> bool:
    """A 53-week year that ends on 3 January is the year to 31 December."""
    return bool(statement.body["period_end"] <= day or last_day(statement.end).isoformat() <= day)


def assign_covenants(statements: Sequence[Statement], listing: Sequence[Entry]) -> None:
    """`statements` have the latest end first. `listing` are the filings that list covenants, the earliest first."""
    waiting = sorted(listing, key=lambda entry: entry.end)[::-1]
    lasting: dict[str, Listed] = {}
    for statement in reversed(statements):
        while waiting and waiting[-1].end <= statement.end:
            filing = waiting.pop().filing or {}
            lasting |= {terms["name"]: Listed(terms, filing) for terms in filing["covenants"] if "until" in terms}
        own = {
            terms["name"]: Listed(terms, layer.filing)
            for layer in reversed(statement.layers)
            if not layer.lent
            for terms in layer.filing.get("covenants", ())
        }
        # One without `until` stands in for its namesake in this period alone.
        here = own | {name: each for name, each in lasting.items() if name not in own or "until" in own[name].terms}
        statement.covenants = tuple(
            each for each in here.values() if "until" not in each.terms or ends_by(statement, each.terms["until"])
        )
