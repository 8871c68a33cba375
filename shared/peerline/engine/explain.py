"""Explains a ratio by reading back the routes and amounts that its calculation used."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

from peerline.catalogue import FIGURES, RATIOS
from peerline.catalogue.formula import Name
from peerline.catalogue.periods import quarter_period
from peerline.catalogue.wording import Language, day_label
from peerline.engine.adjust import ASSUMED_CREDIT, ASSUMED_FROM, FIELDS_OF_LINE, assumes_equity_content
from peerline.engine.frame import Inputs
from peerline.engine.needs import RATIO_NEEDS
from peerline.engine.outcome import Outcome
from peerline.engine.phrases import formula_in_words, label, phrase, remarks, timed_label
from peerline.engine.remarks import gap_name
from peerline.engine.result_types import Explanation, Input, Part, Span, Supplement, Term
from peerline.engine.table import ROW
from peerline.filings.entries import Document
from peerline.filings.fields import harmless
from peerline.filings.statement import Layer, Statement, rescaled


@dataclass(frozen=True)
class Tracer:
    """Reads amounts back from a frame, in the scale of the outcome's own filing."""

    outcome: Outcome
    language: Language

    def scaled(self, amount: float) -> float | None:
        return None if math.isnan(amount) else amount / float(self.outcome.statement.filing["scale"])

    def amount(self, name: str, statement: Statement) -> float | None:
        frame = self.outcome.frame
        amount = frame.table.values.item(ROW[name], frame.column_of[statement])
        return amount if name == "investment_haircut" else self.scaled(amount)

    def part(self, name: str, statement: Statement) -> Part:
        figure = FIGURES[name]
        part: Part = {
            "name": name,
            "label": label(name, self.language),
            "value": self.amount(name, statement),
            "how": "unknown",
        }
        if layer := statement.supplier(name):
            part.update(
                {"how": "filed", "filed_value": layer.body["items"][name], "filed_scale": layer.filing["scale"]}
            )
            if place := layer.body.get("sources", {}).get(name) or layer.filing.get("origin"):
                part["place"] = harmless(place)
        elif behind := adjustments_behind(name, statement):
            # Of two filings that each give a field, a supplement is the one to name.
            layer = max((layer for layer, _ in behind), key=lambda layer: layer.is_supplement)
            factors = [(each.filing["scale"] / layer.filing["scale"], given) for each, given in behind]
            given = {field: value for factor, given in factors for field, value in rescaled(given, factor).items()}
            part.update({"how": "adjustment", "adjustments": given, "filed_scale": layer.filing["scale"]})
        elif name == "equity_credit" and assumes_equity_content(statement):
            parts = [self.part(item, statement) for item in ASSUMED_FROM]
            return {**part, "how": "derived", "expression": ASSUMED_CREDIT, "parts": parts}
        elif figure.formula:
            parts = [self.part(used, statement) for used in figure.parts]
            # Adjustments that nobody made would bury the lines that matter.
            kept = [p for p in parts if not (p["how"] == "adjustment" and p["value"] == 0)]
            return {**part, "how": "derived", "expression": figure.formula, "parts": kept}
        else:
            if part["value"] is not None:
                part["how"] = "taken_as_zero" if figure.role == "item" else "adjustment"
            return part
        part.update({"filing_id": layer.entry.filing_id, "comparative": layer.is_comparative})
        if layer.is_supplement:
            sent = supplement_of(layer)
            part.update({"supplement": True, "sender": sent["sender"], "reason": sent["reason"]})
        return part

    def term(self, name: str, position: int, weight: float) -> Term:
        statement = self.outcome.frame.histories[self.outcome.subject][position]
        part = self.part(name, statement)
        return {
            "weight": weight,
            "period": quarter_period(statement.end),
            "period_end": statement.body["period_end"],
            "months": statement.months,
            "filing_id": part.get("filing_id", statement.entry.filing_id),
            "part": part,
        }

    def input(self, name: Name, inputs: Inputs) -> Input:
        subject = self.outcome.subject
        weights = inputs.weights(name, subject)
        return {
            "name": name.name if name.timing == "now" else f"{name.timing}({name.name})",
            "label": timed_label(name, self.language),
            "value": self.scaled(inputs.read(name).item(subject)),
            "terms": [self.term(name.name, position, weight) for position, weight in weights],
        }

    def span(self, inputs: Inputs) -> Span | None:
        route = inputs.flow_route(self.outcome.subject)
        if route is None:
            return None
        history, language = self.outcome.frame.histories[self.outcome.subject], self.language
        pieces = [
            ("+ " if sign > 0 else "− ")
            + phrase("span", language, history[at].months, day_label(history[at].body["period_end"], language))
            for at, sign in route.terms
        ]
        trailing = inputs.needs.view == "trailing_twelve_months"
        return {
            "wanted": "trailing_twelve_months" if trailing else "year_to_date",
            "months": route.months,
            "assembly": " ".join(pieces).removeprefix("+ "),
            "gap": gap_name(inputs, self.outcome.subject) if route.part_year else None,
        }


