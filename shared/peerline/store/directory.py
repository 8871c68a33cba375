"""The stored issuer directory."""

from collections.abc import Callable, Collection, Iterable, Sequence
from functools import lru_cache

from peerline.filings.directory import Directory, ids_of, updated
from peerline.filings.filing import Listing
from peerline.store import keys
from peerline.store.client import Argument, Store


@lru_cache(maxsize=8192)
def _listing(stored: bytes) -> Listing:
    return Listing.model_validate_json(stored)


async def _stored(store: Store, ids: Iterable[str]) -> dict[str, bytes]:
    wanted = list(ids)
    found = await store.redis.hmget(keys.DIRECTORY, wanted) if wanted else []
    return {name: stored for name, stored in zip(wanted, found, strict=True) if stored}


async def find_listings(store: Store, ids: Iterable[str]) -> dict[str, Listing]:
    """For each of these ids that is listed, as an issuer or as an alias, the issuer's listing."""
    return {name: _listing(stored) for name, stored in (await _stored(store, ids)).items()}


async def read_listings(store: Store, issuers: Collection[str] | None = None) -> dict[str, Listing]:
    """By issuer: those of `issuers` that are listed, or all."""
    found = await store.redis.hvals(keys.DIRECTORY) if issuers is None else (await _stored(store, issuers)).values()
    return {listing.issuer: listing for listing in map(_listing, found)}


async def resolve(store: Store, ids: Sequence[str]) -> list[str]:
    """Each id in turn, or its issuer if it is an alias."""
    found = await find_listings(store, ids)
    return [found[name].issuer if name in found else name for name in ids]


async def put_listings(
    store: Store, listings: Collection[Listing], check: Callable[[Directory], None] | None = None
) -> list[Listing]:
    """Stores all or none, and gives them as stored. Raises `ValueError` if an id would stand for two issuers.

    `check` sees the affected part of the directory as it is, and may refuse the change by raising.
    """
    while listings:
        stored = await _stored(store, {name for listing in listings for name in ids_of(listing)})
        stored |= await _stored(
            store, {name for each in stored.values() for name in ids_of(_listing(each))} - {*stored}
        )
        before = {name: _listing(each) for name, each in stored.items()}
        if check:
            check(before)
        after = updated(before, listings)
        arguments: list[Argument] = []
        for name in before.keys() | after.keys():
            new = after[name].model_dump_json(exclude_none=True) if name in after else ""
            arguments += name, stored.get(name, b""), new
        if await store.run_replicated("directory", [keys.DIRECTORY], arguments):
            return [after[listing.issuer] for listing in listings]
    return []
