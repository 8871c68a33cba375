"""Markup, numbers, document sets and refusals."""

import pytest

from peerline.readers.base import TooLargeError, UnreadableError
from peerline.readers.statements.xbrl import is_xbrl, markup, read_xbrl
from tests.statements.xbrl.invented import END, YEAR, Fact, cover, draft_of, facts, inline, instance, picked, warned

BALANCES = facts("AssetsCurrent 400, Assets 900, LiabilitiesCurrent 250")
FLOWS = facts("Revenues 700, NetIncomeLoss -30", YEAR)
REPORT = cover(EntityRegistrantName="Café Invented", TradingSymbol="CAFE") + BALANCES + FLOWS


def only(*documents):
    [draft] = read_xbrl(list(documents))
    return draft


def with_cash(text, attributes):
    return only(inline([*BALANCES, Fact("Cash", text, attributes=attributes)]))


def test_a_report_becomes_a_filing_that_names_its_concepts():
    draft = draft_of(REPORT)
    assert draft.suggested_issuer == "CAFE"
    [doubt] = draft.fields.pop("doubts")
    assert (doubt["items"], "no statement that adds up" in doubt["text"]) == (["revenue"], True)
    assert draft.fields == {
        "name": "Café Invented",
        "period_end": END,
        "months": 12,
        "quarter": 4,
        "basis": "consolidated",
        "currency": "USD",
        "origin": "XBRL report to 2024-12-31",
        "items": dict(current_assets=400, total_assets=900, current_liabilities=250, revenue=700, net_profit=-30),  # noqa: C408
        "sources": {
            "current_assets": "us-gaap:AssetsCurrent",
            "total_assets": "us-gaap:Assets",
            "current_liabilities": "us-gaap:LiabilitiesCurrent",
            "revenue": "us-gaap:Revenues",
            "net_profit": "us-gaap:NetIncomeLoss",
        },
    }


def test_the_issuer_is_the_ordinary_shares_symbol_or_else_the_identifier():
    securities = cover(member="NotesMember", TradingSymbol="AB26") + cover(member="CommonMember", TradingSymbol="AB/A")
    assert draft_of(securities + BALANCES).suggested_issuer == "AB.A"
    assert draft_of(cover(TradingSymbol="N/A") + BALANCES).suggested_issuer == "0001"


@pytest.mark.parametrize(
    ("data", "expected"),
    [
        (instance(REPORT), True),
        (inline(REPORT), True),
        (inline(FLOWS, defines=[]), True),
        (inline(REPORT).decode().encode("utf-16"), True),
        (b'<xs:schema xmlns:xbrli="http://www.xbrl.org/2003/instance"><xs:element/></xs:schema>', False),
        (b'<!-- <xbrl > --><link:linkbase xmlns:xbrli="http://www.xbrl.org/2003/instance" />', False),
        (b"<html><body>http://www.xbrl.org/2013/inlineXBRL defines &lt;ix:nonFraction&gt;</body></html>", False),
        (b"", False),
    ],
    ids=range(8),
)
def test_xbrl_is_told_by_its_content(data, expected):
    assert is_xbrl(data) is expected


@pytest.mark.parametrize(
    ("text", "attributes", "expected"),
    [
        ("1,234.5", 'format="ixt:num-dot-decimal" scale="3"', 1_234_500),
        ("1.1", 'scale="9"', 1_100_000_000),
        ("150", 'scale="-2"', 1.5),
        ("1.234,5", 'format="ixt:numcommadecimal"', 1234.5),
        ("1&nbsp;234,5", 'format="ixt:num-comma-decimal"', 1234.5),
        ("1’234.5", 'format="ixt:num-dot-decimal-apos"', 1234.5),
        ("5 dollars 7 cents", 'format="ixt:num-unit-decimal"', 5.07),
        ("—", 'format="ixt:fixed-zero" scale="6"', 0),
        ("two hundred forty-one thousand", 'format="ixt-sec:numwordsen"', 241_000),
        ("<b>1</b>2<ix:exclude>9</ix:exclude>3", "", 123),
        ("", 'xsi:nil="true"', None),
    ],
)
def test_printed_numbers(text, attributes, expected):
    draft = with_cash(text, attributes)
    assert (picked(draft, "cash"), draft.warnings) == ([expected], [])


@pytest.mark.parametrize(
    ("text", "attributes", "cause"),
    [
        ("1.234,56", 'format="ixt:num-dot-decimal"', "is not a number: '1.234,56'"),
        ("1,234", "", "is not a number"),
        ("NaN", "", "is not a number"),
        ("12", 'format="ixt:roman"', "unknown format"),
        ("12", 'scale="many"', "not a power of ten"),
        ("12", 'scale="40"', "too large"),
        ("12", 'sign="-"', "is negative"),
    ],
)
def test_a_bad_number_leaves_its_item_unknown_and_says_why(text, attributes, cause):
    draft = with_cash(text, attributes)
    assert picked(draft, "cash", "total_assets") == [None, 900]
    assert warned(draft, "us-gaap:Cash", cause)


