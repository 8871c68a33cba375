"""Reads and checks an entry of the ratios stream."""

import struct
import sys
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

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
_NONE_APPLY: dict[str, float | str] = dict.fromkeys(RATIOS, NOT_APPLICABLE)
_MARKER_OR: Callable[[Any, Any], Any] = MARKERS.get
_PACK = struct.Struct(f"<{len(RATIOS)}d").pack


@dataclass(slots=True)
class Row:
    """An issuer's new state in one period; without a member, its leaving."""

    member: Member | None = None
    values: bytes = b""
    covenants: tuple[CovenantResult, ...] = ()
    trail: Trail = NO_TRAIL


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


def _row(issuer: str, result: PeriodResult) -> Row:
    values = (_NONE_APPLY | result["ratios"]).values()
    if len(values) > len(RATIOS):
        raise ValueError(f"unknown ratios: {', '.join(result['ratios'].keys() - RATIOS.keys())}")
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
    packed = _PACK(*map(_MARKER_OR, values, values))
    return Row(member, packed, tuple(result["covenants"]), trail_of(result.get("carried", ()), result["covenants"]))


def parse(data: bytes) -> Update:
    event = _EVENT.validate_json(data)
    issuer = sys.intern(event["issuer"])
    rows = dict.fromkeys(event["removed"], Row())
    for result in event["results"]:
        rows |= dict.fromkeys(result["periods"], _row(issuer, result))
    for period in rows.keys() - {LATEST}:
        period_months(period)
    return Update(issuer, (event["epoch"], event["version"]), rows, event["arrivals"])
