"""Writes ratios.md from the catalogue. Run it after changing a ratio or a figure: python docs/generate_ratios.py"""

from collections.abc import Iterable, Sequence
from pathlib import Path

from peerline.catalogue import FIGURES, RATIOS, is_required, ratios_for
from peerline.catalogue.ratio import Ratio
from peerline.catalogue.sectors import GROUPS

PAGE = Path(__file__).with_name("ratios.md")

_INTRODUCTION = """\
<!-- Generated from the catalogue by `python docs/generate_ratios.py`. Do not edit. -->

# Ratios

Formulas name the [items of a filing](filings.md#items) and the [figures](#figures) below. `average(x)` is the mean of
the closing balance and the one twelve months before, and `prior(x)` is the same span a year earlier. A ratio in % is
its formula × 100. Flows cover the year to date, or twelve months if the formula also has a balance; see
[the period rules](method.md#periods)."""

_METHODS = {"sec": "Thai SEC", "tris": "TRIS Rating", "textbook": "Textbook"}


def _table(header: Sequence[str], rows: Iterable[Sequence[str]]) -> str:
    return "\n".join(f"| {' | '.join(row)} |" for row in (header, ["---"] * len(header), *rows))


def _row(ratio: Ratio, common_source: str) -> list[str]:
    clause = ratio.source.removeprefix(common_source).removeprefix(", ")
    return [
        f"`{ratio.id}`",
        f"{ratio.en}<br>{ratio.th}",
        f"`{ratio.formula}`" if ratio.formula else "reported by the issuer",
        "%" if ratio.unit == "percent" else ratio.unit,
        "from {:g} to {:g}".format(*ratio.good_range) if ratio.good_range else ratio.direction or "neither",
        *([f"{ratio.family}{', core' * ratio.core}"] if ratio.family else [clause] if clause else []),
    ]


def _method(method: str) -> str:
    ratios = [ratio for ratio in RATIOS.values() if ratio.method == method]
    parts = zip(*(ratio.source.split(", ") for ratio in ratios), strict=False)
    source = ", ".join(part[0] for part in parts if len(set(part)) == 1)
    rows = [_row(ratio, source) for ratio in ratios]
    header = ["Id", "Name", "Formula", "Unit", "Better", "Family" if ratios[0].family else "Clause"][: len(rows[0])]
    return f"## {_METHODS[method]}\n\nSource: {source}.\n\n{_table(header, rows)}"


def _groups() -> str:
    rows = []
    for group, (en, th) in GROUPS.items():
        ids = [ratio for ratio in ratios_for(group) if ratio.startswith("sec.")]
        cells = [
            ", ".join(f"`{ratio}`" for ratio in ids if is_required(ratio, group, "") == required)
            for required in (True, False)
        ]
        rows.append([f"`{group}`", f"{en}<br>{th}", *cells])
    return (
        f"## Which issuer gets which\n\n{_table(['Group', 'Name', 'Required', 'Extra'], rows)}\n\n"
        "`sec.quick_ratio` is required in sector `PROP`. A `general` issuer also gets every `textbook.` ratio and,\n"
        "unless it is `special_purpose`, every `tris.` ratio."
    )


def _figures() -> str:
    worked_out = [f for f in FIGURES.values() if f.formula and f.role != "adjustment"]
    lines = [f for f in FIGURES.values() if f.role == "adjustment" and not f.name.endswith("_override")]
    return "\n\n".join(
        [
            "## Figures",
            "Each is worked out for one statement. Where a figure is also an item, the stated item wins.\n"
            "A covenant may name any of them.",
            _table(
                ["Figure", "Name", "Formula"],
                ([f"`{f.name}`", f"{f.en}<br>{f.th}", f"`{f.formula}`"] for f in worked_out),
            ),
            "### Adjustment lines",
            "These come from a filing's [adjustments](filings.md#adjustments), and show in explanations.\n"
            "Each `_override` line is the sum of the analyst's overrides of that figure.",
            _table(
                ["Line", "Name", "With no adjustment"],
                (
                    [f"`{f.name}`", f"{f.en}<br>{f.th}", f"`{f.formula}`" if f.formula else f"{f.default:g}"]
                    for f in lines
                ),
            ),
        ]
    )


def page() -> str:
    return "\n\n".join([_INTRODUCTION, _groups(), *map(_method, _METHODS), _figures()]) + "\n"


if __name__ == "__main__":
    PAGE.write_text(page(), encoding="utf-8")
