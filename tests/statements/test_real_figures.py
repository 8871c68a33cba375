"""Real reports against model-labelled figures: as filed, and by their labels alone."""

import json
from collections import Counter

import pytest

from peerline.catalogue.items import ITEMS
from peerline.readers import read
from peerline.readers.base import UnreadableError
from peerline.readers.statements.xbrl.columns import Column
from tests.real_data import real

DEBTS = "short_term_debt+current_long_term_debt+current_lease_liabilities+long_term_debt+noncurrent_lease_liabilities"


def added(items, names):
    if names == "interest_bearing_debt" and names not in items:
        names = DEBTS
    values = [items.get(name, 0 if ITEMS[name].zero_when_absent else None) for name in names.split("+")]
    return None if None in values else sum(values)


def outcomes(path, only=""):
    """How many figures are right and unknown, and each that is wrong."""
    found = Counter()
    for case in json.loads(path.read_text()):
        if not case["files"][0].endswith(only):
            continue
        filing = read((path.parent / case["files"][0]).read_bytes())[0].fields
        for want in case["items"]:
            assert (filing["period_end"], filing["months"]) == (want["period_end"], want["months"])
            got = added(filing["items"], want["item"])
            allowed = want["value"] if isinstance(want["value"], list) else [want["value"]]
            if got is None:
                found["right" if want.get("or_unknown") else "unknown"] += 1
            elif got * filing.get("scale", 1) in [pytest.approx(one, want.get("tolerance", 1e-4)) for one in allowed]:
                found["right"] += 1
            else:
                found[f"{case['id']}: {want['item']} is {got}, not {allowed}"] += 1
    return found


@pytest.mark.parametrize(("cases", "count"), [("data/expected.json", 404), ("data/transcribed/cases.json", 284)])
def test_every_figure_is_read(cases, count):
    assert outcomes(real(cases)) == {"right": count}


def test_reports_read_by_their_labels_alone_give_no_wrong_figure(monkeypatch):
    with_concept = Column.line

    def without_concept(column, one, label, row):
        line = with_concept(column, one, label, row)
        if label:
            line.wordings, line.standard = [label], False
        return line

    monkeypatch.setattr(Column, "line", without_concept)
    found = outcomes(real("data/expected.json"), (".htm", ".html", "20221231.zip", "20240930.zip", "20091231.zip"))
    assert found.keys() <= {"right", "unknown"}
    assert found["right"] >= 0.98 * found.total(), found


@pytest.mark.parametrize("name", ["INTC_2023Q2", "AEIS_FY2022"])
def test_the_us_secs_rendering_is_refused_by_name(name):
    with pytest.raises(UnreadableError, match=r"US SEC's Financial_Report.*XBRL"):
        read(real(f"data/workbooks/{name}_Financial_Report.xlsx").read_bytes())
