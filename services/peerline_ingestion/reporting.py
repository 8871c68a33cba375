"""What ingestion counts and logs."""

import logging
from collections import Counter as Tally
from collections.abc import Sequence
from typing import get_args

from prometheus_client import Counter

from peerline.filings.effects import EffectName
from peerline.filings.receipts import Receipt
from peerline.store.senders import INBOUND_SENDER

log = logging.getLogger(__name__)

FILINGS = Counter("peerline_filings", "Filings and withdrawals received, by outcome", ["outcome"])
EFFECTS = Counter(
    "peerline_filing_effects", "Accepted filings, by what they did and how they came", ["effect", "source"]
)
DROPPING = Counter("peerline_filings_dropping_items", "Filings that lack items of a version they replace", ["source"])

_REFUSALS_LOGGED = 20  # of one batch


def start_counting() -> None:
    for outcome in ("accepted", "duplicate", "rejected", "withdrawn"):
        FILINGS.labels(outcome)
    for source in ("http", "inbound"):
        DROPPING.labels(source)
        for effect in get_args(EffectName):
            EFFECTS.labels(effect, source)


def _about(receipt: Receipt) -> dict[str, str | None]:
    return {"issuer": receipt["issuer"], "filing_id": receipt["filing_id"]}


def report(receipts: Sequence[Receipt], sender: str | None) -> None:
    """One line for the batch, and one for each filing whose sender may need to hear of it."""
    source = "inbound" if sender == INBOUND_SENDER else "http"
    statuses: Tally[str] = Tally([receipt["status"] for receipt in receipts])
    for status, count in statuses.items():
        FILINGS.labels(status).inc(count)
    for effect, count in Tally([receipt["effect"] for receipt in receipts if receipt["effect"]]).items():
        EFFECTS.labels(effect, source).inc(count)
    each_one, refused = log.isEnabledFor(logging.DEBUG), 0
    for receipt in receipts:
        if errors := receipt["errors"]:
            level = logging.INFO if (refused := refused + 1) <= _REFUSALS_LOGGED else logging.DEBUG
            log.log(level, "filing rejected", extra={**_about(receipt), "errors": errors, "sender": sender})
        elif each_one:
            log.debug("filing %s", receipt["status"], extra={**_about(receipt), "sender": sender})
        if receipt["dropped"]:
            DROPPING.labels(source).inc()
        if source == "inbound" and (receipt["dropped"] or receipt["effect"] == "superseded"):
            log.warning("filing needs a look", extra={**_about(receipt), "warnings": receipt["warnings"]})
    ends = {"first": _about(receipts[0])} | ({"last": _about(receipts[-1])} if len(receipts) > 1 else {})
    log.info("filings taken", extra={**statuses, **ends, "sender": sender})
