"""Real reports against model-labelled figures: as filed, and by their labels alone."""

import json
from collections import Counter

import pytest

from peerline.readers import read
from peerline.readers.base import UnreadableError
from peerline.readers.statements.xbrl import report
from peerline.readers.statements.xbrl.columns import Column
from tests.real_data import real
from tests.statements.figures import outcome


def outcomes(path, only=""):
    """How many figures are right and unknown, and each that is wrong."""
    found = Counter()
    for case in json.loads(path.read_text()):
        if case["files"][0].endswith(only):
            drafts = read((path.parent / case["files"][0]).read_bytes())
            found.update(outcome(drafts, want) for want in case["items"])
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


def test_reports_read_as_loose_facts_give_nearly_every_figure(monkeypatch):
    monkeypatch.setattr(report, "face", lambda *_: [])
    found = outcomes(real("data/expected.json"))
    # One issuer tags a part of its depreciation with the concept for the whole.
    assert [text.split()[0] for text in found.keys() - {"right", "unknown"}] == ["depreciation_amortization"]
    assert found["right"] >= 0.98 * found.total(), found


@pytest.mark.parametrize("name", ["INTC_2023Q2", "AEIS_FY2022"])
def test_the_us_secs_rendering_is_refused_by_name(name):
    with pytest.raises(UnreadableError, match=r"US SEC.*XBRL"):
        read(real(f"data/workbooks/{name}_Financial_Report.xlsx").read_bytes())
