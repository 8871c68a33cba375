"""What a reader is told beside the values. The figures are invented, but for one real workbook."""

import json
import re

import pytest

from peerline import calculate
from peerline.filings.receipts import apply_defaults
from peerline.readers import read
from tests.invented import COMPANY, HYBRID, comparative, filing, outcome, quarter, ratios, supplement, without
from tests.real_data import real


def flags(*filings, period="latest", language="en"):
    found = calculate(filings).ratios("ACME", period, language=language)["flags"]
    return {flag["code"]: flag["text"] for flag in found}


def doubted(*filings):
    return {ratio for ratio, result in ratios(*filings).items() if result["doubts"]}


def doubt(*items):
    return [{"text": "A line is unclear", "text_th": "มีรายการที่ไม่ชัดเจน", "items": list(items)}]


def gearing(**terms):
    items = {"total_liabilities": 180, "total_equity": 100}
    return filing(items=items, covenants=[{"name": "D/E", "formula": "sec.debt_to_equity", **terms}])


def insurer(change):
    return filing(group="life_insurance", sector="INSUR", items={}, reported={"sec.capital_change": change})


CASES = {
    "negative_equity": (
        [filing(items={"total_equity": -2500.5}, scale=1000)],
        "Total equity is negative: -2.5 million THB.",
    ),
    "one_off_gains": (
        [filing(items=COMPANY | {"profit_before_tax": 400})],
        "EBIT over 12 months is 440 THB as filed, but 230 THB by TRIS Rating's measure. The 210 THB between them",
    ),
    "covenant_breached": (
        [gearing(max=1.799, waived_until="2025-06-30")],
        "Covenant breached: D/E is 1.800, and must be at most 1.799 (waived until 2025-06-30).",
    ),
    "covenant_near": (
        [gearing(min=1.7, max=3)],
        "Within 10% of a covenant's limit: D/E is 1.80, and must be at least 1.7.",
    ),
    "covenants_not_stated": (
        [gearing(max=9), filing("2025-03-31", 3)],
        "Q4 2024 had covenants that this period does not state, so they are not tested: D/E.",
    ),
    "figures_dropped": (
        [filing(items=COMPANY | {"ebit": 250}), filing(items=without("capex"))],
        "A correction left out figures that an earlier version had: Capital expenditure.",
    ),
    "doubtful_figures": ([filing(doubts=doubt("cash"))], "Some figures are in doubt: A line is unclear."),
    "outside_range": ([insurer(-10.5)], "Change in capital is -10.5%, outside the OIC's range of -10% to 50%."),
}


@pytest.mark.parametrize("code", CASES)
def test_each_flag_gives_its_figures_in_both_languages(code):
    filings, start = CASES[code]
    english, thai = flags(*filings), flags(*filings, language="th")
    assert list(english) == list(thai) == [code]
    assert english[code].startswith(start)
    assert not re.search("[a-z]{2}", thai[code])


@pytest.mark.parametrize(
    "filings",
    [
        [filing()],
        [filing(items={"total_equity": 0})],
        [filing(items=COMPANY | {"ebit": 230 / 0.75})],
        [filing(items=COMPANY | {"cost_of_sales": 830, "ebit": 20})],  # all of its EBIT, but just 2% of revenue
        [filing(items=COMPANY | {"ebit": 999}, special_purpose=True)],
        [gearing(max=2)],
        [gearing(max=9, until="2030-01-01"), filing("2025-03-31", 3)],
        [gearing(max=9), filing("2025-03-31", 3, no_covenants=True)],
        [filing(), filing(items=without("capex")), supplement(items={"capex": 70})],
        [insurer(-10)],
    ],
)
def test_no_flag_on_a_threshold_or_once_its_cause_is_gone(filings):
    assert flags(*filings) == {}


def test_a_gain_in_one_quarter_is_flagged_for_the_year_to_date():
    gain = quarter("2024Q1", COMPANY | {"profit_before_tax": 900})
    assert "over 6 months is 1,190 THB" in flags(gain, quarter("2024Q2", COMPANY))["one_off_gains"]


