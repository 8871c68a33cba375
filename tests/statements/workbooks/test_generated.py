"""Whatever the layout, a workbook gives the items that its lines were tagged with."""

import pytest

from peerline.readers import read
from tests.statements.workbooks.layouts import Workbook


@pytest.mark.parametrize("seed", range(60))
def test_a_generated_workbook_gives_its_items(seed):
    book = Workbook(seed)
    drafts = read(book.file)
    assert [draft.fields["basis"] for draft in drafts] == book.bases
    for draft in drafts:
        filing = draft.fields
        assert [text for text in draft.warnings if "AUDITOR_REPORT" not in text] == []
        assert (filing["period_end"], filing["months"]) == (book.end.isoformat(), book.months)
        assert (filing["currency"], filing["scale"]) == ("THB", book.scale)
        periods = [filing, *filing["comparatives"]]
        found = {one["period_end"]: {item: value for item, value in one["items"].items() if value} for one in periods}
        assert found == book.expected[filing["basis"]]
        assert all(one["sources"].keys() == one["items"].keys() for one in periods)
        assert filing["items"].keys() & {"interest_bearing_debt", "long_term_debt"}
