"""Entries of the benchmarks stream as server-sent events, and the filters that choose among them. No I/O."""

import logging
from collections.abc import Iterable
from functools import lru_cache
from typing import Literal, NamedTuple

import orjson
from typing_extensions import TypedDict

from peerline.catalogue.periods import LATEST
from peerline.catalogue.sectors import counted_in
from peerline.live.events import FeedEvent
from peerline.store import keys

log = logging.getLogger(__name__)

# Such as {"group=bank", "period=2025"}.
Topics = frozenset[str]
Reason = Literal["cannot_resume", "events_missed"]


class Reset(TypedDict):
    """Events were lost to this client. Fetch again whatever it shows; the feed goes on from now."""

    v: Literal[1]
    type: Literal["reset"]
    reason: Reason
    """`cannot_resume`: the Last-Event-ID is too old or unknown. `events_missed`: client or portal fell behind."""


class Event(NamedTuple):
    id: str
    frame: bytes = b""  # empty for an entry that is no event
    topics: Topics = frozenset()


class Filter(NamedTuple):
    """It matches an event that has all of `every` among its topics, and one of `issuers` if it names any."""

    every: Topics
    issuers: Topics

    def frames(self, events: Iterable[Event]) -> bytes:
        every, issuers = self
        return b"".join([e.frame for e in events if every <= e.topics and (not issuers or issuers & e.topics)])


def wanted(group: str | None, sector: str | None, period: str | None, issuers: Iterable[str]) -> Filter:
    # Any period may be some issuer's latest.
    named = {"group": group, "sector": sector, "period": None if period == LATEST else period}
    every = frozenset(f"{name}={value}" for name, value in named.items() if value)
    return Filter(every, frozenset(f"issuer={issuer}" for issuer in issuers))


@lru_cache(maxsize=4096)
def _topics(group: str, sectors: tuple[str, ...], periods: tuple[str, ...], issuer: str | None = None) -> Topics:
    named = [f"group={group}", *(f"sector={code}" for code in sectors), *(f"period={period}" for period in periods)]
    return frozenset([*named, f"issuer={issuer}"] if issuer else named)


def _topics_of(event: FeedEvent) -> Topics:
    if event["type"] == "benchmark":  # an industry and ALL have events of their own
        return _topics(event["group"], (event["sector"],), (event["period"],))
    if event["type"] not in ("filing", "covenant"):
        raise ValueError("unknown type")
    touched = event["periods"] if event["type"] == "filing" else []
    return _topics(event["group"], counted_in(event["sector"]), (event["period"], *touched), event["issuer"])


def _frame(event_id: str, event: FeedEvent | Reset) -> bytes:
    # Encoded afresh, so that no line break in an entry can forge a field.
    return b"id: %b\nevent: %b\ndata: %b\n\n" % (event_id.encode(), event["type"].encode(), orjson.dumps(event))


def event_of(entry_id: bytes, fields: dict[bytes, bytes]) -> Event:
    event_id = entry_id.decode()
    try:
        event = orjson.loads(fields[keys.FIELD])
        topics = _topics_of(event)
        return Event(event_id, _frame(event_id, event), topics)
    except (ValueError, LookupError, TypeError) as error:
        log.warning("an entry of the feed is no event", extra={"entry_id": event_id, "cause": repr(error)})
        return Event(event_id)


def reset(event_id: str, reason: Reason) -> bytes:
    event: Reset = {"v": 1, "type": "reset", "reason": reason}
    return _frame(event_id, event)


def heartbeat(event_id: str | None) -> bytes:
    """With the id, a client whose filter seldom matches can still resume."""
    return b": heartbeat\nid: %b\n\n" % event_id.encode() if event_id else b": heartbeat\n\n"
