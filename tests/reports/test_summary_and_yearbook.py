import pytest

from peerline import calculate
from tests.harness.filings import geared
from tests.reports.market import FLOWS, borrower


def test_one_filing_gives_a_summary_with_last_year_and_its_source():
    earlier = {"period_end": "2023-12-31", "months": 12, "items": FLOWS | {"profit_before_tax": 60}}
    own = borrower(fields={"comparatives": [earlier], "filing_id": "annual", "origin": "acme.xlsx"})
    found = calculate([own, borrower("PEER", profit_before_tax=260)]).summary("acme")
    cover = found["ratios"]["sec.icr"]
    assert (cover["value"], cover["previous"], cover["change"]) == (300 / 40, 200 / 40, "better")
    assert (cover["standing"]["reading"], found["peers"], found["statistics"]["sec.icr"]["p50"]) == ("worse", 2, 8.75)
    assert next(iter(found["ratios"])) == "tris.debt_to_ebitda"
    assert "textbook.current_ratio" not in found["ratios"]
    assert [(source["filing_id"], source["origin"]) for source in found["sources"]] == [("annual", "acme.xlsx")]


def test_a_summary_names_every_filing_that_it_drew_on():
    half = {"period_end": "2025-06-30", "months": 6}
    filings = [
        borrower(period_end="2022-12-31", fields={"filing_id": "too old"}),
        borrower(period_end="2024-06-30", months=6, fields={"filing_id": "last half"}),
        borrower(fields={"filing_id": "year"}),
        borrower(**half, fields={"filing_id": "half"}),
        {"issuer": "ACME", **half, "supplement": True, "filing_id": "notes", "items": {"capitalized_interest": 5}},
    ]
    first, *others = calculate(filings).summary("ACME")["sources"]
    assert first["filing_id"] == "half"
    assert {each["filing_id"]: each["supplement"] for each in others} == {
        "notes": True,
        "year": False,
        "last half": False,
    }


YEARS = calculate(
    [
        *(geared(issuer, ratio, period_end="2023-12-31") for issuer, ratio in (("A", 1), ("B", 2), ("GONE", 9))),
        *(geared(issuer, ratio) for issuer, ratio in (("A", 2), ("B", 4), ("NEW", 30))),
        geared("F", 5, "FOOD"),
    ]
)


def test_a_constant_sample_has_the_same_issuers_in_both_years():
    def median(year, **options):
        found = YEARS.benchmark("general", "PROP", year, **options)["ratios"]["sec.debt_to_equity"]
        return found["n"], found["p50"]

    assert (median("2023"), median("2024")) == ((3, 2), (3, 4))
    assert (median("2023", same_as="2024"), median("2024", same_as="2023")) == ((2, 1.5), (2, 3))
    with pytest.raises(KeyError):
        YEARS.benchmark("general", "FOOD", "2024", same_as="2023")


def test_a_yearbook_has_every_sector_of_each_year_under_its_industry():
    book = YEARS.yearbook("general")
    assert [(each["period"], each["sector"]) for each in book] == [
        *[("2023", sector) for sector in ("ALL", "PROPCON", "PROP")],
        *[("2024", sector) for sector in ("ALL", "AGRO", "FOOD", "PROPCON", "PROP")],
    ]
    assert book[-1] == YEARS.benchmark("general", "PROP", "2024")
    assert YEARS.yearbook("general", ["2024"]) == book[3:]
    with pytest.raises(ValueError, match="whole years"):
        YEARS.yearbook("general", ["2024Q4"])
