"""One entity's facts in one report, as a filing."""

import math
import re
from collections import Counter, defaultdict
from collections.abc import Iterator
from typing import Any, NamedTuple

from peerline.catalogue.items import ITEMS
from peerline.catalogue.periods import year_to_date
from peerline.catalogue.wording import amount
from peerline.filings.drafts import Draft
from peerline.readers.statements.xbrl.assets import read_current_assets
from peerline.readers.statements.xbrl.columns import Column, Line
from peerline.readers.statements.xbrl.concepts import COVER, TAXONOMIES, Taxonomy, liability_role, says
from peerline.readers.statements.xbrl.debt import possible_liabilities, read_debt
from peerline.readers.statements.xbrl.facts import Context, Document, Fact, Period, local
from peerline.readers.statements.xbrl.income import read_flows
from peerline.readers.statements.xbrl.spans import Span, balance_sheets, earlier_spans, own_span

# Members that stand for the whole entity, where a report has no facts without them.
_WHOLE = {"ConsolidatedMember", "SuccessorMember", "ScenarioActualMember"}
_SEPARATE = {"SeparateMember"}
_LEASE_HOME = re.compile(r"(.+)StatementOfFinancialPositionExtensible(?:List|Enumeration)")
_NO_SYMBOL = re.compile(r"(?i)none|n/?a|not applicable|true|false|no .*|\W*")
_FEWEST_ITEMS = 2
_MOST_UNREAD = 60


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


def _columns(facts: list[Tagged], taxonomy: Taxonomy, whole: set[str]) -> dict[Period, Column]:
    plain = {(t.fact.concept, t.context.period) for t in facts if not t.context.dimensions}
    columns: dict[Period, Column] = defaultdict(lambda: Column(taxonomy))
    for fact, context, _ in facts:
        members = [member for _, member in context.dimensions]
        if whole == _SEPARATE and whole.isdisjoint(members):
            continue
        if whole == _SEPARATE or (fact.concept, context.period) not in plain:
            members = [member for member in members if member not in whole]
        if not isinstance(fact.value, str):
            rounding = 10.0**-fact.decimals if math.isfinite(fact.decimals) else 0
            names = ", ".join(member[:80] or "?" for member in members)
            columns[context.period].add(Line(fact.concept, fact.value, max(rounding, 0.01), names))
        elif not members:
            columns[context.period].faults[fact.concept] = fact.value
    return dict(columns)


def _unread(balances: Column, flows: Column) -> list[str]:
    used = {concept for column in (balances, flows) for figure in column.items.values() for concept in figure.concepts}
    notable = [line for line in possible_liabilities(balances) if liability_role(line.concept) != "other"]
    notable = [line for line in notable if says(line.concept, "debt_like")]
    notable += [line for line in flows.whole_lines() if says(line.concept, "notable")]
    unused = [line for line in notable if line.concept not in used and not says(line.concept, "never_notable")]
    unused.sort(key=lambda line: (-abs(line.value), line.concept))
    return [f"{line}: {amount(line.value)}" for line in unused[:_MOST_UNREAD]]


def _read(columns: dict[Period, Column], span: Span, homes: dict[str, str]) -> tuple[Column, Column]:
    taxonomy = next(iter(columns.values())).taxonomy
    balances = columns.get(Period(None, span.end)) or Column(taxonomy)
    balances.read(taxonomy.balances)
    if "current_assets" not in balances.items:
        balances.read(taxonomy.financial_balances)
    read_current_assets(balances)
    read_debt(balances, homes)
    flows = columns[span.flows] if span.flows else Column(taxonomy)
    read_flows(flows)
    return balances, flows


def _body(span: Span, balances: Column, flows: Column) -> dict[str, Any]:
    found = balances.items | flows.items
    names = [name for name in ITEMS if name in found]
    return {
        "period_end": span.end.isoformat(),
        "months": span.months,
        "items": {name: found[name].value + 0.0 for name in names},
        "sources": {name: found[name].source[:2000] for name in names},
    }


def _gist(warning: str) -> str:
    return re.sub("[0-9,.]", "", warning)


def _statement(facts: list[Tagged], amounts: list[Tagged], taxonomy: Taxonomy, whole: set[str]) -> Draft | None:
    columns = _columns(amounts, taxonomy, whole)
    weights = {period: column.weight() for period, column in columns.items()}
    if not any(weights.values()):
        return None
    homes = _lease_homes(facts)
    span, quarter = own_span(weights, _stated_quarter(_cover(facts, "quarter")))
    balances, flows = _read(columns, span, homes)
    fields = _body(span, balances, flows)
    if len(fields["items"]) < _FEWEST_ITEMS:
        return None
    place = f"XBRL report to {span.end}"
    separate = whole == _SEPARATE or _cover(facts, "consolidated") in ("false", "0")
    fields |= {"quarter": quarter, "basis": "separate" if separate else "consolidated", "origin": place}
    fields["currency"] = amounts[0].currency
    if name := _cover(facts, "name"):
        fields["name"] = name
    draft = Draft(fields, place, balances.warnings + flows.warnings, unread=_unread(balances, flows))
    if name and "\ufffd" in name:
        draft.warnings.append("name: some letters are not in the report's encoding; save it as UTF-8")
    if span.flows and span.months < year_to_date(span.months, quarter):
        draft.warnings.append(f"the report has no year to date; its flows run from {span.flows.start} to {span.end}")
    said = set(map(_gist, draft.warnings))
    for earlier in earlier_spans(weights, span):
        balances, flows = _read(columns, earlier, homes)
        if balances.items or flows.items:
            fields.setdefault("comparatives", []).append(_body(earlier, balances, flows))
            # A few opening balances are not expected to add up.
            doubts = (balances.warnings if earlier.end in balance_sheets(weights) else []) + flows.warnings
            draft.warnings += [f"at {earlier.end}, {doubt}" for doubt in doubts if _gist(doubt) not in said]
    return draft


def _draft(entity: str, facts: list[Tagged]) -> Draft | None:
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
        if draft := _statement(facts, amounts, TAXONOMIES[number], whole):
            draft.suggested_issuer = (_cover(facts, "symbol") or entity).replace("/", ".") or None
            return draft
    return None


def _tagged(report: Document) -> Iterator[Tagged]:
    for fact in report.facts:
        if context := report.contexts.get(fact.context):
            yield Tagged(fact, context, report.currencies.get(fact.unit or ""))


def drafts_of(report: Document) -> list[Draft]:
    """A filing for each entity that has financial statements in the report."""
    by_entity = defaultdict(list)
    for tagged in _tagged(report):
        by_entity[tagged.context.entity].append(tagged)
    drafts = [draft for entity, facts in by_entity.items() if (draft := _draft(entity, facts))]
    if lost := sum(1 for fact in report.facts if fact.unit and fact.context not in report.contexts):
        for draft in drafts:
            draft.warnings.append(f"{lost} facts were passed over, as the report does not define their contexts")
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
