"""Statuses, notes and flags as sentences, in English and Thai."""

from functools import lru_cache

from peerline.catalogue import FIGURES, RATIOS
from peerline.catalogue.formula import Name, Node, write
from peerline.catalogue.sec import IN_FULL
from peerline.catalogue.wording import Language, amount, period_label, rounded
from peerline.engine.result_types import CovenantResult, RatioResult

# What a covenant lacks when its amounts are in another currency.
EXCHANGE_RATE = "exchange_rate"

_PHRASES = {
    "missing_input": ("Cannot calculate, because this is unknown: {}.", "คำนวณไม่ได้ เพราะไม่ทราบค่า: {}"),
    "zero_denominator": ("Cannot calculate, because the denominator is zero.", "คำนวณไม่ได้ เพราะตัวหารเป็นศูนย์"),
    "not_meaningful": (
        "Not meaningful, because the denominator is negative.",
        "ตีความไม่ได้ เพราะตัวหารติดลบ",
    ),
    "part_year": (
        "The flows cover only the span at hand and are not annualised.",
        "ใช้ข้อมูลเฉพาะงวดที่มี โดยไม่ได้ปรับเป็นรายปี",
    ),
    "gap": ("No flows are known for {}.", "ไม่มีข้อมูลของช่วง {}"),
    "closing_balance_only": (
        "The balance a year earlier is unknown, so the closing balance stands in for the average.",
        "ไม่มียอดคงเหลือของปีก่อน จึงใช้ยอดปลายงวดแทนค่าเฉลี่ย",
    ),
    "mixed_adjustments": (
        "Joins a period that has adjustments with one that has none.",
        "รวมงวดที่มีรายการปรับปรุงกับงวดที่ไม่มี",
    ),
    "restated_comparative": (
        "Joins a flow that a comparative restates with one that was not restated.",
        "รวมตัวเลขเปรียบเทียบที่ปรับปรุงใหม่กับตัวเลขที่ยังไม่ได้ปรับปรุง",
    ),
    "assumed_equity_content": (
        "Perpetual debentures are assumed to be half equity, within the cap, and half debt. Their distributions are "
        "not counted.",
        "สมมติให้หุ้นกู้ที่มีลักษณะคล้ายทุนเป็นทุนครึ่งหนึ่ง (ไม่เกินเพดาน) และเป็นหนี้ครึ่งหนึ่ง โดยไม่ได้นับผลตอบแทนที่จ่าย",
    ),
    "negative_denominator": (
        "The denominator is negative, so a higher value is not a better one.",
        "ตัวหารติดลบ จึงบอกไม่ได้ว่าค่าที่มากกว่าดีกว่า",
    ),
    "doubt_in": ("In the {}: {}", "ในงวด {}: {}"),
    "differs_from_reported": ("The issuer reports {}.", "ผู้ออกตราสารรายงานค่า {}"),
    "foreign_exempt": (
        "A foreign issuer need not show a ratio that cannot be calculated.",
        "ผู้ออกตราสารต่างประเทศได้รับยกเว้นอัตราส่วนที่คำนวณไม่ได้",
    ),
    "reported": ("As the issuer reports it.", "เป็นค่าที่ผู้ออกตราสารรายงาน"),
    "reported_only": ("Reported by the issuer under its regulator's rules", "ผู้ออกตราสารรายงานตามเกณฑ์ของหน่วยงานกำกับดูแล"),
    "average": ("{} (average)", "{} (เฉลี่ย)"),
    "prior": ("{} (a year earlier)", "{} (งวดเดียวกันของปีก่อน)"),
    "now": ("{}", "{}"),
    "span": ("{} months to {}", "{} เดือน สิ้นสุด {}"),
    "no_covenant": ("There is no financial covenant.", "ไม่มีข้อกำหนดในการดำรงอัตราส่วนทางการเงิน"),
    "no_covenant_stated": ("No financial covenant was stated.", "ไม่ได้ระบุข้อกำหนดในการดำรงอัตราส่วนทางการเงินไว้"),
    "outside_recurring": (
        "One-off and other amounts in reported EBITDA",
        "รายการพิเศษและรายการอื่นใน EBITDA ตามงบการเงิน",
    ),
    "cash_interest": ("Change to cash interest paid", "ปรับเป็นดอกเบี้ยที่จ่ายเป็นเงินสด"),
    "times": ("times", "เท่า"),
    "turns": ("times", "ครั้ง"),
    "percent": ("%", "ร้อยละ"),
    "days": ("days", "วัน"),
    "consolidated": ("Consolidated", "งบการเงินรวม"),
    "equity_method": ("Equity method", "งบการเงินที่แสดงเงินลงทุนตามวิธีส่วนได้เสีย"),
    "separate": ("Separate", "งบการเงินเฉพาะกิจการ"),
    EXCHANGE_RATE: ("Exchange rate", "อัตราแลกเปลี่ยน"),
    # Why a covenant has its verdict, or none.
    "unknown_inputs": ("cannot calculate; unknown: {}", "คำนวณไม่ได้ เพราะไม่ทราบค่า: {}"),
    "divides_by_zero": ("cannot calculate; the formula divides by zero", "คำนวณไม่ได้ เพราะตัวหารในสูตรเป็นศูนย์"),
    "too_large": ("cannot calculate; the result is too large", "คำนวณไม่ได้ เพราะผลลัพธ์มีค่ามากเกินไป"),
    "other_currency": (
        "cannot calculate; its amounts are in {}, and this statement is in {}",
        "คำนวณไม่ได้ เพราะจำนวนเงินในข้อกำหนดเป็นสกุล {} แต่งบนี้เป็นสกุล {}",
    ),
    "tested_yearly": ("it is tested only at year ends", "ทดสอบเฉพาะ ณ วันสิ้นปีบัญชี"),
    "no_upper_limit_met": (
        "the denominator is negative, so no upper limit is met",
        "ตัวหารติดลบ จึงถือว่าเกินเพดานที่กำหนด",
    ),
    "incomparable": (
        "the denominator is negative, so the value cannot be compared with the limit",
        "ตัวหารติดลบ จึงเทียบค่ากับเกณฑ์ไม่ได้",
    ),
    "span_too_short": (
        "the flows do not cover the span that the formula needs",
        "ข้อมูลที่มีไม่ครบช่วงเวลาที่สูตรต้องใช้",
    ),
    # Flags, and their pieces.
    "negative_equity": ("Total equity is negative: {}.", "ส่วนของผู้ถือหุ้นรวมติดลบ: {}"),
    "one_off_gains": (
        "EBIT over {} months is {} as filed, but {} by TRIS Rating's measure. The {} between them is one-off or other "
        "gains, which flatter the SEC's cover ratios.",
        "EBIT งวด {} เดือนตามงบการเงินเท่ากับ {} แต่ตามวิธีของทริสเรทติ้งเท่ากับ {} ส่วนต่าง {} เป็นกำไรพิเศษหรือกำไรอื่น "
        "ซึ่งทำให้อัตราส่วนความสามารถในการชำระหนี้ตามสูตรของ ก.ล.ต. ดูดีเกินจริง",
    ),
    "covenant_breached": ("Covenant breached: {}.", "ผิดข้อกำหนดในการดำรงอัตราส่วนทางการเงิน: {}"),
    "covenant_near": ("Within 10% of a covenant's limit: {}.", "ห่างจากเกณฑ์ของข้อกำหนดไม่ถึงร้อยละ 10: {}"),
    "at_least": ("{} is {}, and must be at least {}", "{} มีค่า {} โดยต้องไม่น้อยกว่า {}"),
    "at_most": ("{} is {}, and must be at most {}", "{} มีค่า {} โดยต้องไม่เกิน {}"),
    "waived_until": (" (waived until {})", " (ได้รับการผ่อนผันถึง {})"),
    "covenants_not_stated": (
        "{} had covenants that this period does not state, so they are not tested: {}.",
        "งวด {} มีข้อกำหนดที่งวดนี้ไม่ได้ระบุไว้ จึงไม่ได้ทดสอบ: {}",
    ),
    "figures_dropped": (
        "A correction left out figures that an earlier version had: {}.",
        "งบฉบับแก้ไขไม่มีรายการที่ฉบับก่อนเคยระบุไว้: {}",
    ),
    "doubtful_figures": ("Some figures are in doubt: {}.", "ตัวเลขบางรายการยังมีข้อสงสัย: {}"),
    "more_doubts": (" The ratios show {} more.", " และอีก {} ข้อซึ่งแสดงไว้ที่อัตราส่วน"),
    "outside_range": (
        "{} is {}%, outside the OIC's range of {}% to {}%.",
        "{}เท่ากับร้อยละ {} ซึ่งอยู่นอกช่วงร้อยละ {} ถึง {} ตามเกณฑ์ของ คปภ.",
    ),
    "millions": ("{} million {}", "{} ล้าน{}"),
}


