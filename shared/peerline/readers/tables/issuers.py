"""Whose the filings of a file are, where no column says, and ids that may stand for one company."""

import re
from collections import defaultdict
from typing import Any

from peerline.catalogue.wording import Said
from peerline.filings.drafts import Draft
from peerline.filings.filing import issuer_id
from peerline.readers.tables.titles import Titles

_MARKET = re.compile(r"(?:([A-Z]{2,6}) ?:)? ?(.+?)(?:-[RF]|\.([A-Z]{1,2})| ([A-Z]{2})(?: EQUITY)?)?")
_THAI_MARKETS = {None, "SET", "MAI", "BKK", "BK", "TB"}


def name_issuers(groups: list[tuple[Titles, list[Draft]]]) -> None:
    """A ticker in a title or a sheet's name gives way to the sender's issuer, unless its figures have rivals."""
    unnamed = [
        (titles, word, draft)
        for titles, own in groups
        if (word := titles.issuer_word)
        for draft in own
        if "issuer" not in draft.fields and (titles.ticker or "filed_at" not in draft.fields)
    ]
    by_figure: dict[str, set[str]] = defaultdict(set)
    by_statement: dict[tuple[Any, ...], set[str]] = defaultdict(set)
    for _, word, draft in unnamed:
        statement = [draft.fields.get(name) for name in ("period_end", "months")]
        for name in (*draft.fields.get("items", ()), *draft.fields.get("reported", ())):
            by_figure[name].add(word)
            by_statement[name, draft.fields.get("basis", "consolidated"), *statement].add(word)
    are_rivals = any(len(words) > 1 for words in by_statement.values())
    # Several words, each over figures of its own, name the parts of one issuer's statements.
    are_parts = len({titles.ticker for titles, _, _ in unnamed} - {None}) > 1 and all(
        len(words) == 1 for words in by_figure.values()
    )
    for titles, word, draft in unnamed:
        if are_rivals:
            draft.fields["issuer"] = word
            if not titles.ticker:
                draft.warnings.append(Said(f"issuer: {word} is its sheet's name", f"issuer: ใช้ชื่อชีตเป็น {word}"))
        elif not are_parts:
            draft.suggested_issuer = titles.ticker


def warn_of_namesakes(drafts: list[Draft]) -> None:
    """`MALI`, `SET:MALI` and `MALI.BK` would count three times in a benchmark."""
    firsts = {draft.fields.get("issuer"): draft for draft in reversed(drafts)}
    by_symbol: dict[str, dict[str, Draft]] = defaultdict(dict)
    for issuer, draft in reversed(firsts.items()):
        if issuer and (match := _MARKET.fullmatch(own := issuer_id(issuer))):
            is_thai = {match[1], match[3], match[4]} <= _THAI_MARKETS
            by_symbol[match[2] if is_thai else f"{match[2]} {draft.fields.get('name') or own}"][own] = draft
    for namesakes in by_symbol.values():
        if len(namesakes) > 1:
            ids = ", ".join(list(namesakes)[:10])
            warning = Said(
                f"issuer: {ids} may be one company, which would count {len(namesakes)} times in a benchmark; use one "
                "id, or list the others as its aliases in the directory",
                f"issuer: {ids} อาจเป็นบริษัทเดียวกัน ซึ่งจะถูกนับ {len(namesakes)} ครั้งในค่ากลาง ให้ใช้รหัสเดียว "
                "หรือระบุรหัสอื่นเป็น aliases ในรายชื่อผู้ออก",
            )
            for draft in namesakes.values():
                draft.warnings.append(warning)
