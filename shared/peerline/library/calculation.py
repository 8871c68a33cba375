"""Takes filings as a server would, and gives their results."""

from collections.abc import Iterable, Mapping
from datetime import datetime
from typing import Any

from pydantic import ValidationError

from peerline.filings.checks import describe, future_dates
from peerline.filings.entries import Clock, Entry, digest, document_of, known_by
from peerline.filings.filing import Filing, issuer_id, zoned
from peerline.library.results import Results


def _checked(given: Filing | Mapping[str, Any], place: str, now: datetime) -> Filing:
    try:
        filing = Filing.model_validate(given)
    except ValidationError as invalid:
        raise ValueError(f"{place}, {'; '.join(describe(invalid))}") from None
    if faults := future_dates(filing, now):
        raise ValueError(f"{place}, {'; '.join(faults)}")
    return filing


def calculate(
    filings: Iterable[Filing | Mapping[str, Any]],
    *,
    withdrawn: Iterable[tuple[str, str]] = (),
    as_of: datetime | None = None,
) -> Results:
    """Calculates what a Peerline server would show after receiving these filings in this order.

    `withdrawn` holds pairs of issuer and filing id. `as_of` keeps only what had been filed by then.
    Raises `ValueError` for an invalid filing, an id used for two different filings, or an unknown withdrawal.
    """
    clock, entries = Clock(), []
    digests: dict[tuple[str, str], str] = {}
    for number, given in enumerate(filings, 1):
        now = clock.now()
        filing = _checked(given, f"filing {number}", now)
        document = document_of(filing)
        content = digest(document)
        key = filing.issuer, filing.filing_id or content
        if key not in digests:
            digests[key] = content
            entries.append(Entry(*key, now, document))
        elif digests[key] != content:
            raise ValueError(f"filing {number}, filing_id: {filing.filing_id!r} is taken by other content")
    withdrawals = [Entry(issuer_id(issuer), filing_id, clock.now(), None) for issuer, filing_id in withdrawn]
    for withdrawal in withdrawals:
        if (withdrawal.issuer, withdrawal.filing_id) not in digests:
            raise ValueError(f"withdrawn: {withdrawal.issuer} has no filing {withdrawal.filing_id!r}")
    return Results([*known_by(entries, as_of and zoned(as_of), None), *withdrawals])
