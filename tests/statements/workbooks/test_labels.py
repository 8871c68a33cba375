"""A user's own spellings."""

import re
from pathlib import Path

import pytest

from peerline.readers.base import UnreadableError
from tests.statements.workbooks.statements import balance_sheet, draft, has

MANUAL = (Path(__file__).parents[3] / "docs/statements.md").read_text(encoding="utf-8")


@pytest.fixture
def labels(tmp_path, monkeypatch):
    monkeypatch.setenv("PEERLINE_LABELS", str(tmp_path / "labels.toml"))
    return tmp_path / "labels.toml"


def test_the_manuals_example_settles_doubtful_lines(labels):
    sheet = balance_sheet("Factoring payables | 70\nหนี้สินทางการเงินหมุนเวียนอื่น | 300")
    labels.write_text("")
    has(draft(sheet), short_term_debt=None)
    labels.write_text(re.search(r"```toml\n(.*?)```", MANUAL, re.DOTALL)[1], encoding="utf-8-sig")
    found = draft(sheet)
    has(found, short_term_debt=70)
    assert found.warnings == []


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (None, "No such file"),
        ("[liabilities", "line 1|end of document"),
        ("[liabilites]", "liabilities"),
        ('[liabilities]\nloan = ["x"]', "loans"),
        ('[liabilities]\nloans = "x"', "must be a list"),
        ('[liabilities]\nloans = ["{a|b"]', "no partner"),
    ],
)
def test_a_bad_label_file_names_its_fault(labels, text, cause):
    if text:
        labels.write_text(text)
    with pytest.raises(UnreadableError, match=f"PEERLINE_LABELS.*({cause})"):
        draft(balance_sheet())
