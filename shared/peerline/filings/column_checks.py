"""Finds, in columns, the filings whose amounts might be refused or doubted. `checks` then decides, one by one.

It may name too many, but never too few. Amounts are NaN where absent, so a comparison with one is false.
"""

from collections.abc import Mapping, Sequence

import numpy as np

from peerline.catalogue.items import ITEMS
from peerline.catalogue.status import Flags, Floats, Indexes
from peerline.filings.checks import (
    ALIKE,
    MOST_OF,
    OUTLINE_ITEMS,
    RARELY_NEGATIVE,
    ROUNDING,
    SUSPICIOUS_JUMP,
    UNLIKE_SPANS,
    WITHIN,
    outline_of,
)
from peerline.filings.entries import Document
from peerline.filings.fields import LARGEST

# Sums taken in another order differ in their last bits.
_MARGIN = 1e-9


def doubtful_alone(items: Mapping[str, Floats], count: int) -> Flags:
    absent = np.full(count, np.nan)

    def summed(names: Sequence[str]) -> Floats:
        return sum((np.nan_to_num(np.abs(items[name])) for name in names if name in items), np.zeros(count))

    found = np.zeros(count, bool)
    with np.errstate(all="ignore"):
        for name, amounts in items.items():
            may_be_negative = ITEMS[name].negative == "kept" and name not in RARELY_NEGATIVE
            # A negative zero is no fault, but readers differ on whether it keeps its sign.
            found |= (np.abs(amounts) > LARGEST) | (
                np.signbit(amounts) & (amounts == 0 if may_be_negative else amounts <= 0)
            )
        for total, parts in WITHIN:
            found |= summed(parts) > items.get(total, absent) * (1 + ROUNDING - _MARGIN)
        for total, parts, others in MOST_OF:
            if all(part in items for part in parts):
                size = summed(parts + others) + 0 * sum(items[part] for part in parts)
                found |= (size > 0) & (items.get(total, absent) >= SUSPICIOUS_JUMP * (1 - _MARGIN) * size)
        assets, owed, equity = (items.get(f"total_{name}", absent) for name in ("assets", "liabilities", "equity"))
        found |= np.abs(assets - (owed + equity)) > (ROUNDING - _MARGIN) * assets
    return found


def _apart(one: Floats, other: Floats) -> Floats:
    """How many times the larger is the smaller; NaN unless both are stated and not zero."""
    with np.errstate(all="ignore"):
        factor = np.abs(one / other)
        return np.where((one != 0) & (other != 0), np.maximum(factor, 1 / factor), np.nan)


def doubtful_together(model: Sequence[Document], rows: Indexes, items: Mapping[str, Floats]) -> Flags:
    """For issuers whose filings are like `model` but for their amounts. `rows` is issuers × filings."""
    outlines = [outline_of(filing) for filing in model]
    ends, months = np.array([[each.end, each.months] for each in outlines]).T
    scales = np.array([filing["scale"] for filing in model])
    amounts = {
        name: items[name][rows] * scales if name in items else np.full(rows.shape, np.nan)
        for name in (*OUTLINE_ITEMS, "total_revenue")
    }
    total_revenue = amounts.pop("total_revenue")
    revenue = np.where(np.isnan(total_revenue), amounts["revenue"], total_revenue)
    amounts["revenue"], assets = revenue / months, amounts["total_assets"]
    # With total assets throughout, filings are compared by those alone, and each with the nearest received before it.
    by_assets: Flags = np.all(assets > 0, axis=1)[:, None] & (len({each.currency for each in outlines}) == 1)

    found = np.zeros(len(rows), bool)
    for size in amounts.values():
        sizes = np.where(size == 0, np.nan, np.abs(size))
        spread = _apart(np.fmax.reduce(sizes, axis=1), np.fmin.reduce(sizes, axis=1))
        found |= (spread >= SUSPICIOUS_JUMP * (1 - _MARGIN)) & (~by_assets[:, 0] | (size is assets))
    for at in range(len(model)):
        own = slice(at, at + 1)
        distance = np.where(rows < rows[:, own], np.abs(ends - ends[at]), np.inf)
        compared = np.isfinite(distance) & (~by_assets | (distance == distance.min(axis=1, keepdims=True)))
        compared &= np.maximum(months / months[at], months[at] / months) >= UNLIKE_SPANS - _MARGIN
        found |= (compared & (_apart(revenue[:, own], revenue) <= ALIKE + _MARGIN)).any(axis=1)
    return found