def _shown(entry: Any) -> Any:
    if isinstance(entry, dict):
        return {name: _shown(value) for name, value in entry.items()}
    if isinstance(entry, list):
        return [_shown(each) for each in entry]
    return harmless(entry) if isinstance(entry, str) else entry


def adjustments_behind(line: str, statement: Statement) -> list[tuple[Layer, Document]]:
    """The analyst's entries from which a line comes, each with the filing that gave it."""
    if "adjustments" not in statement.body:
        return []
    if layer := statement.adjuster("overrides"):
        overrides = [each for each in layer.adjustments["overrides"] if f"{each['figure']}_override" == line]
        if overrides:
            return [(layer, {"overrides": _shown(overrides)})]
    suppliers = ((field, statement.adjuster(field)) for field in FIELDS_OF_LINE.get(line, ()))
    return [(layer, {field: _shown(layer.adjustments[field])}) for field, layer in suppliers if layer]


def supplement_of(layer: Layer) -> Supplement:
    reason = layer.filing.get("reason")
    return {"filing_id": layer.entry.filing_id, "sender": layer.entry.sender, "reason": reason and harmless(reason)}


def _zeros(part: Part) -> Iterator[str]:
    if part["how"] == "taken_as_zero":
        yield part["name"]
    for inner in part.get("parts", ()):
        yield from _zeros(inner)


def explain(outcome: Outcome, period: str, ratio_id: str, language: Language = "en") -> Explanation:
    ratio, result, own = RATIOS[ratio_id], outcome.result(ratio_id, language), outcome.statement
    tracer, span = Tracer(outcome, language), None
    used: list[Input] = []
    if ratio.tree and result["source"] != "reported":
        inputs = Inputs(outcome.frame, RATIO_NEEDS[ratio_id])
        used = [tracer.input(name, inputs) for name in inputs.needs.names]
        span = tracer.span(inputs) if result["status"] != "missing_input" else None
    formula = formula_in_words(ratio_id, language)
    expression = ratio.formula and (f"{ratio.formula} * 100" if ratio.unit == "percent" else ratio.formula)
    if expression and ratio.unit == "days" and span and span["months"] != 12:
        formula = formula.replace("365", f"(365 × {span['months']} / 12)")
        expression = expression.replace("365", f"(365 * {span['months']} / 12)")
    return {
        "issuer": own.entry.issuer,
        "period": outcome.period_name(period),
        "filing_id": own.entry.filing_id,
        "ratio": ratio_id,
        "name": label(ratio_id, language),
        "unit": ratio.unit,
        "direction": ratio.direction,
        "value": result["value"],
        "status": result["status"],
        "source": result["source"],
        "reported_value": result["reported_value"],
        "notes": result["notes"],
        "missing": result["missing"],
        "doubts": result["doubts"],
        "remarks": remarks(result, language),
        "formula": formula,
        "expression": expression,
        "rule": ratio.source,
        "currency": own.filing["currency"],
        "scale": own.filing["scale"],
        "span": span,
        "inputs": used,
        "taken_as_zero": list(dict.fromkeys(z for i in used for term in i["terms"] for z in _zeros(term["part"]))),
    }
