"""One page of a long list."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Annotated, Generic, TypeVar

from fastapi import Query

T = TypeVar("T")

PageNumber = Annotated[int, Query(ge=1)]

_SIZE = 100


@dataclass(frozen=True)
class Paged(Generic[T]):
    items: Sequence[T]
    number: int
    pages: int
    first: int
    total: int


def paged(everything: Sequence[T], number: int) -> Paged[T]:
    """A list that has shrunk under the reader shows its last page."""
    pages = max(1, -(-len(everything) // _SIZE))
    number = min(number, pages)
    start = (number - 1) * _SIZE
    return Paged(everything[start : start + _SIZE], number, pages, start + 1, len(everything))
