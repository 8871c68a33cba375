"""Receipts, aliases and withdrawals on a real server, and what it does with a damaged log or a flood of nothing."""

import asyncio
import json
import threading
from contextlib import contextmanager
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer

import pytest
import redis
from typer.testing import CliRunner

from peerline.store import keys
from peerline.store.client import Store
from peerline.store.maintenance.indexes import relist
from peerline_cli.main import app
from tests.harness.filings import filing, geared, lasting
from tests.harness.processes import until
from tests.portal_feeds.listening import listening

P = keys.Partition(0)


@pytest.fixture(scope="module")
def store(live):
    with redis.from_url(live.settings["redis_url"]) as client:
        yield client


def run(*arguments):
    return CliRunner().invoke(app, [str(each) for each in arguments])


def gearing(live, issuer, period="2024"):
    live.api.settle()
    return live.api.json(f"/v1/issuers/{issuer}/ratios/{period}")["ratios"]["sec.debt_to_equity"]["value"]


def receipts(live, *filings, **query):
    return live.api.post("/v1/filings", json=filings, params=query).json()["receipts"]


def test_a_dry_run_and_the_history_say_what_the_receipt_says(live):
    live.api.submit(geared("SAYS", 1, filing_id="A"))
    partial = filing("SAYS", fields={"filing_id": "B"}, total_equity=50)
    [dry], [thai], [real] = (receipts(live, partial, **q) for q in ({"dry_run": 1}, {"dry_run": 1, "lang": "th"}, {}))
    said = {"effect": "replaces", "replaces": ["A"], "dropped": ["total_assets", "total_liabilities"]}
    for each in (dry, thai, real, live.api.json("/v1/issuers/SAYS/filings")["filings"][0]):
        assert {key: each[key] for key in said} == said
    assert dry["warnings"] == real["warnings"]
    assert ("as a supplement" in real["warnings"][0], "ข้อมูลเพิ่มเติม" in thai["warnings"][0]) == (True, True)


def test_the_inbound_stream_counts_what_its_filings_did(live, store):
    def dropping():
        lines = live.api.get("/metrics").text.splitlines()
        return [float(line.split()[-1]) for line in lines if "dropping_items_total{" in line and "inbound" in line]

    assert dropping() == [0]
    for each in (geared("STREAMED", 1), filing("STREAMED", total_equity=50)):
        store.xadd(keys.INBOUND.stream, {"json": json.dumps(each)})
    until(lambda: dropping() == [1], "the metric")
    assert live.api.json("/v1/issuers/STREAMED/filings")["filings"][0]["dropped"]


def test_the_log_names_a_batch_and_not_each_filing(live):
    live.api.submit(*(geared(f"MANY{n}", 1, "TRANS", filing_id=f"many-{n:02}") for n in range(30)))
    assert [name in live.output for name in ("many-00", "many-15", "many-29")] == [True, False, True]


def test_a_supplement_outlives_a_correction_and_can_be_withdrawn(live, tmp_path):
    live.api.submit(filing("NOTES", total_liabilities=300))
    (table := tmp_path / "equity.csv").write_text("issuer,period_end,months,total_equity\nNOTES,2024-12-31,12,200\n")
    push = "push", table, "--url", live.url, "--supplement", "--reason", "Note 12", "--format", "json"
    assert json.loads(run(*push, "--dry-run").stdout)["receipts"][0]["effect"] == "supplements"
    assert gearing(live, "NOTES") is None
    [receipt] = json.loads(run(*push).stdout)["receipts"]
    live.api.submit(filing("NOTES", total_liabilities=400))
    assert gearing(live, "NOTES") == 400 / 200

    withdraw = "withdraw", "notes", receipt["filing_id"], "--url", live.url
    tried = run(*withdraw, "--dry-run").stdout
    assert all(word in tried for word in ("sec.debt_to_equity", "2.00", "dry run"))
    assert gearing(live, "NOTES") == 400 / 200
    assert "is withdrawn" in run(*withdraw).stdout
    assert gearing(live, "NOTES") is None
    assert "already" in run(*withdraw).stdout


