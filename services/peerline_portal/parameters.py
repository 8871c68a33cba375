"""What routes take from a URL, checked and put in its normal form."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import Annotated

from fastapi import Depends, HTTPException, Query

from peerline.catalogue.wording import Language, in_language
from peerline.reports.parameters import Moment, When, period_code
from peerline.store.aliases import issuer_at
from peerline.store.client import Store
from peerline.store.directory import resolve

AsOf = Annotated[Moment | None, Query(description="Use only what had been filed by this day or time")]
KnownAt = Annotated[Moment | None, Query(description="Use only what had been received by this day or time")]
Limit = Annotated[int, Query(ge=1, le=1000)]
Cursor = Annotated[str | None, Query(description="The `next` of the page before")]


async def _when(as_of: AsOf = None, known_at: KnownAt = None) -> When:
    return When(as_of, known_at)


Timed = Annotated[When, Depends(_when)]


async def issuers_at(store: Store, ids: Sequence[str], when: When) -> list[str]:
    """The issuer that each id or alias stood for."""
    if when.known_at:
        return [await issuer_at(store, name, when.known_at) for name in ids]
    return await resolve(store, ids)


@contextmanager
def refusing(language: Language | None = None) -> Iterator[None]:
    """Answers a `ValueError` with 422. Without a language, its message keeps both."""
    try:
        yield
    except ValueError as error:
        raise HTTPException(422, in_language(error.args[0], language) if language else error.args[0]) from None


def periods_in(text: str) -> list[str]:
    try:
        return [period_code(part.strip()) for part in text.split(",")]
    except ValueError as error:
        raise HTTPException(422, f"periods: {error}") from None
