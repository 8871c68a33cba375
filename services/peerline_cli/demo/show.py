"""Runs the whole system and streams the invented market into it."""

import sys
import tempfile
import time
from datetime import datetime
from itertools import islice
from pathlib import Path

from peerline.catalogue.periods import BANGKOK
from peerline_cli.client import Server
from peerline_cli.commands.options import CommandError
from peerline_cli.demo.market import Market
from peerline_cli.launcher.supervisor import running
from peerline_cli.push import wait_until_caught_up

_SECONDS_BETWEEN_FILINGS = 1.5


def _refuse_a_real_store(server: Server) -> None:
    """The log is permanent, so invented filings must never get into one that holds others."""
    page = server.json("GET", "/v1/issuers", params={"q": "DEMO:"})
    if page["total"] != server.json("GET", "/v1/issuers")["total"]:
        raise CommandError("that folder holds filings that are not the demo's; give another --data, or none")


def run_demo(port: int, data: Path | None) -> None:
    market = Market(datetime.now(BANGKOK).date())
    with (
        tempfile.TemporaryDirectory(prefix="peerline-demo-") as scratch,
        running(port, data or Path(scratch), None, quiet=True) as system,
    ):
        server, history = Server(system.url, patience=10), market.history()
        wait_until_caught_up(server, 60)
        _refuse_a_real_store(server)
        server.request("POST", "/v1/directory", json=market.directory)
        while batch := list(islice(history, 500)):
            server.request("POST", "/v1/filings", json=batch)
        wait_until_caught_up(server, 60)
        issuer, at = market.directory[0]["issuer"], "" if port == 8000 else f" --url {system.url}"
        print(
            f"Peerline is at {system.url}, with {len(market.directory)} INVENTED issuers. No figure in it is real.\n"
            f"More filings and corrections arrive every few seconds. Stop it with Ctrl-C.\n\n"
            f"  Portal     {system.url}/\n"
            f"  Benchmark  {system.url}/v1/benchmarks/general/PROP/latest\n"
            f"  Events     {system.url}/v1/events\n"
            f"  Terminal   {sys.argv[0]} issuer {issuer}{at}",
            flush=True,
        )
        for filing in market.arrivals():
            time.sleep(_SECONDS_BETWEEN_FILINGS)
            system.tend()
            try:
                server.request("POST", "/v1/filings", json=filing)
            except CommandError as error:
                print(f"peerline: {error}", file=sys.stderr)
