"""Explains a ratio by reading back the routes and amounts that its calculation used."""

import math
from collections.abc import Iterator
from dataclasses import dataclass

from peerline.catalogue import FIGURES, RATIOS
from peerline.catalogue.formula import Name, names
from peerline.catalogue.periods import quarter_period
from peerline.catalogue.wording import Language, day_label
from peerline.engine.adjust import FIELDS_OF_LINE
from peerline.engine.frame import Inputs
from peerline.engine.needs import RATIO_NEEDS
from peerline.engine.outcome import Outcome
from peerline.engine.phrases import formula_in_words, label, phrase, remarks, timed_label
from peerline.engine.remarks import gap_name
from peerline.engine.result_types import Explanation, Input, Part, Span, Term
from peerline.engine.table import ROW
from peerline.filings.versions import Statement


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
        if layer := next((layer for layer in statement.layers if name in layer.body.get("items", ())), None):
            part.update(
                {"how": "filed", "filed_value": layer.body["items"][name], "filed_scale": layer.filing["scale"]}
            )
            if place := layer.body.get("sources", {}).get(name) or layer.filing.get("origin"):
                part["place"] = place
        elif (layer := statement.adjusted_by) and (given := adjustments_behind(name, layer)):
            part.update({"how": "adjustment", "adjustments": given, "filed_scale": layer.filing["scale"]})
        elif figure.tree and figure.formula:
            parts = [self.part(used.name, statement) for used in names(figure.tree)]
            # Adjustments that nobody made would bury the lines that matter.
            kept = [p for p in parts if not (p["how"] == "adjustment" and p["value"] == 0)]
            return {**part, "how": "derived", "expression": figure.formula, "parts": kept}
        else:
            if part["value"] is not None:
                part["how"] = "taken_as_zero" if figure.role == "item" else "adjustment"
            return part
        return {**part, "filing_id": layer.entry.filing_id, "comparative": layer.body is not layer.filing}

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
        weights: tuple[tuple[int, float], ...] = ((0, 1),)
        if FIGURES[name.name].kind == "flow" and (route := inputs.flow_route(subject)):
            weights = route.earlier if name.timing == "prior" else route.terms
        elif name.timing == "average" and (route := inputs.opening_route(subject)):
            weights = ((0, 0.5), (route.terms[0][0], 0.5))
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


def adjustments_behind(line: str, layer: Statement) -> dict[str, object]:
    """The analyst's entries from which a line comes."""
    adjustments = layer.body["adjustments"]
    if overrides := [o for o in adjustments["overrides"] if f"{o['figure']}_override" == line]:
        return {"overrides": overrides}
    return {
        field: adjustments[field] for field in FIELDS_OF_LINE.get(line, ()) if adjustments.get(field) not in (None, [])
    }


def _zeros(part: Part) -> Iterator[str]:
    if part["how"] == "taken_as_zero":
        yield part["name"]
    for inner in part.get("parts", ()):
        yield from _zeros(inner)


def explain(outcome: Outcome, period: str, ratio_id: str, language: Language = "en") -> Explanation:
    ratio, result, own = RATIOS[ratio_id], outcome.result(ratio_id), outcome.statement
    tracer, span = Tracer(outcome, language), None
    used: list[Input] = []
    if ratio.tree and result["source"] != "reported":
        inputs = Inputs(outcome.frame, RATIO_NEEDS[ratio_id])
        used = [tracer.input(name, inputs) for name in dict.fromkeys(names(ratio.tree))]
        span = tracer.span(inputs) if result["status"] != "missing_input" else None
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
        "formula": formula_in_words(ratio_id, language),
        "expression": ratio.formula and (f"{ratio.formula} * 100" if ratio.unit == "percent" else ratio.formula),
        "rule": ratio.source,
        "currency": own.filing["currency"],
        "scale": own.filing["scale"],
        "span": span,
        "inputs": used,
        "taken_as_zero": list(dict.fromkeys(z for i in used for term in i["terms"] for z in _zeros(term["part"]))),
    }
