"""The stored issuer directory."""

from collections.abc import Collection, Sequence

from peerline.filings.filing import Listing
from peerline.store import keys
from peerline.store.client import Store


async def put_listings(store: Store, listings: Collection[Listing]) -> None:
    if listings:
        mapping = {listing.issuer: listing.model_dump_json(exclude_none=True) for listing in listings}
        await store.redis.hset(keys.DIRECTORY, mapping=mapping)


async def read_listings(store: Store, issuers: Collection[str] | None = None) -> dict[str, Listing]:
    """Those of `issuers` that are listed, or all."""
    if issuers is None:
        found = await store.redis.hvals(keys.DIRECTORY)
    else:
        found = await store.redis.hmget(keys.DIRECTORY, list(issuers)) if issuers else []
    return {listing.issuer: listing for listing in map(Listing.model_validate_json, filter(None, found))}


async def resolve(store: Store, ids: Sequence[str]) -> list[str]:
    """Each id in turn, or its issuer if it is an alias."""
    found = await store.redis.hmget(keys.DIRECTORY, list(ids)) if ids else []
    return [
        Listing.model_validate_json(listed).issuer if listed else id_ for id_, listed in zip(ids, found, strict=True)
    ]
