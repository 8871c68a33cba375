"""Issuers, sectors and groups as people name them."""

from collections.abc import Iterable, Mapping

from peerline.catalogue.sectors import ALL, GROUPS, SECTORS, Group
from peerline.catalogue.wording import Language
from peerline.filings.filing import Listing, issuer_id


def resolved(ids: Iterable[str], directory: Mapping[str, Listing]) -> list[str]:
    """Each id in its normal form, or its issuer's if it is an alias. The directory is by each of an issuer's ids."""
    return [directory[each].issuer if each in directory else each for each in map(issuer_id, ids)]


def issuer_name(filed: str | None, listing: Listing | None, language: Language) -> str | None:
    """The directory's name goes before the one in the filing."""
    if listing is None:
        return filed
    return (listing.name_th if language == "th" else None) or listing.name or filed


def sector_name(code: str, language: Language) -> str:
    if code == ALL:
        return "ทุกหมวดธุรกิจ" if language == "th" else "All sectors"
    sector = SECTORS.get(code)
    return f"{sector.th if language == 'th' else sector.en} ({code})" if sector else code


def group_name(group: Group, language: Language) -> str:
    return GROUPS[group][language == "th"]
