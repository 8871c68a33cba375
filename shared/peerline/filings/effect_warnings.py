"""Tells a sender, in plain words, that a filing drops something or does not count, and what to send instead."""

from collections.abc import Iterator, Sequence

from peerline.catalogue.periods import BANGKOK
from peerline.catalogue.wording import Said, day_label
from peerline.filings.effects import Effect
from peerline.filings.entries import Entry

_MOST_NAMED = 8
_PARTS = {"covenants": "ข้อกำหนดทางการเงิน", "adjustments": "รายการปรับปรุง", "comparatives": "ตัวเลขเปรียบเทียบ"}


def _listed(names: Sequence[str]) -> Said:
    shown, more = ", ".join(names[:_MOST_NAMED]), len(names) - _MOST_NAMED
    return Said(f"{shown} and {more} more", f"{shown} และอีก {more} รายการ") if more > 0 else Said(shown)


def _named(entry: Entry) -> Said:
    day, _, time = entry.filed_at.astimezone(BANGKOK).isoformat(" ", "seconds")[:19].partition(" ")
    return Said(f"{entry.filing_id}, filed {day} {time}", f"{entry.filing_id} ซึ่งยื่นเมื่อ {day_label(day, 'th')} {time}")


def _superseded(entry: Entry, later: Entry) -> Said:
    other = _named(later)
    if later.filed_at == entry.filed_at:
        return Said(
            f"filed_at: this is kept, but does not count: {other}, has the same filed_at and wins the tie by its id; "
            "to make it count, send it with a later filed_at and a new filing_id",
            f"filed_at: เก็บงบนี้ไว้แต่ไม่นับ เพราะ {other.th} มี filed_at เดียวกันและมีรหัสลำดับหลังกว่า "
            "หากต้องการให้นับ ให้ส่งใหม่โดยระบุ filed_at ที่หลังกว่าและ filing_id ใหม่",
        )
    return Said(
        f"filed_at: this is kept, but does not count, since {other}, is later; "
        "to make it count, send it with a later filed_at, or withdraw that one",
        f"filed_at: เก็บงบนี้ไว้แต่ไม่นับ เพราะ {other.th} ยื่นหลังกว่า หากต้องการให้นับ ให้ส่งใหม่โดยระบุ filed_at ที่หลังกว่า หรือถอนฉบับนั้น",
    )


def _dropped(effect: Effect) -> Iterator[Said]:
    if effect.dropped:
        names, ids = _listed(effect.dropped), _listed([earlier.filing_id for earlier in effect.replaces])
        yield Said(
            f"items: this replaces {ids} whole, and so drops {names}; to keep them, send the whole statement, "
            "or withdraw this and send it as a supplement (supplement: true, or --supplement)",
            f"items: งบนี้แทนที่ {ids.th} ทั้งฉบับ จึงไม่มี {names.th} อีกต่อไป หากต้องการคงไว้ ให้ส่งงบทั้งฉบับ "
            "หรือถอนงบนี้แล้วส่งเป็นข้อมูลเพิ่มเติม (supplement: true หรือ --supplement)",
        )
    for part in effect.dropped_parts:
        yield Said(
            f"{part}: the version that this replaces had {part}, and this has none; "
            "if they still hold, send them as a supplement",
            f"{part}: ฉบับที่ถูกแทนที่มี{_PARTS[part]} แต่ฉบับนี้ไม่มี หากยังใช้อยู่ ให้ส่งเป็นข้อมูลเพิ่มเติม",
        )


def _undated(entry: Entry, effect: Effect) -> Iterator[Said]:
    dated = [earlier for earlier in effect.replaces if "filed_at" in (earlier.filing or {})]
    if dated and "filed_at" not in (entry.filing or {}):
        other = _named(dated[-1])
        yield Said(
            f"filed_at: not stated, so this counts as filed now, and replaces {other}; "
            "if this is the older of the two, withdraw it and send it with its filed_at",
            f"filed_at: ไม่ได้ระบุ จึงถือว่ายื่นขณะนี้และแทนที่ {other.th} หากงบนี้เก่ากว่า ให้ถอนแล้วส่งใหม่พร้อม filed_at",
        )


def _waiting(entry: Entry) -> Said:
    filing = entry.filing or {}
    months, day, basis, currency = (filing[name] for name in ("months", "period_end", "basis", "currency"))
    return Said(
        f"supplement: there is no {basis} statement in {currency} for the {months} months to {day}, so this waits; "
        "send that statement, or check period_end, months, basis and currency",
        f"supplement: ยังไม่มีงบ ({basis}, {currency}) งวด {months} เดือน สิ้นสุด {day_label(day, 'th')} ข้อมูลนี้จึงรออยู่ "
        "ให้ส่งงบนั้น หรือตรวจสอบ period_end, months, basis และ currency",
    )


def effect_warnings(entry: Entry, effect: Effect) -> Iterator[Said]:
    if effect.effect == "waiting":
        yield _waiting(entry)
    if effect.effect == "superseded" and effect.later:
        yield _superseded(entry, effect.later)
    elif effect.overruled and effect.later:
        names, other = _listed(effect.overruled), _named(effect.later)
        yield Said(
            f"items: this does not count for {names}, since a later filing has the last word: {other}; "
            "to make it count, send it with a later filed_at",
            f"items: ไม่นับ {names.th} ของฉบับนี้ เพราะ {other.th} ยื่นหลังกว่า หากต้องการให้นับ ให้ส่งใหม่โดยระบุ filed_at ที่หลังกว่า",
        )
    if effect.replaces:
        yield from _dropped(effect)
        yield from _undated(entry, effect)
    if effect.overrules:
        names = _listed(effect.overrules)
        yield Said(
            f"items: this takes the place of a supplement's {names}; if the supplement still holds, send it again "
            "with a later filed_at",
            f"items: งบนี้ใช้แทน {names.th} ของข้อมูลเพิ่มเติม หากข้อมูลเพิ่มเติมยังถูกต้อง ให้ส่งใหม่โดยระบุ filed_at ที่หลังกว่า",
        )
    for name in effect.hides:
        yield Said(
            f"adjustments.{name}: this list takes the place of the earlier one, whole; to keep its entries, "
            "repeat them here",
            f"adjustments.{name}: รายการนี้ใช้แทนรายการเดิมทั้งหมด หากต้องการคงรายการเดิมไว้ ให้ระบุซ้ำในฉบับนี้",
        )
    if effect.behind:
        basis, first = (effect.behind.filing or {})["basis"], effect.behind.filing_id
        yield Said(
            f"basis: this is kept, but the period's ratios come from the {basis} statement, {first}; "
            f"to correct that one, state basis: {basis}",
            f"basis: เก็บงบนี้ไว้ แต่อัตราส่วนของงวดนี้มาจากงบ {basis} รหัส {first} หากต้องการแก้ไขงบนั้น ให้ระบุ basis: {basis}",
        )
