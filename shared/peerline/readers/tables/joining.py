"""The drafts of one file, with those of one statement joined: its balances and flows may stand far apart."""

from collections.abc import Callable
from typing import Any

from peerline.catalogue.periods import default_quarter, month_of_iso
from peerline.catalogue.sectors import group_code, sector_code
from peerline.catalogue.wording import amount
from peerline.filings.drafts import Draft
from peerline.filings.filing import issuer_id
from peerline.filings.year_ends import ASSUMED
from peerline.readers.rivals import refuse_rivals
from peerline.readers.tables.arithmetic import add_shares, turn_tax
from peerline.readers.tables.drafting import Piece
from peerline.readers.tables.issuers import warn_of_namesakes
from peerline.readers.tables.spans import settle_spans
from peerline.readers.tables.strays import weigh_strays

# Each with what makes its spellings alike.
_MUST_AGREE: dict[str, Callable[[Any], object]] = {
    "group": group_code,
    "sector": sector_code,
    **dict.fromkeys(("foreign", "special_purpose", "no_covenants", "reason"), str),
}
# A statement is seldom in more pieces, and a large file must not make joining them quadratic.
_MOST_VERSIONS = 20
_MOST_ERRORS = 100


def assembled(drafts: list[Draft]) -> list[Draft]:
    if not all("months" in draft.fields for draft in drafts):
        settle_spans(drafts)
    repeated = _repeated(drafts)
    absorbed = {id(draft) for pieces in repeated for draft in _join(pieces)}
    if absorbed:
        drafts = [draft for draft in drafts if id(draft) not in absorbed]
    unfinished = [draft for draft in drafts if isinstance(draft, Piece)]
    for piece in unfinished:
        if piece.is_crossed:
            turn_tax(piece)
        add_shares(piece)
    for pieces in repeated:
        refuse_rivals(kept := [draft for draft in pieces if id(draft) not in absorbed])
        if "issuer" not in kept[0].fields and len({draft.sheet for draft in kept if isinstance(draft, Piece)}) > 1:
            for draft in (draft for draft in kept if draft.errors):
                draft.errors.append(
                    "issuer: if the sheets are of different issuers, give each a row such as Symbol: ACME"
                )
    for piece in unfinished:
        del piece.errors[_MOST_ERRORS:]
        if piece.strays:
            weigh_strays(piece, piece.strays)
    warn_of_namesakes(drafts)
    return drafts


def _repeated(drafts: list[Draft]) -> list[list[Draft]]:
    first_of: dict[tuple[Any, ...], Draft] = {}
    repeated: dict[tuple[Any, ...], list[Draft]] = {}
    for draft in drafts:
        fields = draft.fields
        if "period_end" in fields and "months" in fields:
            statement = (
                issuer_id(fields.get("issuer", "")),
                fields.get("basis", "consolidated"),
                month_of_iso(fields["period_end"]),
                fields["months"],
                fields.get("filed_at"),
                fields.get("supplement", False),
            )
            if (first := first_of.setdefault(statement, draft)) is not draft:
                repeated.setdefault(statement, [first]).append(draft)
    return list(repeated.values())


def _join(pieces: list[Draft]) -> list[Draft]:
    """Gives those that went into an earlier one."""
    wholes: list[Draft] = []
    absorbed = []
    for piece in pieces:
        if whole := next((whole for whole in wholes[:_MOST_VERSIONS] if _completes(piece, whole)), None):
            _absorb(whole, piece)
            absorbed.append(piece)
        else:
            wholes.append(piece)
    return absorbed


def _figures(fields: dict[str, Any]) -> dict[str, float]:
    scale = fields.get("scale", 1)
    items = {name: float(f"{value * scale:.14g}") for name, value in fields.get("items", {}).items()}
    return items | dict(fields.get("reported", {}))


def _completes(piece: Draft, whole: Draft) -> bool:
    """Whether it belongs to the same version. A mere repeat stays, to be answered as a duplicate."""
    ours, theirs = piece.fields, whole.fields
    is_part = isinstance(piece, Piece) and piece.is_crossed
    if ours.get("filing_id") != theirs.get("filing_id") or ("filed_at" in ours and not is_part):
        return False
    for name, same in _MUST_AGREE.items():
        if name in ours and name in theirs and same(ours[name]) != same(theirs[name]):
            return False
    if len({fields.get("quarter", default_quarter(fields["months"])) for fields in (ours, theirs)}) > 1:
        return False
    if ours.get("items") and theirs.get("items") and ours.get("currency", "THB") != theirs.get("currency", "THB"):
        return False
    mine, other = _figures(ours), _figures(theirs)
    if not is_part and mine.keys() == other.keys():
        return False
    return all(mine[name] == other[name] for name in mine.keys() & other.keys())


def _absorb(whole: Draft, piece: Draft) -> None:
    ours, theirs = piece.fields, whole.fields
    _share_scale(whole, piece)
    if ASSUMED in theirs and ASSUMED not in ours:
        theirs["period_end"] = ours["period_end"]
        del theirs[ASSUMED]
    for name, value in ours.items():
        if name in ("items", "reported", "sources"):
            theirs[name] = value | theirs.get(name, {})
        elif name == "doubts":
            theirs[name] = theirs.get(name, []) + [doubt for doubt in value if doubt not in theirs.get(name, ())]
        elif name != ASSUMED:
            theirs.setdefault(name, value)
    whole.suggested_issuer = whole.suggested_issuer or piece.suggested_issuer
    whole.warnings += [warning for warning in piece.warnings if warning not in whole.warnings]
    whole.errors += [error if piece.place == whole.place else f"{piece.place}, {error}" for error in piece.errors]
    whole.unread += piece.unread
    if isinstance(whole, Piece) and isinstance(piece, Piece):
        whole.strays += piece.strays


def _share_scale(whole: Draft, piece: Draft) -> None:
    with_amounts = [draft for draft in (whole, piece) if draft.fields.get("items")]
    scales = {draft.fields.get("scale", 1) for draft in with_amounts}
    if len(with_amounts) == 1:
        other = piece if with_amounts[0] is whole else whole
        for name in ("scale", "currency"):
            other.fields.pop(name, None)
    if len(scales) < 2 or min(scales) <= 0:
        return
    if silent := next((draft for draft in with_amounts if "scale" not in draft.fields), None):
        other = piece if silent is whole else whole
        scale, name = amount(other.fields["scale"]), next(iter(silent.fields["items"]))
        whole.errors.append(
            f"scale: {name} at {silent.place} has no unit, so it could be in units of 1 or, like {other.place}, of "
            f"{scale}; state the unit of both"
        )
        return
    for draft in with_amounts:
        fields, factor = draft.fields, draft.fields["scale"] / min(scales)
        fields["items"] = {name: float(f"{value * factor:.15g}") for name, value in fields["items"].items()}
        fields["scale"] = min(scales)
