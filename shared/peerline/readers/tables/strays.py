"""Amounts that are not read but may belong to an item, as `Debentures` beside `Long-term borrowings`."""

import re
from collections.abc import Mapping
from functools import lru_cache
from itertools import combinations
from math import isclose
from typing import NamedTuple

from peerline.catalogue.wording import Said, amount
from peerline.filings.drafts import Draft
from peerline.readers.tables.columns import is_among

_DUE = ("short_term_debt", "current_long_term_debt")
_DEBTS = (*_DUE, "long_term_debt", "current_lease_liabilities", "noncurrent_lease_liabilities")
_DEBT = re.compile(
    r"debenture|\bbonds?\b|borrowings?|loans? from|(?:bank|term|related.party|shareholders?'?) loans?|overdraft"
    r"|lease (?:liabilit|obligation)|notes payable|bills? of exchange|commercial paper|promissory"
    r"|หุ้นกู้|เงินกู้|เบิกเกิน|ตั๋วแลกเงิน|ตั๋วสัญญา|หนี้สินตามสัญญาเช่า"
)
_CURRENT = re.compile(
    r"(?<!non.)(?<!non)(?<!of )current|short|\bdue\b|overdraft|bills?|paper|promissory"
    r"|(?<!จากส่วนที่)(?:ถึง|ครบ)กำหนด|ระยะสั้น|เบิกเกิน|ตั๋ว"
)
_SALES = re.compile(r"revenues? from|(?:services?|rental|construction) (?:revenue|income)|รายได้(?:จาก|ค่า)")
_COSTS = re.compile(
    r"costs? of (?:rendering (?:of )?)?(?:service|rental|construction)"
    r"|ต้นทุน(?:จาก)?(?:การ|ค่า|งาน)?(?:ให้)?(?:บริการ|เช่า|ก่อสร้าง)"
)
_SOMETHING_ELSE = re.compile(
    r"\b(?:to|of which|debt and|rating|rate|ratio|growth|perpetual)\b|%|/ ?e|receivable|investment|proceed|payment|issu"
    r"|interest|costs? of borrow|borrowing cost|ต่อ|อัตรา|ให้กู้|ลงทุน|เงินสดรับ|เงินสดจ่าย|จ่ายชำระ|ชำระคืน|ดอกเบี้ย|ปันผล|คล้ายทุน"
)
# The share of an item by which it may be short and still be given.
_SLIGHT = 0.05


class Stray(NamedTuple):
    item: str
    label: str
    amount: float  # in units of the currency
    is_binding: bool  # False where the table uses the item's own name, and so presumably its definition


@lru_cache(maxsize=4096)
def _item_for(label: str) -> str | None:
    text = label[:200].lower().replace("_", " ")
    if _SOMETHING_ELSE.search(text):
        return None
    if _DEBT.search(text):
        return "short_term_debt" if _CURRENT.search(text) else "long_term_debt"
    return "cost_of_sales" if _COSTS.search(text) else "revenue" if _SALES.search(text) else None


def stray_item(label: str, labels: Mapping[str, str]) -> str | None:
    """The item that an unknown label may be part of. `labels` has those of the items that are read."""
    item = _item_for(label)
    # Under plain "Revenue", the other lines are its parts.
    return None if item == "revenue" and not is_among(labels.get(item, ""), "narrower") else item


def weigh_strays(draft: Draft, strays: list[Stray]) -> None:
    items, scale = draft.fields.get("items", {}), draft.fields.get("scale") or 1
    debts = [items[name] for name in _DEBTS if name in items]
    sums = [sum(some) for count in range(len(debts)) for some in combinations(debts, count + 1)]
    is_proved = "interest_bearing_debt" in items and isclose(sum(debts), items["interest_bearing_debt"], rel_tol=1e-3)
    for item in dict.fromkeys(stray.item for stray in strays):
        own = [stray for stray in strays if stray.item == item]
        if item in _DEBTS:
            # A subtotal of debts that were read adds nothing.
            own = [one for one in own if not any(isclose(one.amount / scale, total, rel_tol=1e-4) for total in sums)]
        short = [name for name in (_DUE if item in _DUE else (item,)) if name in items]
        if not own or not short or (item in _DEBTS and is_proved):
            continue
        unread = sum(abs(stray.amount) for stray in own) / scale
        named = f"{', '.join(repr(stray.label[:60]) for stray in own[:5])} ({amount(unread)})"
        names = ", ".join(short)
        if own[0].is_binding and unread > _SLIGHT * sum(abs(items[name]) for name in short):
            en = f"{names}: unknown, since {named} may belong to it; give the whole under the name {item}"
            th = f"{names}: ไม่ทราบค่า เพราะ {named} อาจเป็นส่วนหนึ่งของรายการนี้ ให้ระบุยอดรวมในชื่อ {item}"
            for name in short:
                del items[name]
                draft.fields.get("sources", {}).pop(name, None)
        else:
            en = f"{names}: {named} was not read, and may belong to it"
            th = f"{names}: ไม่ได้อ่าน {named} ซึ่งอาจเป็นส่วนหนึ่งของรายการนี้"
        draft.doubt(Said(en, th), short)
