"""The Thai SEC's key financial ratios, with the directions that ThaiBMA gives them."""

from dataclasses import replace

from peerline.catalogue.ratio import Direction, Ratio, Unit
from peerline.catalogue.sectors import Group


def _sec(name: str, en: str, th: str, formula: str | None, unit: Unit, better: Direction | None, clause: str) -> Ratio:
    source = f"Thai SEC, key financial ratios by business type, {clause}"
    return Ratio(f"sec.{name}", en, th, formula, unit, better, source)


def _never_negative(ratio: Ratio) -> Ratio:
    """ThaiBMA drops negative values of exactly three ratios as uninterpretable."""
    return replace(ratio, meaningless_if_negative="value")


# fmt: off
SEC = (
    _sec("current_ratio", "Current ratio", "อัตราส่วนสภาพคล่อง",
         "current_assets / current_liabilities", "times", "higher", "1(1)"),
    _sec("icr", "Interest coverage ratio", "ความสามารถในการชำระดอกเบี้ย",
         "ebitda / (interest_expense + capitalized_interest)", "times", "higher", "1(2) and note 4"),
    _never_negative(_sec("ibd_to_ebitda", "Interest-bearing debt to EBITDA", "หนี้สินที่มีภาระดอกเบี้ยต่อ EBITDA",
         "interest_bearing_debt / ebitda", "times", "lower", "1(3) and note 3")),
    _sec("dscr", "Debt service coverage ratio", "ความสามารถในการชำระภาระผูกพัน",
         "ebitda / debt_due", "times", "higher", "1(4) and note 3"),
    _never_negative(_sec("debt_to_equity", "Debt to equity", "หนี้สินรวมต่อส่วนของผู้ถือหุ้นรวม",
         "total_liabilities / total_equity", "times", "lower", "1(5)")),
    _never_negative(_sec("ibd_to_equity", "Interest-bearing debt to equity", "หนี้สินที่มีภาระดอกเบี้ยต่อส่วนของผู้ถือหุ้นรวม",
         "interest_bearing_debt / total_equity", "times", "lower", "1(6)")),
    _sec("current_ibd_share", "Share of debt due within a year",
         "หนี้สินที่มีภาระดอกเบี้ยที่ครบกำหนดภายใน 1 ปีต่อหนี้สินที่มีภาระดอกเบี้ย",
         "debt_due / interest_bearing_debt", "percent", "lower", "1(7)"),
    _sec("bank_loan_share", "Share of debt from financial institutions", "เงินกู้ยืมจากสถาบันการเงินต่อหนี้สินที่มีภาระดอกเบี้ย",
         "financial_institution_loans / interest_bearing_debt", "percent", None, "1(8)"),
    _sec("lcr", "Liquidity coverage ratio", "อัตราส่วนสินทรัพย์สภาพคล่องเพื่อรองรับสถานการณ์ด้านสภาพคล่องที่มีความรุนแรง",
         "high_quality_liquid_assets / net_cash_outflows_30d", "percent", "higher", "2(1), Bank of Thailand rules"),
    _sec("nsfr", "Net stable funding ratio", "อัตราส่วนแหล่งเงินที่มีความมั่นคงและความต้องการแหล่งเงินที่มีความมั่นคง",
         "available_stable_funding / required_stable_funding", "percent", "higher", "2(2), Bank of Thailand rules"),
    _sec("tier1", "Tier 1 ratio", "เงินกองทุนชั้นที่ 1 (Tier 1 ratio)",
         None, "percent", "higher", "2(3), Bank of Thailand rules"),
    _sec("car", "Capital adequacy ratio", "เงินกองทุนทั้งสิ้น (CAR ratio)",
         None, "percent", "higher", "2(4), Bank of Thailand rules"),
    _sec("ncr", "Net capital ratio", "เงินกองทุนสภาพคล่องสุทธิต่อหนี้สินทั่วไปและทรัพย์สินที่ต้องวางเป็นประกัน",
         None, "percent", "higher", "3(1), SEC rules"),
    _sec("roa", "Return on assets", "อัตราผลตอบแทนจากสินทรัพย์",
         "ebit / average(total_assets)", "percent", "higher", "3(7) and note 3"),
    _sec("insurer_car", "Insurer's capital adequacy ratio", "อัตราส่วนเงินกองทุนต่อเงินทุนที่ต้องดำรงตามกฎหมาย",
         None, "percent", "higher", "4(1), OIC rules"),
    _sec("investments_to_reserves", "Investment assets to insurance reserves", "สินทรัพย์ลงทุนต่อสำรองประกันภัย",
         "investment_assets / insurance_reserves", "percent", "higher", "4(2)"),
    replace(_sec("capital_change", "Change in capital", "อัตราการเปลี่ยนแปลงเงินกองทุน",
         None, "percent", "range", "4(3), OIC rules"), good_range=(-10, 50)),
    _sec("roe", "Return on equity", "อัตราผลตอบแทนผู้ถือหุ้น",
         "ebit / average(total_equity)", "percent", "higher", "4(4) and note 3"),
    _sec("underwriting_expense_ratio", "Underwriting expense ratio",
         "ค่าใช้จ่ายในการรับประกันภัย (รวมค่าบำเหน็จ) ต่อเบี้ยรับประกันภัยสุทธิ",
         "underwriting_expenses / net_premiums", "percent", "lower", "4(5)"),
    _sec("npl", "Non-performing loan ratio", "สัดส่วนสินเชื่อที่ไม่ก่อให้เกิดรายได้",
         "non_performing_loans / gross_loans", "percent", "lower", "5(4)"),
    _sec("revenue_growth", "Revenue growth", "อัตราการเติบโตของรายได้",
         "(total_revenue - prior(total_revenue)) / prior(total_revenue)", "percent", "higher", "5(6)"),
    _sec("allowance_ratio", "Allowance to gross loans", "ค่าเผื่อหนี้สงสัยจะสูญต่อสินเชื่อรวม",
         "loan_loss_allowance / gross_loans", "percent", "lower", "6(5)"),
    _sec("quick_ratio", "Quick ratio", "อัตราส่วนเงินทุนหมุนเวียนเร็ว",
         "(current_assets - inventory) / current_liabilities", "times", "higher", "note 1"),
    _sec("ebitda_margin", "EBITDA margin", "อัตรากำไร EBITDA",
         "ebitda / total_revenue", "percent", "higher", "note 1"),
)
# fmt: on

