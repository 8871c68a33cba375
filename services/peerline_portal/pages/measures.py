"""What a form offers to measure, for people who write no formulas."""

from peerline.catalogue import COVENANT_NAMES, FIGURES, RATIOS

# Bond terms often test these, and no publisher lists them as ratios.
_NET_OF_CASH = ("(interest_bearing_debt - cash) / total_equity", "(interest_bearing_debt - cash) / ebitda")

# Under the key of each group's heading.
MEASURES: dict[str, list[str]] = {
    **{
        f"method_{method}": [name for name, ratio in RATIOS.items() if ratio.method == method]
        for method in ("sec", "tris", "textbook")
    },
    "net_of_cash": list(_NET_OF_CASH),
    "amounts": [name for name in FIGURES if name in COVENANT_NAMES],
}
OFFERED = frozenset(measure for group in MEASURES.values() for measure in group)
