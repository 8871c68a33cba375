"""An issuer's standing as a plain sentence."""

import math

from peerline.benchmarks.statistics import Statistics
from peerline.catalogue import RATIOS
from peerline.engine.result_types import Standing
from peerline_portal.pages.view import View, number

# What a ratio measures, by the part of its id after the method. Any other is just higher or lower.
_TOPICS = {
    "debt": "debt_to_equity ibd_to_equity debt_to_capitalization capitalization_ratio",
    "debt_to_earnings": "ibd_to_ebitda debt_to_ebitda",
    "debt_due": "current_ibd_share",
    "liquidity": "current_ratio quick_ratio lcr",
    "interest_cover": "icr ebit_interest_coverage ebitda_interest_coverage interest_coverage",
    "debt_cover": "dscr ffo_to_debt cfo_to_debt focf_to_debt dcf_to_debt",
    "margin": "ebit_margin ebitda_margin gross_margin net_margin operating_profit_margin operating_income_margin",
    "return": "roa roe return_on_permanent_capital return_on_common_equity return_on_tangible_assets",
    "capital": "tier1 car ncr insurer_car",
    "bad_loans": "npl",
    "days": "days_receivables days_inventory days_payables cash_cycle collection_days inventory_days",
    "turnover": "fixed_asset_turnover total_asset_turnover receivables_turnover inventory_turnover",
}
_TOPIC_OF = {name: topic for topic, names in _TOPICS.items() for name in names.split()}


def _position(view: View, shown: str, value: float, standing: Standing, statistics: Statistics) -> str:
    mark = statistics.get(standing["nearest"].lower())
    if isinstance(mark, float) and math.isclose(value, mark, rel_tol=1e-12):
        return view.say("is_at", shown, standing["nearest"])
    if standing["band"] in ("<P10", "P90+"):
        return view.say("is_below" if standing["band"] == "<P10" else "is_above", shown)
    marks = standing["band"].split("-")
    nearer = view.say("nearer", standing["nearest"]) if standing["nearest"] in marks else ""
    return view.say("is_between", shown, *marks) + nearer


def sentence(view: View, ratio: str, value: float, standing: Standing, statistics: Statistics) -> str:
    shown = number(value) + ("%" if RATIOS[ratio].unit == "percent" else "")
    median = statistics["p50"] or 0.0
    at_median = math.isclose(value, median, rel_tol=1e-12)
    position = view.say("is_median", shown) if at_median else _position(view, shown, value, standing, statistics)
    if standing["reading"] is None and RATIOS[ratio].direction:  # its denominator is negative
        return view.say("full_stop", position)
    if standing["reading"] in ("within_range", "outside_range"):
        meaning = view.say(standing["reading"])
    elif at_median:
        meaning = view.say("like_peers")
    else:
        topic = _TOPIC_OF.get(ratio.partition(".")[2], "plain")
        meaning = view.say("than_peers", view.say(f"{'more' if value > median else 'less'}_{topic}"))
    return view.say("sentence", position, meaning)
