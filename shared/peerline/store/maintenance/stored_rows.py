"""Reads books and benchmarks that may be damaged."""

from dataclasses import asdict
from typing import Annotated

from pydantic import Field, TypeAdapter

from peerline.benchmarks.cohorts import Cohort, Member
from peerline.catalogue.periods import LATEST, period_months
from peerline.catalogue.sectors import GROUPS
from peerline.live.updates import Version
from peerline.store import keys
from peerline.store.books import decode_row
from peerline.store.client import Store
from peerline.store.maintenance.inventory import Inventory

Count = Annotated[int, Field(strict=True, ge=0, lt=10**12)]
Row = tuple[Version, Member | None, bytes]

_VERSION = TypeAdapter(tuple[Count, Count])
_MEMBER = TypeAdapter(Member)


def sound_row(issuer: bytes, stored: bytes) -> Row | None:
    try:
        version, member, values = decode_row(issuer.decode(), stored)
        _VERSION.validate_python(version)
        if member and _MEMBER.validate_python(asdict(member)) != member:
            return None
    except (ValueError, TypeError):
        return None
    return version, member, values


def is_period(name: str) -> bool:
    try:
        return name == LATEST or bool(period_months(name))
    except ValueError:
        return False


async def book_names(inventory: Inventory) -> set[str]:
    """Every period that has left a trace, and whatever else poses as one."""
    listed = {name.decode(errors="replace") for name in await inventory.store.redis.smembers(keys.PERIODS)}
    return listed | inventory.after(keys.BOOK_OF, keys.CHANGES_OF)


async def stored_cohorts(store: Store) -> tuple[dict[str, set[Cohort]], list[bytes]]:
    """By period, the cohorts that have a benchmark or an event; and the fields that name no possible cohort."""
    cohorts: dict[str, set[Cohort]] = {}
    strays = []
    for field in {*await store.redis.hkeys(keys.BENCHMARKS), *await store.redis.hkeys(keys.COHORTS)}:
        group, _, rest = field.decode(errors="replace").partition("/")
        sector, _, period = rest.rpartition("/")
        named = keys.cohort_field(group, sector, period).encode() == field
        if named and group in GROUPS and period != LATEST and is_period(period):
            cohorts.setdefault(period, set()).add((group, sector))
        else:
            strays.append(field)
    return cohorts, sorted(strays)
