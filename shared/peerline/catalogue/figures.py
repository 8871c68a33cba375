"""Every amount that a formula can name: filed items, adjustment lines, and figures derived from both.

Each is worked out for one statement at a time. The period rules then treat all of them alike.
"""

import math
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Literal

from peerline.catalogue.formula import Node, names, parse
from peerline.catalogue.items import ITEMS, Kind

MIN_HAIRCUT = 0.25


Overridable = Literal[
    "operating_profit",
    "ebit",
    "ebitda",
    "hybrid_interest",
    "interest",
    "ffo",
    "cfo",
    "focf",
    "dcf",
    "gross_debt",
    "excess_cash",
    "debt",
    "equity",
    "capitalization",
    "permanent_capital",
]


@dataclass(frozen=True)
class Figure:
    name: str
    kind: Kind
    en: str
    th: str
    role: Literal["item", "adjustment", "derived"]
    default: float = math.nan  # when the statement does not give it
    formula: str | None = None  # for an item, used only if the item is not stated

    @cached_property
    def tree(self) -> Node | None:
        return parse(self.formula) if self.formula else None

    @cached_property
    def parts(self) -> tuple[str, ...]:
        return tuple(part.name for part in names(self.tree)) if self.tree else ()


def _line(name: str, kind: Kind, en: str, th: str, default: float = 0.0) -> Figure:
    return Figure(name, kind, en, th, "adjustment", default)


def _line_or(name: str, kind: Kind, en: str, th: str, formula: str) -> Figure:
    """A line that an analyst's entry gives, and otherwise this formula."""
    return Figure(name, kind, en, th, "adjustment", formula=formula)


def _derived(name: str, kind: Kind, en: str, th: str, formula: str) -> Figure:
    return Figure(name, kind, en, th, "derived", formula=formula)


def _adjusted(name: str, override: Overridable, kind: Kind, en: str, th: str, formula: str) -> tuple[Figure, Figure]:
    """A TRIS figure, with the line through which an analyst may override it."""
    line = _line(f"{override}_override", kind, f"Analyst's override: {en}", f"รายการปรับโดยนักวิเคราะห์: {th}")
    return line, _derived(name, kind, en, th, f"{formula} + {line.name}")


_TOTALS = {
    "total_revenue": "revenue",
    "ebit": "profit_before_tax + interest_expense",
    "ebitda": "ebit + depreciation_amortization",
    "interest_bearing_debt": "debt_due + long_term_debt + noncurrent_lease_liabilities",
}

_FILED = {
    item.name: Figure(item.name, item.kind, item.en, item.th, "item", 0.0 if item.zero_when_absent else math.nan)
    for item in ITEMS.values()
}

