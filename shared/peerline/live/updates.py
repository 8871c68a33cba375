"""Reads and checks an entry of the ratios stream."""

import struct
import sys
from collections.abc import Callable
from dataclasses import dataclass
from functools import lru_cache
from operator import itemgetter
from typing import Any

import orjson
from pydantic import TypeAdapter

from peerline.benchmarks.cohorts import Member
from peerline.catalogue import RATIOS
from peerline.catalogue.periods import LATEST, month_of_iso, period_months
from peerline.catalogue.status import MARKERS, NOT_APPLICABLE
from peerline.engine.result_types import CovenantResult
from peerline.live.breaches import NO_TRAIL, Trail, trail_of
from peerline.live.events import Arrival, Breach, PeriodResult, RatiosCalculated

Version = tuple[int, int]  # the rebuild epoch, and the length of the issuer's log

_EVENT = TypeAdapter(RatiosCalculated)
_MARKER_OF: dict[Any, float] = MARKERS
_PACK = struct.Struct(f"<{len(RATIOS)}d").pack


@dataclass(slots=True)
class Row:
    """An issuer's new state in one period; without a member, its leaving."""

    member: Member | None = None
    values: bytes = b""
    covenants: tuple[CovenantResult, ...] = ()
    trail: Trail = NO_TRAIL
    encoded: bytes = b""  # as stored without a trail, once a period has needed that


@dataclass(slots=True)
class Update:
    issuer: str
    version: Version
    rows: dict[str, Row]  # by period
    arrivals: list[Arrival]

    def still_has(self, breach: Breach) -> bool:
        if (row := self.rows.get(breach["period"])) is None:
            return True
        return any(each["name"] == breach["covenant"]["name"] and each["met"] is False for each in row.covenants)


@lru_cache(maxsize=256)
def _in_catalogue_order(ratios: tuple[str, ...]) -> Callable[[list[Any]], tuple[Any, ...]]:
    """Takes their values, followed by what stands for the other ratios."""
    if unknown := {*ratios} - RATIOS.keys():
        raise ValueError(f"unknown ratios: {', '.join(unknown)}")
    return itemgetter(*(ratios.index(ratio) if ratio in ratios else len(ratios) for ratio in RATIOS))


def _packed(ratios: dict[str, Any]) -> bytes:
    values = [_MARKER_OF[value] if value.__class__ is str else value for value in ratios.values()]
    values.append(NOT_APPLICABLE)
    return _PACK(*_in_catalogue_order(tuple(ratios))(values))


def _row(issuer: str, result: PeriodResult, ratios: dict[str, Any]) -> Row:
    member = Member(
        issuer,
        result["name"] and sys.intern(result["name"]),
        result["group"],
        sys.intern(result["sector"]),
        result["filing_id"],
        month_of_iso(result["month_end"]),
        result["year_end"],
        sys.intern(result["currency"]),
        result["total_assets"],
        tuple(covenant for covenant in result["covenants"] if covenant["met"] is False),
        result.get("doubtful", False),
    )
    return Row(
        member, _packed(ratios), tuple(result["covenants"]), trail_of(result.get("carried", ()), result["covenants"])
    )


@lru_cache(maxsize=256)
def _check_periods(periods: tuple[str, ...]) -> None:
    for period in {*periods} - {LATEST}:
        period_months(period)


def _parsed(fields: Any) -> Update:
    # The ratios are most of an entry, and packing them checks them.
    ratios = [result["ratios"] for result in fields["results"]]
    for result in fields["results"]:
        result["ratios"] = {}
    event = _EVENT.validate_python(fields)
    issuer = sys.intern(event["issuer"])
    rows = dict.fromkeys(event["removed"], Row())
    for result, its_ratios in zip(event["results"], ratios, strict=True):
        rows |= dict.fromkeys(result["periods"], _row(issuer, result, its_ratios))
    _check_periods(tuple(rows))
    return Update(issuer, (event["epoch"], event["version"]), rows, event["arrivals"])


def parse(data: bytes) -> Update:
    try:
        return _parsed(orjson.loads(data))
    except (orjson.JSONDecodeError, LookupError, TypeError, AttributeError, struct.error):
        _EVENT.validate_json(data)  # which says what is wrong, and where
        raise
