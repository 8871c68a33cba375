"""The stored issuer directory."""

from collections.abc import Callable, Collection, Iterable, Mapping, Sequence
from functools import lru_cache

from pydantic import ValidationError

from peerline.filings.directory import Directory, ids_of, updated
from peerline.filings.filing import Listing
from peerline.store import keys
from peerline.store.client import Argument, Store


@lru_cache(maxsize=8192)
def _listing(stored: bytes) -> Listing | None:
    """None for a damaged one, which the checks of the store report."""
    try:
        return Listing.model_validate_json(stored)
    except ValidationError:
        return None


def _sound(stored: Mapping[str, bytes]) -> dict[str, Listing]:
    return {name: listing for name, each in stored.items() if (listing := _listing(each))}


async def _stored(store: Store, ids: Iterable[str]) -> dict[str, bytes]:
    wanted = list(ids)
    found = await store.redis.hmget(keys.DIRECTORY, wanted) if wanted else []
    return {name: stored for name, stored in zip(wanted, found, strict=True) if stored}


async def find_listings(store: Store, ids: Iterable[str]) -> dict[str, Listing]:
    """For each of these ids that is listed, as an issuer or as an alias, the issuer's listing."""
    return _sound(await _stored(store, ids))


async def look_up(store: Store, ids: Iterable[str]) -> tuple[dict[str, Listing], set[str]]:
    """As `find_listings`, with the ids whose listings are damaged."""
    found = _sound(stored := await _stored(store, ids))
    return found, stored.keys() - found.keys()


async def read_listings(store: Store, issuers: Collection[str] | None = None) -> dict[str, Listing]:
    """By issuer: those of `issuers` that are listed, or all."""
    found = await store.redis.hvals(keys.DIRECTORY) if issuers is None else (await _stored(store, issuers)).values()
    return {listing.issuer: listing for listing in map(_listing, found) if listing}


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
        stored |= await _stored(store, {name for each in _sound(stored).values() for name in ids_of(each)} - {*stored})
        before = _sound(stored)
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