def test_a_covenant_of_ten_years_ago_is_breached_and_cured_on_the_feed(live):
    live.api.file(geared("BOND", 1, "HELTH", "2013-12-31", covenants=[lasting("Gearing", 2)]))
    with listening(live.url, issuer="BOND") as feed:
        live.api.file(geared("BOND", 3, "HELTH", "2023-12-31"))
        live.api.file(geared("BOND", 1, "HELTH", "2024-12-31"))
        events = []
        for _ in range(2):  # a filing's own event is its last
            while (event := feed.take()[0]).name != "filing":
                events.append(event.data)
    assert [(each["state"], each["period"]) for each in events] == [("breached", "2023Q4"), ("cured", "2024Q4")]


def test_one_company_under_three_ids_counts_once_as_soon_as_the_directory_says_so(live):
    sent = [geared(name, n, "MEDIA", filing_id="FY24") for n, name in enumerate(["MALI", "SET:MALI", "MALI.BK"], 1)]
    assert [len(receipts(live, each)[0]["warnings"]) for each in sent] == [0, 1, 1]
    listing = {"issuer": "MALI", "aliases": ["set:mali", "MALI.BK"]}
    assert live.api.post("/v1/directory", json=[listing]).json() == {"issuers": 1, "moved": 2}
    assert live.api.post("/v1/directory", json=[{"issuer": "MALI", "name": "Mali"}]).json() == {"issuers": 1}
    assert [gearing(live, name) for name in ("MALI", "set:mali")] == [3, 3]
    assert live.api.json("/v1/benchmarks/general/MEDIA/2024")["issuers"] == 1
    assert [receipt["status"] for receipt in receipts(live, *sent)] == ["duplicate"] * 3
    history = live.api.json("/v1/issuers/MALI.BK/filings")["filings"]
    assert [each["moved_from"] for each in history] == ["MALI.BK", "SET:MALI", None]
    assert live.api.delete("/v1/issuers/MALI.BK/filings/FY24").status_code == 202
    assert gearing(live, "MALI") == 2


def test_an_id_cannot_stand_for_two_issuers(live):
    assert live.api.post("/v1/directory", json=[{"issuer": "ONE", "aliases": ["BOTH"]}]).is_success
    for listing in ({"issuer": "TWO", "aliases": ["BOTH"]}, {"issuer": "BOTH"}):
        reply = live.api.post("/v1/directory", json=[listing, {"issuer": "BYSTANDER", "sector": "PROP"}])
        assert (reply.status_code, "BOTH" in reply.json()["detail"]) == (422, True)


@pytest.mark.parametrize("spoil", [lambda entry: b"not JSON", lambda entry: entry.replace(b":100.0", b":900.0", 1)])
def test_a_damaged_log_is_named_and_holds_up_no_other_issuer(live, store, spoil):
    live.api.file(geared("HURT", 1, "MINE"), geared("SOUND", 2, "MINE"))
    true = store.lindex(P.log_of + "HURT", 0)
    store.lset(P.log_of + "HURT", 0, spoil(true))
    try:
        assert "HURT is damaged" in live.api.get("/v1/issuers/HURT/filings").json()["detail"]
        page = live.api.json("/v1/filings", limit=1000)
        assert (page["damaged"], "SOUND" in {each["issuer"] for each in page["items"]}) == (["HURT"], True)
        assert live.api.get("/v1/issuers/SOUND/ratios/2024?as_of=2099-01-01").status_code == 200
        [receipt] = receipts(live, geared("HURT", 3, "MINE"), dry_run=1)
        assert (receipt["effect"], "is damaged" in receipt["warnings"][-1]) == (None, True)
    finally:
        store.lset(P.log_of + "HURT", 0, true)


def test_a_damaged_listing_stops_only_its_issuers_filings_until_it_is_loaded_again(live, store):
    live.api.file(geared("TORN", 1, "MINE"))
    store.hset(keys.DIRECTORY, "TORN", "not JSON")
    torn, other = receipts(live, geared("TORN", 2, "MINE"), geared("WHOLE", 2, "MINE"))
    assert ("listing in the directory is damaged" in torn["errors"][0], other["status"]) == (True, "accepted")
    assert gearing(live, "TORN") == 1
    assert live.api.post("/v1/directory", json=[{"issuer": "TORN"}]).is_success
    assert receipts(live, geared("TORN", 2, "MINE"))[0]["effect"] == "replaces"


