"""Compares what is read with expected figures, which are in whole currency units."""

import pytest

from peerline.catalogue.items import ITEMS

DEBTS = "short_term_debt+current_long_term_debt+current_lease_liabilities+long_term_debt+noncurrent_lease_liabilities"
SUMS = {"interest_bearing_debt": DEBTS, "ebit": "profit_before_tax+interest_expense"}
SUMS["ebitda"] = "ebit+depreciation_amortization"


def _added(items, names):
    values = [
        items[name] if name in items else _added(items, SUMS[name]) if name in SUMS else None
        for name in names.split("+")
        if name in items or not ITEMS[name].zero_when_absent
    ]
    return None if None in values else sum(values)


def outcome(drafts, want):
    """Gives `right`, `unknown`, or what is wrong. A list of values holds the defensible readings."""
    periods = [draft.fields | one for draft in drafts for one in (draft.fields, *draft.fields.get("comparatives", ()))]
    keys = want.keys() & {"period_end", "months", "basis", "currency"}
    found = next((one for one in periods if all(one[key] == want[key] for key in keys)), {"items": {}})
    if (got := _added(found["items"], want["item"])) is None:
        return "right" if want["value"] is None or want.get("or_unknown") else "unknown"
    got *= found.get("scale", 1)
    allowed = want["value"] if isinstance(want["value"], list) else [want["value"]]
    is_right = any(one is not None and got == pytest.approx(one, want.get("tolerance", 1e-4)) for one in allowed)
    return "right" if is_right else f"{want['item']} is {got}, not {allowed}"
