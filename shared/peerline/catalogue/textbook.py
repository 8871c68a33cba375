"""The ratios of a first course in financial statement analysis."""

from dataclasses import replace

from peerline.catalogue.ratio import Direction, Ratio, Unit


def _textbook(name: str, en: str, th: str, formula: str, unit: Unit, better: Direction) -> Ratio:
    source = "Textbook ratio analysis, as taught in a Thai university lecture"
    return Ratio(f"textbook.{name}", en, th, formula, unit, better, source, meaningless_if_negative="denominator")


def _gearing(ratio: Ratio) -> Ratio:
    """Liabilities are never negative, so a negative value, even one that is only reported, means negative capital."""
    return replace(ratio, meaningless_if_negative="either")


def _turnover(ratio: Ratio) -> Ratio:
    return replace(ratio, counts_turns=True)


# fmt: off
TEXTBOOK = (
    _textbook("current_ratio", "Current ratio", "อัตราส่วนทุนหมุนเวียน",
              "current_assets / current_liabilities", "times", "higher"),
    _textbook("quick_ratio", "Quick ratio", "อัตราส่วนทุนหมุนเวียนเร็ว",
              "(current_assets - inventory) / current_liabilities", "times", "higher"),
    _turnover(_textbook("receivables_turnover", "Receivables turnover", "อัตราสภาพคล่องของลูกหนี้",
              "credit_sales / trade_receivables", "times", "higher")),
    _textbook("collection_days", "Average collection period", "ระยะเวลาเก็บหนี้โดยเฉลี่ย",
              "365 / (credit_sales / trade_receivables)", "days", "lower"),
    _turnover(_textbook("inventory_turnover", "Inventory turnover", "อัตราการหมุนเวียนของสินค้า",
              "cost_of_sales / average(inventory)", "times", "higher")),
    _textbook("inventory_days", "Average days to sell", "ระยะเวลาขายสินค้าโดยเฉลี่ย",
              "365 / (cost_of_sales / average(inventory))", "days", "lower"),
    _gearing(_textbook("debt_to_equity", "Debt to equity", "อัตราส่วนหนี้สินต่อส่วนของผู้ถือหุ้น",
              "total_liabilities / total_equity", "times", "lower")),
    _gearing(_textbook("capitalization_ratio", "Capitalization ratio", "อัตราส่วนหนี้สินระยะยาวต่อการจัดหาเงินทุนระยะยาว",
              "(total_liabilities - current_liabilities) / (long_term_debt + total_equity)", "times", "lower")),
    _textbook("gross_margin", "Gross profit margin", "อัตราส่วนกำไรขั้นต้นต่อยอดขาย",
              "gross_profit / revenue", "percent", "higher"),
    _textbook("net_margin", "Net profit margin", "อัตราส่วนกำไรสุทธิต่อยอดขาย",
              "net_profit / revenue", "percent", "higher"),
    _textbook("return_on_common_equity", "Return on common equity", "อัตราผลตอบแทนจากการลงทุนในหุ้นสามัญ",
              "(net_profit - preferred_dividends) / (total_equity - preferred_equity)", "percent", "higher"),
    _textbook("return_on_tangible_assets", "Return on tangible assets", "อัตราผลตอบแทนจากสินทรัพย์ที่มีตัวตน",
              "net_profit / (total_assets - intangible_assets)", "percent", "higher"),
    _textbook("interest_coverage", "Interest coverage", "อัตราส่วนความคุ้มครองดอกเบี้ย",
              "ebit / interest_expense", "times", "higher"),
)
# fmt: on
