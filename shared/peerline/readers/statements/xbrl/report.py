"""One entity's facts in one report, as a filing."""

import math
import re
from collections import Counter, defaultdict
from collections.abc import Iterator
from typing import NamedTuple

from peerline.catalogue.periods import year_to_date
from peerline.filings.drafts import Draft
from peerline.readers.statements.accountant import Accounts, account
from peerline.readers.statements.printed import KINDS, Kind, Line, Statement
from peerline.readers.statements.reading import SLIGHT, say
from peerline.readers.statements.vocabulary import current_vocabulary
from peerline.readers.statements.xbrl.columns import Amount, Column
from peerline.readers.statements.xbrl.concepts import COVER, TAXONOMIES, Figure, Taxonomy, says, spelt_out
from peerline.readers.statements.xbrl.facts import Context, Document, Fact, Period, local
from peerline.readers.statements.xbrl.linkbases import Linkbases
from peerline.readers.statements.xbrl.loose import loose_lines
from peerline.readers.statements.xbrl.spans import Span, balance_sheets, earlier_spans, own_span
from peerline.readers.statements.xbrl.tables import Row, face, html_tables, transcribe

# Members that stand for the whole entity, where a report has no facts without them.
_WHOLE = {"ConsolidatedMember", "SuccessorMember", "ScenarioActualMember"}
_SEPARATE = {"SeparateMember"}
_LEASE_HOME = re.compile(r"(.+)StatementOfFinancialPositionExtensible(?:List|Enumeration)")
_NO_SYMBOL = re.compile(r"(?i)none|n/?a|not applicable|true|false|no .*|\W*")
_FEWEST_ITEMS = 2


class Tagged(NamedTuple):
    fact: Fact
    context: Context
    currency: str | None


def _cover(facts: list[Tagged], field: str) -> str | None:
    """A fact of the cover page. Of one for each security, that of the ordinary shares goes first."""
    for name in COVER[field]:
        found = [t for t in facts if t.fact.unit is None and local(t.fact.concept) == name]
        found.sort(key=lambda t: (bool(t.context.dimensions), "Common" not in str(t.context.dimensions)))
        for tagged in found:
            text = re.sub("<[^>]*>", "", str(tagged.fact.value)).strip()
            if text and not (field == "symbol" and _NO_SYMBOL.fullmatch(text)):
                return text
    return None


def _stated_quarter(text: str | None) -> int | None:
    match = re.fullmatch(r"Q?([1-4])D?", (text or "").upper())
    return int(match[1]) if match else {"FY": 4, "H1": 2, "M9": 3}.get(text or "")


def _lease_homes(facts: list[Tagged]) -> dict[str, str]:
    return {
        match[1]: re.sub(r"\S*[#:]", "", str(tagged.fact.value))
        for tagged in facts
        if tagged.fact.unit is None and (match := _LEASE_HOME.fullmatch(local(tagged.fact.concept)))
    }


def _columns(facts: list[Tagged], taxonomy: Taxonomy, whole: set[str]) -> tuple[dict[Period, Column], list[Amount]]:
    """Also gives all amounts in the report's order."""
    plain = {(t.fact.concept, t.context.period) for t in facts if not t.context.dimensions}
    vocabulary, amounts = current_vocabulary(), []
    columns: dict[Period, Column] = defaultdict(lambda: Column(taxonomy, vocabulary))
    for fact, context, _ in facts:
        members = [member[:80] or "?" for _, member in context.dimensions]
        if (whole == _SEPARATE) == _SEPARATE.isdisjoint(members):
            continue
        if whole == _SEPARATE or (fact.concept, context.period) not in plain:
            members = [member for member in members if member not in whole]
        if not isinstance(fact.value, str):
            rounding = max(10.0**-fact.decimals if math.isfinite(fact.decimals) else 1, 0.01)
            amounts.append(Amount(fact.concept, fact.value, rounding, context.period, tuple(members), fact))
            columns[context.period].add(amounts[-1])
        elif not members:
            columns[context.period].faults[fact.concept] = fact.value
    return dict(columns), amounts


def _left_out(column: Column, name: str, figures: dict[str, Figure]) -> str | None:
    """A concept that shows a figure to be only a part of its item."""
    value, source = figures[name]
    if name == "revenue" and (other := figures.get("kinds_of_revenue")) and (other.value or 0) > (value or 0):
        return other.source
    for concept, one in column.whole.items() if name == "capex" else ():
        is_large = abs(one.value) > SLIGHT * abs(value or 0) and concept not in source.split()
        if is_large and says(concept, "bought") and column.vocabulary.meaning("cash_flow", spelt_out(concept)) == name:
            return concept
    return None


