"""Real reports against their own facts, which are picked out here by a second, much simpler reader."""

import io
import re
import tomllib
import zipfile
from functools import cache
from pathlib import Path

import pytest

import peerline
from peerline.readers.dispatch import read
from peerline.readers.statements.xbrl import read_xbrl
from tests.real_data import real

REPORTS = tomllib.loads(Path(__file__).with_name("real_reports.toml").read_text())["reports"]
SAMPLES = {name: report for report in REPORTS for name in report["spans"]}
REVENUES = "Revenue Revenues RevenueFromContractWithCustomerExcludingAssessedTax SalesRevenueNet"
WALMEX = [name for name in SAMPLES if "WALMEX" in name]


def sample(name):
    return real(f"data/xbrl/{name}").read_bytes()


@cache
def filing(name):
    [draft] = read(sample(name))
    return draft.fields | {"issuer": draft.suggested_issuer, "group": "general", "sector": "COMM"}


@cache
def tagged(name):
    """Each amount without dimensions, by concept and dates, as first printed to the most digits."""
    data = sample(name)
    if name.endswith(".zip"):
        archive = zipfile.ZipFile(io.BytesIO(data))
        data = archive.read(archive.namelist()[0])
    text = data.decode("latin-1")
    contexts = {
        key: tuple(re.findall(r">\s*(\d{4}-\d\d-\d\d)\s*<", body))
        for key, body in re.findall(r'<(?:\w+:)?context id="([^"]+)"(.*?)</(?:\w+:)?context>', text, re.DOTALL)
        if "dimension=" not in body
    }
    found = {}
    for tag, attributes, shown in re.findall(r"<([\w:-]+) ([^<>]*unitRef=[^<>]*)>(-?[\d,.]+)(?=<)", text):
        given = dict(re.findall(r'(\w+)="([^"]*)"', attributes))
        value = float(shown.replace(",", "")) * 10 ** int(given.get("scale", 0)) * (-1 if "sign" in given else 1)
        key = given.get("name", tag).split(":")[1], contexts.get(given["contextRef"])
        found.setdefault(key, []).append((float(given.get("decimals", 0)), value))
    return {key: max(values)[1] for key, values in found.items()}


@pytest.mark.parametrize("name", SAMPLES)
def test_each_report_gives_the_ratios_that_its_facts_imply(name):
    start, end = SAMPLES[name]["spans"][name]
    due, later, interest, depreciation = map(SAMPLES[name].get, ("due", "later", "interest", "depreciation"))
    facts = tagged(name)

    def added(concepts, *dates):
        return sum(facts[concept, dates] for concept in concepts.split())

    def first(concepts, *dates):
        return next((facts[concept, dates] for concept in concepts.split() if (concept, dates) in facts), None)

    equity = first(
        "Equity StockholdersEquityIncludingPortionAttributableToNoncontrollingInterest StockholdersEquity", end
    )
    outside = first("RedeemableNoncontrollingInterestEquityCarryingAmount", end) or 0
    debt = added(f"{due or ''} {later}", end)
    expected = {"debt_to_equity": (facts["Assets", (end,)] - equity - outside) / equity, "ibd_to_equity": debt / equity}
    assets = first("AssetsCurrent CurrentAssets", end)
    expected["current_ratio"] = assets and assets / first("LiabilitiesCurrent CurrentLiabilities", end)
    if due:
        expected["current_ibd_share"] = 100 * added(due, end) / debt
    expected["icr"] = None
    if interest:
        profit = first("ProfitLossFromContinuingOperations ProfitLoss NetIncomeLoss", start, end)
        tax = first("IncomeTaxExpenseContinuingOperations IncomeTaxExpenseBenefit", start, end)
        capitalized = first(
            "InterestCostsCapitalized InterestPaidCapitalized InterestCostsIncurredCapitalized", start, end
        )
        incurred = added(interest, start, end)
        expected["icr"] = (profit + tax + incurred - abs(capitalized or 0) + added(depreciation, start, end)) / incurred

    expected = {f"sec.{ratio}": value for ratio, value in expected.items()}
    revenue = first(REVENUES, start, end)
    if net := first("RevenuesNetOfInterestExpense", start, end):
        revenue = net + facts["InterestExpense", (start, end)]
    expected["tris.net_margin"] = revenue and 100 * first("ProfitLoss NetIncomeLoss", start, end) / revenue

    ratios = peerline.calculate([filing(name)]).ratios(filing(name)["issuer"], "latest")["ratios"]
    assert filing(name)["period_end"] == end
    assert {ratio: ratios[ratio]["value"] for ratio in expected} == pytest.approx(expected)


@pytest.mark.parametrize("stem", ["aapl-20230701", "aapl-20250329", "aeon-20230930x10q"])
def test_an_inline_report_agrees_with_its_extracted_twin(stem):
    printed, extracted = sample(f"{stem}.htm"), sample(f"{stem}_htm.xml")
    [from_tables], [from_facts] = read_xbrl([printed]), read_xbrl([extracted])
    assert read_xbrl([extracted, printed]) == [from_tables]
    # Loose facts may itemise other income where the printed statement does not, and they name no total revenue.
    unlike = dict.fromkeys(("recurring_other_income", "total_revenue"))
    assert from_facts.fields["items"] | unlike == from_tables.fields["items"] | unlike


@pytest.mark.parametrize("name", WALMEX)
def test_trailing_revenue_from_successive_filings_matches_the_reported_twelve_months(name):
    own = filing(name)
    revenues = {dates: value for (concept, dates), value in tagged(name).items() if concept == "Revenue" and dates}
    twelve_months = min(dates for dates in revenues if dates[1] == own["period_end"])
    # The samples begin in 2017, so 2016 is filed from the comparatives of 2017.
    year = filing("ifrsxbrl_WALMEX_2017-4.zip")
    results = peerline.calculate([year | year["comparatives"][0] | {"comparatives": None}, *map(filing, WALMEX)])
    ratio = results.ratios("WALMEX", f"{own['period_end'][:4]}Q{own['quarter']}")["ratios"]["tris.days_receivables"]
    assert ratio["status"] == "ok"
    # In 2018 the issuer restated its revenue of 2017 by up to 0.02%, and no filing gives that whole year again.
    tolerance = 2e-4 if own["period_end"] > "2018" else 1e-12
    trailing = own["items"]["trade_receivables"] * 365 / ratio["value"]
    assert trailing == pytest.approx(revenues[twelve_months], rel=tolerance)
