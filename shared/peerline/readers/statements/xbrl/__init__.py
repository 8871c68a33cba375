"""Reads XBRL instances and inline reports that use the ifrs-full or us-gaap taxonomy. See docs/statements.md."""

from collections.abc import Sequence

from peerline.filings.drafts import Draft
from peerline.readers.base import UnreadableError
from peerline.readers.statements.xbrl.facts import load, reports
from peerline.readers.statements.xbrl.linkbases import load_linkbases
from peerline.readers.statements.xbrl.markup import is_linkbase, is_xbrl
from peerline.readers.statements.xbrl.report import drafts_of, why_no_statements

__all__ = ["is_linkbase", "is_xbrl", "read_xbrl"]


def read_xbrl(documents: list[bytes], linkbases: Sequence[bytes] = ()) -> list[Draft]:
    """The filings in all the XBRL documents of one upload. A report that comes in two forms gives one filing."""
    loaded, damaged = [], []
    for number, data in enumerate(documents, 1):
        try:
            loaded.append(load(data))
        except UnreadableError as error:
            if len(documents) == 1 or type(error) is not UnreadableError:
                raise
            damaged.append(Draft({}, f"XBRL document {number}", errors=[str(error)]))
    drafts: list[Draft] = []
    passed_over = []
    links, seen = load_linkbases(linkbases), set()
    # Of a report and the instance extracted from it, the report has the tables.
    for report in sorted(reports(loaded), key=lambda report: not report.inline):
        amounts = frozenset((f.concept, report.contexts.get(f.context), f.value) for f in report.facts if f.unit)
        if amounts and amounts in seen:
            continue
        seen.add(amounts)
        found = drafts_of(report, links)
        for draft in found:
            rivals = [other for other in drafts if _statement(other) == _statement(draft)]
            if all(other.fields != draft.fields for other in rivals):
                if rivals:
                    draft.warnings.append("another report in the upload gives other figures for this statement")
                drafts.append(draft)
        if not found:
            passed_over.append(why_no_statements(report))
    if not drafts and not damaged:
        raise UnreadableError(passed_over[0] if passed_over else "there is no XBRL document")
    drafts += damaged
    drafts[0].warnings += [f"passed over: {cause}" for cause in dict.fromkeys(passed_over)]
    return drafts


def _statement(draft: Draft) -> tuple[object, ...]:
    return draft.suggested_issuer, *(draft.fields[name] for name in ("period_end", "months", "basis"))
