"""Reads books and benchmarks that may be damaged."""

from contextlib import suppress
from dataclasses import asdict
from functools import cache
from typing import Annotated, get_args, get_type_hints

import numpy as np
import orjson
from pydantic import Field, TypeAdapter, ValidationError

from peerline.benchmarks.cohorts import Cohort, Member
from peerline.catalogue import RATIOS, ratios_for
from peerline.catalogue.periods import LATEST, period_months
from peerline.catalogue.sectors import GROUPS, Group
from peerline.catalogue.status import MARKERS, NOT_APPLICABLE
from peerline.engine.result_types import CovenantResult
from peerline.live.updates import Version
from peerline.store import keys
from peerline.store.books import decode_row, encode_row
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


@cache
def _unknown_values(group: Group) -> bytes:
    applying = set(ratios_for(group))
    return np.array([MARKERS["missing_input"] if r in applying else NOT_APPLICABLE for r in RATIOS], "<f8").tobytes()


@cache
def _empty_covenant() -> dict[str, object]:
    """Supplies the fields that another release's results lack."""
    found: dict[str, object] = {}
    for name, kind in get_type_hints(CovenantResult).items():
        for value in (*get_args(kind), "", 0, False, list[str](), None):
            with suppress(ValidationError):
                found[name] = TypeAdapter(kind).validate_python(value, strict=True)
    return found


def blanked(issuer: bytes, stored: bytes, before: int) -> bytes | None:
    """A row of an earlier epoch, of any release, with this one's ratios all unknown. None for any other row.

    Its breaches stay, so that calculating them again does not announce them again.
    """
    line, _, rest = stored.partition(b"\n")
    try:
        # The fields of format 1. Later ones are added behind them, and have defaults.
        epoch, length, name, group, sector, filing_id, end, year_end, currency, assets, old = orjson.loads(line)[:11]
        if epoch >= before:
            return None
        breaches = tuple(_empty_covenant() | breach for breach in old)
        member = Member(issuer.decode(), name, group, sector, filing_id, end, year_end, currency, assets, breaches)
        row = encode_row((epoch, length), member, _unknown_values(group))
    except (ValueError, TypeError, LookupError):
        return None
    # Breaches carried from earlier quarters follow the values, of which that release may have had any number.
    trails = (rest[at:] for at in range(0, len(rest), 8) if rest.startswith(b'[[{"', at))
    return next((row + trail for trail in (*trails, b"") if sound_row(issuer, row + trail)), None)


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