# In the order of calculation: a formula names only what stands above it.
# fmt: off
_FIGURES = (
    *(figure for name, figure in _FILED.items() if name not in _TOTALS),
    _derived("debt_due", "balance", "Debt due within a year", "หนี้สินที่มีภาระดอกเบี้ยที่ครบกำหนดภายใน 1 ปี",
             "short_term_debt + current_long_term_debt + current_lease_liabilities"),
    *(replace(_FILED[name], formula=formula) for name, formula in _TOTALS.items()),
    _derived("gross_profit", "flow", "Gross profit", "กำไรขั้นต้น", "revenue - cost_of_sales"),

    _line("lease_value", "balance", "Present value of leases outside TFRS 16", "มูลค่าปัจจุบันของสัญญาเช่านอก TFRS 16"),
    _line("guarantees", "balance", "Guarantees", "การค้ำประกัน"),
    _line("affiliate_debt", "balance", "Supported debt of affiliates",
          "หนี้สินของบริษัทร่วม/กิจการร่วมค้าที่คาดว่าจะช่วยเหลือ"),
    _line_or("hybrids_in_equity", "balance", "Hybrids booked as equity", "ตราสารกึ่งหนี้กึ่งทุนที่บันทึกเป็นทุน",
             "perpetual_debentures"),
    _line("equity_credit", "balance", "Equity credit for hybrids", "ส่วนของตราสารกึ่งหนี้กึ่งทุนที่นับเป็นทุน"),
    _line("accrued_interest", "balance", "Accrued interest and hybrid dividends",
          "ดอกเบี้ยค้างจ่ายของหนี้และเงินปันผลค้างจ่ายของตราสารกึ่งหนี้กึ่งทุน"),
    _line("asset_retirement_debt", "balance", "Asset retirement obligations, net", "ประมาณการหนี้สินค่ารื้อถอนสุทธิ"),
    _line_or("pension_debt", "balance", "Post-retirement benefits, net", "ผลประโยชน์พนักงานหลังเลิกจ้างสุทธิ",
             "employee_benefit_obligations"),
    _line("investment_haircut", "balance", "Haircut", "อัตราคิดลดมูลค่า", MIN_HAIRCUT),
    _line("obligation_interest", "flow", "Obligation interest in operating costs", "ดอกเบี้ยของภาระผูกพันในต้นทุนดำเนินงาน"),
    _line("gains_in_operating_costs", "flow", "Excluded gains in operating costs", "กำไรในต้นทุนดำเนินงานที่ตัดออก"),
    _line("gains_in_other_income", "flow", "Excluded gains in other income", "กำไรในรายได้อื่นที่ตัดออก"),
    _line("gains_counted_in", "flow", "Gains counted in", "กำไรที่นับรวมเพิ่ม"),
    _line("lease_interest", "flow", "Lease interest", "ดอกเบี้ยในค่าเช่า"),
    _line("lease_depreciation", "flow", "Lease depreciation", "ค่าเสื่อมราคาในค่าเช่า"),
    _line("affiliate_ebit", "flow", "Affiliates' EBIT pro rata, less profit booked",
          "EBIT ของบริษัทร่วม/กิจการร่วมค้าตามสัดส่วน หักส่วนแบ่งกำไรที่รับรู้แล้ว"),
    _line("affiliate_ebitda", "flow", "Further EBITDA of affiliates", "EBITDA ของบริษัทร่วม/กิจการร่วมค้าส่วนเพิ่ม"),
    _line("affiliate_interest", "flow", "Affiliates' interest pro rata", "ดอกเบี้ยจ่ายของบริษัทร่วม/กิจการร่วมค้าตามสัดส่วน"),
    _line("programme_amortization", "flow", "Amortisation of programmes", "ค่าตัดจำหน่ายต้นทุนการผลิตและการซื้อรายการ"),
    _line("programme_spending", "flow", "Cash spent on programmes", "เงินสดจ่ายเพื่อผลิตและซื้อรายการ"),
    _line("programme_capex", "flow", "Programme spending in capital expenditure", "เงินสดจ่ายค่ารายการในค่าใช้จ่ายฝ่ายทุน"),
    _line("hybrid_interest_share", "flow", "Hybrid distributions reclassified", "ผลตอบแทนตราสารกึ่งหนี้กึ่งทุนที่จัดประเภทใหม่"),
    _line("hybrid_dividends", "flow", "Dividend part of hybrid distributions", "ส่วนเงินปันผลของตราสารกึ่งหนี้กึ่งทุน"),
    _line_or("interest_incurred", "flow", "Interest incurred", "ดอกเบี้ยที่เกิดขึ้นจริง",
             "interest_expense + capitalized_interest"),

    *_adjusted("operating_profit", "operating_profit", "flow", "Operating profit", "กำไรจากการดำเนินงาน",
               "revenue - cost_of_sales - sga_expenses - other_operating_expenses - current_asset_impairment"
               " + obligation_interest - gains_in_operating_costs"),
    *_adjusted("adjusted_ebit", "ebit", "flow", "Adjusted EBIT", "EBIT ที่ปรับปรุงแล้ว",
               "operating_profit + recurring_other_income + share_of_associates_profit + capitalized_interest_in_cogs"
               " + lease_interest - gains_in_other_income + gains_counted_in + affiliate_ebit"),
    *_adjusted("adjusted_ebitda", "ebitda", "flow", "Adjusted EBITDA", "EBITDA ที่ปรับปรุงแล้ว",
               "adjusted_ebit + depreciation_amortization + lease_depreciation - share_of_associates_profit"
               " + dividends_from_associates + affiliate_ebitda - programme_amortization"),
    *_adjusted("hybrid_interest", "hybrid_interest", "flow", "Hybrid interest", "ดอกเบี้ยของตราสารกึ่งหนี้กึ่งทุน",
               "hybrid_interest_share"),
    *_adjusted("adjusted_interest", "interest", "flow", "Adjusted interest", "ดอกเบี้ยจ่ายที่ปรับปรุงแล้ว",
               "interest_incurred + lease_interest + hybrid_interest + obligation_interest + affiliate_interest"),
    *_adjusted("ffo", "ffo", "flow", "Funds from operations", "เงินทุนจากการดำเนินงาน",
               "adjusted_ebitda - adjusted_interest - current_tax"),
    *_adjusted("cfo", "cfo", "flow", "Cash flow from operations", "เงินสดจากการดำเนินงาน",
               "operating_cash_flow + receipts_outside_cfo - interest_paid_outside_cfo - hybrid_interest"
               " - programme_spending"),
    *_adjusted("focf", "focf", "flow", "Free operating cash flow", "เงินสดจากการดำเนินงานหลังหักเงินลงทุน",
               "cfo - capex + programme_capex - affiliate_investments"),
    *_adjusted("dcf", "dcf", "flow", "Discretionary cash flow", "เงินสดจากการดำเนินงานหลังหักเงินลงทุนและเงินปันผล",
               "focf - dividends_paid - preferred_dividends - hybrid_dividends"),
    *_adjusted("gross_debt", "gross_debt", "balance", "Gross debt", "หนี้สินทางการเงินรวม",
               "interest_bearing_debt + lease_value + guarantees + affiliate_debt + hybrids_in_equity - equity_credit"
               " + accrued_interest + asset_retirement_debt + pension_debt"),
    _derived("liquid_investments", "balance", "Short-term investments after the haircut", "เงินลงทุนชั่วคราวหลังคิดลดมูลค่า",
             "(1 - investment_haircut) * (short_term_investments - short_term_equity_investments)"),
    *_adjusted("excess_cash", "excess_cash", "balance", "Excess cash", "เงินสดส่วนเกิน",
               "cash + liquid_investments"),
    *_adjusted("adjusted_debt", "debt", "balance", "Adjusted debt", "หนี้สินทางการเงินที่ปรับปรุงแล้ว",
               "gross_debt - excess_cash"),
    *_adjusted("adjusted_equity", "equity", "balance", "Adjusted equity", "ส่วนของผู้ถือหุ้นที่ปรับปรุงแล้ว",
               "total_equity - hybrids_in_equity + equity_credit"),
    *_adjusted("capitalization", "capitalization", "balance", "Capitalization", "เงินทุน",
               "adjusted_debt + adjusted_equity"),
    *_adjusted("permanent_capital", "permanent_capital", "balance", "Permanent capital", "เงินทุนถาวร",
               "gross_debt + adjusted_equity"),
)
# fmt: on

FIGURES: dict[str, Figure] = {figure.name: figure for figure in _FIGURES}
