"""Moves an alias's filings to its issuer, and finds them again by their old ids."""

import logging
from collections.abc import Iterable
from datetime import UTC, datetime

from peerline.filings.directory import ids_of
from peerline.filings.entries import DamagedEntryError, digest, known_by
from peerline.filings.filing import Listing
from peerline.filings.index import MOVED_OUT, ends_in, flags_in
from peerline.filings.moves import moves
from peerline.store.client import Store
from peerline.store.directory import find_listings, put_listings, read_listings
from peerline.store.log import append, read_indexes, read_log, read_logs

log = logging.getLogger(__name__)


async def _move(store: Store, alias: str, issuer: str) -> int:
    moved = 0
    # Until nothing is left: a filing, or a withdrawal, may arrive meanwhile.
    while source := (await read_log(store, alias)).entries:
        copies, closings = moves(source, (await read_log(store, issuer)).entries, issuer, datetime.now(UTC))
        if not closings:
            break
        # The copies first: after a crash between the two, a filing counts twice for a moment, and is never missing.
        answers = await append(store, [(copy, digest(copy.filing) if copy.filing else "") for copy in copies])
        if all(answer.outcome != "conflict" for answer in answers):
            answers = await append(store, [(closing, "") for closing in closings])
            if "accepted" not in (outcomes := [answer.outcome for answer in answers]):
                break
            moved += outcomes.count("accepted")
        elif all(answer.outcome != "accepted" for answer in answers):
            raise DamagedEntryError(f"the index of {issuer} does not match its log; run `peerline rebuild`")
    return moved


def _all_moved(index: bytes | None) -> bool:
    return index is not None and sum(map(bool, ends_in(index))) == flags_in(index).count(MOVED_OUT)


async def move_filings(store: Store, listings: Iterable[Listing]) -> tuple[int, list[str]]:
    """Moves all that is stored under their aliases. Gives how many filings moved, and why any could not."""
    issuer_of = {alias: listing.issuer for listing in listings for alias in listing.aliases or ()}
    indexes = await read_indexes(store, list(issuer_of))
    unsure = [alias for alias, index in zip(issuer_of, indexes, strict=True) if not _all_moved(index)]
    used = [each.issuer async for logs in read_logs(store, unsure) for each in logs if each.entries or each.damage]
    moved, faults = 0, []
    for alias in used:
        try:
            count = await _move(store, alias, issuer_of[alias])
        except DamagedEntryError as error:
            faults.append(f"aliases: the filings of {alias} could not move, since {error}")
            log.error("filings cannot move", extra={"alias": alias, "cause": str(error)})
            continue
        moved += count
        if count:
            log.info("filings moved", extra={"alias": alias, "issuer": issuer_of[alias], "filings": count})
    return moved, faults


async def restore_listings(store: Store, listings: Iterable[Listing]) -> None:
    """Adds those of which the store knows no id, and moves restored filings that belong to another issuer by now."""
    listings = list(listings)
    held = await find_listings(store, [name for listing in listings for name in ids_of(listing)])
    await put_listings(store, [listing for listing in listings if held.keys().isdisjoint(ids_of(listing))])
    await move_filings(store, (await read_listings(store)).values())


async def issuer_at(store: Store, name: str, known_at: datetime | None = None) -> str:
    """The issuer that an id stands for. In the past, the one of its ids under which its filings stood at the time."""
    if not (listing := (await find_listings(store, [name])).get(name)):
        return name
    if known_at and listing.aliases:
        for candidate in dict.fromkeys([name, *ids_of(listing)]):
            entries = known_by((await read_log(store, candidate)).entries, None, known_at)
            if {e.filing_id for e in entries if e.filing} - {e.filing_id for e in entries if e.moved_to}:
                return candidate
    return listing.issuer


async def locate(store: Store, name: str, filing_id: str) -> tuple[str, str]:
    """The issuer and id that a filing has now, given any of the issuer's ids and any id that the filing has had."""
    listing = (await find_listings(store, [name])).get(name)
    if not listing or not listing.aliases:
        return name, filing_id
    for issuer in dict.fromkeys([name, *ids_of(listing)]):
        if await store.redis.hexists(store.partition_of(issuer).ids_of + issuer, filing_id):
            break
    else:
        return listing.issuer, filing_id
    while move := next(
        (e.moved_to for e in (await read_log(store, issuer)).entries if e.moved_to and e.filing_id == filing_id), None
    ):
        issuer, filing_id = move.issuer, move.filing_id
    return issuer, filing_id
