"""Items that a table's own arithmetic settles: equity and profit with the minority's share, and the sign of tax."""

from math import isclose

from peerline.catalogue.wording import Said, amount
from peerline.filings.checks import ROUNDING
from peerline.filings.drafts import Draft
from peerline.readers.tables.columns import SHARES

_SIGNED_COSTS = ("income_tax", "current_tax", "other_operating_expenses")


def add_shares(draft: Draft) -> None:
    """Turns the `SHARES` among a draft's items into items, or leaves them out and says why."""
    items = draft.fields.get("items", {})
    if SHARES.isdisjoint(items):
        return
    shares = {name: items.pop(name) for name in SHARES if name in items}
    sources = draft.fields.get("sources", {})
    places = {name: sources.pop(name) for name in shares if name in sources}
    for item, used in (("total_equity", _equity(draft, shares)), ("net_profit", _profit(draft, shares))):
        if cells := [places.get(name) or sources.get(name) for name in used]:
            sources[item] = " + ".join(filter(None, cells))
    # An income statement shows only the depreciation that is in no other cost, so the cash flow's goes first.
    if "some_depreciation" in shares and "depreciation_amortization" not in items:
        items["depreciation_amortization"] = shares["some_depreciation"]
        sources["depreciation_amortization"] = places.get("some_depreciation", "")
    for name in [name for name, source in sources.items() if not source]:
        del sources[name]


def turn_tax(draft: Draft) -> None:
    """Where costs are shown as deductions, a negative tax is an expense. Other costs lose their sign anyway."""
    items = draft.fields.get("items", {})
    costs = [items[name] for name in ("cost_of_sales", "sga_expenses", "interest_expense") if items.get(name)]
    are_deductions = bool(costs) and max(costs) < 0
    tax, before = items.get("income_tax"), items.get("profit_before_tax")
    after = items.get("whole_profit", items.get("net_profit"))
    if tax and before is not None and after is not None:
        turned, kept = _is_nearer(before + tax, before - tax, after), _is_nearer(before - tax, before + tax, after)
        are_deductions = turned or (are_deductions and not kept)
    if are_deductions and (names := [name for name in _SIGNED_COSTS if items.get(name)]):
        items |= {name: -items[name] for name in names}
        draft.warnings.append(
            Said(
                f"{', '.join(names)}: the sign was turned, since the table shows costs as negative",
                f"{', '.join(names)}: กลับเครื่องหมาย เพราะตารางแสดงค่าใช้จ่ายเป็นค่าลบ",
            )
        )


def _is_nearer(total: float, alone: float, proof: float | None) -> bool:
    """Whether the statement's own arithmetic gives `total` and not `alone`."""
    return proof is not None and abs(total - proof) < abs(alone - proof) / 2


def _equity(draft: Draft, shares: dict[str, float]) -> tuple[str, ...]:
    items, minority = draft.fields["items"], shares.get("minority_interest")
    known = "total_assets" in items and "total_liabilities" in items
    proof = items["total_assets"] - items["total_liabilities"] if known else None
    if "total_equity" in items:
        if minority and _is_nearer(items["total_equity"] + minority, items["total_equity"], proof):
            items["total_equity"] += minority
            return "total_equity", "minority_interest"
        return ()
    if "some_equity" in shares:
        some = shares["some_equity"]
        whole = shares["parent_equity"] + (minority or 0) if "parent_equity" in shares else proof
        if minority and _is_nearer(some + minority, some, whole):
            items["total_equity"] = some + minority
            return "some_equity", "minority_interest"
        if minority and not _is_nearer(some, some + minority, whole):
            draft.errors.append(
                f"total_equity: could be {amount(some)} or, with the minority interest, {amount(some + minority)}; "
                "head it total_equity or parent_equity"
            )
        items["total_equity"] = some
        return ("some_equity",)
    if "parent_equity" not in shares:
        return ()
    parent = shares["parent_equity"]
    if minority is None and not _is_whole(draft, parent, proof):
        draft.warnings.append(_only_parents("total_equity"))
        return ()
    items["total_equity"] = parent + (minority or 0)
    return "parent_equity", "minority_interest"


def _profit(draft: Draft, shares: dict[str, float]) -> tuple[str, ...]:
    items, minority = draft.fields["items"], shares.get("minority_profit")
    if "whole_profit" in shares:
        items["net_profit"] = shares["whole_profit"]
        return ("whole_profit",)
    known = "profit_before_tax" in items and "income_tax" in items
    proof = items["profit_before_tax"] - items["income_tax"] if known else None
    stated = "net_profit" if "net_profit" in items else "parent_profit"
    profit = items.get(stated, shares.get(stated))
    if profit is None:
        return ()
    # Some tables show the minority's share as a deduction.
    for share in (minority, -minority) if minority else ():
        if _is_nearer(profit + share, profit, proof):
            items["net_profit"] = profit + share
            return stated, "minority_profit"
    if stated == "net_profit":
        return ()
    has_no_minority = shares.get("minority_interest") == 0
    if (minority is not None and minority >= 0) or has_no_minority or _is_whole(draft, profit, proof):
        items["net_profit"] = profit + max(minority or 0, 0)
        return stated, "minority_profit"
    draft.warnings.append(_only_parents("net_profit"))
    return ()


def _is_whole(draft: Draft, parents: float, proof: float | None) -> bool:
    return draft.fields.get("basis") == "separate" or (proof is not None and isclose(parents, proof, rel_tol=ROUNDING))


def _only_parents(item: str) -> Said:
    return Said(
        f"{item}: unknown, since the table gives the parent's share and not the whole",
        f"{item}: ไม่ทราบค่า เพราะตารางให้เฉพาะส่วนของบริษัทใหญ่ ไม่ใช่ยอดรวม",
    )
