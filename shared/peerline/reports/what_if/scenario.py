"""What is supposed, and how that changes an issuer's statements."""

import math
from dataclasses import dataclass, replace
from functools import cache

from peerline.catalogue import FIGURES, RATIOS
from peerline.catalogue.formula import Name, Node, Product, names
from peerline.catalogue.wording import Said, amount
from peerline.engine.frame import Inputs
from peerline.engine.needs import needs_of
from peerline.engine.outcome import Outcome
from peerline.engine.table import ROW
from peerline.filings.fields import LARGEST
from peerline.filings.versions import Statement

Amounts = dict[str, float]  # in units of the currency

_LIMITS = {"borrow": (0, LARGEST), "repay": (0, LARGEST), "rate": (0, 100), "earnings": (-1000, 1000)}
_REPAID_IN_TURN = ("short_term_debt", "current_long_term_debt", "current_lease_liabilities")
_PROFITS = ("profit_before_tax", "net_profit")
# What a formula asks for decides its span: a flow alone takes the year to date, and with a balance twelve months.
_SPANS = needs_of(Name("ebitda")), needs_of(Product(((1, Name("ebitda")), (-1, Name("total_assets")))))


def _figures_under(tree: Node) -> set[str]:
    found = {name.name for name in names(tree)}
    return found.union(*(_figures_under(inner) for name in found if (inner := FIGURES[name].tree)))


@cache
def _could_move(ratio: str, changed: frozenset[str]) -> bool:
    """A regulator's ratio has no formula here, so any change could move it."""
    tree = RATIOS[ratio].tree
    return bool(changed & _figures_under(tree) if tree else changed)


@dataclass(frozen=True, slots=True)
class Scenario:
    """Amounts are whole units of the statement's currency; `rate` and `earnings` are per cent."""

    borrow: float = 0
    repay: float = 0
    rate: float = 0
    earnings: float = 0

    def __post_init__(self) -> None:
        for name, (low, high) in _LIMITS.items():
            if not low <= getattr(self, name) <= high:
                raise ValueError(
                    Said(f"{name}: must be from {low} to {high:g}", f"{name}: ต้องอยู่ระหว่าง {low} ถึง {high:g}")
                )
        if self.repay > self.borrow:
            raise ValueError(Said("repay: is more than borrow", "repay: ยอดชำระคืนมากกว่ายอดกู้ใหม่"))


class Supposition:
    """One statement's history under a scenario, at any amount of borrowing."""

    def __init__(self, outcome: Outcome, scenario: Scenario) -> None:
        """Raises `ValueError` if the statement lacks what the scenario needs."""
        self._outcome, self._scenario, frame = outcome, scenario, outcome.frame
        self._history = frame.histories[outcome.subject]
        columns = [frame.column_of[statement] for statement in self._history]
        self._figures = [dict(zip(ROW, column, strict=True)) for column in frame.table.values[:, columns].T.tolist()]
        self._closing = dict(zip(ROW, frame.closing[:, outcome.subject].tolist(), strict=True))
        self._check()
        self._earnings = self._earnings_by_statement() if scenario.earnings else [0.0] * len(columns)

    def _check(self) -> None:
        due = sum(self._closing[item] for item in _REPAID_IN_TURN)
        if self._scenario.repay and math.isnan(due):
            raise ValueError(Said("repay: the debt due is unknown", "repay: ไม่ทราบยอดหนี้ที่ครบกำหนดภายใน 1 ปี"))
        if self._scenario.repay > due * (1 + 1e-12):
            en, th = "repay: is more than the debt due, which is", "repay: มากกว่าหนี้ที่ครบกำหนดภายใน 1 ปี ซึ่งเท่ากับ"
            raise ValueError(Said(f"{en} {amount(due)}", f"{th} {amount(due)}"))
        if self._scenario.earnings and math.isnan(self._figures[0]["ebitda"]):
            raise ValueError(Said("earnings: the statement's EBITDA is unknown", "earnings: ไม่ทราบค่า EBITDA ของงบนี้"))

    def _earnings_by_statement(self) -> list[float]:
        """Where a span joins profits and losses, the sizes of its parts do not add up to its own. One part makes up."""
        share, ebitda = self._scenario.earnings / 100, [figures["ebitda"] for figures in self._figures]
        changes, settled = [share * abs(each) for each in ebitda], set[int]()
        for needs in _SPANS:
            route = Inputs(self._outcome.frame, needs).flow_route(self._outcome.subject)
            terms = route.terms if route else ()
            wanted = share * abs(sum(sign * ebitda[at] for at, sign in terms))
            for at, sign in [term for term in terms if term[0] not in settled][-1:]:
                changes[at] += sign * (wanted - sum(sign * changes[at] for at, sign in terms))
            settled.update(at for at, _ in terms)
        return changes

    def _balances(self, borrow: float, repay: float) -> Amounts:
        changes = {"long_term_debt": borrow, "current_liabilities": -repay}
        changes |= dict.fromkeys(("interest_bearing_debt", "total_liabilities", "total_assets"), borrow - repay)
        for item in _REPAID_IN_TURN if repay else ():
            changes[item] = -min(repay, self._closing[item])
            repay += changes[item]
        return changes

    def _changed(self, position: int, borrow: float) -> Statement:
        statement, figures, earnings = self._history[position], self._figures[position], self._earnings[position]
        repay = min(self._scenario.repay, borrow)
        interest = (borrow - repay) * self._scenario.rate / 100 * statement.months / 12
        changes = {"interest_expense": interest, "ebit": earnings, "ebitda": earnings}
        changes |= dict.fromkeys(_PROFITS, earnings - interest)
        # Where the change is unknown, so are the costs. The item that otherwise takes it would count as zero.
        changes["sga_expenses" if math.isnan(earnings) else "other_operating_expenses"] = -earnings
        if statement.end == self._history[0].end:
            changes |= self._balances(borrow, repay)
        scale = statement.filing["scale"]
        items = {
            name: (figures[name] + change) / scale
            for name, change in changes.items()
            if change and not math.isnan(figures[name])
        }
        body = statement.body | {"items": statement.body.get("items", {}) | items}
        moved = frozenset(name for name, change in changes.items() if change)
        if "reported" in body:
            body["reported"] = {r: value for r, value in body["reported"].items() if not _could_move(r, moved)}
        if "cash_interest_paid" in (adjustments := body.get("adjustments", {})):  # which stands in for the expense
            body["adjustments"] = adjustments | {
                "cash_interest_paid": adjustments["cash_interest_paid"] + interest / scale
            }
        return replace(statement, body=body, joined=statement.layers)

    def at(self, borrow: float) -> list[Statement]:
        return [self._changed(position, borrow) for position in range(len(self._history))]
