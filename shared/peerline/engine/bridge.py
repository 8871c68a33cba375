"""From reported to TRIS-adjusted figures, line by line. The lines are the terms of the catalogue's own formulas."""

from collections.abc import Iterator

from peerline.catalogue import FIGURES
from peerline.catalogue.formula import Name, Sum
from peerline.catalogue.wording import Language
from peerline.engine.explain import Tracer, adjustments_behind, supplement_of
from peerline.engine.outcome import Outcome
from peerline.engine.phrases import label, phrase
from peerline.engine.result_types import Bridge, BridgeFigure, BridgeLine
from peerline.engine.table import wanting
from peerline.filings.statement import Layer, Statement

Terms = list[tuple[int, str]]

# Each bridge's figure, and the figures inside it that are opened up into their own lines.
_BRIDGES = {
    "debt": ("adjusted_debt", ("gross_debt", "excess_cash")),
    "equity": ("adjusted_equity", ()),
    "ebitda": ("adjusted_ebitda", ("adjusted_ebit", "operating_profit")),
    "interest": ("adjusted_interest", ("hybrid_interest",)),
    "ffo": ("ffo", ()),
}

# The terms of adjusted EBITDA that reported EBITDA holds too.
_IN_REPORTED_EBITDA: Terms = [
    (1, "revenue"),
    (-1, "cost_of_sales"),
    (-1, "sga_expenses"),
    (-1, "other_operating_expenses"),
    (-1, "current_asset_impairment"),
    (1, "recurring_other_income"),
    (1, "share_of_associates_profit"),
    (1, "depreciation_amortization"),
]


def _terms(figure: str, opened: tuple[str, ...], sign: int = 1) -> Iterator[tuple[int, str]]:
    tree = FIGURES[figure].tree
    for inner, term in tree.terms if isinstance(tree, Sum) else ():
        if isinstance(term, Name):
            yield from _terms(term.name, opened, sign * inner) if term.name in opened else [(sign * inner, term.name)]


def _total(lines: list[BridgeLine]) -> float | None:
    amounts = [line["amount"] for line in lines]
    return None if None in amounts else sum(amount for amount in amounts if amount)


def _suppliers(name: str, statement: Statement) -> Iterator[Layer]:
    """The filings that give a line, or its parts unless it has a bridge of its own."""
    if layer := statement.supplier(name):
        yield layer
    elif behind := adjustments_behind(name, statement):
        yield from (layer for layer, _ in behind)
    elif all(name != figure for figure, _ in _BRIDGES.values()):
        for part in FIGURES[name].parts:
            yield from _suppliers(part, statement)


class _Builder(Tracer):
    def lines(self, terms: Terms) -> list[BridgeLine]:
        own, lines = self.outcome.statement, []
        for sign, name in terms:
            amount = self.amount(name, own)
            line: BridgeLine = {"name": name, "label": label(name, self.language), "amount": amount and sign * amount}
            behind = adjustments_behind(name, own)
            reasons = [override["reason"] for _, given in behind for override in given.get("overrides", ())]
            if sent := {layer.entry.filing_id: layer for layer in _suppliers(name, own) if layer.is_supplement}:
                line["supplements"] = [supplement_of(layer) for layer in sent.values()]
                reasons += [each["reason"] for each in line["supplements"] if each["reason"]]
            if reasons:
                line["reasons"] = list(dict.fromkeys(reasons))
            lines.append(line)
        return lines

    def restated(self, reported: Terms, ours: Terms, difference: str) -> list[BridgeLine]:
        """Starts from what the issuer reports, with one line for the way to our own starting point."""
        theirs = self.lines(reported)
        start, target = _total(theirs), _total(self.lines(ours))
        if start is None:
            return self.lines(ours)
        gap = None if target is None else 0.0 if abs(target - start) <= 1e-12 * abs(start) else target - start
        return [*theirs, {"name": difference, "label": phrase(difference, self.language), "amount": gap}]

    def figure(self, name: str, opened: tuple[str, ...]) -> BridgeFigure:
        terms = list(_terms(name, opened))
        if name == "adjusted_ebitda":
            lines = self.restated([(1, "ebitda")], _IN_REPORTED_EBITDA, "outside_recurring")
            lines += self.lines([term for term in terms if term not in _IN_REPORTED_EBITDA])
        elif name == "adjusted_interest":
            lines = self.restated(list(_terms("interest_incurred", ())), terms[:1], "cash_interest")
            lines += self.lines(terms[1:])
        else:
            lines = self.lines(terms)
        lines = [line for index, line in enumerate(lines) if index == 0 or line["amount"] != 0 or "supplements" in line]
        missing = wanting((name,), self.outcome.frame.known(self.outcome.subject))
        return {"label": label(name, self.language), "lines": lines, "value": _total(lines), "missing": list(missing)}


def bridge(outcome: Outcome, period: str, language: Language = "en") -> Bridge | None:
    """None for an issuer to which TRIS Rating's method does not apply."""
    if not any(ratio.startswith("tris.") for ratio in outcome.ratio_ids):
        return None
    own, builder = outcome.statement, _Builder(outcome, language)
    return {
        "issuer": own.entry.issuer,
        "period": outcome.period_name(period),
        "filing_id": own.entry.filing_id,
        "months": own.months,
        "currency": own.filing["currency"],
        "scale": own.filing["scale"],
        "figures": {key: builder.figure(*how) for key, how in _BRIDGES.items()},
    }
