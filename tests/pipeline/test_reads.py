"""The portal's JSON routes."""

import statistics
from datetime import datetime, timedelta
from urllib.parse import quote

import pytest

from tests.harness.filings import filing, geared
from tests.harness.systems import Services

GEARING = "sec.debt_to_equity"
VALUES = [1, 2, 3, 4, 5, 6, 7, 13]


@pytest.fixture(scope="module")
def api(live):
    live.api.file(*(geared(f"M{value}", value, "MINE") for value in VALUES), geared("SUNK", -1, "MINE") | _SUNK)
    return live.api


_SUNK = {"items": {"total_liabilities": 500, "total_equity": -100}}


def gearing(api, cohort="MINE/2024", **query):
    return api.json(f"/v1/benchmarks/general/{cohort}", **query)["ratios"][GEARING]


def test_a_benchmark_follows_the_methods_worked_example(api):
    found = gearing(api)
    assert found.pop("excluded") == {"not_meaningful": 1}
    expected = {"n": 8, "outliers": 1, "small_sample": False, "mean": 4, "sd": 2.1602}
    assert found == pytest.approx(expected | {"p10": 1.7, "p25": 2.75, "p50": 4.5, "p75": 6.25, "p90": 8.8}, abs=1e-4)
    assert gearing(api, "RESOURC/2024Q4") == gearing(api, "Mining/2024q4") == gearing(api)


def test_an_issuer_stands_in_its_own_sector(api):
    standing = api.json("/v1/issuers/m6/ratios/2024")["ratios"][GEARING]["standing"]
    # The sixth of eight values; the trimmed mean is 4 and the SD 2.1602.
    expected = {"percentile": 100 * 5 / 7, "band": "P50-P75", "nearest": "P75", "z": 2 / 2.1602, "reading": "worse"}
    assert standing == pytest.approx(expected, abs=1e-4)
    assert api.json("/v1/issuers/SUNK/ratios/2024")["ratios"][GEARING]["standing"] is None


def test_benchmarks_on_demand(api):
    assert gearing(api, peers="m1, M2,M13,NOBODY")["p50"] == 2
    assert gearing(api, min_assets=300, max_assets=500)["mean"] == 3  # assets are 100 × (value + 1)
    exclusive = gearing(api, percentile="exclusive")
    assert [exclusive[mark] for mark in ("p25", "p50", "p75")] == statistics.quantiles(VALUES, method="exclusive")
    assert exclusive["p10"] is None  # Excel gives #NUM! under nine values
    assert api.get("/v1/benchmarks/general/MINE/2024?min_assets=1&currency=USD").status_code == 404


def test_latest_takes_each_issuers_newest_period_within_a_year_of_the_newest(api):
    api.file(
        geared("EARLY", 9, "AUTO", "2024-12-31"),
        geared("EARLY", 1, "AUTO", "2025-03-31", 3),
        geared("SLOW", 3, "AUTO", "2024-03-31", 3),
        geared("GONE", 50, "AUTO", "2023-12-31"),
    )
    assert (gearing(api, "AUTO/latest")["n"], gearing(api, "AUTO/latest")["mean"]) == (2, (1 + 3) / 2)
    assert api.json("/v1/issuers/SLOW/ratios/latest")["period"] == "2024Q1"
    assert api.json("/v1/issuers/GONE/ratios/latest")["ratios"][GEARING]["standing"] is None


def test_as_of_goes_by_filing_and_known_at_by_receipt(api):
    api.file(geared("TIME", 1, "PKG", filing_id="first", filed_at="2025-02-20T17:00:00+07:00"))
    quoted = api.json("/v1/benchmarks/general/PKG/2024") | {"version": 0}
    then = api.json("/v1/issuers/TIME/filings/first")["received_at"]
    api.file(
        geared("TIME", 5, "STEEL", filing_id="moved", filed_at="2025-04-01T09:00:00+07:00"),
        geared("LATE", 3, "PKG", filed_at="2025-02-21T09:00:00+07:00"),
    )
    assert gearing(api, "PKG/2024")["mean"] == 3
    assert gearing(api, "PKG/2024", as_of="2025-02-20")["mean"] == 1
    assert gearing(api, "PKG/2024", as_of="2025-03-31")["mean"] == (1 + 3) / 2
    assert api.json("/v1/benchmarks/general/PKG/2024", known_at=then) == quoted
    assert api.get("/v1/benchmarks/general/PKG/2024?as_of=2025-02-20T16:59:59+07:00").status_code == 404
    assert api.json("/v1/issuers/TIME/ratios/2024", as_of="2025-03-31")["filing_id"] == "first"
    assert api.json(f"/v1/issuers/TIME/ratios/2024/{GEARING}", known_at=then)["value"] == 1
    before = (datetime.fromisoformat(then) - timedelta(microseconds=1)).isoformat()
    assert api.get(f"/v1/issuers/TIME/ratios/2024?known_at={quote(before)}").status_code == 404


def test_an_etag_holds_until_the_benchmark_changes(api):
    path = "/v1/benchmarks/general/MEDIA/2024"
    api.file(geared("TAG1", 1, "MEDIA"))
    first = api.get(path)
    held = {"If-None-Match": first.headers["etag"]}
    assert api.get(path, headers=held).status_code == 304
    api.file(geared("TAG2", 2, "MEDIA"))
    assert api.get(path, headers=held).json()["version"] > first.json()["version"]


