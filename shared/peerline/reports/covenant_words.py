"""A covenant's terms and verdict as people read them, the same in a factsheet, a feed and a terminal."""

from peerline.catalogue.wording import Language, Said, day_label, in_language, rounded
from peerline.engine.phrases import phrase
from peerline.engine.result_types import CovenantResult, IssuerRatios

_WORDS = {
    "min": Said("at least", "ไม่น้อยกว่า"),
    "max": Said("at most", "ไม่เกิน"),
    "met": Said("Met", "เป็นไปตามข้อกำหนด"),
    "breached": Said("Breached", "ไม่เป็นไปตามข้อกำหนด"),
    "waived": Said("Breached; waived until {}", "ไม่เป็นไปตามข้อกำหนด แต่ได้รับการผ่อนผันถึง {}"),
    "untested": Said("Cannot be tested", "ทดสอบไม่ได้"),
    "not_due": Said("Not tested in this period", "ไม่ทดสอบในงวดนี้"),
    "bond": Said("bond {}", "หุ้นกู้ {}"),
    "until": Said("until {}", "ถึง {}"),
    "yearly": Said("tested at year ends", "ทดสอบ ณ สิ้นปี"),
}


def _say(key: str, language: Language, *fills: object) -> str:
    return in_language(_WORDS[key], language).format(*fills)


def places_for(covenant: CovenantResult) -> int:
    """A narrow breach must not round to the limit itself."""
    headroom = covenant["headroom"]
    return next((n for n in range(2, 13) if not headroom or abs(headroom) >= 10**-n), 12)


def value_in_words(covenant: CovenantResult) -> str:
    return "–" if covenant["value"] is None else rounded(covenant["value"], places_for(covenant))


def limits_in_words(covenant: CovenantResult, language: Language) -> str:
    limits = (("min", covenant["min"]), ("max", covenant["max"]))
    return ", ".join(f"{_say(key, language)} {limit:,.15g}" for key, limit in limits if limit is not None)


def name_with_terms(covenant: CovenantResult, language: Language) -> str:
    terms = [_say("bond", language, covenant["bond"])] if covenant["bond"] else []
    terms += [_say("until", language, day_label(covenant["until"], language))] if covenant["until"] else []
    terms += [_say("yearly", language)] if covenant["tested"] == "yearly" else []
    return f"{covenant['name']} ({', '.join(terms)})" if terms else covenant["name"]


def verdict_in_words(covenant: CovenantResult, language: Language) -> str:
    if covenant["waived"] and covenant["waived_until"]:
        return _say("waived", language, day_label(covenant["waived_until"], language))
    if covenant["met"] is None:
        return _say("not_due" if covenant["status"] == "ok" else "untested", language)
    return _say("met" if covenant["met"] else "breached", language)


def without_covenants(document: IssuerRatios, language: Language) -> str:
    """Silence about covenants is not a statement that there are none."""
    return phrase("no_covenant" if document["no_covenants"] else "no_covenant_stated", language)
