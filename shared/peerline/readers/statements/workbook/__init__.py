"""Reads the statement workbooks that Thai listed companies file."""

from peerline.catalogue.periods import month_of
from peerline.filings.drafts import Draft
from peerline.readers.base import Sheet, UnreadableError
from peerline.readers.statements.workbook.drafts import draft_of
from peerline.readers.statements.workbook.hidden import as_shown
from peerline.readers.statements.workbook.labels import current_labels
from peerline.readers.statements.workbook.statements import KINDS, gather, has_line, statement_pages

__all__ = ["is_statement_workbook", "read_workbook"]


def is_statement_workbook(sheets: list[Sheet]) -> bool:
    """Whether a visible sheet has a statement's own lines down its side."""
    labels = current_labels()
    return any(
        has_line(page, name, kind.marks + kind.closing, labels)
        for sheet in sheets
        for page in statement_pages([sheet], labels)
        for name, kind in KINDS.items()
        if name == page.kind
    )


def read_workbook(sheets: list[Sheet]) -> list[Draft]:
    """One draft for each basis that has figures for the workbook's latest period."""
    labels = current_labels()
    warnings: list[str] = []
    pages = statement_pages(as_shown(sheets, warnings), labels)
    statements = gather(pages, labels, warnings)
    warnings = list(dict.fromkeys(warnings))
    if not statements:
        raise UnreadableError("; ".join(warnings[:3]) or "the workbook's statements hold no amounts")
    latest = max(month_of(one.end) for one in statements)
    left_over = [one for one in statements if month_of(one.latest) != latest]
    unread = [f"the {KINDS[one.kind].name} at {one.place} is of an earlier period" for one in left_over]
    company = next((page.company for page in pages if page.company), None)
    drafts = []
    for basis in ("consolidated", "equity_method", "separate"):
        own = [one for one in statements if one.basis == basis and month_of(one.latest) == latest]
        if any(month_of(one.end) == latest for one in own):
            drafts.append(draft_of(own, company, labels))
            drafts[-1].warnings[:0] = warnings
            drafts[-1].unread += dict.fromkeys(unread)
    return drafts
