"""A workbook's cells can be traced from the command line and from a running system."""

import json
import subprocess

from tests.harness.processes import PEERLINE, environment
from tests.statements.workbooks.files import typed, xls, zipped
from tests.statements.workbooks.statements import balance_sheet

# Current assets are 10,000 in B6, and current liabilities 4,000 in B11.
FILE = zipped(xls(typed(balance_sheet("Short-term loans from banks | 3000"), "งบดุล")))
ISSUER = {"issuer": "BOOK", "group": "general", "sector": "FOOD"}


def test_calc_reads_a_zipped_workbook(tmp_path):
    (tmp_path / "filing.zip").write_bytes(FILE)
    options = [f"--{name}={value}" for name, value in ISSUER.items()]
    command = [*PEERLINE, "calc", tmp_path / "filing.zip", *options, "--format=json"]
    done = subprocess.run(command, capture_output=True, env=environment(), check=True)
    ratios = json.loads(done.stdout)["ratios"][0]["ratios"]
    assert (ratios["sec.current_ratio"]["value"], ratios["sec.bank_loan_share"]["value"]) == (2.5, 100)


def test_the_explanation_of_a_posted_workbook_names_its_cells(live):
    reply = live.api.post("/v1/filings", params=ISSUER, content=FILE)
    assert reply.status_code == 202, reply.text
    assert any("no income statement" in text for text in reply.json()["receipts"][0]["warnings"])
    live.api.settle()
    explanation = live.api.json("/v1/issuers/BOOK/ratios/2024/sec.current_ratio")
    assert explanation["value"] == 2.5
    assert [one["terms"][0]["part"]["place"] for one in explanation["inputs"]] == ["งบดุล!B6", "งบดุล!B11"]
