"""The API and the commands give what the library gives, and the portal's workers keep callers apart."""

import csv
import io
import json
import os
import re
import select
import signal
import socket
from contextlib import ExitStack, suppress
from datetime import UTC, datetime
from pathlib import Path
from random import Random
from xml.etree import ElementTree

import httpx
import pytest
import redis
from python_calamine import CalamineWorkbook
from typer.testing import CliRunner

from peerline import calculate
from peerline.store import keys
from peerline_cli.commands.options import CommandError
from peerline_cli.main import app
from tests.harness.filings import eventful, geared
from tests.harness.processes import until
from tests.harness.servers import empty_redis
from tests.harness.systems import Up
from tests.reports.market import COVER, GEARING, borrower

DOUBT = {"text": "Line 12 may be debt", "text_th": "บรรทัดที่ 12 อาจเป็นหนี้", "items": ["long_term_debt"]}
FILINGS = [
    borrower(
        "ACME", "FASHION", "2019-12-31", fields={"name": "=Acme\x1bc", "covenants": [GEARING | {"until": "2030-01-01"}]}
    ),
    borrower("ACME", "FASHION", "2020-12-31", fields={"name": "=Acme\x1bc", "covenants": [COVER]}, long_term_debt=1250),
    borrower("BETA", "FASHION", "2019-12-31"),
    borrower("BETA", "FASHION", "2020-12-31", fields={"doubts": [DOUBT]}, total_liabilities=2500, total_equity=-500),
    borrower("GAP", "FASHION", "2020-12-31", interest_expense=None),
    *(borrower(f"P{n}", "FASHION", "2020-12-31", interest_expense=50 + n) for n in range(4)),
]
RESULTS = calculate(FILINGS)
SCREEN = {"period": "2020", "sector": "FASHION", "where": "sec.icr < 9 and cash > 1", "sort": "-sec.icr"}
SCREEN["column"] = ["sec.ibd_to_equity", "cash / debt_due"]


@pytest.fixture(scope="module")
def system(tmp_path_factory):
    folder = tmp_path_factory.mktemp("served")
    (folder / "filings.json").write_text(json.dumps(FILINGS))
    with empty_redis(folder) as url, Up(folder, redis_url=url) as up, redis.from_url(url) as up.redis:
        up.api.file(*FILINGS)
        up.file = str(folder / "filings.json")
        yield up


@pytest.mark.parametrize("language", ["en", "th"])
def test_the_api_gives_what_the_library_gives(system, language):
    def get(path, **query):
        return system.api.json(f"/v1/{path}", **query, lang=language)

    assert get("issuers/BETA/ratios/2020") == RESULTS.ratios("BETA", "2020", language)
    summary = get("issuers/ACME/summary/2020")
    for source in summary["sources"]:
        assert datetime.fromisoformat(source["received_at"]) < datetime.now(UTC)
        source["received_at"] = None
    assert summary == RESULTS.summary("ACME", "2020", language)
    assert get("screen", **SCREEN) == RESULTS.screen(**SCREEN, language=language)
    scenario = {"borrow": 2e8, "repay": 1e8, "rate": 6, "earnings": -5}
    assert get("issuers/ACME/what-if/2020", **scenario) == RESULTS.what_if(
        "ACME", "2020", **scenario, language=language
    )
    assert get("yearbook/general", years="2019,2020")["items"] == RESULTS.yearbook("general", ["2019", "2020"])
    served, calculated = get("watch", issuer=["ACME", "beta"]), RESULTS.watch("ACME,BETA", language)
    assert [each["text"] for each in served["items"]] == [each["text"] for each in calculated["items"]]
    constant = system.api.json("/v1/benchmarks/general/FASHION/2020", same_as="2019")
    assert constant == RESULTS.benchmark("general", "FASHION", "2020", same_as="2019")