# Where the SEC's own table has a longer Thai name than a page has room for.
IN_FULL = {
    "sec.ibd_to_ebitda": "หนี้สินที่มีภาระดอกเบี้ยต่อกำไรก่อนดอกเบี้ยจ่าย ภาษีเงินได้ ค่าเสื่อมราคา และค่าตัดจำหน่าย",
}


def _ids(names: str) -> tuple[str, ...]:
    return tuple(f"sec.{name}" for name in names.split())


# Debt to equity for securities, leasing and personal loans is ThaiBMA's addition to the SEC's table.
REQUIRED: dict[Group, tuple[str, ...]] = {
    "general": _ids("current_ratio icr ibd_to_ebitda dscr debt_to_equity ibd_to_equity")
    + _ids("current_ibd_share bank_loan_share"),
    "bank": _ids("lcr nsfr tier1 car"),
    "securities": _ids("ncr current_ratio icr ibd_to_ebitda dscr debt_to_equity ibd_to_equity roa"),
    "life_insurance": _ids("insurer_car investments_to_reserves capital_change roe underwriting_expense_ratio"),
    "leasing": _ids("icr ibd_to_ebitda debt_to_equity ibd_to_equity npl roa revenue_growth"),
    "personal_loan": _ids("icr ibd_to_ebitda debt_to_equity ibd_to_equity npl allowance_ratio roa"),
    "asset_management": _ids("icr ibd_to_ebitda debt_to_equity ibd_to_equity roa roe"),
}

# Note 1 allows extras.
EXTRA_FOR_ALL = _ids("roa")
EXTRA_FOR_GENERAL = _ids("quick_ratio ebitda_margin")