def phrase(key: str, language: Language, *fills: object) -> str:
    return _PHRASES[key][language == "th"].format(*fills)


def label(name: str, language: Language) -> str:
    """The name of an item, figure or ratio."""
    named = FIGURES.get(name) or RATIOS.get(name)
    if named is None:
        return phrase(name, language) if name == EXCHANGE_RATE else name
    return named.th if language == "th" else named.en


def regulator_name(ratio_id: str, language: Language) -> str:
    """A ratio's name in the SEC's own table, which in Thai may be longer than its label."""
    return (language == "th" and IN_FULL.get(ratio_id)) or label(ratio_id, language)


def unit_name(ratio_id: str, language: Language) -> str:
    return phrase("turns" if RATIOS[ratio_id].counts_turns else RATIOS[ratio_id].unit, language)


def money(value: float, currency: str, language: Language) -> str:
    """An amount in units of the currency, in millions if it is that large."""
    name = {"THB": "บาท"}.get(currency, f" {currency}") if language == "th" else currency
    if abs(value) < 1e6:
        return f"{amount(value)} {name.strip()}"
    return phrase("millions", language, rounded(value / 1e6).rstrip("0").rstrip("."), name)


def timed_label(name: Name, language: Language) -> str:
    return phrase(name.timing, language, label(name.name, language))