def test_pages_of_a_list_join_up(system):
    assert system.api.listed("/v1/screen", **SCREEN, limit=2) == RESULTS.screen(**SCREEN)["items"]
    whole = system.api.json("/v1/watch", issuer="ACME,BETA")["items"]
    assert system.api.listed("/v1/watch", issuer="ACME,BETA", limit=2) == whole
    path, ids = "/v1/watch?issuer=ACME,BETA&format=atom&limit=2", []
    while path:
        feed = ElementTree.fromstring(system.api.get(path).content)
        ids += [entry.findtext("{*}id") for entry in feed.findall("{*}entry")]
        path = next((link.get("href") for link in feed.findall("{*}link[@rel='next']")), None)
    assert len(set(ids)) == len(whole) > 2


def test_an_alias_works_on_every_route(system):
    assert system.api.post("/v1/directory", json=[{"issuer": "P0", "aliases": ["OLD"]}]).is_success
    for path in (
        "issuers/{}/summary/2020",
        "issuers/{}/what-if/2020",
        "screen?period=2020&issuer={}",
        "watch?issuer={}",
        "benchmarks/general/FASHION/2020?peers={},P1",
    ):
        assert system.api.json(f"/v1/{path}".format("old")) == system.api.json(f"/v1/{path}".format("P0"))
    assert [each["issuer"] for each in system.api.json("/v1/issuers", q="old")["items"]] == ["P0"]


@pytest.mark.parametrize(
    ("path", "status", "detail"),
    [
        ("screen?where=csah>1", 422, "where: at character 1, unknown name 'csah'"),
        ("screen?where=csah>1&lang=th", 422, "ไม่รู้จักชื่อ 'csah'"),
        ("screen?period=2020&cursor=x", 422, "cursor: "),
        ("screen?period=1990", 404, "No issuer"),
        ("issuers/ACME/what-if/2020?borrow=nan", 422, "borrow: must be from 0"),
        ("issuers/ACME/what-if/2020?borrow=1e9&repay=1e9", 422, "repay: is more than the debt due"),
        ("issuers/NOBODY/what-if/2020", 404, "No filing of NOBODY"),
        ("watch", 422, "issuer: name from 1 to 200"),
        ("yearbook/bank", 404, "No issuer of group bank"),
        ("benchmarks/general/ALL/2020?same_as=last", 422, "same_as: 'LAST' is not a period"),
    ],
)
def test_a_bad_question_is_answered_with_its_cause(system, path, status, detail):
    reply = system.api.get(f"/v1/{path}")
    assert (reply.status_code, detail in reply.json()["detail"]) == (status, True), reply.text


def test_a_screens_file_has_the_undecided_the_doubts_and_text_as_text(system):
    text = system.api.get("/v1/screen", params=SCREEN | {"format": "csv", "limit": 1}).content.decode("utf-8-sig")
    rows = {row["issuer"]: row for row in csv.DictReader(io.StringIO(text))}
    assert [row["result"] for row in rows.values()] == ["passed"] * 6 + ["undecided"]
    assert (rows["ACME"]["name"], rows["ACME"]["sec.ibd_to_equity"]) == ("'=Acme\\x1bc", "1.4")
    assert (rows["BETA"]["sec.ibd_to_equity"], DOUBT["text"] in rows["BETA"]["doubts"]) == ("not_meaningful", True)
    content = system.api.get("/v1/screen", params=SCREEN | {"format": "xlsx", "lang": "th"}).content
    cells = {
        row[0]: row for row in CalamineWorkbook.from_filelike(io.BytesIO(content)).get_sheet_by_index(0).to_python()
    }
    assert (cells["ACME"][1], cells["GAP"][5]) == ("=Acme\\x1bc", "ตัดสินไม่ได้")
    issuers = system.api.get("/v1/benchmarks/general/FASHION/2020/export?table=issuers&lang=th").text
    assert issuers.count(DOUBT["text_th"]) == 1


def test_the_yearbook_has_a_sheet_for_each_year(system):
    content = system.api.get("/v1/yearbook/general?years=2019,2020&format=xlsx&lang=th").content
    book = CalamineWorkbook.from_filelike(io.BytesIO(content))
    assert book.sheet_names == ["2562", "2563", "หมายเหตุ"]
    rows = [row for row in book.get_sheet_by_index(0).to_python() if row[-1] == "sec.icr"]
    assert [(row[2], row[7]) for row in rows] == [(2, 7.5)] * 3  # n and P50 of ALL, its industry and its sector


