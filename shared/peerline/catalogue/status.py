"""A ratio's status, and its compact form inside an array of values."""

import math
from typing import Any, Literal, get_args

import numpy as np
from numpy.typing import NDArray

Status = Literal["ok", "missing_input", "zero_denominator", "not_meaningful", "part_year"]
STATUSES: tuple[Status, ...] = get_args(Status)
OK, MISSING_INPUT, ZERO_DENOMINATOR, NOT_MEANINGFUL, PART_YEAR = range(len(STATUSES))

Floats = NDArray[np.float64]
Flags = NDArray[np.bool_]
Indexes = NDArray[np.intp]
Objects = NDArray[np.object_]

# A cohort keeps one float for each issuer and ratio: the value if it is `ok`, else a marker far above any value.
# One sort then puts the values first and the excluded behind them. The markers are part of the stored format.
MARKERS: dict[Status, float] = {
    "missing_input": 1e301,
    "zero_denominator": 2e301,
    "not_meaningful": 3e301,
    "part_year": 4e301,
}
NOT_APPLICABLE = 9e301
FIRST_MARKER = min(MARKERS.values())
STATUS_OF_MARKER: dict[float, Status] = {marker: status for status, marker in MARKERS.items()}


def or_null(values: Floats) -> Objects:
    """With None for NaN, as documents have it."""
    nullable = values.astype(object)
    nullable[np.isnan(values)] = None
    return nullable


def with_nulls(row: NDArray[Any]) -> list[Any]:
    """The same for one row, as a list."""
    numbers: list[Any] = row.tolist()
    return [None if math.isnan(number) else number for number in numbers] if row.dtype.kind == "f" else numbers