def test_a_rounded_repeat_yields_to_the_exact_fact_and_a_contradiction_to_neither():
    rounded = Fact("Cash", 1000, attributes='decimals="-3"')
    assert picked(draft_of([rounded, Fact("Cash", 1234), rounded, *BALANCES]), "cash") == [1234]
    draft = draft_of(facts("Goodwill 70, IntangibleAssetsNetExcludingGoodwill 5, Goodwill 90") + BALANCES)
    assert picked(draft, "intangible_assets") == [None]
    assert warned(draft, "Goodwill is tagged as both 70 and 90")


def test_segments_other_currencies_and_share_counts_are_not_the_entity_s_amounts():
    others = facts("Assets 11, Cash 12", member="AsiaMember") + facts("Assets 30000", unit="THB")
    draft = draft_of(others + facts("InventoryNet 5", unit="shares") + BALANCES)
    assert picked(draft, "total_assets", "cash", "inventory") == [900, None, None]
    assert draft.fields["currency"] == "USD"


def test_consolidated_statements_go_before_separate_ones():
    separate = facts("Assets 500, Equity 200", member="SeparateMember")
    both = draft_of(separate + facts("Assets 900, Equity 300", member="ConsolidatedMember"), "ifrs")
    assert (both.fields["basis"], picked(both, "total_assets")) == ("consolidated", [900])
    alone = draft_of(separate, "ifrs")
    assert (alone.fields["basis"], picked(alone, "total_assets")) == ("separate", [500])


@pytest.mark.parametrize(
    "save",
    [
        lambda text: text.encode("utf-8-sig"),
        lambda text: text.encode("utf-16"),
        lambda text: text.replace("utf-8", "ISO-8859-1").encode("latin-1"),
        lambda text: text.replace("utf-8", "ISO-8859-1").encode(),
        lambda text: f"\r\n  {text}".encode(),
        lambda text: f"<XBRL>\n{text}\n</XBRL>".encode(),
        lambda text: text.replace("xbrli:", "").replace("xmlns:xbrli", "xmlns").encode(),
    ],
)
def test_the_way_a_file_was_saved_does_not_matter(save):
    data = save(instance(REPORT).decode())
    assert is_xbrl(data)
    assert only(data) == draft_of(REPORT)


def test_an_inline_set_is_one_report_in_any_order():
    head, part = inline(REPORT[:-2], defines=REPORT), inline(FLOWS, defines=[])
    assert only(head, part) == only(part, head) == draft_of(REPORT)
    with pytest.raises(UnreadableError, match="send all documents of an inline report"):
        read_xbrl([part])
    with pytest.raises(UnreadableError, match="more than one report"):
        read_xbrl([head, part, inline(REPORT, entity="0002")])


def test_twins_give_one_filing_and_separate_reports_one_each():
    assert only(inline(REPORT), instance(REPORT)) == draft_of(REPORT)
    drafts = read_xbrl([inline(REPORT), inline(facts("Assets 7, Cash 2"), entity="0002")])
    assert [(d.suggested_issuer, *picked(d, "total_assets")) for d in drafts] == [("CAFE", 900), ("0002", 7)]
    _, second = read_xbrl([instance(REPORT), instance(REPORT + facts("Cash 3"))])
    assert warned(second, "other figures for this statement")


def test_a_damaged_or_empty_document_does_not_cost_the_others():
    good, damaged = read_xbrl([instance(REPORT)[:-40], instance(cover(DocumentType="8-K")), instance(REPORT)])
    assert good.fields == draft_of(REPORT).fields
    assert warned(good, "passed over", "form 8-K")
    assert damaged.place == "XBRL document 1"
    assert "cut short" in damaged.errors[0]


@pytest.mark.parametrize(
    ("data", "message"),
    [
        (inline(cover(DocumentType="8-K")), r"\(form 8-K\) has no financial statements"),
        (inline(facts("NetIncomeLoss 5", YEAR)), "has no financial statements"),
        (instance(facts("Assets 9, Cash 2", member="FundMember")), "for the whole entity"),
        (instance(BALANCES, "http://example.com/gaap"), "no financial statements in ifrs-full or us-gaap"),
        (instance(facts("Assets 9, Cash 2", "31/12/2024")), "no context with readable dates"),
        (inline(REPORT)[:-30], r"line \d+: the XBRL is cut short"),
        (b'<!DOCTYPE html [<!ENTITY name "Invented">]>' + inline(REPORT), "declares XML entities"),
    ],
    ids=range(7),
)
def test_refusals_name_their_cause(data, message):
    with pytest.raises(UnreadableError, match=message):
        read_xbrl([data])


def test_a_dtd_is_never_loaded(tmp_path):
    dtd = tmp_path / "report.dtd"
    dtd.write_text("<!this is not a DTD, and would fail the parse")
    assert only(f'<!DOCTYPE html SYSTEM "{dtd.as_uri()}">'.encode() + inline(REPORT)) == draft_of(REPORT)


def test_too_many_tags_are_refused_before_parsing():
    with pytest.raises(TooLargeError, match="6,000,000 tags"):
        read_xbrl([inline(REPORT).replace(b"</body>", b"<b/>" * markup.MAX_TAGS)])