def run(*arguments):
    result = CliRunner().invoke(app, list(arguments), catch_exceptions=False)
    assert result.exit_code == 0, result.output
    return result.stdout


SCREENING = "screen", "2020", "--sector", "FASHION", "--where", "sec.icr < 9", "--column", "cash"
COMMANDS = [
    (("summary", "BETA", "2020"), DOUBT["text"]),
    (("issuer", "ACME"), "Gearing (until 2030-01-01)"),
    (("factsheet", "ACME"), "at most 1.5"),
    (("benchmark", "general", "FASHION", "2020", "--same-as", "2019"), "2 issuers"),
    (SCREENING, "is not usable (1): GAP."),
    (
        ("what-if", "ACME", "2020", "--borrow", "2e8"),
        "It could borrow up to 100,000,000 THB before it breaches Gearing.",
    ),
]


@pytest.mark.parametrize(("arguments", "said"), COMMANDS)
def test_a_command_prints_the_same_from_files_as_from_a_server(system, arguments, said):
    printed = run(*arguments, "--url", system.url)
    assert printed == run(*arguments, "--file", system.file)
    assert said in printed
    assert "\x1b" not in printed


@pytest.mark.parametrize("arguments", [arguments for arguments, _ in COMMANDS] + [("watch", "ACME", "BETA")])
def test_thai_is_thai_throughout(system, arguments):
    printed = run(*arguments, "--url", system.url, "--lang", "th")
    # Apart from users' text, ids, and the English tags that the SEC's own table has.
    printed = re.sub(r"\([A-Za-z][^)]*\)|[0-9a-f]{24}|Acme\\+x1bc|Gearing|Cover|item \d|x1bc", "", printed)
    assert not re.findall("[a-z]{3,}", printed)


def test_commands_write_files(system):
    for arguments in ((*SCREENING, "--format", "csv"), ("yearbook", "general", "2019", "2020")):
        assert run(*arguments, "--url", system.url) == run(*arguments, "--file", system.file)
    assert ElementTree.fromstring(run("watch", "ACME", "--format", "atom", "--file", system.file)).findall("{*}entry")
    with pytest.raises(CommandError, match="at character 6"):
        run("screen", "--where", "cash = 1", "--file", system.file)


def benchmark_or_none(results, sector, period):
    try:
        return results.benchmark("general", sector, period)
    except KeyError:
        return None


def test_a_point_in_time_is_exactly_what_was_known_then(system):
    luck = Random(11)
    filings = eventful(luck, issuers=30, quarters=9)
    for number, each in enumerate(luck.sample(filings, 25)):
        stated = {name: each[name] for name in ("issuer", "period_end", "months", "scale", "filed_at")}
        filings.append(stated | {"supplement": True, "filing_id": f"S{number}", "items": {"cash": number}})
    early, late = filings[::2], filings[1::2]
    withdrawn = [(each["issuer"], each["filing_id"]) for each in early[:12]]

    def withdraw(pairs):
        for issuer, filing_id in pairs:
            assert system.api.delete(f"/v1/issuers/{issuer}/filings/{filing_id}").is_success

    system.api.submit(*early)
    withdraw(withdrawn[:6])
    then = datetime.now(UTC).isoformat()
    system.api.file(*late)
    withdraw(withdrawn[6:])
    times = [({"known_at": then}, calculate(FILINGS + early, withdrawn=withdrawn[:6]))]
    times += [({"as_of": "2100-01-01"}, calculate(FILINGS + filings, withdrawn=withdrawn))]
    times += [({"as_of": moment}, calculate(filings, as_of=moment)) for moment in (datetime(2025, 7, 30, tzinfo=UTC),)]
    column = ["revenue / total_assets", "ebitda", "cash", "sec.revenue_growth", "tris.roe * 2", "sec.roa"]
    for query, known in times:
        for period in ("latest", "2023", "2024", "2023Q3", "2024Q2", "2024Q4"):
            reply = system.api.get(f"/v1/benchmarks/general/AGRO/{period}", params=query)
            assert (reply.json() if reply.is_success else None) == benchmark_or_none(known, "AGRO", period)
            if reply.is_success:
                asked = {"period": period, "sector": "AGRO", "column": column}
                assert system.api.json("/v1/screen", **asked, **query) == known.screen(**asked)


