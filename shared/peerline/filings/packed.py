"""A filing's items in a sixth of a dict's memory, for a process that keeps many and calculates from them often."""

import struct
from collections.abc import Callable, Iterator, Mapping
from functools import lru_cache
from typing import NamedTuple

from peerline.catalogue.items import ITEMS

_COLUMN = {name: column for column, name in enumerate(ITEMS)}
_AMOUNT = struct.Struct("d")


class Layout(NamedTuple):
    """Shared by all filings that state the same items."""

    places: dict[str, int]
    columns: bytes  # each item's place in the catalogue, as two bytes
    pack: Callable[..., bytes]


@lru_cache(maxsize=4096)
def _layout(names: tuple[str, ...]) -> Layout:
    columns = struct.pack(f"{len(names)}H", *(_COLUMN[name] for name in names))
    return Layout({name: at for at, name in enumerate(names)}, columns, struct.Struct(f"{len(names)}d").pack)


class PackedItems(Mapping[str, float]):
    __slots__ = ("amounts", "layout")

    def __init__(self, items: Mapping[str, float]) -> None:
        self.layout = _layout(tuple(items))
        self.amounts = self.layout.pack(*items.values())

    def __getitem__(self, name: str) -> float:
        amount: float = _AMOUNT.unpack_from(self.amounts, _AMOUNT.size * self.layout.places[name])[0]
        return amount

    def __contains__(self, name: object) -> bool:
        return name in self.layout.places

    def __iter__(self) -> Iterator[str]:
        return iter(self.layout.places)

    def __len__(self) -> int:
        return len(self.layout.places)


class SoundItems(PackedItems):
    """They have been checked against each other, and leave no doubt."""

    __slots__ = ()
