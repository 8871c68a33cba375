"""Completes the receipts of filings that have just been appended, reading as little of the log as it can."""

from collections.abc import Sequence

from peerline.catalogue.wording import Said
from peerline.filings.entries import Entry
from peerline.filings.index import WIDTH
from peerline.filings.receipts import Receipt
from peerline.filings.reviews import Review, rivals_in
from peerline.store.client import Store
from peerline.store.log import Log, read_entries, read_indexes

Accepted = tuple[int, Entry, Receipt]  # first, its position in its issuer's log

_LOGS_AT_ONCE = 100


def unreviewed(receipt: Receipt, damage: str) -> None:
    receipt["effect"] = None
    receipt["warnings"].append(
        Said(
            f"issuer: this filing cannot count until the store is repaired, since {damage}",
            f"issuer: งบนี้ยังนับไม่ได้จนกว่าจะซ่อมข้อมูลที่เก็บไว้ ({damage})",
        )
    )


def _complete(accepted: Sequence[Accepted], index: bytes, earlier: Log | None = None) -> None:
    """With no index, `earlier` is all of the log before them."""
    entries = earlier.entries if earlier else []
    found = Review(index[: accepted[0][0] * WIDTH], entries) if index else Review()
    for entry in () if index else entries:
        found.add(entry)
    for position, entry, receipt in accepted:
        if earlier and earlier.damage:
            unreviewed(receipt, earlier.damage)
        else:
            found.add(entry, receipt, index[position * WIDTH : (position + 1) * WIDTH])


async def review(store: Store, accepted: Sequence[Accepted]) -> None:
    """All were appended in one step, so nothing lies between one issuer's. What lies before them never changes."""
    by_issuer: dict[str, list[Accepted]] = {}
    for each in accepted:
        by_issuer.setdefault(each[1].issuer, []).append(each)
    indexes: dict[str, bytes] = {}
    wanted: dict[str, Sequence[int]] = {}
    for (issuer, its), index in zip(by_issuer.items(), await read_indexes(store, list(by_issuer)), strict=True):
        start, ends = its[0][0], {entry.end for _, entry, _ in its}
        rivals = rivals_in(index[: start * WIDTH], ends) if index and len(index) > its[-1][0] * WIDTH else None
        indexes[issuer] = index if index and rivals is not None else b""
        if positions := range(start) if rivals is None else rivals:
            wanted[issuer] = positions
        else:
            _complete(its, indexes[issuer])
    issuers = list(wanted)
    for start in range(0, len(issuers), _LOGS_AT_ONCE):
        for log in await read_entries(
            store, {issuer: wanted[issuer] for issuer in issuers[start : start + _LOGS_AT_ONCE]}
        ):
            _complete(by_issuer[log.issuer], indexes[log.issuer], log)
