"""The items that a filing may state."""

from dataclasses import dataclass
from typing import Literal

Kind = Literal["balance", "flow"]
# What a negative amount means: an error, a cost printed in brackets, or just what it says.
Negative = Literal["refused", "size", "kept"]


@dataclass(frozen=True, slots=True)
class Item:
    name: str
    kind: Kind
    en: str
    th: str
    negative: Negative
    zero_when_absent: bool


def _balance(name: str, en: str, th: str, negative: Negative = "refused", *, zero: bool = False) -> Item:
    return Item(name, "balance", en, th, negative, zero)


def _flow(name: str, en: str, th: str, negative: Negative = "kept", *, zero: bool = False) -> Item:
    return Item(name, "flow", en, th, negative, zero)


_ITEMS = (
    _balance("cash", "Cash and cash equivalents", "เงินสดและรายการเทียบเท่าเงินสด"),
    _balance("short_term_investments", "Short-term investments", "เงินลงทุนชั่วคราว"),
    _balance("short_term_equity_investments", "Short-term investments in shares", "เงินลงทุนชั่วคราวในตราสารทุน", zero=True),
    _balance("trade_receivables", "Trade receivables", "ลูกหนี้การค้า"),
    _balance("inventory", "Inventory", "สินค้าคงเหลือ"),
    _balance("current_assets", "Current assets", "สินทรัพย์หมุนเวียน"),
    _balance("fixed_assets", "Fixed assets", "ที่ดิน อาคารและอุปกรณ์"),
    _balance("intangible_assets", "Intangible assets", "สินทรัพย์ไม่มีตัวตน"),
    _balance("total_assets", "Total assets", "สินทรัพย์รวม"),
    _balance("trade_payables", "Trade payables", "เจ้าหนี้การค้า"),
    _balance("short_term_debt", "Short-term debt", "หนี้สินระยะสั้นที่มีภาระดอกเบี้ย"),
    _balance(
        "current_long_term_debt", "Current portion of long-term debt", "หนี้สินระยะยาวที่มีภาระดอกเบี้ยที่ครบกำหนดภายใน 1 ปี"
    ),
    _balance("current_lease_liabilities", "Current lease liabilities", "หนี้สินตามสัญญาเช่าที่ครบกำหนดภายใน 1 ปี", zero=True),
    _balance("current_liabilities", "Current liabilities", "หนี้สินหมุนเวียน"),
    _balance("long_term_debt", "Long-term debt", "หนี้สินระยะยาวที่มีภาระดอกเบี้ย"),
    _balance("noncurrent_lease_liabilities", "Non-current lease liabilities", "หนี้สินตามสัญญาเช่าระยะยาว", zero=True),
    _balance("interest_bearing_debt", "Interest-bearing debt", "หนี้สินที่มีภาระดอกเบี้ย"),
    _balance("financial_institution_loans", "Loans from financial institutions", "เงินกู้ยืมจากสถาบันการเงิน"),
    _balance("employee_benefit_obligations", "Employee benefit obligations", "ภาระผูกพันผลประโยชน์พนักงาน", zero=True),
    _balance("total_liabilities", "Total liabilities", "หนี้สินรวม"),
    _balance("preferred_equity", "Preferred equity", "หุ้นบุริมสิทธิ", zero=True),
    _balance("perpetual_debentures", "Perpetual debentures", "หุ้นกู้ด้อยสิทธิที่มีลักษณะคล้ายทุน", zero=True),
    _balance("total_equity", "Total equity", "ส่วนของผู้ถือหุ้นรวม", "kept"),
    _balance("gross_loans", "Gross loans", "สินเชื่อรวม"),
    _balance("non_performing_loans", "Non-performing loans", "สินเชื่อที่ไม่ก่อให้เกิดรายได้"),
    _balance("loan_loss_allowance", "Loan loss allowance", "ค่าเผื่อหนี้สงสัยจะสูญ"),
    _balance("investment_assets", "Investment assets", "สินทรัพย์ลงทุน"),
    _balance("insurance_reserves", "Insurance reserves", "เงินสำรองประกันภัย"),
    _balance("high_quality_liquid_assets", "High-quality liquid assets", "สินทรัพย์สภาพคล่อง"),
    _balance("net_cash_outflows_30d", "Net cash outflows over 30 days", "กระแสเงินสดไหลออกสุทธิใน 30 วัน"),
    _balance("available_stable_funding", "Available stable funding", "แหล่งเงินที่มีความมั่นคง"),
    _balance("required_stable_funding", "Required stable funding", "ความต้องการแหล่งเงินที่มีความมั่นคง"),
    _flow("revenue", "Operating revenue", "รายได้จากการดำเนินงาน"),
    _flow("total_revenue", "Total revenue", "รายได้รวม"),
    _flow("credit_sales", "Credit sales", "ขายเชื่อ"),
    _flow("cost_of_sales", "Cost of sales", "ต้นทุนขาย", "size"),
    _flow("sga_expenses", "Selling and administrative expenses", "ค่าใช้จ่ายในการขายและบริหาร", "size"),
    _flow("other_operating_expenses", "Other operating expenses", "ค่าใช้จ่ายดำเนินงานอื่น", zero=True),
    _flow("current_asset_impairment", "Impairment of current assets", "ขาดทุนจากการด้อยค่าของสินทรัพย์หมุนเวียน", zero=True),
    _flow("recurring_other_income", "Recurring other income", "รายได้อื่นที่เกิดขึ้นประจำ", zero=True),
    _flow("share_of_associates_profit", "Share of associates' profit", "ส่วนแบ่งกำไรตามวิธีส่วนได้เสีย", zero=True),
    _flow(
        "dividends_from_associates", "Dividends from associates", "เงินปันผลรับจากเงินลงทุนตามวิธีส่วนได้เสีย", "size", zero=True
    ),
    _flow("ebit", "EBIT", "กำไรก่อนหักดอกเบี้ยและภาษี"),
    _flow("ebitda", "EBITDA", "กำไรก่อนหักดอกเบี้ย ภาษี ค่าเสื่อมราคาและค่าตัดจำหน่าย"),
    _flow("depreciation_amortization", "Depreciation and amortisation", "ค่าเสื่อมราคาและค่าตัดจำหน่าย", "size"),
    _flow("interest_expense", "Interest expense", "ดอกเบี้ยจ่าย", "size"),
    _flow("capitalized_interest", "Capitalized interest", "ดอกเบี้ยที่บันทึกเป็นต้นทุนสินทรัพย์", "size", zero=True),
    _flow(
        "capitalized_interest_in_cogs",
        "Capitalized interest in cost of sales",
        "ดอกเบี้ยที่บันทึกรวมอยู่ในต้นทุนขายสินค้า",
        "size",
        zero=True,
    ),
    _flow("profit_before_tax", "Profit before tax", "กำไรก่อนภาษีเงินได้"),
    _flow("income_tax", "Income tax", "ค่าใช้จ่ายภาษีเงินได้"),
    _flow("current_tax", "Current tax", "ภาษีเงินได้ปัจจุบัน"),
    _flow("net_profit", "Net profit", "กำไรสุทธิ"),
    _flow("operating_cash_flow", "Operating cash flow", "กระแสเงินสดจากกิจกรรมดำเนินงาน"),
    _flow(
        "interest_paid_outside_cfo",
        "Interest paid outside operating cash flow",
        "ดอกเบี้ยจ่ายนอกกิจกรรมดำเนินงาน",
        "size",
        zero=True,
    ),
    _flow(
        "receipts_outside_cfo",
        "Interest and dividends received outside operating cash flow",
        "ดอกเบี้ยและเงินปันผลรับนอกกิจกรรมดำเนินงาน",
        zero=True,
    ),
    _flow("capex", "Capital expenditure", "ค่าใช้จ่ายฝ่ายทุน", "size"),
    _flow(
        "affiliate_investments", "Investments in and loans to affiliates", "เงินลงทุนและเงินให้กู้แก่บริษัทที่เกี่ยวข้อง", zero=True
    ),
    _flow("dividends_paid", "Common dividends paid", "เงินปันผลจ่ายแก่ผู้ถือหุ้นสามัญ", "size"),
    _flow("preferred_dividends", "Preferred dividends", "เงินปันผลหุ้นบุริมสิทธิ", "size", zero=True),
    _flow("underwriting_expenses", "Underwriting expenses", "ค่าใช้จ่ายในการรับประกันภัย (รวมค่าบำเหน็จ)", "size"),
    _flow("net_premiums", "Net premiums", "เบี้ยรับประกันภัยสุทธิ"),
)

ITEMS: dict[str, Item] = {item.name: item for item in _ITEMS}
