"""How many entries a consumer asks for, and when."""

from collections.abc import Sequence

# One entry of the ratios stream can hold a hundred periods, so a count alone would not bound memory.
_BATCH_BYTES = 3_500_000
_FIRST_COUNT = 100
# A batch of this many bytes means a bulk load, where throughput matters more than one filing's delay.
_BULK_BYTES = 100_000


class BatchSize:
    def __init__(self, most: int, linger: float = 0) -> None:
        """In a bulk load, a consumer that has emptied its queue waits `linger` seconds for a fuller batch."""
        self._most, self._linger = most, linger
        self.count = min(most, _FIRST_COUNT)
        self.pause = 0.0

    def took(self, sizes: Sequence[int]) -> None:
        total = sum(sizes)
        self.pause = self._linger if total >= _BULK_BYTES and len(sizes) < self.count else 0
        fitting = _BATCH_BYTES * len(sizes) // total if total else self._most
        self.count = max(1, min(self._most, fitting, max(_FIRST_COUNT, 4 * len(sizes))))
