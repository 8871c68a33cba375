"""Sorts a plain table's issuers into groups that file alike, so that their filings need never become objects.

One issuer of each group goes through the ordinary intake, as its model. The others differ from it only in who they
are and in their amounts, and are vouched for by `column_checks`. Every other issuer is left to the ordinary intake.
"""

from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np

from peerline.catalogue.status import Flags, Indexes
from peerline.filings.column_checks import doubtful_alone, doubtful_together
from peerline.filings.drafts import Draft
from peerline.filings.entries import Clock, Document, Entry
from peerline.filings.intake import MemoryLog
from peerline.filings.lookalikes import look_of
from peerline.filings.receipts import examine
from peerline.filings.versions import in_force
from peerline.library.alike import Alike
from peerline.library.sources import content
from peerline.readers.base import UnreadableError
from peerline.readers.tables.in_columns import WHO, PlainTable, plain_csv, plain_frame

if TYPE_CHECKING:
    import narwhals as nw

# A smaller group costs more to set up than it saves.
_FEWEST_ISSUERS, _FEWEST_FILINGS = 4, 80
_OWN = ("issuer", "name", "sector")

Prepare = Callable[[list[Draft]], list[Draft]]


def _numbered(columns: Sequence[Indexes | Flags]) -> tuple[Indexes, Indexes]:
    """A number for each distinct row of these columns: the first row that has each number, and each row's number."""
    key, room = np.zeros(len(columns[0]), np.intp), 1
    for column in columns:
        size = int(column.max()) + 1
        if room * size >= 2**62:
            key, room = np.unique(key, return_inverse=True)[1], len(key)
        key, room = key * size + column, room * size
    _, firsts, numbers = np.unique(key, return_index=True, return_inverse=True)
    return firsts, numbers


def _identities(drafts: list[Draft]) -> tuple[list[Document], set[str | None]]:
    """What each says of its issuer, and the issuers about which there is anything to say."""
    identities: list[Document] = []
    remarked: set[str | None] = set()
    holders: dict[str, set[str]] = defaultdict(set)
    clock = Clock()
    for draft in drafts:
        candidate = examine(draft, {}, clock)
        entry, issuer = candidate.entry, candidate.receipt["issuer"]
        filing = entry.filing if entry and entry.filing else {"issuer": issuer}
        identities.append({name: filing[name] for name in _OWN if name in filing})
        if not entry or candidate.receipt["warnings"]:
            remarked.add(issuer)
        if entry and (look := look_of(entry)):
            for mark in look.marks:
                holders[mark].add(entry.issuer)
    return identities, remarked.union(*(issuers for issuers in holders.values() if len(issuers) > 1))


def _groups(table: PlainTable, owners: Indexes, left: Flags) -> Iterator[Indexes]:
    """The rows, issuers × filings, of each group of issuers whose rows have the same fields and the same gaps."""
    fields = [codes for name, codes in table.codes.items() if name not in _OWN]
    _, kinds = _numbered([*fields, *map(np.isnan, table.items.values())])
    order = np.lexsort((kinds, owners))
    groups: dict[bytes, list[Indexes]] = defaultdict(list)
    for rows in np.split(order, np.flatnonzero(np.diff(owners[order])) + 1):
        if not left[owners[rows[0]]]:
            groups[kinds[rows].tobytes()].append(rows)
    for group in groups.values():
        if len(group) >= _FEWEST_ISSUERS and len(group) * len(group[0]) >= _FEWEST_FILINGS:
            yield np.array(group)


def _model(drafts: list[Draft]) -> list[Entry] | None:
    """None unless each filing is simply new."""
    log = MemoryLog()
    receipts = [log.take(draft).receipt for draft in drafts]
    return log.entries if all(receipt["effect"] == "new" and not receipt["warnings"] for receipt in receipts) else None


def _sorted_issuers(table: PlainTable, prepare: Prepare) -> tuple[list[Alike], list[int]]:
    """The groups, and the rows that are in none."""
    firsts, who = _numbered([codes for name, codes in table.codes.items() if name in WHO])
    identities, remarked = _identities(prepare(table.identities(firsts.tolist())))
    if len(identities) != len(firsts):  # the reader left out a row of totals
        return [], []
    numbers: dict[str | None, int] = {}
    owners = np.array([numbers.setdefault(each["issuer"], len(numbers)) for each in identities])[who]
    left = np.array([issuer in remarked for issuer in numbers])
    unusual = doubtful_alone(table.items, len(table))
    if "perpetual_debentures" in table.items:  # what is known of a statement then depends on that amount
        unusual |= table.items["perpetual_debentures"] > 0
    left[owners[unusual]] = True

    found, is_grouped = [], np.zeros(len(table), bool)
    for rows in _groups(table, owners, left):
        # The first issuer may have a warning of its own, which says nothing of the rest.
        for tried in range(_FEWEST_ISSUERS - 1):
            rows = rows[:, np.argsort(rows[tried])]
            if model := _model(prepare(table.drafts(rows[tried].tolist()))):
                break
        if not model or len(model) != rows.shape[1] or any(statement.joined for statement in in_force(model)):
            continue
        rows = rows[~doubtful_together([entry.filing or {} for entry in model], rows, table.items)]
        if len(rows):
            found.append(Alike(model, rows, table.items, who[rows], identities))
            is_grouped[rows] = True
    return found, np.flatnonzero(~is_grouped).tolist()


def in_columns(source: "Path | nw.DataFrame[Any]", prepare: Prepare) -> tuple[list[Alike], list[Draft]] | None:
    """The groups, and the other rows; None if there is no group. `prepare` fills in what the table does not say."""
    try:
        if isinstance(source, Path):
            table = plain_csv(content(source)) if source.is_file() else None
        else:
            table = plain_frame(source)
        if not table:
            return None
        groups, rest = _sorted_issuers(table, prepare)
        return (groups, prepare(table.drafts(rest))) if groups else None
    except UnreadableError:  # the ordinary reader will say why
        return None
