"""TRIS Rating's key ratios for general corporates, in the order of its appendix."""

from peerline.catalogue.ratio import Direction, Family, Ratio, Unit
from peerline.catalogue.wording import Said

SOURCE = "TRIS Rating, key financial ratios and adjustments for corporate issuers (January 2022)"

FAMILIES: dict[Family, Said] = {
    "profitability": Said("Profitability", "ความสามารถในการทำกำไร"),
    "leverage": Said("Leverage", "โครงสร้างทางการเงินและความสามารถในการชำระหนี้"),
    "efficiency": Said("Efficiency", "ประสิทธิภาพในการดำเนินงาน"),
}
# Section I: each family's core ratios, and its supplementary ones.
_MEMBERS: dict[Family, tuple[str, str]] = {
    "profitability": (
        "ebit_margin ebitda_margin operating_income_margin return_on_permanent_capital",
        "gross_margin operating_profit_margin net_margin roa roe",
    ),
    "leverage": (
        "debt_to_capitalization ffo_to_debt debt_to_ebitda ebit_interest_coverage ebitda_interest_coverage",
        "cfo_to_debt focf_to_debt dcf_to_debt",
    ),
    "efficiency": (
        "days_receivables days_inventory days_payables cash_cycle",
        "current_ratio quick_ratio total_asset_turnover fixed_asset_turnover",
    ),
}
_PLACES = {
    name: (family, names is core)
    for family, (core, more) in _MEMBERS.items()
    for names in (core, more)
    for name in names.split()
}


def _tris(name: str, en: str, th: str, formula: str, unit: Unit, better: Direction | None) -> Ratio:
    source = f"{SOURCE}, appendix"
    family, core = _PLACES[name]
    return Ratio(f"tris.{name}", en, th, formula, unit, better, source, None, "denominator", family, core)


# fmt: off
TRIS = (
    _tris("ebit_margin", "EBIT margin", "อัตราส่วนกำไรก่อนดอกเบี้ยจ่ายและภาษีต่อรายได้",
          "adjusted_ebit / revenue", "percent", "higher"),
    _tris("ebitda_margin", "EBITDA margin", "อัตราส่วน EBITDA ต่อรายได้",
          "adjusted_ebitda / revenue", "percent", "higher"),
    _tris("gross_margin", "Gross profit margin", "อัตรากำไรเบื้องต้นต่อรายได้",
          "gross_profit / revenue", "percent", "higher"),
    _tris("net_margin", "Net profit margin", "อัตรากำไรสุทธิต่อรายได้",
          "net_profit / revenue", "percent", "higher"),
    _tris("operating_profit_margin", "Operating profit margin", "อัตรากำไรจากการดำเนินงานต่อรายได้",
          "operating_profit / revenue", "percent", "higher"),
    _tris("operating_income_margin", "Operating income margin",
          "อัตราส่วนกำไรจากการดำเนินงานก่อนค่าเสื่อมราคาและค่าตัดจำหน่ายต่อรายได้",
          "(operating_profit + depreciation_amortization - programme_amortization) / revenue", "percent", "higher"),
    _tris("return_on_permanent_capital", "Pretax return on permanent capital", "อัตราส่วนผลตอบแทนต่อเงินทุนถาวร",
          "adjusted_ebit / average(permanent_capital)", "percent", "higher"),
    _tris("roa", "Return on assets", "อัตราผลตอบแทนต่อสินทรัพย์",
          "net_profit / average(total_assets)", "percent", "higher"),
    _tris("roe", "Return on equity", "อัตราผลตอบแทนต่อส่วนทุน",
          "net_profit / average(adjusted_equity)", "percent", "higher"),
    _tris("debt_to_capitalization", "Debt to capitalization", "อัตราส่วนหนี้สินทางการเงินต่อเงินทุน",
          "adjusted_debt / capitalization", "percent", "lower"),
    _tris("ebit_interest_coverage", "EBIT interest coverage", "อัตราส่วน EBIT ต่อดอกเบี้ยจ่าย",
          "adjusted_ebit / adjusted_interest", "times", "higher"),
    _tris("ebitda_interest_coverage", "EBITDA interest coverage", "อัตราส่วน EBITDA ต่อดอกเบี้ยจ่าย",
          "adjusted_ebitda / adjusted_interest", "times", "higher"),
    _tris("debt_to_ebitda", "Debt to EBITDA", "อัตราส่วนหนี้สินทางการเงินต่อ EBITDA",
          "adjusted_debt / adjusted_ebitda", "times", "lower"),
    _tris("ffo_to_debt", "FFO to debt", "อัตราส่วนเงินทุนจากการดำเนินงานต่อหนี้สินทางการเงิน",
          "ffo / adjusted_debt", "percent", "higher"),
    _tris("cfo_to_debt", "CFO to debt", "อัตราส่วนกระแสเงินสดจากการดำเนินงานต่อหนี้สินทางการเงิน",
          "cfo / adjusted_debt", "percent", "higher"),
    _tris("focf_to_debt", "FOCF to debt",
          "อัตราส่วนกระแสเงินสดจากการดำเนินงานหลังจากหักเงินลงทุนต่อหนี้สินทางการเงิน",
          "focf / adjusted_debt", "percent", "higher"),
    _tris("dcf_to_debt", "DCF to debt",
          "อัตราส่วนกระแสเงินสดจากการดำเนินงานหลังจากหักเงินลงทุนและหลังจากจ่ายเงินปันผลต่อหนี้สินทางการเงิน",
          "dcf / adjusted_debt", "percent", "higher"),
    _tris("days_receivables", "Days receivables", "ระยะเวลาเก็บหนี้",
          "trade_receivables * 365 / revenue", "days", "lower"),
    _tris("days_inventory", "Days inventory", "ระยะเวลาถือสินค้าคงคลัง",
          "inventory * 365 / cost_of_sales", "days", "lower"),
    _tris("days_payables", "Days payables", "ระยะเวลาชำระเจ้าหนี้การค้า",
          "trade_payables * 365 / cost_of_sales", "days", None),
    # Written out, not as the three ratios above, so that all three parts cover the same span.
    _tris("cash_cycle", "Cash cycle", "วงจรเงินสด",
          "trade_receivables * 365 / revenue + inventory * 365 / cost_of_sales - trade_payables * 365 / cost_of_sales",
          "days", "lower"),
    _tris("current_ratio", "Current ratio", "อัตราส่วนหมุนเวียน",
          "current_assets / current_liabilities", "times", "higher"),
    _tris("quick_ratio", "Quick ratio", "อัตราส่วนหมุนเวียนเร็ว",
          "(cash + short_term_investments + trade_receivables) / current_liabilities", "times", "higher"),
    _tris("fixed_asset_turnover", "Fixed asset turnover", "อัตราการหมุนเวียนของสินทรัพย์ถาวร",
          "revenue / average(fixed_assets)", "times", "higher"),
    _tris("total_asset_turnover", "Total asset turnover", "อัตราการหมุนเวียนของสินทรัพย์รวม",
          "revenue / average(total_assets)", "times", "higher"),
)
# fmt: on