def _period(span: Span, columns: dict[Period, Column], faces: dict[Kind, list[Row]], homes: dict[str, str]) -> Accounts:
    accounts = Accounts(span.end, span.months, [])
    for period in (Period(None, span.end), span.flows):
        if not period or not (column := columns.get(period)):
            continue
        values = {concept: one.value for concept, one in column.whole.items()} | dict.fromkeys(column.faults)
        figures = column.taxonomy.figures(values)
        for name, (value, source) in figures.items():
            if value is not None and (more := _left_out(column, name, figures)):
                accounts.faults[name] = say("not_in_concepts", concept=more, source=source)
                continue
            if value is not None:
                home = homes.get(local(source)) or homes.get(
                    local(source).removesuffix("Current").removesuffix("Noncurrent"), ""
                )
                accounts.notes[name] = Line("", value, source, column.vocabulary, [source], heading=home)
            else:
                faults = (f"{concept} {fault}" for concept, fault in column.faults.items() if concept in source.split())
                accounts.faults[name] = say("bad_fact", fault=next(faults, source))
        for kind in KINDS:
            if (kind == "position") == (period.start is None):
                lines, rounding = transcribe(faces[kind], period, columns)
                is_laid_out = bool(lines)
                if not lines:
                    beside = [
                        other
                        for key, other in columns.items()
                        if key != period and other.weight() * 2 > column.weight()
                    ]
                    lines, rounding = loose_lines(column, beside, kind, accounts.notes)
                if lines:
                    months = 0 if kind == "position" else span.months
                    statement = Statement(kind, span.end, months, "XBRL", lines, rounding, laid_out=is_laid_out)
                    accounts.statements.append(statement)
    return accounts


def _statement(
    facts: list[Tagged], tagged: list[Tagged], taxonomy: Taxonomy, whole: set[str], links: Linkbases
) -> Draft | None:
    columns, amounts = _columns(tagged, taxonomy, whole)
    weights = {period: column.weight() for period, column in columns.items()}
    if not any(weights.values()):
        return None
    span, quarter = own_span(weights, _stated_quarter(_cover(facts, "quarter")))
    faces: dict[Kind, list[Row]] = {kind: [] for kind in KINDS}
    for tables in (html_tables(amounts), links.tables(amounts)):
        for kind in KINDS:
            if period := Period(None, span.end) if kind == "position" else span.flows:
                faces[kind] = faces[kind] or face(tables, kind, period)
    place = f"XBRL report to {span.end}"
    separate = whole == _SEPARATE or _cover(facts, "consolidated") in ("false", "0")
    fields = {"quarter": quarter, "basis": "separate" if separate else "consolidated", "origin": place}
    draft, homes = Draft(fields | {"currency": tagged[0].currency}, place), _lease_homes(facts)
    own, *earlier = (_period(one, columns, faces, homes) for one in (span, *earlier_spans(weights, span)))
    for accounts in earlier:
        # A few opening balances are no balance sheet.
        if accounts.end not in balance_sheets(weights):
            accounts.statements = [one for one in accounts.statements if one.kind != "position"]
    account(draft, own, earlier)
    if len(draft.fields["items"]) < _FEWEST_ITEMS:
        return None
    if name := _cover(facts, "name"):
        draft.fields["name"] = name
        if "\ufffd" in name:
            draft.warnings.append("name: some letters are not in the report's encoding; save it as UTF-8")
    if span.flows and span.months < year_to_date(span.months, quarter):
        draft.warnings.append(say("no_year_to_date", start=span.flows.start, end=span.end))
    return draft


def _draft(entity: str, facts: list[Tagged], links: Linkbases) -> Draft | None:
    # A translation for the reader's convenience has fewer facts than the statements.
    counts = Counter(
        (number, tagged.currency)
        for number, taxonomy in enumerate(TAXONOMIES)
        for tagged in facts
        if tagged.currency and tagged.fact.concept in taxonomy.concepts
    )
    if not counts:
        return None
    [((number, currency), _)] = counts.most_common(1)
    amounts = [tagged for tagged in facts if tagged.currency == currency]
    for whole in (_WHOLE, _SEPARATE):
        if draft := _statement(facts, amounts, TAXONOMIES[number], whole, links):
            draft.suggested_issuer = (_cover(facts, "symbol") or entity).replace("/", ".") or None
            return draft
    return None


def _tagged(report: Document) -> Iterator[Tagged]:
    for fact in report.facts:
        if context := report.contexts.get(fact.context):
            yield Tagged(fact, context, report.currencies.get(fact.unit or ""))


def drafts_of(report: Document, links: Linkbases) -> list[Draft]:
    """A filing for each entity that has financial statements in the report."""
    by_entity = defaultdict(list)
    for tagged in _tagged(report):
        by_entity[tagged.context.entity].append(tagged)
    drafts = [draft for entity, facts in by_entity.items() if (draft := _draft(entity, facts, links))]
    if lost := sum(1 for fact in report.facts if fact.unit and fact.context not in report.contexts):
        for draft in drafts:
            draft.doubt(say("lost_facts", count=lost))
    return drafts


def why_no_statements(report: Document) -> str:
    if report.undefined():
        return "the XBRL uses contexts that it does not define; send all documents of an inline report in one ZIP"
    if report.contexts and not any(report.contexts.values()):
        return "the XBRL has no context with readable dates, such as 2025-09-30"
    facts = list(_tagged(report))
    form = _cover(facts, "form")
    what = f"the XBRL report (form {form[:20]})" if form else "the XBRL report"
    prefixes = Counter(tagged.fact.concept.partition(":")[0] for tagged in facts if tagged.currency)
    if prefixes and prefixes.keys().isdisjoint(taxonomy.prefix for taxonomy in TAXONOMIES):
        found = ", ".join(prefix for prefix, _ in prefixes.most_common(3))
        return f"{what} has no financial statements in ifrs-full or us-gaap; its amounts use {found}"
    return f"{what} has no financial statements for the whole entity; send an annual or interim report"
