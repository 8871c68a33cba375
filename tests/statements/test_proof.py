"""Every format gives the same items, and a statement with one amount changed is never proved."""

import pytest

from peerline.readers import read
from tests.statements.formats import TITLES, Company

# The Thai form and XBRL differ on purpose in whether other income is revenue, and whether it recurs.
BY_CUSTOM = {"revenue", "recurring_other_income"}


def not_zero(items, apart=()):
    return {item: value for item, value in items.items() if value and item not in apart}


@pytest.mark.parametrize("form", ["inline", "linked"])
@pytest.mark.parametrize("seed", range(15))
def test_xbrl_gives_the_items_of_its_printed_lines(seed, form):
    company = Company(seed)
    [draft] = read(getattr(company, form)())
    assert not_zero(draft.fields["items"], BY_CUSTOM) == not_zero(company.expected, BY_CUSTOM)
    assert {line["adds_up"] for statement in draft.statements for line in statement["lines"]} == {True, None}


@pytest.mark.parametrize("seed", range(90))
def test_a_changed_amount_is_never_proved(seed):
    form = ("workbook", "workbook", "inline")[seed % 3]
    company = Company(seed, "th" if seed % 3 == 0 else "en")
    kind = company.random.choice(list(TITLES))
    rows = company.rows[kind]
    # What follows the profit, or the three activities, is in no sum that an item rests on.
    end = {"position": len(rows), "income": len(rows) - 3, "cash_flow": len(rows) - 3}[kind]
    line, amounts = company.random.choice([row for row in rows[:end] if row[1][0]])
    amounts[0] += company.random.choice((-1, 1)) * company.random.choice((9, 900, 90_000, 900_000))

    [draft] = read(getattr(company, form)())
    assert False in [one["adds_up"] for one in draft.statements[list(TITLES).index(kind)]["lines"]], line
    assert any("add up to" in text or "not the sum" in text for text in draft.warnings), line
    doubted = {item for doubt in draft.fields.get("doubts", ()) for item in doubt["items"]}
    doubted |= {"ebit", "financial_institution_loans"} - draft.fields["items"].keys()  # unknown with their parts
    unproved = doubted if form == "workbook" else doubted | BY_CUSTOM
    assert not_zero(draft.fields["items"], unproved) == not_zero(company.expected, unproved), line