def test_a_real_contractors_one_off_gains_are_flagged():
    path = real("data/workbooks/ITD_FY2025.XLSX")
    drafts = read(path.read_bytes())
    apply_defaults(drafts, "ITD", "general", "CONS")
    found = calculate(draft.fields for draft in drafts).ratios("ITD", "2025")
    (text,) = [flag["text"] for flag in found["flags"] if flag["code"] == "one_off_gains"]
    assert "4,538.45 million THB as filed" in text  # as SET publishes it
    assert found["ratios"]["sec.icr"]["value"] > 5 > -2 > found["ratios"]["tris.ebitda_interest_coverage"]["value"]
    assert found["ratios"]["sec.current_ratio"]["previous"] is not None


def test_a_doubt_shows_on_exactly_the_ratios_that_rest_on_its_item():
    assert doubted(filing(doubts=doubt("capex"))) == {"tris.focf_to_debt", "tris.dcf_to_debt"}
    assert doubted(filing(items=without("capex"), doubts=doubt("capex"))) == {"tris.focf_to_debt", "tris.dcf_to_debt"}
    assert doubted(filing(doubts=doubt())) == ratios(filing()).keys()


def test_a_stated_total_does_not_rest_on_its_parts():
    assert "sec.ibd_to_equity" in doubted(filing(doubts=doubt("long_term_debt")))
    stated = filing(items=COMPANY | {"interest_bearing_debt": 600}, doubts=doubt("long_term_debt"))
    assert doubted(stated) == {"textbook.capitalization_ratio"}


def test_a_doubt_ends_when_a_supplement_gives_the_figure():
    sent = filing(doubts=doubt("capex")), supplement(items={"capex": 75})
    assert (doubted(*sent), flags(*sent)) == (set(), {})


def test_a_doubt_reaches_covenants_and_explanations_in_thai():
    listed = [{"name": name, "formula": name, "min": 0} for name in ("focf", "tris.dcf_to_debt", "cash")]
    results = calculate([filing(doubts=doubt("capex"), covenants=listed)])
    covenants = results.ratios("ACME", "2024", language="th")["covenants"]
    assert [covenant["doubts"] for covenant in covenants] == [["มีรายการที่ไม่ชัดเจน"]] * 2 + [[]]
    assert results.explain("ACME", "2024", "tris.focf_to_debt", "th")["doubts"] == ["มีรายการที่ไม่ชัดเจน"]


def test_last_years_doubt_shows_where_an_average_uses_it():
    sent = filing("2023-12-31", doubts=doubt("inventory")), filing()
    assert doubted(*sent) == {"textbook.inventory_turnover", "textbook.inventory_days"}
    assert ratios(*sent)["textbook.inventory_days"]["doubts"] == ["In the 12 months to 2023-12-31: A line is unclear"]
    assert flags(*sent) == {}


def test_a_balance_sheet_that_does_not_balance_is_a_doubt_even_when_sent_in_parts():
    sent = filing(items=without("total_equity")), supplement(items={"total_equity": 800})
    assert {"sec.debt_to_equity", "sec.roa"} <= doubted(*sent)
    assert {"sec.current_ratio", "sec.icr"}.isdisjoint(doubted(*sent))
    assert "does not balance" in flags(*sent)["doubtful_figures"]


def test_a_slip_of_scale_is_flagged_where_it_is_and_follows_its_figures():
    years = [filing("2022-12-31"), filing("2023-12-31", scale=1000), filing()]
    assert "1,000 times larger" in flags(*years, period="2023")["doubtful_figures"]
    assert flags(*years) == {}
    assert ("sec.roa" in doubted(*years), "sec.debt_to_equity" in doubted(*years)) == (True, False)


