"""One page of a long list."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Annotated, Generic, TypeVar

from fastapi import Query

T = TypeVar("T")

PageNumber = Annotated[int, Query(ge=1)]

PAGE_SIZE = 100


@dataclass(frozen=True)
class Paged(Generic[T]):
    items: Sequence[T]
    number: int
    total: int

    @property
    def pages(self) -> int:
        return last_page(self.total)

    @property
    def first(self) -> int:
        return (self.number - 1) * PAGE_SIZE + 1


def last_page(total: int) -> int:
    return max(1, -(-total // PAGE_SIZE))


def paged(everything: Sequence[T], number: int) -> Paged[T]:
    """A list that has shrunk under the reader shows its last page."""
    number = min(number, last_page(len(everything)))
    return Paged(everything[(number - 1) * PAGE_SIZE : number * PAGE_SIZE], number, len(everything))
