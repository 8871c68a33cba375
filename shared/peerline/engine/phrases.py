"""Statuses and notes as sentences, in English and Thai."""

from peerline.catalogue import FIGURES, RATIOS
from peerline.catalogue.formula import Name, write
from peerline.catalogue.wording import Language, period_label, rounded
from peerline.engine.result_types import CovenantResult, RatioResult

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
    "outside_recurring": (
        "One-off and other amounts in reported EBITDA",
        "รายการพิเศษและรายการอื่นใน EBITDA ตามงบการเงิน",
    ),
    "cash_interest": ("Change to cash interest paid", "ปรับเป็นดอกเบี้ยที่จ่ายเป็นเงินสด"),
    "times": ("times", "เท่า"),
    "percent": ("%", "ร้อยละ"),
    "days": ("days", "วัน"),
    "consolidated": ("Consolidated", "งบการเงินรวม"),
    "equity_method": ("Equity method", "งบการเงินตามวิธีส่วนได้เสีย"),
    "separate": ("Separate", "งบการเงินเฉพาะกิจการ"),
}


def phrase(key: str, language: Language, *fills: object) -> str:
    return _PHRASES[key][language == "th"].format(*fills)


def label(name: str, language: Language) -> str:
    """The name of an item, figure or ratio."""
    named = FIGURES.get(name) or RATIOS.get(name)
    return name if named is None else named.th if language == "th" else named.en


def timed_label(name: Name, language: Language) -> str:
    return phrase(name.timing, language, label(name.name, language))


def formula_in_words(ratio_id: str, language: Language) -> str:
    ratio = RATIOS[ratio_id]
    if ratio.tree is None:
        return phrase("reported_only", language)
    return write(ratio.tree, lambda name: timed_label(name, language)) + (" × 100" if ratio.unit == "percent" else "")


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
