"""The issuer directory's rules: aliases, year ends, and what a listing supplies to a filing. No I/O."""

from collections.abc import Iterable, Mapping
from typing import Any

from pydantic import ValidationError

from peerline.catalogue.periods import month_of_iso
from peerline.filings.checks import describe
from peerline.filings.filing import Listing

Directory = Mapping[str, Listing]  # by each of an issuer's ids

_FAULTS_SHOWN = 20
# A list from the exchange has none of these, and loading it again must not undo a user's work.
_KEPT_UNLESS_STATED = ("group", "aliases", "year_end")


def ids_of(listing: Listing) -> list[str]:
    return [listing.issuer, *(listing.aliases or ())]


def by_id(listings: Iterable[Listing]) -> dict[str, Listing]:
    """Raises `ValueError` if an id would stand for two issuers."""
    directory: dict[str, Listing] = {}
    faults = []
    for listing in listings:
        for name in ids_of(listing):
            if (other := directory.setdefault(name, listing)) is listing:
                continue
            if name in (other.issuer, listing.issuer):
                owner = listing if other.issuer == name else other
                faults.append(f"aliases: {name} is an alias of {owner.issuer}, so it cannot be listed by itself")
            else:
                faults.append(f"aliases: {name} cannot be an alias of both {other.issuer} and {listing.issuer}")
    if faults:
        raise ValueError("; ".join(faults[:_FAULTS_SHOWN]))
    return directory


def listings_of(rows: Iterable[Mapping[str, Any]]) -> list[Listing]:
    """Raises `ValueError` naming every bad row: half a directory would misclassify issuers without a word."""
    listings: dict[str, Listing] = {}
    faults = []
    for number, row in enumerate(rows, 1):
        try:
            listing = Listing.model_validate(row)
        except ValidationError as invalid:
            faults += [f"entry {number}, {fault}" for fault in describe(invalid, Listing)]
            continue
        if listings.setdefault(listing.issuer, listing) != listing:
            faults.append(f"entry {number}, issuer: {listing.issuer} is listed twice, differently")
    if faults:
        raise ValueError("; ".join(faults[:_FAULTS_SHOWN]))
    by_id(listings.values())
    return list(listings.values())


def updated(held: Directory, listings: Iterable[Listing]) -> dict[str, Listing]:
    """`held` after loading these listings. It must have all of their ids that are listed. Raises as `by_id` does."""
    earlier = {listing.issuer: listing for listing in held.values()}
    loaded = {listing.issuer: _over(earlier.get(listing.issuer), listing) for listing in listings}
    aliases = {alias for listing in loaded.values() for alias in listing.aliases or ()}
    others = []
    for issuer, listing in earlier.items():
        if issuer not in loaded and issuer not in aliases:
            others.append(listing)
        elif issuer not in loaded and (stranded := sorted({*(listing.aliases or ())} - aliases - loaded.keys())):
            raise ValueError(f"aliases: {issuer} has aliases of its own; list {', '.join(stranded)} beside it")
    return by_id([*others, *loaded.values()])


def _over(earlier: Listing | None, listing: Listing) -> Listing:
    kept = (
        {name: getattr(earlier, name) for name in _KEPT_UNLESS_STATED if name not in listing.model_fields_set}
        if earlier
        else {}
    )
    return listing.model_copy(update=kept)


def with_listing(fields: dict[str, Any], listing: Listing) -> dict[str, Any]:
    """A filing's fields under its issuer's own id, and with what the listing supplies."""
    supplied: dict[str, Any] = {} if fields.get("supplement") else {"group": listing.group, "sector": listing.sector}
    quarter = listing.year_end and _fiscal_quarter(fields.get("period_end"), listing.year_end)
    supplied = {name: value for name, value in {**supplied, "quarter": quarter}.items() if value}
    return supplied | fields | {"issuer": listing.issuer}


def _fiscal_quarter(period_end: object, year_end: int) -> int | None:
    """None unless that day ends one of the quarters of a year that ends in this month."""
    try:
        month = month_of_iso(str(period_end)[:10])
    except ValueError:
        return None
    quarter, rest = divmod((month - year_end) % 12 + 1, 3)
    return None if rest else quarter
