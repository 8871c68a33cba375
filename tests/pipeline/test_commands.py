"""The command line, with and without a server."""

import json
from random import Random

import pytest
from typer.testing import CliRunner

from peerline import calculate
from peerline_cli.main import app
from tests.harness.filings import eventful, filing, geared
from tests.harness.processes import free_port, peerline

TABLE = """issuer,group,sector,period_end,months,current_assets,current_liabilities
GOOD,general,FASHION,2024-12-31,12,300,200
WRONG,general,FASHION,2024-12-31,12,-1,200
WORDS,general,FASHION,2024-12-31,12,many,200
"""


def saved(folder, *filings):
    path = folder / "filings.json"
    path.write_text(json.dumps(filings))
    return path


def test_calc_prints_the_librarys_documents(tmp_path):
    filings = eventful(Random(6), issuers=7, quarters=5)
    result, expected = peerline("calc", saved(tmp_path, *filings), "--format", "json"), calculate(filings)
    assert result.returncode == 0
    printed = json.loads(result.stdout)
    assert printed == {"ratios": list(expected.all_ratios()), "benchmarks": list(expected.all_benchmarks())}
    assert "P90" in peerline("calc", tmp_path / "filings.json").stdout


def test_calc_goes_by_the_order_of_its_files_and_fills_in_defaults(tmp_path):
    for name, assets in (("first.csv", 100), ("second.csv", 300)):
        (tmp_path / name).write_text(
            f"period_end,months,current_assets,current_liabilities\n2024-12-31,12,{assets},200"
        )
    flags = "--issuer", "acme", "--group", "general", "--sector", "PROP", "--format", "json"
    [document, _] = json.loads(peerline("calc", tmp_path / "first.csv", tmp_path / "second.csv", *flags).stdout)[
        "ratios"
    ]
    assert (document["issuer"], document["ratios"]["sec.current_ratio"]["value"]) == ("ACME", 300 / 200)


@pytest.mark.parametrize("command", ["push", "calc"])
def test_a_refusal_names_its_row_and_the_rest_is_kept(live, tmp_path, command):
    (tmp_path / "table.csv").write_text(TABLE)
    result = peerline(command, tmp_path / "absent.csv", tmp_path / "table.csv", url=live.url)
    assert result.returncode == 1
    assert "absent.csv: No such file" in result.stderr
    assert "row 3, items.current_assets: must not be negative" in result.stderr
    assert "row 4" in result.stderr
    assert "1 accepted, 0 duplicates, 2 rejected" in result.stdout + result.stderr


def test_push_names_places_in_the_file_and_not_in_its_batches(live):
    lines = [json.dumps(geared(f"MANY{number}", 1, "PERSON")) for number in range(600)]
    lines[550] = json.dumps(filing("TYPO", cassh=1))
    result = peerline("push", "-", "--url", live.url, "--format", "json", "--wait", stdin="\n".join(lines))
    assert json.loads(result.stdout)["receipts"][550]["errors"][0].startswith("row 551, items.cassh")
    assert live.api.json("/v1/benchmarks/general/PERSON/2024")["issuers"] == 599


def test_push_retries_and_then_says_what_went_wrong(tmp_path):
    url = f"http://127.0.0.1:{free_port()}"
    result = peerline("push", saved(tmp_path, geared("A", 1)), "--url", url, "--retry-for", 0.6)
    assert result.returncode == 1
    assert "trying again" in result.stderr
    assert f"peerline: cannot reach {url}" in result.stderr


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        (["issuer", "shown"], ["[red]x\\x1b[2J", "12.35", "BREACHED", "-10.35", "sec.current_ratio"]),
        (["benchmark", "general", "PROF", "2024"], ["1 issuers", "12.35", "small sample"]),
        (["explain", "shown", "2024", "sec.debt_to_equity", "--lang", "th"], ["หนี้สินรวม", "1,234.5", "12.35"]),
        (["bridge", "shown"], ["Total equity", "100"]),
        (["factsheet", "shown", "2024"], ["| Debt to equity | times | 12.35"]),
    ],
)
def test_a_server_and_a_file_show_the_same(live, tmp_path, arguments, words):
    covenant = {"name": "Gearing", "formula": "sec.debt_to_equity", "max": 2}
    shown = geared("SHOWN", 12.345, "PROF", name="[red]x\x1b[2J", covenants=[covenant])
    live.api.file(shown)
    places = ["--url", live.url], ["--file", str(saved(tmp_path, shown))]
    remote, local = (CliRunner().invoke(app, [*arguments, *place], catch_exceptions=False) for place in places)
    assert remote.stdout == local.stdout
    assert all(word in remote.stdout for word in words), remote.stdout + remote.stderr


def test_what_is_not_there_is_one_line_and_no_traceback(live, tmp_path):
    for where in (["--url", live.url], ["--file", saved(tmp_path, geared("A", 1))]):
        result = peerline("explain", "NOBODY", "2024", "sec.dscr", *where)
        assert (result.returncode, result.stderr.count("\n")) == (1, 1)
        assert "NOBODY" in result.stderr
