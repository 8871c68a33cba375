"""What a report is asked for, checked and put in its normal form."""

import re
from collections.abc import Iterable
from dataclasses import dataclass
from datetime import date, datetime, time
from typing import Annotated

from pydantic import AfterValidator, BeforeValidator

from peerline.catalogue.periods import BANGKOK, LATEST, period_months, period_order
from peerline.catalogue.sectors import GROUPS, Group, group_code, sector_code
from peerline.catalogue.wording import unknown
from peerline.filings.entries import Entry, known_by
from peerline.filings.filing import issuer_id

MAX_PERIODS = 20


def _parts(texts: Iterable[str]) -> list[str]:
    parts = (part for text in ([texts] if isinstance(texts, str) else texts) for part in str(text).split(","))
    return [part.strip() for part in parts if part.strip()]


def period_code(text: str) -> str:
    if text.lower() == LATEST:
        return LATEST
    period_months(text.upper())
    return text.upper()


def periods_of(parameter: str, texts: Iterable[str]) -> list[str]:
    """The oldest first. Each text is a period, or several separated by commas."""
    try:
        found = {period_code(part) for part in _parts(texts)}
    except ValueError as error:
        raise ValueError(f"{parameter}: {error}") from None
    if len(found) > MAX_PERIODS:
        raise ValueError(f"{parameter}: name at most {MAX_PERIODS} periods")
    return sorted(found - {LATEST}, key=period_order) + [LATEST] * (LATEST in found)


def group_of(text: str) -> Group:
    if code := group_code(text):
        return code
    raise ValueError(unknown("group", text, GROUPS))


def issuers_in(texts: Iterable[str]) -> tuple[str, ...]:
    """Each text is an id, or several separated by commas."""
    return tuple(dict.fromkeys(map(issuer_id, _parts(texts))))


def moment_of(text: object) -> datetime:
    """A day stands for its end. Without an offset, it is Bangkok time."""
    # An offset's plus sign arrives as a space unless the caller encodes it.
    written = re.sub(r"(?<=[0-9]:[0-9]{2})(\.[0-9]+)? (?=[0-9]{2}(:?[0-9]{2})?$)", r"\1+", str(text))
    try:
        if len(written) <= 10:
            return datetime.combine(date.fromisoformat(written), time.max, BANGKOK)
        moment = datetime.fromisoformat(written)
    except ValueError:
        raise ValueError(f"{written[:40]!r} is not a day such as 2025-03-31 or an ISO time") from None
    return moment if moment.tzinfo else moment.replace(tzinfo=BANGKOK)


Period = Annotated[str, AfterValidator(period_code)]


GroupCode = Annotated[Group, BeforeValidator(group_of)]


SectorCode = Annotated[str, AfterValidator(sector_code)]


Moment = Annotated[datetime, BeforeValidator(moment_of)]


@dataclass(frozen=True, slots=True)
class When:
    """A point in time. False if it is simply now."""

    as_of: datetime | None = None
    known_at: datetime | None = None

    def __bool__(self) -> bool:
        return bool(self.as_of or self.known_at)

    def known(self, entries: list[Entry], calculated: int) -> list[Entry]:
        """Now means as far as the ratio service has got, so that an issuer's ratios agree with the benchmarks."""
        return known_by(entries, self.as_of, self.known_at) if self else entries[:calculated]


NOW = When()
