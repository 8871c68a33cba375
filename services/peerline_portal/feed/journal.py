"""The newest events, held once for all clients. A client is only a position in them, so it has no queue to grow."""

from collections.abc import Sequence
from functools import lru_cache

from peerline_portal.feed.frames import Event, Filter

KEPT = 20_000  # as many as the benchmark service leaves on the stream
_SLACK = 2_000
_SHARE = 500  # bounds one write, and so what a stalled client holds


class Journal:
    """An unbroken run of the stream's entries. A position stands for the last event that a client has passed."""

    def __init__(self) -> None:
        self._events: list[Event] = []
        self._first = 0
        self._positions: dict[str, int] = {}
        # Clients that keep up are all at one position, so those with one filter get the very same bytes.
        self._joined = lru_cache(maxsize=64)(self._join)

    @property
    def newest(self) -> int:
        return self._first + len(self._events) - 1

    def holds(self, position: int) -> bool:
        return self._first <= position <= self.newest

    def id_at(self, position: int) -> str | None:
        return self._events[position - self._first].id if self.holds(position) else None

    def position_of(self, event_id: str) -> int | None:
        return self._positions.get(event_id)

    def extend(self, events: Sequence[Event]) -> None:
        self._positions |= {event.id: position for position, event in enumerate(events, self.newest + 1)}
        self._events += events
        if (spare := len(self._events) - KEPT) > _SLACK:
            self._forget(spare)

    def replace(self, events: Sequence[Event]) -> None:
        """After a gap: no earlier position is held any more."""
        self._forget(len(self._events))
        self.extend(events)

    def _forget(self, count: int) -> None:
        for event in self._events[:count]:
            del self._positions[event.id]
        del self._events[:count]
        self._first += count

    def after(self, position: int, wanted: Filter) -> tuple[bytes, int]:
        """The next frames that match, and the position that they lead to."""
        last = min(self.newest, position + _SHARE)
        return self._joined(position, last, wanted), last

    def _join(self, position: int, last: int, wanted: Filter) -> bytes:
        return wanted.frames(self._events[position + 1 - self._first : last + 1 - self._first])
