"""Short invented statements, typed as text, and what is read from them."""

from peerline.readers import read
from tests.statements.workbooks.files import typed, xlsx


def drafts(*sheets):
    return read(xlsx(*(typed(text, f"S{number}") for number, text in enumerate(sheets, 1))))


def draft(*sheets):
    """The one filing, without warnings that a statement is absent."""
    [found] = drafts(*sheets)
    found.warnings = [text for text in found.warnings if " was found for the " not in text]
    return found


def add(lines):
    amounts = (line.rpartition("|")[2] for line in lines.splitlines() if "|" in line)
    return sum(map(float, amounts))


def balance_sheet(current="", noncurrent="", assets="Cash | 10000", slip=0):
    """Its totals are right, but for `slip` in current liabilities. `current` starts at row 10."""
    due, later, owned = add(current) + 1000, add(noncurrent) + 1000, add(assets)
    return f"""
Statement of financial position
As at 31 December 2024
(Unit: Baht) | 2024
Current assets
{assets}
Total current assets | {owned}
Total assets | {owned}
Current liabilities
Trade payables | 1000
{current}
Total current liabilities | {due + slip}
Non-current liabilities
{noncurrent}
Employee benefit obligations | 1000
Total non-current liabilities | {later}
Total liabilities | {due + later + slip}
Total equity | {owned - due - later - slip}
"""


def flows(title, lines):
    return f"{title}\nFor the year ended 31 December 2024\n(Unit: Baht) | 2024\n{lines.strip()}"


def income(lines):
    return flows("Income statement", lines)


def cash_flows(lines):
    return flows("Statement of cash flows", lines)


def has(found, **items):
    """Asserts each item's amount. None is unknown."""
    assert {item: found.fields["items"].get(item) for item in items} == items
