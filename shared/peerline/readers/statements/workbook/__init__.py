"""Reads the statement workbooks that Thai listed companies file."""

import re

from peerline.catalogue.periods import month_of
from peerline.filings.drafts import Draft
from peerline.readers.base import Sheet, TooLargeError, UnreadableError
from peerline.readers.statements.reading import say
from peerline.readers.statements.vocabulary import current_vocabulary
from peerline.readers.statements.workbook.drafts import draft_of
from peerline.readers.statements.workbook.hidden import as_shown
from peerline.readers.statements.workbook.statements import CLOSING, MARKS, gather, has_line, statement_pages

__all__ = ["is_statement_workbook", "read_workbook"]

# Several times what a filed workbook has. They bound the time spent on adding up.
_MOST_LINES = 400
_MOST_AMOUNTS = 8_000
# The US SEC heads each sheet with a title and its units, such as "Balance Sheets - USD ($) $ in Thousands".
_US_TITLE = re.compile(r" - [A-Z]{3} \([^()]{1,4}\)|\([A-Z]{3} \$\)")


def is_statement_workbook(sheets: list[Sheet]) -> bool:
    """Whether a visible sheet has a statement's own lines down its side."""
    vocabulary = current_vocabulary()
    return _is_us_rendering(sheets) or any(
        has_line(page, kind, MARKS[kind] + CLOSING[kind], vocabulary)
        for sheet in sheets
        for kind, page in statement_pages([sheet], vocabulary)
    )


def _is_us_rendering(sheets: list[Sheet]) -> bool:
    corners = [str(sheet.rows[0][0])[:300] for sheet in sheets if sheet.rows and sheet.rows[0]]
    return sum(bool(_US_TITLE.search(text)) for text in corners) > 1


def read_workbook(sheets: list[Sheet]) -> list[Draft]:
    """One draft for each basis that has figures for the workbook's latest period."""
    if _is_us_rendering(sheets):
        raise UnreadableError(
            "this is the US SEC's Financial_Report workbook, which mixes statements, notes and units; "
            "send the filing's inline XBRL (.htm) or its XBRL instance from EDGAR"
        )
    vocabulary = current_vocabulary()
    doubts: list[str] = []
    pages = statement_pages(as_shown(sheets, doubts), vocabulary)
    found = gather(pages, vocabulary, doubts)
    if not found:
        raise UnreadableError("; ".join(list(dict.fromkeys(doubts))[:3]) or "the workbook's statements hold no amounts")
    sizes = [len(one.statement.lines) for one in found]
    if max(sizes) > _MOST_LINES or sum(sizes) > _MOST_AMOUNTS:
        raise TooLargeError(
            f"the statements have more than {_MOST_LINES} lines in one, or {_MOST_AMOUNTS:,} amounts in all; "
            "send the statements of one period, without working sheets"
        )
    latest = max(month_of(one.statement.end) for one in found)
    left_over = [one.statement for one in found if month_of(one.latest) != latest]
    unread = [f"the {say(one.kind)} at {one.place} is of an earlier period" for one in left_over]
    company = next((page.company for _, page in pages if page.company), None)
    drafts = []
    for basis in ("consolidated", "equity_method", "separate"):
        own = [one for one in found if one.basis == basis and month_of(one.latest) == latest]
        if any(month_of(one.statement.end) == latest for one in own):
            drafts.append(draft_of(own, company, doubts))
            drafts[-1].unread += dict.fromkeys(unread)
    return drafts
