import io
import tempfile

from python_calamine import CalamineWorkbook

from peerline import calculate
from peerline.reports.export.formats import screen_file, screen_question
from peerline.reports.parameters import NOW
from peerline.reports.screen.question import ScreenQuestion
from tests.harness.filings import geared


def test_a_workbook_too_large_for_memory_is_whole_and_leaves_no_files(tmp_path, monkeypatch):
    monkeypatch.setattr(tempfile, "tempdir", str(tmp_path))
    results = calculate(geared(f"I{number:04}", number, name="<r><t>=ไทย</t></r>") for number in range(1, 1101))
    found = results.screen(column=["sec.debt_to_equity"])
    content = screen_file(screen_question(ScreenQuestion.of(), NOW), "", found, "xlsx", "en")
    rows = CalamineWorkbook.from_filelike(io.BytesIO(content)).get_sheet_by_index(0).to_python()
    assert [(row[1], row[6]) for row in rows[-1100:]] == [("<r><t>=ไทย</t></r>", number) for number in range(1, 1101)]
    assert not list(tmp_path.iterdir())