def test_last_years_value_comes_from_its_filing_or_else_from_comparatives():
    printed = comparative(
        "2023-12-31", 12, {"total_liabilities": 900, "total_equity": 900, "net_profit": 9, "revenue": 10}
    )
    own = filing(comparatives=[printed], reported={"sec.current_ratio": 1.6})
    found = ratios(filing("2023-12-31", items={"total_liabilities": 300, "total_equity": 100}), own)
    seen = {ratio: (result["previous"], result["change"]) for ratio, result in found.items()}
    assert seen["sec.debt_to_equity"] == (3, "better")
    assert seen["tris.net_margin"] == (90, "worse")
    assert seen["sec.current_ratio"] == (None, None)
    unchanged = ratios(filing("2023-12-31", scale=3), filing())
    assert (unchanged["sec.icr"]["change"], unchanged["tris.days_payables"]["change"]) == ("same", None)


def test_a_year_looks_back_to_last_years_end_wherever_that_was():
    results = calculate([filing("2023-06-30", items=COMPANY | {"current_assets": 500}), filing()])
    previous = [
        results.ratios("ACME", period)["ratios"]["sec.current_ratio"]["previous"] for period in ("2024", "2024Q4")
    ]
    assert previous == [2, None]


def test_a_loss_over_negative_equity_is_neither_better_nor_worse():
    def sent(issuer, equity, end="2024-12-31"):
        return filing(end, issuer=issuer, group="asset_management", items={"ebit": -50, "total_equity": equity})

    results = calculate([sent("ACME", -100), sent("ACME", 10, "2023-12-31"), sent("B", 100)])
    found = results.ratios("ACME", "2024")["ratios"]["sec.roe"]
    assert (found["status"], found["notes"], found["previous"]) == ("ok", ["negative_denominator"], -500)
    assert (found["standing"]["band"], found["standing"]["reading"], found["change"]) == ("P90+", None, None)


@pytest.mark.parametrize(
    ("items", "adjustments", "debt", "equity", "notes"),
    [
        ({"employee_benefit_obligations": 30}, {}, 530, 900, []),
        ({"employee_benefit_obligations": 30}, {"pensions": {"obligation": 30, "funded": 20}}, 510, 900, []),
        ({"perpetual_debentures": 120}, {}, 560, 840, ["assumed_equity_content"]),
        ({"perpetual_debentures": 120}, {"guarantees": 5}, 565, 840, ["assumed_equity_content"]),
        ({"perpetual_debentures": 600}, {}, 1000, 400, ["assumed_equity_content"]),  # capped at (900 − 600) / 3
        ({"perpetual_debentures": 120}, {"hybrids": [HYBRID | {"equity_content": "minimal"}]}, 620, 780, []),
    ],
)
def test_benefits_and_perpetuals_are_debt_unless_an_analyst_says_more(items, adjustments, debt, equity, notes):
    sent = filing(items=COMPANY | items, adjustments=adjustments)
    assert outcome("tris.debt_to_capitalization", sent) == (pytest.approx(100 * debt / (debt + equity)), "ok", notes)
    assert outcome("sec.ibd_to_equity", sent) == (600 / 900, "ok", [])
    figures = calculate([sent]).bridge("ACME", "2024")["figures"]
    assert (figures["debt"]["value"], figures["equity"]["value"]) == (debt, equity)


def test_no_control_character_reaches_a_result():
    text = "Acme\x1bc\x9b\u202e"
    covenant = {"name": text, "bond": text, "formula": "cash\x1c+\x85inventory", "max": 0}
    sent = filing(name=text, covenants=[covenant], doubts=[{"text": text}], sources={"cash": text}, origin=text)
    override = {"figure": "debt", "amount": 1, "reason": text}
    results = calculate(
        [sent, supplement(reason=text, adjustments={"overrides": [override], "hybrids": [HYBRID | {"name": text}]})]
    )
    told = (
        results.ratios("ACME", "2024"),
        results.explain("ACME", "2024", "tris.ffo_to_debt"),
        results.bridge("ACME", "2024"),
    )
    assert told[0]["name"] == "Acme\\x1bc\\x9b\\u202e"
    assert not re.search(r"(?<!\\)\\u(00[0189]|202e)", json.dumps(told))