def test_a_long_dry_run_holds_each_filing_against_all_before_it(live):
    assert live.api.post("/v1/directory", json=[{"issuer": "FAR", "aliases": ["FAR.BK"]}]).is_success
    between = [geared(f"NEAR{n}", 1) for n in range(1000)]
    found = receipts(live, geared("FAR", 1, filing_id="A"), *between, geared("FAR.BK", 2), between[0], dry_run=1)
    assert (found[-2]["replaces"], found[-1]["status"]) == (["A"], "duplicate")


@pytest.mark.parametrize(
    ("head", "wanted"), [([b"1 A"], [b"1 A", b"1 B"]), ([b"1 A", b"stray"], [b"1 A"]), ([], [b"1 A"])]
)
def test_replacing_the_head_of_a_list_twice_is_doing_it_once(live, store, head, wanted):
    async def twice():
        await (opened := Store(live.settings["redis_url"])).open()
        for _ in range(2):
            await relist(opened, "list", head, wanted)
        await opened.close()

    store.rpush("list", *head, b"new")
    asyncio.run(twice())
    assert store.lpop("list", 9) == [*wanted, b"new"]


@pytest.mark.parametrize("query", ["", "?dry_run=true", "?issuer=A&group=general&sector=PROP"])
def test_a_body_of_nothing_gets_a_small_refusal_and_a_bad_batch_all_its_receipts(live, query):
    body = "[" + ",".join(["{}"] * 20_000) + "]"
    reply = live.api.post("/v1/filings" + query, content=body)
    assert (reply.status_code, len(reply.content) < len(body)) == (422, True)
    batch = [geared(f"LATE{n}", 1, period_end="2099-12-31") for n in range(1200)]
    assert live.api.post("/v1/filings" + query, json=batch).json()["rejected"] == 1200


@contextmanager
def proxy(api, limit):
    """Refuses a large body as nginx does."""

    class Handler(BaseHTTPRequestHandler):
        def do_POST(self):
            body = self.rfile.read(int(self.headers["content-length"]))
            reply = api.post(self.path, content=body) if len(body) <= limit else None
            self.send_response(reply.status_code if reply else 413)
            self.end_headers()
            self.wfile.write(reply.content if reply else b"<html>Too large</html>")

        def log_message(self, *_):
            pass

    with ThreadingHTTPServer(("127.0.0.1", 0), Handler) as server:
        threading.Thread(target=server.serve_forever, args=(0.01,)).start()
        try:
            yield f"http://127.0.0.1:{server.server_port}"
        finally:
            server.shutdown()


def test_push_sends_smaller_parts_to_a_proxy_that_refuses_large_ones(live, tmp_path):
    filings = [geared(f"PART{n}", 1, "PAPER") for n in range(40)]
    filings[7]["sources"] = {"total_equity": "x" * 1999}
    (path := tmp_path / "filings.json").write_text(json.dumps(filings))
    with proxy(live.api, 2000) as url:
        done = run("push", path, "--url", url)
    assert (done.exit_code, done.stdout) == (1, "39 accepted, 0 duplicates, 1 rejected\n")
    assert "client_max_body_size" in done.stderr


def test_a_key_for_an_issuer_covers_its_aliases_and_cannot_claim_another_id(live):
    """The last here, since a store that has had a key needs one from then on."""
    assert live.api.post("/v1/directory", json=[{"issuer": "KEYED", "aliases": ["SET:KEYED"]}]).is_success
    secret = run("keys", "add", "agent", "--issuer", "KEYED", "--redis", live.settings["redis_url"]).stdout.split()[-1]
    headers = {"Authorization": f"Bearer {secret}"}
    reply = live.api.post("/v1/filings", json=[geared("SET:KEYED", 1), geared("SOUND", 1)], headers=headers)
    own, other = reply.json()["receipts"]
    assert (own["issuer"], own["status"], other["status"]) == ("KEYED", "accepted", "rejected")
    assert live.api.delete(f"/v1/issuers/SET:KEYED/filings/{own['filing_id']}", headers=headers).status_code == 202
    grab = [{"issuer": "KEYED", "aliases": ["SOUND"]}]
    assert live.api.post("/v1/directory", json=grab, headers=headers).status_code == 403
