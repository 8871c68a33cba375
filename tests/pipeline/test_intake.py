"""POST /v1/filings, and the filing as stored."""

import json
from urllib.parse import quote

import pytest

from tests.harness.filings import filing, geared


def test_sending_again_is_safe(live):
    first, again = (live.api.post("/v1/filings", json=geared("TWICE", 1)) for _ in range(2))
    assert (first.status_code, again.status_code) == (202, 202)
    assert [(r.json()["accepted"], r.json()["duplicates"]) for r in (first, again)] == [(1, 0), (0, 1)]
    assert first.json()["receipts"][0]["filing_id"] == again.json()["receipts"][0]["filing_id"]


def test_a_misspelt_dry_run_stores_nothing(live):
    reply = live.api.post("/v1/filings?dryrun=true", json=geared("TRIAL", 1, filing_id="A"))
    assert reply.status_code == 422
    assert "'dry_run'" in reply.json()["detail"]
    assert live.api.get("/v1/issuers/TRIAL/filings/A").status_code == 404


def test_an_id_cannot_be_reused_for_other_content(live):
    live.api.submit(geared("REUSE", 1, filing_id="A"))
    batch = [geared("REUSE", 2, filing_id="A"), geared("OTHER", 2, filing_id="A")]
    reply = live.api.post("/v1/filings", json=batch)
    assert reply.status_code == 409
    assert [receipt["status"] for receipt in reply.json()["receipts"]] == ["rejected", "accepted"]
    assert live.api.json("/v1/issuers/REUSE/filings/A")["items"]["total_liabilities"] == 100


@pytest.mark.parametrize(
    ("bad", "words"),
    [
        (filing("BAD", curent_assets=1), ["items.curent_assets", "unknown item", "'current_assets'"]),
        (filing("BAD", cash=float("nan")), ["items.cash", "NaN"]),
        (filing("BAD", period_end="2099-12-31", cash=1), ["period_end", "future"]),
        (filing("BAD", total_assets=-5), ["items.total_assets", "negative"]),
        (filing("BAD", cash=1, fields={"filed_at": "2099-01-01T00:00:00Z"}), ["filed_at", "future"]),
    ],
)
def test_a_bad_filing_is_refused_with_its_place_and_the_rest_is_kept(live, bad, words):
    good = geared("KEPT", 1, filing_id=words[0])
    reply = live.api.post("/v1/filings", content=f"{json.dumps(good)}\n{json.dumps(bad)}\n")
    assert reply.status_code == 422
    assert (reply.json()["accepted"], reply.json()["rejected"]) == (1, 1)
    [error] = reply.json()["receipts"][1]["errors"]
    assert all(word in error for word in ["row 2", *words]), error
    assert live.api.get(f"/v1/issuers/KEPT/filings/{words[0]}").status_code == 200


def test_doubtful_figures_are_accepted_with_a_warning(live):
    live.api.submit(filing("SLIP", period_end="2024-03-31", months=3, total_assets=100))
    doubtful = [
        filing("SLIP", period_end="2024-06-30", months=6, total_assets=100_000),
        filing("TILT", total_assets=100, total_liabilities=50, total_equity=20),
        filing("MOON", sector="Moon Mining", cash=1),
    ]
    reply = live.api.post("/v1/filings", json=doubtful)
    assert reply.status_code == 202
    warnings = [" ".join(receipt["warnings"]) for receipt in reply.json()["receipts"]]
    for warning, word in zip(warnings, ["scale", "does not balance", "unknown sector"], strict=True):
        assert word in warning


def test_a_table_takes_its_defaults_from_the_query_and_then_the_directory(live):
    table = "period_end,months,current_assets,current_liabilities\n2024-12-31,12,300,200\n"
    assert live.api.post("/v1/filings?issuer=listed", content=table).status_code == 422
    listing = {"issuer": "LISTED", "name_th": "บริษัท สมมติ", "group": "general", "sector": "STEEL"}
    assert live.api.post("/v1/directory", json=[listing]).json() == {"issuers": 1}
    assert live.api.post("/v1/filings?issuer=listed", content=table).status_code == 202
    assert live.api.post("/v1/filings?issuer=told&group=general&sector=Paper", content=table).status_code == 202
    live.api.settle()
    for issuer, sector in (("LISTED", "STEEL"), ("TOLD", "PAPER")):
        document = live.api.json(f"/v1/issuers/{issuer}/ratios/2024")
        assert (document["sector"], document["ratios"]["sec.current_ratio"]["value"]) == (sector, 300 / 200)
    assert [found["issuer"] for found in live.api.listed("/v1/issuers", q="สมมติ")] == ["LISTED"]


def test_a_dry_run_stores_nothing(live):
    reply = live.api.post("/v1/filings?dry_run=true", json=geared("DRY", 1))
    assert (reply.status_code, reply.json()["receipts"][0]["filing"]["issuer"]) == (200, "DRY")
    assert live.api.get("/v1/issuers/DRY/filings").status_code == 404


@pytest.mark.parametrize("body", [b"", b"{", b"%PDF-1.7 and so on", b"PK\x03\x04 not really a zip"])
def test_an_unreadable_body_is_a_problem_document(live, body):
    reply = live.api.post("/v1/filings", content=body)
    assert (reply.status_code, reply.headers["content-type"]) == (422, "application/problem+json")
    assert reply.json()["detail"]


@pytest.mark.parametrize("issuer", ["TRUE", "NA", "S&J", "2S", "Q-CON", "SET:LH", "A%2FB", "ปตท", "{X} ?#"])
def test_any_ticker_stays_that_issuer_in_urls(live, issuer):
    live.api.file(geared(issuer.lower(), 3, filing_id="2024/7 ?#%"))
    path = f"/v1/issuers/{quote(issuer.lower(), safe='')}"
    assert live.api.json(f"{path}/ratios/2024")["issuer"] == issuer
    stored = f"{path}/filings/{quote('2024/7 ?#%', safe='')}"
    assert live.api.json(stored)["issuer"] == issuer
    assert live.api.delete(stored).status_code == 202


def test_a_withdrawal_brings_back_the_earlier_version_and_is_final(live):
    def value():
        live.api.settle()
        return live.api.json("/v1/issuers/UNDO/ratios/2024")["ratios"]["sec.debt_to_equity"]["value"]

    correction = geared("UNDO", 2, filing_id="second")
    live.api.submit(geared("UNDO", 1, filing_id="first"), correction)
    assert value() == 2
    for _ in range(2):
        assert live.api.delete("/v1/issuers/UNDO/filings/second").status_code == 202
    assert value() == 1
    assert live.api.post("/v1/filings", json=correction).json()["duplicates"] == 1
    assert value() == 1
    assert live.api.json("/v1/issuers/UNDO/filings/second")["withdrawn_at"]
    assert live.api.delete("/v1/issuers/UNDO/filings/third").status_code == 404


def test_a_stored_filing_can_be_sent_again_as_it_is_shown(live):
    [filing_id] = live.api.submit(geared("ECHO", 1))
    shown = live.api.json(f"/v1/issuers/ECHO/filings/{filing_id}")
    assert live.api.post("/v1/filings", json=shown).json()["duplicates"] == 1
