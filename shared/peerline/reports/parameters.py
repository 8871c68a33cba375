"""What a report is asked for, checked and put in its normal form."""

import re
from dataclasses import dataclass
from datetime import date, datetime, time
from typing import Annotated

from pydantic import AfterValidator, BeforeValidator

from peerline.catalogue.periods import BANGKOK, LATEST, period_months
from peerline.catalogue.sectors import GROUPS, Group, group_code, sector_code
from peerline.catalogue.wording import unknown


def period_code(text: str) -> str:
    if text.lower() == LATEST:
        return LATEST
    period_months(text.upper())
    return text.upper()


def _group(text: str) -> Group:
    if code := group_code(text):
        return code
    raise ValueError(unknown("group", text, GROUPS))


def _moment(text: object) -> datetime:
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


GroupCode = Annotated[Group, BeforeValidator(_group)]


SectorCode = Annotated[str, AfterValidator(sector_code)]


Moment = Annotated[datetime, BeforeValidator(_moment)]


@dataclass(frozen=True, slots=True)
class When:
    """A point in time. False if it is simply now."""

    as_of: datetime | None = None
    known_at: datetime | None = None

    def __bool__(self) -> bool:
        return bool(self.as_of or self.known_at)


NOW = When()
