"""Our own JSON and NDJSON, and SETSMART's."""

import csv
import json

import pytest

from peerline import calculate
from peerline.readers import read
from peerline.readers.base import UnreadableError
from tests.readers.saving import CLEAN, errors, filings
from tests.real_data import real

ARRAY = json.dumps(CLEAN, indent=1, ensure_ascii=False)
LINES = "".join(json.dumps(filing, ensure_ascii=False) + "\r\n\r\n" for filing in CLEAN)
CLASSES = {"group": "general", "sector": "ICT"}
# Invented, in SETSMART's form.
RECORD = {
    "symbol": "TRUE",
    "year": "2024",
    "quarter": "3",
    "financialStatementType": "C",
    "accountPeriod": "C",
    "dateAsof": "2024-09-30",
    "totalAssets": 900.0,
    "totalLiabilities": 500.0,
    "shareholderEquity": 390.0,
    "totalEquity": 400.0,
    "ebitQuarter": 20.0,
    "ebitAccum": 70.0,
    "netProfitAccum": None,
    "roa": 9.9,
}


def encoded(value):
    return json.dumps(value).encode()


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "cp874"])
@pytest.mark.parametrize("form", [ARRAY, LINES], ids=["array", "lines"])
def test_arrays_and_lines_in_any_encoding(form, encoding):
    assert filings(form.encode(encoding)) == CLEAN


def test_one_object_over_many_lines():
    assert filings(json.dumps(CLEAN[0], indent=0).encode()) == CLEAN[:1]


@pytest.mark.parametrize("form", [ARRAY, LINES], ids=["array", "lines"])
def test_conflicting_twins(form):
    def twins(second):
        return form.replace('"net_profit": -300', f'"cash": 748, "cash": {second}').encode()

    assert filings(twins("748.0"))[0]["items"]["cash"] == 748
    assert errors(twins(749)) == ["row 1, items.cash: stated twice, as 748 and as 749"]


def test_a_broken_line_costs_only_itself():
    first, broken, last = read(b"\n".join([encoded(CLEAN[0]), encoded(CLEAN[0])[:-9], encoded(CLEAN[1])]))
    assert [first.fields, last.fields] == CLEAN
    assert (broken.place, "not valid JSON" in broken.errors[0]) == ("row 2", True)


@pytest.mark.parametrize(
    ("form", "cause"),
    [
        (ARRAY[:-2], "cut short"),
        (f"```json\n{ARRAY}\n```", "line 1, column 1: not valid JSON.*```json"),
        (f"// exported today\n{ARRAY}", "line 1, column 1: not valid JSON.*// exported"),
        ("[]", "holds no filings"),
    ],
    ids=range(4),
)
def test_broken_json_is_refused_as_json(form, cause):
    with pytest.raises(UnreadableError, match=cause):
        read(form.encode())


@pytest.mark.parametrize("reply", [RECORD, [RECORD], {"data": [RECORD]}], ids=["object", "array", "wrapped"])
def test_setsmart_gives_the_year_to_date_and_equity_with_minorities(reply):
    [filing] = filings(encoded(reply), **CLASSES)
    assert filing["items"] == {"total_assets": 900, "total_liabilities": 500, "total_equity": 400, "ebit": 70}
    assert [filing[name] for name in ("issuer", "period_end", "months", "scale")] == ["TRUE", "2024-09-30", 9, 1000]
    assert read(encoded(reply))[0].fields["sources"]["ebit"] == "SETSMART ebitAccum"


PARENTS = RECORD | {"netProfitAccum": 85, "totalRevenueAccum": 2400}


@pytest.mark.parametrize(
    ("change", "profit", "is_doubted"),
    [
        ({"netProfitMarginAccum": 6}, 144, False),  # 6% of 2,400
        ({"netProfitMarginAccum": -1.5}, -36, False),
        ({"netProfitMarginAccum": 3.54}, 85, False),  # 85 / 2,400, rounded
        ({"shareholderEquity": 400}, 85, False),  # no minorities
        ({"financialStatementType": "U"}, 85, False),
        ({}, 85, True),  # they hold 10 of 400
        ({"shareholderEquity": 300}, None, True),
    ],
)
def test_setsmart_gives_the_whole_profit_and_not_the_parents_share(change, profit, is_doubted):
    [filing] = filings(encoded(PARENTS | change), **CLASSES)
    assert filing["items"].get("net_profit") == profit
    assert [doubt["items"] for doubt in filing.get("doubts", ())] == [["net_profit"]] * is_doubted


def test_real_setsmart_profits_differ_from_the_parents_share_where_there_are_minorities():
    data = real("data/set-quarterly/setsmart.json").read_bytes()
    wholes = [draft.fields["items"]["net_profit"] for draft in read(data)]
    shares = [record["netProfitAccum"] for record in json.loads(data)]
    assert sum(abs(whole / share - 1) > 0.01 for whole, share in zip(wholes, shares, strict=True)) == 254


def test_setsmart_fiscal_years_and_separate_statements():
    record = RECORD | {"accountPeriod": "F", "quarter": "9", "financialStatementType": "U"}
    [filing] = filings(encoded(record), **CLASSES)
    assert (filing["months"], filing["basis"]) == (12, "separate")


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        ({"quarter": "1"}, "calendar quarter 1 cannot end on 2024-09-30"),
        ({"quarter": "5"}, "quarter: '5'"),
        ({"dateAsof": "01/09/2024"}, "dateAsof: '01/09/2024'"),
        ({"financialStatementType": "X"}, "financialStatementType: 'X'"),
        ({"ebitAccum": "many"}, "ebitAccum: 'many' is not a number"),
    ],
)
def test_a_doubtful_setsmart_record_costs_only_itself(change, cause):
    [error] = errors(encoded([RECORD, RECORD | change | {"symbol": "OTHER"}]), **CLASSES)
    assert error.startswith("SETSMART row 2")
    assert cause in error


def test_setsmart_records_that_contradict_each_other_are_refused():
    assert "ebit is 70 here and 71 there" in errors(encoded([RECORD, RECORD | {"ebitAccum": 71}]), **CLASSES)[0]


def test_real_setsmart_gives_the_published_returns_on_assets():
    results = calculate(filings(real("data/set-quarterly/setsmart.json").read_bytes(), **CLASSES))
    with real("data/set-quarterly/published.csv").open() as file:
        published = {(row["issuer"], row["period"]): float(row["value"]) for row in csv.DictReader(file)}
    assert len(published) == 331
    for (issuer, period), value in published.items():
        found = results.ratios(issuer, period)["ratios"]["sec.roa"]
        assert (found["status"], found["source"]) == ("ok", "calculated")
        # SET rounds both its inputs and its result.
        assert abs(found["value"] - value) <= 0.011 + 0.002 * abs(value), (issuer, period)