def test_lists_are_paged_and_filtered(api):
    found = api.listed("/v1/issuers", sector="MINE", limit=2)
    assert [issuer["issuer"] for issuer in found] == sorted(["SUNK", *(f"M{value}" for value in VALUES)])
    cohorts = api.listed("/v1/benchmarks", sector="MINE", limit=1)
    assert [(cohort["period"], cohort["issuers"]) for cohort in cohorts] == [("2024", 9), ("2024Q4", 9)]
    catalogue = api.listed("/v1/ratios")
    assert sum(len(ratio["required_for"]) for ratio in catalogue) == 45


def test_history_says_what_a_correction_changed(api):
    in_thousands = {"filing_id": "b", "scale": 1000}
    api.file(
        filing("FIX", current_assets=3000, current_liabilities=2000, fields={"filing_id": "a"}),
        filing("FIX", current_assets=3, current_liabilities=1, fields=in_thousands),
    )
    newer, older = api.json("/v1/issuers/FIX/filings")["filings"]
    assert (newer["state"], newer["corrects"], older["state"]) == ("in_force", "a", "replaced")
    changes = {change["name"]: (change["before"], change["after"]) for change in newer["changes"]}
    assert changes["current_liabilities"] == (2, 1)
    assert changes["sec.current_ratio"] == (1.5, 3)
    assert "current_assets" not in changes


def test_explanation_bridge_disclosure_and_factsheet(api):
    items = {"interest_bearing_debt": 500, "cash": 80, "short_term_investments": 40, "total_equity": 250}
    reported = {"filing_id": "why", "reported": {"sec.ibd_to_equity": 1.5}, "adjustments": {"guarantees": 30}}
    api.file(filing("WHY", "HOME", fields=reported, **items))
    explanation = api.json("/v1/issuers/WHY/ratios/2024/sec.ibd_to_equity", lang="th")
    assert [used["value"] for used in explanation["inputs"]] == [500, 250]
    assert "หนี้สิน" in explanation["formula"]
    assert 500 + 30 - 80 - 0.75 * 40 in [
        f["value"] for f in api.json("/v1/issuers/WHY/bridge/2024")["figures"].values()
    ]
    disclosure = api.json("/v1/issuers/WHY/disclosure/why")
    assert disclosure["differences"] == [{"ratio": "sec.ibd_to_equity", "calculated": 2, "reported": 1.5}]
    assert {"ratio": GEARING, "missing": ["total_liabilities"]} in disclosure["gaps"]
    sheet = api.get("/v1/issuers/WHY/factsheet?format=csv&periods=2024")
    assert sheet.headers["content-type"].startswith("text/csv")
    assert "2.00" in sheet.text
    assert sheet.content.startswith(b"\xef\xbb\xbf")  # by which Excel knows UTF-8


@pytest.mark.parametrize(
    ("path", "status", "words"),
    [
        ("/v1/benchmarks/general/MINE/1999", 404, "No issuer"),
        ("/v1/benchmarks/general/MINE/2024Q5", 422, "not a period"),
        ("/v1/benchmarks/banks-and-such/MINE/2024", 422, "unknown group"),
        ("/v1/benchmarks/general/MINE/2024?as_of=March", 422, "as_of"),
        ("/v1/benchmarks/general/MINE/2024?min_assets=2&max_assets=1", 422, "min_assets"),
        ("/v1/benchmarks/general/MINE/2024?asof=2020-01-01", 422, "'as_of'"),
        ("/v1/issuers/NOBODY/ratios/2024", 404, "NOBODY"),
        ("/v1/issuers/M1/ratios/2019", 404, "2019"),
        ("/v1/issuers/M1/ratios/2024/sec.dscrr", 404, "'sec.dscr'"),
        ("/v1/issuers/M1/ratios/2024/sec.lcr", 404, "does not apply"),
        ("/v1/issuers/M1/factsheet?periods=2024,2019", 404, "2019"),
        ("/v1/nothing", 404, "Not Found"),
    ],
)
def test_errors_are_problem_documents(api, path, status, words):
    reply = api.get(path)
    assert (reply.status_code, reply.headers["content-type"]) == (status, "application/problem+json")
    assert words in reply.json()["detail"]


def test_openapi_describes_readers_and_senders_routes(api):
    document = api.json("/openapi.json")
    assert set(document["paths"]["/v1/issuers/{issuer}/filings/{filing_id}"]) == {"get", "delete"}
    assert "post" in document["paths"]["/v1/filings"]
    assert {"Filing", "Benchmark", "IssuerRatios", "Receipts"} <= document["components"]["schemas"].keys()


def test_only_listed_origins_may_read_from_a_browser(api, live, tmp_path):
    ours, theirs = "https://portal.example", "https://other.example"
    assert "access-control-allow-origin" not in api.get("/v1/ratios", headers={"Origin": ours}).headers
    with Services(tmp_path, live.settings["redis_url"], cors_origins=ours) as other:
        other.start("portal")
        replies = [other.api.get("/v1/benchmarks/general/MINE/2024", headers={"Origin": o}) for o in (ours, theirs)]
    assert [reply.headers.get("access-control-allow-origin") for reply in replies] == [ours, None]
