"""An explanation and a TRIS bridge, on a terminal."""

import orjson
from rich.tree import Tree

from peerline.catalogue.wording import Language, amount
from peerline.engine.phrases import phrase
from peerline.engine.result_types import Bridge, Explanation, Part, Term
from peerline_cli.terminal.tables import numbers, shown, table
from peerline_cli.terminal.text import console, plain

_SIGNS = {1: "+", -1: "−", 0.5: "½"}
_WORDS = {
    "unknown": ("unknown", "ไม่ทราบค่า"),
    "taken_as_zero": ("not stated, taken as zero", "ไม่ได้ระบุ ถือเป็นศูนย์"),
    "filing": ("filing", "แบบรายงาน"),
    "comparative": ("comparative in filing", "ตัวเลขเปรียบเทียบในแบบรายงาน"),
    "formula": ("Formula", "สูตร"),
    "flows": ("Flows", "ช่วงเวลา"),
    "amounts": ("Amounts in", "หน่วย"),
    "source": ("Source", "ที่มา"),
}


def _word(key: str, language: Language) -> str:
    return _WORDS[key][language == "th"]


def _unit(currency: str, scale: float) -> str:
    return currency if scale == 1 else f"{currency} × {amount(scale)}"


def _amount(value: float | None, language: Language) -> str:
    return _word("unknown", language) if value is None else amount(value)


def _origin(part: Part, language: Language) -> str:
    if part["how"] == "taken_as_zero":
        return _word("taken_as_zero", language)
    said = [orjson.dumps(part["adjustments"]).decode()] if "adjustments" in part else []
    if "filing_id" in part:
        said.append(f"{_word('comparative' if part.get('comparative') else 'filing', language)} {part['filing_id']}")
    return ", ".join(said + ([part["place"]] if "place" in part else [])) or part.get("expression", "")


def _add(tree: Tree, heading: str, part: Part, language: Language) -> None:
    branch = tree.add(plain(f"{heading}: {_amount(part['value'], language)}  ") + plain(_origin(part, language), "dim"))
    for inner in part.get("parts", ()):
        _add(branch, inner["label"], inner, language)


def _heading(term: Term, several: bool, language: Language) -> str:
    span = phrase("span", language, term["months"], term["period_end"])
    return f"{_SIGNS.get(term['weight'], term['weight'])} {span}" if several else span


def print_explanation(found: Explanation, language: Language) -> None:
    out, unit = console(), {"times": "", "percent": "%", "days": " days"}[found["unit"]]
    value = shown(found["value"]) + (unit if found["value"] is not None else "")
    out.print(plain(f"{found['issuer']} {found['period']}, {found['name']}: {value} ({found['status']})", "bold"))
    for remark in found["remarks"]:
        out.print(plain(remark, "yellow"))
    out.print(f"{_word('formula', language)}: {found['formula']}")
    if found["span"]:
        out.print(f"{_word('flows', language)}: {found['span']['assembly']}")
    out.print(f"{_word('amounts', language)} {_unit(found['currency'], found['scale'])}\n")
    for used in found["inputs"]:
        tree = Tree(plain(f"{used['label']}: {_amount(used['value'], language)}", "bold"))
        for term in used["terms"]:
            _add(tree, _heading(term, len(used["terms"]) > 1, language), term["part"], language)
        out.print(tree, "")
    out.print(f"{_word('source', language)}: {found['rule']}")


def print_bridge(found: Bridge, language: Language) -> None:
    out, unit = console(), _unit(found["currency"], found["scale"])
    out.print(
        plain(f"{found['issuer']} {found['period']}, {found['months']} months, filing {found['filing_id']}"), "\n"
    )
    for figure in found["figures"].values():
        rows = table(figure["label"], "", numbers(unit))
        for line in figure["lines"]:
            rows.add_row(plain("; ".join([line["label"], *line.get("reasons", ())])), _amount(line["amount"], language))
        rows.add_row(f"= {figure['label']}", _amount(figure["value"], language), style="bold")
        out.print(rows)
        if figure["missing"]:
            out.print(phrase("missing_input", language, ", ".join(figure["missing"])), "\n")
