"""What routes take from a URL, checked and put in its normal form."""

from typing import Annotated

from fastapi import HTTPException, Query

from peerline.reports.parameters import Moment, period_code

AsOf = Annotated[Moment | None, Query(description="Use only what had been filed by this day or time")]
KnownAt = Annotated[Moment | None, Query(description="Use only what had been received by this day or time")]
Limit = Annotated[int, Query(ge=1, le=1000)]
Cursor = Annotated[str | None, Query(description="The `next` of the page before")]


def periods_in(text: str) -> list[str]:
    try:
        return [period_code(part.strip()) for part in text.split(",")]
    except ValueError as error:
        raise HTTPException(422, f"periods: {error}") from None