@lru_cache(maxsize=1024)
def in_words(tree: Node, language: Language) -> str:
    return write(tree, lambda name: timed_label(name, language))


def formula_in_words(ratio_id: str, language: Language) -> str:
    ratio = RATIOS[ratio_id]
    if ratio.tree is None:
        return phrase("reported_only", language)
    return in_words(ratio.tree, language) + (" × 100" if ratio.unit == "percent" else "")


def _stretch(name: str, language: Language) -> str:
    """A gap's quarters or months, in Buddhist years for Thai."""
    if language == "en":
        return name
    ends = name.split("..")
    return " ถึง ".join(
        period_label(end, "th") if "Q" in end else f"{end[5:]}/{period_label(end[:4], 'th')}" for end in ends
    )


def remarks(result: RatioResult | CovenantResult, language: Language) -> list[str]:
    """A sentence for the status, unless it is `ok`, and one for each note."""
    said = []
    if result["status"] != "ok":
        said.append(phrase(result["status"], language, ", ".join(label(name, language) for name in result["missing"])))
    if result.get("source") == "reported":
        said.append(phrase("reported", language))
    reported = result.get("reported_value")
    for note in result["notes"]:
        key, _, detail = note.partition(":")
        if key == "gap":
            detail = _stretch(detail, language)
        said.append(phrase(key, language, detail or (rounded(reported) if isinstance(reported, float) else "")))
    return said