def test_a_damaged_log_is_named_and_holds_up_no_other_issuer(system):
    system.api.file(
        *(geared(issuer, ratio, "MEDIA", "2018-12-31") for issuer, ratio in (("D1", 1), ("D2", 2), ("D3", 4)))
    )
    then = datetime.now(UTC).isoformat()
    system.api.file(geared("D3", 5, "MEDIA", "2018-12-31"))
    system.redis.lset(keys.Partition(0).log_of + "D3", 0, "not JSON")
    found = system.api.json("/v1/benchmarks/general/MEDIA/2018", known_at=then)
    assert (found["ratios"]["sec.debt_to_equity"]["p50"], found["damaged"]) == (1.5, ["D3"])
    assert system.api.json("/v1/issuers/D1/ratios/2018", known_at=then)["damaged"] == ["D3"]
    assert system.api.json("/v1/watch", issuer="D1,D3")["damaged"] == ["D3"]
    system.redis.lset(keys.Partition(0).log_of + "D3", 1, "not JSON")
    screened = system.api.json("/v1/screen", period="2018", where="total_equity > 0")
    assert (screened["total"], screened["undecided"], screened["damaged"]) == (2, ["D3"], ["D3"])
    assert "D3" in system.api.get("/v1/issuers/D3/ratios/2018").json()["detail"]


def workers_of(process):
    children = [
        int(c) for task in Path(f"/proc/{process}/task").iterdir() for c in (task / "children").read_text().split()
    ]
    own = [process] if b"peerline_portal.worker" in Path(f"/proc/{process}/cmdline").read_bytes() else []
    return own + [worker for child in children for worker in workers_of(child)]


def test_a_flood_is_refused_holds_up_nobody_and_is_dropped_when_its_callers_leave(system):
    path = "/v1/screen?period=2020"
    for worker in workers_of(system.popen.pid):
        os.kill(worker, signal.SIGKILL)
        until(lambda: not Path(f"/proc/{worker}").exists(), "the worker's end")  # noqa: B023
    assert system.api.is_ok(path)  # by a new one
    [stuck] = workers_of(system.popen.pid)
    os.kill(stuck, signal.SIGSTOP)  # as if in an endless calculation

    with ExitStack() as stack:
        callers = [stack.enter_context(socket.create_connection(("127.0.0.1", system.port))) for _ in range(40)]
        for caller in callers:
            caller.sendall(f"GET {path} HTTP/1.1\r\nHost: x\r\n\r\n".encode())
        refusal = select.select(callers, [], [], 20)[0][0].recv(4096).lower()
        assert refusal.startswith(b"http/1.1 503")
        assert b"retry-after: " in refusal
        assert system.api.is_ok("/v1/benchmarks/general/FASHION/2020")
        assert system.api.json("/v1/watch", issuer="ACME")["items"]  # another route gets another worker
    until(lambda: stuck not in workers_of(system.popen.pid), "the end of abandoned work")
    assert system.api.is_ok(path)


def test_a_long_history_is_calculated_in_a_worker(system):
    system.api.file(*(geared("LONG", 1 + number / 100, "TOURISM", "2017-12-31") for number in range(120)))
    assert len(system.api.json("/v1/issuers/LONG/filings")["filings"]) == 120
    for worker in (workers := workers_of(system.popen.pid)):
        os.kill(worker, signal.SIGSTOP)
    try:
        for path in ("/v1/issuers/LONG/filings", "/v1/issuers/LONG/ratios/2017", "/issuers/LONG"):
            with pytest.raises(httpx.ReadTimeout):
                system.api.get(path, timeout=0.1)
            assert system.api.is_ok("/v1/issuers/P1/ratios/2020")
    finally:
        for worker in workers:
            with suppress(ProcessLookupError):
                os.kill(worker, signal.SIGCONT)
